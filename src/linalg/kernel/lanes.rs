//! One field element in each of many lanes: bit-sliced for GF(2) and GF(3), and packed words otherwise.

use super::arith::{Arith, Word};
use super::dispatch::across_lanes;

/// Lane-wise arithmetic. Values are reduced, except where a method says otherwise.
pub(super) trait Lanes: Copy + Send + Sync + 'static {
    type Value: Copy + Send + Sync;
    /// A set of lanes.
    type Mask: Copy;
    /// A divisor or a multiple of 64.
    const COUNT: usize;
    const VECTOR: bool = true;

    fn splat(self, x: u32) -> Self::Value;
    /// Sets a lane that holds zero.
    fn set(self, value: &mut Self::Value, lane: usize, x: u32);
    fn get(self, value: &Self::Value, lane: usize) -> u32;
    fn add(self, a: Self::Value, b: Self::Value) -> Self::Value;
    fn neg(self, a: Self::Value) -> Self::Value;
    /// The sum of at most three products.
    fn products<const N: usize>(self, pairs: [(Self::Value, Self::Value); N]) -> Self::Value;
    /// Non-zero exactly where `a` or `b` is; not a field element.
    fn either(self, a: Self::Value, b: Self::Value) -> Self::Value;
    fn zeros(self, a: Self::Value) -> Self::Mask;
    fn any(self, mask: Self::Mask) -> bool;
    /// `a` in the lanes of the mask, and zero elsewhere.
    fn keep(self, mask: Self::Mask, a: Self::Value) -> Self::Value;
    /// Raises the bits of the non-zero lanes, from bit `start` on.
    fn mark(self, a: Self::Value, bits: &mut [u64], start: usize);

    /// sum + ab, where neither the sum nor the result need be reduced.
    #[inline(always)]
    fn mul_add(self, sum: Self::Value, a: Self::Value, b: Self::Value) -> Self::Value {
        self.add(sum, self.products([(a, b)]))
    }
    #[inline(always)]
    fn reduce(self, a: Self::Value) -> Self::Value {
        a
    }
    /// How many products may be added to a reduced value; at least three.
    #[inline(always)]
    fn budget(self) -> usize {
        usize::MAX
    }
    /// Zero stays zero. The default serves GF(2) and GF(3).
    #[inline(always)]
    fn invert(self, a: Self::Value) -> Self::Value {
        a
    }
    /// The number of updates from which on dividing by a pivot is quicker than multiplying by it.
    #[inline(always)]
    fn break_even(self) -> usize {
        0
    }
}

#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Block<T, const W: usize>([T; W]);

macro_rules! each {
    ($w:expr, |$l:ident| $value:expr) => {{
        let mut out = [Default::default(); $w];
        for ($l, lane) in out.iter_mut().enumerate() {
            *lane = $value;
        }
        Block(out)
    }};
}

type Bits = Block<u64, 8>;

#[derive(Clone, Copy)]
pub(super) struct Binary;

impl Lanes for Binary {
    type Value = Bits;
    type Mask = Bits;
    const COUNT: usize = 512;

