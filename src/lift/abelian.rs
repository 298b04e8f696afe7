//! Abelian direct factors, which need no search.
//!
//! In G = H x A, where A is abelian and H has no abelian direct factor, both are determined up to isomorphism. An
//! automorphism is a matrix of four maps, any automorphisms of H and of A with any homomorphisms H -> A and A -> Z(H)
//! (Bidwell, Curran and McCaughan).

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::One;

use super::answers::{Automorphisms, CanonicalGroup, Induced};
use super::searched::Searched;
use crate::linalg::gl_order;
use crate::pgroup::{AbelianSplitting, Automorphism, Cyclic, Element, Map, PGroup, weigh_tuple};
use crate::{Control, Options, Result};

/// A group as the direct product of its largest abelian factor and the rest.
pub(super) struct Product<'a> {
    group: &'a PGroup,
    splitting: AbelianSplitting,
    /// The rest, unless it is trivial, on the generators that the splitting gives it.
    rest: Option<Searched<'a>>,
    control: &'a Control,
}

/// Homomorphisms, counted as p^all, of which p^on_top differ on G / Phi(G).
#[derive(Default)]
struct Count {
    all: usize,
    on_top: usize,
}

impl<'a> Product<'a> {
    /// There is none if the group has no abelian direct factor.
    pub(super) fn of(group: &'a PGroup, options: &'a Options) -> Result<Option<Self>> {
        let control = &options.control;
        let splitting = group.abelian_splitting(control)?;
        if splitting.cyclic.is_empty() {
            return Ok(None);
        }
        let generators = elements(&splitting.rest);
        let search = || Searched::of(std::borrow::Cow::Owned(group.factor(&generators, control)?), options);
        let rest = (!generators.is_empty()).then(search).transpose()?;
        Ok(Some(Self { group, splitting, rest, control }))
    }

    /// The elements of the group that some words of the rest stand for.
    fn in_group(&self, rest: &PGroup, words: &[Element]) -> Vec<Element> {
        let pc = self.group.pc();
        let images = rest.images(pc, &elements(&self.splitting.rest));
        words.iter().map(|word| pc.evaluate(**rest.pc(), word, &images)).collect()
    }

    /// The presentation on canonical generators of the rest, and then those of the cyclic factors.
    pub(super) fn canonical(&self) -> Result<CanonicalGroup> {
        let mut tuple = Vec::new();
        if let Some(rest) = &self.rest {
            tuple = self.in_group(rest.group(), &rest.canonical()?.map.images()[..rest.group().rank()]);
        }
        tuple.extend(elements(&self.splitting.cyclic));
        CanonicalGroup::checked(weigh_tuple(self.group, &tuple, self.control)?, self.group, &tuple)
    }

    pub(super) fn top(&self) -> Result<Induced> {
        let found = self.automorphisms(true)?;
        let moving = found.generators.iter().filter(|map| map.depth() == 0);
        Ok(Induced { generators: moving.map(|map| map.top(self.group)).collect(), order: found.top_order })
    }

    pub(super) fn automorphisms(&self, with_generators: bool) -> Result<Automorphisms> {
        let AbelianSplitting { cyclic, rest } = &self.splitting;
        let p = BigUint::from(self.group.field().p());
        let mut found = Automorphisms::trivial();
        // Each automorphism is first a new tuple in place of this one.
        let tuple = [elements(rest), elements(cyclic)].concat();
        let mut tuples = Vec::new();
        let mut central = Vec::new();
        if let Some(search) = &self.rest {
            let own = search.group();
            found = search.automorphisms(with_generators)?;
            for map in found.generators.drain(..) {
                tuples.push([self.in_group(own, map.first_layer()), elements(cyclic)].concat());
            }
            central = self.in_group(own, &own.centre(self.control)?);
        }

        let mut count = Count::default();
        let mut multiply = |place: usize, factor: &Element| {
            if with_generators {
                let mut changed = tuple.clone();
                self.group.pc().multiply(&mut changed[place], factor);
                tuples.push(changed);
            }
        };
        self.maps_to_cyclic_factors(&mut count, &mut multiply);
        self.maps_to_centre(&central, &mut count, &mut multiply)?;
        // Among the cyclic factors of one order, the maps that are invertible are counted in place of all.
        let mut invertible = BigUint::one();
        for equal in cyclic.chunk_by(|a, b| a.length == b.length) {
            invertible *= gl_order(equal.len(), &p);
            count.all -= equal.len().pow(2);
            count.on_top -= equal.len().pow(2);
        }
        found.order *= &invertible * p.pow(count.all as u32);
        found.top_order *= invertible * p.pow(count.on_top as u32);
        if with_generators {
            found.generators = self.on_own_generators(&tuple, &tuples)?;
        }
        Ok(found)
    }

