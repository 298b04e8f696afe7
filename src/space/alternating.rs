//! The alternating matrix space.

use std::sync::Arc;

use rand::{RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::linalg::Subspace;
use crate::{Error, Field, Matrix, Result};

/// A space of alternating n x n matrices over GF(q), with an ordered basis of m matrices.
///
/// Equivalently, an alternating map V x V -> W whose values span W, with dim V = n and dim W = m.
/// Two values compare equal when their bases do.
///
/// The space of a group of p-class 2 also has a [power map](Space::with_powers). A space has one only if that was asked
/// for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Space {
    field: Field,
    n: usize,
    /// Shared between clones, since they can take hundreds of megabytes.
    matrices: Arc<Vec<Matrix>>,
    /// m x n. For odd p it is not zero, but on rows that are no basis.
    pub(super) powers: Option<Matrix>,
}

/// The number of entries above the diagonal of an n x n matrix.
pub(super) fn pairs(n: usize) -> usize {
    n * n.saturating_sub(1) / 2
}

impl Space {
    /// The span of `matrices`. A matrix that depends on those before it is dropped.
    pub fn new(field: Field, n: usize, matrices: Vec<Matrix>) -> Result<Self> {
        Self::spanned(field, n, matrices, None)
    }

    pub(super) fn spanned(field: Field, n: usize, mut matrices: Vec<Matrix>, powers: Option<Matrix>) -> Result<Self> {
        for (k, g) in matrices.iter().enumerate() {
            check_alternating(field, n, g).map_err(|fault| Error::Invalid(format!("matrix {} {fault}", k + 1)))?;
        }
        matrices.iter_mut().filter(|g| g.is_zero()).for_each(|g| *g = Matrix::shared_zero(field, n, n));
        let mut space = Self { field, n, matrices: Arc::new(matrices), powers };
        if space.m() > 0 {
            let kept = space.upper_on(&space.support()).independent_rows();
            let mut index = 0..;
            Arc::make_mut(&mut space.matrices).retain(|_| index.next().is_some_and(|k| kept.binary_search(&k).is_ok()));
            space.powers = space.powers.map(|powers| powers.select_rows(kept));
        }
        Ok(space)
    }

    /// The space with these independent alternating matrices as its basis, unchecked.
    pub(crate) fn from_basis(field: Field, n: usize, matrices: Vec<Matrix>) -> Self {
        Self { field, n, matrices: Arc::new(matrices), powers: None }
    }

    /// The inverse of [`Space::upper`], for independent rows.
    pub(crate) fn from_upper(n: usize, upper: &Matrix) -> Self {
        let f = upper.field();
        let unfold = |row: &[u32]| {
            let mut g = Matrix::zero(f, n, n);
            for ((i, j), &x) in (0..n).flat_map(|i| (i + 1..n).map(move |j| (i, j))).zip(row) {
                g.set(i, j, x);
                g.set(j, i, f.neg(x));
            }
            g
        };
        let powers = (upper.cols() > pairs(n)).then(|| upper.block(0..upper.rows(), pairs(n)..upper.cols()));
        let powers = powers.filter(|powers| f.p() == 2 || !powers.is_zero());
        Self { field: f, n, matrices: Arc::new(upper.iter_rows().map(unfold).collect()), powers }
    }

    /// A uniformly random m-dimensional space, the same for a seed on every platform.
    pub fn random(field: Field, n: usize, m: usize, seed: u64) -> Result<Self> {
        if m > pairs(n) {
            return Err(Error::Invalid(format!(
                "alternating {n} x {n} matrices have dimension {}, below m = {m}",
                pairs(n)
            )));
        }
        Ok(Self::sample(field, n, m, &mut ChaCha8Rng::seed_from_u64(seed)))
    }

    /// A uniformly random m-dimensional space, for m at most n(n-1)/2.
    pub(crate) fn sample(field: Field, n: usize, m: usize, rng: &mut impl RngCore) -> Self {
        loop {
            let upper = Matrix::random(field, m, pairs(n), rng);
            if upper.rank() == m {
                return Self::from_upper(n, &upper);
            }
        }
    }

    /// The same space on random bases of V and W.
    #[must_use]
    pub fn scrambled(&self, seed: u64) -> Self {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let rows = Matrix::random_invertible(self.field, self.n, rng);
        self.on_rows(&rows).recombined(&Matrix::random_invertible(self.field, self.m(), rng))
    }

    pub(crate) fn into_matrices(self) -> Vec<Matrix> {
        Arc::unwrap_or_clone(self.matrices)
    }

    /// The field.
    pub fn field(&self) -> Field {
        self.field
    }

