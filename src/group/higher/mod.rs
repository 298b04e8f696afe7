//! Groups of p-class 3 or more, with the generators and the form in which they were given.

mod marked;

mod abelianisation;
mod finiteness;
mod ladder;

mod presented;
mod residues;
mod sifting;

pub(crate) use marked::{Accepted, HigherGroup};
pub(super) use marked::{Spelling, Whole};
pub(super) use presented::Taken;
pub(super) use residues::of_residues;
pub(super) use sifting::{Sifted, sift};