    /// Counts the homomorphisms from the group to its abelian factor, and lists enough to generate the automorphisms.
    ///
    /// Within factors of one order, neighbours give every transvection, and those carry the first factor to the others.
    fn maps_to_cyclic_factors(&self, count: &mut Count, multiply: &mut impl FnMut(usize, &Element)) {
        let AbelianSplitting { cyclic, rest } = &self.splitting;
        let pc = self.group.pc();
        let is_first = |index: usize| index == 0 || cyclic[index - 1].length != cyclic[index].length;
        for (place, source) in rest.iter().chain(cyclic).enumerate() {
            for (index, target) in cyclic.iter().enumerate() {
                count.all += source.length.min(target.length);
                count.on_top += usize::from(source.length >= target.length);
                let image = || (source.length..target.length).fold(target.generator.clone(), |x, _| pc.prime_power(&x));
                match place.checked_sub(rest.len()) {
                    Some(own) if own == index && is_first(own) => {
                        units(pc.field).for_each(|unit| multiply(place, &pc.power(&image(), unit - 1)));
                    }
                    Some(own) if source.length == target.length && own.abs_diff(index) == 1 => {
                        multiply(place, &image())
                    }
                    Some(own) if own == index || !is_first(own) => {}
                    _ if is_first(index) => multiply(place, &image()),
                    _ => {}
                }
            }
        }
    }

    /// The same for the homomorphisms from the abelian factor to the centre of the rest.
    fn maps_to_centre(
        &self,
        centre: &[Element],
        count: &mut Count,
        multiply: &mut impl FnMut(usize, &Element),
    ) -> Result<()> {
        let mut place = self.splitting.rest.len();
        for equal in self.splitting.cyclic.chunk_by(|a, b| a.length == b.length) {
            let targets = self.group.omega(centre, equal[0].length, self.control)?;
            count.all += equal.len() * targets.len();
            count.on_top += equal.len() * self.group.tops(&targets).rank();
            targets.iter().for_each(|target| multiply(place, target));
            place += equal.len();
        }
        Ok(())
    }

    /// The automorphisms that take one generating tuple to each of some others.
    fn on_own_generators(&self, tuple: &[Element], tuples: &[Vec<Element>]) -> Result<Vec<Automorphism>> {
        let group = self.group;
        let presentation = weigh_tuple(group, tuple, self.control)?;
        let words = Map::new(&presentation, group, tuple).inverse_images(&presentation, group)?;
        let automorphism = |images: &Vec<Element>| {
            self.control.check()?;
            Automorphism::checked(group, Map::new(&presentation, group, images).apply_all(group, &words))
        };
        tuples.iter().filter(|images| *images != tuple).map(automorphism).collect()
    }
}

fn elements(factors: &[Cyclic]) -> Vec<Element> {
    factors.iter().map(|factor| factor.generator.clone()).collect_vec()
}

/// Generators of the units modulo every power of p.
fn units(field: crate::Field) -> impl Iterator<Item = u64> {
    match field.p() {
        2 => [3, 5],
        p => [field.primitive().into(), u64::from(p) + 1],
    }
    .into_iter()
}
