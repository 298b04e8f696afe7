//! A point over an extension K, together with its conjugates, and the rational points that it determines.
//!
//! The point is known up to a factor from K. If some of its coordinates span a proper subspace of K, then the
//! q-polynomial with those roots is an operator on K that the factor only conjugates. An eigenvector of a word in it and
//! in a generator of K takes the factor out, and traces then give rational points. Degree d costs about d^3.

use itertools::Itertools;

use super::standard::{Standard, simple_eigenvector};
use crate::algebra::Extension;
use crate::algebra::fixed_draws;
use crate::linalg::{Poly, Subspace};
use crate::{Control, Error, Matrix, Result};

/// How many hyperplanes are tried for one that misses all points, while a higher degree may still do.
const FEW_HYPERPLANES: usize = 4;
/// How many are tried once it will not.
const MOST_HYPERPLANES: usize = 10_000;

#[derive(Clone)]
pub(crate) struct ClosedPoint {
    pub field: Extension,
    /// Row j is the coefficient of x^j. The rows span the least rational subspace that holds the point.
    pub coordinates: Matrix,
}

/// The points whose coordinates are in the ratio of square matrices on a common eigenvector, if their quotients commute.
pub(super) fn eigenvalues(maps: &[Matrix], is_sure: bool, control: &Control) -> Result<Option<Vec<ClosedPoint>>> {
    let f = maps[0].field();
    let rng = &mut fixed_draws();
    let mut points = Vec::new();
    if maps[0].rows() == 0 {
        return Ok(Some(points));
    }
    let mut combination = |maps: &[Matrix]| {
        let size = maps[0].rows();
        let factors = Matrix::random(f, 1, maps.len(), rng);
        ((&factors * &Matrix::from_rows(f, size * size, maps.iter().map(Matrix::data))).reshaped(size, size), factors)
    };
    let divisor = (0..if is_sure { MOST_HYPERPLANES } else { FEW_HYPERPLANES }).find_map(|_| {
        let (sum, factors) = combination(maps);
        Some((sum.inverse()?, factors))
    });
    let Some((inverse, hyperplane)) = divisor else {
        let cause = "out of reach: every hyperplane that was tried meets the special points";
        return if is_sure { Err(Error::Undecided(cause.into())) } else { Ok(None) };
    };
    let quotients = maps.iter().map(|map| map * &inverse).collect_vec();
    if let [a, b] = *hyperplane.data() {
        // On a line one coordinate gives the other.
        let (free, other, [own, tied]) = if b == 0 { (1, 0, [b, a]) } else { (0, 1, [a, b]) };
        let point = |(factor, _): (Poly, usize)| {
            let field = Extension::new(factor);
            let mut columns = [Vec::new(), Vec::new()];
            let x = field.companion().select_rows([0]);
            let one = field.multiplication(&[1]).select_rows([0]);
            columns[other] = (&one - &x.scaled(own)).scaled(f.inv(tied)).into_data();
            columns[free] = x.into_data();
            ClosedPoint { coordinates: Matrix::from_rows(f, field.degree(), columns).transpose(), field }
        };
        return Ok(Some(quotients[free].characteristic().factors().into_iter().map(point).collect()));
    } else if quotients.iter().array_combinations().any(|[a, b]| a * b != b * a) {
        return Ok(None);
    }
    let mut open = vec![quotients];
    while let Some(operators) = open.pop() {
        control.check()?;
        let y = combination(&operators).0;
        for (factor, _) in y.characteristic().factors() {
            let kernel = Subspace::new(factor.at(&y).left_kernel());
            let field = Extension::new(factor);
            let restrict = |a: &Matrix| kernel.coordinates(&(kernel.basis() * a));
            let y = restrict(&y);
            let own = operators.iter().map(restrict).collect_vec();
            let powers = field.spin(Matrix::identity(f, y.rows()).row(0), &y);
            let rows = powers.solve_left(&Matrix::from_rows(f, y.rows(), own.iter().map(|a| a.row(0))));
            let is_exact =
                |rows: &Matrix| rows.iter_rows().zip(&own).all(|(c, a)| Poly::new(f, c.to_vec()).at(&y) == *a);
            match rows.filter(is_exact) {
                Some(rows) => points.push(ClosedPoint { field, coordinates: rows.transpose() }),
                None => open.push(own),
            }
        }
    }
    Ok(Some(points))
}

