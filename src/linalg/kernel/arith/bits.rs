//! GF(2), with an element in each bit.

use bytemuck::{must_cast_slice, must_cast_slice_mut};

use super::Arith;
use crate::Field;
use crate::linalg::kernel::simd::Simd;

#[derive(Clone, Copy)]
pub(crate) struct Bits<S>(pub S, pub Field);

impl<S: Simd> Bits<S> {
    /// A lane for each of the first words, which is 1 if the word has a bit of `mask`.
    #[inline(always)]
    pub(crate) fn load_masked(self, from: &[u32], mask: u32) -> S::V {
        let s = self.0;
        let mut all = [self.0.zero()];
        for (word, from) in must_cast_slice_mut::<_, u32>(&mut all).iter_mut().zip(from.chunks(32)) {
            for (k, from) in from.chunks(S::LANES).enumerate() {
                *word |=
                    s.nonzero32(s.and(s.load(from), s.splat32(mask))).wrapping_shl(k.wrapping_mul(S::LANES) as u32);
            }
        }
        all[0]
    }
}

impl<S: Simd> Arith for Bits<S> {
    type S = S;
    const BITS: usize = 1;

    #[inline(always)]
    fn simd(self) -> S {
        self.0
    }
    #[inline(always)]
    fn field(self) -> Field {
        self.1
    }
    #[inline(always)]
    fn add(self, a: S::V, b: S::V) -> S::V {
        self.0.xor(a, b)
    }
    #[inline(always)]
    fn neg(self, a: S::V) -> S::V {
        a
    }
    #[inline(always)]
    fn mul_add(self, sum: S::V, a: S::V, b: S::V) -> S::V {
        self.0.xor(sum, self.0.and(a, b))
    }
    #[inline(always)]
    fn negated(self, x: u64) -> u32 {
        x as u32
    }
    #[inline(always)]
    fn splat(self, x: u32) -> S::V {
        self.0.splat32(x.wrapping_neg())
    }
    #[inline(always)]
    fn load(self, from: &[u32]) -> S::V {
        self.load_masked(from, 1)
    }
    #[inline(always)]
    fn store(self, a: S::V, to: &mut [u32]) {
        const PLACES: [u32; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768];
        let s = self.0;
        for (&word, to) in must_cast_slice::<_, u32>(&[a]).iter().zip(to.chunks_mut(32)) {
            let mut rest = word;
            for to in to.chunks_mut(S::LANES) {
                s.store(s.min32(s.and(s.splat32(rest), s.load(&PLACES)), s.splat32(1)), to);
                rest >>= S::LANES;
            }
        }
    }
    #[inline(always)]
    fn get(self, a: &S::V, lane: usize) -> u64 {
        (must_cast_slice::<_, u32>(std::slice::from_ref(a))[lane / 32] >> (lane % 32) & 1).into()
    }
    #[inline(always)]
    fn first(self, a: S::V) -> Option<usize> {
        let word = self.0.nonzero32(a).trailing_zeros() as usize;
        Some(32 * word + must_cast_slice::<_, u32>(&[a]).get(word)?.trailing_zeros() as usize)
    }
    #[inline(always)]
    fn has_zero(self, a: S::V) -> bool {
        self.0.nonzero32(self.0.xor(a, self.splat(1))) != 0
    }
    #[inline(always)]
    fn where_zero(self, test: S::V, a: S::V) -> S::V {
        self.0.and(self.0.xor(test, self.splat(1)), a)
    }
    #[inline(always)]
    fn mark(self, a: S::V, bits: &mut [u64], start: usize) {
        bits[start / 64..][..Self::WIDTH / 64].copy_from_slice(must_cast_slice(&[a]));
    }
}
