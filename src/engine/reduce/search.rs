//! The search tree, for every space that no other reduction takes.

use super::reduction::{Answer, Job, ORDER, Pair, Reduction, Subject};
use super::symmetry::Symmetry;
use crate::engine::collision::{self, Finding};
use crate::engine::node::hash;
use crate::engine::tree::{Refined, least_leaf};
use crate::{Reason, Result, Space};

pub(crate) struct Search;

impl Reduction for Search {
    fn recognise(_: &mut Subject) -> Result<Option<Self>> {
        Ok(Some(Self))
    }

    fn name(&self) -> &'static str {
        "a space that does not reduce"
    }

    fn solve(&self, space: &Space, job: Job) -> Result<Symmetry> {
        let tree = job.tree(space)?;
        let root = tree.root(&tree.open()?)?;
        Symmetry::of_leaf(least_leaf(&tree, &root)?, job.generators, job.control)
    }

    /// Tries sampling first.
    fn compare(&self, _: &dyn Reduction, pair: &Pair) -> Result<Answer> {
        let Pair { spaces: [g, h], job, options } = *pair;
        let trees = [job.tree(g)?, job.tree(h)?];
        let roots = match collision::search(&trees, options)? {
            Finding::Bases([left, right]) => return Ok(pair.by_bases([&left, &right])),
            Finding::Unlikely(bound) => return Ok(Err(Reason::Probable { bound })),
            Finding::Roots(roots) => *roots,
        };
        if roots[0].trace != roots[1].trace {
            return Ok(Err(difference(&roots)));
        }
        let (left, right) = rayon::join(|| least_leaf(&trees[0], &roots[0]), || least_leaf(&trees[1], &roots[1]));
        let [left, right] = [left?, right?];
        Ok(match pair.by_bases([&left.basis, &right.basis]) {
            Err(reason) => {
                let orders = Reason::differing(ORDER, left.whole_order(job.control)?, right.whole_order(job.control)?);
                Err(orders.unwrap_or(reason))
            }
            found => found,
        })
    }
}

/// Why two roots have different traces: their counts of ranks if possible, since a person can check those.
fn difference(roots: &[Refined; 2]) -> Reason {
    let [left, right] = roots.each_ref().map(|root| root.state.node.pools.iter().filter_map(|pool| pool.profile()));
    let mut comparable = left.zip(right).filter(|((name, _), (other, _))| name == other);
    comparable.find_map(|((name, left), (_, right))| Reason::differing(&name, left, right)).unwrap_or_else(|| {
        let [left, right] = roots.each_ref().map(|root| format!("{:016x}", hash(root.trace.iter().copied())));
        Reason::Invariant { name: "the digest of the invariants before any choice".into(), left, right }
    })
}
