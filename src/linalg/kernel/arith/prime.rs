//! Prime fields, in lanes of three widths.
//!
//! All reduce by Barrett's method. With r = floor(2^w / p) and x < 2^w, the quotient floor(x r / 2^w) is short by at
//! most 1, so one conditional subtraction is left, and that is a minimum of two wrapping values.

use super::{AMPLE, Arith};
use crate::Field;
use crate::linalg::kernel::simd::Simd;

macro_rules! barrett {
    ($(#[$doc:meta])* $name:ident, $bits:literal, $add:ident, $sub:ident, $min:ident, $mul:ident, $high:ident, $short:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub(crate) struct $name<S> {
            simd: S,
            field: Field,
            p: u32,
            /// floor(2^64 / p).
            reciprocal: u64,
        }

        impl<S: Simd> $name<S> {
            /// The arithmetic of the field's prime field.
            #[inline(always)]
            pub(crate) fn new(simd: S, field: Field) -> Self {
                assert!(field.p() < Self::BOUND);
                Self { simd, field, p: field.p(), reciprocal: field.reciprocal() }
            }

            /// The quotient and the remainder by p, except that p may have to be taken from the remainder once more.
            #[inline(always)]
            pub(crate) fn divide(self, a: S::V) -> (S::V, S::V) {
                let s = self.simd;
                let quotient = s.$high(a, self.splat((self.reciprocal >> (64 - $bits)) as u32));
                (quotient, s.$sub(a, s.$mul(quotient, self.splat(self.p))))
            }

            /// Reduces lanes below 2p.
            #[inline(always)]
            pub(crate) fn trim(self, a: S::V) -> S::V {
                self.simd.$min(a, self.simd.$sub(a, self.splat(self.p)))
            }
        }

        impl<S: Simd> Arith for $name<S> {
            type S = S;
            const BITS: usize = $bits;

            #[inline(always)]
            fn simd(self) -> S {
                self.simd
            }
            #[inline(always)]
            fn field(self) -> Field {
                self.field
            }
            /// At most 2^w / p^2, found without a division. Then b products and a reduced value stay below 2^w.
            #[inline(always)]
            fn budget(self) -> usize {
                let r = self.reciprocal >> 32;
                (r.wrapping_mul(r) >> (64 - $bits)).min(AMPLE as u64) as usize
            }
            #[inline(always)]
            fn add(self, a: S::V, b: S::V) -> S::V {
                self.trim(self.simd.$add(a, b))
            }
            #[inline(always)]
            fn neg(self, a: S::V) -> S::V {
                self.trim(self.simd.$sub(self.splat(self.p), a))
            }
            #[inline(always)]
            fn mul_add(self, sum: S::V, a: S::V, b: S::V) -> S::V {
                self.simd.$add(sum, self.simd.$short(a, b))
            }
            #[inline(always)]
            fn reduce(self, a: S::V) -> S::V {
                self.trim(self.divide(a).1)
            }
            /// The remainder of y = 2^32 p - x is p times the fraction of y / p. That fraction is exact enough in
            /// 64 bits, since y p < 2^64.
            #[inline(always)]
            fn negated(self, x: u64) -> u32 {
                let p = u64::from(self.p);
                let fraction = (p << 32).wrapping_sub(x).wrapping_mul(self.reciprocal.wrapping_add(1));
                (u128::from(fraction).wrapping_mul(p.into()) >> 64) as u32
            }
        }
    };
}
barrett!(
    /// 16-bit lanes, which hold one product for primes below 2^8, and four for those below 2^7.
    Narrow, 16, add16, sub16, min16, mul16, mul_high16, mul16
);
barrett!(
    /// 32-bit lanes, which hold four products for primes below 2^15.
    Wide, 32, add32, sub32, min32, mul32, mul_high32, mul_short32
);

impl<S> Narrow<S> {
    const BOUND: u32 = 1 << 8;
}

impl<S> Wide<S> {
    const BOUND: u32 = 1 << 15;
}

/// 64-bit lanes, which hold four products for every prime below 2^31.
///
/// A lane is 2^32 h + l, which is congruent to h c + l for c = 2^32 mod p.
#[derive(Clone, Copy)]
pub(crate) struct Long<S> {
    simd: S,
    field: Field,
    p: u32,
    /// floor(2^64 / p). Its upper half is floor(2^32 / p), and its lower half floor(2^32 c / p).
    reciprocal: u64,
    c: u32,
    budget: usize,
}

impl<S: Simd> Long<S> {
    #[inline]
    pub(crate) fn new(simd: S, field: Field) -> Self {
        let p = field.p();
        let c = field.reduce(1 << 32);
        let relaxed = u64::from(u32::MAX) * u64::from(c + 1);
        let budget = ((u64::MAX - relaxed) / u64::from(p - 1).pow(2)).min(AMPLE as u64) as usize;
        Self { simd, field, p, reciprocal: field.reciprocal(), c, budget }
    }

    /// Reduces lanes below 2p, and clears their upper halves.
    #[inline(always)]
    fn trim(self, a: S::V) -> S::V {
        let s = self.simd;
        s.min32(s.and(a, self.splat(u32::MAX)), s.sub32(a, self.splat(self.p)))
    }

    /// The lower half of `product` modulo p, if that is the lower half of `a` times a constant k, and `ratio` is
    /// floor(2^32 k / p).
    #[inline(always)]
    fn remainder(self, product: S::V, a: S::V, ratio: u32) -> S::V {
        let s = self.simd;
        let quotient = s.upper64(s.mul_halves64(a, self.splat(ratio)));
        self.trim(s.sub32(product, s.mul_halves64(quotient, self.splat(self.p))))
    }
}

impl<S: Simd> Arith for Long<S> {
    type S = S;
    const BITS: usize = 64;

    #[inline(always)]
    fn simd(self) -> S {
        self.simd
    }
    #[inline(always)]
    fn field(self) -> Field {
        self.field
    }
    #[inline(always)]
    fn budget(self) -> usize {
        self.budget
    }
    #[inline(always)]
    fn add(self, a: S::V, b: S::V) -> S::V {
        self.trim(self.simd.add32(a, b))
    }
    #[inline(always)]
    fn neg(self, a: S::V) -> S::V {
        self.trim(self.simd.sub32(self.splat(self.p), a))
    }
    #[inline(always)]
    fn mul_add(self, sum: S::V, a: S::V, b: S::V) -> S::V {
        self.simd.add64(sum, self.simd.mul_halves64(a, b))
    }
    #[inline(always)]
    fn relax(self, a: S::V) -> S::V {
        self.mul_add(self.simd.and(a, self.splat(u32::MAX)), self.simd.upper64(a), self.splat(self.c))
    }
    #[inline(always)]
    fn reduce(self, a: S::V) -> S::V {
        let upper = self.simd.upper64(a);
        let upper = self.remainder(self.simd.mul_halves64(upper, self.splat(self.c)), upper, self.reciprocal as u32);
        self.add(upper, self.remainder(a, a, (self.reciprocal >> 32) as u32))
    }
    #[inline(always)]
    fn negated(self, x: u64) -> u32 {
        let x = self.field.reduce(x);
        if x == 0 { 0 } else { self.p.wrapping_sub(x) }
    }
}
