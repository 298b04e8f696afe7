//! The search.

mod answers;
pub mod brute_force;

pub use answers::{Autometries, Canonical, Options, Reason, Verdict};

use crate::{Error, Result, Space};

/// Decides whether two spaces are isometric.
pub fn isometry(g: &Space, h: &Space, options: &Options) -> Result<Verdict> {
    brute_force::isometry(g, h, &options.control)
}

/// The canonical form of a space.
pub fn canonical_form(space: &Space, options: &Options) -> Result<Canonical> {
    Ok(symmetry(space, options)?.0)
}

/// The autometry group of a space.
pub fn autometries(space: &Space, options: &Options) -> Result<Autometries> {
    brute_force::autometries(space, &options.control)
}

/// The canonical form and the autometry group, from one search.
pub fn symmetry(_space: &Space, _options: &Options) -> Result<(Canonical, Autometries)> {
    Err(Error::Undecided("canonical forms are not available yet".into()))
}
