//! Matrices, subspaces and polynomials over a finite field. Vectors are rows.

mod counting;
mod elimination;
mod factor;
mod flag;
pub(crate) mod kernel;
mod matrix;
mod meataxe;
mod poly;
mod subspace;

pub(crate) use counting::{gaussian_binomial, gl_generators, gl_order, points, sp_order, vectors};
pub(crate) use flag::{Chain, Flag, Variance};
pub use matrix::Matrix;
pub(crate) use meataxe::proper_submodule;
pub(crate) use poly::Poly;
pub(crate) use subspace::{Span, Subspace};
