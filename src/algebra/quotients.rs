//! Spaces whose forms are multiples of one form by the elements of a field, as for quotients of Heisenberg groups.
//!
//! The quotients of the forms generate a field K of degree k, in which they are a subspace U, known up to a factor and
//! the Galois group. All forms look alike to ranks. But U is the set of roots of a q-polynomial, whose coefficient of
//! x^(q^i) gains c^(q^m - q^i) when U gains c, so one coefficient fixes the factor. That leaves a few bases of U for
//! each of the k ways to identify K with a standard field, at a cost polynomial in k and linear in q.
//!
//! Source: Lewis and Wilson (2012), on quotients of Heisenberg groups.

use itertools::Itertools;
use num_integer::Integer;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::Extension;
use super::loci::ClosedPoint;
use crate::linalg::points;
use crate::space::scan::point_count;
use crate::{Control, Error, Matrix, Result, Space};

/// Sets of forms that every autometry permutes. None, unless the space is such a one and each identification
/// has at most `most_bases` bases.
pub(crate) fn standard_forms(space: &Space, most_bases: u64, control: &Control) -> Result<Vec<Matrix>> {
    let (f, m) = (space.field(), space.m());
    let Some((own, elements)) = quotients(space, control)? else { return Ok(Vec::new()) };
    let (k, field) = (own.degree(), Extension::standard(f, own.degree()));
    let root = field.multiplication(field.root_within(&own, control)?.coefficients());
    let mut elements = &elements * &field.spin(Matrix::identity(f, k).row(0), &root);

    let (frobenius, coefficients) = (field.frobenius(), field.root_polynomial(&elements));
    let i = coefficients.select_rows(0..m).iter_rows().rposition(|a| a.iter().any(|&x| x != 0));
    let i = i.ok_or_else(|| Error::Internal("the polynomial of a subspace has a multiple root".into()))?;
    if point_count(f, k.gcd(&(m - i))) > most_bases {
        return Ok(Vec::new());
    }
    // It gains c^(q^d - 1), with d = m - i. So a solution s of u s^(q^d) = weight s gains c.
    let (mut weight, twist) =
        (frobenius.power((k - i) as u64).apply(coefficients.row(i)), frobenius.power((m - i) as u64));
    let mut bases = Vec::new();
    for _ in 0..k {
        let (rng, times_weight) = (&mut ChaCha8Rng::seed_from_u64(0), field.multiplication(&weight));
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
        (elements, weight) = (&elements * &frobenius, frobenius.apply(&weight));
    }
    Ok(by_position(&bases))
}

/// Other such sets, at a cost polynomial in log q: U is a closed point of the dual space.
pub(crate) fn solved_forms(space: &Space, control: &Control) -> Result<Vec<Matrix>> {
    let Some((field, elements)) = quotients(space, control)? else { return Ok(Vec::new()) };
    let lists = ClosedPoint { field, coordinates: elements.transpose() }.standard_lists(0);
    let least = lists.into_iter().min_set_by(|a, b| a.key.cmp(&b.key));
    Ok(by_position(&least.iter().map(|list| list.rows.select_rows(0..space.m()).inverted().transpose()).collect_vec()))
}

/// The first rows of all bases, then their second rows, and so on.
fn by_position(bases: &[Matrix]) -> Vec<Matrix> {
    let set = |i: usize| Matrix::from_rows(bases[0].field(), bases[0].cols(), bases.iter().map(|basis| basis.row(i)));
    (0..bases.first().map_or(0, Matrix::rows)).map(set).collect()
}

/// The field that the quotients of the forms by the first one generate, if it is one, and these as its elements.
fn quotients(space: &Space, control: &Control) -> Result<Option<(Extension, Matrix)>> {
    let (f, n, rng) = (space.field(), space.n(), &mut ChaCha8Rng::seed_from_u64(0));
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
        let (k, basis) = (field.degree(), field.adapted_basis(&x));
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
