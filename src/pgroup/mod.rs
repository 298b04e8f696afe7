//! Finite p-groups of any class, as pc presentations.

// Each block of modules uses only the blocks above it.
pub(crate) mod limits;
mod pc;

mod filtration;
mod weighted;

mod automorphism;
mod cover;
mod map;
mod subgroup;

mod classes;
mod invariants;
mod kernel;
mod weighing;

mod products;
mod quotient;
mod random;

#[cfg(test)]
pub(crate) mod tests;

pub(crate) use automorphism::Automorphism;
pub(crate) use cover::Cover;
pub(crate) use filtration::{Filtration, Grading};
pub(crate) use kernel::KernelSequence;
pub(crate) use map::{Flaw, Map};
pub(crate) use pc::{Element, Letter, Pc};
pub(crate) use products::{AbelianSplitting, Cyclic, Part};
pub(crate) use quotient::{Laws, Presented, first_quotient, next_quotient};
pub(crate) use weighing::{Marking, weigh, weigh_tuple};
pub(crate) use weighted::{PGroup, Relation};
