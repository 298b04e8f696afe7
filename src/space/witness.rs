//! The pair of matrices that proves two spaces isometric.

use super::Space;
use super::support::Support;
use crate::{Error, Matrix, Result};

/// Invertible matrices A and D that map a space G to a space H: A^t G_k A = sum over l of D_kl H_l for every k.
///
/// With a power map, the powers in G of the columns of A are also D times those in H of the unit vectors.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    a: Matrix,
    d: Matrix,
}

/// A space, made ready to check many isometries onto it.
pub(crate) struct Target<'a> {
    space: &'a Space,
    support: Support,
    upper: Matrix,
    /// Columns on which the forms are independent, and the inverse of those columns.
    pivots: Vec<usize>,
    inverse: Option<Matrix>,
}

impl<'a> Target<'a> {
    pub(crate) fn new(space: &'a Space) -> Self {
        let support = space.support();
        let upper = space.upper_on(&support);
        let pivots = upper.clone().echelon().1;
        Self { space, inverse: upper.select_cols(&pivots).inverse(), support, upper, pivots }
    }

    fn witness(&self, g: &Space, a: Matrix) -> Option<Witness> {
        let h = self.space;
        if (g.field(), g.n(), g.m(), g.ambient_dim()) != (h.field(), h.n(), h.m(), h.ambient_dim())
            || (a.field(), a.rows(), a.cols()) != (g.field(), g.n(), g.n())
        {
            return None;
        }
        let image = g.on_rows(&a.transpose());
        if self.support != Support::All && image.support() != self.support {
            return None;
        }
        let image = image.upper_on(&self.support);
        let d = &image.select_cols(&self.pivots) * self.inverse.as_ref()?;
        (&d * &self.upper == image && a.is_invertible() && d.is_invertible()).then_some(Witness { a, d })
    }

    /// For an A that an algorithm has promised.
    pub(crate) fn checked(&self, g: &Space, a: Matrix) -> Result<Witness> {
        self.witness(g, a).ok_or_else(|| Error::Internal("a computed isometry failed its check".into()))
    }
}

impl Witness {
    /// A claimed witness; [`Witness::verify`] checks it.
    pub fn new(a: Matrix, d: Matrix) -> Self {
        Self { a, d }
    }

    /// The verified witness from `g` to `h` with this A, if A is an isometry.
    pub fn from_isometry(g: &Space, h: &Space, a: Matrix) -> Option<Self> {
        Target::new(h).witness(g, a)
    }

    /// As [`Witness::from_isometry`], for an A that an algorithm has promised.
    pub(crate) fn checked(g: &Space, h: &Space, a: Matrix) -> Result<Self> {
        Target::new(h).checked(g, a)
    }

    /// The n x n matrix A.
    pub fn a(&self) -> &Matrix {
        &self.a
    }

    /// The m x m matrix D.
    pub fn d(&self) -> &Matrix {
        &self.d
    }

    /// Checks by multiplication that this maps `g` to `h`. The error says what fails.
    pub fn verify(&self, g: &Space, h: &Space) -> Result<()> {
        let fail = |text: String| Err(Error::Invalid(text));
        if (g.field(), g.n(), g.m()) != (h.field(), h.n(), h.m()) {
            return fail("the two spaces differ in q, n or m".into());
        }
        if g.powers().is_some() != h.powers().is_some() {
            return fail("only one of the two has a power map".into());
        }
        for (name, x, size) in [("A", &self.a, g.n()), ("D", &self.d, g.m())] {
            if (x.field(), x.rows(), x.cols()) != (g.field(), size, size) {
                return fail(format!("{name} is not a {size} x {size} matrix over {}", g.field()));
            }
            if !x.is_invertible() {
                return fail(format!("{name} is not invertible"));
            }
        }
        let image = g.on_rows(&self.a.transpose());
        let support = Some(h.support()).filter(|support| *support == image.support()).unwrap_or(Support::All);
        let left = image.commutators_on(&support);
        let right = &self.d * &h.commutators_on(&support);
        match (0..g.m()).find(|&k| left.row(k) != right.row(k)) {
            Some(k) => fail(format!("A^t G_k A differs from the sum of D[k][l] H_l for k = {}", k + 1)),
            None if image.powers().cloned() == h.powers().map(|powers| &self.d * powers) => Ok(()),
            None => fail("the powers in G of the columns of A differ from D times the powers of H".into()),
        }
    }

    /// The witness from H back to G, if both matrices are invertible.
    pub fn inverse(&self) -> Option<Self> {
        Some(Self { a: self.a.inverse()?, d: self.d.inverse()? })
    }

    /// The witness from G to K, where `next` maps H to K. Panics if the sizes or fields differ.
    #[must_use]
    pub fn then(&self, next: &Self) -> Self {
        Self { a: &self.a * &next.a, d: &self.d * &next.d }
    }
}
