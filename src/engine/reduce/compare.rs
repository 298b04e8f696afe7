//! The isometry test: both spaces go down the same reductions, and an invariant that differs on the way is the reason.

use std::any::Any;

use itertools::Itertools;

use super::reduction::{Answer, FIELD_DEGREE, Job, Pair, Reduction};
use super::symmetry::Part;
use crate::algebra::products;
use crate::{Matrix, Options, Reason, Result, Space};

macro_rules! same {
    ($name:expr, $left:expr, $right:expr) => {
        if let Some(reason) = Reason::differing($name, $left, $right) {
            return Ok(Err(reason));
        }
    };
}

pub(crate) fn compare([g, h]: [&Space; 2], job: Job, options: &Options) -> Result<Answer> {
    if let Some(reason) = Reason::of_shape(g, h) {
        return Ok(Err(reason));
    }
    let left = &*job.reduction(g)?;
    let right = &*job.reduction(h)?;
    same!("the dimension of the radical", left.radical_dim(), right.radical_dim());
    if g.powers().is_some() && left.radical_dim() == 0 {
        same!("the rank of the centre modulo the Frattini subgroup", g.radical().dim(), h.radical().dim());
        let [own, other] = [g, h].map(products::cyclic_factors).map(|[cyclic, _]| cyclic.rows());
        same!("the number of cyclic direct factors of order p^2", own, other);
    }
    same!("the shape (n, m) of the direct factors", shapes(g, left), shapes(h, right));
    if (left as &dyn Any).type_id() != (right as &dyn Any).type_id() {
        same!(FIELD_DEGREE, left.field_degree(g, job)?, right.field_degree(h, job)?);
        same!("the structure", left.name(), right.name());
    }
    left.compare(right, &Pair { spaces: [g, h], job, options })
}

fn shapes(space: &Space, reduction: &dyn Reduction) -> String {
    reduction.factor_shapes(space).iter().sorted().map(|(n, m)| format!("({n}, {m})")).join(" x ")
}

/// An abelian direct factor, and a complement of it.
pub(super) struct Splitting {
    pub abelian: Matrix,
    pub complement: Part,
}

impl Splitting {
    /// For two spaces with the same abelian factor. A reason is said to hold `within` the complements.
    pub(super) fn compare(&self, other: &Self, pair: &Pair, within: &str) -> Result<Answer> {
        let answer = compare([&self.complement.space, &other.complement.space], pair.job, pair.options)?;
        Ok(answer.map_err(|reason| reason.within(within)).map(|rows| {
            let from = (&rows * &self.complement.rows).above(&self.abelian);
            &other.complement.rows.above(&other.abelian).inverted() * &from
        }))
    }
}
