//! Functions of the residue of q, and their one spelling by greatest common divisors.
//!
//! A function of q modulo l^e is a combination of 1 and of the gcd(q - a, l^k) with k up to e. The lifts a of one
//! residue modulo l^(k-1) have a sum that is a function of that residue, so one of them is left out, and the rest are
//! a basis. It does not depend on e. Modulo l itself one residue of each order d > 2 gives its place to
//! gcd(q^d - 1, l), since a count treats all those of one order alike.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::Zero;

/// The q that are meant: those of one characteristic, or with `None` those that are prime to every modulus.
pub(crate) type Characteristic = Option<u32>;

/// gcd(f(q), l^k).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Gcd {
    pub modulus: u32,
    pub prime: u32,
    pub argument: Argument,
}

/// The f of a [`Gcd`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Argument {
    /// q + a.
    Shifted(i64),
    /// q^d - 1.
    Power(u32),
}

/// The powers of a unit, from 1 on.
fn powers(a: u32, modulus: u32) -> impl Iterator<Item = u32> {
    let next = move |&x: &u64| Some(x * u64::from(a) % u64::from(modulus)).filter(|&x| x != 1);
    std::iter::successors(Some(1), next).map(|x| x as u32)
}

impl Gcd {
    pub(crate) fn at(self, q: u32) -> u32 {
        let modulus = i64::from(self.modulus);
        let argument = match self.argument {
            Argument::Shifted(a) => i64::from(q) + a,
            Argument::Power(d) => (0..d).fold(1, |power, _| power * (i64::from(q) % modulus) % modulus) - 1,
        };
        argument.gcd(&modulus) as u32
    }
}

/// A function of q modulo a power of a prime, which is 1 where the prime divides q.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Local {
    prime: u32,
    /// One for each residue.
    values: Vec<u64>,
}

/// A combination of products of divisors, each product in order and with one factor at most for each prime.
pub(crate) type Combination = Vec<(Vec<Gcd>, BigRational)>;

impl Local {
    /// Tabulates a function on the units. `None` if the function fails.
    pub(crate) fn new(prime: u32, modulus: u32, mut value: impl FnMut(u32) -> Option<u64>) -> Option<Self> {
        let values = (0..modulus).map(|a| if a.is_multiple_of(prime) { Some(1) } else { value(a) });
        Some(Self { prime, values: values.collect::<Option<_>>()? })
    }

    /// A product of divisors, prime by prime.
    pub(crate) fn of_product<'a>(factors: impl Iterator<Item = &'a Gcd>) -> Vec<Self> {
        let local = |(prime, factors): (u32, Vec<&Gcd>)| {
            let modulus = factors.iter().map(|gcd| gcd.modulus).max()?;
            Self::new(prime, modulus, |a| Some(factors.iter().map(|gcd| u64::from(gcd.at(a))).product()))
        };
        factors.into_group_map_by(|gcd| gcd.prime).into_iter().filter_map(local).collect()
    }

    pub(crate) fn prime(&self) -> u32 {
        self.prime
    }

    /// The product of functions of different primes, on the basis.
    pub(crate) fn spelt(locals: &[Self], characteristic: Characteristic) -> Combination {
        let mut product: Combination = vec![(Vec::new(), BigRational::from(BigInt::from(1)))];
        for local in locals.iter().filter(|local| Some(local.prime) != characteristic) {
            let terms = local.terms(characteristic);
            product = (product.iter().cartesian_product(&terms))
                .map(|((factors, a), (gcd, b))| (factors.iter().copied().chain(*gcd).sorted().collect(), a * b))
                .collect();
        }
        product
    }

    /// Each divisor is taken out in turn, so often that its own residue agrees with the one that is left out.
    fn terms(&self, characteristic: Characteristic) -> Vec<(Option<Gcd>, BigRational)> {
        let prime = self.prime;
        let top = self.values.len() as u32;
        let residues = match characteristic {
            Some(p) => powers(p, top).collect_vec(),
            None => (1..top).filter(|&a| !a.is_multiple_of(prime)).collect(),
        };
        let number = |x: u64| BigRational::from(BigInt::from(x));
        let mut rest: BTreeMap<u32, _> = residues.iter().map(|&a| (a, number(self.values[a as usize]))).collect();
        let mut terms = Vec::new();
        for modulus in std::iter::successors(Some(top), |&modulus| Some(modulus / prime).filter(|&lower| lower > 1)) {
            // The least shift that makes q a multiple, and for the prime itself the least order, comes first.
            let shift =
                |a: u32| i64::from(if a % modulus > modulus / 2 { modulus } else { 0 }) - i64::from(a % modulus);
            let order = |a: u32| if modulus == prime { powers(a, prime).count() as u32 } else { 0 };
            let sorted = residues.iter().unique_by(|&a| a % modulus).sorted_by_key(|&&a| (order(a), shift(a).abs()));
            for lifts in sorted.copied().into_group_map_by(|a| a % (modulus / prime)).into_values() {
                let omitted = lifts[lifts.len() - 1];
                let argument = |(i, &a): (usize, &u32)| match order(a) {
                    d if d > 2 && d < order(omitted) && d > order(lifts[i - 1]) => (Argument::Power(d), a),
                    _ => (Argument::Shifted(shift(a)), a),
                };
                // A power also changes the residues of the orders that divide its own, so the highest goes first.
                for (argument, a) in lifts[..lifts.len() - 1].iter().enumerate().map(argument).sorted().rev() {
                    let gcd = Gcd { modulus, prime, argument };
                    let c = (&rest[&a] - &rest[&omitted]) / number((gcd.at(a) - gcd.at(omitted)).into());
                    if !c.is_zero() {
                        rest.iter_mut().for_each(|(&a, value)| *value -= &c * number(gcd.at(a).into()));
                        terms.push((Some(gcd), c));
                    }
                }
            }
        }
        terms.extend(rest.remove(&1).filter(|constant| !constant.is_zero()).map(|constant| (None, constant)));
        terms
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_have_the_tabled_values() {
        let noise = |a: u32| Some(u64::from(a * a * a + 5 * a) % 11);
        for (prime, modulus) in [(2, 2), (2, 32), (3, 27), (5, 25), (7, 7), (13, 13), (31, 31)] {
            let local = Local::new(prime, modulus, noise).unwrap();
            for p in [2, 3, 5, 29] {
                let general = (p != prime).then_some(None);
                for characteristic in general.into_iter().chain([Some(p)]) {
                    let spelt = Local::spelt(std::slice::from_ref(&local), characteristic);
                    for q in (1..7).map(|k| u32::pow(p, k)) {
                        let term = |(factors, c): &(Vec<Gcd>, BigRational)| {
                            c * factors.iter().map(|gcd| BigInt::from(gcd.at(q))).product::<BigInt>()
                        };
                        let expected = BigInt::from(local.values[(q % modulus) as usize]);
                        assert_eq!(spelt.iter().map(term).sum::<BigRational>(), expected.into(), "{q} {modulus}");
                    }
                }
            }
        }
    }
}
