//! One form with a power map: the extraspecial groups of exponent p^2, and their central products with a cyclic group.
//!
//! The radical is at most a line, on which the power map is not zero. For odd p that map is otherwise the pairing with
//! one vector, and a symplectic basis that begins with it is canonical. For p = 2 the planes of a symplectic basis are
//! given fixed types, which leaves Arf's invariant to the last. All this costs about n^3.

use itertools::{Itertools, iproduct};

use super::genus_one::{symplectic_basis, symplectic_generators};
use super::reduction::{Answer, Job, Pair, Reduction, Subject};
use super::symmetry::{Symmetry, embedded};
use crate::algebra::Extension;
use crate::limits::check_room;
use crate::linalg::{sp_order, vectors};
use crate::{BigUint, Control, Error, Matrix, Result, Space};

/// So many planes without a singular vector make the lattice E6 modulo 2.
const ANISOTROPIC: usize = 3;

pub(crate) struct Extraspecial;

impl Reduction for Extraspecial {
    fn recognise(&mut Subject { space, job, .. }: &mut Subject) -> Result<Option<Self>> {
        let is_large = space.n() >= job.rules.thresholds.reductions.least_extraspecial;
        Ok((space.m() == 1 && space.powers().is_some() && (is_large || !space.is_quadratic())).then_some(Self))
    }

    fn name(&self) -> &'static str {
        "one form with a power map"
    }

    fn solve(&self, space: &Space, job: Job) -> Result<Symmetry> {
        solve(space, job)
    }

    fn compare(&self, other: &dyn Reduction, pair: &Pair) -> Result<Answer> {
        pair.by_orders(self, other)
    }
}

/// At p = 2 there are at least four planes.
fn solve(space: &Space, job: Job) -> Result<Symmetry> {
    let f = space.field();
    let n = space.n();
    let form = &space.matrices()[0];
    let radical = space.radical();
    let fault = || Error::Internal("one form with a power map has no normal basis".into());
    let powers = space.powers().ok_or_else(fault)?;
    let planes = n / 2;
    let q = BigUint::from(f.q());
    let on_planes =
        |rows| symplectic_basis(form, &Extension::standard(f, 1), &Matrix::identity(f, n), rows, job.control);
    let mut order = sp_order(planes, &q) * (f.q() - 1);
    let mut changes = Vec::new();
    let one = Matrix::identity(f, 1);
    let unit = Matrix::scalar(f, 1, f.primitive());
    let basis = if space.is_quadratic() {
        let (basis, is_minus) = with_types(space, on_planes(radical.complement())?, radical.basis(), job.control)
            .ok_or_else(|| job.control.check().err().unwrap_or_else(fault))?;
        if radical.dim() == 0 {
            order /= (if is_minus { q.pow(planes as u32) - 1u32 } else { q.pow(planes as u32) + 1u32 }) << (planes - 1);
        }
        if job.generators {
            check_room(2 * (n + 36), n * n)?;
            changes = reflections(&space.on_rows(&basis), job.control)?;
        }
        basis
    } else if radical.dim() > 0 {
        changes.extend(symplectic_generators(f, 1, planes).iter().map(|g| g.direct_sum(&one)));
        changes.push(unit.direct_sum(&one).repeated(planes).direct_sum(&unit));
        on_planes(powers.right_kernel())?
            .above(&(&(radical.basis() * &powers.transpose()).inverted() * radical.basis()))
    } else {
        order /= q.pow(n as u32) - 1u32;
        changes.extend(symplectic_generators(f, 1, planes - 1).iter().map(|g| embedded(n, 2, 2, g)));
        changes.extend([one.direct_sum(&unit).repeated(planes), embedded(n, 1, 0, &one)]);
        changes.extend((planes > 1).then(|| &embedded(n, 2, 0, &one) * &embedded(n, 1, 3, &one.negated())));
        let rows = form.solve_left(powers).ok_or_else(fault)?.above(&Matrix::identity(f, n));
        on_planes(rows.select_rows(rows.independent_rows()))?
    };
    Ok(Symmetry { basis, order, changes, proved: true })
}

/// The first planes become anisotropic and the others hyperbolic, each at the expense of the next or of the radical.
/// Also says whether the form is of minus type. There is no answer once the work should stop.
fn with_types(space: &Space, mut basis: Matrix, radical: &Matrix, control: &Control) -> Option<(Matrix, bool)> {
    let f = space.field();
    let planes = basis.rows() / 2;
    let mut is_minus = true;
    for plane in 0..planes {
        control.check().ok()?;
        let size = 4.min(2 * (planes - plane));
        let window = basis.select_rows(2 * plane..2 * plane + size).above(radical);
        let coordinates = Matrix::from_rows(f, window.rows(), vectors(f, window.rows()));
        let all = &coordinates * &window;
        let seen = space.on_rows(&window).on_rows(&coordinates);
        let products = &seen.matrices()[0];
        let squares = seen.powers()?.row(0);
        let pair = |square: u32| {
            iproduct!(0..all.rows(), 0..all.rows())
                .find(|&(x, y)| [products[(x, y)], squares[x], squares[y]] == [1, square, square])
        };
        let (x, y) = pair((plane < ANISOTROPIC).into()).or_else(|| {
            is_minus = false;
            pair(1).filter(|_| plane + 1 == planes)
        })?;
        basis.set_block(2 * plane, 0, &all.select_rows([x, y]));
        if size > 2 {
            let rest = (0..all.rows()).filter(|&z| products[(z, x)] == 0 && products[(z, y)] == 0);
            let [u, v] = rest.array_combinations().find(|&[u, v]| products[(u, v)] == 1)?;
            basis.set_block(2 * plane + 2, 0, &all.select_rows([u, v]));
        }
    }
    Some((basis.above(radical), is_minus))
}

/// Reflections in a spanning set of vectors that is connected under pairing and holds the roots of E6. They generate
/// the group (Janssen, Skew-symmetric vanishing lattices and their monodromy groups, 1983).
fn reflections(space: &Space, control: &Control) -> Result<Vec<Matrix>> {
    let f = space.field();
    let n = space.n();
    let size = 2 * ANISOTROPIC;
    let units = Matrix::identity(f, n);
    let first = Matrix::from_rows(f, size, vectors(f, size));
    let first = &first * &units.select_rows(0..size);
    let is_root = |v: &Matrix| space.powers_on(v).is_some_and(|square| !square.is_zero());
    let nonzero = || (0..first.rows()).map(|i| first.select_rows([i])).filter(|v| !v.is_zero());
    let others = (size..n).filter_map(|i| nonzero().map(|v| &v + &units.select_rows([i])).find(is_root));
    let reflection = |v: Matrix| &units + &(&(&space.matrices()[0] * &v.transpose()) * &v);
    nonzero().filter(is_root).chain(others).map(|v| control.check().map(|()| reflection(v))).collect()
}
