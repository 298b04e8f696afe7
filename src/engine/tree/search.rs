//! The walk through the tree, which finds the least leaf and the autometry group together.
//!
//! Leaves are ordered by the traces along their paths and then by their certificates. A certificate describes the
//! space and the path's choices on the leaf's basis, so two equal ones give an autometry that carries one path to the
//! other; the walk then returns to the node where the paths part. Every child that is equivalent to the best one is
//! either visited or lies in the orbit of a visited one, so the order of a node's stabiliser is the length of that
//! orbit times the order for the best child.
//!
//! Children are taken in chunks whose sizes do not depend on the number of threads, and so neither does any result.

use std::cmp::Ordering;
use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::cell::Cell;
use super::node::{Context, Node, Refined};
use super::orbits::Orbits;
use super::trace::{Halt, Trace};
use crate::engine::leaf::Leaf;
use crate::{Error, Matrix, Result};

/// The most children in a chunk, and the most refined nodes that one thread keeps from it.
const CHUNK: usize = 4096;
const KEPT: usize = 32;
/// The most tied children that wait for the rest to be refined.
const WAITING: usize = 1 << 20;
/// The sizes of the cells that are scouted.
const SCOUTED: Range<u64> = 1000..1 << 20;
/// The most matrix entries that a walk remembers of its leaves.
const REMEMBERED: usize = 1 << 23;

/// The least leaf below a node, whose order and generators are those of the node's stabiliser.
pub(crate) struct Least {
    /// The traces from the leaf up to the node's child.
    traces: Vec<Vec<u64>>,
    pub leaf: Leaf,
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

    fn compare(&self, other: &Self) -> Ordering {
        let traces = self.traces.iter().rev().cmp(other.traces.iter().rev());
        traces.then_with(|| self.leaf.certificate.cmp(&other.leaf.certificate))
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

/// The least leaf below a refined node.
pub(crate) fn least_leaf(context: &Context, start: &Refined) -> Result<Leaf> {
    match Walk::new(context).visit(start, None)? {
        Outcome::Least(least) => Ok(least.leaf),
        _ => Err(Error::Internal("the search found no leaf".into())),
    }
}

/// The refined root.
pub(crate) fn root(context: &Context) -> Result<Refined> {
    let trace = &mut Trace::bounded(None);
    let mut node = Node::new(context.space);
    unhalted(node.apply_algebras(context, trace).and_then(|()| node.refined(context, trace)))
}

/// The result of a refinement whose trace has no bound.
pub(crate) fn unhalted<T>(refined: Result<T, Halt>) -> Result<T> {
    refined.map_err(|halt| match halt {
        Halt::Failed(error) => error,
        _ => Error::Internal("a refinement without a bound stopped".into()),
    })
}

struct Walk<'a> {
    context: &'a Context<'a>,
    path: Vec<u64>,
    /// The basis and path of each certificate seen.
    leaves: FxHashMap<Vec<u32>, (Matrix, Vec<u64>)>,
    remembered: usize,
}

/// The children of a chunk that have its least trace.
#[derive(Default)]
struct Front {
    trace: Option<Vec<u64>>,
    children: Vec<(u64, Option<Box<Refined>>)>,
}

impl Front {
    fn merge(mut self, other: Self) -> Self {
        match (&self.trace, &other.trace) {
            (Some(a), Some(b)) if a == b => self.children.extend(other.children),
            (Some(a), b) if b.as_ref().is_none_or(|b| a < b) => {}
            _ => return other,
        }
        self
    }
}

impl<'a> Walk<'a> {
    fn new(context: &'a Context<'a>) -> Self {
        Self { context, path: Vec::new(), leaves: FxHashMap::default(), remembered: 0 }
    }

