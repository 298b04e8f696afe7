//! Counts by (n, m) and by group order, and those that follow from unique factorisation.

use std::ops::RangeInclusive;

use num_bigint::BigUint;
use num_traits::Zero;

use super::{Way, orbits};
use crate::census::{Shape, dimension};
use crate::{Control, Error, Field, Result};

/// Which spaces, or groups, are counted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Restriction {
    /// All of them.
    #[default]
    All,
    /// Those with zero radical: the groups without an abelian direct factor.
    NoAbelianFactor,
    /// Those that are no direct sum: the directly indecomposable groups.
    Indecomposable,
}

/// The number of orbits of GL(n, q) on m-dimensional alternating spaces, for each m in `dimensions`.
///
/// For an odd prime q these count the groups of class at most 2 and exponent q with |G/G'| = q^n and |G'| = q^m.
/// A range costs little more than its hardest member.
///
/// ```
/// use baer::census::{Restriction, count};
/// let counts = count(baer::Field::new(3)?, 4, 1..=3, Restriction::All, &baer::Control::new())?;
/// assert_eq!(counts, [2u32, 4, 6].map(baer::BigUint::from));
/// # Ok::<(), baer::Error>(())
/// ```
pub fn count(
    field: Field,
    n: usize,
    dimensions: RangeInclusive<usize>,
    restriction: Restriction,
    control: &Control,
) -> Result<Vec<BigUint>> {
    if dimensions.is_empty() {
        return Ok(Vec::new());
    }
    let top = *dimensions.end();
    Shape::new(field, n, top)?;
    Ok(match restriction {
        Restriction::All => row(field, n, dimensions, control)?,
        Restriction::NoAbelianFactor if n == 0 => row(field, n, dimensions, control)?,
        Restriction::NoAbelianFactor => {
            let (all, smaller) = (row(field, n, dimensions.clone(), control)?, row(field, n - 1, dimensions, control)?);
            all.into_iter().zip(smaller).map(|(all, degenerate)| all - degenerate).collect()
        }
        Restriction::Indecomposable => indecomposable(field, n, |_| top, control)?[n][dimensions].to_vec(),
    })
}

/// The number of groups of class exactly 2, exponent p and order p^`exponent`, for each shape of [`Shape::of_order`].
pub fn count_by_order(
    field: Field,
    exponent: usize,
    restriction: Restriction,
    control: &Control,
) -> Result<Vec<(Shape, BigUint)>> {
    let shapes = Shape::of_order(field, exponent)?;
    if restriction == Restriction::Indecomposable {
        let table = indecomposable(field, exponent.saturating_sub(1), |n| exponent - n, control)?;
        return Ok(shapes.into_iter().map(|shape| (shape, table[shape.n()][shape.m()].clone())).collect());
    }
    // The largest n first: if one is out of reach, it is that one.
    let one =
        |shape: Shape| Ok((shape, count(field, shape.n(), shape.m()..=shape.m(), restriction, control)?.remove(0)));
    let mut counts = shapes.into_iter().rev().map(one).collect::<Result<Vec<_>>>()?;
    counts.reverse();
    Ok(counts)
}

/// The x in Higman's bound l p^x on the number of groups of class 2, exponent p and order p^l, as Li and Qiao quote
/// it: x = 2 l^3 / 27 - 2 l^2 / 9 + 49 l / 72.
pub fn higman_exponent(order_exponent: usize) -> f64 {
    let l = order_exponent as f64;
    l * (l * (l * 2.0 / 27.0 - 2.0 / 9.0) + 49.0 / 72.0)
}

/// The unrestricted counts, with zeros past the full space.
fn row(field: Field, n: usize, dimensions: RangeInclusive<usize>, control: &Control) -> Result<Vec<BigUint>> {
    // Dual spaces have equally many orbits, and a single form is known by its rank.
    let folded = |m: usize| dimension(n).checked_sub(m).map(|dual| dual.min(m));
    let counts = match dimensions.clone().filter_map(folded).max().unwrap_or(0) {
        0 | 1 => vec![BigUint::from(1u32), BigUint::from(n / 2)],
        top => orbits(field, n, top, Way::Cheaper, control)?,
    };
    Ok(dimensions.map(|m| folded(m).map_or(BigUint::ZERO, |m| counts[m].clone())).collect())
}

/// The indecomposable counts for every n up to `last` and m up to `top(n)`, where `top` does not increase.
///
/// Direct factors are unique (Krull-Remak-Schmidt), so the series of all counts is the product of 1 / (1 - x^n y^m)
/// over the indecomposables. Its least term beyond 1 counts indecomposables, and their factor is then divided out.
fn indecomposable(
    field: Field,
    last: usize,
    top: impl Fn(usize) -> usize,
    control: &Control,
) -> Result<Vec<Vec<BigUint>>> {
    let mut series = (0..=last).rev().map(|n| row(field, n, 0..=top(n), control)).collect::<Result<Vec<_>>>()?;
    series.reverse();
    let mut table: Vec<_> = series.iter().map(|row| vec![BigUint::ZERO; row.len()]).collect();
    for (n, m) in (1..=last).flat_map(|n| (0..=top(n)).map(move |m| (n, m))) {
        control.check()?;
        let kinds = series[n][m].clone();
        if kinds.is_zero() {
            continue;
        }
        for (a, b) in (n..=last).flat_map(|a| (m..=top(a)).map(move |b| (a, b))) {
            let mut multisets = BigUint::from(1u32);
            for k in (1..).take_while(|k| k * n <= a && k * m <= b) {
                multisets = multisets * (&kinds + (k - 1)) / k;
                let with_k_factors = &multisets * &series[a - k * n][b - k * m];
                if with_k_factors > series[a][b] {
                    return Err(Error::Internal("there are more direct products than groups".into()));
                }
                series[a][b] -= with_k_factors;
            }
        }
        table[n][m] = kinds;
    }
    Ok(table)
}
