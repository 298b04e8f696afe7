//! What follows from the reduced echelon form: rank, inverse, kernels and linear systems.

use itertools::Itertools;

use super::Matrix;
use super::kernel::{self, NO_LEAD};

impl Matrix {
    /// The rank.
    pub fn rank(&self) -> usize {
        kernel::leads(self).iter().filter(|&&j| j != NO_LEAD).count()
    }

    pub(crate) fn is_invertible(&self) -> bool {
        self.rows() == self.cols() && self.rank() == self.rows()
    }

    /// `self` to the left of an identity matrix, which records the row operations of an elimination.
    pub(crate) fn augmented(&self) -> Self {
        let rows = self.rows();
        let cols = self.cols();
        let mut both = Self::zero(self.field(), rows, cols + rows);
        for (i, row) in self.iter_rows().enumerate() {
            let to = both.row_mut(i);
            to[..cols].copy_from_slice(row);
            to[cols + i] = 1;
        }
        both
    }

    /// The inverse, if the matrix is square and has one.
    pub fn inverse(&self) -> Option<Self> {
        let n = self.rows();
        if n != self.cols() {
            return None;
        }
        let (both, leads) = kernel::eliminate(&self.augmented(), n, true);
        let mut inverse = Self::zero(self.field(), n, n);
        for (row, j) in both.iter_rows().zip(leads) {
            inverse.row_mut((j != NO_LEAD).then_some(j)?).copy_from_slice(&row[n..]);
        }
        Some(inverse)
    }

    /// The inverse of a matrix that is known to have one.
    pub(crate) fn inverted(&self) -> Self {
        self.inverse().expect("a change of basis is invertible")
    }

    /// The non-zero rows of the reduced echelon form, and their pivot columns.
    pub(crate) fn echelon(self) -> (Self, Vec<usize>) {
        let (reduced, leads) = kernel::eliminate(&self, self.cols(), true);
        if leads.is_sorted() && leads.last() != Some(&NO_LEAD) {
            return (reduced, leads);
        }
        let mut order = Vec::with_capacity(self.rows());
        order.extend((0..self.rows()).filter(|&i| leads[i] != NO_LEAD));
        order.sort_unstable_by_key(|&i| leads[i]);
        let basis = reduced.select_rows(order.iter().copied());
        order.iter_mut().for_each(|i| *i = leads[*i]);
        (basis, order)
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
        kernel::leads(self).iter().positions(|&j| j != NO_LEAD).collect()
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
