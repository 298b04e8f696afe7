//! Rank profiles, and the conjugacy classes and characters that follow from them.
//!
//! Ranks add over direct factors, so each factor is scanned alone. Each function gives `None` when a factor has more
//! than `limit` points to rank.

use std::collections::BTreeMap;

use super::direct_factors;
use crate::algebra::Centroid;
use crate::space::Side;
use crate::space::scan::{Scan, point_count};
use crate::{BigUint, Control, Result, Space};

/// How many things there are with each value.
pub type Counts = BTreeMap<usize, BigUint>;

/// The number of matrices of each rank in the space, zero included. `None` if over `limit` points would be ranked.
pub fn form_ranks(space: &Space, limit: u64, control: &Control) -> Result<Option<Counts>> {
    profile(space, Side::Forms, limit, control)
}

/// The number of v in V with each rank r of b(v, .); the elements over v have q^r conjugates. `None` as for [`form_ranks`].
pub fn vector_ranks(space: &Space, limit: u64, control: &Control) -> Result<Option<Counts>> {
    profile(space, Side::Vectors, limit, control)
}

/// The number of irreducible characters of degree q^r, by r. `None` as for [`form_ranks`].
pub fn character_degrees(space: &Space, limit: u64, control: &Control) -> Result<Option<Counts>> {
    let q = BigUint::from(space.field().q());
    let characters = |(rank, count): (usize, BigUint)| (rank / 2, count * q.pow((space.n() - rank) as u32));
    Ok(form_ranks(space, limit, control)?.map(|ranks| ranks.into_iter().map(characters).collect()))
}

/// The number of conjugacy classes of size q^r, by r. `None` as for [`form_ranks`].
pub fn class_sizes(space: &Space, limit: u64, control: &Control) -> Result<Option<Counts>> {
    let q = BigUint::from(space.field().q());
    let classes = |(rank, count): (usize, BigUint)| (rank, count * q.pow((space.m() - rank) as u32));
    Ok(vector_ranks(space, limit, control)?.map(|ranks| ranks.into_iter().map(classes).collect()))
}

/// The number of conjugacy classes of the group, from the smaller side. `None` as for [`form_ranks`].
pub fn conjugacy_classes(space: &Space, limit: u64, control: &Control) -> Result<Option<BigUint>> {
    let plain = space.without_powers();
    let (q, decomposition) = (BigUint::from(space.field().q()), direct_factors(&plain, control)?);
    let mut classes = q.pow((decomposition.radical.rows() + space.m() - plain.m()) as u32);
    for factor in decomposition.factors.iter().map(|factor| &factor.space) {
        let side = if factor.m() <= factor.n() { Side::Forms } else { Side::Vectors };
        let Some(ranks) = scan(factor, side, limit, control)? else { return Ok(None) };
        let other = factor.n().max(factor.m());
        classes *= ranks.iter().map(|(rank, count)| count * q.pow((other - rank) as u32)).sum::<BigUint>();
    }
    Ok(Some(classes))
}

fn profile(space: &Space, side: Side, limit: u64, control: &Control) -> Result<Option<Counts>> {
    let plain = space.without_powers();
    let decomposition = direct_factors(&plain, control)?;
    let central = if side == Side::Vectors { decomposition.radical.rows() } else { space.m() - plain.m() };
    let mut whole = Counts::from([(0, BigUint::from(space.field().q()).pow(central as u32))]);
    for factor in &decomposition.factors {
        let Some(part) = scan(&factor.space, side, limit, control)? else { return Ok(None) };
        for (a, x) in std::mem::take(&mut whole) {
            part.iter().for_each(|(b, y)| *whole.entry(a + b).or_default() += &x * y);
        }
    }
    Ok(Some(whole))
}

/// For an indecomposable space without radical.
fn scan(space: &Space, side: Side, limit: u64, control: &Control) -> Result<Option<Counts>> {
    let (f, n, m, (slices, layout)) = (space.field(), space.n(), space.m(), space.slices(side));
    let (dim, mut counts) = (slices.rows(), Counts::from([(0, BigUint::from(1u32))]));
    if Centroid::new(space, control)?.scalars(control)?.field.degree() == m {
        // Over its centroid the space is one non-degenerate form.
        counts.insert(n + m - dim, BigUint::from(f.q()).pow(dim as u32) - 1u32);
    } else if point_count(f, dim) > limit.min(u64::MAX - 1) {
        return Ok(None);
    } else {
        control.begin(&format!("ranking {}", side.points()), point_count(f, dim) as f64);
        let classes = Scan::new(slices, layout).classes(0, control)?;
        counts.extend(classes.into_iter().map(|(rank, class)| (rank, BigUint::from(class.count) * (f.q() - 1))));
    }
    Ok(Some(counts))
}
