//! Combinations and dot products of unpacked rows.

use super::arith::{Arith, Word};
use super::dispatch::Kernel;

/// target += c source.
pub(super) struct Axpy<'a, A>(pub A, pub &'a mut [u32], pub u32, pub &'a [u32]);

impl<A: Arith> Kernel for Axpy<'_, A> {
    type Output = ();
    const VECTOR: bool = A::VECTOR;

    #[inline(always)]
    fn run(self) {
        let Self(arith, target, c, source) = self;
        for (x, &y) in target.iter_mut().zip(source) {
            *x = arith.reduce(arith.mul_add(A::T::of(*x), A::T::of(c), A::T::of(y))).get();
        }
    }
}

/// target *= c.
pub(super) struct Scale<'a, A>(pub A, pub &'a mut [u32], pub u32);

impl<A: Arith> Kernel for Scale<'_, A> {
    type Output = ();
    const VECTOR: bool = A::VECTOR;

    #[inline(always)]
    fn run(self) {
        let Self(arith, target, c) = self;
        for x in target {
            *x = arith.reduce(arith.mul_add(A::T::default(), A::T::of(c), A::T::of(*x))).get();
        }
    }
}

pub(super) struct Dot<'a, A>(pub A, pub &'a [u32], pub &'a [u32]);

impl<A: Arith> Kernel for Dot<'_, A> {
    type Output = u32;
    const VECTOR: bool = A::VECTOR;

    #[inline(always)]
    fn run(self) -> u32 {
        let Self(arith, a, b) = self;
        let mut sum = A::T::default();
        for (a, b) in a.chunks(arith.budget()).zip(b.chunks(arith.budget())) {
            for (&x, &y) in a.iter().zip(b) {
                sum = arith.mul_add(sum, A::T::of(x), A::T::of(y));
            }
            sum = arith.reduce(sum);
        }
        sum.get()
    }
}
