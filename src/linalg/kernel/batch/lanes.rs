//! One field element in each of many lanes: by an arithmetic, or for GF(3) in two vectors of bits.

use crate::linalg::kernel::arith::{Arith, Bits, V};
use crate::linalg::kernel::simd::Simd;

/// The most lanes of any kind.
pub(super) const MOST_LANES: usize = 512;

/// Lane-wise arithmetic. Values are reduced, except where a method says otherwise.
pub(super) trait Lanes: Copy + Send + Sync + 'static {
    type S: Simd;
    type Value: Copy + Send + Sync;
    /// A divisor of [`MOST_LANES`].
    const COUNT: usize;

    fn simd(self) -> Self::S;
    fn splat(self, x: u32) -> Self::Value;
    /// The first elements, and zero in the lanes that are left over.
    fn load(self, from: &[u32]) -> Self::Value;
    fn get(self, value: &Self::Value, lane: usize) -> u32;
    fn add(self, a: Self::Value, b: Self::Value) -> Self::Value;
    fn neg(self, a: Self::Value) -> Self::Value;
    /// sum + ab, where neither the sum nor the result need be reduced.
    fn mul_add(self, sum: Self::Value, a: Self::Value, b: Self::Value) -> Self::Value;
    /// ab, not reduced.
    fn mul(self, a: Self::Value, b: Self::Value) -> Self::Value;
    fn reduce(self, a: Self::Value) -> Self::Value;
    /// How many products may be added to a reduced value; at least three.
    fn budget(self) -> usize;
    /// Non-zero exactly where `a` or `b` is; not a field element.
    fn either(self, a: Self::Value, b: Self::Value) -> Self::Value;
    fn has_zero(self, a: Self::Value) -> bool;
    /// `a` in the lanes where `test` is zero, and zero elsewhere.
    fn where_zero(self, test: Self::Value, a: Self::Value) -> Self::Value;
    /// Raises the bits of the non-zero lanes, from bit `start` on.
    fn mark(self, a: Self::Value, bits: &mut [u64], start: usize);
    /// Zero stays zero.
    fn invert(self, a: Self::Value) -> Self::Value;
    /// The number of updates from which on dividing by a pivot is quicker than multiplying by it.
    fn break_even(self) -> usize;

    #[inline(always)]
    fn product(self, a: Self::Value, b: Self::Value) -> Self::Value {
        self.reduce(self.mul(a, b))
    }
}

/// A value is the lanes that hold 1 and the lanes that hold -1.
#[derive(Clone, Copy)]
pub(super) struct Ternary<S>(pub Bits<S>);

impl<S: Simd> Lanes for Ternary<S> {
    type S = S;
    type Value = [S::V; 2];
    const COUNT: usize = Bits::<S>::WIDTH;

    #[inline(always)]
    fn simd(self) -> S {
        self.0.simd()
    }
    #[inline(always)]
    fn splat(self, x: u32) -> [S::V; 2] {
        [self.0.splat(x & 1), self.0.splat(x >> 1)]
    }
    #[inline(always)]
    fn load(self, from: &[u32]) -> [S::V; 2] {
        [self.0.load_masked(from, 1), self.0.load_masked(from, 2)]
    }
    #[inline(always)]
    fn get(self, value: &[S::V; 2], lane: usize) -> u32 {
        (self.0.get(&value[0], lane) | self.0.get(&value[1], lane) << 1) as u32
    }
    #[inline(always)]
    fn add(self, [a, b]: [S::V; 2], [c, d]: [S::V; 2]) -> [S::V; 2] {
        let s = self.simd();
        let differ = s.xor(s.or(a, d), s.or(b, c));
        [s.xor(s.or(b, d), differ), s.xor(s.or(a, c), differ)]
    }
    #[inline(always)]
    fn neg(self, [a, b]: [S::V; 2]) -> [S::V; 2] {
        [b, a]
    }
    #[inline(always)]
    fn mul_add(self, sum: [S::V; 2], a: [S::V; 2], b: [S::V; 2]) -> [S::V; 2] {
        self.add(sum, self.mul(a, b))
    }
    #[inline(always)]
    fn mul(self, [a, b]: [S::V; 2], [c, d]: [S::V; 2]) -> [S::V; 2] {
        let s = self.simd();
        [s.or(s.and(a, c), s.and(b, d)), s.or(s.and(a, d), s.and(b, c))]
    }
    #[inline(always)]
    fn reduce(self, a: [S::V; 2]) -> [S::V; 2] {
        a
    }
    #[inline(always)]
    fn budget(self) -> usize {
        self.0.budget()
    }
    #[inline(always)]
    fn either(self, a: [S::V; 2], b: [S::V; 2]) -> [S::V; 2] {
        [self.simd().or(a[0], b[0]), self.simd().or(a[1], b[1])]
    }
    #[inline(always)]
    fn has_zero(self, [a, b]: [S::V; 2]) -> bool {
        self.0.has_zero(self.simd().or(a, b))
    }
    #[inline(always)]
    fn where_zero(self, test: [S::V; 2], [a, b]: [S::V; 2]) -> [S::V; 2] {
        let test = self.simd().or(test[0], test[1]);
        [self.0.where_zero(test, a), self.0.where_zero(test, b)]
    }
    #[inline(always)]
    fn mark(self, [a, b]: [S::V; 2], bits: &mut [u64], start: usize) {
        self.0.mark(self.simd().or(a, b), bits, start);
    }
    #[inline(always)]
    fn invert(self, a: [S::V; 2]) -> [S::V; 2] {
        a
    }
    #[inline(always)]
    fn break_even(self) -> usize {
        0
    }
}

