//! A finite p-group, as a weighted pc presentation with definitions.
//!
//! The generators of weight k are a basis of the k-th layer P_k / P_(k+1) of the lower exponent-p central series. Each
//! one past the first layer is defined as a p-th power of one of the layer before, or as the commutator of such a one
//! with one of weight 1. So a homomorphism is given by the images of the first layer.

use std::ops::Range;

use num_bigint::BigUint;

use super::pc::{Element, Pc};
use crate::{Error, Field, Matrix, Result, Space};

/// The left side of a relation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Relation {
    Power(usize),
    Commutator { later: usize, earlier: usize },
}

impl Relation {
    /// The left side, where the generators stand for `images`.
    pub(crate) fn value(self, target: &Pc, images: &[Element]) -> Element {
        match self {
            Self::Power(i) => target.prime_power(&images[i]),
            Self::Commutator { later, earlier } => target.commutator(&images[later], &images[earlier]),
        }
    }

    /// The right side in a presentation whose series is central.
    pub(crate) fn right_side(self, pc: &Pc) -> Element {
        match self {
            Self::Power(i) => pc.power_relation(i),
            Self::Commutator { later, earlier } => {
                let mut conjugate = pc.conjugate_relation(later, earlier);
                pc.set(&mut conjugate, later, 0);
                conjugate
            }
        }
    }

    /// Sets the right side, which must lie after the generators on the left.
    pub(super) fn set(self, pc: &mut Pc, mut value: Element) {
        match self {
            Self::Power(i) => pc.set_power(i, &value),
            Self::Commutator { later, earlier } => {
                pc.set(&mut value, later, 1);
                pc.set_conjugate(later, earlier, &value);
            }
        }
    }

    /// The generator whose power or commutator with the first layer is taken.
    pub(crate) fn subject(self) -> usize {
        match self {
            Self::Power(i) | Self::Commutator { later: i, .. } => i,
        }
    }

    /// The p-th power of a generator, and its commutators with the earlier ones of the first `rank`.
    pub(super) fn basic(subject: usize, rank: usize) -> impl Iterator<Item = Self> {
        let commutators = (0..subject.min(rank)).map(move |earlier| Self::Commutator { later: subject, earlier });
        commutators.chain([Self::Power(subject)])
    }
}

#[derive(Clone, Debug)]
pub(crate) struct PGroup {
    pub(super) pc: Pc,
    /// Where each layer begins, and the length.
    pub(super) cuts: Vec<usize>,
    /// One for each generator past the first layer.
    pub(super) definitions: Vec<Relation>,
}

impl PartialEq for PGroup {
    /// Whether the presentations are the same.
    fn eq(&self, other: &Self) -> bool {
        let same = |relation: Relation| relation.right_side(&self.pc) == relation.right_side(&other.pc);
        *self.pc == *other.pc
            && self.cuts == other.cuts
            && self.definitions == other.definitions
            && self.basic_relations().all(same)
    }
}

impl PGroup {
    pub(crate) fn elementary(field: Field, rank: usize) -> Result<Self> {
        let cuts = if rank == 0 { vec![0] } else { vec![0, rank] };
        Ok(Self { pc: Pc::elementary(field, rank)?, cuts, definitions: Vec::new() })
    }

    pub(crate) fn pc(&self) -> &Pc {
        &self.pc
    }

    pub(crate) fn field(&self) -> Field {
        self.pc.field
    }

    /// The n of the order p^n.
    pub(crate) fn length(&self) -> usize {
        self.pc.length
    }

    pub(crate) fn order(&self) -> BigUint {
        BigUint::from(self.field().p()).pow(self.length() as u32)
    }

    /// The least number of generators.
    pub(crate) fn rank(&self) -> usize {
        self.layer(1).len()
    }

    pub(crate) fn p_class(&self) -> usize {
        self.cuts.len() - 1
    }

    /// The generators of a weight, which is at least 1.
    pub(crate) fn layer(&self, weight: usize) -> Range<usize> {
        self.cuts[(weight - 1).min(self.p_class())]..self.cuts[weight.min(self.p_class())]
    }