    #[inline(always)]
    fn splat(self, x: u32) -> Bits {
        Block([u64::from(x).wrapping_neg(); 8])
    }
    #[inline(always)]
    fn set(self, value: &mut Bits, lane: usize, x: u32) {
        value.0[lane / 64] |= u64::from(x) << (lane % 64);
    }
    #[inline(always)]
    fn get(self, value: &Bits, lane: usize) -> u32 {
        (value.0[lane / 64] >> (lane % 64)) as u32 & 1
    }
    #[inline(always)]
    fn add(self, a: Bits, b: Bits) -> Bits {
        each!(8, |l| a.0[l] ^ b.0[l])
    }
    #[inline(always)]
    fn neg(self, a: Bits) -> Bits {
        a
    }
    #[inline(always)]
    fn products<const N: usize>(self, pairs: [(Bits, Bits); N]) -> Bits {
        let mut sum = self.splat(0);
        for &(a, b) in &pairs {
            sum = self.add(sum, self.keep(a, b));
        }
        sum
    }
    #[inline(always)]
    fn either(self, a: Bits, b: Bits) -> Bits {
        each!(8, |l| a.0[l] | b.0[l])
    }
    #[inline(always)]
    fn zeros(self, a: Bits) -> Bits {
        each!(8, |l| !a.0[l])
    }
    #[inline(always)]
    fn any(self, mask: Bits) -> bool {
        mask.0.iter().fold(0, |any, x| any | x) != 0
    }
    #[inline(always)]
    fn keep(self, mask: Bits, a: Bits) -> Bits {
        each!(8, |l| mask.0[l] & a.0[l])
    }
    #[inline(always)]
    fn mark(self, a: Bits, bits: &mut [u64], start: usize) {
        bits[start / 64..][..8].copy_from_slice(&a.0);
    }
}

/// A value is the lanes that hold 1 and the lanes that hold -1.
#[derive(Clone, Copy)]
pub(super) struct Ternary;

impl Lanes for Ternary {
    type Value = [Bits; 2];
    type Mask = Bits;
    const COUNT: usize = 512;

    #[inline(always)]
    fn splat(self, x: u32) -> [Bits; 2] {
        [Binary.splat(x & 1), Binary.splat(x >> 1)]
    }
    #[inline(always)]
    fn set(self, value: &mut [Bits; 2], lane: usize, x: u32) {
        Binary.set(&mut value[0], lane, x & 1);
        Binary.set(&mut value[1], lane, x >> 1);
    }
    #[inline(always)]
    fn get(self, value: &[Bits; 2], lane: usize) -> u32 {
        Binary.get(&value[0], lane) + 2 * Binary.get(&value[1], lane)
    }
    #[inline(always)]
    fn add(self, [a, b]: [Bits; 2], [c, d]: [Bits; 2]) -> [Bits; 2] {
        let differ: Bits = each!(8, |l| (a.0[l] | d.0[l]) ^ (b.0[l] | c.0[l]));
        [each!(8, |l| (b.0[l] | d.0[l]) ^ differ.0[l]), each!(8, |l| (a.0[l] | c.0[l]) ^ differ.0[l])]
    }
    #[inline(always)]
    fn neg(self, [a, b]: [Bits; 2]) -> [Bits; 2] {
        [b, a]
    }
    #[inline(always)]
    fn products<const N: usize>(self, pairs: [([Bits; 2], [Bits; 2]); N]) -> [Bits; 2] {
        let mut sum = self.splat(0);
        for (k, &([a, b], [c, d])) in pairs.iter().enumerate() {
            let product =
                [each!(8, |l| a.0[l] & c.0[l] | b.0[l] & d.0[l]), each!(8, |l| a.0[l] & d.0[l] | b.0[l] & c.0[l])];
            sum = if k == 0 { product } else { self.add(sum, product) };
        }
        sum
    }
    #[inline(always)]
    fn either(self, a: [Bits; 2], b: [Bits; 2]) -> [Bits; 2] {
        [Binary.either(a[0], b[0]), Binary.either(a[1], b[1])]
    }
    #[inline(always)]
    fn zeros(self, [a, b]: [Bits; 2]) -> Bits {
        Binary.zeros(Binary.either(a, b))
    }
    #[inline(always)]
    fn any(self, mask: Bits) -> bool {
        Binary.any(mask)
    }
    #[inline(always)]
    fn keep(self, mask: Bits, [a, b]: [Bits; 2]) -> [Bits; 2] {
        [Binary.keep(mask, a), Binary.keep(mask, b)]
    }
    #[inline(always)]
    fn mark(self, [a, b]: [Bits; 2], bits: &mut [u64], start: usize) {
        Binary.mark(Binary.either(a, b), bits, start);
    }
}

