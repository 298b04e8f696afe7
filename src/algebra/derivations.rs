//! The derivation algebra of a space, and subspaces of V that an algebra of operators singles out.
//!
//! X is a derivation when X G + G X^t lies in the space for every form G, that is, when X is orthogonal to every
//! product L G with L in the dual space. Random products soon span them all, which is then verified, so the result is
//! exact. It costs one elimination in n^2 unknowns.

use itertools::Itertools;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::linalg::{Chain, Subspace};
use crate::{Control, Matrix, Result, Space};

/// A linear space of operators v -> vX.
pub(crate) struct Operators {
    n: usize,
    span: Subspace,
}

impl Operators {
    pub(crate) fn new(rows: Matrix) -> Self {
        Self { n: rows.cols().isqrt(), span: Subspace::new(rows) }
    }

    pub(crate) fn derivations(space: &Space, control: &Control) -> Result<Self> {
        let (f, n, rng) = (space.field(), space.n(), &mut ChaCha8Rng::seed_from_u64(0));
        let (forms, mut candidates) = (Subspace::new(space.upper()), None::<Matrix>);
        let dual = forms.annihilator();
        loop {
            let count = candidates.as_ref().map_or(n * n, Matrix::rows) + 16;
            let [left, right] =
                [&dual, forms.basis()].map(|basis| &Matrix::random(f, count, basis.rows(), rng) * basis);
            let unfold = |rows: &Matrix, i: usize| Space::from_upper(n, &rows.select_rows([i])).matrices()[0].clone();
            let products = (0..count).map(|i| (&unfold(&left, i) * &unfold(&right, i)).into_data());
            let products = Matrix::from_rows(f, n * n, products);
            control.check()?;
            let kernel = match candidates {
                None => products.right_kernel(),
                Some(candidates) => &(&candidates * &products.transpose()).left_kernel() * &candidates,
            };
            let algebra = Self::new(kernel.clone());
            let derives = |x: Matrix| {
                let images = space.matrices().iter().map(|g| &x * g).map(|half| &half - &half.transpose());
                forms.contains(&Space::from_basis(f, n, images.collect()).upper())
            };
            if algebra.basis().all(derives) {
                return Ok(algebra);
            }
            candidates = Some(kernel);
        }
    }

    pub(crate) fn dim(&self) -> usize {
        self.span.dim()
    }

    fn basis(&self) -> impl Iterator<Item = Matrix> + Clone {
        (0..self.dim()).map(|i| self.span.basis().select_rows([i]).reshaped(self.n, self.n))
    }

    /// The span of the commutators.
    pub(crate) fn derived(&self, control: &Control) -> Result<Self> {
        let (f, basis) = (self.span.basis().field(), self.basis().collect_vec());
        // A Lie algebra holds its commutators, so they are taken on its own coordinates.
        let mut span = Matrix::zero(f, 0, self.dim());
        for (i, x) in basis.iter().enumerate() {
            control.check()?;
            let commutators = basis[..i].iter().map(|y| (&(x * y) - &(y * x)).into_data());
            span = span.above(&self.span.coordinates(&Matrix::from_rows(f, self.n * self.n, commutators))).echelon().0;
        }
        Ok(Self::new(&span * self.span.basis()))
    }

    pub(crate) fn transposed(&self) -> Self {
        let transposes = self.basis().map(|x| x.transpose().into_data());
        Self::new(Matrix::from_rows(self.span.basis().field(), self.n * self.n, transposes))
    }

    /// The subspaces V, VA, VA^2, ..., smallest first.
    pub(crate) fn images(&self) -> Chain {
        let f = self.span.basis().field();
        let mut members = vec![Matrix::identity(f, self.n)];
        while let Some(last) = members.last() {
            let images = self.basis().fold(Matrix::zero(f, 0, self.n), |span, x| span.above(&(last * &x)).echelon().0);
            if images.rows() == last.rows() {
                break;
            }
            members.push(images);
        }
        let mut chain = Chain::single(Matrix::zero(f, 0, self.n));
        members.iter().rev().for_each(|member| chain.extend(member));
        chain
    }

    /// The largest subspaces on which every operator is a scalar.
    pub(crate) fn weight_spaces(&self) -> Vec<Matrix> {
        let mut spaces = vec![Matrix::identity(self.span.basis().field(), self.n)];
        for x in self.basis() {
            let shifts = x.characteristic().factors_up_to(1).iter().map(|(factor, _)| factor.at(&x)).collect_vec();
            let parts =
                spaces.iter().cartesian_product(&shifts).map(|(space, shift)| &(space * shift).left_kernel() * space);
            spaces = parts.filter(|part| part.rows() > 0).collect();
        }
        spaces
    }
}
