//! Individualisation and refinement, as in nauty, with subspaces in the place of cells.

mod front;
mod growth;
mod schedule;
mod search;
#[cfg(test)]
mod tests;
mod walk;

pub(super) use growth::{Methods, Refined, State, Tree};
pub(super) use search::least_leaf;
pub(super) use walk::{Branching, Child, Children, SearchTree, walk};
