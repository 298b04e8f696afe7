//! The orders of the cyclic groups in finite fields, their prime factors, and generators.
//!
//! p^k - 1 is a product of cyclotomic values, which trial division and Pollard's rho method take apart as far as a
//! bounded effort allows. Primes are proved: by Miller and Rabin's test below 2^81, and by Lucas's above.

use num_integer::Integer;
use num_traits::{One, Zero};

use crate::linalg::Poly;
use crate::{BigUint, Field, Matrix};

/// Every prime below this is found by trial division.
const TRIAL: u64 = 1 << 16;
/// These bases decide primality below 3.3e24 (Sorenson and Webster), which is above 2^81.
const BASES: [u32; 13] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41];
/// The word products that the rho method may spend on one number, unless a caller says otherwise.
const EFFORT: u64 = 1 << 20;
/// So many uniform elements all miss a given prime above 2^16 with chance below 2^-96.
const SPARE: usize = 6;

/// Elements of a group, and whether they are proved to generate it.
pub(crate) struct Generators {
    pub elements: Vec<Matrix>,
    pub proved: bool,
}

/// The order of a cyclic group.
pub(crate) struct Order {
    pub number: BigUint,
    pub primes: Vec<BigUint>,
    /// Whether these are all its primes.
    pub complete: bool,
}

impl Order {
    /// (q^k - 1) / (q^j - 1) for a divisor j of k, or q^k - 1 for j = 0.
    pub(crate) fn of_quotient(field: Field, k: usize, j: usize) -> Self {
        Self::of_quotient_within(field, k, j, EFFORT)
    }

    /// The same, with this many word products for each number that is factorised.
    ///
    /// Frozen: whether the primes are complete for a given effort, since a search then takes another way.
    pub(crate) fn of_quotient_within(field: Field, k: usize, j: usize, effort: u64) -> Self {
        let p = BigUint::from(field.p());
        let [k, j] = [k, j].map(|degree| degree as u32 * field.degree());
        let mut order = Self::of(&BigUint::one());
        let mut values = Vec::<(u32, BigUint)>::new();
        for d in (1..=k).filter(|d| k.is_multiple_of(*d)) {
            let lower = values.iter().filter(|(e, _)| d.is_multiple_of(*e)).map(|(_, value)| value);
            let value = (p.pow(d) - 1u32) / lower.product::<BigUint>();
            if j == 0 || !j.is_multiple_of(d) {
                let part = Self::within(&value, effort);
                order.primes.extend(part.primes);
                order.number *= &value;
                order.complete &= part.complete;
            }
            values.push((d, value));
        }
        order.primes.sort();
        order.primes.dedup();
        order
    }

    pub(crate) fn of(number: &BigUint) -> Self {
        Self::within(number, EFFORT)
    }

    fn within(number: &BigUint, effort: u64) -> Self {
        let mut order = Self { number: number.clone(), primes: Vec::new(), complete: true };
        let mut rest = number.clone();
        for r in 2..TRIAL {
            if u64::try_from(&rest).is_ok_and(|rest| rest < r * r) {
                break;
            }
            let divides = |x: &BigUint| u64::try_from(x).map_or_else(|_| (x % r).is_zero(), |x| x.is_multiple_of(r));
            order.primes.extend(divides(&rest).then(|| r.into()));
            while divides(&rest) {
                rest /= r;
            }
        }
        let mut open = vec![rest];
        while let Some(x) = open.pop().filter(|x| !x.is_one()) {
            if x < (TRIAL * TRIAL).into() || BASES.iter().all(|&base| passes(&x, base)) {
                order.complete &= x.bits() <= 81 || is_proved_prime(&x, effort);
                order.primes.push(x);
            } else if let Some(factor) = rho(&x, effort) {
                open.extend([&x / &factor, factor]);
            } else {
                order.complete = false;
            }
        }
        order
    }

    /// Draws from a cyclic group of this order, which is prime to p, until the elements generate it.
    pub(crate) fn generators(&self, mut uniform: impl FnMut() -> Matrix) -> Generators {
        let first = loop {
            let element = uniform();
            let parts = element.characteristic().square_free().into_iter().map(|(part, _)| part);
            let x = Poly::x(element.field());
            let one = Poly::one(element.field());
            let minimal = parts.fold(one.clone(), |all, part| &all * &part);
            if self.primes.iter().all(|r| power(&x, &(&self.number / r), &minimal) != one) {
                break element;
            }
        };
        let spare = std::iter::repeat_with(uniform).take(if self.complete { 0 } else { SPARE });
        Generators { elements: [first].into_iter().chain(spare).collect(), proved: self.complete }
    }
}

/// A power modulo a polynomial.
pub(crate) fn power(a: &Poly, exponent: &BigUint, modulus: &Poly) -> Poly {
    (0..exponent.bits()).rev().fold(Poly::one(a.field()), |power, bit| {
        let square = &(&power * &power) % modulus;
        if exponent.bit(bit) { &(&square * a) % modulus } else { square }
    })
}

/// Miller and Rabin's test of an odd number.
fn passes(x: &BigUint, base: u32) -> bool {
    let last = x - 1u32;
    let twos = last.trailing_zeros().expect("the number is above 1");
    let start = BigUint::from(base).modpow(&(&last >> twos), x);
    start.is_one() || std::iter::successors(Some(start), |y| Some(y * y % x)).take(twos as usize).any(|y| y == last)
}

/// Lucas's test, for a number that has passed with all the bases.
fn is_proved_prime(x: &BigUint, effort: u64) -> bool {
    let units = Order::within(&(x - 1u32), effort);
    let is_reached =
        |r: &BigUint| BASES.iter().any(|&base| !BigUint::from(base).modpow(&(&units.number / r), x).is_one());
    units.complete && units.primes.iter().all(is_reached)
}

/// A proper factor of a composite number, by Brent's form of the method.
fn rho(x: &BigUint, effort: u64) -> Option<BigUint> {
    let mut anchor = BigUint::from(2u32);
    let mut y = BigUint::from(2u32);
    let mut product = BigUint::one();
    for step in 1..effort / x.bits().div_ceil(64).pow(3).max(4) {
        y = (&y * &y + 1u32) % x;
        let next = &product * (&y + x - &anchor) % x;
        // A product that has become zero was one step from holding every factor.
        if step.is_multiple_of(64) || next.is_zero() {
            let factor = if next.is_zero() { &product } else { &next }.gcd(x);
            if !factor.is_one() || next.is_zero() {
                return (!factor.is_one()).then_some(factor);
            }
        }
        product = next;
        if step.is_power_of_two() {
            anchor.clone_from(&y);
        }
    }
    None
}

#[test]
fn orders_have_their_known_primes() {
    let primes = |q, k, j| {
        let order = Order::of_quotient(Field::new(q).unwrap(), k, j);
        (order.primes.iter().map(BigUint::to_string).collect::<Vec<_>>().join(" "), order.complete)
    };
    assert_eq!(primes(2, 1, 0), (String::new(), true));
    assert_eq!(primes(9, 2, 1), ("2 5".into(), true));
    assert_eq!(primes(2, 67, 0), ("193707721 761838257287".into(), true));
    assert_eq!(primes(2, 89, 0), ("618970019642690137449562111".into(), true));
    // Its two primes have 65 and 73 bits.
    assert_eq!(primes(2, 137, 0), (String::new(), false));
}