    /// The dimensions of the layers.
    pub(crate) fn layer_ranks(&self) -> Vec<usize> {
        self.cuts.windows(2).map(|pair| pair[1] - pair[0]).collect()
    }

    pub(crate) fn weight(&self, generator: usize) -> usize {
        self.cuts.partition_point(|&cut| cut <= generator)
    }

    /// The definition of a generator, unless it is of the first layer.
    pub(crate) fn definition(&self, generator: usize) -> Option<Relation> {
        Some(self.definitions[generator.checked_sub(self.rank())?])
    }

    /// The generators of the first layer.
    pub(crate) fn generators(&self) -> Vec<Element> {
        self.layer(1).map(|i| self.pc.generator(i)).collect()
    }

    /// The p-th powers, and the commutators with the first layer.
    ///
    /// They define the group. By these relations alone each generator is central, and of order p, modulo those after it.
    pub(crate) fn basic_relations(&self) -> impl Iterator<Item = Relation> + use<> {
        let rank = self.rank();
        (0..self.length()).flat_map(move |subject| Relation::basic(subject, rank))
    }

    /// The prime, the layers and the basic relations, which determine the presentation. They never change.
    pub(crate) fn words(&self) -> Vec<u32> {
        // The words of a space begin with its field, so a zero keeps the two kinds apart.
        let mut words = vec![0, self.field().p(), self.p_class() as u32];
        words.extend(self.layer_ranks().into_iter().map(|rank| rank as u32));
        for relation in self.basic_relations() {
            let value = relation.right_side(&self.pc);
            words.extend(self.pc.letters(&value).flat_map(|letter| [letter.exponent, letter.generator as u32]));
            words.push(0);
        }
        words
    }

    /// The largest quotient of this p-class.
    pub(crate) fn quotient(&self, p_class: usize) -> Result<Self> {
        let cuts = self.cuts[..=p_class.min(self.p_class())].to_vec();
        let length = cuts[cuts.len() - 1];
        let definitions = self.definitions[..length.saturating_sub(self.rank())].to_vec();
        Ok(Self { pc: self.pc.resized(length)?, cuts, definitions })
    }

    /// The images of all generators, given those of the first layer.
    pub(crate) fn images(&self, target: &Pc, first_layer: &[Element]) -> Vec<Element> {
        let mut images = Vec::with_capacity(self.length());
        images.extend(first_layer.iter().map(|x| target.cast(x)));
        for definition in &self.definitions {
            images.push(definition.value(target, &images));
        }
        images
    }

    /// The right side of a relation, inverted, times its left side, where the generators stand for `images`.
    pub(crate) fn defect(&self, relation: Relation, target: &Pc, images: &[Element]) -> Element {
        let right = target.evaluate(*self.pc, &relation.right_side(&self.pc), images);
        target.left_quotient(right, &relation.value(target, images))
    }

    /// The images of some elements in G / Phi(G), as rows.
    pub(crate) fn tops<'a>(&self, elements: impl IntoIterator<Item = &'a Element>) -> Matrix {
        let rows = elements.into_iter().map(|x| self.pc.exponents(x, self.layer(1)));
        Matrix::from_rows(self.field(), self.rank(), rows)
    }

    /// The space of the largest quotient of p-class 2, on the generators of the first two layers.
    pub(crate) fn top_space(&self) -> Result<Space> {
        let field = self.field();
        let rank = self.rank();
        let second = self.layer(2);
        let mut forms = vec![Matrix::zero(field, rank, rank); second.len()];
        let mut powers = Matrix::zero(field, second.len(), rank);
        for relation in (0..rank).flat_map(|subject| Relation::basic(subject, rank)) {
            let values = self.pc.exponents(&relation.right_side(&self.pc), second.clone());
            for (k, value) in values.into_iter().enumerate() {
                match relation {
                    Relation::Power(i) => powers.set(k, i, value),
                    Relation::Commutator { later, earlier } => {
                        forms[k].set(later, earlier, value);
                        forms[k].set(earlier, later, field.neg(value));
                    }
                }
            }
        }
        let space = Space::with_powers(field, rank, forms, powers)?;
        match space.m() == second.len() {
            true => Ok(space),
            false => Err(Error::Internal("the powers and commutators do not span the second layer".into())),
        }
    }
}
