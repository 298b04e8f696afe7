//! Groups of p-class 2, and their correspondence with alternating spaces, which for exponent p is Baer's.
//!
//! - [`Group`] is the group of a space, with element arithmetic.
//! - [`MarkedGroup`] is a group as a user gave it: by a table, a presentation, permutations or matrices. It knows
//!   its space, and where its own generators lie in the group of that space.
//! - [`Isomorphism`] turns a witness between two spaces into a checked map on those generators.
//!
//! ```
//! use baer::format::{ReadOptions, read_group};
//! use baer::group::Isomorphism;
//! use baer::{Options, Verdict};
//!
//! let g = read_group("<a, b | class 2, exponent 3>", &ReadOptions::default())?;
//! let h = read_group("Group([ (1,4,7)(2,5,8)(3,6,9), (4,5,6)(7,9,8) ])", &ReadOptions::default())?;
//! let Verdict::Isomorphic(witness) = baer::isometry(g.space(), h.space(), &Options::default())? else {
//!     panic!("both are the Heisenberg group of order 27");
//! };
//! let map = Isomorphism::from_witness(&g, &h, &witness)?;
//! assert_eq!(map.pairs()[0].0, "a");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Each block of modules uses only the blocks above it.
mod fault;
pub(crate) mod limits;
mod word;

mod cosets;
mod evidence;
mod free;
mod model;
mod presentation;
mod sparse;

mod concrete;
mod forcing;
mod lie;
mod pc;

mod collected;
mod matrices;
mod permutations;
mod quotient;
mod table;

mod marked;
mod proof;

mod higher;

mod accept;
mod cayley;
mod given;
mod isomorphism;
mod tabulate;

mod spelt;

pub use isomorphism::Isomorphism;
pub use marked::MarkedGroup;
pub use model::{Element, Group};

pub(crate) use fault::Fault;
pub(crate) use higher::{Accepted, HigherGroup};
pub(crate) use marked::{Quotient, Source};
pub(crate) use matrices::Linear;
pub(crate) use permutations::Symmetric;
pub(crate) use presentation::{Claims, Presentation, Relation, Taking};
pub(crate) use spelt::Marked;
pub(crate) use word::{Arithmetic, Word, Words};
