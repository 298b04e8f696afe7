//! Reductions, each of which solves a space by itself or from smaller ones. The last resort is the search.
//!
//! Frozen: the basis that each gives.

mod compare;
mod cyclic;
mod direct;
mod dual;
mod extraspecial;
mod genus_one;
mod power;
mod radical;
mod reduction;
mod rewrite;
mod search;
mod symmetry;
mod table;

pub(super) use compare::compare;
pub(super) use cyclic::CyclicFactors;
pub(super) use direct::Direct;
pub(super) use dual::Dual;
pub(super) use extraspecial::Extraspecial;
pub(super) use genus_one::GenusOne;
pub(super) use power::CentralPower;
pub(super) use radical::Radical;
#[cfg(test)]
pub(super) use reduction::Recogniser;
pub(super) use reduction::{Job, Rules, recognise};
pub(super) use rewrite::Rewrite;
pub(super) use search::Search;
pub(super) use symmetry::Symmetry;
pub(super) use table::SmallTwoGroup;
