//! Spaces with a radical or with cyclic factors, and direct sums.

use itertools::Itertools;

use super::job::{Job, Part, Solver, Symmetry, cycle, embedded};
use crate::algebra::products;
use crate::limits::check_room;
use crate::linalg::{gl_generators, gl_order};
use crate::{BigUint, Matrix, Result};

/// The radical may be moved at will, and added at will to a complement.
pub(super) fn with_radical(part: &Part, radical: &Matrix, job: Job, solve: Solver) -> Result<Symmetry> {
    let (f, rest, r) = (radical.field(), part.rows.rows(), radical.rows());
    let trivial =
        || Ok(Symmetry { basis: Matrix::zero(f, 0, 0), order: 1u32.into(), changes: Vec::new(), proved: true });
    let inner = if rest == 0 { trivial() } else { solve(&part.space) }?;
    let (n, q, mut changes) = (rest + r, BigUint::from(f.q()), Vec::new());
    if job.generators {
        check_room(inner.changes.len() + 2 * rest + 3, n * n)?;
        changes.extend(inner.changes.iter().map(|g| embedded(n, 0, 0, g)));
        changes.extend(gl_generators(f, r).iter().map(|g| embedded(n, rest, rest, g)));
        changes.extend((0..rest).map(|i| embedded(n, i, rest, &Matrix::identity(f, 1))));
    }
    let order = inner.order * gl_order(r, &q) * q.pow((rest * r) as u32);
    Ok(Symmetry { basis: (&inner.basis * &part.rows).above(radical), order, changes, proved: inner.proved })
}

/// The cyclic factors may be moved at will. They may be added to the rest along its linear powers, and its radical to
/// them (Bidwell, Curran and McCaughan, Automorphisms of direct products of finite groups, 2006).
pub(super) fn with_cyclic(part: &Part, cyclic: &Matrix, job: Job, solve: Solver) -> Result<Symmetry> {
    let (f, rest, c, inner) = (cyclic.field(), part.rows.rows(), cyclic.rows(), solve(&part.space)?);
    let (n, q, form, mut changes) = (rest + c, BigUint::from(f.q()), part.space.on_rows(&inner.basis), Vec::new());
    let (linear, radical) = (products::linear_powers(&form), form.radical().basis().clone());
    if job.generators {
        check_room(inner.changes.len() + 2 * rest + 3, n * n)?;
        changes.extend(inner.changes.iter().map(|g| embedded(n, 0, 0, g)));
        changes.extend(gl_generators(f, c).iter().map(|g| embedded(n, rest, rest, g)));
        changes.extend((0..linear.rows()).map(|i| embedded(n, 0, rest, &linear.select_rows([i]).transpose())));
        changes.extend((0..radical.rows()).map(|i| embedded(n, rest, 0, &radical.select_rows([i]))));
    }
    let order = inner.order * gl_order(c, &q) * q.pow(((linear.rows() + radical.rows()) * c) as u32);
    Ok(Symmetry { basis: (&inner.basis * &part.rows).above(cyclic), order, changes, proved: inner.proved })
}

/// The indecomposable factors are unique, so the group is a product of wreath products.
pub(super) fn direct(parts: &[Part], job: Job, solve: Solver) -> Result<Symmetry> {
    let (f, n) = (parts[0].rows.field(), parts[0].rows.cols());
    job.control.note(|| format!("splitting into {} direct factors", parts.len()));
    let mut factors = Vec::new();
    for part in parts {
        let symmetry = solve(&part.space)?;
        let form = part.space.span_on(&symmetry.basis).into_data();
        factors.push(((part.space.n(), form, part.space.m()), &symmetry.basis * &part.rows, symmetry));
    }
    factors.sort_by(|a, b| a.0.cmp(&b.0));
    let mut whole = Symmetry { basis: Matrix::zero(f, 0, n), order: 1u32.into(), changes: Vec::new(), proved: true };
    for equal in factors.chunk_by(|a, b| a.0 == b.0) {
        let (start, size) = (whole.basis.rows(), equal[0].0.0);
        if job.generators {
            check_room(equal[0].2.changes.len() + 2, n * n)?;
            let permutations =
                [2, equal.len()].into_iter().dedup().filter(|_| equal.len() > 1).map(|count| cycle(f, size, count));
            whole.changes.extend(permutations.chain(equal[0].2.changes.clone()).map(|g| embedded(n, start, start, &g)));
        }
        for ((_, rows, symmetry), count) in equal.iter().zip(1u32..) {
            whole.basis.append(rows);
            whole.proved &= symmetry.proved;
            whole.order *= &symmetry.order * count;
        }
    }
    Ok(whole)
}