#[derive(Clone, Copy)]
pub(super) struct Packed<A, const W: usize>(pub A);

impl<A: Arith, const W: usize> Lanes for Packed<A, W> {
    type Value = Block<A::T, W>;
    /// The lanes that hold zero.
    type Mask = Block<A::T, W>;
    const COUNT: usize = W;
    const VECTOR: bool = A::VECTOR;

    #[inline(always)]
    fn splat(self, x: u32) -> Self::Value {
        Block([A::T::of(x); W])
    }
    #[inline(always)]
    fn set(self, value: &mut Self::Value, lane: usize, x: u32) {
        value.0[lane] = A::T::of(x);
    }
    #[inline(always)]
    fn get(self, value: &Self::Value, lane: usize) -> u32 {
        value.0[lane].get()
    }
    #[inline(always)]
    fn add(self, a: Self::Value, b: Self::Value) -> Self::Value {
        each!(W, |l| self.0.add(a.0[l], b.0[l]))
    }
    #[inline(always)]
    fn neg(self, a: Self::Value) -> Self::Value {
        each!(W, |l| self.0.neg(a.0[l]))
    }
    #[inline(always)]
    fn products<const N: usize>(self, pairs: [(Self::Value, Self::Value); N]) -> Self::Value {
        let mut sum = self.splat(0);
        for &(a, b) in &pairs {
            sum = each!(W, |l| self.0.mul_add(sum.0[l], a.0[l], b.0[l]));
        }
        each!(W, |l| self.0.reduce(sum.0[l]))
    }
    #[inline(always)]
    fn either(self, a: Self::Value, b: Self::Value) -> Self::Value {
        each!(W, |l| a.0[l] | b.0[l])
    }
    #[inline(always)]
    fn zeros(self, a: Self::Value) -> Self::Mask {
        a
    }
    #[inline(always)]
    fn any(self, mask: Self::Mask) -> bool {
        mask.0.iter().fold(false, |any, &x| any | (x == A::T::default()))
    }
    #[inline(always)]
    fn keep(self, mask: Self::Mask, a: Self::Value) -> Self::Value {
        each!(W, |l| if mask.0[l] == A::T::default() { a.0[l] } else { A::T::default() })
    }
    #[inline(always)]
    fn mark(self, a: Self::Value, bits: &mut [u64], start: usize) {
        let mut word = 0u32;
        for (l, &x) in a.0.iter().enumerate() {
            word |= u32::from(x != A::T::default()) << l;
        }
        bits[start / 64] |= u64::from(word) << (start % 64);
    }
    #[inline(always)]
    fn mul_add(self, sum: Self::Value, a: Self::Value, b: Self::Value) -> Self::Value {
        each!(W, |l| self.0.mul_add(sum.0[l], a.0[l], b.0[l]))
    }
    #[inline(always)]
    fn reduce(self, a: Self::Value) -> Self::Value {
        each!(W, |l| self.0.reduce(a.0[l]))
    }
    #[inline(always)]
    fn budget(self) -> usize {
        self.0.budget()
    }
    #[inline(always)]
    fn invert(self, a: Self::Value) -> Self::Value {
        let f = self.0.field();
        if !A::VECTOR {
            return each!(W, |l| A::T::of(if a.0[l].get() == 0 { 0 } else { f.inv(a.0[l].get()) }));
        }
        let (exponent, mut power) = ((f.p() - 2).max(1), a);
        for bit in (0..exponent.ilog2()).rev() {
            across_lanes();
            power = self.products([(power, power)]);
            if exponent >> bit & 1 == 1 {
                power = self.products([(power, a)]);
            }
        }
        power
    }
    #[inline(always)]
    fn break_even(self) -> usize {
        let f = self.0.field();
        if !A::VECTOR && f.q() <= 1 << 16 { 4 } else { 8 * f.p().ilog2() as usize }
    }
}
