//! Independent points that a node fixes, and what is known of their relative scales.
//!
//! A further fixed point in their span ties together the scales of the points that it involves. Its other
//! coordinates are then invariants, as cross-ratios are.

use crate::linalg::kernel;
use crate::{Field, Matrix};

#[derive(Clone, Debug)]
pub(crate) struct Frame {
    points: Matrix,
    /// A semi-echelon basis, each row followed by its negated coordinates on the points.
    reduced: Matrix,
    pivots: Vec<usize>,
    /// Points with the same root, times their scales, are fixed up to one common factor.
    roots: Vec<usize>,
    scales: Vec<u32>,
}

/// What a point added to a frame.
pub(super) enum Gain {
    Independent,
    /// Its coordinates once the scales are tied, and how many of them were not free to choose.
    Dependent(Vec<u32>, usize),
}

impl Frame {
    pub(super) fn new(field: Field, n: usize) -> Self {
        let points = Matrix::zero(field, 0, n);
        let reduced = Matrix::zero(field, 0, 2 * n);
        Self { points, reduced, pivots: Vec::new(), roots: Vec::new(), scales: Vec::new() }
    }

    pub(crate) fn points(&self) -> &Matrix {
        &self.points
    }

    pub(crate) fn len(&self) -> usize {
        self.points.rows()
    }

    pub(crate) fn is_full(&self) -> bool {
        self.len() == self.points.cols()
    }

    /// The first point whose scale is tied to that of point `i`.
    pub(crate) fn root(&self, i: usize) -> usize {
        if self.points.field().q() == 2 { 0 } else { self.roots[i] }
    }

    /// Whether the frame fixes a basis up to one scalar.
    pub(crate) fn is_rigid(&self) -> bool {
        self.is_full() && (0..self.len()).all(|i| self.root(i) == 0)
    }

    /// The points at their tied scales.
    pub(crate) fn scaled(&self) -> Matrix {
        let mut points = self.points.clone();
        (0..self.len()).for_each(|i| kernel::scale(points.field(), points.row_mut(i), self.scales[i]));
        points
    }

    /// Whether a point is independent of these, or would tie two of their scales.
    pub(crate) fn would_gain(&self, point: &[u32]) -> bool {
        let mut after = self.clone();
        after.insert(point);
        after.len() > self.len() || (0..self.len()).any(|i| after.root(i) != self.root(i))
    }

    pub(super) fn insert(&mut self, point: &[u32]) -> Gain {
        let f = self.points.field();
        let n = point.len();
        let count = self.len();
        let mut row = Vec::with_capacity(2 * n);
        row.extend_from_slice(point);
        row.resize(2 * n, 0);
        for (known, &j) in self.reduced.iter_rows().zip(&self.pivots) {
            let c = f.neg(row[j]);
            kernel::axpy(f, &mut row, c, known);
        }
        if let Some(j) = row[..n].iter().position(|&x| x != 0) {
            row[n + count] = f.neg(1);
            let c = f.inv(row[j]);
            kernel::scale(f, &mut row, c);
            self.reduced.push_row(&row);
            self.points.push_row(point);
            self.pivots.push(j);
            self.roots.push(count);
            self.scales.push(1);
            return Gain::Independent;
        }
        // Each group of tied points is rescaled so that its first coordinate here becomes 1.
        let (factors, coordinates) = row.split_at_mut(n);
        let mut root = count;
        let mut bound = 0;
        for i in (0..count).filter(|&i| coordinates[i] != 0) {
            root = root.min(self.roots[i]);
            match &mut factors[self.roots[i]] {
                factor @ 0 => *factor = f.mul(coordinates[i], f.inv(self.scales[i])),
                _ => bound += 1,
            }
        }
        for i in 0..count {
            let factor = factors[self.roots[i]];
            if factor != 0 {
                self.roots[i] = root;
                self.scales[i] = f.mul(self.scales[i], factor);
                coordinates[i] = f.mul(coordinates[i], f.inv(self.scales[i]));
            }
        }
        Gain::Dependent(coordinates[..count].to_vec(), bound)
    }
}
