//! The walk through the tree, which finds the least leaf and the autometry group together (McKay, 1981).
//!
//! Leaves are ordered by the traces along their paths and then by their certificates. A certificate describes the
//! space and the path's choices on the leaf's basis, so two equal ones give an autometry that carries one path to the
//! other; the walk then returns to the node where the paths part. Every child that is equivalent to the best one is
//! either visited or lies in the orbit of a visited one, so the order of a node's stabiliser is the length of that
//! orbit times the order for the best child.
//!
//! Frozen: the order on leaves.

use std::cmp::Ordering;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::engine::leaf::Leaf;
use crate::engine::node::{Orbits, Stop};
use crate::engine::tuning::REMEMBERED_ENTRIES;
use crate::{BigUint, Error, Matrix};

/// A tree on which the autometries act. Equivalent nodes have equal traces, and a child is named by a code.
pub(crate) trait SearchTree: Sync {
    type Node: Send + Sync;
    /// What is recorded of each node on the path to the least leaf.
    type Level: Send;

    /// Of two nodes with equal traces, both or neither are leaves.
    fn trace(node: &Self::Node) -> &[u64];

    /// `None` if the node has children.
    fn leaf(&self, node: &Self::Node) -> Result<Option<(Leaf, Self::Level)>, Stop>;

    /// Whether the children are too many to drop one by one, so that the node is searched without a bound.
    fn needs_autometries(&self, _: &Self::Node) -> bool {
        false
    }

    fn branching<'a>(&'a self, parent: &'a Self::Node, is_bounded: bool) -> Result<Branching<'a, Self::Node>, Stop>;

    fn child(&self, parent: &Self::Node, code: u64) -> Result<Self::Node, Stop>;

    /// For a node whose best child lies in an orbit of this length.
    fn level(&self, parent: &Self::Node, orbit: BigUint) -> Result<Self::Level, Stop>;
}

pub(crate) struct Branching<'a, Node> {
    pub children: Box<dyn Children<Node> + 'a>,
    pub orbits: Box<dyn Orbits + 'a>,
}

/// The children of one node, in the order in which they are searched.
pub(crate) trait Children<Node> {
    /// The next children to search side by side, or none at the end. None has a worse trace than `bound`, and every
    /// child with the least trace is handed out unless its orbit is done.
    fn next(&mut self, orbits: &mut dyn Orbits, bound: Option<&[u64]>) -> Result<Vec<Child<Node>>, Stop>;

    /// Notes whether a subtree gave an autometry that moves the children.
    fn record(&mut self, _fruitful: bool) {}
}

pub(crate) struct Child<Node> {
    pub code: u64,
    /// `None` if it has to be made again.
    pub node: Option<Box<Node>>,
}

/// The least leaf below a node, whose order and generators are those of the node's stabiliser.
struct Least<Level> {
    /// From the leaf up to the node's child.
    traces: Vec<Vec<u64>>,
    /// From the leaf up to the node.
    levels: Vec<Level>,
    leaf: Leaf,
}

/// What a leaf below a node has to equal or beat.
#[derive(Clone, Copy)]
struct Bound<'a> {
    traces: &'a [Vec<u64>],
    certificate: &'a [u32],
}

enum Outcome<Level> {
    Least(Box<Least<Level>>),
    Worse,
    /// The node at this depth is visiting a child that this autometry takes from an earlier one.
    Repeat {
        depth: usize,
        autometry: Matrix,
    },
}

impl<Level> Least<Level> {
    fn bound(&self) -> Bound<'_> {
        Bound { traces: &self.traces, certificate: &self.leaf.certificate }
    }

    fn compare(&self, bound: Bound) -> Ordering {
        let traces = self.traces.iter().rev().cmp(bound.traces.iter().rev());
        traces.then_with(|| self.leaf.certificate[..].cmp(bound.certificate))
    }
}

impl<'a> Bound<'a> {
    fn trace(self) -> Option<&'a [u64]> {
        self.traces.last().map(Vec::as_slice)
    }

    /// The bound below a child with this trace, which is no worse.
    fn below(self, trace: &[u64]) -> Option<Self> {
        let (last, traces) = self.traces.split_last()?;
        (last == trace).then_some(Self { traces, ..self })
    }
}

/// The least leaf below a node, and the levels from that node down to it.
pub(crate) fn walk<T: SearchTree>(tree: &T, start: &T::Node) -> Result<(Leaf, Vec<T::Level>), Stop> {
    let Outcome::Least(mut least) = Walk::new(tree).visit(start, None)? else {
        return Err(Error::Internal("the search found no leaf".into()).into());
    };
    least.levels.reverse();
    Ok((least.leaf, least.levels))
}

