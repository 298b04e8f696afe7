//! Groups given by their multiplication tables.
//!
//! Associativity is Light's test: the g with (x g) y = x (g y) for all x and y are closed under products, so it is
//! enough to test a generating set. Each new generator at least doubles the group generated, so for order N the
//! proof costs N^2 log N.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::concrete::{Concrete, character_of_action};
use super::evidence;
use super::fault::Fault;
use super::limits::TABLE_ORDER;
use super::model::{Element, Model};
use super::word::Arithmetic;
use crate::{Control, Error, Result};

#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub(crate) labels: Vec<String>,
    /// Row by row, each entry the index of a label.
    entries: Vec<u16>,
    identity: u16,
    pub(super) generators: Vec<u16>,
    /// Each element in the model, and back.
    pub(super) elements: Vec<Element>,
    pub(super) indices: FxHashMap<Element, u16>,
}

impl Table {
    fn order(&self) -> usize {
        self.labels.len()
    }

    fn row(&self, x: u16) -> &[u16] {
        &self.entries[usize::from(x) * self.order()..][..self.order()]
    }

    pub(super) fn at(&self, x: u16, y: u16) -> u16 {
        self.row(x)[usize::from(y)]
    }

    pub(super) fn label(&self, x: u16) -> &str {
        &self.labels[usize::from(x)]
    }

    /// The columns of the generators, counted from 1.
    pub(crate) fn generator_positions(&self) -> impl Iterator<Item = usize> {
        self.generators.iter().map(|&g| usize::from(g) + 1)
    }

    /// The table, proved to be a group.
    pub(super) fn new(labels: Vec<String>, entries: Vec<u16>, control: &Control) -> Result<Self, Fault> {
        let (elements, indices) = Default::default();
        let mut table = Self { labels, entries, identity: 0, generators: Vec::new(), elements, indices };
        table.prove_group(control).map(|()| table)
    }

    pub(super) fn generator_labels(&self) -> Vec<String> {
        self.generators.iter().map(|&g| self.label(g).into()).collect()
    }

    /// A label need not be a word, so the generators of a quotient are named after their columns.
    pub(super) fn column_names(&self) -> Vec<String> {
        self.generator_positions().map(|column| format!("g{column}")).collect()
    }

    /// The least prime that divides the order.
    pub(super) fn prime(&self) -> u32 {
        evidence::least_prime_factor(self.order() as u64).unwrap_or(3)
    }

    /// The image of each element under the homomorphism that takes the generators to `values`, which is checked.
    pub(super) fn images<A: Arithmetic<Element: PartialEq>>(
        &self,
        a: &A,
        values: &[A::Element],
    ) -> Result<Vec<A::Element>> {
        let mut images = vec![None; self.order()];
        let mut pending = vec![(self.identity, a.one())];
        while let Some((x, image)) = pending.pop() {
            if images[usize::from(x)].is_none() {
                let steps = self.generators.iter().zip(values);
                pending.extend(steps.map(|(&g, step)| (self.at(x, g), a.product(image.clone(), step))));
            }
            if *images[usize::from(x)].get_or_insert_with(|| image.clone()) != image {
                return Err(Error::Internal("the group computed from a table multiplies differently".into()));
            }
        }
        Ok(images.into_iter().flatten().collect())
    }

    /// Learns each element in a model of the group.
    pub(super) fn locate(&mut self, model: &Model) -> Result<()> {
        self.elements = self.images(&model.group, &model.generators)?;
        self.indices = self.elements.iter().cloned().zip(0..).collect();
        Ok(())
    }

    /// Finds the identity and generators. An associative table with an identity, whose rows are permutations, is
    /// a group.
    fn prove_group(&mut self, control: &Control) -> Result<(), Fault> {
        let all = 0..self.order() as u16;
        let repeat = all.clone().into_par_iter().find_map_first(|x| {
            let mut seen = vec![false; self.order()];
            self.row(x).iter().find(|&&z| std::mem::replace(&mut seen[usize::from(z)], true)).map(|&z| (x, z))
        });
        if let Some((x, z)) = repeat {
            let message = format!("this is not a group: the row of {} holds {} twice", self.label(x), self.label(z));
            return Err(Fault::new(x.into(), message));
        }
        let identity = all.clone().find(|&e| all.clone().all(|x| self.at(e, x) == x && self.at(x, e) == x));
        self.identity = identity.ok_or_else(|| Fault::general("this is not a group: the table has no identity"))?;
        let (mut reached, mut members) = (vec![false; self.order()], vec![self.identity]);
        reached[usize::from(self.identity)] = true;
        while let Some(g) = all.clone().find(|&g| !reached[usize::from(g)]) {
            control.check()?;
            self.check_associative(g)?;
            self.generators.push(g);
            let mut next = 0;
            while let Some(&x) = members.get(next) {
                let products = self.generators.iter().map(|&g| self.at(x, g));
                members.extend(products.filter(|&y| !std::mem::replace(&mut reached[usize::from(y)], true)));
                next += 1;
            }
        }
        Ok(())
    }

    fn check_associative(&self, g: u16) -> Result<(), Fault> {
        let failure = (0..self.order() as u16).into_par_iter().find_map_first(|x| {
            let (row, mut sides) = (self.row(x), self.row(self.at(x, g)).iter().zip(self.row(g)));
            sides.position(|(&left, &gy)| left != row[usize::from(gy)]).map(|y| (x, y as u16))
        });
        let Some((x, y)) = failure else { return Ok(()) };
        let (row, left, right) = (x.into(), self.at(self.at(x, g), y), self.at(x, self.at(g, y)));
        let [x, g, y, left, right] = [x, g, y, left, right].map(|x| self.label(x));
        let message =
            format!("the table is not associative: ({x} * {g}) * {y} = {left}, but {x} * ({g} * {y}) = {right}");
        Err(Fault::new(row, message))
    }
}

impl Arithmetic for Table {
    type Element = u16;

    fn one(&self) -> u16 {
        self.identity
    }

    fn product(&self, x: u16, &y: &u16) -> u16 {
        self.at(x, y)
    }

    fn inverse(&self, x: u16) -> u16 {
        self.row(x).iter().position(|&z| z == self.identity).expect("rows are permutations") as u16
    }
}

impl Concrete for Table {
    fn character(&self, elements: &[u16], p: u32) -> Option<Vec<u32>> {
        character_of_action(elements, p, (self.identity.into(), self.order()), |x, &y| self.at(x as u16, y).into())
    }

    fn size(&self) -> usize {
        1
    }

    fn spell(&self, &x: &u16) -> Option<String> {
        Some(self.label(x).into())
    }
}

pub(super) fn check_order(order: usize) -> Result<()> {
    if order > TABLE_ORDER {
        return Err(Error::Invalid(format!("the order is above {TABLE_ORDER}, the limit for a table")));
    }
    Ok(())
}
