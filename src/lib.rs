//! Isomorphism of finite p-groups, and isometry of alternating matrix spaces.
//!
//! The core is class 2 and exponent p. By Baer's correspondence such a group is a [`Space`] of alternating matrices,
//! and two groups are isomorphic exactly when their spaces are isometric. [`isometry`] decides that,
//! [`canonical_form`] names the class, and [`autometries`] gives its symmetry.
//!
//! ```
//! use baer::{Field, Options, Space, Verdict};
//!
//! let g = Space::random(Field::new(3)?, 8, 8, 1)?;
//! let (h, options) = (g.scrambled(2), Options::default());
//!
//! let Verdict::Isomorphic(witness) = baer::isometry(&g, &h, &options)? else { panic!("they are one space") };
//! witness.verify(&g, &h)?;
//! assert_eq!(baer::canonical_form(&g, &options)?.id, baer::canonical_form(&h, &options)?.id);
//! # Ok::<(), baer::Error>(())
//! ```
//!
//! [`ask`] puts the same questions to p-groups of any class as users hold them, and answers on their own generators.
//! [`format`](mod@format) reads and writes groups, and [`group`] takes them to spaces and back. [`structure`] has
//! invariants, decompositions and named families, [`census`] counts and lists, and [`paper`] holds the methods of Li and
//! Qiao. The library never prints or exits; a [`Control`] limits, cancels and watches long work.

mod control;
mod error;

mod field;
mod limits;
mod linalg;
mod space;

mod algebra;
mod engine;
mod orbit;
mod pgroup;

mod lift;

pub mod ask;
pub mod census;
pub mod format;
pub mod group;
pub mod paper;
pub mod structure;

pub use control::{Control, Progress};
pub use engine::{
    Autometries, AutometryGroup, Canonical, Options, Reason, Scheme, Subgroup, Verdict, autometries, brute_force,
    canonical_form, isometry, symmetry,
};
pub use error::{Error, Result};
pub use field::Field;
pub use linalg::Matrix;
#[cfg(feature = "bench")]
#[doc(hidden)]
pub use linalg::kernel::bench;
pub use num_bigint::BigUint;
pub use space::{Space, Witness};

/// The number of the default [`Scheme`]. Canonical forms and ids compare only within one scheme.
pub const SCHEME: u32 = 1;
