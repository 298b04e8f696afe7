//! Leaves: nodes whose canonical basis and stabiliser follow in polynomial time.
//!
//! A basis of fixed points leaves a torus; a complete flag leaves a triangular group; and forms that are fixed up to
//! one scalar leave the isometries of a tuple.
//!
//! Frozen: each normal form, and the certificate that orders leaves.

mod layer;
mod marks;
mod solver;
mod torus;
mod triangular;
mod tuple;

pub(super) use solver::{Leaf, LeafSolver};
pub(super) use torus::Torus;
pub(super) use triangular::Triangular;
pub(super) use tuple::FixedForms;
