//! Standard bases for forms that are a subspace U of a field K of degree k, at a cost linear in q.
//!
//! U is the set of roots of a q-polynomial. Its coefficient of x^(q^i) gains c^(q^m - q^i) when U is multiplied by c, so
//! one coefficient fixes that factor. This leaves a few bases of U for each of the k ways to identify K with a standard
//! field.

use std::ops::Range;

use num_integer::Integer;

use crate::algebra::Extension;
use crate::algebra::fixed_draws;
use crate::algebra::quotients::{by_position, quotients};
use crate::engine::node::{Context, Halt, Node, Trace};
use crate::engine::refine::{Refiner, Step};
use crate::linalg::points;
use crate::space::scan::point_count;
use crate::{Control, Error, Matrix, Result, Space};

/// The numbers of forms that get standard bases. Fewer are searched as quickly.
const FORMS: Range<u64> = 1000..u64::MAX;
/// The most bases for one identification.
const MOST_BASES: u64 = 1000;

#[derive(Clone, Default)]
pub(super) struct FieldBases;

impl Refiner for FieldBases {
    fn name(&self) -> &'static str {
        "the field of the forms"
    }

    fn refine(&mut self, node: &mut Node, context: &Context, _: &mut Trace) -> Result<Step, Halt> {
        let space = context.space;
        let is_wide = space.m() > 2 && FORMS.contains(&point_count(space.field(), space.m()));
        if !(is_wide && context.solves_tuples()) {
            return Ok(Step::Stalled);
        }
        Ok(node.keep_sets_of_forms(&standard_forms(space, context.control)?).into())
    }
}

/// Sets of forms that every autometry permutes. None, unless the space is such a one and has few enough bases.
fn standard_forms(space: &Space, control: &Control) -> Result<Vec<Matrix>> {
    let f = space.field();
    let m = space.m();
    let Some((own, elements)) = quotients(space, control)? else { return Ok(Vec::new()) };
    let k = own.degree();
    let field = Extension::standard(f, own.degree());
    let root = field.multiplication(field.root_within(&own, control)?.coefficients());
    let mut elements = &elements * &field.spin(Matrix::identity(f, k).row(0), &root);

    let frobenius = field.frobenius();
    let coefficients = field.root_polynomial(&elements);
    let i = coefficients.select_rows(0..m).iter_rows().rposition(|a| a.iter().any(|&x| x != 0));
    let i = i.ok_or_else(|| Error::Internal("the polynomial of a subspace has a multiple root".into()))?;
    if point_count(f, k.gcd(&(m - i))) > MOST_BASES {
        return Ok(Vec::new());
    }
    // It gains c^(q^d - 1), with d = m - i. So a solution s of u s^(q^d) = weight s gains c.
    let mut weight = frobenius.power((k - i) as u64).apply(coefficients.row(i));
    let twist = frobenius.power((m - i) as u64);
    let mut bases = Vec::new();
    for _ in 0..k {
        let rng = &mut fixed_draws();
        let times_weight = field.multiplication(&weight);
        let factors = loop {
            control.check()?;
            let solutions = (&(&twist * &field.random(rng)) - &times_weight).left_kernel();
            if solutions.rows() > 0 {
                break solutions;
            }
        };
        for point in points(f, factors.rows()) {
            let scaled = &elements * &field.multiplication(&factors.apply(&point)).inverted();
            bases.push(scaled.select_cols(&scaled.clone().echelon().1).inverted());
        }
        elements = &elements * &frobenius;
        weight = frobenius.apply(&weight);
    }
    Ok(by_position(&bases))
}
