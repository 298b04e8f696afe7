//! A polynomial on residue classes: a polynomial in q and in greatest common divisors.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

use super::polynomial::Polynomial;
use super::residues::{Characteristic, Gcd, Local};

/// For each product of divisors on the basis of some characteristic, the non-zero coefficients by exponent of q.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Porc(BTreeMap<Vec<Gcd>, BTreeMap<usize, BigRational>>);

impl Porc {
    pub(super) fn constant(c: BigRational) -> Self {
        let mut constant = Self::default();
        constant.add_term(&[], 0, c);
        constant
    }

    /// The sum of some polynomials times functions of residues, over a monic polynomial and a number. `None` unless
    /// the polynomial divides it.
    pub(crate) fn quotient<'a>(
        summands: impl Iterator<Item = (&'a [(Vec<Gcd>, BigRational)], &'a Polynomial)> + Clone,
        monic: &Polynomial,
        number: &BigInt,
    ) -> Option<Self> {
        let common =
            summands.clone().flat_map(|(spelt, _)| spelt).fold(BigInt::one(), |lcm, (_, c)| lcm.lcm(c.denom()));
        let mut sums: BTreeMap<&[Gcd], Polynomial> = BTreeMap::new();
        for (spelt, polynomial) in summands {
            for (factors, c) in spelt {
                let c = Polynomial::term((c * &common).to_integer().to_i128()?, 0);
                sums.entry(factors).or_default().add_product(&c, polynomial);
            }
        }
        let mut quotient = Self::default();
        let denominator = common * number;
        for (factors, sum) in sums {
            for (exponent, &c) in sum.over(monic)?.coefficients().iter().enumerate() {
                quotient.add_term(factors, exponent, BigRational::new(c.into(), denominator.clone()));
            }
        }
        Some(quotient)
    }

    pub(super) fn terms(&self) -> impl Iterator<Item = (&[Gcd], &BTreeMap<usize, BigRational>)> {
        self.0.iter().map(|(factors, polynomial)| (&factors[..], polynomial))
    }

    fn add_term(&mut self, factors: &[Gcd], exponent: usize, c: BigRational) {
        let polynomial = self.0.entry(factors.to_vec()).or_default();
        let sum = polynomial.remove(&exponent).unwrap_or_else(BigRational::zero) + c;
        if !sum.is_zero() {
            polynomial.insert(exponent, sum);
        } else if polynomial.is_empty() {
            self.0.remove(factors);
        }
    }

    /// self + c other.
    pub(super) fn plus(mut self, c: &BigRational, other: &Self) -> Self {
        for (factors, polynomial) in other.terms() {
            polynomial.iter().for_each(|(&exponent, x)| self.add_term(factors, exponent, c * x));
        }
        self
    }

    /// The product, on the basis of this characteristic.
    pub(super) fn times(&self, other: &Self, characteristic: Characteristic) -> Self {
        let mut product = Self::default();
        for (left, a) in self.terms() {
            for (right, b) in other.terms() {
                for (factors, c) in Local::spelt(&Local::of_product(left.iter().chain(right)), characteristic) {
                    for ((i, x), (j, y)) in a.iter().cartesian_product(b) {
                        product.add_term(&factors, i + j, x * y * &c);
                    }
                }
            }
        }
        product
    }

    /// The same function of the powers of p, on their basis.
    pub(super) fn in_characteristic(&self, p: u32) -> Self {
        self.times(&Self::constant(BigRational::one()), Some(p))
    }

    pub(super) fn at(&self, q: u32) -> BigRational {
        let term = |(factors, polynomial): (&[Gcd], &BTreeMap<usize, BigRational>)| {
            let powers = polynomial.iter().map(|(&exponent, c)| c * num_traits::pow(BigInt::from(q), exponent));
            powers.sum::<BigRational>() * factors.iter().map(|gcd| BigInt::from(gcd.at(q))).product::<BigInt>()
        };
        self.terms().map(term).sum()
    }
}
