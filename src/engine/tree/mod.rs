//! Individualisation and refinement, as in nauty, with subspaces in the place of cells.

mod algebras;
mod branch;
mod cell;
mod frame;
mod node;
mod operators;
mod orbits;
mod refine;
mod relations;
mod search;
mod spin;
mod tangents;
mod trace;

pub(super) use branch::ranks_per_node;
pub(super) use node::{Choice, Context, Node, Refined};
pub(super) use search::{least_leaf, root, unhalted};
pub(super) use trace::{Halt, Trace, hash};
