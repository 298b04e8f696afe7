//! Surveys: the ways to rank the points of a fixed subspace, by a scan for all ranks or by a sieve for the low ones.

use std::sync::Arc;

use crate::engine::event::Event;
use crate::engine::node::{Context, Node, Pool, Reach, Stop};
use crate::engine::tuning::SPECULATION_DELAY;
use crate::linalg::Subspace;
use crate::linalg::Variance::Vector;
use crate::space::Side::{self, Forms, Vectors};
use crate::space::scan::{Scan, point_count};
use crate::space::sieve::Sieve;

pub(super) struct Survey {
    pub side: Side,
    subspace: Subspace,
    reach: Reach,
    /// In ranks.
    pub cost: u64,
    /// Whether a generic space would have no point for it.
    speculative: bool,
}

impl Survey {
    /// The surveys of the small fixed subspaces that have points outside `known`. By side, `sieves` allows sieves.
    pub(super) fn all(node: &mut Node, context: &Context, known: &[Subspace; 2], sieves: [bool; 2]) -> Vec<Self> {
        let f = context.field();
        let limits = &context.thresholds.surveys;
        let per_node = context.ranks_per_node();
        let mut surveys = Vec::new();
        for side in [Forms, Vectors] {
            let known = &known[side as usize];
            let flag = &node[side].flag;
            let (slices, layout) = context.slices(side);
            let members = flag.cells().map(|cell| flag.basis(Vector).select_rows(0..cell.end));
            let least =
                members.take_while(|rows| point_count(f, rows.rows()) < u64::MAX).find(|rows| !known.contains(rows));
            node[side].small_subspaces.retain(|subspace| !known.contains(subspace.basis()));
            for subspace in node[side].small_subspaces.iter().cloned().chain(least.map(Subspace::new)) {
                let count = point_count(f, subspace.dim());
                if count == u64::MAX {
                    continue;
                }
                let scan = Self { side, subspace, reach: Reach::All, cost: count, speculative: false };
                if count > limits.sieve_above * per_node && sieves[side as usize] && !scan.is_done(node) {
                    let shape = Sieve::new(scan.subspace.basis() * slices, *layout).shape();
                    for (rank, cost) in shape.ranks().map(|rank| (rank, shape.cost(rank, limits.sieve))) {
                        let reach = Reach::UpTo(rank);
                        let speculative = !shape.expects(rank);
                        if cost < count / limits.sieve_margin
                            && (cost < limits.speculation_nodes * per_node || !speculative)
                        {
                            surveys.push(Self { side, subspace: scan.subspace.clone(), reach, cost, speculative });
                        }
                    }
                }
                surveys.push(scan);
            }
        }
        let sure = surveys.iter().filter(|survey| !survey.speculative).map(|survey| survey.cost).min();
        surveys.retain(|survey| {
            !survey.speculative || sure.is_none_or(|sure| survey.cost < sure / limits.speculation_margin)
        });
        surveys
    }

    pub(super) fn is_done(&self, node: &Node) -> bool {
        node.pools
            .iter()
            .any(|pool| pool.side == self.side && pool.reach >= self.reach && pool.subspace == self.subspace)
    }

    /// Only the root reports its progress.
    pub(super) fn run(self, context: &Context, at_root: bool) -> Result<Pool, Stop> {
        let Self { side, subspace, reach, cost, speculative } = self;
        let (slices, layout) = context.slices(side);
        let points = side.points();
        let nodes = cost / context.ranks_per_node();
        let generators = subspace.basis() * slices;
        let listed = context.thresholds.surveys.listed;
        context.budget.afford(nodes.saturating_mul(if speculative { SPECULATION_DELAY } else { 1 }))?;
        context.budget.spend(nodes)?;
        let control = &if at_root { context.control.clone() } else { context.control.child() };
        let Reach::UpTo(rank) = reach else {
            control.note(|| Event::Ranking { side, points: cost });
            control.begin(&format!("ranking {points}"), cost as f64);
            let scan = Arc::new(Scan::new(generators, *layout));
            return Ok(Pool {
                side,
                subspace,
                reach,
                classes: scan.classes(listed, control)?,
                scan: Some(scan),
                list: None,
            });
        };
        if nodes > 100 {
            control.note(|| Event::Sieving { side, rank, cost });
        }
        control.begin(
            &format!("sieving for {points} of rank up to {rank}"),
            point_count(context.field(), rank + 1) as f64,
        );
        let (reach, classes) = match Sieve::new(generators, *layout).classes(rank, listed, control)? {
            Some(classes) => (reach, classes),
            None => (Reach::Overflown, Default::default()),
        };
        Ok(Pool { side, subspace, reach, scan: None, classes, list: None })
    }
}
