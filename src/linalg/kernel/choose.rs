//! Which kernel serves which field and size. No choice here changes a result.

use super::simd::{Isa, Portable, Simd};
use crate::Field;

/// How elements lie in vectors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Packing {
    /// GF(2), a bit each.
    Bits,
    /// Primes below 2^7, in 16-bit lanes.
    Narrow,
    /// Primes below 2^15, in 32-bit lanes.
    Wide,
    /// Any prime, in 64-bit lanes.
    Long,
    /// GF(2^k) with k > 1, in 16-bit lanes.
    Carryless,
    /// GF(p^k) with odd p and k > 1, a vector for each digit.
    Planes,
    /// Any field, an element at a time.
    Tabled,
}

/// The narrowest lanes that hold four products, as the fraction-free steps of a batch need three.
#[inline]
fn of_prime(f: Field) -> Packing {
    match f.p() {
        ..0x80 => Packing::Narrow,
        0x80..0x8000 => Packing::Wide,
        _ => Packing::Long,
    }
}

/// The packing for rows of this length.
#[inline]
pub(super) fn packing(isa: Isa, f: Field, cols: usize) -> Packing {
    let k = f.degree() as usize;
    match f.p() {
        // A shorter row is a few vectors either way, and bits are slower to pack.
        2 if k == 1 && cols > 128 => Packing::Bits,
        _ if k == 1 => of_prime(f),
        2 if Portable::LOOKS_UP || !matches!(isa, Isa::Portable) => Packing::Carryless,
        // A multiple of a row costs k^2 products of vectors, each about a sixth of one element by the tables.
        3.. if 6 * cols >= k * k => Packing::Planes,
        _ => Packing::Tabled,
    }
}

/// The packing for one pass over rows of this length, or `None` if a scalar loop is quicker.
#[inline]
pub(super) fn for_one_pass(isa: Isa, f: Field, len: usize) -> Option<Packing> {
    match f.degree() as usize {
        _ if len < 8 => None,
        1 => Some(of_prime(f)),
        // Taking the digits apart and together costs as much as the products.
        k if f.p() > 2 && len < 4 * k => None,
        _ => Some(packing(isa, f, len)).filter(|&packing| packing != Packing::Tabled),
    }
}

/// Whether a product is computed without packing its factors. That costs a load for every four rows.
#[inline]
pub(super) fn direct_product(rows: usize, depth: usize, cols: usize) -> bool {
    rows <= 8 || depth <= 16 || rows * depth * cols <= 1 << 15
}

/// Whether an update is done by tiles, which cost about a sixth of a row operation for every coefficient, zero or not.
pub(super) fn tiles(coefficients: &[u32], depth: usize) -> bool {
    coefficients.len() >= 4 * depth && 6 * coefficients.iter().filter(|&&c| c != 0).count() > coefficients.len()
}

/// The heights of the panels of an elimination. Panels repeat some work, and pay once the matrix leaves the cache.
#[inline]
pub(super) fn panels(rows: usize, cols: usize) -> &'static [usize] {
    match rows.min(cols) {
        ..=96 => &[],
        97..=512 => &[32],
        _ => &[128, 16],
    }
}

/// How the matrices of a batch lie in lanes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Slicing {
    /// An element in each lane. Not for [`Packing::Planes`].
    Lanes(Packing),
    /// GF(3), in two bits.
    Ternary,
    /// As matrices over the prime field, k times as large each way.
    Descent,
}

/// The slicing for so many matrices with at most `side` rows and columns.
pub(super) fn slicing(f: Field, count: usize, side: usize) -> Slicing {
    // With fewer matrices most of the bits of a vector would be idle.
    let many = count > 96;
    let k = f.degree() as usize;
    match f.q() {
        2 => Slicing::Lanes(Packing::Bits),
        3 if many => Slicing::Ternary,
        _ if k == 1 => Slicing::Lanes(of_prime(f)),
        _ if f.p() == 2 => Slicing::Lanes(Packing::Carryless),
        // Descent takes k^3 times the steps and k^2 times the memory, in lanes that are some hundred times quicker
        // than the tables, or a thousand as bits.
        _ if count >= 16 && k * side <= 160 && k <= if f.p() == 3 && many { 6 } else { 3 } => Slicing::Descent,
        _ => Slicing::Lanes(Packing::Tabled),
    }
}