    fn visit(&mut self, refined: &Refined, bound: Option<Bound>) -> Result<Outcome> {
        if let Some(cell) = &refined.cell {
            return self.branch(&refined.node, cell, bound);
        }
        let leaf = Leaf::new(self.context, &refined.node)?;
        if let Some((basis, path)) = self.leaves.get(&leaf.certificate) {
            let depth = path.iter().zip(&self.path).take_while(|(a, b)| a == b).count();
            return Ok(Outcome::Repeat(depth, &basis.inverted() * &leaf.basis));
        }
        if self.remembered < REMEMBERED && !self.path.is_empty() {
            self.remembered += leaf.certificate.len() + leaf.basis.data().len();
            self.leaves.insert(leaf.certificate.clone(), (leaf.basis.clone(), self.path.clone()));
        }
        let worse = bound.is_some_and(|bound| bound.certificate < &leaf.certificate[..]);
        Ok(if worse { Outcome::Worse } else { Outcome::Least(Box::new(Least { traces: Vec::new(), leaf })) })
    }

    fn branch(&mut self, node: &Node, cell: &Cell, inherited: Option<Bound>) -> Result<Outcome> {
        let (context, control) = (self.context, self.context.control);
        let at_root = node.choices.is_empty();
        let narrowed = if at_root { cell.narrowed(context)? } else { None };
        let (whole, cell) = (cell.size, narrowed.as_ref().unwrap_or(cell));
        if at_root {
            let part = if cell.size < whole { format!("{} of ", cell.size) } else { String::new() };
            control.note(|| format!("branching on {part}{whole} {}", cell.side.points()));
            control.begin(&format!("refining {}", cell.side.points()), cell.size as f64);
        }
        let scouted = if at_root { self.scout(node, cell)? } else { None };
        let mut orbits = Orbits::new(context, cell);
        let mut best: Option<(u64, Box<Least>)> = None;
        let (mut codes, mut waiting) = (cell.codes(context).peekable(), Front::default());
        // With a bound, the first child that meets it is likely to end the visit.
        let (mut size, mut fruitless) = (if inherited.is_some() { 1 } else { 32 }, 0);
        loop {
            let (mut chunk, mut taken) = (Vec::new(), 0);
            while let Some(code) = (chunk.len() < size).then(|| codes.next()).flatten().transpose()? {
                chunk.extend((!orbits.is_done(code)).then_some(code));
                taken += 1;
            }
            if chunk.is_empty() && waiting.children.is_empty() {
                break;
            }
            size = CHUNK.min(size * if orbits.generators.is_empty() { 4 } else { 2 });
            let bound = best.as_ref().map(|(_, least)| least.bound()).or(inherited);
            let least = waiting.trace.as_deref().or(bound.and_then(Bound::trace));
            let least = least.into_iter().chain(scouted.as_deref()).min();
            let fresh = self.front(node, cell, &chunk, least)?;
            let Front { trace, children } = std::mem::take(&mut waiting).merge(fresh);
            let mut front = children.into_iter();
            // Ties that waited were counted as done, but their subtrees can be most of the work.
            let overdue = at_root && fruitless >= 2 && front.len() > KEPT && codes.peek().is_none();
            if overdue {
                control.begin(&format!("searching below tied {}", cell.side.points()), front.len() as f64);
            }
            loop {
                // Without symmetry to find, a tie can wait: a later child may well beat it.
                if fruitless >= 2 && orbits.generators.is_empty() && front.len() < WAITING && codes.peek().is_some() {
                    let mut children: Vec<_> = front.collect();
                    children.iter_mut().skip(KEPT).for_each(|child| child.1 = None);
                    waiting = Front { trace, children };
                    break;
                }
                // Subtrees go one at a time while they give autometries, and side by side once they do not.
                let wave = if fruitless < 8 { 1 } else { fruitless.min(256) };
                let left = front.len();
                let children: Vec<_> = front.by_ref().filter(|(code, _)| !orbits.is_done(*code)).take(wave).collect();
                let bound = best.as_ref().map(|(_, least)| least.bound()).or(inherited);
                let outcomes: Vec<(u64, Outcome)> = if wave == 1 {
                    children.into_iter().map(|child| self.descend(node, cell, child, bound)).collect::<Result<_>>()?
                } else {
                    let apart = |child| Walk::new(context).descend(node, cell, child, bound);
                    children.into_par_iter().map(apart).collect::<Result<_>>()?
                };
                if overdue {
                    control.advance((left - front.len()) as u64);
                }
                if outcomes.is_empty() {
                    break;
                }
                for (code, outcome) in outcomes {
                    let known = orbits.generators.len();
                    match outcome {
                        Outcome::Worse => {}
                        Outcome::Repeat(depth, _) if depth < self.path.len() => return Ok(outcome),
                        Outcome::Repeat(_, autometry) => orbits.add(&autometry)?,
                        Outcome::Least(least) => match best.as_ref().map(|(_, best)| (least.compare(best), best)) {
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
                    fruitless = if orbits.generators.len() > known { 0 } else { fruitless + 1 };
                }
            }
            if !orbits.generators.is_empty() {
                orbits.finish(&chunk)?;
            }
            if at_root && !overdue {
                control.advance(taken);
            }
        }
        let Some((code, mut least)) = best else { return Ok(Outcome::Worse) };
        least.leaf.order *= orbits.length(code)?;
        orbits.generators.retain(|generator| !least.leaf.generators.contains(generator));
        least.leaf.generators.append(&mut orbits.generators);
        Ok(Outcome::Least(least))
    }

    /// The trace of a promising child, if children scan at length before they branch. With it as their bound from the
    /// start, most stop short of those scans.
    fn scout(&self, node: &Node, cell: &Cell) -> Result<Option<Vec<u64>>> {
        let context = self.context;
        if !SCOUTED.contains(&cell.size) {
            return Ok(None);
        }
        let codes: Vec<u64> = cell.codes(context).collect::<Result<_>>()?;
        let trace = |code| unhalted(node.child(context, cell.choice(code), &mut Trace::bounded(None)));
        let before = context.nodes();
        codes.iter().rev().take(2).try_for_each(|&code| trace(code).map(drop))?;
        if context.nodes() - before < 20 {
            return Ok(None);
        }
        let opening = |&code: &u64| Ok((unhalted(node.opening(context, cell.choice(code)))?, code));
        let least = codes.par_iter().map(opening).try_reduce_with(|a, b| Ok(a.min(b)));
        least.map(|least: Result<_>| Ok(trace(least?.1)?.trace)).transpose()
    }

    fn descend(
        &mut self,
        node: &Node,
        cell: &Cell,
        (code, refined): (u64, Option<Box<Refined>>),
        bound: Option<Bound>,
    ) -> Result<(u64, Outcome)> {
        let again = || unhalted(node.child(self.context, cell.choice(code), &mut Trace::bounded(None)));
        let child = refined.map_or_else(again, |child| Ok(*child))?;
        self.path.push(code);
        let mut outcome = self.visit(&child, bound.and_then(|bound| bound.below(&child.trace)))?;
        self.path.pop();
        if let Outcome::Least(least) = &mut outcome {
            least.traces.push(child.trace);
        }
        Ok((code, outcome))
    }

    fn front(&self, node: &Node, cell: &Cell, chunk: &[u64], bound: Option<&[u64]>) -> Result<Front> {
        let context = self.context;
        let add = |front: Front, &code: &u64| match node.child(
            context,
            cell.choice(code),
            &mut Trace::bounded(front.trace.as_deref().or(bound)),
        ) {
            Ok(child) => {
                let keep = front.children.len() < KEPT || front.trace.as_ref() != Some(&child.trace);
                let trace = Some(child.trace.clone());
                Ok(front.merge(Front { trace, children: vec![(code, keep.then(|| Box::new(child)))] }))
            }
            Err(Halt::Failed(error)) => Err(error),
            Err(_) => Ok(front),
        };
        if chunk.len() * context.space.n().pow(2) < 2048 {
            return chunk.iter().try_fold(Front::default(), add);
        }
        let parts = chunk.par_iter().with_min_len(chunk.len() / (4 * rayon::current_num_threads()) + 1);
        parts.try_fold(Front::default, add).try_reduce(Front::default, |a, b| Ok(a.merge(b)))
    }
}
