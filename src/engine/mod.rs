//! Isometry, canonical forms and autometries, all from one search.
//!
//! A space is first reduced by its algebras (`reduce`). What remains goes to a search tree (`tree`) of nodes (`node`),
//! which are refined (`refine`), branch (`select`) and end in leaves that are solved in polynomial time (`leaf`). An
//! isometry test tries sampling (`collision`) before it compares canonical forms. A set of rules says which of these
//! methods are used: one of the `schemes` for an id, and the `working` rules for everything else.

mod answers;
mod event;
mod thresholds;
mod tuning;

mod node;

mod leaf;
mod refine;
mod select;

mod tree;

mod collision;
mod reduce;

mod schemes;
mod working;

pub mod brute_force;
mod group;
#[cfg(test)]
mod tests;

use itertools::Itertools;
use rayon::prelude::*;

pub use answers::{Autometries, Canonical, Options, Reason, Verdict};
pub use group::{AutometryGroup, Subgroup};
pub use schemes::Scheme;

use crate::limits::check_room;
use crate::space::Target;
use crate::{Control, Error, Matrix, Result, Space, Witness};
use reduce::{Job, Rules, Symmetry};
use working::WORKING;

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
    check_room(1, g.working_entries().max(h.working_entries()))?;
    let job = |rules| Job { control: &options.control, generators: false, rules };
    let compare = |rules| guarded(|| reduce::compare([g, h], job(rules), options));
    Ok(match with_fallback(&WORKING, g, &options.control, compare)? {
        Ok(rows) => {
            options.control.check()?;
            Verdict::Isomorphic(Witness::checked(g, h, rows.transpose())?)
        }
        Err(reason) => Verdict::NotIsomorphic(reason),
    })
}

/// The canonical form of a space, in [`Options::scheme`].
pub fn canonical_form(space: &Space, options: &Options) -> Result<Canonical> {
    let scheme = options.scheme.serving(space);
    canonical(space, &solve(space, options, scheme.rules(), false)?, scheme)
}

/// The canonical form under the working rules, with a witness to it. It compares only with others of the same run.
///
/// There is no fallback, since two isometric spaces could then get their forms from different rules.
pub(crate) fn working_form(space: &Space, options: &Options) -> Result<(Space, Witness)> {
    form(space, &solve(space, options, &WORKING, false)?)
}

/// The autometry group of a space.
pub fn autometries(space: &Space, options: &Options) -> Result<Autometries> {
    let symmetry = with_fallback(&WORKING, space, &options.control, |rules| solve(space, options, rules, true))?;
    group(space, symmetry, &options.control)
}

/// The canonical form and the autometry group, from one search.
pub fn symmetry(space: &Space, options: &Options) -> Result<(Canonical, Autometries)> {
    let scheme = options.scheme.serving(space);
    let symmetry = solve(space, options, scheme.rules(), true)?;
    Ok((canonical(space, &symmetry, scheme)?, group(space, symmetry, &options.control)?))
}

fn solve(space: &Space, options: &Options, rules: &Rules, generators: bool) -> Result<Symmetry> {
    check_room(1, space.working_entries())?;
    guarded(|| Job { control: &options.control, generators, rules }.solve(space))
}

/// Works under these rules, and under their fallback if they give up with time to spare.
fn with_fallback<'a, T>(
    rules: &'a Rules,
    space: &Space,
    control: &Control,
    work: impl Fn(&'a Rules) -> Result<T>,
) -> Result<T> {
    match (work(rules), rules.fallback) {
        (Err(Error::Undecided(_)), Some(fallback)) if fallback.admit(space) && control.check().is_ok() => {
            work(fallback)
        }
        (result, _) => result,
    }
}

/// An overflow or a failed assertion is a fault in the crate like any other.
fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<&str>().copied().or(panic.downcast_ref::<String>().map(String::as_str));
        Err(Error::Internal(cause.unwrap_or("the search panicked").into()))
    })
}

fn form(space: &Space, symmetry: &Symmetry) -> Result<(Space, Witness)> {
    let form = if space.n() == 0 { space.clone() } else { space.restricted(&symmetry.basis) };
    let witness = Witness::checked(space, &form, symmetry.basis.transpose())?;
    Ok((form, witness))
}

fn canonical(space: &Space, symmetry: &Symmetry, scheme: Scheme) -> Result<Canonical> {
    let (space, witness) = form(space, symmetry)?;
    Ok(Canonical { id: scheme.id(&space), space, witness })
}

fn group(
    space: &Space,
    Symmetry { basis, order, changes, proved }: Symmetry,
    control: &Control,
) -> Result<Autometries> {
    let inverse = basis.inverted();
    let identity = Matrix::identity(space.field(), space.n());
    let changes = changes.iter().filter(|&g| *g != identity).unique().collect_vec();
    check_room(changes.len(), space.n().pow(2) + space.m().pow(2))?;
    let target = Target::new(space);
    let witness = |g: &&Matrix| {
        control.check()?;
        target.checked(space, (&(&inverse * g) * &basis).transpose())
    };
    let generators: Result<_> = if space.n() < tuning::PARALLEL_VERIFICATION {
        changes.iter().map(witness).collect()
    } else {
        changes.par_iter().map(witness).collect()
    };
    Ok(Autometries { order, generators: generators?, generation_is_proved: proved })
}
