//! Spaces that are searched through their annihilator, on which the autometries act by their inverse transposes.

use super::compare::compare;
use super::reduction::{Answer, Job, Pair, Reduction, Subject};
use super::symmetry::Symmetry;
use crate::engine::event::Event;
use crate::{Matrix, Result, Space};

pub(crate) struct Dual {
    annihilator: Space,
}

fn contragredient(g: &Matrix) -> Matrix {
    g.inverted().transpose()
}

impl Reduction for Dual {
    fn recognise(&mut Subject { space, job, .. }: &mut Subject) -> Result<Option<Self>> {
        let n = space.n();
        let dual_m = space.ambient_dim() - space.m();
        let planes = job.rules.thresholds.reductions.finite_planes.as_ref();
        let solves_planes = space.powers().is_none()
            && planes.is_some_and(|planes| n == planes.n && space.field().q() >= planes.least_q);
        // The forms of rank 2 make a variety of dimension 2n - 4, so a space of that codimension has finitely many.
        let has_finite_planes = |codimension: usize| solves_planes && codimension == 2 * n - 4;
        let is_better = has_finite_planes(space.m()) || space.m() > dual_m && !has_finite_planes(dual_m);
        Ok((is_better && !space.is_quadratic()).then(|| Self { annihilator: space.dual() }))
    }

    fn name(&self) -> &'static str {
        "a space that is searched through its dual"
    }

    fn solve(&self, _: &Space, job: Job) -> Result<Symmetry> {
        job.control.note(|| Event::Dual { m: self.annihilator.m() });
        let symmetry = job.solve(&self.annihilator)?;
        let changes = symmetry.changes.iter().map(|g| job.control.check().map(|()| contragredient(g)));
        Ok(Symmetry { basis: contragredient(&symmetry.basis), changes: changes.collect::<Result<_>>()?, ..symmetry })
    }

    fn compare(&self, other: &dyn Reduction, pair: &Pair) -> Result<Answer> {
        let answer = compare([&self.annihilator, &other.of_kind::<Self>()?.annihilator], pair.job, pair.options)?;
        Ok(answer.map(|rows| contragredient(&rows)).map_err(|reason| reason.within("in the dual space")))
    }
}
