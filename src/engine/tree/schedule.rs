//! In which order the children of a node are searched, and how many at a time. Any order gives the same answer.
//!
//! Children are refined in chunks whose sizes do not depend on the number of threads, and so neither does any result.

use std::iter::Peekable;

use super::front::{Front, scout};
use super::walk::{Child, Children};
use crate::engine::event::Event;

use super::growth::{Refined, State, Tree};
use crate::engine::node::{Cell, Orbits, Stop};
use crate::engine::tuning::{
    FIRST_CHUNK, KEPT_CHILDREN, LARGEST_CHUNK, SUBTREES_BEFORE_WAITING, SUBTREES_BEFORE_WAVES, WAITING_TIES, WAVE,
};
use crate::{Control, Result};

pub(super) struct Schedule<'a> {
    tree: &'a Tree<'a>,
    parent: &'a State,
    cell: &'a dyn Cell,
    codes: Peekable<Box<dyn Iterator<Item = Result<u64>> + 'a>>,
    /// The last chunk, and the size of the next.
    chunk: Vec<u64>,
    size: usize,
    /// The refined children that have not been searched, last first.
    ties: Front,
    scouted: Option<Vec<u64>>,
    /// The number of subtrees since the last one that gave an autometry.
    fruitless: usize,
    meter: Option<Meter<'a>>,
}

/// The progress of the root.
struct Meter<'a> {
    control: &'a Control,
    /// The children of the last chunk.
    taken: u64,
    /// Ties that waited were counted as done, but their subtrees can be most of the work. So they get a stage.
    counts_ties: bool,
}

impl<'a> Schedule<'a> {
    pub(super) fn new(tree: &'a Tree<'a>, parent: &'a State, cell: &'a dyn Cell, bounded: bool) -> Result<Self, Stop> {
        let control = tree.context.control;
        let at_root = parent.node.is_root();
        if at_root {
            let known_size = if cell.size() == u64::MAX { 0.0 } else { cell.size() as f64 };
            control.begin(&format!("refining {}", cell.name()), known_size);
        }
        Ok(Self {
            tree,
            parent,
            cell,
            codes: cell.codes(&tree.context).peekable(),
            chunk: Vec::new(),
            // With a bound, the first child that meets it is likely to end the visit.
            size: if bounded || cell.is_symmetric() { 1 } else { FIRST_CHUNK },
            ties: Front::default(),
            scouted: if at_root { scout(tree, parent, cell)? } else { None },
            fruitless: 0,
            meter: at_root.then_some(Meter { control, taken: 0, counts_ties: false }),
        })
    }

    fn has_codes(&mut self, orbits: &dyn Orbits) -> bool {
        self.codes.peek().is_some_and(|code| !matches!(code, Ok(code) if orbits.ends_at(*code)))
    }

    /// Subtrees go one at a time while they give autometries, and side by side once they do not.
    fn wave(&mut self, orbits: &dyn Orbits) -> Vec<Child<Refined>> {
        let width = if self.fruitless < SUBTREES_BEFORE_WAVES { 1 } else { self.fruitless.min(WAVE) };
        let before = self.ties.children.len();
        let ties = &mut self.ties.children;
        let wave = std::iter::from_fn(|| ties.pop()).filter(|child| !orbits.is_done(child.code)).take(width).collect();
        if let Some(meter) = self.meter.as_mut().filter(|meter| meter.counts_ties) {
            meter.control.advance((before - ties.len()) as u64);
        }
        wave
    }

    fn refine_chunk(&mut self, orbits: &dyn Orbits, bound: Option<&[u64]>) -> Result<(), Stop> {
        let mut taken = 0;
        self.chunk.clear();
        while self.chunk.len() < self.size && self.has_codes(orbits) {
            self.chunk.extend(self.codes.next().transpose()?.filter(|&code| !orbits.is_done(code)));
            taken += 1;
        }
        let growth = if orbits.generators().is_empty() && !self.cell.is_symmetric() { 4 } else { 2 };
        self.size = LARGEST_CHUNK.min(self.size * growth);
        let mut waiting = std::mem::take(&mut self.ties);
        waiting.children.reverse();
        waiting.children.iter_mut().skip(KEPT_CHILDREN).for_each(|child| child.node = None);
        waiting.trace = waiting.trace.filter(|_| !waiting.children.is_empty());
        let least = [waiting.trace.as_deref(), bound, self.scouted.as_deref()].into_iter().flatten().min();
        let fresh = Front::new(self.tree, self.parent, self.cell, &self.chunk, least)?;
        self.ties = waiting.merge(fresh);
        self.ties.children.reverse();
        let ties = self.ties.children.len();
        let is_last = !self.has_codes(orbits);
        if let Some(meter) = &mut self.meter {
            meter.taken = taken;
            meter.counts_ties = is_last && self.fruitless >= SUBTREES_BEFORE_WAITING && ties > KEPT_CHILDREN;
            if meter.counts_ties {
                meter.control.note(|| Event::Ties { name: self.cell.name(), children: ties });
                meter.control.begin(&format!("searching below tied {}", self.cell.name()), ties as f64);
            }
        }
        Ok(())
    }
}

impl Children<Refined> for Schedule<'_> {
    fn record(&mut self, fruitful: bool) {
        self.fruitless = if fruitful { 0 } else { self.fruitless + 1 };
    }

    fn next(&mut self, orbits: &mut dyn Orbits, bound: Option<&[u64]>) -> Result<Vec<Child<Refined>>, Stop> {
        loop {
            // Without symmetry to find, a tie can wait: a later child may well beat it.
            let is_rigid = self.fruitless >= SUBTREES_BEFORE_WAITING
                && orbits.generators().is_empty()
                && !self.cell.is_symmetric();
            if !(is_rigid && self.ties.children.len() < WAITING_TIES && self.has_codes(orbits)) {
                let wave = self.wave(orbits);
                if !wave.is_empty() {
                    return Ok(wave);
                } else if !orbits.generators().is_empty() {
                    orbits.finish(&self.chunk)?;
                }
            }
            if let Some(meter) = self.meter.as_mut().filter(|meter| !meter.counts_ties) {
                meter.control.advance(std::mem::take(&mut meter.taken));
            }
            if !self.has_codes(orbits) {
                return Ok(Vec::new());
            }
            self.refine_chunk(orbits, bound)?;
        }
    }
}
