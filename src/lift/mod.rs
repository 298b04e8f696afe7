//! Canonical forms, automorphisms and isomorphisms of p-groups of any class.
//!
//! Write G_c for the largest quotient of p-class c. Then G_(c+1) is the p-covering group of G_c modulo a subspace of
//! the multiplicator, and its class is the orbit of that subspace under Aut(G_c) (O'Brien). Once a complete flag of
//! V = G / Phi(G) is chosen, all these groups are triangular, and each layer has a normal form (`stage`, `tower`). So
//! there is one search, over the flags of V. The engine narrows it to the flags that the canonical G_2 allows
//! (`frames`), and the graded Lie rings of the whole group tell the rest apart (`graded`).

mod thresholds;

mod answers;
mod graded;
mod stage;

mod frames;
mod tower;

mod searched;

mod abelian;

mod solution;

mod compare;
mod descendants;

#[cfg(test)]
mod tests;

pub(crate) use answers::Automorphisms;
pub(crate) use compare::isomorphism;
pub(crate) use descendants::{Named, Parent};
pub(crate) use searched::isomorphism_over_identity;
pub(crate) use solution::Solution;
