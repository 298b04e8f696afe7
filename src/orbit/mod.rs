//! The canonical form and the stabiliser of a subspace under a matrix group, without walking its orbit.
//!
//! The group acts on a small space V, with a p-group as its kernel, and on a module that holds the subspace. The
//! stabiliser of a complete flag of V is triangular, and under such a group a subspace has a normal form
//! (`triangular`). So only the flags are searched (`search`), a point at a time. Tensors on V that the subspace
//! determines (`tensors`) tell most points apart. The flags that are tried are all those of V, or those that a given
//! matrix group reaches (`chain`).
//!
//! Every result depends on the group as a set, and never on its generators.

mod eigen;
mod operator;
mod program;

mod chain;
mod tensors;
mod triangular;

mod search;

#[cfg(test)]
mod tests;

pub(crate) use chain::{FlagChain, Triangular};
pub(crate) use operator::{Operator, Shift};
pub(crate) use program::Multiplication;
pub(crate) use search::{Canonised, Frames, Leaf, Object, Under, search};
pub(crate) use tensors::{Flags, Tensors};
pub(crate) use triangular::{Module, NormalForm, Wanted};
