//! What follows from the reduced echelon form: rank, inverse, kernels and linear systems.

use super::{Matrix, kernel};

impl Matrix {
    /// The rank.
    pub fn rank(&self) -> usize {
        kernel::rank(self)
    }

    pub(crate) fn is_invertible(&self) -> bool {
        self.rows() == self.cols() && self.rank() == self.rows()
    }

    /// The inverse, if the matrix is square and has one.
    pub fn inverse(&self) -> Option<Self> {
        let n = self.rows();
        if n != self.cols() {
            return None;
        }
        let mut both = self.beside(&Self::identity(self.field(), n));
        let pivots = kernel::echelon(&mut both);
        pivots.iter().all(|&j| j < n).then(|| both.block(0..n, n..2 * n))
    }

    /// The non-zero rows of the reduced echelon form, and their pivot columns.
    pub(crate) fn echelon(mut self) -> (Self, Vec<usize>) {
        let pivots = kernel::echelon(&mut self);
        self.truncate(pivots.len());
        (self, pivots)
    }

    /// A basis, as rows, of the x with `self` x^t = 0.
    pub(crate) fn right_kernel(&self) -> Self {
        let (reduced, pivots) = self.clone().echelon();
        reduced.kernel_of_echelon(&pivots)
    }

    pub(super) fn kernel_of_echelon(&self, pivots: &[usize]) -> Self {
        let f = self.field();
        let mut basis = Self::zero(f, self.cols() - pivots.len(), self.cols());
        for (row, free) in (0..self.cols()).filter(|j| pivots.binary_search(j).is_err()).enumerate() {
            basis.set(row, free, 1);
            for (i, &j) in pivots.iter().enumerate() {
                basis.set(row, j, f.neg(self[(i, free)]));
            }
        }
        basis
    }

    /// A basis, as rows, of the x with x `self` = 0.
    pub(crate) fn left_kernel(&self) -> Self {
        let (reduced, pivots) = self.transpose().echelon();
        reduced.kernel_of_echelon(&pivots)
    }

    /// The indices of the rows that are independent of those before them.
    pub(crate) fn independent_rows(&self) -> Vec<usize> {
        if self.rank() == self.rows() { (0..self.rows()).collect() } else { self.transpose().echelon().1 }
    }

    /// Some X with `self` X = `target`.
    pub(crate) fn solve_right(&self, target: &Self) -> Option<Self> {
        let n = self.cols();
        let (reduced, pivots) = self.beside(target).echelon();
        let mut x = Self::zero(self.field(), n, target.cols());
        for (i, &j) in pivots.iter().enumerate() {
            if j >= n {
                return None;
            }
            x.row_mut(j).copy_from_slice(&reduced.row(i)[n..]);
        }
        Some(x)
    }

    /// Some X with X `self` = `target`.
    pub(crate) fn solve_left(&self, target: &Self) -> Option<Self> {
        Some(self.transpose().solve_right(&target.transpose())?.transpose())
    }
}
