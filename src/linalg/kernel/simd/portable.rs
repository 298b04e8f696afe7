//! The 128-bit vectors that a target has without asking, such as SSE2 or NEON.

use bytemuck::must_cast as cast;
use wide::{i16x8, u8x16, u16x8, u32x4, u64x2};

use super::Simd;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Portable;

macro_rules! operations {
    ($($name:ident($($arg:ident),*): $lanes:ty = $value:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($arg: u32x4),*) -> u32x4 {
            $(let $arg: $lanes = cast($arg);)*
            cast($value)
        }
    )*};
}

impl Simd for Portable {
    type V = u32x4;
    const LOOKS_UP: bool = cfg!(any(target_arch = "aarch64", target_feature = "ssse3"));

    #[inline(never)]
    fn run<R>(self, kernel: impl FnOnce() -> R) -> R {
        kernel()
    }

    #[inline(always)]
    fn load(self, from: &[u32]) -> u32x4 {
        u32x4::new(match *from {
            [a, b, c, d, ..] => [a, b, c, d],
            [a, b, c] => [a, b, c, 0],
            [a, b] => [a, b, 0, 0],
            [a] => [a, 0, 0, 0],
            [] => [0; 4],
        })
    }
    #[inline(always)]
    fn store(self, a: u32x4, to: &mut [u32]) {
        let x = a.to_array();
        match to {
            [a, b, c, d, ..] => [*a, *b, *c, *d] = x,
            [a, b, c] => [*a, *b, *c, _] = x,
            [a, b] => [*a, *b, ..] = x,
            [a] => *a = x[0],
            [] => {}
        }
    }
    #[inline(always)]
    fn nonzero32(self, a: u32x4) -> u32 {
        a.simd_eq(u32x4::ZERO).to_bitmask() ^ 0xf
    }
    #[inline(always)]
    fn splat16(self, x: u16) -> u32x4 {
        cast(u16x8::splat(x))
    }
    #[inline(always)]
    fn splat32(self, x: u32) -> u32x4 {
        u32x4::splat(x)
    }
    #[inline(always)]
    fn splat64(self, x: u64) -> u32x4 {
        cast(u64x2::splat(x))
    }
    #[inline(always)]
    fn splat128(self, x: &[u8; 16]) -> u32x4 {
        cast(*x)
    }
    #[inline(always)]
    fn left32(self, a: u32x4, bits: u32) -> u32x4 {
        a << bits
    }
    #[inline(always)]
    fn right32(self, a: u32x4, bits: u32) -> u32x4 {
        a >> bits
    }
    #[inline(always)]
    fn dot_bytes32(self, sum: u32x4, a: u32x4, b: u32x4) -> u32x4 {
        let (a, b, low): (u16x8, u16x8, _) = (cast(a), cast(b), u16x8::splat(0xff));
        let even = self.mul_short32(cast(a & low), cast(b & low));
        let odd = self.mul_short32(cast(a >> 8u32), cast(b >> 8u32));
        sum + even + odd
    }

    operations! {
        widen(a): u32x4 = a.unpack_lo(u32x4::ZERO);
        narrow(a): [u32; 4] = [a[0], a[2], 0, 0];
        and(a, b): u32x4 = a & b;
        or(a, b): u32x4 = a | b;
        xor(a, b): u32x4 = a ^ b;
        look_up(table, places): u8x16 = table.shuffle(places);
        add16(a, b): u16x8 = a + b;
        sub16(a, b): u16x8 = a - b;
        min16(a, b): u16x8 = a - a.saturating_sub(b);
        mul16(a, b): u16x8 = a * b;
        mul_high16(a, b): u16x8 = a.mul_keep_high(b);
        top16(a): i16x8 = a >> 15u32;
        add32(a, b): u32x4 = a + b;
        sub32(a, b): u32x4 = a - b;
        min32(a, b): u32x4 = a.min(b);
        mul32(a, b): u32x4 = a * b;
        mul_short32(a, b): i16x8 = a.dot(b);
        mul_high32(a, b): u32x4 = a.mul_keep_high(b);
        add64(a, b): u64x2 = a + b;
        mul_halves64(a, b): u32x4 = even_products(a, b);
        upper64(a): u64x2 = a >> 32u32;
    }
}

#[inline(always)]
fn even_products(a: u32x4, b: u32x4) -> [u64; 2] {
    let [first, _, third, _] = a.widening_mul(b).to_array();
    [first, third]
}
