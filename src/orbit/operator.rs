//! Invertible matrices that differ from the identity in few rows.

use itertools::{EitherOrBoth, Itertools};

use crate::linalg::{Subspace, kernel};
use crate::{Field, Matrix};

/// Within these bounds a whole sum of products fits in 32 bits, and a plain loop beats a call of the kernels for each row.
const SHORT_ROW: usize = 64;
const SMALL_PRIME: u32 = 1 << 12;

/// A matrix g, held as the non-zero rows of g - 1.
#[derive(Clone, Debug)]
pub(crate) struct Operator {
    /// The numbers of those rows, in increasing order.
    rows: Vec<usize>,
    shifts: Matrix,
}

/// An entry of g - 1 that is not zero.
pub(crate) struct Shift {
    pub row: usize,
    pub column: usize,
    pub value: u32,
}

impl Operator {
    pub(crate) fn identity(field: Field, dimension: usize) -> Self {
        Self { rows: Vec::new(), shifts: Matrix::zero(field, 0, dimension) }
    }

    /// The matrix 1 + `shift`.
    pub(crate) fn from_shift(shift: &Matrix) -> Self {
        let mut operator = Self::identity(shift.field(), shift.cols());
        shift.iter_rows().enumerate().for_each(|(row, values)| operator.push(row, values));
        operator
    }

    pub(crate) fn from_entries(field: Field, dimension: usize, entries: Vec<Shift>) -> Self {
        let rows = entries.iter().map(|entry| entry.row).sorted_unstable().dedup().collect_vec();
        let mut shifts = vec![0; rows.len() * dimension];
        for Shift { row, column, value } in entries {
            shifts[rows.partition_point(|&other| other < row) * dimension + column] = value;
        }
        Self { shifts: Matrix::from_data(field, rows.len(), dimension, shifts), rows }
    }

    fn push(&mut self, row: usize, values: &[u32]) {
        if values.iter().any(|&x| x != 0) {
            self.rows.push(row);
            self.shifts.push_row(values);
        }
    }

    pub(super) fn is_identity(&self) -> bool {
        self.rows.is_empty()
    }

    /// The first column in which it differs from the identity.
    pub(super) fn first_column(&self) -> usize {
        self.shifts.iter_rows().filter_map(|row| row.iter().position(|&x| x != 0)).min().unwrap_or(usize::MAX)
    }

    pub(super) fn diagonal(&self, i: usize) -> u32 {
        self.rows.binary_search(&i).map_or(1, |index| self.shifts.field().add(self.shifts[(index, i)], 1))
    }

    /// The rows times g - 1.
    pub(super) fn shift(&self, vectors: &Matrix) -> Matrix {
        &vectors.select_cols(&self.rows) * &self.shifts
    }

    /// Writes the rows times g into `images`, which has their shape.
    pub(super) fn apply_into(&self, vectors: &Matrix, images: &mut Matrix) {
        let field = vectors.field();
        let width = vectors.cols();
        let is_short = width <= SHORT_ROW && field.p() <= SMALL_PRIME;
        for (vector, image) in vectors.iter_rows().zip(images.data_mut().chunks_exact_mut(width)) {
            image.copy_from_slice(vector);
            let terms = self.rows.iter().zip(self.shifts.data().chunks_exact(width));
            let terms = terms.map(|(&row, shift)| (vector[row], shift)).filter(|&(factor, _)| factor != 0);
            if !is_short {
                terms.for_each(|(factor, shift)| kernel::axpy(field, image, factor, shift));
                continue;
            }
            let mut has_moved = false;
            for (factor, shift) in terms {
                has_moved = true;
                for k in 0..width {
                    image[k] = image[k].wrapping_add(factor.wrapping_mul(shift[k]));
                }
            }
            if has_moved {
                image.iter_mut().for_each(|sum| *sum = field.reduce((*sum).into()));
            }
        }
    }

    pub(super) fn apply(&self, vectors: &Matrix) -> Matrix {
        let mut images = vectors.clone();
        self.apply_into(vectors, &mut images);
        images
    }

    pub(crate) fn product(&self, other: &Self) -> Self {
        let field = self.shifts.field();
        // With g = 1 + a and h = 1 + b, g h - 1 = a h + b.
        let mut moved = other.apply(&self.shifts);
        let mut product = Self::identity(field, self.shifts.cols());
        let sources = self.rows.iter().enumerate().merge_join_by(other.rows.iter().enumerate(), |a, b| a.1.cmp(b.1));
        for source in sources {
            match source {
                EitherOrBoth::Left((own, &row)) => product.push(row, moved.row(own)),
                EitherOrBoth::Right((theirs, &row)) => product.push(row, other.shifts.row(theirs)),
                EitherOrBoth::Both((own, &row), (theirs, _)) => {
                    kernel::axpy(field, moved.row_mut(own), 1, other.shifts.row(theirs));
                    product.push(row, moved.row(own));
                }
            }
        }
        product
    }

    /// For a positive exponent.
    pub(super) fn power(&self, exponent: u32) -> Self {
        let field = self.shifts.field();
        if self.rows.last().is_none_or(|&last| last < self.first_column()) && exponent < field.p() {
            // The square of g - 1 is zero.
            return Self { rows: self.rows.clone(), shifts: self.shifts.scaled(exponent) };
        }
        (0..exponent.ilog2()).rev().fold(self.clone(), |power, bit| {
            let square = power.product(&power);
            if exponent >> bit & 1 == 1 { square.product(self) } else { square }
        })
    }

    /// Whether it fixes some rows, whatever their entries from a column on are.
    pub(super) fn fixes_whatever_from(&self, column: usize, vectors: &Matrix) -> bool {
        self.rows.last().is_none_or(|&last| last < column && self.shift(vectors).is_zero())
    }

    /// Its restriction to an invariant subspace.
    pub(crate) fn within(self, subspace: &Subspace) -> Self {
        match subspace.dim() == subspace.ambient() {
            true => self,
            false => Self::from_shift(&subspace.coordinates(&self.shift(subspace.basis()))),
        }
    }

    /// The same map on another basis.
    pub(super) fn on_basis(&self, basis: &Matrix, inverse: &Matrix) -> Self {
        if self.is_identity() {
            return self.clone();
        }
        Self::from_shift(&(&basis.select_cols(&self.rows) * &(&self.shifts * inverse)))
    }
}
