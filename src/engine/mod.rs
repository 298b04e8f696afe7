//! Isometry, canonical forms and autometries, all from one search.
//!
//! A space is first reduced by its algebras (`reduce`). What remains goes to a search tree (`tree`), whose leaves are
//! solved in polynomial time (`leaf`). An isometry test tries sampling (`collision`) before it compares canonical forms.

mod answers;
pub mod brute_force;
mod collision;
mod compare;
mod leaf;
pub(crate) mod reduce;
#[cfg(test)]
mod tests;
mod tree;

use itertools::Itertools;
use rayon::prelude::*;

pub use answers::{Autometries, Canonical, Options, Reason, Verdict};

use crate::{Error, Matrix, Result, SCHEME, Space, Witness};
use reduce::{Job, Symmetry};

/// Decides whether two spaces are isometric.
///
/// A yes carries a verified witness. A no is a proof, unless [`Options::error`] allows a probable one.
pub fn isometry(g: &Space, h: &Space, options: &Options) -> Result<Verdict> {
    if let Some(error) = options.error.filter(|&error| !(error > 0.0 && error < 1.0)) {
        return Err(Error::Invalid(format!("the error bound must lie between 0 and 1, not at {error}")));
    }
    if let Some(reason) = Reason::of_shape(g, h) {
        return Ok(Verdict::NotIsomorphic(reason));
    }
    Ok(match compare::compare(g, h, options)? {
        Ok(rows) => Verdict::Isomorphic(Witness::checked(g, h, rows.transpose())?),
        Err(reason) => Verdict::NotIsomorphic(reason),
    })
}

/// The canonical form of a space.
pub fn canonical_form(space: &Space, options: &Options) -> Result<Canonical> {
    canonical(space, &solve(space, options, false)?)
}

/// The autometry group of a space.
pub fn autometries(space: &Space, options: &Options) -> Result<Autometries> {
    group(space, solve(space, options, true)?)
}

/// The canonical form and the autometry group, from one search.
pub fn symmetry(space: &Space, options: &Options) -> Result<(Canonical, Autometries)> {
    let symmetry = solve(space, options, true)?;
    Ok((canonical(space, &symmetry)?, group(space, symmetry)?))
}

fn solve(space: &Space, options: &Options, generators: bool) -> Result<Symmetry> {
    reduce::solve(space, Job { control: &options.control, generators, algebraic: true })
}

fn canonical(space: &Space, symmetry: &Symmetry) -> Result<Canonical> {
    let upper = space.span_on(&symmetry.basis);
    let shape = [space.field().q(), space.n() as u32, space.m() as u32];
    let bytes = shape.iter().chain(upper.data()).flat_map(|x| x.to_le_bytes()).collect_vec();
    let id = format!("{SCHEME}-{}", &blake3::hash(&bytes).to_hex()[..32]);
    let form = Space::from_upper(space.n(), &upper);
    Ok(Canonical { witness: Witness::checked(space, &form, symmetry.basis.transpose())?, space: form, id })
}

fn group(space: &Space, Symmetry { basis, order, changes }: Symmetry) -> Result<Autometries> {
    let (inverse, identity) = (basis.inverted(), Matrix::identity(space.field(), space.n()));
    let changes = changes.iter().filter(|&g| *g != identity).unique().collect_vec();
    let witness = |g: &&Matrix| Witness::checked(space, space, (&(&inverse * g) * &basis).transpose());
    let generators: Result<_> =
        if space.n() < 24 { changes.iter().map(witness).collect() } else { changes.par_iter().map(witness).collect() };
    Ok(Autometries { order, generators: generators? })
}
