//! The inner loops of linear algebra, each in a vector form that is chosen at run time.
//!
//! From the bottom up: `simd` has the instructions, `arith` the field on a vector, `rows` the row operations, and
//! `routines` what is compiled for each of those. `choose` holds every threshold. Arithmetic on indices wraps in the
//! inner loops, where the length of a slice bounds it, so that checks for overflow cost nothing there.

mod arith;
mod batch;
#[cfg(feature = "bench")]
pub mod bench;
mod choose;
mod eliminate;
mod pivots;
#[cfg(any(test, feature = "bench"))]
mod plain;
mod product;
mod routines;
mod rows;
mod scratch;
mod simd;
mod spin;
#[cfg(test)]
mod tests;
mod tiles;
mod update;
mod vector;

pub(crate) use batch::{Batch, Layout};
pub(crate) use pivots::NO_LEAD;

use super::Matrix;
use crate::Field;
use arith::{Long, Wide};
use choose::Packing;
use eliminate::Elimination;
use routines::{enabled, with_routines};
use simd::{Isa, Simd, with_simd};

/// target += c source, as far as both reach.
#[inline]
pub(crate) fn axpy(f: Field, target: &mut [u32], c: u32, source: &[u32]) {
    if c != 0 {
        Isa::best().axpy(f, target, c, source);
    }
}

/// target *= c.
#[inline]
pub(crate) fn scale(f: Field, target: &mut [u32], c: u32) {
    if c != 1 {
        Isa::best().scale(f, target, c);
    }
}

#[inline]
pub(crate) fn dot(f: Field, a: &[u32], b: &[u32]) -> u32 {
    Isa::best().dot(f, a, b)
}

pub(super) fn product(a: &Matrix, b: &Matrix) -> Matrix {
    let isa = Isa::best();
    let direct = choose::direct_product(a.rows(), a.cols(), b.cols());
    // A direct product would pack bits anew for every four rows.
    isa.product(choose::packing(isa, a.field(), if direct && a.field().q() == 2 { 0 } else { b.cols() }), direct, a, b)
}

/// Eliminates with pivots before column `limit`, and gives each row's pivot column or [`NO_LEAD`].
///
/// Rows stay in place, and pivots become 1. A pivot's column is cleared below it, and with `above` everywhere.
pub(crate) fn eliminate(a: &Matrix, limit: usize, above: bool) -> (Matrix, Vec<usize>) {
    let mut out = Matrix::zero(a.field(), a.rows(), a.cols());
    let leads = eliminate_into(a, limit, above, Some(out.data_mut()));
    (out, leads)
}

/// The pivot columns that [`eliminate`] finds.
pub(crate) fn leads(a: &Matrix) -> Vec<usize> {
    eliminate_into(a, a.cols(), false, None)
}

fn eliminate_into(matrix: &Matrix, limit: usize, above: bool, out: Option<&mut [u32]>) -> Vec<usize> {
    let isa = Isa::best();
    let f = matrix.field();
    let heights = choose::panels(matrix.rows(), matrix.cols());
    let packing = choose::packing(isa, f, matrix.cols());
    with_routines(isa, packing, f, |routines| Elimination { routines, matrix, limit }.run(above, heights, out))
}

/// Polynomials whose product is the characteristic polynomial, up to a scalar.
pub(super) fn cyclic_factors(a: &Matrix) -> Vec<Vec<u32>> {
    let isa = Isa::best();
    with_routines(isa, choose::packing(isa, a.field(), a.cols()), a.field(), |routines| routines.cyclic_factors(a))
}

impl Isa {
    fn axpy(self, f: Field, target: &mut [u32], c: u32, source: &[u32]) {
        match choose::for_one_pass(self, f, target.len()) {
            Some(packing) => with_routines(self, packing, f, |routines| routines.combine(target, c, Some(source))),
            None => target.iter_mut().zip(source).for_each(|(x, &y)| *x = f.mul_add(*x, c, y)),
        }
    }

    fn scale(self, f: Field, target: &mut [u32], c: u32) {
        match choose::for_one_pass(self, f, target.len()) {
            Some(packing) => with_routines(self, packing, f, |routines| routines.combine(target, c, None)),
            None => target.iter_mut().for_each(|x| *x = f.mul(*x, c)),
        }
    }

    fn dot(self, f: Field, a: &[u32], b: &[u32]) -> u32 {
        with_simd!(self, |simd| match choose::for_one_pass(self, f, a.len()) {
            Some(Packing::Narrow | Packing::Wide) => enabled!(simd, vector::dot(Wide::new(simd, f), a, b)),
            Some(Packing::Long) => enabled!(simd, vector::dot(Long::new(simd, f), a, b)),
            _ => a.iter().zip(b).fold(0, |sum, (&x, &y)| f.mul_add(sum, x, y)),
        })
    }

    /// The product is direct only if the packing allows it.
    fn product(self, packing: Packing, direct: bool, a: &Matrix, b: &Matrix) -> Matrix {
        let mut out = Matrix::zero(a.field(), a.rows(), b.cols());
        if a.cols() > 0 && !out.data().is_empty() {
            with_routines(self, packing, a.field(), |routines| match routines.tiled().filter(|_| direct) {
                Some(tiled) => tiled.product(a, b, out.data_mut()),
                None => product::packed(routines, a, b, out.data_mut()),
            });
        }
        out
    }
}
