//! The power map V -> W of a group of p-class 2, where V = G / Phi(G) and W = Phi(G).
//!
//! For odd p it is linear. For p = 2 it is quadratic, and the commutator map is its polar form.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::alternating::{Space, pairs};
use crate::linalg::{Subspace, kernel};
use crate::{Error, Field, Matrix, Result};

impl Space {
    /// The space of a group of p-class at most 2, whose generators x_i have the product of the z_k^`powers[k][i]` as
    /// their p-th powers.
    ///
    /// A pair of a matrix and a row of `powers` that depends on those before it is dropped. For odd p, zero powers give
    /// the same space as [`Space::new`]. Isometries have to keep the power map too.
    ///
    /// ```
    /// use baer::{Field, Matrix, Options, Space};
    /// let f = Field::new(2)?;
    /// let quaternions = Space::with_powers(f, 2, vec![Matrix::new(f, &[[0, 1], [1, 0]])?], Matrix::new(f, &[[1, 1]])?)?;
    /// let found = baer::autometries(&quaternions, &Options::default())?;
    /// assert_eq!(found.group_order(&quaternions), Some(24u32.into()));
    /// # Ok::<(), baer::Error>(())
    /// ```
    pub fn with_powers(field: Field, n: usize, matrices: Vec<Matrix>, powers: Matrix) -> Result<Self> {
        if field.degree() > 1 {
            return Err(Error::Invalid(format!("a power map needs a prime q, not {}", field.q())));
        }
        let (m, rows, cols) = (matrices.len(), powers.rows(), powers.cols());
        if powers.field() != field || rows != m || cols != n && m > 0 {
            return Err(Error::Invalid(format!(
                "the powers are {rows} x {cols} over {}, but need a row for each matrix: {m} x {n} over {field}",
                powers.field()
            )));
        }
        let powers = Some(powers.reshaped(m, n)).filter(|powers| field.p() == 2 || !powers.is_zero());
        let mut space = Self::spanned(field, n, matrices, powers)?;
        // An elementary abelian 2-group has one space, however it is given.
        space.powers = space.powers.filter(|powers| powers.rows() > 0);
        Ok(space)
    }

    /// The space of a uniformly random group of p-class 2 with these n and m, the same for a seed on every platform.
    pub fn random_with_powers(field: Field, n: usize, m: usize, seed: u64) -> Result<Self> {
        crate::limits::check_space(n, m)?;
        let (all, rng) = (pairs(n) + n, &mut ChaCha8Rng::seed_from_u64(seed));
        if m > all {
            return Err(Error::Invalid(format!("a group of p-class 2 on {n} generators has m at most {all}, not {m}")));
        }
        let upper = std::iter::repeat_with(|| Matrix::random(field, m, all, rng)).find(|upper| upper.rank() == m);
        let upper = upper.expect("the draws never end");
        Self::with_powers(field, n, Self::from_upper(n, &upper).matrices().to_vec(), upper.block(0..m, pairs(n)..all))
    }

    /// The power map, if there is one: entry (k, i) is the exponent of z_k in the p-th power of x_i.
    pub fn powers(&self) -> Option<&Matrix> {
        self.powers.as_ref()
    }

    /// Whether this is the space of a group of order p^(n + m): q is a prime, which is odd unless there is a
    /// power map or m = 0.
    pub fn has_group(&self) -> bool {
        self.field().degree() == 1 && (self.field().p() > 2 || self.powers.is_some() || self.m() == 0)
    }

    /// The space of the commutator map alone, whose values span G' and not W.
    #[must_use]
    pub fn without_powers(&self) -> Self {
        let independent = self.commutators_on(&self.support()).independent_rows();
        Self::from_basis(self.field(), self.n(), independent.into_iter().map(|k| self.matrices()[k].clone()).collect())
    }

    /// For work that would answer for the commutator map alone.
    pub(crate) fn refuse_powers(&self, work: &str) -> Result<()> {
        self.powers.as_ref().map_or(Ok(()), |_| Err(Error::Invalid(format!("{work} takes no group with a power map"))))
    }

    /// Whether there is a power map at p = 2.
    pub(crate) fn is_quadratic(&self) -> bool {
        self.powers.is_some() && self.field().p() == 2
    }

    /// The dimension of the module that the space is a subspace of.
    pub(crate) fn ambient_dim(&self) -> usize {
        pairs(self.n()) + if self.powers.is_some() { self.n() } else { 0 }
    }

    /// The p-th power of each row, as a column.
    pub(crate) fn powers_on(&self, rows: &Matrix) -> Option<Matrix> {
        let (f, mut powers) = (self.field(), self.powers.as_ref()? * &rows.transpose());
        for (k, g) in self.matrices().iter().enumerate().filter(|(_, g)| f.p() == 2 && !g.is_zero()) {
            let half = rows * &Matrix::from_fn(f, g.rows(), g.rows(), |i, j| if i < j { g[(i, j)] } else { 0 });
            let squares = half.iter_rows().zip(rows.iter_rows()).map(|(a, b)| kernel::dot(f, a, b));
            powers.row_mut(k).iter_mut().zip(squares).for_each(|(x, square)| *x ^= square);
        }
        Some(powers)
    }

    /// The vectors of the radical whose p-th power is trivial. They make an elementary abelian direct factor.
    pub(crate) fn elementary_factor(&self) -> Subspace {
        let radical = self.radical();
        match self.powers_on(radical.basis()).filter(|_| radical.dim() > 0) {
            Some(powers) => Subspace::new(&powers.right_kernel() * radical.basis()),
            None => radical,
        }
    }
}
