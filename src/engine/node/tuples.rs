//! How a node stands towards the solver of tuples, which takes over V once the forms are fixed up to one scalar.
//!
//! That solver is lost as soon as a vector is chosen, and it makes much refinement needless. So other methods ask here.

use super::cell::Cell;
use super::context::Context;
use super::state::Node;
use crate::Result;
use crate::space::Side::{Forms, Vectors};
use crate::space::scan::point_count;

/// A generic bipartite space has this many adjoints, so only more are a sign of common isometries.
const GENERIC_ADJOINTS: usize = 2;

pub(crate) struct TupleOutlook<'a> {
    node: &'a Node,
    context: &'a Context<'a>,
}

impl Node {
    pub(crate) fn tuple<'a>(&'a self, context: &'a Context<'a>) -> TupleOutlook<'a> {
        TupleOutlook { node: self, context }
    }
}

impl TupleOutlook<'_> {
    /// Whether the node would be a leaf for the solver once all forms are fixed.
    pub(crate) fn is_reachable(&self) -> bool {
        self.context.solves_tuples() && self.node.choices.iter().all(|choice| choice.side == Forms)
    }

    /// Whether it is such a leaf now.
    pub(crate) fn is_reached(&self) -> bool {
        self.is_reachable() && self.node.frame(Forms).is_rigid()
    }

    /// Two forms are best searched by themselves, with V left to the solver.
    pub(crate) fn is_pencil(&self) -> bool {
        self.context.space.m() == 2 && self.is_reachable()
    }

    /// Whether the forms are so few that a few more choices reach the solver.
    pub(crate) fn is_near(&self) -> bool {
        self.context.space.m() <= self.context.thresholds.tuples.few_forms && self.is_reachable()
    }

    /// Whether the forms have common isometries that the solver cannot take, so that fixing them would not help.
    pub(crate) fn is_missed(&self) -> Result<bool> {
        let Context { space, thresholds, .. } = *self.context;
        let is_examined = space.powers().is_none() && space.n() >= thresholds.tuples.least_even;
        Ok(!self.context.solves_tuples() && is_examined && self.context.adjoint_dim()? > GENERIC_ADJOINTS)
    }

    /// Whether losing the solver would matter: the forms may share many isometries, and completing the flag of V would
    /// take more choices than fixing the forms, or end at a dear leaf.
    pub(crate) fn is_needed(&self) -> Result<bool> {
        let limits = &self.context.thresholds.tuples;
        let n = self.context.space.n();
        let m = self.context.space.m();
        // Each way is measured by an exponent of q in its number of leaves, weighted in favour of the forms.
        let freedom: usize = self.node[Vectors].flag.cells().map(|cell| cell.len() * (cell.len() - 1)).sum();
        let by_flag = 2 * freedom + if n > limits.dear_leaf { n * n / 4 } else { 0 };
        let by_forms = (m - self.node.frame(Forms).len() + 1) * m;
        let is_far = point_count(self.context.field(), n) >= limits.tiny && by_flag > by_forms;
        Ok(self.is_reachable() && is_far && (n > limits.unexamined || self.context.adjoint_dim()? > GENERIC_ADJOINTS))
    }

    /// Whether the solver is worth branching on this cell. In a small space, a plane or more of forms that all look
    /// alike is too high a price.
    pub(crate) fn is_worth(&self, cell: &dyn Cell) -> bool {
        let Context { space, thresholds, .. } = *self.context;
        let is_all_forms = cell.side() == Forms && cell.size() == point_count(space.field(), space.m());
        !(is_all_forms && space.m() > 2 && space.n() <= thresholds.tuples.blind_forms)
    }
}
