//! The multiplication table of a group.

use rustc_hash::FxHashMap;

use super::higher::HigherGroup;
use super::model::{Element, Group};
use super::table::check_order;
use crate::Result;
use crate::linalg::vectors;

impl Group {
    /// The rows of the multiplication table, for an order up to 20,000.
    ///
    /// Element number k, counted from 0, is the product of [`Group::generators`] to the base-p digits of k, the
    /// highest digit first.
    pub fn table(&self) -> Result<impl Iterator<Item = Vec<u32>> + use<>> {
        let order = usize::try_from(self.order()).unwrap_or(usize::MAX);
        check_order(order)?;
        let (generators, p) = (self.generators(), self.field().p() as usize);
        let element = |mut digits: Vec<u32>| {
            digits.reverse();
            super::concrete::monomial(self, &generators, &digits)
        };
        let elements: Vec<Element> = vectors(self.field(), generators.len()).map(element).collect();
        let numbers: FxHashMap<&Element, u32> = elements.iter().zip(0..).collect();
        let row_of = |g: &Element| elements.iter().map(|y| numbers[&self.mul(g, y)]).collect::<Vec<_>>();
        let steps: Vec<Vec<u32>> = generators.iter().rev().map(row_of).collect();
        Ok(rows_from_steps(steps, p, order))
    }
}

impl HigherGroup {
    /// As [`Group::table`], on the generators of the weighted presentation.
    pub(crate) fn table(&self) -> Result<impl Iterator<Item = Vec<u32>> + use<>> {
        let order = usize::try_from(self.group().order()).unwrap_or(usize::MAX);
        check_order(order)?;
        let pc = self.group().pc();
        let p = pc.field.p();
        let row_of = |g: usize| {
            let product = |mut digits: Vec<u32>| {
                digits.reverse();
                let product = pc.product(&pc.generator(g), &pc.word(0, &digits));
                pc.exponents(&product, 0..pc.length).into_iter().fold(0, |number, digit| number * p + digit)
            };
            vectors(pc.field, pc.length).map(product).collect()
        };
        Ok(rows_from_steps((0..pc.length).rev().map(row_of).collect(), p as usize, order))
    }
}

/// All rows of a table, from those of a pc sequence, the last generator's first.
fn rows_from_steps(steps: Vec<Vec<u32>>, p: usize, order: usize) -> impl Iterator<Item = Vec<u32>> {
    // prefixes[i] is the row of the current element with its i lowest digits cleared.
    let mut prefixes = vec![(0..order as u32).collect::<Vec<_>>(); steps.len() + 1];
    (0..order).map(move |k| {
        if let Some(digit) = (0..steps.len()).find(|&i| !(k / p.pow(i as u32)).is_multiple_of(p)) {
            let row: Vec<u32> = steps[digit].iter().map(|&gy| prefixes[digit][gy as usize]).collect();
            prefixes[..=digit].fill(row);
        }
        prefixes[0].clone()
    })
}
