//! Isomorphism of p-groups of class 2 and exponent p, and isometry of alternating matrix spaces.

mod control;
mod error;

mod field;
mod linalg;
mod space;

mod algebra;
mod engine;

pub mod census;
pub mod format;
pub mod group;
pub mod paper;
pub mod structure;

pub use control::{Control, Progress};
pub use engine::{
    Autometries, Canonical, Options, Reason, Verdict, autometries, brute_force, canonical_form, isometry, symmetry,
};
pub use error::{Error, Result};
pub use field::Field;
pub use linalg::Matrix;
#[cfg(feature = "bench")]
#[doc(hidden)]
pub use linalg::kernel::bench;
pub use num_bigint::BigUint;
pub use space::{Space, Witness};

/// The version of the canonical scheme. Canonical forms and ids compare only within one version.
pub const SCHEME: u32 = 1;