impl ClosedPoint {
    pub(crate) fn degree(&self) -> usize {
        self.field.degree()
    }

    /// The image under a linear map.
    pub(crate) fn mapped(&self, map: &Matrix) -> Self {
        Self { field: self.field.clone(), coordinates: &self.coordinates * map }
    }

    /// Row j is the trace of x^j times the point.
    fn traces(&self) -> Matrix {
        let f = self.coordinates.field();
        let d = self.degree();
        let x = self.field.companion();
        let powers = std::iter::successors(Some(Matrix::identity(f, d).row(0).to_vec()), |v| Some(x.apply(v)));
        let powers = Matrix::from_rows(f, d, powers.take(2 * d - 1));
        let first = Matrix::from_fn(f, d, 1, |j, _| (0..d).fold(0, |sum, i| f.add(sum, powers[(i + j, i)])));
        let all = &powers * &first;
        &Matrix::from_fn(f, d, d, |i, j| all[(i + j, 0)]) * &self.coordinates
    }

    /// The multiplications by the roots of a polynomial that depends on the degree alone.
    fn standard_generators(&self) -> Vec<Matrix> {
        let f = self.coordinates.field();
        let d = self.degree();
        let root = self.field.multiplication(self.field.root_of(&Extension::standard(f, d)).coefficients());
        self.field
            .spin(root.row(0), &self.field.frobenius())
            .iter_rows()
            .map(|a| self.field.multiplication(a))
            .collect()
    }

    /// For a point whose conjugates are a basis: the standard generators of K, as operators that it is an eigenvector of.
    pub(crate) fn operators(&self) -> Vec<Matrix> {
        let basis = self.traces();
        let inverse = self.traces().inverted();
        self.standard_generators().iter().map(|a| &(&inverse * a) * &basis).collect()
    }

    /// Lists of rational points, given that the coordinates from this one on are fixed as a whole. None if these span
    /// all of K, or a space over a subfield.
    pub(crate) fn standard_lists(&self, first: usize, words: usize) -> Vec<Standard> {
        let field = &self.field;
        let f = self.coordinates.field();
        let d = self.degree();
        let span = self.coordinates.block(0..d, first..self.coordinates.cols()).transpose().echelon().0;
        if !(1..d).contains(&span.rows()) {
            return Vec::new();
        }
        let coefficients = field.root_polynomial(&span);
        let frobenius = field.frobenius();
        let coefficients = &coefficients * &field.multiplication(coefficients.row(0)).inverted();
        let terms = coefficients.iter_rows().rev().map(|c| field.multiplication(c));
        let operator = terms.fold(Matrix::zero(f, d, d), |sum, term| &(&frobenius * &sum) + &term);
        // The factor cancels in this quotient. It generates K unless the point is very special.
        let invariant = (span.rows() > 1).then(|| field.multiplication(coefficients.row(2)).inverse()).flatten();
        let invariant = invariant.map(|inverse| {
            &(&field.multiplication(coefficients.row(1)) * &field.multiplication(&frobenius.apply(coefficients.row(1))))
                * &inverse
        });
        let invariant = invariant.filter(|a| field.spin(Matrix::identity(f, d).row(0), a).is_invertible());
        let traces = self.traces();
        let list = |generator: Matrix| {
            let (key, scale) = simple_eigenvector(&[generator.clone(), operator.clone()], words)?;
            let factors = field.spin(field.multiplication(&scale).inverted().row(0), &generator);
            Some(Standard::new(key, &(&factors * &traces)))
        };
        invariant.map_or_else(|| self.standard_generators(), |a| vec![a]).into_iter().filter_map(list).collect()
    }
}
