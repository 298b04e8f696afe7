//! The orbits on a cell of the autometries found so far.

use rustc_hash::FxHashSet;

use super::cell::Cell;
use super::node::Context;
use crate::space::Side;
use crate::space::scan::{decode, encode};
use crate::{Error, Matrix, Result, Witness};

/// The most points that are remembered: about 600 MB.
const CAPACITY: usize = 50_000_000;

pub(super) struct Orbits<'a> {
    context: &'a Context<'a>,
    cell: &'a Cell,
    /// The autometries that move a point, as maps of V.
    pub generators: Vec<Matrix>,
    /// The same, as maps of the section.
    actions: Vec<Matrix>,
    /// Points that need no visit, closed under the generators while there is room.
    done: FxHashSet<u64>,
}

impl<'a> Orbits<'a> {
    pub(super) fn new(context: &'a Context, cell: &'a Cell) -> Self {
        Self { context, cell, generators: Vec::new(), actions: Vec::new(), done: FxHashSet::default() }
    }

    pub(super) fn is_done(&self, code: u64) -> bool {
        self.done.contains(&code)
    }

    /// Adds an autometry that fixes the node.
    pub(super) fn add(&mut self, generator: &Matrix) -> Result<()> {
        let (cell, space) = (self.cell, self.context.space);
        let image = match cell.side {
            Side::Vectors => &cell.basis * generator,
            Side::Forms => &cell.basis * Witness::checked(space, space, generator.transpose())?.d(),
        };
        let d = cell.basis.rows();
        let coordinates = cell.basis.above(&cell.below).solve_left(&image);
        let action = coordinates.ok_or_else(|| Error::Internal("an autometry moved a fixed subspace".into()))?;
        let action = action.block(0..d, 0..d);
        if action != Matrix::scalar(action.field(), d, action[(0, 0)]) && !self.actions.contains(&action) {
            let mut done = std::mem::take(&mut self.done);
            let known: Vec<u64> = done.iter().copied().collect();
            let fresh = self.step(&mut done, &known, std::slice::from_ref(&action))?;
            self.generators.push(generator.clone());
            self.actions.push(action);
            self.close(&mut done, fresh)?;
            self.done = done;
        }
        Ok(())
    }

    /// Marks the orbits of these points as done.
    pub(super) fn finish(&mut self, codes: &[u64]) -> Result<()> {
        let mut done = std::mem::take(&mut self.done);
        if done.len() < CAPACITY / 2 {
            let fresh = codes.iter().copied().filter(|&code| done.insert(code)).collect();
            self.close(&mut done, fresh)?;
        }
        self.done = done;
        Ok(())
    }

    /// The length of the orbit of a point.
    pub(super) fn length(&mut self, code: u64) -> Result<usize> {
        self.done = FxHashSet::default();
        let mut orbit = FxHashSet::from_iter([code]);
        self.close(&mut orbit, vec![code])?;
        if orbit.len() >= CAPACITY {
            return Err(Error::Undecided(format!("an orbit of over {CAPACITY} points does not fit in memory")));
        }
        Ok(orbit.len())
    }

    fn close(&self, set: &mut FxHashSet<u64>, mut fresh: Vec<u64>) -> Result<()> {
        while !fresh.is_empty() && !self.actions.is_empty() {
            fresh = self.step(set, &fresh, &self.actions)?;
        }
        Ok(())
    }

    /// Adds the images of the points to the set, and gives those that are new.
    fn step(&self, set: &mut FxHashSet<u64>, codes: &[u64], actions: &[Matrix]) -> Result<Vec<u64>> {
        let (f, mut fresh) = (self.context.field(), Vec::new());
        for codes in codes.chunks(1024) {
            self.context.control.check()?;
            let points = decode(f, self.cell.basis.rows(), codes.iter().copied());
            for action in actions {
                let images = &points * action;
                let images = images.iter_rows().map(|point| encode(f, point));
                fresh.extend(images.filter(|&code| set.len() < CAPACITY && set.insert(code)));
            }
        }
        Ok(fresh)
    }
}
