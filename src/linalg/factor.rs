//! Factoring polynomials: square-free parts, then distinct degrees, then Cantor and Zassenhaus's splitting.
//!
//! The splitting is random, but the factors come sorted, so the result is a function of the polynomial.
//! Degree n costs about n^3 log q field operations.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::Poly;

impl Poly {
    /// Coprime square-free factors of a monic polynomial, each with its multiplicity.
    pub(crate) fn square_free(&self) -> Vec<(Self, usize)> {
        let f = self.field();
        let mut parts = Vec::new();
        let mut repeated = self.gcd(&self.derivative());
        let mut distinct = self.div_rem(&repeated).0;
        let mut multiplicity = 1;
        while distinct.degree() > 0 {
            let more = distinct.gcd(&repeated);
            if more.degree() < distinct.degree() {
                parts.push((distinct.div_rem(&more).0, multiplicity));
            }
            repeated = repeated.div_rem(&more).0;
            (distinct, multiplicity) = (more, multiplicity + 1);
        }
        if repeated.degree() > 0 {
            let p = f.p() as usize;
            let root = repeated.coefficients().iter().step_by(p).map(|&c| f.pow(c, u64::from(f.q() / f.p())));
            parts.extend(Self::new(f, root.collect()).square_free().into_iter().map(|(part, e)| (part, e * p)));
        }
        parts
    }

    /// For a square-free polynomial and each degree up to `limit` that occurs, the product of the factors of that
    /// degree, and the degree.
    pub(crate) fn distinct_degrees(&self, limit: usize) -> Vec<(Self, usize)> {
        let x = Self::x(self.field());
        let mut parts = Vec::new();
        let mut rest = self.clone();
        let mut power = x.clone();
        for degree in 1..=limit {
            if rest.degree() < 2 * degree {
                if (1..=limit).contains(&rest.degree()) {
                    parts.push((rest.clone(), rest.degree()));
                }
                break;
            }
            power = power.pow_mod(self.field().q().into(), &rest);
            let part = rest.gcd(&(&power - &x));
            if part.degree() > 0 {
                rest = rest.div_rem(&part).0;
                parts.push((part, degree));
            }
        }
        parts
    }

    /// The irreducible factors of a square-free polynomial in which all have this degree.
    pub(crate) fn equal_degree(self, degree: usize) -> Vec<Self> {
        if self.degree() == degree {
            return vec![self];
        }
        let f = self.field();
        let rng = &mut ChaCha8Rng::seed_from_u64(0);
        let mut open = vec![self];
        let mut factors = Vec::new();
        while let Some(product) = open.pop() {
            if product.degree() == degree {
                factors.push(product);
                continue;
            }
            let a = Self::new(f, (0..product.degree()).map(|_| f.random(rng)).collect());
            // Modulo each factor, an alternating sum of the conjugates is the trace in characteristic 2, and their
            // product is the norm otherwise.
            let splitter = if f.p() == 2 {
                (1..degree * f.degree() as usize).fold(a.clone(), |sum, _| &sum.pow_mod(2, &product) - &a)
            } else {
                let norm =
                    (1..degree).fold(a.clone(), |norm, _| &(&norm.pow_mod(f.q().into(), &product) * &a) % &product);
                &norm.pow_mod((f.q() / 2).into(), &product) - &Self::one(f)
            };
            let part = product.gcd(&splitter);
            open.extend([product.div_rem(&part).0, part].into_iter().filter(|part| part.degree() > 0));
        }
        factors.sort_by(|a, b| a.coefficients().cmp(b.coefficients()));
        factors
    }

    /// The irreducible factors of degree at most `limit` of a monic polynomial, with their multiplicities.
    pub(crate) fn factors_up_to(&self, limit: usize) -> Vec<(Self, usize)> {
        let mut factors = Vec::new();
        for (part, multiplicity) in self.square_free() {
            for (product, degree) in part.distinct_degrees(limit) {
                factors.extend(product.equal_degree(degree).into_iter().map(|factor| (factor, multiplicity)));
            }
        }
        factors.sort_by(|(a, _), (b, _)| (a.degree(), a.coefficients()).cmp(&(b.degree(), b.coefficients())));
        factors
    }

    /// The irreducible factors of a monic polynomial, with their multiplicities, by degree and then coefficients.
    pub(crate) fn factors(&self) -> Vec<(Self, usize)> {
        self.factors_up_to(self.degree())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Field;
    use crate::linalg::vectors;

    fn monics(f: Field, degree: usize) -> impl Iterator<Item = Poly> {
        vectors(f, degree).map(move |tail| Poly::new(f, [tail, vec![1]].concat()))
    }

    #[test]
    fn factors_are_irreducible_and_multiply_back() {
        for (q, degree) in [(2, 9), (3, 6), (4, 5), (9, 3), (13, 3)] {
            let f = Field::new(q).unwrap();
            for poly in monics(f, degree) {
                let mut product = Poly::one(f);
                for (factor, multiplicity) in poly.factors() {
                    assert!((1..=factor.degree() / 2).flat_map(|d| monics(f, d)).all(|d| !(&factor % &d).is_zero()));
                    (0..multiplicity).for_each(|_| product = &product * &factor);
                }
                assert_eq!(product, poly);
            }
        }
    }
}
