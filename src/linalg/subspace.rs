//! Subspaces of a row space: [`Subspace`] in reduced echelon form, and [`Span`] for one that grows.

use super::{Matrix, kernel};
use crate::Field;

/// A subspace, held by its reduced echelon basis, so that equal subspaces compare equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Subspace {
    basis: Matrix,
    pivots: Vec<usize>,
}

impl Subspace {
    /// The span of the rows.
    pub(crate) fn new(rows: Matrix) -> Self {
        let (basis, pivots) = rows.echelon();
        Self { basis, pivots }
    }

    pub(crate) fn zero(field: Field, ambient: usize) -> Self {
        Self { basis: Matrix::zero(field, 0, ambient), pivots: Vec::new() }
    }

    pub(crate) fn full(field: Field, ambient: usize) -> Self {
        Self { basis: Matrix::identity(field, ambient), pivots: (0..ambient).collect() }
    }

    pub(crate) fn basis(&self) -> &Matrix {
        &self.basis
    }

    pub(crate) fn pivots(&self) -> &[usize] {
        &self.pivots
    }

    pub(crate) fn dim(&self) -> usize {
        self.pivots.len()
    }

    pub(crate) fn ambient(&self) -> usize {
        self.basis.cols()
    }

    /// The columns that hold no pivot.
    pub(crate) fn free_columns(&self) -> Vec<usize> {
        (0..self.ambient()).filter(|j| self.pivots.binary_search(j).is_err()).collect()
    }

    /// The rows modulo the subspace: what is left once their pivot columns are cleared.
    pub(crate) fn reduce(&self, rows: &Matrix) -> Matrix {
        rows - &(&self.coordinates(rows) * &self.basis)
    }

    /// The coordinates on the echelon basis of rows that lie in the subspace.
    pub(crate) fn coordinates(&self, rows: &Matrix) -> Matrix {
        rows.select_cols(&self.pivots)
    }

    /// Whether every row lies in the subspace.
    pub(crate) fn contains(&self, rows: &Matrix) -> bool {
        &self.coordinates(rows) * &self.basis == *rows
    }

    pub(crate) fn intersection(&self, other: &Self) -> Self {
        Self::new(&other.reduce(&self.basis).left_kernel() * &self.basis)
    }

    /// A basis of the rows whose dot product with the whole subspace is zero.
    pub(crate) fn annihilator(&self) -> Matrix {
        self.basis.kernel_of_echelon(&self.pivots)
    }

    /// Unit vectors that complete the basis.
    pub(crate) fn complement(&self) -> Matrix {
        let free = self.free_columns();
        Matrix::from_fn(self.basis.field(), free.len(), self.ambient(), |i, j| u32::from(free[i] == j))
    }
}

/// A span that grows a vector at a time, in semi-echelon form.
#[derive(Clone, Debug)]
pub(crate) struct Span {
    rows: Matrix,
    pivots: Vec<usize>,
}

impl Span {
    pub(crate) fn new(field: Field, ambient: usize) -> Self {
        Self { rows: Matrix::zero(field, 0, ambient), pivots: Vec::new() }
    }

    pub(crate) fn dim(&self) -> usize {
        self.pivots.len()
    }

    /// Subtracts from `v` the element of the span that agrees with it on the pivot columns.
    pub(crate) fn reduce(&self, v: &mut [u32]) {
        let f = self.rows.field();
        for (row, &j) in self.rows.iter_rows().zip(&self.pivots) {
            let c = f.neg(v[j]);
            kernel::axpy(f, v, c, row);
        }
    }

    /// Adds `v`, and says whether the span grew.
    pub(crate) fn insert(&mut self, v: &[u32]) -> bool {
        if self.dim() == v.len() {
            return false;
        }
        let f = self.rows.field();
        let mut v = v.to_vec();
        self.reduce(&mut v);
        let Some(j) = v.iter().position(|&x| x != 0) else { return false };
        let c = f.inv(v[j]);
        kernel::scale(f, &mut v, c);
        self.rows.push_row(&v);
        self.pivots.push(j);
        true
    }
}
