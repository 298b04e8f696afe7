//! Subspaces of V that an algebra of operators singles out.

use std::cell::LazyCell;

use itertools::Itertools;

use crate::linalg::{Chain, Subspace};
use crate::{Control, Matrix, Result};

/// A linear space of operators v -> vX.
pub(crate) struct OperatorSpace {
    n: usize,
    span: Subspace,
}

impl OperatorSpace {
    pub(crate) fn new(rows: Matrix) -> Self {
        Self { n: rows.cols().isqrt(), span: Subspace::new(rows) }
    }

    pub(crate) fn dim(&self) -> usize {
        self.span.dim()
    }

    fn basis(&self) -> impl Iterator<Item = Matrix> + Clone {
        (0..self.dim()).map(|i| self.span.basis().select_rows([i]).reshaped(self.n, self.n))
    }

    /// The span of the commutators.
    pub(crate) fn derived(&self, control: &Control) -> Result<Self> {
        let f = self.span.basis().field();
        let basis = self.basis().collect_vec();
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
            let shifts = LazyCell::new(|| {
                x.characteristic().factors_up_to(1).iter().map(|(factor, _)| factor.at(&x)).collect_vec()
            });
            for space in std::mem::take(&mut spaces) {
                let image = &space * &x;
                let lead = space.row(0).iter().position(|&c| c != 0).expect("a basis has no zero row");
                let f = x.field();
                if image == space.scaled(f.mul(image[(0, lead)], f.inv(space[(0, lead)]))) {
                    spaces.push(space);
                    continue;
                }
                let parts = shifts.iter().map(|shift| &(&space * shift).left_kernel() * &space);
                spaces.extend(parts.filter(|part| part.rows() > 0));
            }
        }
        spaces
    }
}
