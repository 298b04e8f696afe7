//! Polynomials in one variable, and their values on matrices.

use std::ops::{Add, Mul, Rem, Sub};

use super::{Matrix, kernel};
use crate::Field;

/// A polynomial, lowest coefficient first, with no leading zero.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Poly {
    field: Field,
    coefficients: Vec<u32>,
}

impl Poly {
    pub(crate) fn new(field: Field, mut coefficients: Vec<u32>) -> Self {
        coefficients.truncate(coefficients.iter().rposition(|&c| c != 0).map_or(0, |top| top + 1));
        Self { field, coefficients }
    }

    pub(crate) fn one(field: Field) -> Self {
        Self::new(field, vec![1])
    }

    pub(crate) fn x(field: Field) -> Self {
        Self::new(field, vec![0, 1])
    }

    pub(crate) fn field(&self) -> Field {
        self.field
    }

    pub(crate) fn coefficients(&self) -> &[u32] {
        &self.coefficients
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    /// 0 for the zero polynomial.
    pub(crate) fn degree(&self) -> usize {
        self.coefficients.len().saturating_sub(1)
    }

    pub(crate) fn monic(mut self) -> Self {
        if let Some(&top) = self.coefficients.last() {
            kernel::scale(self.field, &mut self.coefficients, self.field.inv(top));
        }
        self
    }

    pub(crate) fn derivative(&self) -> Self {
        let f = self.field;
        Self::new(f, self.coefficients.iter().zip(0..).skip(1).map(|(&c, i)| f.mul(c, f.integer(i))).collect())
    }

    fn plus(&self, c: u32, other: &Self) -> Self {
        let mut sum = self.coefficients.clone();
        sum.resize(sum.len().max(other.coefficients.len()), 0);
        kernel::axpy(self.field, &mut sum[..other.coefficients.len()], c, &other.coefficients);
        Self::new(self.field, sum)
    }

    fn times(&self, other: &Self) -> Self {
        let mut product = vec![0; self.coefficients.len() + other.coefficients.len()];
        for (i, &c) in self.coefficients.iter().enumerate() {
            kernel::axpy(self.field, &mut product[i..][..other.coefficients.len()], c, &other.coefficients);
        }
        Self::new(self.field, product)
    }

    pub(crate) fn div_rem(&self, divisor: &Self) -> (Self, Self) {
        let f = self.field;
        let d = divisor.degree();
        let mut rest = self.coefficients.clone();
        let inverse = f.inv(divisor.coefficients[d]);
        for i in (d..rest.len()).rev() {
            rest[i] = f.mul(rest[i], inverse);
            let c = f.neg(rest[i]);
            kernel::axpy(f, &mut rest[i - d..i], c, &divisor.coefficients[..d]);
        }
        let quotient = rest.split_off(d.min(rest.len()));
        (Self::new(f, quotient), Self::new(f, rest))
    }

    /// Monic, unless both are zero.
    pub(crate) fn gcd(&self, other: &Self) -> Self {
        let mut a = self.clone();
        let mut b = other.clone();
        while !b.is_zero() {
            (b, a) = (&a % &b, b);
        }
        a.monic()
    }

    pub(crate) fn pow_mod(&self, exponent: u64, modulus: &Self) -> Self {
        let Some(top) = exponent.checked_ilog2() else { return Self::one(self.field) };
        (0..top).rev().fold(self % modulus, |power, bit| {
            let square = &(&power * &power) % modulus;
            if exponent >> bit & 1 == 1 { &(&square * self) % modulus } else { square }
        })
    }

    /// The value on a square matrix, in about twice the square root of the degree products (Paterson-Stockmeyer).
    pub(crate) fn at(&self, a: &Matrix) -> Matrix {
        let width = self.coefficients.len().isqrt().max(1);
        let mut powers = vec![Matrix::identity(self.field, a.rows()), a.clone()];
        while powers.len() <= width {
            powers.push(&powers[powers.len() - 1] * a);
        }
        let mut value = Matrix::zero(self.field, a.rows(), a.rows());
        for (k, block) in self.coefficients.chunks(width).rev().enumerate() {
            if k > 0 {
                value = &value * &powers[width];
            }
            block.iter().zip(&powers).for_each(|(&c, power)| value.add_scaled(c, power));
        }
        value
    }
}

impl Mul for &Poly {
    type Output = Poly;

    fn mul(self, other: Self) -> Poly {
        self.times(other)
    }
}

impl Rem for &Poly {
    type Output = Poly;

    fn rem(self, modulus: Self) -> Poly {
        self.div_rem(modulus).1
    }
}

impl Add for &Poly {
    type Output = Poly;

    fn add(self, other: Self) -> Poly {
        self.plus(1, other)
    }
}

impl Sub for &Poly {
    type Output = Poly;

    fn sub(self, other: Self) -> Poly {
        self.plus(self.field.neg(1), other)
    }
}

impl Matrix {
    /// The characteristic polynomial of a square matrix.
    pub(crate) fn characteristic(&self) -> Poly {
        let factors = kernel::cyclic_factors(self).into_iter().map(|c| Poly::new(self.field(), c));
        factors.reduce(|a, b| &a * &b).map_or_else(|| Poly::one(self.field()), Poly::monic)
    }
}
