//! A group of automorphisms that are trivial on G / Phi(G), in which membership can be tested.
//!
//! On those of depth k, the change of the generators in layer k + 1 is additive. So automorphisms can be sifted by their
//! first changed exponents, as elements are by their leading ones.

use std::collections::BTreeMap;

use super::automorphism::Automorphism;
use super::weighted::PGroup;

/// The first exponent in which an automorphism differs from the identity, by the layer and then the generator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    depth: usize,
    generator: usize,
    letter: usize,
}

/// Automorphisms with distinct first changes. Their products are as many distinct automorphisms as they can be.
#[derive(Debug)]
pub(crate) struct KernelSequence<'a> {
    group: &'a PGroup,
    members: BTreeMap<Place, Automorphism>,
}

impl<'a> KernelSequence<'a> {
    /// The sequence of the inner automorphisms and of some others. It may fall short of their group.
    pub(crate) fn new<'b>(group: &'a PGroup, outer: impl DoubleEndedIterator<Item = &'b Automorphism>) -> Self {
        let mut sequence = Self { group, members: BTreeMap::new() };
        let inner = (0..group.length()).map(|i| Automorphism::inner(group, &group.pc().generator(i)));
        for automorphism in inner.rev().chain(outer.rev().cloned()) {
            sequence.insert(automorphism);
        }
        sequence
    }

    /// The k for which p^k automorphisms sift.
    pub(crate) fn length(&self) -> usize {
        self.members.len()
    }

    /// Adds an automorphism that is trivial on G / Phi(G), and says whether it was new.
    pub(crate) fn insert(&mut self, automorphism: Automorphism) -> bool {
        let known = self.length();
        self.members.extend(self.residue(automorphism));
        self.length() > known
    }

    fn value(&self, automorphism: &Automorphism, place: Place) -> u32 {
        self.group.pc().exponent(&automorphism.first_layer()[place.generator], place.letter)
    }

    /// What is left after sifting, unless that is the identity.
    fn residue(&self, mut automorphism: Automorphism) -> Option<(Place, Automorphism)> {
        let group = self.group;
        let field = group.field();
        loop {
            let depth = automorphism.depth();
            let letters = |generator| group.layer(depth + 1).map(move |letter| Place { depth, generator, letter });
            let place = group.layer(1).flat_map(letters).find(|&place| self.value(&automorphism, place) != 0)?;
            let Some(member) = self.members.get(&place) else { return Some((place, automorphism)) };
            let exponent = field.neg(field.mul(self.value(&automorphism, place), field.inv(self.value(member, place))));
            automorphism = match exponent {
                1 => member.after(group, &automorphism),
                _ => member.power(group, exponent).after(group, &automorphism),
            };
        }
    }
}
