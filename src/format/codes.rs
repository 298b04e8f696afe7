//! Pc presentations packed into integers: GAP's `PcGroupCode` and Magma's compact `PCGroup`.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};
use rustc_hash::FxHashSet;

use super::definition::{Definition, Stated};
use super::error::{Parsed, fail, prime_field};
use super::{ReadOptions, Record};
use crate::group::limits::{GENERATORS, is_prime};
use crate::group::{Fault, Presentation};
use crate::structure::families::construction::{Monomial, PcRelations};
use crate::{Control, Error};

/// The longest code that is written, in bits. A script may hold a little more.
const CODE_BITS: usize = 2_000_000;

/// The p and k of an order p^k. The trivial group has p = 3.
pub(super) fn prime_power(at: usize, order: &BigInt) -> Parsed<(u32, usize)> {
    if order.is_one() {
        return Ok((3, 0));
    }
    let shift = order.bits().saturating_sub(64);
    let logarithm = (order >> shift).to_f64().unwrap_or(0.0).log2() + shift as f64;
    let roots = (1..=GENERATORS).map(|k| ((logarithm / k as f64).exp2().round() as u32, k));
    let close = |&(p, k): &(u32, usize)| (f64::from(p).log2() * k as f64 - logarithm).abs() < 1e-6;
    let found = roots.filter(close).find(|&(p, k)| is_prime(p) && BigInt::from(p).pow(k as u32) == *order);
    let message = || format!("the order is not p^k for a prime p below 2^31 and k up to the limit of {GENERATORS}");
    found.ok_or_else(|| Fault::new(at, message()))
}

/// Takes the lowest `count` digits off `number`, lowest first.
fn digits(number: &mut BigUint, p: u32, count: usize) -> Vec<u32> {
    let mut digits = vec![0; count];
    for digit in &mut digits {
        if number.is_zero() {
            break;
        }
        *digit = (&*number % p).to_u32().unwrap_or(0);
        *number /= p;
    }
    digits
}

/// The relations in the order of a code: (i, i) for the power of g_i, and then (i, j) for [g_j, g_i].
fn slots(length: usize) -> impl Iterator<Item = (usize, usize)> {
    let powers = (0..length.saturating_sub(1)).map(|i| (i, i));
    powers.chain((0..length).flat_map(move |i| (i + 1..length).map(move |j| (i, j))))
}

fn slot_count(length: usize) -> usize {
    (length * (length + 1) / 2).saturating_sub(1)
}

/// GAP's `CodePcGroup` of a presentation, unless it is too long to be read back.
pub(crate) fn write_code(relations: &PcRelations) -> Option<BigUint> {
    let length = relations.length;
    let p = BigUint::from(relations.p);
    let order = p.pow(length as u32);
    let count = relations.powers.len() + relations.commutators.len();
    if slot_count(length) + count * order.bits() as usize > CODE_BITS {
        return None;
    }
    let mut present = BigUint::ZERO;
    let mut values = Vec::new();
    for (bit, (i, j)) in (0..).zip(slots(length)) {
        if let Some(value) = if i == j { relations.powers.get(&i) } else { relations.commutators.get(&(j, i)) } {
            present.set_bit(bit, true);
            values.push(value);
        }
    }
    let number = |value: &Monomial| -> BigUint {
        value.iter().map(|&(generator, exponent)| p.pow((length - 1 - generator) as u32) * exponent).sum()
    };
    let listed = values.into_iter().rev().fold(BigUint::ZERO, |listed, value| listed * &order + number(value));
    Some((listed << slot_count(length)) + present)
}

/// GAP's `PcGroupCode(code, order)`, for a code in decimal.
pub(crate) fn read_code(code: &str, order: &BigUint, control: &Control) -> crate::Result<Record> {
    let code = code.parse().map_err(|_| Error::Invalid("the code of a group is not an integer".into()))?;
    let options = ReadOptions { any_class: true, control: control.clone(), ..ReadOptions::default() };
    let definition = gap(0, &code, &order.clone().into());
    definition.and_then(|definition| definition.into_record(&options, &Stated::default())).map_err(|fault| fault.error)
}

/// The low bits of the code say which powers and commutators are not trivial, and the rest lists their values.
pub(super) fn gap(at: usize, code: &BigInt, order: &BigInt) -> Parsed<Definition> {
    let (p, length) = prime_power(at, order)?;
    let (Some(code), order) = (code.to_biguint(), order.magnitude()) else { return fail(at, "the code is negative") };
    let mut presentation = Presentation::numbered("f", length)?;
    let mut values = &code >> slot_count(length);
    for (_, (i, j)) in (0..code.bits()).zip(slots(length)).filter(|&(bit, _)| code.bit(bit)) {
        let mut value;
        (values, value) = values.div_rem(order);
        if value.is_zero() {
            return fail(at, "this is not the code of a group of this order: it is too short");
        }
        let right = Some(presentation.words.monomial(0, digits(&mut value, p, length).into_iter().rev()));
        if i == j {
            presentation.add_power(i, p.into(), right, at);
        } else {
            presentation.add_commutator(j, i, right, at);
        }
    }
    if !values.is_zero() {
        return fail(at, "this is not the code of a group of this order: it is too long");
    }
    Ok(Definition::pc(presentation, p))
}

/// The number of generators, their primes, and one integer for each power or conjugate that is not trivial.
///
/// Magma does not document this form. Only the entries whose reading has been checked on published groups are taken.
pub(super) fn magma(at: usize, list: &[&BigInt]) -> Parsed<Definition> {
    let Some(length) = list.first().and_then(|x| x.to_usize()).filter(|&length| length < list.len()) else {
        return fail(at, "a compact presentation begins with the number of generators and a prime for each");
    };
    let (primes, entries) = list[1..].split_at(length);
    let p = primes.first().map_or(Some(3), |p| p.magnitude().to_i64()).unwrap_or(0);
    let p = prime_field(at, p)?.p();
    if primes.iter().any(|other| *other.magnitude() != p.into()) {
        return fail(at, "the relative orders are different primes, so this is no p-group");
    }
    let (mut presentation, mut seen) = (Presentation::numbered("$.", length)?, FxHashSet::default());
    for (number, entry) in (1..).zip(entries) {
        let unknown = || {
            let advice = "print the group in Magma and use that text";
            fail(at, format!("relation {number} is of a kind that is not read in compact form; {advice}"))
        };
        let Some(mut entry) = entry.to_biguint().filter(|_| length > 0) else { return unknown() };
        let j = digits(&mut entry, length as u32, 1)[0] as usize;
        let i = digits(&mut entry, j as u32 + 1, 1)[0] as usize;
        let exponents = digits(&mut entry, p, length - i);
        let lead = exponents.iter().position(|&e| e != 0);
        let leads = if i == j { lead > Some(0) } else { lead == Some(j - i) && exponents[j - i] == 1 };
        if !leads || !entry.is_zero() || !seen.insert((i, j)) {
            return unknown();
        }
        let right = Some(presentation.words.monomial(j + 1, exponents[j - i + 1..].iter().copied()));
        if i == j {
            presentation.add_power(i, p.into(), right, at);
        } else {
            presentation.add_commutator(j, i, right, at);
        }
    }
    Ok(Definition::pc(presentation, p))
}
