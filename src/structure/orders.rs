//! The orders of automorphism groups: the inner part, and prime factors.

use std::collections::BTreeMap;

use num_integer::Integer;
use num_traits::{One, Zero};

use crate::algebra::Order;
use crate::{BigUint, Space};

/// Longer parts would take seconds to split.
const LONGEST_PART: u64 = 128;
/// Longer primes are proved only when the whole part is.
const PROVED_BITS: u64 = 81;

/// With more bits than this prime to p, an order has too many hard parts. It gets only a number of small primes.
const LONGEST_ORDER: u64 = 2048;
const ENOUGH_PRIMES: usize = 128;
const SMALL: u32 = 1 << 16;

/// A number as a product.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Factorisation {
    /// Proved primes, with their exponents.
    pub primes: BTreeMap<BigUint, u64>,
    /// What could not be split. It is 1 if the factorisation is complete.
    pub rest: BigUint,
}

impl Factorisation {
    fn take(&mut self, prime: BigUint) {
        let exponent = self.divide_out(&prime);
        self.primes.extend((exponent > 0).then_some((prime, exponent)));
    }

    /// Divides the rest by `factor` as often as it goes. Squaring the factor makes that a few divisions.
    fn divide_out(&mut self, factor: &BigUint) -> u64 {
        if !self.divide(factor) {
            return 0;
        }
        let squares = self.divide_out(&(factor * factor));
        1 + 2 * squares + u64::from(self.divide(factor))
    }

    fn divide(&mut self, factor: &BigUint) -> bool {
        let (quotient, remainder) = self.rest.div_rem(factor);
        if remainder.is_zero() {
            self.rest = quotient;
        }
        remainder.is_zero()
    }
}

/// Factorises the order of a group of autometries or automorphisms of this space.
///
/// Its primes divide p or some p^d - 1, so it is split along the cyclotomic values of p. Of an order with thousands of
/// digits, only small primes are sought.
pub fn factorise_order(order: &BigUint, space: &Space) -> Factorisation {
    factorise_linear(order, space.field().p(), space.n() as u32 * space.field().degree())
}

/// Factorises a power of p times the order of a subgroup of GL(`dimension`, p).
pub(crate) fn factorise_linear(order: &BigUint, p: u32, dimension: u32) -> Factorisation {
    let mut found = Factorisation { primes: BTreeMap::new(), rest: order.clone() };
    if order.is_zero() {
        return found;
    }
    found.take(p.into());
    let is_long = found.rest.bits() > LONGEST_ORDER;
    let mut values: Vec<BigUint> = Vec::new();
    for d in 1..=dimension {
        if found.rest.is_one() || is_long && found.primes.len() >= ENOUGH_PRIMES {
            break;
        }
        let lower: BigUint = (1..).zip(&values).filter(|(e, _)| d.is_multiple_of(*e)).map(|(_, value)| value).product();
        let value = (BigUint::from(p).pow(d) - 1u32) / lower;
        let mut part = (&found.rest % &value).gcd(&value);
        if is_long {
            // The primes that are new in the d-th value are 1 modulo d.
            for candidate in (d + 1..SMALL).step_by(d as usize) {
                while (&part % candidate).is_zero() {
                    part /= candidate;
                    Order::of(&candidate.into()).primes.into_iter().for_each(|r| found.take(r));
                }
            }
        }
        if part.bits() <= if is_long { 40 } else { LONGEST_PART } {
            let Order { primes, complete, .. } = Order::of(&part);
            primes.into_iter().filter(|r| complete || r.bits() <= PROVED_BITS).for_each(|r| found.take(r));
        }
        values.push(value);
    }
    found
}

/// The order of Inn(G), which is G/Z(G), if the space [has a group](Space::has_group).
pub fn inner_order(space: &Space) -> Option<BigUint> {
    space.has_group().then(|| BigUint::from(space.field().p()).pow((space.n() - space.radical().dim()) as u32))
}

#[test]
fn the_orders_of_linear_groups_are_split_into_primes() {
    let split = |q: u32, n| {
        let order = crate::linalg::gl_order(n, &q.into());
        let space = Space::new(crate::Field::new(q.into()).unwrap(), n, Vec::new()).unwrap();
        let Factorisation { primes, rest } = factorise_order(&order, &space);
        assert_eq!(primes.iter().map(|(r, &e)| r.pow(e as u32)).product::<BigUint>() * &rest, order);
        (primes.iter().map(|(r, e)| format!("{r}^{e}")).collect::<Vec<_>>().join(" "), rest.is_one())
    };
    assert_eq!(split(2, 5), ("2^10 3^2 5^1 7^1 31^1".into(), true));
    assert_eq!(split(9, 2), ("2^7 3^2 5^1".into(), true));
    assert!(split(3, 30).1);
    assert!(!split(65521, 11).1);
    // In GL(200, 3), 5 divides 3^d - 1 for the 50 multiples d of 4, and again for the 10 of 20 and the 2 of 100.
    assert!(split(3, 200).0.contains(" 3^19900 5^62 "));
}
