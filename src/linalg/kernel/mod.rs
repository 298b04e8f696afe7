//! The inner loops of linear algebra, each in a vector form that is chosen at run time.

mod arith;
mod batch;
#[cfg(feature = "bench")]
pub mod bench;
mod dispatch;
mod eliminate;
mod lanes;
mod lockstep;
#[cfg(any(test, feature = "bench"))]
mod plain;
mod product;
mod spin;
#[cfg(test)]
mod tests;
mod vector;

pub(crate) use batch::{Batch, Layout};
pub(crate) use eliminate::NO_LEAD;

use super::Matrix;
use crate::Field;
use arith::{Wide, with_arith};
use dispatch::Isa;

/// Below this length a call into vector code costs more than it saves.
const SHORT: usize = 8;

fn vectorises(f: Field, len: usize) -> bool {
    len >= SHORT && f.degree() == 1 && f.p() < 1 << 16
}

/// target += c source.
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
    Isa::best().product(a, b)
}

/// Eliminates with pivots before column `limit`, and gives each row's pivot column or [`NO_LEAD`].
///
/// Rows stay in place, and pivots become 1. A pivot's column is cleared below it, and with `above` everywhere.
pub(crate) fn eliminate(a: &Matrix, limit: usize, above: bool) -> (Matrix, Vec<usize>) {
    let mut out = Matrix::zero(a.field(), a.rows(), a.cols());
    let leads = Isa::best().eliminate(a, limit, above, Some(out.data_mut()));
    (out, leads)
}

/// The pivot columns that [`eliminate`] finds.
pub(crate) fn leads(a: &Matrix) -> Vec<usize> {
    Isa::best().eliminate(a, a.cols(), false, None)
}

/// Polynomials whose product is the characteristic polynomial, up to a scalar.
pub(super) fn cyclic_factors(a: &Matrix) -> Vec<Vec<u32>> {
    Isa::best().cyclic_factors(a)
}

impl Isa {
    #[inline]
    fn axpy(self, f: Field, target: &mut [u32], c: u32, source: &[u32]) {
        if vectorises(f, target.len()) {
            self.run(vector::Axpy(Wide::new(f), target, c, source));
        } else {
            target.iter_mut().zip(source).for_each(|(x, &y)| *x = f.add(*x, f.mul(c, y)));
        }
    }

    #[inline]
    fn scale(self, f: Field, target: &mut [u32], c: u32) {
        if vectorises(f, target.len()) {
            self.run(vector::Scale(Wide::new(f), target, c));
        } else {
            target.iter_mut().for_each(|x| *x = f.mul(*x, c));
        }
    }

    #[inline]
    fn dot(self, f: Field, a: &[u32], b: &[u32]) -> u32 {
        if vectorises(f, a.len()) {
            self.run(vector::Dot(Wide::new(f), a, b))
        } else {
            a.iter().zip(b).fold(0, |sum, (&x, &y)| f.add(sum, f.mul(x, y)))
        }
    }

    fn product(self, a: &Matrix, b: &Matrix) -> Matrix {
        with_arith!(a.field(), b.cols(), |arith, W| self.run(product::Product::<_, W>(arith, a, b)))
    }

    fn eliminate(self, matrix: &Matrix, limit: usize, above: bool, out: Option<&mut [u32]>) -> Vec<usize> {
        with_arith!(matrix.field(), matrix.cols(), |arith, W| {
            self.run(eliminate::Eliminate::<_, W> { arith, matrix, limit, above, out })
        })
    }

    fn cyclic_factors(self, a: &Matrix) -> Vec<Vec<u32>> {
        let width = a.cols() + 1;
        with_arith!(a.field(), width, |arith, W| self.run(spin::Spin::<_, W>(arith, a)))
    }
}
