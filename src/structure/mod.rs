//! Invariants, decompositions and named families of spaces.

mod algebras;
mod decompose;
pub mod families;
mod ranks;

pub use algebras::{AdjointType, CentroidType, Involution, SimpleFactor, adjoint_type, centroid_type};
pub use decompose::{Decomposition, Factor, central_factors, direct_factors};
pub use ranks::{Counts, character_degrees, conjugacy_classes, form_ranks, vector_ranks};
