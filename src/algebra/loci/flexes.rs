//! The points of a curve at which a hyperplane has higher contact than elsewhere, with its singular points.
//!
//! For a derivation D of the curve's ring, the Wronskian det(x, Dx, D^2 x, ...) vanishes there and where D does. So the
//! common zeros of the Wronskians of a basis of the lowest derivations do not depend on that basis.

use itertools::{Itertools, iproduct};

use super::quotient::Quotient;
use super::system::{Form, System, coefficients, monomial_count, monomials, variable};
use super::{ClosedPoint, Effort};
use crate::linalg::Subspace;
use crate::{Control, Matrix, Result};

/// The flexes. `None` if they are not finitely many, as on a line in a plane, or cost too much.
pub(super) fn of_curve(
    system: &System,
    mut ring: Quotient,
    effort: Effort,
    control: &Control,
) -> Result<Option<Vec<ClosedPoint>>> {
    let f = system.field();
    let d = system.variables;
    let known = ring.degree();
    let growth = ring.dim(known) - ring.dim(known - 1);
    for order in 1.. {
        let degree = (0..d).map(|j| 1 + j * (order - 1)).sum::<usize>();
        let columns = d * (ring.dim(known) + growth * degree.saturating_sub(known));
        if f.p() < effort.flex_characteristic
            || monomial_count(d, degree) > effort.monomials
            || columns > effort.columns
        {
            break;
        }
        control.check()?;
        let fields = derivations(system, &mut ring, order);
        if fields.is_empty() {
            continue;
        }
        let wronskians = fields.iter().map(|field| wronskian(system, field)).collect_vec();
        // The ring may be past their degree, and then their multiples by each variable's power have the same zeros.
        let lift = ring.degree().saturating_sub(degree);
        let powers = (0..d).map(|i| lift as u128 * variable(i)).dedup().map(Form::term).collect_vec();
        let lifted = iproduct!(&wronskians, &powers).map(|(w, power)| Form::sum(f, [(false, w, power)].into_iter()));
        ring.raise_to(degree);
        let before = ring.dim(ring.degree());
        ring.impose(&coefficients(f, &monomials(d, degree + lift), lifted.collect_vec().iter()));
        let is_cut = ring.dim(ring.degree()) < before;
        return if is_cut { ring.finite_zeros(control) } else { Ok(None) };
    }
    Ok(None)
}

/// The derivations that take the variables to forms of this degree, modulo the ones that move no point.
fn derivations(system: &System, ring: &mut Quotient, order: usize) -> Vec<Vec<Form>> {
    let f = system.field();
    let d = system.variables;
    let forms = system.forms();
    let degree = system.degree + order - 1;
    let terms = monomials(d, order);
    let all = monomials(d, degree);
    ring.raise_to(degree);
    let moved = iproduct!(0..d, &terms, &forms)
        .map(|(i, &x, form)| Form::sum(f, [(false, &Form::term(x), &form.derivative(f, i))].into_iter()));
    let values = &coefficients(f, &all, moved.collect_vec().iter()) * &ring.images(degree);
    let solutions = values.reshaped(d * terms.len(), forms.len() * ring.dim(degree)).left_kernel();

    let lower = monomials(d, order - 1);
    let is_euler = |r: usize, c: usize| lower[r] + variable(c / terms.len()) == terms[c % terms.len()];
    let euler = Matrix::from_fn(f, lower.len(), solutions.cols(), |r, c| is_euler(r, c).into());
    let motionless = Subspace::new(euler.above(&ring.images(order).left_kernel().repeated(d)));
    let basis = motionless.reduce(&solutions).echelon().0;
    basis.iter_rows().map(|row| row.chunks(terms.len()).map(|part| Form::new(&terms, part)).collect()).collect()
}

fn wronskian(system: &System, field: &[Form]) -> Form {
    let f = system.field();
    let d = system.variables;
    let apply = |form: &Form| {
        let derivatives = (0..d).map(|i| form.derivative(f, i)).collect_vec();
        Form::sum(f, field.iter().zip(&derivatives).map(|(a, b)| (false, a, b)))
    };
    let mut rows = vec![(0..d).map(|i| Form::term(variable(i))).collect_vec()];
    while rows.len() < d {
        rows.push(rows[rows.len() - 1].iter().map(apply).collect());
    }
    Form::determinant(f, &rows)
}
