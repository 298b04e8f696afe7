//! Invariants, decompositions and named families of spaces.

mod algebras;
mod decompose;
pub mod families;
mod names;
mod orders;
mod ranks;

pub use algebras::{AdjointType, CentroidType, Involution, SimpleFactor, adjoint_type, centroid_type};
pub use decompose::{Decomposition, Factor, central_factors, direct_factors};
pub use names::{explain, names};
pub(crate) use orders::factorise_linear;
pub use orders::{Factorisation, factorise_order, inner_order};
pub use ranks::{Counts, character_degrees, class_sizes, conjugacy_classes, form_ranks, vector_ranks};
