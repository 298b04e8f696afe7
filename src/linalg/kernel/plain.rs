//! The textbook loops, one element at a time. Tests and benchmarks hold the fast kernels against them.

use super::NO_LEAD;
use crate::{Field, Matrix};

fn axpy(f: Field, target: &mut [u32], c: u32, source: &[u32]) {
    target.iter_mut().zip(source).for_each(|(x, &y)| *x = f.add(*x, f.mul(c, y)));
}

pub(super) fn combination(a: &Matrix, c: u32, b: &Matrix) -> Matrix {
    let mut sum = a.clone();
    axpy(a.field(), sum.data_mut(), c, b.data());
    sum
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

pub(super) fn eliminate(a: &mut Matrix, limit: usize, above: bool) -> Vec<usize> {
    let f = a.field();
    let mut leads = vec![NO_LEAD; a.rows()];
    let mut pivot = vec![0; a.cols()];
    for (i, lead) in leads.iter_mut().enumerate() {
        let Some(j) = a.row(i)[..limit].iter().position(|&x| x != 0) else { continue };
        *lead = j;
        pivot.fill(0);
        axpy(f, &mut pivot, f.inv(a[(i, j)]), a.row(i));
        for k in if above { 0 } else { i }..a.rows() {
            let c = f.neg(a[(k, j)]);
            axpy(f, &mut a.row_mut(k)[j..], c, &pivot[j..]);
        }
        a.row_mut(i).copy_from_slice(&pivot);
    }
    leads
}

pub(super) fn rank(a: &Matrix) -> usize {
    eliminate(&mut a.clone(), a.cols(), false).iter().filter(|&&j| j != NO_LEAD).count()
}

/// By reduction to Hessenberg form, lowest coefficient first.
pub(super) fn characteristic(a: &Matrix) -> Vec<u32> {
    let f = a.field();
    let n = a.rows();
    let mut h = a.clone();
    // Row i += c row k, and the inverse step on the columns.
    let shear = |h: &mut Matrix, i: usize, c: u32, k: usize| {
        (0..n).for_each(|j| h.set(i, j, f.add(h[(i, j)], f.mul(c, h[(k, j)]))));
        (0..n).for_each(|j| h.set(j, k, f.sub(h[(j, k)], f.mul(c, h[(j, i)]))));
    };
    for j in 1..n {
        for i in j + 1..n {
            if h[(i, j - 1)] != 0 {
                if h[(j, j - 1)] == 0 {
                    shear(&mut h, j, 1, i);
                }
                let c = f.neg(f.mul(h[(i, j - 1)], f.inv(h[(j, j - 1)])));
                shear(&mut h, i, c, j);
            }
        }
    }
    let mut minors = vec![vec![1]];
    for k in 0..n {
        let mut next = [&[0], &minors[k][..]].concat();
        let mut below = 1;
        for i in (0..=k).rev() {
            axpy(f, &mut next, f.neg(f.mul(below, h[(i, k)])), &minors[i]);
            below = if i > 0 { f.mul(below, h[(i, i - 1)]) } else { 0 };
        }
        minors.push(next);
    }
    minors.swap_remove(n)
}
