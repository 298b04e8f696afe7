//! The parameters (q, n, m) of a census.

use std::fmt;

use num_bigint::BigUint;

use crate::linalg::{gaussian_binomial, gl_order};
use crate::{Error, Field, Matrix, Result, Space};

/// The dimension of the alternating n x n matrices.
pub(crate) fn dimension(n: usize) -> usize {
    n * n.saturating_sub(1) / 2
}

/// Which groups a pair (n, m) stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Family {
    /// The m-dimensional spaces of alternating n x n matrices. For an odd prime q they are the groups of class at most
    /// 2 and exponent q with |G/G'| = q^n and |G'| = q^m.
    #[default]
    Alternating,
    /// The groups of order p^(n+m) whose Frattini subgroup is central and elementary abelian of order p^m.
    PClass2,
}

impl Family {
    /// The largest m that goes with this n.
    pub fn largest_m(self, n: usize) -> Result<usize> {
        Shape::check_n(n).map(|()| self.dimension(n))
    }

    fn dimension(self, n: usize) -> usize {
        dimension(n) + if self == Self::PClass2 { n } else { 0 }
    }

    pub(super) fn check(self, n: usize, m: usize) -> Result<()> {
        match (self, self.largest_m(n)?) {
            (_, top) if m <= top => Ok(()),
            (Self::Alternating, top) => {
                Err(Error::Invalid(format!("alternating {n} x {n} matrices have dimension {top}, below m = {m}")))
            }
            (Self::PClass2, top) => Err(Error::Invalid(format!(
                "the Frattini subgroup of a group of p-class 2 with n = {n} has rank at most {top}, below m = {m}"
            ))),
        }
    }

    /// The shape, if the family has such members.
    pub fn shape(self, field: Field, n: usize, m: usize) -> Result<Shape> {
        if self == Self::PClass2 && field.degree() > 1 {
            return Err(Error::Invalid(format!("{} is not a prime", field.q())));
        }
        self.check(n, m).map(|()| Shape { family: self, field, n, m })
    }

    /// The shapes of its groups of order p^`exponent` that are not elementary abelian, by increasing n.
    pub fn shapes_of_order(self, field: Field, exponent: usize) -> Result<Vec<Shape>> {
        if field.degree() > 1 {
            return Err(Error::Invalid(format!("{} is not a prime", field.q())));
        }
        if field.p() == 2 && self == Self::Alternating {
            return Err(Error::Invalid("every group of exponent 2 is abelian, so the prime must be odd".into()));
        }
        Shape::check_n(exponent)?;
        Ok((1..exponent).filter_map(|n| self.shape(field, n, exponent - n).ok()).collect())
    }
}

/// The parameters of a census: a [`Family`], a field, and the dimensions n and m.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    family: Family,
    field: Field,
    n: usize,
    m: usize,
}

impl Shape {
    /// The order of GL(n, q) has n^2 digits, so nothing is computed beyond this.
    const LARGEST_N: usize = 1000;

    /// The shape of alternating spaces, if there are such: m is at most n(n-1)/2.
    pub fn new(field: Field, n: usize, m: usize) -> Result<Self> {
        Family::Alternating.shape(field, n, m)
    }

    pub(super) fn check_n(n: usize) -> Result<()> {
        if n > Self::LARGEST_N {
            return Err(Error::Invalid(format!("n = {n} is too large: a census goes up to n = {}", Self::LARGEST_N)));
        }
        Ok(())
    }

    /// The shapes of the groups of class exactly 2, exponent p and order p^`exponent`, by increasing n.
    pub fn of_order(field: Field, exponent: usize) -> Result<Vec<Self>> {
        Family::Alternating.shapes_of_order(field, exponent)
    }

    /// The shape of a space.
    pub fn of(space: &Space) -> Self {
        let family = if space.powers().is_some() { Family::PClass2 } else { Family::Alternating };
        Self { family, field: space.field(), n: space.n(), m: space.m() }
    }

    /// The family.
    pub fn family(self) -> Family {
        self.family
    }

    pub(super) fn has_powers(self) -> bool {
        self.family == Family::PClass2
    }

    pub(super) fn is_quadratic(self) -> bool {
        self.has_powers() && self.field.p() == 2
    }

    /// The dimension of the module whose subspaces are counted.
    pub(super) fn ambient_dim(self) -> usize {
        self.family.dimension(self.n)
    }

    pub(super) fn resized(self, n: usize, m: usize) -> Result<Self> {
        self.family.shape(self.field, n, m)
    }

    /// The forms of a member of the family in that module, with zero powers if it has none.
    pub(super) fn coordinates(self, space: &Space) -> Matrix {
        let upper = space.upper();
        match self.family.dimension(space.n()) - upper.cols() {
            0 => upper,
            missing => upper.beside(&Matrix::zero(self.field, upper.rows(), missing)),
        }
    }

    /// The field.
    pub fn field(self) -> Field {
        self.field
    }

    /// The size of the matrices.
    pub fn n(self) -> usize {
        self.n
    }

    /// The dimension of the spaces.
    pub fn m(self) -> usize {
        self.m
    }

    /// The number of spaces: a Gaussian binomial.
    pub fn spaces(self) -> BigUint {
        gaussian_binomial(self.ambient_dim(), self.m, &self.field.q().into())
    }

    /// The order of PGL(n, q), which is the greatest length that an orbit of alternating spaces can have.
    pub fn projective_group_order(self) -> BigUint {
        gl_order(self.n, &self.field.q().into()) / if self.n > 0 { self.field.q() - 1 } else { 1 }
    }

    /// The decimal logarithm of [`Shape::spaces`] over the greatest length of an orbit.
    ///
    /// The quotient is a lower bound on the number of orbits, and conjecturally their asymptotic number.
    pub fn log10_estimate(self) -> f64 {
        let q = f64::from(self.field.q());
        // The logarithm of the product of q^i - 1 over the range.
        let product = |range: std::ops::Range<usize>| {
            range.map(|i| i as f64 * q.log10() + (1.0 - q.powf(-(i as f64))).log10()).sum::<f64>()
        };
        let all = self.ambient_dim();
        let m = self.m;
        let first = if self.has_powers() { 1 } else { 2 };
        let group = product(first..self.n + 1) + dimension(self.n) as f64 * q.log10();
        product(all - m + 1..all + 1) - product(1..m + 1) - group
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "(q, n, m) = ({}, {}, {})", self.field.q(), self.n, self.m)?;
        f.write_str(if self.has_powers() { " of p-class 2" } else { "" })
    }
}
