//! Alternating matrix spaces and the maps between them.

mod alternating;
mod witness;

pub use alternating::Space;
pub use witness::Witness;