struct Walk<'a, T> {
    tree: &'a T,
    path: Vec<u64>,
    /// By certificate.
    leaves: FxHashMap<Vec<u32>, Seen>,
    /// The entries that `leaves` holds.
    remembered: usize,
}

struct Seen {
    basis: Matrix,
    path: Vec<u64>,
}

impl<'a, T: SearchTree> Walk<'a, T> {
    fn new(tree: &'a T) -> Self {
        Self { tree, path: Vec::new(), leaves: FxHashMap::default(), remembered: 0 }
    }

    fn visit(&mut self, node: &T::Node, bound: Option<Bound>) -> Result<Outcome<T::Level>, Stop> {
        let Some((leaf, level)) = self.tree.leaf(node)? else {
            return Ok(match self.branch(node, bound.filter(|_| !self.tree.needs_autometries(node)))? {
                Outcome::Least(least) if bound.is_some_and(|bound| least.compare(bound).is_gt()) => Outcome::Worse,
                outcome => outcome,
            });
        };
        if let Some(seen) = self.leaves.get(&leaf.certificate) {
            let depth = seen.path.iter().zip(&self.path).take_while(|(a, b)| a == b).count();
            return Ok(Outcome::Repeat { depth, autometry: &seen.basis.inverted() * &leaf.basis });
        }
        if self.remembered < REMEMBERED_ENTRIES && !self.path.is_empty() {
            self.remembered += leaf.certificate.len() + leaf.basis.data().len();
            self.leaves.insert(leaf.certificate.clone(), Seen { basis: leaf.basis.clone(), path: self.path.clone() });
        }
        if bound.is_some_and(|bound| bound.certificate < &leaf.certificate[..]) {
            return Ok(Outcome::Worse);
        }
        Ok(Outcome::Least(Box::new(Least { traces: Vec::new(), levels: vec![level], leaf })))
    }

    fn branch(&mut self, node: &T::Node, inherited: Option<Bound>) -> Result<Outcome<T::Level>, Stop> {
        let tree = self.tree;
        let Branching { mut children, mut orbits } = tree.branching(node, inherited.is_some())?;
        let mut best: Option<(u64, Box<Least<T::Level>>)> = None;
        loop {
            let bound = best.as_ref().map(|(_, least)| least.bound()).or(inherited);
            let wave = children.next(&mut *orbits, bound.and_then(Bound::trace))?;
            let outcomes: Result<Vec<_>, Stop> = match wave.len() {
                0 => break,
                1 => wave.into_iter().map(|child| self.descend(node, child, bound)).collect(),
                _ => wave.into_par_iter().map(|child| Walk::new(tree).descend(node, child, bound)).collect(),
            };
            for (code, outcome) in outcomes? {
                let known = orbits.generators().len();
                match outcome {
                    Outcome::Worse => {}
                    Outcome::Repeat { depth, .. } if depth < self.path.len() => return Ok(outcome),
                    Outcome::Repeat { autometry, .. } => orbits.add(&autometry)?,
                    Outcome::Least(least) => match best.as_ref().map(|(_, best)| (least.compare(best.bound()), best)) {
                        Some((Ordering::Greater, _)) => {}
                        Some((Ordering::Equal, _)) if orbits.is_done(code) => {}
                        Some((Ordering::Equal, best)) => {
                            orbits.add(&(&best.leaf.basis.inverted() * &least.leaf.basis))?
                        }
                        _ => {
                            least.leaf.generators.iter().try_for_each(|generator| orbits.add(generator))?;
                            best = Some((code, least));
                        }
                    },
                }
                orbits.finish(&[code])?;
                children.record(orbits.generators().len() > known);
            }
        }
        let Some((code, mut least)) = best else { return Ok(Outcome::Worse) };
        let orbit = orbits.length(code)?;
        let fresh: Vec<Matrix> =
            orbits.generators().iter().filter(|g| !least.leaf.generators.contains(g)).cloned().collect();
        least.leaf.generators.extend(fresh);
        least.leaf.order *= &orbit;
        least.levels.push(tree.level(node, orbit)?);
        Ok(Outcome::Least(least))
    }

    fn descend(
        &mut self,
        parent: &T::Node,
        Child { code, node }: Child<T::Node>,
        bound: Option<Bound>,
    ) -> Result<(u64, Outcome<T::Level>), Stop> {
        let node = node.map_or_else(|| self.tree.child(parent, code), |node| Ok(*node))?;
        self.path.push(code);
        let mut outcome = self.visit(&node, bound.and_then(|bound| bound.below(T::trace(&node))))?;
        self.path.pop();
        if let Outcome::Least(least) = &mut outcome {
            least.traces.push(T::trace(&node).to_vec());
        }
        Ok((code, outcome))
    }
}
