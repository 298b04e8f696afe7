//! The one thing that all reductions do, and the rules that list them.

use std::any::Any;

use super::symmetry::Symmetry;
use crate::algebra::{Centroid, Scalars};
use crate::engine::node::Context;
use crate::engine::thresholds::Thresholds;
use crate::engine::tree::{Methods, Tree};
use crate::limits::check_room;
use crate::{Control, Error, Matrix, Options, Reason, Result, Space};

/// Everything that a canonical form depends on, but for the space.
pub(crate) struct Rules {
    pub takes_power_maps: bool,
    /// The first that applies is taken.
    pub reductions: &'static [Recogniser],
    pub methods: Methods,
    pub thresholds: Thresholds,
    /// The rules to try for a verdict or a group if these give up.
    pub fallback: Option<&'static Rules>,
}

/// What is asked of a search.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub control: &'a Control,
    /// Whether the generators are wanted.
    pub generators: bool,
    pub rules: &'a Rules,
}

/// A way to solve a space. Its value is what it has found in that space.
pub(crate) trait Reduction: Any {
    /// Whether it applies must be an invariant, so that each space has one route and one canonical form.
    fn recognise(subject: &mut Subject) -> Result<Option<Self>>
    where
        Self: Sized;

    /// What the space is, for a person.
    fn name(&self) -> &'static str;

    fn solve(&self, space: &Space, job: Job) -> Result<Symmetry>;

    /// Compares two spaces that have both taken this reduction. `other` is that of the second.
    fn compare(&self, other: &dyn Reduction, pair: &Pair) -> Result<Answer> {
        let [g, h] = pair.spaces;
        let [left, right] = [self.field_degree(g, pair.job)?, other.field_degree(h, pair.job)?];
        if let Some(reason) = Reason::differing(FIELD_DEGREE, left, right) {
            return Ok(Err(reason));
        }
        Ok(pair.by_bases([&self.solve(g, pair.job)?.basis, &other.solve(h, pair.job)?.basis]))
    }

    /// The dimension of the radical that it splits off. This and the next two explain why two spaces differ.
    fn radical_dim(&self) -> usize {
        0
    }

    /// The shapes (n, m) of the direct factors that it splits the space into.
    fn factor_shapes(&self, space: &Space) -> Vec<(usize, usize)> {
        vec![(space.n(), space.m())]
    }

    /// The degree of the centroid's field, which may be too large to compute in.
    fn field_degree(&self, space: &Space, job: Job) -> Result<usize> {
        Ok(Centroid::new(space, job.control)?.scalars(job.control)?.field.degree())
    }
}

pub(super) const FIELD_DEGREE: &str = "the degree of the centroid's field";

/// An entry in a list of reductions.
pub(crate) type Recogniser = fn(&mut Subject) -> Result<Option<Box<dyn Reduction>>>;

pub(crate) fn recognise<R: Reduction>(subject: &mut Subject) -> Result<Option<Box<dyn Reduction>>> {
    Ok(R::recognise(subject)?.map(|reduction| Box::new(reduction) as _))
}

impl dyn Reduction {
    #[cfg(test)]
    pub(crate) fn is<R: Reduction>(&self) -> bool {
        (self as &dyn Any).is::<R>()
    }

    /// For a reduction that is known to be of this kind.
    pub(super) fn of_kind<R: Reduction>(&self) -> Result<&R> {
        (self as &dyn Any).downcast_ref().ok_or_else(|| Error::Internal("two kinds of reduction were compared".into()))
    }
}

/// A space whose reduction is being looked for, with what several reductions need of its centroid.
pub(crate) struct Subject<'a> {
    pub space: &'a Space,
    pub job: Job<'a>,
    centroid: Option<Centroid>,
    scalars: Option<Scalars>,
}

impl Subject<'_> {
    /// For a space without a radical. `None` if it has a power map, or no room for a direct factor or a larger field.
    pub(super) fn centroid(&mut self) -> Result<Option<&Centroid>> {
        let n = self.space.n();
        // Frozen: a space with this many forms is not examined for central powers either.
        let has_room = 2 * self.space.m() + 5 * n <= n * n + 8;
        if self.centroid.is_none() && has_room && self.space.powers().is_none() {
            self.centroid = Some(Centroid::new(self.space, self.job.control)?);
        }
        Ok(self.centroid.as_ref())
    }

    /// The field of that centroid, for a space without direct factors.
    pub(super) fn scalars(&mut self) -> Result<Option<&Scalars>> {
        let control = self.job.control;
        if self.scalars.is_none() {
            self.scalars = self.centroid()?.map(|centroid| centroid.scalars(control)).transpose()?;
        }
        Ok(self.scalars.as_ref())
    }
}

/// Two spaces of one shape that are being compared.
pub(crate) struct Pair<'a> {
    pub spaces: [&'a Space; 2],
    pub job: Job<'a>,
    pub options: &'a Options,
}

/// Rows on which the first space has the span of the second, or why there are none.
pub(crate) type Answer = Result<Matrix, Reason>;

impl Pair<'_> {
    /// Compares the spaces on their canonical bases.
    pub(super) fn by_bases(&self, [left, right]: [&Matrix; 2]) -> Answer {
        let [g, h] = self.spaces;
        if g.restricted(left) == h.restricted(right) { Ok(&right.inverted() * left) } else { Err(Reason::Exhausted) }
    }

    /// Solves both spaces, and gives their numbers of autometries as the reason if these differ.
    pub(super) fn by_orders(&self, left: &dyn Reduction, right: &dyn Reduction) -> Result<Answer> {
        let [g, h] = self.spaces;
        let left = left.solve(g, self.job)?;
        let right = right.solve(h, self.job)?;
        let reason = Reason::differing(ORDER, &left.order, &right.order);
        Ok(reason.map_or_else(|| self.by_bases([&left.basis, &right.basis]), Err))
    }
}

pub(super) const ORDER: &str = "the number of autometries";

impl Rules {
    pub(crate) fn admit(&self, space: &Space) -> bool {
        self.takes_power_maps || space.powers().is_none()
    }
}

impl<'a> Job<'a> {
    pub(crate) fn reduction(self, space: &Space) -> Result<Box<dyn Reduction>> {
        let mut subject = Subject { space, job: self, centroid: None, scalars: None };
        for recognise in self.rules.reductions {
            self.control.check()?;
            if let Some(reduction) = recognise(&mut subject)? {
                return Ok(reduction);
            }
        }
        Err(Error::Internal("no reduction applies to a space".into()))
    }

    pub(crate) fn solve(self, space: &Space) -> Result<Symmetry> {
        let reduction = self.reduction(space)?;
        self.control.check()?;
        reduction.solve(space, self)
    }

    pub(crate) fn tree(self, space: &'a Space) -> Result<Tree<'a>> {
        // The slices of both sides, and the copies that a refinement makes of them.
        check_room(4 * space.m(), space.n().pow(2))?;
        Ok(Tree::new(Context::new(space, self.control, &self.rules.thresholds)?, &self.rules.methods))
    }
}
