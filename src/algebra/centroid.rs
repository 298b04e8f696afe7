//! The centroid: the pairs (X, Y) with b(uX, v) = Y b(u, v) for all u and v.
//!
//! For a space without radical it is a commutative algebra, and X and Y determine each other. Its idempotents give the
//! unique direct decomposition, and once there are none it holds a unique largest field.
//!
//! Y belongs to it exactly when it takes each slice b(u, .) to a slice. A few slices span W, so their images fix Y.
//! That gives a few times n candidates, not n^2 + m^2 unknowns. Random values sift them, and then every slice does.
//!
//! Source: Wilson (2012), on direct decompositions.

use rand_chacha::ChaCha8Rng;

use super::Extension;
use crate::algebra::fixed_draws;
use crate::limits::check_room;
use crate::linalg::Subspace;
use crate::space::Side;
use crate::{Control, Matrix, Result, Space};

pub(crate) struct Centroid {
    m: usize,
    slices: Matrix,
    /// The matrices Y, one a row.
    algebra: Subspace,
}

/// A field of scalars on V: a generator, and the field on its minimal polynomial.
#[derive(Clone)]
pub(crate) struct Scalars {
    pub generator: Matrix,
    pub field: Extension,
}

/// The possible images of the u, side by side, that are consistent with a few values at further random points.
///
/// Each group holds the places in one slice b(u, .) of some values, and `inverse` gives coordinates on all of those.
fn sifted_images(
    slices: &Matrix,
    groups: &[&[usize]],
    inverse: &Matrix,
    rng: &mut ChaCha8Rng,
    control: &Control,
) -> Result<Matrix> {
    let f = slices.field();
    let n = slices.rows();
    let m = inverse.rows();
    check_room(3, (n * groups.len()).pow(2))?;
    let tall = slices.clone().reshaped(n * m, n);
    let pairings = |rows: &Matrix| (&tall * &rows.transpose()).reshaped(n, m * rows.rows());
    let mut images = Matrix::identity(f, n * groups.len());
    let mut before = usize::MAX;
    while (2..before).contains(&images.rows()) {
        control.check()?;
        before = images.rows();
        let probes = Matrix::random(f, n.min((before + n) / m + 2), n, rng);
        let values = &probes * &(&Matrix::random(f, 1, n, rng) * slices).reshaped(m, n).transpose();
        let coordinates = &values * inverse;
        let mut column = 0..;
        let mut terms = Matrix::zero(f, 0, m * probes.rows());
        for group in groups {
            let mut partners = Matrix::zero(f, probes.rows(), n);
            for (at, c) in group.iter().zip(&mut column) {
                (0..probes.rows()).for_each(|j| partners.set(j, at % n, coordinates[(j, c)]));
            }
            terms.append(&pairings(&partners));
        }
        images = &Subspace::new(pairings(&probes)).reduce(&(&images * &terms)).left_kernel() * &images;
    }
    Ok(images)
}

impl Centroid {
    /// For a space with m > 0 and no radical.
    pub(crate) fn new(space: &Space, control: &Control) -> Result<Self> {
        let f = space.field();
        let n = space.n();
        let m = space.m();
        let slices = space.slices(Side::Vectors).0;
        let slice = |i: usize| slices.select_rows([i]).reshaped(m, n);
        // Values b(u, e_j) at random u, until they span W.
        let mut values = Matrix::zero(f, 0, m);
        let rng = &mut fixed_draws();
        let chosen = loop {
            control.check()?;
            values.append(&(&Matrix::random(f, 1, n, rng) * &slices).reshaped(m, n).transpose());
            let chosen = values.independent_rows();
            if chosen.len() == m {
                break chosen;
            }
        };
        let inverse = values.select_rows(chosen.iter().copied()).inverted();
        let groups: Vec<&[usize]> = chosen.chunk_by(|a, b| a / n == b / n).collect();
        let candidate = |images: &[u32]| {
            let images = &Matrix::from_data(f, groups.len(), n, images.to_vec()) * &slices;
            let values = groups
                .iter()
                .zip(images.iter_rows())
                .flat_map(|(group, slice)| group.iter().flat_map(move |at| slice[at % n..].iter().step_by(n).copied()));
            (&inverse * &Matrix::from_data(f, m, m, values.collect())).transpose().into_data()
        };
        let images = sifted_images(&slices, &groups, &inverse, rng, control)?;
        check_room(4 * images.rows(), m * m.max(n))?;
        let mut candidates = Matrix::zero(f, 0, m * m);
        for row in images.iter_rows() {
            control.check()?;
            candidates.push_row(&candidate(row));
        }
        let mut candidates = candidates.echelon().0;
        let span = Subspace::new(slices.clone());
        for i in 0..n {
            control.check()?;
            let count = candidates.rows();
            if count > 1 {
                let images = (&candidates.clone().reshaped(count * m, m) * &slice(i)).reshaped(count, m * n);
                let residues = span.reduce(&images);
                if !residues.is_zero() {
                    candidates = &residues.left_kernel() * &candidates;
                }
            }
        }
        Ok(Self { m, slices, algebra: Subspace::new(candidates) })
    }

