//! Kernels.

use super::Matrix;
use crate::Field;

/// target += c source.
pub(crate) fn axpy(f: Field, target: &mut [u32], c: u32, source: &[u32]) {
    if c != 0 {
        target.iter_mut().zip(source).for_each(|(x, &y)| *x = f.add(*x, f.mul(c, y)));
    }
}

/// target *= c.
pub(crate) fn scale(f: Field, target: &mut [u32], c: u32) {
    target.iter_mut().for_each(|x| *x = f.mul(*x, c));
}

pub(crate) fn dot(f: Field, a: &[u32], b: &[u32]) -> u32 {
    a.iter().zip(b).fold(0, |sum, (&x, &y)| f.add(sum, f.mul(x, y)))
}

pub(super) fn product(a: &Matrix, b: &Matrix) -> Matrix {
    let mut c = Matrix::zero(a.field(), a.rows(), b.cols());
    for i in 0..a.rows() {
        for k in 0..a.cols() {
            axpy(a.field(), c.row_mut(i), a[(i, k)], b.row(k));
        }
    }
    c
}

pub(super) fn echelon(a: &mut Matrix) -> Vec<usize> {
    let (f, mut pivots) = (a.field(), Vec::new());
    for j in 0..a.cols() {
        let r = pivots.len();
        let Some(i) = (r..a.rows()).find(|&i| a[(i, j)] != 0) else { continue };
        a.swap_rows(i, r);
        let c = f.inv(a[(r, j)]);
        scale(f, a.row_mut(r), c);
        let pivot = a.row(r).to_vec();
        for i in (0..a.rows()).filter(|&i| i != r) {
            let c = f.neg(a[(i, j)]);
            axpy(f, a.row_mut(i), c, &pivot);
        }
        pivots.push(j);
    }
    pivots
}

pub(super) fn rank(a: &Matrix) -> usize {
    echelon(&mut a.clone()).len()
}
