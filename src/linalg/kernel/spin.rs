//! The characteristic polynomial, by spinning unit vectors.
//!
//! Each vector is multiplied by the matrix until it depends on all vectors so far. Beside it runs the polynomial that
//! produced it, which ends as the characteristic polynomial of one cyclic subquotient. Costs about 2 n^3 products.

use super::arith::{Arith, Word};
use super::dispatch::Kernel;
use super::eliminate::{aligned, clear, normalise};
use crate::Matrix;

/// Gives polynomials, lowest coefficient first, whose product is a multiple of the characteristic one by a scalar.
pub(super) struct Spin<'a, A, const W: usize>(pub A, pub &'a Matrix);

impl<A: Arith, const W: usize> Kernel for Spin<'_, A, W> {
    type Output = Vec<Vec<u32>>;
    const VECTOR: bool = A::VECTOR;

    #[inline(always)]
    fn run(self) -> Vec<Vec<u32>> {
        let Self(arith, a) = self;
        let (n, zero) = (a.rows(), A::T::default());
        let half = (n + 1).div_ceil(W);
        let stride = 2 * half;
        let mut buffer = A::T::take_buffer();
        let (matrix, basis) = aligned::<A::T, W>(&mut buffer, n * half + (n + 1) * stride).split_at_mut(n * half);
        for (to, from) in matrix.chunks_exact_mut(half).zip(a.iter_rows()) {
            for (x, &y) in to.as_flattened_mut().iter_mut().zip(from) {
                *x = A::T::of(y);
            }
        }
        let (mut leads, mut factors) = (Vec::with_capacity(n), Vec::new());
        while let Some(seed) = (0..n).find(|j| !leads.contains(j)) {
            let start = leads.len();
            loop {
                let (known, rest) = basis.split_at_mut(leads.len() * stride);
                let row = &mut rest[..stride];
                row.fill([zero; W]);
                let mut pending = 0;
                if leads.len() == start {
                    row.as_flattened_mut()[seed] = A::T::of(1);
                    row[half][0] = A::T::of(1);
                } else {
                    let last = known[known.len() - stride..].as_flattened();
                    row[half..].as_flattened_mut()[1..=n].copy_from_slice(&last[half * W..][..n]);
                    for (from, &c) in matrix.chunks_exact(half).zip(last).filter(|&(_, &c)| c != zero) {
                        for (to, from) in row.iter_mut().zip(from) {
                            arith.mul_add_lanes(to, c, from);
                        }
                        spend(arith, row, &mut pending);
                    }
                }
                for (k, (pivot, &j)) in known.chunks_exact(stride).zip(&leads).enumerate() {
                    let width = if k < start { half } else { half + (k - start) / W + 1 };
                    clear(arith, &mut row[..width], &pivot[..width], j);
                    spend(arith, row, &mut pending);
                }
                let Some(j) = normalise(arith, row, n) else {
                    factors.push(row[half..].as_flattened()[..=leads.len() - start].iter().map(|x| x.get()).collect());
                    break;
                };
                leads.push(j);
            }
        }
        A::T::return_buffer(buffer);
        factors
    }
}

#[inline(always)]
fn spend<A: Arith, const W: usize>(arith: A, row: &mut [[A::T; W]], pending: &mut usize) {
    *pending += 1;
    if *pending == arith.budget() {
        *pending = 0;
        for chunk in row {
            arith.reduce_lanes(chunk);
        }
    }
}