    pub(crate) fn dim(&self) -> usize {
        self.algebra.dim()
    }

    /// The map Y -> Y^q, which is linear, on coordinates.
    fn frobenius(&self, control: &Control) -> Result<Matrix> {
        let basis = self.algebra.basis();
        let m = self.m;
        let f = basis.field();
        let mut powers = Matrix::zero(f, 0, m * m);
        for i in 0..self.dim() {
            control.check()?;
            powers.push_row(basis.select_rows([i]).reshaped(m, m).power(f.q().into()).data());
        }
        Ok(self.algebra.coordinates(&powers))
    }

    /// The X of the element with these coordinates.
    fn on_vectors(&self, coordinates: &Matrix) -> Matrix {
        let m = self.m;
        let n = self.slices.rows();
        let y = (coordinates * self.algebra.basis()).reshaped(m, m);
        let images = (0..n).map(|i| (&y * &self.slices.select_rows([i]).reshaped(m, n)).into_data());
        let images = Matrix::from_rows(y.field(), m * n, images);
        let pivots = self.slices.clone().echelon().1;
        &images.select_cols(&pivots) * &self.slices.select_cols(&pivots).inverted()
    }

    /// Bases of the parts of V that belong to the indecomposable direct factors.
    pub(crate) fn factors(&self, control: &Control) -> Result<Vec<Matrix>> {
        let f = self.slices.field();
        let n = self.slices.rows();
        let mut parts = vec![Matrix::identity(f, n)];
        if self.dim() == 1 {
            return Ok(parts);
        }
        // The fixed points of Frobenius are the combinations of the idempotents.
        let fixed = (&self.frobenius(control)? - &Matrix::identity(f, self.dim())).left_kernel();
        for i in 0..fixed.rows() {
            if parts.len() < fixed.rows() {
                let x = self.on_vectors(&fixed.select_rows([i]));
                let shifts: Vec<Matrix> =
                    x.characteristic().factors().iter().map(|(factor, _)| factor.at(&x)).collect();
                for part in std::mem::take(&mut parts) {
                    for shift in &shifts {
                        control.check()?;
                        parts.extend(Some(&(&part * shift).left_kernel() * &part).filter(|piece| piece.rows() > 0));
                    }
                }
            }
        }
        Ok(parts)
    }

    /// The dimension of W modulo its images under the nilpotent elements.
    pub(crate) fn top_dim(&self, control: &Control) -> Result<usize> {
        let nilpotent = &self.frobenius(control)?.power(self.dim() as u64).left_kernel() * self.algebra.basis();
        let images = (0..nilpotent.rows()).map(|i| nilpotent.select_rows([i]).reshaped(self.m, self.m).transpose());
        Ok(self.m - images.reduce(|a, b| a.above(&b).echelon().0).map_or(0, |all| all.rank()))
    }

    /// The X of a basis of the nilpotent elements, one a row.
    pub(crate) fn radical(&self, control: &Control) -> Result<Matrix> {
        let nilpotent = self.frobenius(control)?.power(self.dim() as u64).left_kernel();
        let mut elements = Matrix::zero(self.slices.field(), 0, self.slices.rows().pow(2));
        for i in 0..nilpotent.rows() {
            control.check()?;
            elements.push_row(self.on_vectors(&nilpotent.select_rows([i])).data());
        }
        Ok(elements)
    }

    /// The largest field in the centroid of an indecomposable space: what high powers of Frobenius leave.
    pub(crate) fn scalars(&self, control: &Control) -> Result<Scalars> {
        let f = self.slices.field();
        let rng = &mut fixed_draws();
        if self.dim() == 1 {
            let generator = Matrix::identity(f, self.slices.rows());
            return Ok(Scalars { generator, field: Extension::generated_by(&Matrix::identity(f, 1)) });
        }
        let subfield = self.frobenius(control)?.power(self.dim() as u64).echelon().0;
        loop {
            control.check()?;
            let generator = self.on_vectors(&(&Matrix::random(f, 1, subfield.rows(), rng) * &subfield));
            let field = Extension::generated_by(&generator);
            if field.degree() == subfield.rows() {
                return Ok(Scalars { generator, field });
            }
        }
    }
}
