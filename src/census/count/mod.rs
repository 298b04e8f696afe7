//! The number of orbits of GL(n, q) on the m-dimensional spaces of forms, without listing them.
//!
//! By the Cauchy-Frobenius lemma this is the mean, over g in GL(n, q), of the number of subspaces that g fixes. The
//! eigenvalues of a uniform g are distributed like those of a uniform element of the torus of a uniform permutation in
//! S_n, and given them the unipotent part is uniform in their centraliser. So the work is:
//!
//! 1. for each `torus`, count its elements by which of their eigenvalues on the forms agree (`pattern`), either one by
//!    one (`elements`, about q^n steps in all) or for all q at once (`types`);
//! 2. for each such pattern and unipotent class, find the Jordan blocks on the forms (`spectrum`, `jordan`);
//! 3. count their invariant subspaces in every dimension at once (`submodules`), and add up (`sum`).
//!
//! `numbers` does this in the integers, and `formulas` in the polynomials. Either sum must be divisible by the order of
//! the group, which checks every step.
//!
//! Source: Higman (1960), on enumerating p-groups.

mod characters;
mod choose;
mod counter;
mod elements;
mod formulas;
mod jordan;
mod numbers;
mod order;
mod pattern;
mod ring;
mod spectrum;
mod submodules;
mod sum;
mod table;
#[cfg(test)]
mod tests;
mod torus;
mod types;

pub use counter::{ByShape, Counter, count, count_by_order, higman_exponent};
pub use table::Restriction;
