//! The order of G/G' for a finitely presented group, from the Hermite form of its exponent sums.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

use crate::group::limits::is_prime;
use crate::group::presentation::Presentation;
use crate::group::word::Arithmetic;
use crate::{Control, Result};

/// With more generators than this, or longer exponent sums, it is not worked out.
const GENERATORS: usize = 512;
const BITS: u64 = 1 << 14;

pub(super) enum Abelianisation {
    Finite(BigUint),
    Infinite,
    Unknown,
}

/// The free abelian group of a rank. `None` is a vector with too long an entry.
struct Lattice(usize);

impl Arithmetic for Lattice {
    type Element = Option<Vec<BigInt>>;

    fn one(&self) -> Self::Element {
        Some(vec![BigInt::ZERO; self.0])
    }

    fn product(&self, x: Self::Element, y: &Self::Element) -> Self::Element {
        let mut x = x?;
        x.iter_mut().zip(y.as_ref()?).for_each(|(a, b)| *a += b);
        Some(x)
    }

    fn inverse(&self, x: Self::Element) -> Self::Element {
        self.power(x, -1)
    }

    fn power(&self, x: Self::Element, exponent: i64) -> Self::Element {
        x?.into_iter().map(|a| Some(a * exponent).filter(|a| a.bits() <= BITS)).collect()
    }

    fn commutator(&self, _: Self::Element, _: &Self::Element) -> Self::Element {
        self.one()
    }
}

/// Adds a vector to a lattice, whose rows are listed by their first non-zero columns.
fn insert(rows: &mut [Option<Vec<BigInt>>], mut vector: Vec<BigInt>) {
    for column in 0..rows.len() {
        if vector[column].is_zero() {
            continue;
        }
        let Some(row) = &mut rows[column] else {
            rows[column] = Some(vector);
            return;
        };
        loop {
            let quotient = vector[column].div_floor(&row[column]);
            vector.iter_mut().zip(&*row).skip(column).for_each(|(a, b)| *a -= &quotient * b);
            if vector[column].is_zero() {
                break;
            }
            std::mem::swap(row, &mut vector);
        }
    }
}

/// The abelianisation of the group with a law x^`exponent` = 1, if there is one.
pub(super) fn abelianisation(
    presentation: &Presentation,
    exponent: Option<i64>,
    control: &Control,
) -> Result<Abelianisation> {
    let rank = presentation.names.len();
    if rank > GENERATORS {
        return Ok(Abelianisation::Unknown);
    }
    let unit = |g: usize, value: i64| Some((0..rank).map(|i| BigInt::from(if i == g { value } else { 0 })).collect());
    let mut rows = presentation.each_generator(|g| unit(g, exponent?));
    let mut is_known = true;
    presentation.evaluate((&Lattice(rank), &presentation.each_generator(|g| unit(g, 1))), control, |_, sums| {
        is_known &= sums.is_some();
        if let Some(sums) = sums.filter(|_| is_known) {
            insert(&mut rows, sums);
            is_known = rows.iter().flatten().flatten().all(|entry| entry.bits() <= BITS);
        }
        Ok(())
    })?;
    let diagonal = rows.iter().enumerate().map(|(column, row)| Some(row.as_ref()?[column].magnitude().clone()));
    Ok(match diagonal.product() {
        _ if !is_known => Abelianisation::Unknown,
        Some(order) => Abelianisation::Finite(order),
        None => Abelianisation::Infinite,
    })
}

/// The prime below 2^31 of which a number above 1 is a power.
pub(super) fn prime_of(order: &BigUint) -> Option<u32> {
    let small = (2..1u32 << 10).find(|&divisor| (order % divisor).is_zero());
    let root = |k: u32| u32::try_from(order.nth_root(k)).ok().filter(|&p| (order % p.max(1)).is_zero() && is_prime(p));
    let p = small.or_else(|| (1..=(order.bits() / 10) as u32).find_map(root))?;
    let mut rest = order.clone();
    while (&rest % p).is_zero() {
        rest /= p;
    }
    rest.is_one().then_some(p)
}