#[derive(Clone, Copy)]
pub(super) struct Packed<A>(pub A);

impl<A: Arith> Lanes for Packed<A> {
    type S = A::S;
    type Value = V<A>;
    const COUNT: usize = A::WIDTH;

    #[inline(always)]
    fn simd(self) -> A::S {
        self.0.simd()
    }
    #[inline(always)]
    fn splat(self, x: u32) -> V<A> {
        self.0.splat(x)
    }
    #[inline(always)]
    fn load(self, from: &[u32]) -> V<A> {
        self.0.load(from)
    }
    #[inline(always)]
    fn get(self, value: &V<A>, lane: usize) -> u32 {
        self.0.get(value, lane) as u32
    }
    #[inline(always)]
    fn add(self, a: V<A>, b: V<A>) -> V<A> {
        self.0.add(a, b)
    }
    #[inline(always)]
    fn neg(self, a: V<A>) -> V<A> {
        self.0.neg(a)
    }
    #[inline(always)]
    fn mul_add(self, sum: V<A>, a: V<A>, b: V<A>) -> V<A> {
        self.0.mul_add(sum, a, b)
    }
    #[inline(always)]
    fn mul(self, a: V<A>, b: V<A>) -> V<A> {
        self.0.mul_add(self.simd().zero(), a, b)
    }
    #[inline(always)]
    fn reduce(self, a: V<A>) -> V<A> {
        self.0.reduce(a)
    }
    #[inline(always)]
    fn budget(self) -> usize {
        self.0.budget()
    }
    #[inline(always)]
    fn either(self, a: V<A>, b: V<A>) -> V<A> {
        self.simd().or(a, b)
    }
    #[inline(always)]
    fn has_zero(self, a: V<A>) -> bool {
        self.0.has_zero(a)
    }
    #[inline(always)]
    fn where_zero(self, test: V<A>, a: V<A>) -> V<A> {
        self.0.where_zero(test, a)
    }
    #[inline(always)]
    fn mark(self, a: V<A>, bits: &mut [u64], start: usize) {
        self.0.mark(a, bits, start);
    }
    /// By the table in an extension field, and otherwise as the power p - 2.
    #[inline(always)]
    fn invert(self, a: V<A>) -> V<A> {
        let f = self.0.field();
        if A::BITS == 1 {
            return a;
        }
        if f.degree() > 1 {
            let mut inverses = [0; 32];
            for (lane, inverse) in inverses.iter_mut().enumerate().take(A::WIDTH) {
                let x = self.get(&a, lane);
                *inverse = if x == 0 { 0 } else { f.inv(x) };
            }
            return self.load(&inverses);
        }
        let exponent = (f.p() - 2).max(1);
        let mut power = a;
        for bit in (0..exponent.ilog2()).rev() {
            power = self.product(power, power);
            if exponent >> bit & 1 == 1 {
                power = self.product(power, a);
            }
        }
        power
    }
    #[inline(always)]
    fn break_even(self) -> usize {
        match self.0.field() {
            _ if A::BITS == 1 => 0,
            f if f.degree() > 1 => 4,
            f => 8 * f.p().ilog2() as usize,
        }
    }
}
