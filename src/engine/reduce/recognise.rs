//! Which reduction applies. That is an invariant, so each space has one route and one canonical form.

use super::job::{Job, Part, Reduction};
use super::power;
use crate::algebra::{Centroid, products};
use crate::{Matrix, Result, Space};

pub(crate) fn radical(space: &Space, _: Job) -> Result<Option<Reduction>> {
    let radical = space.idle_vectors();
    let split = || Reduction::Radical(Part::new(space, radical.complement()), radical.basis().clone());
    Ok((radical.dim() > 0 || space.n() == 0).then(split))
}

/// Direct factors, a larger field, or else equal central factors. For a space without a radical or a power map.
pub(crate) fn centroid(space: &Space, job: Job) -> Result<Option<Reduction>> {
    let (n, m) = (space.n(), space.m());
    // A space with more forms than this has no room for a direct factor or a larger field.
    if 2 * m + 5 * n > n * n + 8 || space.powers().is_some() {
        return Ok(None);
    }
    let centroid = Centroid::new(space, job.control)?;
    let factors = centroid.factors(job.control)?;
    if factors.len() > 1 {
        return direct(space, factors, job).map(Some);
    }
    let scalars = centroid.scalars(job.control)?;
    Ok(match scalars.field.degree() {
        degree if degree == m => Some(Reduction::GenusOne(scalars)),
        2.. if scalars.field.size() <= job.rules.thresholds.reductions.largest_field.into() => {
            Some(Reduction::Rewrite(scalars))
        }
        _ => power::recognise(space, job)?.map(Reduction::Power),
    })
}

/// Direct factors under a power map: the cyclic ones, or else all, which are unique if there is no radical.
pub(crate) fn product(space: &Space, job: Job) -> Result<Option<Reduction>> {
    if space.powers().is_none() || space.n() < job.rules.thresholds.reductions.least_product {
        return Ok(None);
    } else if space.radical().dim() > 0 {
        let [cyclic, rest] = products::cyclic_factors(space);
        return Ok((cyclic.rows() > 0).then(|| Reduction::Cyclic(Part::new(space, rest), cyclic)));
    }
    let blocks = Centroid::new(&space.without_powers(), job.control)?.factors(job.control)?;
    let classes = if blocks.len() > 1 { products::joined(space, &blocks, job.control)? } else { Vec::new() };
    (classes.len() > 1).then(|| direct(space, classes.into_iter().map(|(_, rows)| rows), job)).transpose()
}

fn direct(space: &Space, factors: impl IntoIterator<Item = Matrix>, job: Job) -> Result<Reduction> {
    let part = |rows| job.control.check().map(|()| Part::new(space, rows));
    factors.into_iter().map(part).collect::<Result<_>>().map(Reduction::Direct)
}

pub(crate) fn dual(space: &Space, job: Job) -> Result<Option<Reduction>> {
    let (n, m, other) = (space.n(), space.m(), space.ambient_dim() - space.m());
    let planes = job.rules.thresholds.reductions.finite_planes.filter(|_| space.powers().is_none());
    // The forms of rank 2 have dimension 2n - 4.
    let is_finite =
        |dual: usize| planes.is_some_and(|(size, q)| n == size && space.field().q() >= q && dual == 2 * n - 4);
    let is_better = is_finite(m) || m > other && !is_finite(other);
    Ok((is_better && !space.is_quadratic()).then(|| Reduction::Dual(space.dual())))
}

pub(crate) fn table(space: &Space, job: Job) -> Result<Option<Reduction>> {
    let (n, m) = job.rules.thresholds.reductions.table;
    Ok((space.is_quadratic() && space.n() <= n && space.m() <= m).then_some(Reduction::Table))
}

pub(crate) fn extraspecial(space: &Space, _: Job) -> Result<Option<Reduction>> {
    let applies = space.m() == 1 && space.powers().is_some() && (space.n() >= 8 || !space.is_quadratic());
    Ok(applies.then_some(Reduction::Extraspecial))
}
