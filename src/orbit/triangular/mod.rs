//! The normal form of a subspace under a triangular group: a normal p-group with a split torus above it.
//!
//! The module has a basis on which the whole group is upper triangular, and the group as a set determines that basis.
//! There the pivots of a subspace are invariant. Its other entries can be ordered so that the stabiliser of the earlier
//! ones acts on the next by affine maps x -> a x + b. If the p-group moves that entry, it is made zero, and the last
//! generator that moves it is used up (Schwingel). Otherwise the torus scales it about a fixed point, and its logarithm
//! is made least. With r generators that is at most r steps, each of which moves the subspace by every generator.

mod descent;
mod listing;

use std::cell::OnceCell;

use itertools::Itertools;

pub(crate) use listing::Wanted;

use super::eigen::common_eigenspaces;
use super::operator::Operator;
use super::program::{Program, Word};
use crate::linalg::Subspace;
use crate::{Control, Error, Field, Matrix, Result};
use descent::Descent;

/// A triangular group, acting on rows.
#[derive(Debug)]
pub(crate) struct Module {
    field: Field,
    dimension: usize,
    /// Generators of the torus modulo the p-group, and then a pc sequence of the p-group. That may leave out a normal
    /// subgroup that acts trivially.
    generators: Vec<Operator>,
    torus: usize,
    /// The vectors that vanish on this many leading coordinates make a submodule, which the series goes through.
    leading: usize,
    adapted: OnceCell<Adapted>,
}

/// The module on the basis that makes the group upper triangular.
#[derive(Debug)]
struct Adapted {
    basis: Matrix,
    inverse: Matrix,
    generators: Vec<Operator>,
}

/// The canonical member of the orbit of a subspace. Its words are in the generators of the [`Module`].
#[derive(Clone, Debug)]
pub(crate) struct NormalForm {
    /// In reduced echelon form.
    pub subspace: Matrix,
    pub program: Program,
    /// An element that takes the given subspace there, unless the identity does.
    pub transporter: Option<Word>,
    /// Generators of the stabiliser of [`NormalForm::subspace`] modulo its p-group.
    pub torus: Vec<Word>,
    /// The index of that torus in the whole one, as a product.
    pub torus_index: Vec<u32>,
    /// A pc sequence of the p-group of the stabiliser.
    pub unipotent: Vec<Word>,
    /// For each of those, the place in the whole pc sequence of the generator that it begins with.
    pub places: Vec<usize>,
}

impl Module {
    pub(crate) fn new(field: Field, dimension: usize, torus: Vec<Operator>, unipotent: Vec<Operator>) -> Self {
        let count = torus.len();
        let generators = torus.into_iter().chain(unipotent).collect();
        Self { field, dimension, generators, torus: count, leading: 0, adapted: OnceCell::new() }
    }

    /// The same, where the vectors that vanish on some leading coordinates make a submodule.
    pub(crate) fn leading(self, leading: usize) -> Self {
        Self { leading, ..self }
    }

    pub(crate) fn leading_dimension(&self) -> usize {
        self.leading
    }

    fn adapted(&self, control: &Control) -> Result<&Adapted> {
        if let Some(adapted) = self.adapted.get() {
            return Ok(adapted);
        }
        let adapted = self.adapt(control)?;
        Ok(self.adapted.get_or_init(|| adapted))
    }

    pub(crate) fn normal_form(&self, rows: Matrix, control: &Control) -> Result<NormalForm> {
        if self.adapted.get().is_none() {
            let subspace = Subspace::new(rows.clone());
            if self.generators.iter().all(|g| g.is_identity() || subspace.contains(&g.shift(subspace.basis()))) {
                return Ok(self.fixed(subspace.basis().clone()));
            }
        }
        let adapted = self.adapted(control)?;
        let mut descent = Descent::new(self, adapted, &rows * &adapted.inverse);
        descent.run(control)?;
        Ok(descent.finish(adapted))
    }

    fn fixed(&self, subspace: Matrix) -> NormalForm {
        NormalForm {
            subspace,
            program: Program::new(self.generators.len()),
            transporter: None,
            torus: (0..self.torus).map(Word).collect(),
            torus_index: Vec::new(),
            unipotent: (self.torus..self.generators.len()).map(Word).collect(),
            places: (0..self.generators.len() - self.torus).collect(),
        }
    }

    /// Runs down the series M > [M, P] > [M, P, P] > ..., with eigenvectors of the torus in each factor.
    fn adapt(&self, control: &Control) -> Result<Adapted> {
        let (torus, unipotent) = self.generators.split_at(self.torus);
        let mut basis = Matrix::zero(self.field, 0, self.dimension);
        let mut upper = Subspace::full(self.field, self.dimension);
        while upper.dim() > 0 {
            let mut lower = commutator_subspace(&upper, unipotent, control)?;
            if basis.rows() < self.leading {
                let trailing = Matrix::identity(self.field, self.dimension).select_rows(self.leading..self.dimension);
                lower = Subspace::new(lower.basis().above(&trailing));
            }
            let places = upper.pivots().iter().positions(|pivot| lower.pivots().binary_search(pivot).is_err());
            let factor = Subspace::new(upper.basis().select_rows(places));
            let on_factor = |g: &Operator| factor.coordinates(&lower.reduce(&g.apply(factor.basis())));
            let known = basis.rows();
            if factor.dim() > 0 {
                for space in common_eigenspaces(self.field, factor.dim(), &torus.iter().map(on_factor).collect_vec()) {
                    basis.append(&(space.basis() * factor.basis()));
                }
            }
            if factor.dim() == 0 || basis.rows() != known + factor.dim() {
                return Err(Error::Internal("a group that should be triangular is not".into()));
            }
            upper = lower;
        }
        let inverse = basis.inverted();
        let on_basis = |g: &Operator| control.check().map(|()| g.on_basis(&basis, &inverse));
        let generators = self.generators.iter().map(on_basis).collect::<Result<_>>()?;
        Ok(Adapted { basis, inverse, generators })
    }
}

/// The span of the v (g - 1).
fn commutator_subspace(space: &Subspace, generators: &[Operator], control: &Control) -> Result<Subspace> {
    let mut rows = Matrix::zero(space.basis().field(), 0, space.ambient());
    for g in generators.iter().filter(|g| !g.is_identity()) {
        let shifts = g.shift(space.basis());
        shifts.iter_rows().filter(|row| row.iter().any(|&x| x != 0)).for_each(|row| rows.push_row(row));
        if rows.rows() > 3 * rows.cols() {
            control.check()?;
            rows = rows.echelon().0;
        }
    }
    Ok(Subspace::new(rows))
}