    /// The size of the matrices, dim V.
    pub fn n(&self) -> usize {
        self.n
    }

    /// The dimension of the space, dim W.
    pub fn m(&self) -> usize {
        self.matrices.len()
    }

    /// The basis.
    pub fn matrices(&self) -> &[Matrix] {
        &self.matrices
    }

    /// The annihilator under the pairing sum over i < j of A_ij B_ij, of dimension n(n-1)/2 - m.
    ///
    /// Two spaces are isometric exactly when their duals are. For odd p, a power map adds n coordinates to the pairing.
    /// At p = 2 it does not: the result is the dual of [the commutator map alone](Space::without_powers), which
    /// isomorphic groups share, but which does not determine the group.
    #[must_use]
    pub fn dual(&self) -> Self {
        let upper = if self.is_quadratic() { self.commutators() } else { self.upper() };
        Self::from_upper(self.n, &upper.right_kernel())
    }

    /// One row for each matrix: its entries above the diagonal, row by row, and then its powers if there are any.
    pub(crate) fn upper(&self) -> Matrix {
        self.powers.iter().fold(self.commutators(), |upper, powers| upper.beside(powers))
    }

    /// The same without the powers.
    pub(crate) fn commutators(&self) -> Matrix {
        let mut data = Vec::with_capacity(self.m() * pairs(self.n));
        for g in self.matrices() {
            (0..self.n).for_each(|i| data.extend_from_slice(&g.row(i)[i + 1..]));
        }
        Matrix::from_data(self.field, self.m(), pairs(self.n), data)
    }

    /// The form with these coefficients on the basis.
    pub(crate) fn form(&self, coefficients: &[u32]) -> Matrix {
        let mut sum = Matrix::zero(self.field, self.n, self.n);
        coefficients.iter().zip(self.matrices()).for_each(|(&c, g)| sum.add_scaled(c, g));
        sum
    }

    /// The matrices B G B^t, for the rows B. They stay independent when B is invertible.
    pub(crate) fn on_rows(&self, rows: &Matrix) -> Self {
        let columns = rows.transpose();
        let moved = |g: &Matrix| match self.powers.is_some() && g.is_zero() {
            true => Matrix::shared_zero(self.field, rows.rows(), rows.rows()),
            false => &(rows * g) * &columns,
        };
        Self {
            field: self.field,
            n: rows.rows(),
            matrices: Arc::new(self.matrices.iter().map(moved).collect()),
            powers: self.powers_on(rows),
        }
    }

    /// The echelon basis of the span on these rows, laid out as [`Space::upper`]. Equal spans give equal matrices.
    pub(crate) fn span_on(&self, rows: &Matrix) -> Matrix {
        self.on_rows(rows).upper().echelon().0
    }

    /// The forms whose coefficients are the rows of `d`.
    pub(crate) fn recombined(&self, d: &Matrix) -> Self {
        let powers = self.powers.as_ref().map(|powers| d * powers);
        Self { powers, ..self.with_upper(|upper| d * &upper) }
    }

    /// The vectors that pair to zero with everything.
    pub(crate) fn radical(&self) -> Subspace {
        let rows = self.non_zero_forms().flat_map(Matrix::iter_rows);
        Subspace::new(Matrix::from_rows(self.field, self.n, rows).right_kernel())
    }
}

fn check_alternating(field: Field, n: usize, g: &Matrix) -> Result<(), String> {
    if g.field() != field {
        return Err(format!("is over {}, not {field}", g.field()));
    }
    if (g.rows(), g.cols()) != (n, n) {
        return Err(format!("is {} x {}, not {n} x {n}", g.rows(), g.cols()));
    }
    if g.is_zero() {
        return Ok(());
    }
    for i in 0..n {
        let (row, x) = (i + 1, g[(i, i)]);
        if x != 0 {
            return Err(format!("is not alternating: its diagonal entry ({row}, {row}) is {x}, not 0"));
        }
        if let Some(j) = (0..i).find(|&j| field.add(g[(i, j)], g[(j, i)]) != 0) {
            let (column, x, y) = (j + 1, g[(j, i)], g[(i, j)]);
            return Err(format!(
                "is not alternating: entries ({column}, {row}) = {x} and ({row}, {column}) = {y} do not sum to 0 in {field}"
            ));
        }
    }
    Ok(())
}

#[test]
fn the_dual_of_a_two_group_is_that_of_its_commutators() {
    let group = Space::random_with_powers(Field::new(2).unwrap(), 5, 3, 1).unwrap();
    let dual = group.dual();
    assert_eq!((dual.m(), dual.powers()), (7, None));
    assert!((&dual.commutators() * &group.commutators().transpose()).is_zero());
}
