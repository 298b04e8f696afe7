//! Large numbers, for a person and in JSON.

use std::fmt::Display;

use serde::{Serialize, Serializer};

use crate::BigUint;

/// Longer numbers are shown only as products.
const LONG_BITS: u64 = 128;
/// Longer numbers are rounded.
const LONGEST_BITS: u64 = 256;

/// A number in full, or only its size if it has more than 77 digits.
pub fn abridged(number: &BigUint) -> String {
    if number.bits() <= LONGEST_BITS {
        return number.to_string();
    }
    let shift = number.bits() - 64;
    let top = (number >> shift).iter_u64_digits().next().unwrap_or(1);
    let log = (top as f64).log10() + shift as f64 * 2f64.log10();
    format!("about {:.2} * 10^{}", (10f64.powf(log.fract()) * 100.0).floor() / 100.0, log.floor())
}

/// A count, with the power of p split off if it is long.
pub(super) fn factored_if_long(count: &BigUint, p: u32) -> String {
    let mut rest = count.clone();
    let mut exponent = 0;
    for step in [4096, 64, 1].into_iter().filter(|_| count.bits() > LONG_BITS) {
        let power = BigUint::from(p).pow(step);
        while &rest % &power == BigUint::ZERO {
            rest /= &power;
            exponent += step;
        }
    }
    match exponent {
        _ if exponent < 2 || rest.bits() > LONGEST_BITS => abridged(count),
        _ if rest == 1u32.into() => format!("{p}^{exponent}"),
        _ => format!("{rest} * {p}^{exponent}"),
    }
}

/// An integer that can pass 2^53, which JSON holds as a string.
pub(super) struct Decimal<T>(pub T);

impl<T: Display> Serialize for Decimal<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}
