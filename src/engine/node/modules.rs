//! V as a module for the derivations that keep everything a node fixes.

use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;

use crate::Matrix;
use crate::algebra::lie::{Constituents, Simple};
use crate::linalg::Flag;
use crate::linalg::Variance::Vector;

/// How much a node knows of one side. These numbers only grow.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Counts {
    pub flag_length: usize,
    pub points: usize,
    pub hyperplanes: usize,
    pub choices: usize,
}

/// The counts of both sides at one time. While they stay the same, the node has learnt nothing.
pub(crate) type Snapshot = [Counts; 2];

pub(crate) struct Modules {
    pub constituents: Arc<Constituents>,
    /// What the node knew when these were found. The rest holds only while it knows no more.
    pub snapshot: Snapshot,
    /// For each cell of the flag, which is semisimple: its kinds, which look alike so far.
    pub cells: Vec<Vec<usize>>,
    /// For each kind, a basis of its part that suits the flag, and the heights of those vectors.
    pub adapted: Vec<(Matrix, Vec<usize>)>,
}

/// A place where the derivations show how to branch.
pub(crate) enum Opening {
    /// The cell has several kinds, which autometries may permute.
    Kinds(Range<usize>, usize),
    /// The derivations act on the cell through a simple module that is more than a line over its field.
    Lines(Range<usize>, usize),
    /// The cell is one line over a larger field.
    Field(Range<usize>, usize),
}

impl Modules {
    pub(crate) fn simple(&self, cell: usize) -> &Simple {
        &self.constituents.kinds[self.cells[cell][0]]
    }

    /// The submodule that maps onto a simple cell of this dimension, if there is one and its kind occurs nowhere else.
    /// No other submodule is like it, so the stabiliser fixes it.
    pub(crate) fn summand(&self, cell: usize, dim: usize) -> Option<&Matrix> {
        let kind = self.cells[cell][0];
        let part = &self.adapted[kind].0;
        let reached = &self.constituents.reaches[kind];
        (part.rows() == dim && reached.iter().filter(|&&is| is).count() == 1).then_some(part)
    }

    /// All of them, in the order of the variants.
    pub(crate) fn openings<'a>(&'a self, flag: &'a Flag) -> impl Iterator<Item = Opening> + 'a {
        let cells = || flag.cells().zip(0..);
        let kinds = cells().filter(|&(_, i)| self.cells[i].len() > 1).sorted_by_key(|&(_, i)| self.cells[i].len());
        let lines = cells().filter(|&(_, i)| self.simple(i).dim() > self.simple(i).degree());
        // The lower cells tend to be products of the higher ones, so they follow without a root.
        let fields = cells()
            .collect_vec()
            .into_iter()
            .rev()
            .filter(|(cell, i)| cell.len() > 1 && cell.len() == self.simple(*i).degree());
        (kinds.map(|(cell, i)| Opening::Kinds(cell, i)))
            .chain(lines.map(|(cell, i)| Opening::Lines(cell, i)))
            .chain(fields.map(|(cell, i)| Opening::Field(cell, i)))
    }

    /// The vectors that a kind has in a cell.
    pub(crate) fn rows(&self, kind: usize, cell: &Range<usize>) -> Matrix {
        let (basis, heights) = &self.adapted[kind];
        basis.select_rows(heights.iter().positions(|height| cell.contains(height)))
    }

    /// For a complete flag: a basis for it, and the kind of each vector.
    pub(super) fn graded_basis(&self, flag: &Flag) -> (Matrix, Vec<usize>) {
        let mut basis = flag.basis(Vector).clone();
        let mut kinds = vec![0; flag.dim()];
        for (kind, (rows, heights)) in self.adapted.iter().enumerate() {
            for (row, &height) in rows.iter_rows().zip(heights) {
                basis.row_mut(height).copy_from_slice(row);
                kinds[height] = kind;
            }
        }
        (basis, kinds)
    }
}
