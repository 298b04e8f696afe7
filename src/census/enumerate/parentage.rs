//! Whether a child was reached from its canonical parent.
//!
//! A child's possible parents are hyperplanes, of its forms or of V. They are coloured by the degenerate forms that
//! they hold, or whose kernels they hold. The canonical parent has the greatest colour, and among those it comes
//! first on the child's canonical basis. So colours alone reject nearly every child that is to be rejected.

use rustc_hash::FxHashSet;

use super::extensions::{Action, Points};
use super::route::Step;
use crate::census::Shape;
use crate::linalg::points;
use crate::{Autometries, Canonical, Matrix, Space, Witness};

/// A subspace that colours the hyperplanes through it, with the rank of the form that it comes from.
struct Flat {
    basis: Matrix,
    rank: usize,
}

pub(super) struct Parentage {
    step: Step,
    /// The coefficients of each form, up to scalars. Those of the parent come first when a form is added.
    forms: Matrix,
    /// A column for the equation of each hyperplane.
    equations: Matrix,
    hyperplanes: Points,
    /// The hyperplane that every child comes from: the last coordinate is zero.
    own: usize,
}

fn mix(x: u32) -> u32 {
    let x = (x ^ x >> 16).wrapping_add(1).wrapping_mul(0x9e37_79b1);
    (x ^ x >> 15).wrapping_mul(0x85eb_ca6b)
}

impl Parentage {
    pub(super) fn new(step: Step, shape: Shape) -> Self {
        let (field, ambient) = (shape.field(), step.ambient(shape));
        Self {
            step,
            forms: Matrix::from_rows(field, shape.m(), points(field, shape.m())),
            equations: Matrix::from_rows(field, ambient, points(field, ambient)).transpose(),
            hyperplanes: Points::new(field, ambient),
            own: Points::new(field, ambient - 1).len() as usize,
        }
    }

    /// The ranks of the forms that all children of a parent share.
    pub(super) fn inherited_ranks(&self, parent: &Space) -> Vec<usize> {
        let shared = if self.step == Step::Form { self.own } else { 0 };
        self.forms.iter_rows().take(shared).map(|c| parent.form(c).rank()).collect()
    }

    fn flats(&self, child: &Space, inherited: &[usize]) -> Vec<Flat> {
        let flat = |(i, c): (usize, &[u32])| match self.step {
            Step::Form => {
                let rank = inherited.get(i).copied().unwrap_or_else(|| child.form(c).rank());
                (rank + 2 <= child.n()).then(|| Flat { basis: self.forms.select_rows([i]), rank })
            }
            Step::Generator => {
                let basis = child.form(c).right_kernel();
                (basis.rows() > 0).then(|| Flat { rank: child.n() - basis.rows(), basis })
            }
        };
        self.forms.iter_rows().enumerate().filter_map(flat).collect()
    }

    /// An entry for each hyperplane, which is zero when it holds the flat.
    fn misses(&self, flat: &Flat) -> Vec<u32> {
        let (mut values, count) = ((&flat.basis * &self.equations).into_data(), self.equations.cols());
        let (first, rest) = values.split_at_mut(count);
        rest.chunks(count).for_each(|row| first.iter_mut().zip(row).for_each(|(x, y)| *x |= y));
        values.truncate(count);
        values
    }

    /// The hyperplanes of greatest colour, or `None` if the child's own is not among them.
    pub(super) fn rivals(&self, child: &Space, inherited: &[usize]) -> Option<Vec<usize>> {
        let flats = self.flats(child, inherited);
        // A restriction that kills a form has a smaller m, so it is no parent; it gets the colour 0.
        let mut colours = vec![1u32; self.equations.cols()];
        let mut killers = Vec::new();
        for flat in &flats {
            let weight = 1 << (4 * ((child.n() - flat.rank) / 2).min(4));
            let misses = self.misses(flat);
            let add = |(colour, &miss): (&mut u32, &u32)| *colour = colour.wrapping_add(u32::from(miss == 0) * weight);
            colours.iter_mut().zip(&misses).for_each(add);
            if self.step == Step::Generator && flat.rank == 2 {
                killers.extend((0..misses.len()).filter(|&h| misses[h] == 0));
            }
        }
        killers.into_iter().for_each(|h| colours[h] = 0);
        let own = colours[self.own];
        if colours.iter().copied().max() > Some(own) {
            return None;
        }
        let tied: Vec<usize> = (0..colours.len()).filter(|&h| colours[h] == own).collect();
        if tied.len() == 1 {
            return Some(tied);
        }

        // One round of refinement, in which each flat takes on the colours of its hyperplanes.
        let mut finer = vec![0u32; colours.len()];
        for flat in &flats {
            let misses = self.misses(flat);
            let through = colours.iter().zip(&misses).map(|(&colour, &miss)| u32::from(miss == 0) * mix(colour));
            let colour = mix(through.fold(flat.rank as u32, u32::wrapping_add));
            tied.iter().filter(|&&h| misses[h] == 0).for_each(|&h| finer[h] = finer[h].wrapping_add(colour));
        }
        let own = finer[self.own];
        tied.iter().all(|&h| finer[h] <= own).then(|| tied.into_iter().filter(|&h| finer[h] == own).collect())
    }

    /// Whether the child's own hyperplane is in the orbit of the rival that comes first on the canonical basis.
    pub(super) fn is_canonical(&self, rivals: &[usize], canonical: &Canonical, autometries: &Autometries) -> bool {
        let on_equations = |witness: &Witness| match self.step {
            Step::Form => witness.d().inverse().expect("a witness is invertible").transpose(),
            Step::Generator => witness.a().clone(),
        };
        let images = &self.equations.select_cols(rivals).transpose() * &on_equations(&canonical.witness);
        let first = images.iter_rows().map(|image| self.hyperplanes.number(image)).zip(rivals).min();
        let generators = autometries.generators.iter().map(on_equations);
        let mut action = Action::new(self.forms.field(), self.equations.rows(), generators);
        first.is_some_and(|(_, &h)| action.reaches(self.own as u64, &mut FxHashSet::default(), |x| x == h as u64))
    }
}
