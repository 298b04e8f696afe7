//! Operators from one form of even degree 2k, where there are no special points to solve for.
//!
//! The form pairs the forms of degree k (Sylvester's catalecticant). If that pairing is invertible, its inverse made
//! symmetric is a form on the dual space, with a pairing of its own. The product of the two is an operator on the forms
//! of degree k, and the partial traces of its powers are operators on the points, whatever the scale of the form.

use itertools::{Itertools, iproduct};

use super::Effort;
use super::quotient::Quotient;
use super::system::{Form, Monomial, System, binomial, exponent, monomial_count, monomials, positions, variable};
use crate::{Field, Matrix};

/// Frozen: the partial trace of the first power is a scalar, and three more generate what all do.
const POWERS: usize = 3;

struct Halves {
    field: Field,
    variables: usize,
    monomials: Vec<Monomial>,
}

/// The operators of a system of one form, or else of its Hessian.
pub(super) fn of_system(system: &System, effort: Effort) -> Option<Vec<Matrix>> {
    let f = system.field();
    let d = system.variables;
    let degree = system.degree;
    // On a line the zeros themselves are finitely many.
    let form = (system.rows.rows() == 1 && degree > 2 && d > 2).then(|| system.forms().swap_remove(0))?;
    let from_form = |halves: Halves, form: &Form| {
        let pairing = halves.pairing(form, true);
        halves.operators(&pairing, &halves.pairing(&halves.symmetric(&pairing.inverse()?, true), false))
    };
    Halves::new(f, d, degree, effort).and_then(|halves| from_form(halves, &form)).or_else(|| {
        let halves = Halves::new(f, d, d * (degree - 2), effort)?;
        let row = |i: usize| (0..d).map(|j| form.derivative(f, i).derivative(f, j)).collect_vec();
        from_form(halves, &Form::determinant(f, &(0..d).map(row).collect_vec()))
    })
}

/// From a ring without zeros whose last degree is a line, which is a form on the dual space.
pub(super) fn of_socle(ring: &Quotient, effort: Effort) -> Option<Vec<Matrix>> {
    let d = ring.variables();
    let degree = ring.degree() - 1;
    let halves = Halves::new(ring.field(), d, degree, effort).filter(|_| ring.dim(degree) == 1)?;
    let dual = halves.pairing(&Form::new(&monomials(d, degree), ring.images(degree).data()), false);
    halves.operators(&halves.pairing(&halves.symmetric(&dual.inverse()?, false), true), &dual)
}

impl Halves {
    fn new(field: Field, variables: usize, degree: usize, effort: Effort) -> Option<Self> {
        let fits = monomial_count(variables, degree) <= effort.monomials && degree < field.p() as usize;
        (fits && degree >= 4 && degree.is_multiple_of(2)).then(|| Self {
            field,
            variables,
            monomials: monomials(variables, degree / 2),
        })
    }

    /// The number of ways to take the first monomial out of the product of both, or else 1.
    fn weight(&self, [x, y]: [Monomial; 2], is_counted: bool) -> u32 {
        let ways = (0..self.variables).filter(|_| is_counted).map(|i| binomial(exponent(x + y, i), exponent(x, i)));
        ways.fold(1, |product, count| self.field.mul(product, (count % self.field.p() as usize) as u32))
    }

    /// A polynomial splits with weights, and a functional on polynomials without.
    fn pairing(&self, form: &Form, weighted: bool) -> Matrix {
        let f = self.field;
        let size = self.monomials.len();
        Matrix::from_fn(f, size, size, |i, j| {
            let [x, y] = [i, j].map(|at| self.monomials[at]);
            form.0.get(&(x + y)).map_or(0, |&c| f.mul(c, self.weight([x, y], weighted)))
        })
    }

    /// The transpose of [`Halves::pairing`].
    fn symmetric(&self, pairing: &Matrix, weighted: bool) -> Form {
        let mut form = Form::default();
        let all = || self.monomials.iter().copied().enumerate();
        for ((i, x), (j, y)) in iproduct!(all(), all()) {
            let sum = form.0.entry(x + y).or_insert(0);
            *sum = self.field.mul_add(*sum, pairing[(i, j)], self.weight([x, y], weighted));
        }
        form.0.retain(|_, c| *c != 0);
        form
    }

    /// `None` if the operators are all scalars.
    fn operators(&self, pairing: &Matrix, dual: &Matrix) -> Option<Vec<Matrix>> {
        let f = self.field;
        let d = self.variables;
        let product = pairing * dual;
        let at = positions(&self.monomials);
        let partial_trace = |power: Matrix| {
            Matrix::from_fn(f, d, d, |from, to| {
                let holders = self.monomials.iter().enumerate().filter(|&(_, &x)| exponent(x, from) > 0);
                holders.fold(0, |sum, (i, &x)| {
                    let entry = power[(i, at[&(x - variable(from) + variable(to))])];
                    f.mul_add(sum, entry, f.integer(exponent(x, from) as i64))
                })
            })
        };
        let operators = (2..2 + POWERS as u64).map(|exponent| partial_trace(product.power(exponent))).collect_vec();
        operators.iter().any(|a| *a != Matrix::scalar(f, d, a[(0, 0)])).then_some(operators)
    }
}
