//! Spaces that are one non-degenerate form over a field K: the Heisenberg groups over K.
//!
//! A symplectic basis over K, times the powers of a root of a standard polynomial, is canonical. The autometries are
//! the semilinear similitudes. This holds in every characteristic.

use super::reduction::{Job, Reduction, Subject};
use super::symmetry::{Symmetry, cycle, embedded};
use crate::algebra::{Extension, Scalars};
use crate::linalg::{Subspace, kernel, sp_order};
use crate::{Control, Field, Matrix, Result, Space};

pub(crate) struct GenusOne {
    scalars: Scalars,
}

impl Reduction for GenusOne {
    fn recognise(subject: &mut Subject) -> Result<Option<Self>> {
        let m = subject.space.m();
        Ok(subject.scalars()?.filter(|scalars| scalars.field.degree() == m).cloned().map(|scalars| Self { scalars }))
    }

    fn name(&self) -> &'static str {
        "one form over a field"
    }

    fn solve(&self, space: &Space, job: Job) -> Result<Symmetry> {
        solve(space, &self.scalars, job)
    }

    fn field_degree(&self, _: &Space, _: Job) -> Result<usize> {
        Ok(self.scalars.field.degree())
    }
}

fn solve(space: &Space, scalars: &Scalars, job: Job) -> Result<Symmetry> {
    let f = space.field();
    let n = space.n();
    let k = space.m();
    let field = Extension::standard(f, k);
    let planes = n / (2 * k);
    let root = scalars.field.root_within(&field, job.control)?.at(&scalars.generator);
    let basis = symplectic_basis(&space.matrices()[0], &field, &root, Matrix::identity(f, n), job.control)?;
    let mut changes = Vec::new();
    let mut proved = true;
    if job.generators {
        let units = field.unit_generators();
        let one = Matrix::identity(f, k);
        changes.extend(units.elements.iter().map(|unit| unit.direct_sum(&one).repeated(planes)));
        changes.extend(symplectic_generators(f, k, planes));
        proved = units.proved;
        if k > 1 {
            let conjugate = root.power(f.q().into());
            changes.push(
                &symplectic_basis(&space.matrices()[0], &field, &conjugate, Matrix::identity(f, n), job.control)?
                    * &basis.inverted(),
            );
        }
    }
    let order = sp_order(planes, &field.size()) * (field.size() - 1u32) * k;
    Ok(Symmetry { basis, order, changes, proved })
}

/// On e_1, f_1, e_2, f_2, ..., each of k rows. With the scalings of the e_i they generate the similitudes.
pub(super) fn symplectic_generators(f: Field, k: usize, planes: usize) -> Vec<Matrix> {
    let n = 2 * k * planes;
    let one = Matrix::identity(f, k);
    let minus_one = Matrix::scalar(f, k, f.neg(1));
    let mut generators = Vec::new();
    if planes > 0 {
        generators.extend([embedded(n, 0, k, &one), embedded(n, k, 0, &one)]);
    }
    if planes > 1 {
        generators.extend([&embedded(n, 0, 2 * k, &one) * &embedded(n, 3 * k, k, &minus_one), cycle(f, 2 * k, planes)]);
    }
    generators
}

/// A symplectic basis of the span of `rest`, on which the form is non-degenerate. It begins with the first of those rows.
///
/// Each plane changes the other rows by multiples of 2k of them, so the whole costs about n^3.
pub(super) fn symplectic_basis(
    form: &Matrix,
    field: &Extension,
    root: &Matrix,
    mut rest: Matrix,
    control: &Control,
) -> Result<Matrix> {
    let mut basis = Matrix::zero(form.field(), 0, form.rows());
    // As the form is alternating, these are the pairings of the rest with the rows, negated.
    let pairings_with = |rows: &Matrix, rest: &Matrix| rest * &(rows * form).transpose();
    while rest.rows() > 0 {
        control.check()?;
        let first = field.spin(rest.row(0), root);
        let pairings = pairings_with(&first, &rest).negated();
        let rows = pairings.independent_rows();
        let partner = &pairings.select_rows(rows.iter().copied()).inverted() * &rest.select_rows(rows);
        let plane = first.above(&field.spin(partner.row(field.degree() - 1), root));
        let conditions = Subspace::new(pairings_with(&plane, &rest).transpose());
        let free = conditions.free_columns();
        let pivots = rest.select_rows(conditions.pivots().iter().copied());
        rest = rest.select_rows(free.iter().copied());
        for (row, &column) in free.iter().enumerate() {
            for (i, pivot) in pivots.iter_rows().enumerate() {
                kernel::axpy(form.field(), rest.row_mut(row), form.field().neg(conditions.basis()[(i, column)]), pivot);
            }
        }
        basis.append(&plane);
    }
    Ok(basis)
}
