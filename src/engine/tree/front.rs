//! Refines many children side by side, and keeps those with the least trace.

use rayon::prelude::*;

use super::growth::{Refined, State, Tree};
use super::walk::Child;
use crate::Result;
use crate::engine::node::{Cell, Halt, Stop, Trace};
use crate::engine::tuning::{KEPT_CHILDREN, PARALLEL_ENTRIES, SCOUTED_CHILDREN, SCOUTED_NODES};

#[derive(Default)]
pub(super) struct Front {
    pub trace: Option<Vec<u64>>,
    pub children: Vec<Child<Refined>>,
}

impl Front {
    /// The children with these codes whose trace is least, and no worse than the bound.
    pub(super) fn new(
        tree: &Tree,
        parent: &State,
        cell: &dyn Cell,
        codes: &[u64],
        bound: Option<&[u64]>,
    ) -> Result<Self, Stop> {
        let add = |front: Self, &code: &u64| match tree.child(
            parent,
            cell.choice(code),
            &mut Trace::bounded(front.trace.as_deref().or(bound)),
        ) {
            Ok(child) => {
                let keep = front.children.len() < KEPT_CHILDREN || front.trace.as_ref() != Some(&child.trace);
                let trace = Some(child.trace.clone());
                Ok(front.merge(Self { trace, children: vec![Child { code, node: keep.then(|| Box::new(child)) }] }))
            }
            Err(Halt::Worse) => Ok(front),
            Err(halt) => Err(halt.unbounded()),
        };
        if codes.len() < 2 || codes.len() * tree.context.space.n().pow(2) < PARALLEL_ENTRIES {
            return codes.iter().try_fold(Self::default(), add);
        }
        let parts = codes.par_iter().with_min_len(codes.len() / (4 * rayon::current_num_threads()) + 1);
        parts.try_fold(Self::default, add).try_reduce(Self::default, |a, b| Ok(a.merge(b)))
    }

    pub(super) fn merge(mut self, other: Self) -> Self {
        match (&self.trace, &other.trace) {
            (Some(a), Some(b)) if a == b => self.children.extend(other.children),
            (Some(a), b) if b.as_ref().is_none_or(|b| a < b) => {}
            _ => return other,
        }
        self
    }
}

/// The trace of a promising child, if children scan at length before they branch. With it as their bound from the
/// start, most stop short of those scans.
pub(super) fn scout(tree: &Tree, parent: &State, cell: &dyn Cell) -> Result<Option<Vec<u64>>, Stop> {
    if !SCOUTED_CHILDREN.contains(&cell.size()) || cell.is_symmetric() {
        return Ok(None);
    }
    let codes: Vec<u64> = cell.codes(&tree.context).collect::<Result<_>>()?;
    let budget = &tree.context.budget;
    let child = |code| tree.whole_child(parent, cell.choice(code));
    let before = budget.spent();
    codes.iter().rev().take(2).try_for_each(|&code| child(code).map(drop))?;
    if budget.spent() - before < SCOUTED_NODES {
        return Ok(None);
    }
    let glimpse = |&code: &u64| Ok((tree.glimpse(parent, cell.choice(code)).map_err(Halt::unbounded)?, code));
    let least = codes.par_iter().map(glimpse).try_reduce_with(|a, b| Ok(a.min(b)));
    least.map(|least: Result<_, Stop>| least.and_then(|(_, code)| Ok(child(code)?.trace))).transpose()
}
