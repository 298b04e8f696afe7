//! What stands in for division by 2 in characteristic 2: writing an error as s + s*, for a homomorphism s.
//!
//! Not every symmetric pairing is such a trace. Where the tuple's own pairings are, and each self-dual summand of
//! alternating type has a symmetric pairing that is invertible, the theory is that of odd characteristic. Both
//! conditions are invariants of the space. Without them quadratic forms over the adjoint algebra would have to be
//! classified, which is left to the search.

use super::summand::Summand;
use crate::algebra::Module;
use crate::linalg::Subspace;
use crate::{Control, Matrix, Result};

/// Homomorphisms (x, y) between two types of summand.
pub(super) struct Homomorphisms(Vec<[Matrix; 2]>);

impl Homomorphisms {
    /// The homomorphisms in the radical that add the second summand to the first. Each is given by its rows and its columns.
    pub(super) fn radical(module: &Module, to: &[Vec<usize>; 2], from: &[Vec<usize>; 2]) -> Self {
        let part = |side: usize, a: &Matrix| a.select_rows(to[side].iter().copied()).select_cols(&from[side]);
        let parts = module.radical().map(|[x, y]| [part(0, &x), part(1, &y)]);
        Self(parts.filter(|pair| !pair.iter().all(Matrix::is_zero)).collect())
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &[Matrix; 2]> {
        self.0.iter()
    }

    pub(super) fn with(&self, others: impl Iterator<Item = [Matrix; 2]>) -> Self {
        Self(self.0.iter().cloned().chain(others).collect())
    }

    /// A homomorphism that adds `error` to the pairing of `a` with itself, to first order, if `b` is added to `a` along it.
    ///
    /// Its y begins with as many zero columns as can be. The next error comes from a multiple of it by the radical,
    /// which has more of them, and so Newton's iteration ends.
    pub(super) fn solve(&self, a: &Summand, b: &Summand, error: &Matrix) -> Option<[Matrix; 2]> {
        let f = error.field();
        let forth = a.pairing(b);
        let back = b.pairing(a);
        let [x, y] =
            [[&a.left, &b.left], [&b.right, &a.right]].map(|[to, from]| Matrix::zero(f, to.rows(), from.rows()));
        let target = [error.data(), y.data(), x.data()].concat();
        let row = |[x, y]: &[Matrix; 2]| {
            [(&(y * &back) + &(&forth * &x.transpose())).data(), y.transpose().data(), x.data()].concat()
        };
        let span = Subspace::new(Matrix::from_rows(f, target.len(), self.iter().map(row)));
        let rest = span.reduce(&Matrix::from_data(f, 1, target.len(), target)).negated().into_data();
        let (remainder, solution) = rest.split_at(error.data().len());
        let (of_y, of_x) = solution.split_at(y.data().len());
        let shaped = |like: &Matrix, data: &[u32]| Matrix::from_data(f, like.rows(), like.cols(), data.to_vec());
        remainder.iter().all(|&x| x == 0).then(|| [shaped(&x, of_x), shaped(&y, of_y).transpose()])
    }

    /// Adds `b`, or else `a` itself, to `a` until it pairs with itself to `target`. `None` if an error is no trace.
    pub(super) fn correct(
        &self,
        mut a: Summand,
        b: Option<&Summand>,
        target: &Matrix,
        control: &Control,
    ) -> Result<Option<Summand>> {
        loop {
            control.check()?;
            let error = target - &a.pairing(&a);
            let b = b.unwrap_or(&a);
            if error.is_zero() {
                return Ok(Some(a));
            }
            let Some([x, y]) = self.solve(&a, b, &error) else { return Ok(None) };
            a = a.plus(1, &b.mapped(&x, &y));
        }
    }
}
