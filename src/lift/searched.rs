//! The search of one group, and the answers that it gives.

use std::borrow::Cow;

use num_bigint::BigUint;

use super::answers::{Automorphisms, CanonicalGroup, Induced};
use super::frames::{Standard, Start, trim};
use super::thresholds::FLAGS_FOR_FULL_LIFTING;
use super::tower::{Layer, Tower};
use crate::orbit::{Canonised, Frames, Leaf, Object, Under, search};
use crate::pgroup::{Automorphism, Element, Map, PGroup};
use crate::{Control, Error, Matrix, Options, Result};

/// A finished search.
pub(super) struct Searched<'a> {
    tower: Tower<'a>,
    under: Under,
    found: Canonised<Layer>,
    control: &'a Control,
}

impl Drop for Searched<'_> {
    fn drop(&mut self) {
        trim();
    }
}

impl<'a> Searched<'a> {
    /// For a group of p-class 2 or more.
    pub(super) fn of(group: Cow<'a, PGroup>, options: &'a Options) -> Result<Self> {
        if group.p_class() < 2 {
            return Err(Error::Internal("an elementary abelian group has no layer to lift through".into()));
        }
        trim();
        let control = &options.control;
        let Start { graded, top } = Start::of(&group, options)?;
        let torus = BigUint::from(group.field().p() - 1).pow(group.rank() as u32);
        let borel = Standard { field: group.field(), rank: group.rank(), is_borel: true };
        let mut tower = Tower::new(group, control);
        let (frames, first) = match &top {
            None => (Frames::All, borel.stage()?),
            Some(top) => {
                if top.group.coprime_order() >= torus * FLAGS_FOR_FULL_LIFTING
                    && tower.is_fixed_by(&top.basis, &top.group.generators)?
                {
                    let leaf = whole(tower.normal_form(&top.basis, Under::Basis, None)?)?;
                    let inverse = top.basis.inverted();
                    let generators = top.group.generators.iter().map(|map| &(&inverse * map) * &top.basis).collect();
                    let found = Canonised { leaf, order: top.group.order.clone(), generators };
                    return Ok(Self { tower, under: Under::Basis, found, control });
                }
                let (chain, first) = top.group.chain(control)?;
                (Frames::Orbit { chain, basis: &top.basis }, first.clone())
            }
        };
        tower.under_flag = Some(first);
        control.begin("lifting through the layers", 0.0);
        let found = search(&tower, frames, &graded.tensors, graded.flags, control)?;
        Ok(Self { tower, under: Under::Flag, found, control })
    }

    pub(super) fn group(&self) -> &PGroup {
        &self.tower.group
    }

    pub(super) fn canonical(&self) -> Result<CanonicalGroup> {
        let last = &self.found.leaf.details;
        CanonicalGroup::checked(last.descendant(self.control)?, self.group(), &self.tower.tuple(last)?)
    }

    pub(super) fn top(&self) -> Result<Induced> {
        let leaf = &self.found.leaf;
        let inverse = leaf.basis.inverted();
        let fixing = self.tower.stabiliser(leaf)?.into_iter().map(|change| &(&inverse * &change) * &leaf.basis);
        let generators = fixing.chain(self.found.generators.iter().cloned()).collect();
        Ok(Induced { generators, order: self.found.order.clone() })
    }

    /// The automorphism group. Without `with_generators` the list of generators is left empty.
    pub(super) fn automorphisms(&self, with_generators: bool) -> Result<Automorphisms> {
        let last = &self.found.leaf.details;
        let stage = last.stage.new_descendant(&last.form.subspace, self.control)?;
        let top_order = self.found.order.clone();
        let power = |length: usize| BigUint::from(self.group().field().p()).pow(length as u32);
        let inner_order = power(stage.inner_length());
        let order = &top_order * power(stage.outer_kernel_length()) * &inner_order;
        let mut automorphisms = Automorphisms { order, top_order, inner_order, generators: Vec::new() };
        if !with_generators {
            return Ok(automorphisms);
        }

        let group = self.group();
        let from_canonical = Map::new(&stage.group, group, &self.tower.tuple(last)?);
        let in_canonical = from_canonical.inverse_images(&stage.group, group)?;
        let mut add = |images: Vec<Element>| -> Result<()> {
            self.control.check()?;
            if images != group.generators() {
                automorphisms.generators.push(Automorphism::checked(group, images)?);
            }
            Ok(())
        };
        for top in &self.found.generators {
            let leaf = whole(self.tower.normal_form(&(&self.found.leaf.basis * top), self.under, None)?)?;
            add(Map::new(&stage.group, group, &self.tower.tuple(&leaf.details)?).apply_all(group, &in_canonical))?;
        }
        let generators = group.generators();
        for map in &stage.automorphisms {
            // The change of a word is often deep, and so much cheaper to carry over than its image.
            let image = |(generator, word): (&Element, &Element)| {
                let change = stage.group.pc().left_quotient(word.clone(), &map.apply(&stage.group, word));
                group.pc().product(generator, &from_canonical.apply(group, &change))
            };
            add(generators.iter().zip(&in_canonical).map(image).collect())?;
        }
        for by in &generators {
            add(Automorphism::inner(group, by).first_layer().to_vec())?;
        }
        Ok(automorphisms)
    }
}

fn whole(leaf: Option<Leaf<Layer>>) -> Result<Leaf<Layer>> {
    leaf.ok_or_else(|| Error::Internal("a normal form without a bound was cut short".into()))
}

/// An isomorphism that takes each generator of the first layer to its namesake modulo Phi, if there is one.
pub(crate) fn isomorphism_over_identity(g: &PGroup, h: &PGroup, control: &Control) -> Result<Option<Map>> {
    let identity = Matrix::identity(g.field(), g.rank());
    let towers = [g, h].map(|group| Tower::new(Cow::Borrowed(group), control));
    let left = whole(towers[0].normal_form(&identity, Under::Basis, None)?)?;
    let right = whole(towers[1].normal_form(&identity, Under::Basis, None)?)?;
    if left.forms != right.forms {
        return Ok(None);
    }
    let common = left.details.descendant(control)?;
    let in_common = Map::new(&common, g, &towers[0].tuple(&left.details)?).inverse_images(&common, g)?;
    Map::checked(g, h, &Map::new(&common, h, &towers[1].tuple(&right.details)?).apply_all(h, &in_common)).map(Some)
}
