//! Spaces whose forms are multiples of one form by the elements of a field, as for quotients of Heisenberg groups.
//!
//! The quotients of the forms generate a field K of degree k, in which they are a subspace U, known up to a factor and
//! the Galois group. All forms look alike to ranks. But U is a point over K of the dual space, which gives a few bases
//! of U that every autometry permutes.
//!
//! Source: Lewis and Wilson (2012), on quotients of Heisenberg groups.

use itertools::Itertools;

use super::Extension;
use super::loci::ClosedPoint;
use crate::algebra::fixed_draws;

use crate::{Control, Matrix, Result, Space};

/// Sets of forms that every autometry permutes, at a cost polynomial in log q. None, unless the space is such a one.
pub(crate) fn solved_forms(space: &Space, words: usize, control: &Control) -> Result<Vec<Matrix>> {
    let Some((field, elements)) = quotients(space, control)? else { return Ok(Vec::new()) };
    let lists = ClosedPoint { field, coordinates: elements.transpose() }.standard_lists(0, words);
    let least = lists.into_iter().min_set_by(|a, b| a.key.cmp(&b.key));
    Ok(by_position(&least.iter().map(|list| list.rows.select_rows(0..space.m()).inverted().transpose()).collect_vec()))
}

/// The first rows of all bases, then their second rows, and so on.
pub(crate) fn by_position(bases: &[Matrix]) -> Vec<Matrix> {
    let set = |i: usize| Matrix::from_rows(bases[0].field(), bases[0].cols(), bases.iter().map(|basis| basis.row(i)));
    (0..bases.first().map_or(0, Matrix::rows)).map(set).collect()
}

/// The field that the quotients of the forms by the first one generate, if it is one, and these as its elements.
pub(crate) fn quotients(space: &Space, control: &Control) -> Result<Option<(Extension, Matrix)>> {
    let f = space.field();
    let n = space.n();
    let rng = &mut fixed_draws();
    let Some(inverse) = space.matrices()[0].inverse() else { return Ok(None) };
    let quotients: Vec<Matrix> = space.matrices().iter().map(|g| g * &inverse).collect();
    let mut span = Matrix::from_rows(f, n * n, quotients.iter().map(Matrix::data));
    loop {
        control.check()?;
        let [x, y] = [(); 2].map(|()| (&Matrix::random(f, 1, span.rows(), rng) * &span).reshaped(n, n));
        if quotients.iter().any(|a| a * &x != &x * a) {
            return Ok(None);
        }
        let [(modulus, _)] = &x.characteristic().factors()[..] else { return Ok(None) };
        if !modulus.at(&x).is_zero() {
            return Ok(None);
        }
        let field = Extension::new(modulus.clone());
        let k = field.degree();
        let basis = field.adapted_basis(&x);
        let inverse = basis.inverted();
        let element = |a: &Matrix| {
            let blocks = &(&basis * a) * &inverse;
            let element = blocks.row(0)[..k].to_vec();
            (field.multiplication(&element).repeated(n / k) == blocks).then_some(element)
        };
        if let Some(elements) = quotients.iter().map(element).collect::<Option<Vec<_>>>() {
            return Ok(Some((field, Matrix::from_rows(f, k, elements))));
        }
        span.push_row((&x * &y).data());
    }
}
