//! Questions about groups, whatever form they were given in. The command and the Python module are users of this.
//!
//! An [`Input`] is a group or a space, and [`Settings`] say how to work. The answers serialise to the command's JSON.
//!
//! ```
//! use baer::ask::{self, Input, Settings};
//! use baer::format::{ReadOptions, read_group};
//!
//! let read = |text| read_group(text, &ReadOptions::default()).map(Input::from);
//! let g = read("<a, b | class 2, exponent 3>")?;
//! let h = read("Group([ (1,4,7)(2,5,8)(3,6,9), (4,5,6)(7,9,8) ])")?;
//! let settings = Settings::default();
//!
//! assert!(ask::isomorphism(&g, &h, &settings)?.is_isomorphic());
//! assert_eq!(ask::canonical_form(&g, &settings)?.id, ask::canonical_form(&h, &settings)?.id);
//! assert_eq!(ask::automorphisms(&g, &settings)?.order, Some(432u32.into()));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Each block of modules uses only the blocks above it.
mod numbers;
mod parts;
mod settings;

// One module for each kind of input, with all that is special to it.
mod class2;
mod higher;

// The only module that tells the kinds apart.
mod input;

mod check;

mod automorphisms;
mod batch;
mod canonical;
mod catalogue;
mod classify;
mod isomorphism;

mod descendants;
mod identify;

mod generation;

pub use automorphisms::{Automorphisms, automorphisms, generating_maps};
pub use batch::each;
pub use canonical::{CanonicalForm, canonical_form};
pub use catalogue::{Built, Catalogues};
pub use check::{Check, Checks};
pub use classify::{Class, Classification, Classifier, Unplaced};
pub use descendants::{Bounds, Descent, Listed, descendants};
pub use generation::{Counts, Generation, Stratum};
pub use identify::{Identity, identify};
pub use input::{Input, decomposition, direct_product, invariants, verify};
pub use isomorphism::{Comparison, comparable, isomorphism};
pub use numbers::abridged;
pub use parts::{Decomposition, Dimensions, Effort, Factor, Invariants, Kernel, Map};
pub use settings::{Method, Settings};
