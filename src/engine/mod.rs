//! Isometry, canonical forms and autometries, all from one search.
//!
//! A space is first reduced by its algebras (`reduce`). What remains goes to a search tree (`tree`) of nodes (`node`),
//! which are refined (`refine`), branch (`select`) and end in leaves that are solved in polynomial time (`leaf`). A
//! `scheme` says which of these methods are used. An isometry test tries sampling (`collision`) before it compares
//! canonical forms.

mod thresholds;
mod tuning;

mod node;

mod leaf;
mod refine;
mod select;

mod tree;

mod reduce;
mod scheme;

mod answers;
pub mod brute_force;
mod collision;
mod compare;
#[cfg(test)]
mod tests;

use itertools::Itertools;
use rayon::prelude::*;

pub use answers::{Autometries, Canonical, Options, Reason, Verdict};
pub use scheme::Scheme;

use crate::limits::check_room;
use crate::space::Target;
use crate::{Control, Error, Matrix, Result, Space, Witness};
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
    check_room(1, g.working_entries().max(h.working_entries()))?;
    let compare = |scheme| guarded(|| compare::compare(g, h, &Options { scheme, ..options.clone() }));
    Ok(match by_any_scheme(g, options, compare)? {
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
    canonical(space, &solve(space, options, scheme, false)?, scheme)
}

/// The autometry group of a space.
pub fn autometries(space: &Space, options: &Options) -> Result<Autometries> {
    group(space, by_any_scheme(space, options, |scheme| solve(space, options, scheme, true))?, &options.control)
}

/// The canonical form and the autometry group, from one search.
pub fn symmetry(space: &Space, options: &Options) -> Result<(Canonical, Autometries)> {
    let scheme = options.scheme.serving(space);
    let symmetry = solve(space, options, scheme, true)?;
    Ok((canonical(space, &symmetry, scheme)?, group(space, symmetry, &options.control)?))
}

fn solve(space: &Space, options: &Options, scheme: Scheme, generators: bool) -> Result<Symmetry> {
    check_room(1, space.working_entries())?;
    guarded(|| reduce::solve(space, Job { control: &options.control, generators, rules: scheme.rules() }))
}

/// The first scheme reaches a few spaces that the best gives up on, since it walks orbits that the best cannot count.
fn by_any_scheme<T>(space: &Space, options: &Options, work: impl Fn(Scheme) -> Result<T>) -> Result<T> {
    match work(Scheme::BEST) {
        Err(Error::Undecided(_)) if space.powers().is_none() && options.control.check().is_ok() => work(Scheme::One),
        result => result,
    }
}

/// An overflow or a failed assertion is a fault in the crate like any other.
fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<&str>().copied().or(panic.downcast_ref::<String>().map(String::as_str));
        Err(Error::Internal(cause.unwrap_or("the search panicked").into()))
    })
}

fn canonical(space: &Space, symmetry: &Symmetry, scheme: Scheme) -> Result<Canonical> {
    let form = if space.n() == 0 { space.clone() } else { space.restricted(&symmetry.basis) };
    let id = format!("{scheme}-{}", &digest(&form).to_hex()[..32]);
    Ok(Canonical { witness: Witness::checked(space, &form, symmetry.basis.transpose())?, space: form, id })
}

/// Frozen: the hash of q, n, m and the entries of [`Space::upper`], each as four bytes, the lowest first.
fn digest(form: &Space) -> blake3::Hash {
    let mut hasher = blake3::Hasher::new();
    let mut bytes = Vec::new();
    let push = |bytes: &mut Vec<u8>, words: &[u32]| bytes.extend(words.iter().flat_map(|x| x.to_le_bytes()));
    push(&mut bytes, &[form.field().q(), form.n() as u32, form.m() as u32]);
    for (k, matrix) in form.matrices().iter().enumerate() {
        (0..form.n()).for_each(|i| push(&mut bytes, &matrix.row(i)[i + 1..]));
        push(&mut bytes, form.powers().map_or(&[], |powers| powers.row(k)));
        if bytes.len() >= 1 << 16 {
            hasher.update(&bytes);
            bytes.clear();
        }
    }
    // Without a last word, a power map with no rows would leave no trace.
    if form.powers().is_some() {
        push(&mut bytes, &[1]);
    }
    hasher.update(&bytes).finalize()
}

fn group(
    space: &Space,
    Symmetry { basis, order, changes, proved }: Symmetry,
    control: &Control,
) -> Result<Autometries> {
    let (inverse, identity) = (basis.inverted(), Matrix::identity(space.field(), space.n()));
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
