//! The orders of the subgroups of a torus, for all q at once.

use super::ring::Ring;
use crate::census::formula::Polynomial;

/// The order of a subgroup: powers of the cyclotomic polynomials in q, times a factor that its torsion gives.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Order<F> {
    pub exponents: Vec<u8>,
    pub factor: F,
}

impl<F> Order<F> {
    /// The order without the factor of the torsion.
    pub(super) fn connected<R: Ring>(&self, q: &R) -> R {
        let at_q = |d: usize| {
            Polynomial::cyclotomic(d).coefficients().iter().rev().fold(R::default(), |value, &c| {
                let mut next = R::integer(c);
                next.add_product(&value, q);
                next
            })
        };
        let factors = self.exponents.iter().zip(1..).filter(|&(&exponent, _)| exponent > 0);
        factors.fold(R::integer(1), |product, (&exponent, d)| product.times(&at_q(d).power(exponent.into())))
    }
}
