//! Solves for a few special points where ranking a line or a plane of them would cost a power of q.
//!
//! It makes no offers, but spends as much on solving as each dear survey or branching would cost. The loci that a node
//! has found stay with it, since a finer flag draws more rational points from them.

mod candidates;
mod systems;

use super::chooser::{Chooser, Closed, Selection, Selector};
use crate::algebra::loci::{Finding, Standard};
use crate::engine::node::{Context, Halt, Node, Snapshot, Trace};
use crate::linalg::Chain;
use crate::linalg::Variance::Vector;
use crate::space::Side::{Forms, Vectors};
use candidates::{Candidates, Locus};

pub(crate) struct BySolving;

/// The price that solving has last tried to undercut.
struct Tried(u64);

impl Selector for BySolving {
    fn name(&self) -> &'static str {
        "equations"
    }

    fn undercut(&self, Chooser { node, context, trace, owned, .. }: &mut Chooser, price: u64) -> Result<(), Closed> {
        let limits = &context.thresholds.solving;
        let buys_more = owned.get().is_none_or(|&Tried(tried)| limits.is_worth_repeating(tried, price));
        if node[Vectors].flag.is_complete() || !limits.pays(context.field(), price) || !buys_more {
            return Ok(());
        }
        owned.set(Tried(price));
        Self::solve(node, context, price, trace)?.map_or(Ok(()), |selection| Err(Closed::Settled(selection)))
    }
}

impl BySolving {
    fn solve(node: &mut Node, context: &Context, width: u64, trace: &mut Trace) -> Result<Option<Selection>, Halt> {
        let words = context.thresholds.solving.words;
        for side in [Forms, Vectors] {
            if let Some(selection) = Candidates::new(node, side, words).of_loci(node, trace)? {
                return Ok(Some(selection));
            }
        }
        for side in [Forms, Vectors] {
            if side == Forms && node.frame(Forms).is_rigid() {
                continue;
            }
            let candidates = Candidates::new(node, side, words);
            let flag = node[side].flag.clone();
            for found in systems::findings(node, side, context, width) {
                let (rows, finding) = found?;
                let basis = flag.basis(Vector).select_rows(rows.clone());
                let selection = match finding {
                    Finding::Subspace(subspace) => {
                        let below = flag.basis(Vector).select_rows(0..rows.start);
                        let before = knowledge(node);
                        node.meet(side, Vector, &Chain::single(below.above(&(&subspace * &basis))), trace)?;
                        (knowledge(node) != before).then_some(Selection::Refined)
                    }
                    Finding::Operators(operators) => {
                        let lists = Standard::of_operators(&operators, words).into_iter();
                        candidates.of_lists(rows, lists.collect(), node, trace)?
                    }
                    Finding::Points(points) if points.is_empty() => None,
                    Finding::Points(points) => {
                        let points = points.iter().map(|point| point.mapped(&basis)).collect();
                        Locus { side, height: rows.start, points }.keep(node);
                        candidates.of_loci(node, trace)?
                    }
                };
                if selection.is_some() {
                    return Ok(selection);
                }
            }
        }
        Ok(None)
    }
}

/// It changes when a node learns anything, even that the scales of two forms are tied.
fn knowledge(node: &Node) -> (Snapshot, Vec<usize>) {
    let forms = node.frame(Forms);
    (node.snapshot(), (0..forms.len()).map(|i| forms.root(i)).collect())
}
