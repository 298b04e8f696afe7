//! The dense matrix and its arithmetic.

use std::borrow::Cow;
use std::fmt;
use std::ops::{Add, Index, Mul, Range, Sub};
use std::sync::OnceLock;

use rand::RngCore;

use super::kernel;
use crate::{Error, Field, Result};

/// A dense matrix over a finite field.
///
/// `&a * &b`, `&a + &b` and `&a - &b` panic when the shapes or the fields do not fit.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Matrix {
    field: Field,
    rows: usize,
    cols: usize,
    /// Only [`Matrix::shared_zero`] borrows.
    data: Cow<'static, [u32]>,
}

impl Matrix {
    /// The matrix with these rows, which must be equally long and hold elements in `0..q`.
    pub fn new(field: Field, rows: &[impl AsRef<[u32]>]) -> Result<Self> {
        let cols = rows.first().map_or(0, |row| row.as_ref().len());
        for (i, row) in rows.iter().map(AsRef::as_ref).enumerate() {
            if row.len() != cols {
                return Err(Error::Invalid(format!("row {} has {} entries, but row 1 has {cols}", i + 1, row.len())));
            }
            if let Some(x) = row.iter().find(|&&x| x >= field.q()) {
                return Err(Error::Invalid(format!("{x} in row {} is not an element of {field}", i + 1)));
            }
        }
        Ok(Self::from_rows(field, cols, rows))
    }

    /// The zero matrix.
    pub fn zero(field: Field, rows: usize, cols: usize) -> Self {
        // Small blocks come from the allocator's fast path only if it is not asked to clear them.
        let mut data = Vec::with_capacity(rows * cols);
        data.resize(rows * cols, std::hint::black_box(0));
        Self { field, rows, cols, data: data.into() }
    }

    /// A zero matrix that takes no memory of its own until it is written to.
    pub(crate) fn shared_zero(field: Field, rows: usize, cols: usize) -> Self {
        static ZEROS: [OnceLock<Vec<u32>>; usize::BITS as usize] = [const { OnceLock::new() }; usize::BITS as usize];
        let room = (rows * cols).next_power_of_two();
        let zeros = ZEROS[room.ilog2() as usize].get_or_init(|| vec![0; room]);
        Self { field, rows, cols, data: Cow::Borrowed(&zeros[..rows * cols]) }
    }

    /// The identity matrix.
    pub fn identity(field: Field, n: usize) -> Self {
        Self::scalar(field, n, 1)
    }

    pub(crate) fn scalar(field: Field, n: usize, c: u32) -> Self {
        let mut a = Self::zero(field, n, n);
        a.data_mut().iter_mut().step_by(n + 1).for_each(|x| *x = c);
        a
    }

    pub(crate) fn from_data(field: Field, rows: usize, cols: usize, data: Vec<u32>) -> Self {
        assert_eq!(data.len(), rows * cols);
        Self { field, rows, cols, data: data.into() }
    }

    pub(crate) fn from_fn(field: Field, rows: usize, cols: usize, mut entry: impl FnMut(usize, usize) -> u32) -> Self {
        let mut data = Vec::with_capacity(rows * cols);
        for i in 0..rows {
            data.extend((0..cols).map(|j| entry(i, j)));
        }
        Self { field, rows, cols, data: data.into() }
    }

    pub(crate) fn from_rows(field: Field, cols: usize, rows: impl IntoIterator<Item = impl AsRef<[u32]>>) -> Self {
        let rows = rows.into_iter();
        let mut a = Self { field, rows: 0, cols, data: Vec::with_capacity(rows.size_hint().0 * cols).into() };
        rows.for_each(|row| a.push_row(row.as_ref()));
        a
    }

    pub(crate) fn random(field: Field, rows: usize, cols: usize, rng: &mut impl RngCore) -> Self {
        Self::from_fn(field, rows, cols, |_, _| field.random(rng))
    }

    pub(crate) fn random_invertible(field: Field, n: usize, rng: &mut impl RngCore) -> Self {
        loop {
            let a = Self::random(field, n, n, rng);
            if a.is_invertible() {
                return a;
            }
        }
    }

    /// The field of the entries.
    #[inline]
    pub fn field(&self) -> Field {
        self.field
    }

