//! The matrix product: four rows of sums stay in registers while the right factor streams past.

use super::arith::{Arith, Word};
use super::dispatch::Kernel;
use crate::Matrix;

pub(super) struct Product<'a, A, const W: usize>(pub A, pub &'a Matrix, pub &'a Matrix);

impl<A: Arith, const W: usize> Kernel for Product<'_, A, W> {
    type Output = Matrix;
    const VECTOR: bool = A::VECTOR;

    #[inline(always)]
    fn run(self) -> Matrix {
        let Self(arith, a, b) = self;
        let (rows, inner, cols) = (a.rows(), a.cols(), b.cols());
        if inner == 0 {
            return Matrix::zero(a.field(), rows, cols);
        }
        let mut buffer = A::T::take_buffer();
        buffer.resize(rows * inner + inner * cols + rows * cols + 2 * W, A::T::default());
        let (left, rest) = buffer.split_at_mut(rows * inner);
        let (right, out) = rest.split_at_mut(inner * cols + W);
        for (to, from) in [(&mut *left, a), (&mut *right, b)] {
            for (x, &y) in to.iter_mut().zip(from.data()) {
                *x = A::T::of(y);
            }
        }
        // Rows are not padded: the last strip spills into the next row, so it goes first and is overwritten.
        for j in (0..cols.div_ceil(W)).rev().map(|strip| strip * W) {
            let mut i = 0;
            while i + 4 <= rows {
                strip::<A, W, 4>(arith, &left[i * inner..], &right[j..], &mut out[i * cols + j..], inner, cols);
                i += 4;
            }
            for i in i..rows {
                strip::<A, W, 1>(arith, &left[i * inner..], &right[j..], &mut out[i * cols + j..], inner, cols);
            }
        }
        let mut product = Matrix::zero(a.field(), rows, cols);
        for (x, y) in product.data_mut().iter_mut().zip(out) {
            *x = y.get();
        }
        A::T::return_buffer(buffer);
        product
    }
}

#[inline(always)]
fn strip<A: Arith, const W: usize, const R: usize>(
    arith: A,
    left: &[A::T],
    right: &[A::T],
    out: &mut [A::T],
    inner: usize,
    cols: usize,
) {
    let mut sums = [[A::T::default(); W]; R];
    let mut rows = [&left[..inner]; R];
    for (r, row) in rows.iter_mut().enumerate() {
        *row = &left[r * inner..][..inner];
    }
    let mut start = 0;
    while start < inner {
        let end = inner.min(start + arith.budget());
        for k in start..end {
            let x = right[k * cols..].first_chunk::<W>().expect("the buffer is padded");
            for r in 0..R {
                arith.mul_add_lanes(&mut sums[r], rows[r][k], x);
            }
        }
        for sum in &mut sums {
            arith.reduce_lanes(sum);
        }
        start = end;
    }
    for (r, sum) in sums.iter().enumerate() {
        out[r * cols..][..W].copy_from_slice(sum);
    }
}
