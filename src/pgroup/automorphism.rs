//! Automorphisms of a weighted presentation.
//!
//! One of *depth* k is trivial modulo the layers past the k-th. It then moves a generator of weight w only in the
//! layers from w + k on, so a deep automorphism leaves most generators and relations alone.

use std::sync::OnceLock;

use super::pc::{Element, Pc};
use super::weighted::{PGroup, Relation};
use crate::{Error, Matrix, Result};

#[derive(Clone, Debug)]
pub(crate) struct Automorphism {
    first_layer: Vec<Element>,
    depth: usize,
    /// The images of the generators that it may move.
    images: OnceLock<Vec<Element>>,
}

impl Automorphism {
    /// The automorphism with these images of the first layer, unchecked.
    pub(crate) fn new(group: &PGroup, first_layer: Vec<Element>) -> Self {
        let pc = group.pc();
        let first_change = |(i, image): (usize, &Element)| {
            let mut change = image.clone();
            pc.set(&mut change, i, pc.field.sub(pc.exponent(image, i), 1));
            pc.leading(&change).map(|letter| group.weight(letter.generator) - 1)
        };
        let depth = first_layer.iter().enumerate().filter_map(first_change).min().unwrap_or(group.p_class());
        Self { first_layer, depth, images: OnceLock::new() }
    }

    /// Conjugation by an element.
    pub(crate) fn inner(group: &PGroup, by: &Element) -> Self {
        Self::new(group, group.generators().iter().map(|x| group.pc().conjugate(x, by)).collect())
    }

    /// As [`Automorphism::new`], checked by multiplication.
    pub(crate) fn checked(group: &PGroup, first_layer: Vec<Element>) -> Result<Self> {
        let automorphism = Self::new(group, first_layer);
        let images = automorphism.all_images(group, group.pc(), group.p_class());
        let holds = |relation: Relation| {
            automorphism.leaves(group, relation, group.p_class())
                || group.definitions.contains(&relation)
                || group.defect(relation, group.pc(), &images).is_one()
        };
        let is_onto = automorphism.depth > 0 || automorphism.top(group).is_invertible();
        if !(is_onto && group.basic_relations().all(holds)) {
            return Err(Error::Internal("a computed automorphism failed its check".into()));
        }
        automorphism.images.get_or_init(|| images);
        Ok(automorphism)
    }

    /// The images of the generators of the first layer.
    pub(crate) fn first_layer(&self) -> &[Element] {
        &self.first_layer
    }

    pub(crate) fn depth(&self) -> usize {
        self.depth
    }

    /// Its matrix on G / Phi(G), which acts on rows.
    pub(crate) fn top(&self, group: &PGroup) -> Matrix {
        group.tops(&self.first_layer)
    }

    /// Whether it is too deep to change either side of a basic relation, in a group of this p-class.
    pub(crate) fn leaves(&self, group: &PGroup, relation: Relation, p_class: usize) -> bool {
        group.weight(relation.subject()) + 1 + self.depth > p_class
    }

    /// The images of all generators in the group or its cover, which has this p-class.
    pub(crate) fn all_images(&self, group: &PGroup, target: &Pc, p_class: usize) -> Vec<Element> {
        let mut images = Vec::with_capacity(group.length());
        images.extend(self.first_layer.iter().map(|x| target.cast(x)));
        for &definition in &group.definitions {
            images.push(match self.leaves(group, definition, p_class) {
                true => target.generator(images.len()),
                false => definition.value(target, &images),
            });
        }
        images
    }

    pub(crate) fn apply(&self, group: &PGroup, x: &Element) -> Element {
        let pc = group.pc();
        let images = self.images.get_or_init(|| self.all_images(group, pc, group.p_class()));
        let first_fixed = group.cuts[group.p_class().saturating_sub(self.depth)];
        let mut image = pc.one();
        let mut fixed = x.clone();
        for letter in pc.letters(x).take_while(|letter| letter.generator < first_fixed) {
            pc.multiply_by_power(&mut image, &images[letter.generator], letter.exponent);
            pc.set(&mut fixed, letter.generator, 0);
        }
        pc.multiply(&mut image, &fixed);
        image
    }

    /// The map x -> self(other(x)).
    pub(crate) fn after(&self, group: &PGroup, other: &Self) -> Self {
        Self::new(group, other.first_layer.iter().map(|x| self.apply(group, x)).collect())
    }

    /// For a positive exponent.
    pub(crate) fn power(&self, group: &PGroup, exponent: u32) -> Self {
        let pc = group.pc();
        if 2 * self.depth >= group.p_class() {
            // It takes each generator x to x w, and fixes w.
            let power = |(i, image): (usize, &Element)| {
                let mut change = image.clone();
                pc.set(&mut change, i, 0);
                let mut power = pc.generator(i);
                pc.multiply_by_power(&mut power, &change, exponent);
                power
            };
            return Self::new(group, self.first_layer.iter().enumerate().map(power).collect());
        }
        (0..exponent.ilog2()).rev().fold(self.clone(), |power, bit| {
            let square = power.after(group, &power);
            if exponent >> bit & 1 == 1 { self.after(group, &square) } else { square }
        })
    }
}