    /// The number of rows.
    #[inline]
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    #[inline]
    pub fn cols(&self) -> usize {
        self.cols
    }

    /// Row `i`, counted from 0. Panics if there is no such row.
    #[inline]
    pub fn row(&self, i: usize) -> &[u32] {
        &self.data[i * self.cols..][..self.cols]
    }

    /// The entries, row by row.
    pub fn to_rows(&self) -> Vec<Vec<u32>> {
        self.iter_rows().map(<[u32]>::to_vec).collect()
    }

    pub(crate) fn iter_rows(&self) -> impl ExactSizeIterator<Item = &[u32]> + DoubleEndedIterator + Clone {
        (0..self.rows).map(|i| self.row(i))
    }

    #[inline]
    pub(crate) fn row_mut(&mut self, i: usize) -> &mut [u32] {
        let cols = self.cols;
        &mut self.own_data()[i * cols..][..cols]
    }

    #[inline]
    pub(crate) fn data(&self) -> &[u32] {
        &self.data
    }

    #[inline]
    pub(crate) fn data_mut(&mut self) -> &mut [u32] {
        self.own_data()
    }

    /// The entries, to be changed. Shared zeros are copied out of line, so that the callers stay small enough to inline.
    #[inline]
    fn own_data(&mut self) -> &mut Vec<u32> {
        #[cold]
        #[inline(never)]
        fn copied<'a>(shared: &'a mut Cow<'static, [u32]>) -> &'a mut Vec<u32> {
            shared.to_mut()
        }
        match self.data {
            Cow::Owned(ref mut data) => data,
            Cow::Borrowed(_) => copied(&mut self.data),
        }
    }

    pub(crate) fn into_data(self) -> Vec<u32> {
        self.data.into_owned()
    }

    /// The same entries, row by row, in another shape.
    pub(crate) fn reshaped(self, rows: usize, cols: usize) -> Self {
        Self::from_data(self.field, rows, cols, self.into_data())
    }

    #[inline]
    pub(crate) fn push_row(&mut self, row: &[u32]) {
        assert_eq!(row.len(), self.cols);
        self.own_data().extend_from_slice(row);
        self.rows += 1;
    }

    /// Puts the rows of `other` below.
    pub(crate) fn append(&mut self, other: &Self) {
        assert_eq!(other.cols, self.cols);
        self.own_data().extend_from_slice(&other.data);
        self.rows += other.rows;
    }

    pub(crate) fn truncate(&mut self, rows: usize) {
        self.rows = self.rows.min(rows);
        let entries = self.rows * self.cols;
        self.own_data().truncate(entries);
    }

    /// The transpose.
    #[must_use]
    pub fn transpose(&self) -> Self {
        // So many rows at a time stay in the cache, and fill a line of it in the transpose.
        const BAND: usize = 16;
        let mut transpose = Self::zero(self.field, self.cols, self.rows);
        for (band, top) in self.data.chunks(BAND * self.cols.max(1)).zip((0..).step_by(BAND)) {
            for (j, column) in transpose.data_mut().chunks_exact_mut(self.rows).enumerate() {
                column[top..].iter_mut().zip(band[j..].iter().step_by(self.cols)).for_each(|(to, &x)| *to = x);
            }
        }
        transpose
    }

    pub(crate) fn scaled(&self, c: u32) -> Self {
        let mut a = self.clone();
        kernel::scale(self.field, a.data_mut(), c);
        a
    }

    pub(crate) fn negated(&self) -> Self {
        self.scaled(self.field.neg(1))
    }

    /// self += c other.
    pub(crate) fn add_scaled(&mut self, c: u32, other: &Self) {
        assert_eq!((self.field, self.rows, self.cols), (other.field, other.rows, other.cols));
        kernel::axpy(self.field, self.own_data(), c, &other.data);
    }

    /// Adds c times one row to another.
    pub(crate) fn add_row(&mut self, to: usize, c: u32, from: usize) {
        let rows = [to, from].map(|i| i * self.cols..(i + 1) * self.cols);
        let field = self.field;
        let [to, from] = self.own_data().get_disjoint_mut(rows).expect("the rows differ");
        kernel::axpy(field, to, c, from);
    }

