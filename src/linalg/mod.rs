//! Matrices, subspaces and polynomials over a finite field. Vectors are rows.

mod counting;
mod elimination;
mod factor;
pub(crate) mod kernel;
mod matrix;
mod poly;
mod subspace;

pub(crate) use counting::{gaussian_binomial, gl_generators, gl_order, points, vectors};
pub use matrix::Matrix;
pub(crate) use poly::Poly;
pub(crate) use subspace::{Span, Subspace};
