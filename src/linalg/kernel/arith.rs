//! Field arithmetic in machine words, with reduction put off for as long as the word allows.

use std::cell::Cell;
use std::ops::BitOr;

use super::dispatch::across_lanes;
use crate::Field;

/// A machine word with a buffer for each thread, so that kernels do not allocate.
pub(super) trait Word: Copy + Default + Eq + BitOr<Output = Self> + Send + Sync + 'static {
    fn of(x: u32) -> Self;
    fn get(self) -> u32;
    fn take_buffer() -> Vec<Self>;
    fn return_buffer(buffer: Vec<Self>);
}

macro_rules! word {
    ($t:ty, $buffer:ident) => {
        thread_local!(static $buffer: Cell<Vec<$t>> = const { Cell::new(Vec::new()) });
        impl Word for $t {
            #[inline(always)]
            fn of(x: u32) -> Self {
                x as $t
            }
            #[inline(always)]
            fn get(self) -> u32 {
                self as u32
            }
            #[inline(always)]
            fn take_buffer() -> Vec<Self> {
                $buffer.take()
            }
            #[inline(always)]
            fn return_buffer(mut buffer: Vec<Self>) {
                if buffer.capacity() <= 1 << 20 {
                    buffer.clear();
                    $buffer.set(buffer);
                }
            }
        }
    };
}
word!(u16, BUFFER_16);
word!(u32, BUFFER_32);
word!(u64, BUFFER_64);

pub(super) trait Arith: Copy + Send + Sync + 'static {
    type T: Word;
    /// Whether processors have vector instructions for it.
    const VECTOR: bool;
    fn field(self) -> Field;
    /// How many products of reduced values may be added to a reduced value.
    fn budget(self) -> usize;
    fn mul_add(self, sum: Self::T, c: Self::T, x: Self::T) -> Self::T;
    fn reduce(self, x: Self::T) -> Self::T;
    /// The sum of two reduced values.
    fn add(self, x: Self::T, y: Self::T) -> Self::T;
    /// The negative of a reduced value.
    fn neg(self, x: Self::T) -> Self::T;

    #[inline(always)]
    fn mul_add_lanes<const W: usize>(self, sum: &mut [Self::T; W], c: Self::T, x: &[Self::T; W]) {
        across_lanes();
        let (mut out, x) = (*sum, *x);
        for l in 0..W {
            out[l] = self.mul_add(out[l], c, x[l]);
        }
        *sum = out;
    }

    #[inline(always)]
    fn reduce_lanes<const W: usize>(self, x: &mut [Self::T; W]) {
        across_lanes();
        let mut out = *x;
        for lane in &mut out {
            *lane = self.reduce(*lane);
        }
        *x = out;
    }

    /// Multiplies reduced lanes by `c`.
    #[inline(always)]
    fn scale_lanes<const W: usize>(self, x: &mut [Self::T; W], c: Self::T) {
        let mut out = [Self::T::default(); W];
        self.mul_add_lanes(&mut out, c, x);
        self.reduce_lanes(&mut out);
        *x = out;
    }
}

macro_rules! barrett {
    ($(#[$doc:meta])* $name:ident, $t:ty, $double:ty) => {
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub(super) struct $name {
            field: Field,
            p: $t,
            reciprocal: $t,
            budget: usize,
        }

        impl $name {
            #[inline(always)]
            pub(super) fn new(field: Field) -> Self {
                let reciprocal = (field.reciprocal() >> (64 - <$t>::BITS)) as $t;
                // A lower bound on the word's range over p^2, without a division.
                let budget = ((reciprocal as $double * reciprocal as $double) >> <$t>::BITS).clamp(1, 1 << 20);
                Self { field, p: field.p() as $t, reciprocal, budget: budget as usize }
            }
        }

        impl Arith for $name {
            type T = $t;
            const VECTOR: bool = <$t>::BITS < 64;
            #[inline(always)]
            fn field(self) -> Field {
                self.field
            }
            #[inline(always)]
            fn budget(self) -> usize {
                self.budget
            }
            #[inline(always)]
            fn mul_add(self, sum: $t, c: $t, x: $t) -> $t {
                sum.wrapping_add(c.wrapping_mul(x))
            }
            #[inline(always)]
            fn reduce(self, x: $t) -> $t {
                let quotient = ((x as $double).wrapping_mul(self.reciprocal as $double) >> <$t>::BITS) as $t;
                let r = x.wrapping_sub(quotient.wrapping_mul(self.p));
                r.min(r.wrapping_sub(self.p))
            }
            #[inline(always)]
            fn add(self, x: $t, y: $t) -> $t {
                let r = x.wrapping_add(y);
                r.min(r.wrapping_sub(self.p))
            }
            #[inline(always)]
            fn neg(self, x: $t) -> $t {
                let r = self.p.wrapping_sub(x);
                r.min(r.wrapping_sub(self.p))
            }
        }
    };
}
barrett!(
    /// Primes below 2^7, where 16 bits hold at least three products.
    Narrow, u16, u32
);
barrett!(
    /// Primes below 2^15, where 32 bits hold at least three products.
    Wide, u32, u64
);
barrett!(
    /// All other primes.
    Long, u64, u128
);

/// Extension fields, by their tables.
#[derive(Clone, Copy)]
pub(super) struct Tabled(Field);

impl Tabled {
    pub(super) fn new(field: Field) -> Self {
        Self(field)
    }
}

impl Arith for Tabled {
    type T = u32;
    const VECTOR: bool = false;
    fn field(self) -> Field {
        self.0
    }
    fn budget(self) -> usize {
        1 << 20
    }
    #[inline]
    fn mul_add(self, sum: u32, c: u32, x: u32) -> u32 {
        self.0.add(sum, self.0.mul(c, x))
    }
    #[inline(always)]
    fn reduce(self, x: u32) -> u32 {
        x
    }
    #[inline]
    fn add(self, x: u32, y: u32) -> u32 {
        self.0.add(x, y)
    }
    #[inline]
    fn neg(self, x: u32) -> u32 {
        self.0.neg(x)
    }
}

/// Evaluates `$body` with the arithmetic that suits the field, and `$w` lanes that suit rows of length `$cols`.
macro_rules! with_arith {
    ($field:expr, $cols:expr, |$a:ident, $w:ident| $body:expr) => {{
        use $crate::linalg::kernel::arith::{Long, Narrow, Tabled, Wide};
        macro_rules! arm {
            ($kind:ident, $lanes:expr) => {{
                const $w: usize = $lanes;
                let $a = $kind::new($field);
                $body
            }};
        }
        match $field.p() {
            _ if $field.degree() > 1 => arm!(Tabled, 2),
            0..128 if $cols <= 16 => arm!(Narrow, 16),
            0..128 => arm!(Narrow, 32),
            0..32768 => arm!(Wide, 16),
            _ => arm!(Long, 2),
        }
    }};
}
pub(super) use with_arith;
