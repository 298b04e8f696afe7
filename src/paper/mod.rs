//! The algorithms and models of Li and Qiao, "Linear algebraic analogues of the graph isomorphism problem and the
//! Erdős-Rényi model" (arXiv:1708.04501).
//!
//! The algorithms follow the paper and never call the engine, so they are independent checks on it. They reach only
//! small spaces.

pub mod dynamic;
pub mod experiment;
mod li_qiao;
mod matrix_group;

mod models;
mod properties;
mod stability;
mod subspaces;
mod tuple;

pub use li_qiao::LiQiao;
pub use matrix_group::{Coset, MatrixGroup};

pub use models::{Model, Sampler};
pub use properties::Properties;
pub use stability::Stability;
pub use subspaces::{gaussian_binomial, largest_independent_subspace, least_carrier, subspaces};
pub use tuple::Tuple;
