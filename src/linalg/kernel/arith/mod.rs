//! Field arithmetic on a vector of elements, with reduction put off for as long as a lane allows.

mod binary;
mod bits;
mod prime;
mod tabled;

pub(super) use binary::Carryless;
pub(super) use bits::Bits;
pub(super) use prime::{Long, Narrow, Wide};
pub(super) use tabled::Tabled;

use bytemuck::must_cast_slice;

use super::simd::{Simd, Vector};
use crate::Field;

/// The budget of an arithmetic that never has to reduce, and the most that any is given.
const AMPLE: usize = 1 << 20;

/// The vector of an arithmetic.
pub(super) type V<A> = Vector<<A as Arith>::S>;

/// One element in each lane. Values are reduced, except where a method says otherwise.
///
/// The provided methods serve lanes of 16, 32 and 64 bits. Of 16-bit lanes, the even ones hold the first half of the
/// elements, so that they are loaded and stored without shuffles.
pub(super) trait Arith: Copy + Send + Sync + 'static {
    type S: Simd;
    /// The width of a lane.
    const BITS: usize;
    /// The number of lanes.
    const WIDTH: usize = Self::S::LANES * 32 / Self::BITS;

    fn simd(self) -> Self::S;
    fn field(self) -> Field;
    fn add(self, a: V<Self>, b: V<Self>) -> V<Self>;
    fn neg(self, a: V<Self>) -> V<Self>;
    /// sum + ab, where neither the sum nor the result need be reduced.
    fn mul_add(self, sum: V<Self>, a: V<Self>, b: V<Self>) -> V<Self>;

    /// How many products may be added to a reduced or a relaxed value.
    #[inline(always)]
    fn budget(self) -> usize {
        AMPLE
    }
    #[inline(always)]
    fn reduce(self, a: V<Self>) -> V<Self> {
        a
    }
    /// Makes room for a further budget of products, which may cost less than reducing.
    #[inline(always)]
    fn relax(self, a: V<Self>) -> V<Self> {
        self.reduce(a)
    }
    /// The negative of the content of a lane, which need not be reduced.
    #[inline(always)]
    fn negated(self, x: u64) -> u32 {
        self.field().neg(x as u32)
    }

    /// to += c from, where `to` need not be reduced.
    #[inline(always)]
    fn add_multiple(self, to: &mut [V<Self>], c: u32, from: &[V<Self>]) {
        let c = self.splat(c);
        for (to, &from) in to.iter_mut().zip(from) {
            *to = self.mul_add(*to, c, from);
        }
    }

    #[inline(always)]
    fn splat(self, x: u32) -> V<Self> {
        match Self::BITS {
            16 => self.simd().splat16(x as u16),
            32 => self.simd().splat32(x),
            _ => self.simd().splat64(x.into()),
        }
    }

    /// A word whose copies make a factor of x in every lane, for [`Arith::mul_add`].
    #[inline(always)]
    fn word(x: u32) -> u32 {
        match Self::BITS {
            1 => x.wrapping_neg(),
            16 => x | x << 16,
            _ => x,
        }
    }

    /// The first elements, and zero in the lanes that are left over.
    #[inline(always)]
    fn load(self, from: &[u32]) -> V<Self> {
        let s = self.simd();
        match Self::BITS {
            16 if from.len() > Self::S::LANES => s.or(s.load(from), s.left32(s.load(&from[Self::S::LANES..]), 16)),
            16 | 32 => s.load(from),
            _ => s.widen(s.load(from)),
        }
    }

    /// Writes the first lanes to at most [`Arith::WIDTH`] places.
    #[inline(always)]
    fn store(self, a: V<Self>, to: &mut [u32]) {
        let s = self.simd();
        match Self::BITS {
            16 => {
                s.store(s.and(a, s.splat32(0xffff)), to);
                if to.len() > Self::S::LANES {
                    s.store(s.right32(a, 16), &mut to[Self::S::LANES..]);
                }
            }
            32 => s.store(a, to),
            _ => s.store(s.narrow(a), to),
        }
    }

    /// The content of a lane, reduced or not.
    #[inline(always)]
    fn get(self, a: &V<Self>, lane: usize) -> u64 {
        let a = std::slice::from_ref(a);
        let half = Self::S::LANES;
        match Self::BITS {
            16 => must_cast_slice::<_, u16>(a)[lane % half * 2 + lane / half].into(),
            32 => must_cast_slice::<_, u32>(a)[lane].into(),
            _ => must_cast_slice::<_, u64>(a)[lane],
        }
    }

    /// A bit for each lane that is not zero.
    #[inline(always)]
    fn nonzero(self, a: V<Self>) -> u32 {
        let s = self.simd();
        match Self::BITS {
            16 => s.nonzero32(s.left32(a, 16)) | s.nonzero32(s.right32(a, 16)) << Self::S::LANES,
            32 => s.nonzero32(a),
            _ => s.nonzero32(s.narrow(a)),
        }
    }

    /// The first lane that is not zero.
    #[inline(always)]
    fn first(self, a: V<Self>) -> Option<usize> {
        let lanes = self.nonzero(a);
        if lanes == 0 { None } else { Some(lanes.trailing_zeros() as usize) }
    }

    #[inline(always)]
    fn has_zero(self, a: V<Self>) -> bool {
        self.nonzero(a) != u32::MAX >> (32 - Self::WIDTH.min(32))
    }

    /// `a` in the lanes where `test` is zero, and zero elsewhere.
    #[inline(always)]
    fn where_zero(self, test: V<Self>, a: V<Self>) -> V<Self> {
        let s = self.simd();
        let one = self.splat(1);
        s.and(a, if Self::BITS == 16 { s.sub16(s.min16(test, one), one) } else { s.sub32(s.min32(test, one), one) })
    }

    /// Raises the bits of the non-zero lanes, from bit `start` on, which is a multiple of the width.
    #[inline(always)]
    fn mark(self, a: V<Self>, bits: &mut [u64], start: usize) {
        bits[start / 64] |= u64::from(self.nonzero(a)) << (start % 64);
    }
}
