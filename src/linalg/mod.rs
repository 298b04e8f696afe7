//! Matrices and subspaces over a finite field. Vectors are rows.

mod counting;
mod elimination;
pub(crate) mod kernel;
mod matrix;
mod subspace;

pub(crate) use counting::{gaussian_binomial, gl_generators, gl_order, points, vectors};
pub use matrix::Matrix;
pub(crate) use subspace::{Span, Subspace};
