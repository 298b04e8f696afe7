//! Conway polynomials, computed from their definition.
//!
//! The Conway polynomial of degree k over GF(p) is the first primitive one, in the order of
//! (a_(k-1), ..., a_0) for x^k - a_(k-1) x^(k-1) + ... + (-1)^k a_0, whose root z has z^((p^k-1)/(p^d-1)) a root of
//! the Conway polynomial of degree d for every d dividing k. Up to 2^16 elements the search takes milliseconds.

use super::integers::{factorise, primitive_root};

/// Residues modulo a monic polynomial, given by its lower coefficients.
struct Residues<'a> {
    p: u64,
    tail: &'a [u64],
}

impl Residues<'_> {
    fn constant(&self, c: u64) -> Vec<u64> {
        (0..self.tail.len()).map(|i| if i == 0 { c } else { 0 }).collect()
    }

    fn mul(&self, a: &[u64], b: &[u64]) -> Vec<u64> {
        let mut product = self.constant(0);
        for &c in a.iter().rev() {
            times_root(&mut product, self.tail, self.p);
            product.iter_mut().zip(b).for_each(|(x, y)| *x = (*x + c * y) % self.p);
        }
        product
    }

    fn root_power(&self, exponent: u64) -> Vec<u64> {
        (0..=exponent.ilog2()).rev().fold(self.constant(1), |power, bit| {
            let mut power = self.mul(&power, &power);
            if exponent >> bit & 1 == 1 {
                times_root(&mut power, self.tail, self.p);
            }
            power
        })
    }

    fn is_root(&self, x: &[u64], tail: &[u64]) -> bool {
        let value = tail.iter().rev().fold(self.constant(1), |value, c| {
            let mut value = self.mul(&value, x);
            value[0] = (value[0] + c) % self.p;
            value
        });
        value == self.constant(0)
    }
}

/// Multiplies a residue by the root of the monic polynomial with lower coefficients `tail`.
pub(super) fn times_root(x: &mut [u64], tail: &[u64], p: u64) {
    x.rotate_right(1);
    let top = std::mem::take(&mut x[0]);
    x.iter_mut().zip(tail).for_each(|(x, t)| *x = (*x + top * (p - t)) % p);
}

/// The coefficients of the Conway polynomial below the leading one, constant first.
pub(super) fn conway(p: u64, k: u32) -> Vec<u64> {
    if k == 1 {
        return vec![p - primitive_root(p)];
    }
    let units = p.pow(k) - 1;
    let primes = factorise(units);
    let subfields: Vec<_> = (1..k).filter(|&d| k.is_multiple_of(d)).map(|d| (p.pow(d) - 1, conway(p, d))).collect();
    let candidate = |index: u64| -> Vec<u64> {
        (0..k)
            .map(|i| (index / p.pow(i) % p, (k - i) % 2))
            .map(|(a, odd)| if odd == 1 { (p - a) % p } else { a })
            .collect()
    };
    (0..=units)
        .map(candidate)
        .find(|tail| {
            let ring = Residues { p, tail };
            let one = ring.constant(1);
            subfields.iter().all(|(order, sub)| ring.is_root(&ring.root_power(units / order), sub))
                && ring.root_power(units) == one
                && primes.iter().all(|(r, _)| ring.root_power(units / r) != one)
        })
        .expect("a Conway polynomial exists in every degree")
}

#[cfg(test)]
mod tests {
    #[test]
    fn agrees_with_published_polynomials() {
        assert_eq!(super::conway(2, 8), [1, 0, 1, 1, 1, 0, 0, 0]);
        assert_eq!(super::conway(2, 6), [1, 1, 0, 1, 1, 0]);
        assert_eq!(super::conway(3, 2), [2, 2]);
        assert_eq!(super::conway(3, 6), [2, 2, 1, 0, 2, 0]);
        assert_eq!(super::conway(5, 4), [2, 4, 4, 0]);
        assert_eq!(super::conway(7, 3), [4, 0, 6]);
    }
}
