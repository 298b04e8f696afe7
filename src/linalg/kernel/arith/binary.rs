//! GF(2^k), with an element's k bits in a 16-bit lane.
//!
//! Two vectors are multiplied by Horner's rule, in k steps. A multiple of a row is quicker: multiplying by a scalar is
//! linear over GF(2), so the product is a sum of table entries, one for each four bits, and a table fits in a register.

use std::sync::OnceLock;

use super::Arith;
use crate::Field;
use crate::linalg::kernel::simd::Simd;

/// For one scalar, the lower and then the upper bytes of its products with each value of each four bits.
type Products = [[[u8; 16]; 4]; 2];

#[derive(Clone, Copy)]
pub(crate) struct Carryless<S> {
    simd: S,
    field: Field,
    degree: u32,
    /// The k-th power of the generator.
    carry: u32,
    /// For the scalars below 2^8, and for their multiples by 2^8.
    products: &'static [[Products; 2]],
}

impl<S: Simd> Carryless<S> {
    #[inline]
    pub(crate) fn new(simd: S, field: Field) -> Self {
        let degree = field.degree();
        Self { simd, field, degree, carry: field.mul(2, 1 << (degree - 1)), products: products(field) }
    }

    /// The sum of the entries of the tables that the lowest groups of four bits select.
    #[inline(always)]
    fn select<const N: usize>(self, tables: &[S::V; N], a: S::V) -> S::V {
        let s = self.simd;
        let mut sum = self.simd.zero();
        for (k, &table) in tables.iter().enumerate() {
            sum = s.xor(sum, s.look_up(table, s.and(s.right32(a, 4 * k as u32), s.splat16(0xf))));
        }
        sum
    }
}

fn products(field: Field) -> &'static [[Products; 2]] {
    static BY_DEGREE: [OnceLock<Vec<[Products; 2]>>; 17] = [const { OnceLock::new() }; 17];
    BY_DEGREE[field.degree() as usize].get_or_init(|| {
        let product = |c: u32, x: usize| if c.max(x as u32) < field.q() { field.mul(c, x as u32) } else { 0 };
        let table =
            |c: u32, byte: usize, k: usize| std::array::from_fn(|x| product(c, x << (4 * k)).to_le_bytes()[byte]);
        let tables = |c: u32| std::array::from_fn(|byte| std::array::from_fn(|k| table(c, byte, k)));
        (0..field.q().min(256)).map(|c| [tables(c), tables(c << 8)]).collect()
    })
}

impl<S: Simd> Arith for Carryless<S> {
    type S = S;
    const BITS: usize = 16;

    #[inline(always)]
    fn simd(self) -> S {
        self.simd
    }
    #[inline(always)]
    fn field(self) -> Field {
        self.field
    }
    #[inline(always)]
    fn add(self, a: S::V, b: S::V) -> S::V {
        self.simd.xor(a, b)
    }
    #[inline(always)]
    fn neg(self, a: S::V) -> S::V {
        a
    }
    #[inline(always)]
    fn negated(self, x: u64) -> u32 {
        x as u32
    }

    /// The elements move to the top of their lanes, where the bit that is shifted out is easy to test.
    #[inline(always)]
    fn mul_add(self, sum: S::V, a: S::V, b: S::V) -> S::V {
        let s = self.simd;
        let spare = 16u32.wrapping_sub(self.degree);
        let mut a = s.left32(a, spare);
        let b = s.left32(b, spare);
        let carry = s.left32(self.splat(self.carry), spare);
        let mut product = s.and(s.top16(a), b);
        for _ in 1..self.degree {
            a = s.add16(a, a);
            product = s.xor(s.xor(s.add16(product, product), s.and(s.top16(a), b)), s.and(s.top16(product), carry));
        }
        s.xor(sum, s.right32(product, spare))
    }

    #[inline(always)]
    fn add_multiple(self, to: &mut [S::V], c: u32, from: &[S::V]) {
        let s = self.simd;
        let low = &self.products[c as usize % 256][0];
        if self.degree <= 8 {
            let tables = [s.splat128(&low[0][0]), s.splat128(&low[0][1])];
            for (to, &from) in to.iter_mut().zip(from) {
                *to = s.xor(*to, self.select(&tables, from));
            }
            return;
        }
        let high = &self.products[c as usize / 256][1];
        let mut tables = [[s.zero(); 4]; 2];
        for byte in 0..2 {
            for k in 0..4 {
                tables[byte][k] = s.xor(s.splat128(&low[byte][k]), s.splat128(&high[byte][k]));
            }
        }
        for (to, &from) in to.iter_mut().zip(from) {
            *to = s.xor(s.xor(*to, self.select(&tables[0], from)), s.left32(self.select(&tables[1], from), 8));
        }
    }
}