    pub(crate) fn is_zero(&self) -> bool {
        matches!(self.data, Cow::Borrowed(_)) || self.data.iter().all(|&x| x == 0)
    }

    pub(crate) fn block(&self, rows: Range<usize>, cols: Range<usize>) -> Self {
        Self::from_rows(self.field, cols.len(), rows.map(|i| &self.row(i)[cols.clone()]))
    }

    pub(crate) fn set_block(&mut self, top: usize, left: usize, block: &Self) {
        for (i, row) in block.iter_rows().enumerate() {
            self.row_mut(top + i)[left..][..row.len()].copy_from_slice(row);
        }
    }

    pub(crate) fn select_rows(&self, rows: impl IntoIterator<Item = usize>) -> Self {
        Self::from_rows(self.field, self.cols, rows.into_iter().map(|i| self.row(i)))
    }

    /// The rows in reverse order.
    pub(crate) fn reversed(&self) -> Self {
        self.select_rows((0..self.rows).rev())
    }

    pub(crate) fn select_cols(&self, cols: &[usize]) -> Self {
        let mut data = Vec::with_capacity(self.rows * cols.len());
        self.iter_rows().for_each(|row| data.extend(cols.iter().map(|&j| row[j])));
        Self { cols: cols.len(), data: data.into(), ..*self }
    }

    /// `self` above `other`.
    pub(crate) fn above(&self, other: &Self) -> Self {
        assert_eq!(other.cols, self.cols);
        Self { rows: self.rows + other.rows, data: [&self.data[..], &other.data].concat().into(), ..*self }
    }

    /// `self` to the left of `other`.
    pub(crate) fn beside(&self, other: &Self) -> Self {
        assert_eq!(self.rows, other.rows);
        let mut a = Self::zero(self.field, self.rows, self.cols + other.cols);
        a.set_block(0, 0, self);
        a.set_block(0, self.cols, other);
        a
    }

    pub(crate) fn direct_sum(&self, other: &Self) -> Self {
        let mut a = Self::zero(self.field, self.rows + other.rows, self.cols + other.cols);
        a.set_block(0, 0, self);
        a.set_block(self.rows, self.cols, other);
        a
    }

    /// The direct sum of `count` copies.
    pub(crate) fn repeated(&self, count: usize) -> Self {
        let mut a = Self::zero(self.field, self.rows * count, self.cols * count);
        (0..count).for_each(|k| a.set_block(k * self.rows, k * self.cols, self));
        a
    }

    pub(crate) fn power(&self, exponent: u64) -> Self {
        let Some(top) = exponent.checked_ilog2() else { return Self::identity(self.field, self.rows) };
        (0..top).rev().fold(self.clone(), |power, bit| {
            let square = &power * &power;
            if exponent >> bit & 1 == 1 { &square * self } else { square }
        })
    }

    /// The row vector `v` times the matrix.
    pub(crate) fn apply(&self, v: &[u32]) -> Vec<u32> {
        (&Self::from_data(self.field, 1, v.len(), v.to_vec()) * self).into_data()
    }
}

impl Index<(usize, usize)> for Matrix {
    type Output = u32;

    #[inline]
    fn index(&self, (i, j): (usize, usize)) -> &u32 {
        assert!(j < self.cols);
        &self.data[i * self.cols + j]
    }
}

impl Matrix {
    #[inline]
    pub(crate) fn set(&mut self, i: usize, j: usize, x: u32) {
        self.row_mut(i)[j] = x;
    }
}

impl Mul for &Matrix {
    type Output = Matrix;

    fn mul(self, other: Self) -> Matrix {
        assert_eq!((self.field, self.cols), (other.field, other.rows));
        kernel::product(self, other)
    }
}

impl Add for &Matrix {
    type Output = Matrix;

    fn add(self, other: Self) -> Matrix {
        let mut a = self.clone();
        a.add_scaled(1, other);
        a
    }
}

impl Sub for &Matrix {
    type Output = Matrix;

    fn sub(self, other: Self) -> Matrix {
        let mut a = self.clone();
        a.add_scaled(self.field.neg(1), other);
        a
    }
}

impl fmt::Debug for Matrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.to_rows())
    }
}
