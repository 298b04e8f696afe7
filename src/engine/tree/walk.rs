//! The walk through the tree, which finds the least leaf and the autometry group together (McKay, 1981).
//!
//! Leaves are ordered by the traces along their paths and then by their certificates. A certificate describes the
//! space and the path's choices on the leaf's basis, so two equal ones give an autometry that carries one path to the
//! other; the walk then returns to the node where the paths part. Every child that is equivalent to the best one is
//! either visited or lies in the orbit of a visited one, so the order of a node's stabiliser is the length of that
//! orbit times the order for the best child.

use std::cmp::Ordering;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::front::Child;
use super::growth::{Refined, State, Tree};
use super::path::{Level, Next};
use super::schedule::Schedule;
use crate::engine::leaf::Leaf;
use crate::engine::node::{Cell, Stop};
use crate::engine::tuning::REMEMBERED_ENTRIES;
use crate::{Error, Matrix};

/// The least leaf below a node, whose order and generators are those of the node's stabiliser.
struct Least {
    /// The traces from the leaf up to the node's child, and the levels up to the node.
    traces: Vec<Vec<u64>>,
    levels: Vec<Level>,
    leaf: Leaf,
}

/// What a leaf below a node has to equal or beat.
#[derive(Clone, Copy)]
struct Bound<'a> {
    traces: &'a [Vec<u64>],
    certificate: &'a [u32],
}

enum Outcome {
    Least(Box<Least>),
    Worse,
    /// The node at this depth is visiting a child that this autometry takes from an earlier one.
    Repeat(usize, Matrix),
}

impl Least {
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

/// The least leaf below a refined node. From the root, the path to it goes to the notes.
pub(crate) fn least_leaf(tree: &Tree, start: &Refined) -> Result<Leaf, Stop> {
    let (control, at_root) = (tree.context.control, start.state.node.is_root());
    let mut walk = Walk::new(tree);
    let outcome = match start.cell.as_deref().filter(|_| at_root) {
        Some(whole) => {
            let narrowed = tree.narrowed(whole)?;
            let part = narrowed.as_ref().map(|part| format!("{} of ", part.size())).unwrap_or_default();
            let count = if whole.size() == u64::MAX { "over 10^19".into() } else { whole.size().to_string() };
            control.note(|| format!("branching on {part}{count} {}", whole.name()));
            walk.branch(&start.state, narrowed.as_deref().unwrap_or(whole), None)?
        }
        None => walk.visit(start, None)?,
    };
    let Outcome::Least(least) = outcome else { return Err(Error::Internal("the search found no leaf".into()).into()) };
    for (depth, level) in least.levels.iter().rev().enumerate().filter(|_| at_root) {
        control.note(|| format!("depth {depth}: {level}"));
    }
    Ok(least.leaf)
}

struct Walk<'a> {
    tree: &'a Tree<'a>,
    path: Vec<u64>,
    /// The basis and path of each certificate seen.
    leaves: FxHashMap<Vec<u32>, (Matrix, Vec<u64>)>,
    remembered: usize,
}

impl<'a> Walk<'a> {
    fn new(tree: &'a Tree<'a>) -> Self {
        Self { tree, path: Vec::new(), leaves: FxHashMap::default(), remembered: 0 }
    }

    fn visit(&mut self, Refined { state, cell, .. }: &Refined, bound: Option<Bound>) -> Result<Outcome, Stop> {
        if let Some(cell) = cell {
            return Ok(match self.branch(state, &**cell, bound.filter(|_| !cell.needs_autometries()))? {
                Outcome::Least(least) if bound.is_some_and(|bound| least.compare(bound).is_gt()) => Outcome::Worse,
                outcome => outcome,
            });
        }
        let (leaf, solver) = self.tree.leaf(&state.node)?;
        if let Some((basis, path)) = self.leaves.get(&leaf.certificate) {
            let depth = path.iter().zip(&self.path).take_while(|(a, b)| a == b).count();
            return Ok(Outcome::Repeat(depth, &basis.inverted() * &leaf.basis));
        }
        if self.remembered < REMEMBERED_ENTRIES && !self.path.is_empty() {
            self.remembered += leaf.certificate.len() + leaf.basis.data().len();
            self.leaves.insert(leaf.certificate.clone(), (leaf.basis.clone(), self.path.clone()));
        }
        if bound.is_some_and(|bound| bound.certificate < &leaf.certificate[..]) {
            return Ok(Outcome::Worse);
        }
        let levels = vec![Level::new(state, Next::Leaf(solver))];
        Ok(Outcome::Least(Box::new(Least { traces: Vec::new(), levels, leaf })))
    }

    fn branch(&mut self, state: &State, cell: &dyn Cell, inherited: Option<Bound>) -> Result<Outcome, Stop> {
        let tree = self.tree;
        let (mut schedule, mut orbits) =
            (Schedule::new(tree, state, cell, inherited.is_some())?, cell.orbits(&tree.context));
        let mut best: Option<(u64, Box<Least>)> = None;
        loop {
            let bound = best.as_ref().map(|(_, least)| least.bound()).or(inherited);
            let children = schedule.next(&mut *orbits, bound.and_then(Bound::trace))?;
            let outcomes: Result<Vec<_>, Stop> = match children.len() {
                0 => break,
                1 => children.into_iter().map(|child| self.descend(state, cell, child, bound)).collect(),
                _ => children.into_par_iter().map(|child| Walk::new(tree).descend(state, cell, child, bound)).collect(),
            };
            for (code, outcome) in outcomes? {
                let known = orbits.generators().len();
                match outcome {
                    Outcome::Worse => {}
                    Outcome::Repeat(depth, _) if depth < self.path.len() => return Ok(outcome),
                    Outcome::Repeat(_, autometry) => orbits.add(&autometry)?,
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
                schedule.record(orbits.generators().len() > known);
            }
        }
        let Some((code, mut least)) = best else { return Ok(Outcome::Worse) };
        let orbit = orbits.length(code)?;
        let fresh: Vec<Matrix> =
            orbits.generators().iter().filter(|g| !least.leaf.generators.contains(g)).cloned().collect();
        least.leaf.generators.extend(fresh);
        least.leaf.order *= &orbit;
        least.levels.push(Level::new(state, Next::Branch { children: cell.size(), name: cell.name(), orbit }));
        Ok(Outcome::Least(least))
    }

    fn descend(
        &mut self,
        parent: &State,
        cell: &dyn Cell,
        child: Child,
        bound: Option<Bound>,
    ) -> Result<(u64, Outcome), Stop> {
        let (code, kept) = child;
        let child = kept.map_or_else(|| self.tree.whole_child(parent, cell.choice(code)), |child| Ok(*child))?;
        self.path.push(code);
        let mut outcome = self.visit(&child, bound.and_then(|bound| bound.below(&child.trace)))?;
        self.path.pop();
        if let Outcome::Least(least) = &mut outcome {
            least.traces.push(child.trace);
        }
        Ok((code, outcome))
    }
}
