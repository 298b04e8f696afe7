//! Alternating matrix spaces and the maps between them.

mod alternating;
mod powers;
pub(crate) mod scan;
mod serialise;
pub(crate) mod sieve;
pub(crate) mod sieve_cost;
mod support;
mod witness;

pub use alternating::Space;
pub(crate) use scan::Side;
pub(crate) use witness::Target;
pub use witness::Witness;
