//! GF(p^k) as k vectors over GF(p), one for each digit.
//!
//! Multiplying by a scalar is a k x k matrix over GF(p), so a multiple of a group costs k^2 products of vectors.

use super::{Rows, pieces, pieces_mut};
use crate::Field;
use crate::linalg::kernel::arith::{Arith, Narrow};
use crate::linalg::kernel::simd::Simd;

/// That of GF(3^10), the highest of any field of odd order.
const HIGHEST_DEGREE: usize = 10;

#[derive(Clone, Copy)]
pub(crate) struct Planes<S> {
    prime: Narrow<S>,
    degree: usize,
    /// Zero if the lanes do not hold the k products of one addition.
    additions: usize,
    digits: &'static [u16],
}

impl<S: Simd> Planes<S> {
    #[inline]
    pub(crate) fn new(simd: S, field: Field) -> Self {
        let prime = Narrow::new(simd, field);
        let degree = field.degree() as usize;
        Self { prime, degree, additions: prime.budget() / degree, digits: field.digits_of_powers() }
    }

    #[inline(always)]
    fn add_by(self, to: &mut [S::V], c: u32, from: &[S::V], k: usize, crowded: bool) {
        // Row i has the digits of c z^i.
        let matrix = &self.digits[self.scalars().tabled_log(c).wrapping_mul(k)..][..k.wrapping_mul(k)];
        for (to, from) in pieces_mut(to, k).zip(pieces(from, k)) {
            for (row, &from) in pieces(matrix, k).zip(from) {
                for (to, &digit) in to.iter_mut().zip(row) {
                    let sum = self.prime.mul_add(*to, self.set().splat16(digit), from);
                    *to = if crowded { self.prime.reduce(sum) } else { sum };
                }
            }
        }
    }
}

impl<S: Simd> Rows for Planes<S> {
    type Set = S;
    type Group = [S::V; HIGHEST_DEGREE];
    const COLUMNS: usize = Narrow::<S>::WIDTH;

    #[inline(always)]
    fn set(self) -> S {
        self.prime.simd()
    }
    #[inline(always)]
    fn scalars(self) -> Field {
        self.prime.field()
    }
    #[inline(always)]
    fn planes(self) -> usize {
        self.degree
    }
    #[inline(always)]
    fn additions(self) -> usize {
        if self.additions == 0 { usize::MAX } else { self.additions }
    }

    #[inline(always)]
    fn pack_group(self, from: &[u32], to: &mut [S::V]) {
        let s = self.set();
        let prime = self.prime;
        let mut rest = self.prime.load(from);
        for plane in to {
            let (quotient, remainder) = prime.divide(rest);
            *plane = prime.trim(remainder);
            rest = s.add16(quotient, s.min16(s.sub16(remainder, *plane), prime.splat(1)));
        }
    }

    #[inline(always)]
    fn unpack_group(self, from: &[S::V], to: &mut [u32]) {
        let prime = self.prime;
        let mut elements = self.set().zero();
        for &plane in from.iter().rev() {
            elements = prime.mul_add(plane, elements, prime.splat(self.scalars().p()));
        }
        prime.store(elements, to);
    }

    #[inline(always)]
    fn negated_entry(self, row: &[S::V], j: usize) -> u32 {
        let prime = self.prime;
        let mut element = 0u32;
        for plane in row[self.group_of(j)..][..self.degree].iter().rev() {
            let digit = prime.negated(prime.get(plane, j % Self::COLUMNS));
            element = element.wrapping_mul(self.scalars().p()).wrapping_add(digit);
        }
        element
    }

    #[inline(always)]
    fn leading(self, row: &[S::V]) -> Option<(usize, u32)> {
        for (g, group) in pieces(row, self.degree).enumerate() {
            let mut any = self.set().zero();
            for &plane in group {
                any = self.set().or(any, plane);
            }
            if let Some(lane) = self.prime.first(any) {
                return Some((g * Self::COLUMNS + lane, self.scalars().neg(self.negated_entry(group, lane))));
            }
        }
        None
    }

    #[inline(always)]
    fn add_row(self, to: &mut [S::V], c: u32, from: &[S::V]) {
        // Only degree 2 has primes so large as to crowd the lanes, and its short loops gain most from a fixed length.
        match self.degree {
            _ if c == 0 => {}
            2 => self.add_by(to, c, from, 2, self.additions == 0),
            k => self.add_by(to, c, from, k, false),
        }
    }

    #[inline(always)]
    fn reduce_row(self, row: &mut [S::V]) {
        self.prime.reduce_row(row);
    }
    #[inline(always)]
    fn relax_row(self, row: &mut [S::V]) {
        self.prime.relax_row(row);
    }
}
