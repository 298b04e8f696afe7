//! Cells of points that are named by their coordinates, and their orbits, which are listed point by point.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::cell::{Cell, Choice, Orbits, Section};
use super::context::Context;
use crate::engine::tuning::ORBIT_POINTS;
use crate::linalg::Subspace;
use crate::space::Side;
use crate::space::scan::{Scan, decode, decode_on, encode, nth_code, point_count};
use crate::{BigUint, Error, Matrix, Result};

pub(crate) struct PointCell {
    pub section: Section,
    pub size: u64,
    pub points: Points,
}

pub(crate) enum Points {
    All,
    /// All points of a line but the two of its basis.
    Ties,
    Listed(Vec<u64>),
    /// Those of one rank, outside a subspace.
    Streamed(Arc<Scan>, usize, Subspace),
}

/// The positions of the rows that lie outside a subspace.
pub(super) fn outside(vectors: &Matrix, known: &Subspace) -> Vec<usize> {
    known.reduce(vectors).iter_rows().positions(|row| row.iter().any(|&x| x != 0)).collect()
}

impl Cell for PointCell {
    fn side(&self) -> Side {
        self.section.side
    }

    fn size(&self) -> u64 {
        self.size
    }

    fn name(&self) -> &'static str {
        self.section.side.points()
    }

    fn choice(&self, code: u64) -> Choice {
        self.section.choice(&decode(self.section.basis.field(), self.section.basis.rows(), [code].into_iter()))
    }

    fn codes<'a>(&'a self, context: &'a Context) -> Box<dyn Iterator<Item = Result<u64>> + 'a> {
        let f = context.field();
        let basis = &self.section.basis;
        if point_count(f, basis.rows()) == u64::MAX {
            let cause = format!("out of reach: the search would branch on all points of {f}^{}", basis.rows());
            return Box::new(std::iter::once(Err(Error::Undecided(cause))));
        }
        match &self.points {
            Points::All => Box::new((0..self.size).map(move |i| Ok(nth_code(f, i)))),
            Points::Ties => Box::new((self.size + 2..2 * self.size + 2).map(Ok)),
            Points::Listed(codes) => Box::new(codes.iter().map(|&code| Ok(code))),
            Points::Streamed(scan, rank, known) => {
                let fresh = move |codes: Vec<u64>| {
                    outside(&decode_on(basis, codes.iter().copied()), known).into_iter().map(move |i| codes[i])
                };
                Box::new(scan.stream(*rank, context.control).map_ok(fresh).flatten_ok())
            }
        }
    }

    fn orbits<'a>(&'a self, context: &'a Context) -> Box<dyn Orbits + 'a> {
        Box::new(PointOrbits {
            context,
            section: &self.section,
            generators: Vec::new(),
            actions: Vec::new(),
            done: FxHashSet::default(),
        })
    }

    fn listed_points(&self) -> Option<(&Matrix, &[u64])> {
        if let Points::Listed(codes) = &self.points { Some((&self.section.basis, codes)) } else { None }
    }
}

struct PointOrbits<'a> {
    context: &'a Context<'a>,
    section: &'a Section,
    /// The autometries that move a point, and their matrices on the section.
    generators: Vec<Matrix>,
    actions: Vec<Matrix>,
    /// Points that need no visit, closed under the generators while there is room.
    done: FxHashSet<u64>,
}

impl Orbits for PointOrbits<'_> {
    fn add(&mut self, autometry: &Matrix) -> Result<()> {
        let action = self.section.action(self.context, autometry)?;
        if action != Matrix::scalar(action.field(), action.rows(), action[(0, 0)]) && !self.actions.contains(&action) {
            let mut done = std::mem::take(&mut self.done);
            let known: Vec<u64> = done.iter().copied().collect();
            let fresh = self.step(&mut done, &known, std::slice::from_ref(&action))?;
            self.generators.push(autometry.clone());
            self.actions.push(action);
            self.close(&mut done, fresh)?;
            self.done = done;
        }
        Ok(())
    }

    fn finish(&mut self, codes: &[u64]) -> Result<()> {
        let mut done = std::mem::take(&mut self.done);
        if done.len() < ORBIT_POINTS / 2 {
            let fresh = codes.iter().copied().filter(|&code| done.insert(code)).collect();
            self.close(&mut done, fresh)?;
        }
        self.done = done;
        Ok(())
    }

    fn is_done(&self, code: u64) -> bool {
        self.done.contains(&code)
    }

    fn generators(&self) -> &[Matrix] {
        &self.generators
    }

    fn length(&mut self, code: u64) -> Result<BigUint> {
        self.done = FxHashSet::default();
        let mut orbit = FxHashSet::from_iter([code]);
        self.close(&mut orbit, vec![code])?;
        if orbit.len() >= ORBIT_POINTS {
            return Err(Error::Undecided(format!("an orbit of over {ORBIT_POINTS} points does not fit in memory")));
        }
        Ok(orbit.len().into())
    }
}

impl PointOrbits<'_> {
    fn close(&self, set: &mut FxHashSet<u64>, mut fresh: Vec<u64>) -> Result<()> {
        while !fresh.is_empty() && !self.actions.is_empty() {
            fresh = self.step(set, &fresh, &self.actions)?;
        }
        Ok(())
    }

    /// Adds the images of the points to the set, and gives those that are new.
    fn step(&self, set: &mut FxHashSet<u64>, codes: &[u64], actions: &[Matrix]) -> Result<Vec<u64>> {
        let f = self.context.field();
        let mut fresh = Vec::new();
        for codes in codes.chunks(1024) {
            self.context.control.check()?;
            let points = decode(f, self.section.basis.rows(), codes.iter().copied());
            for action in actions {
                let images = &points * action;
                let images = images.iter_rows().map(|point| encode(f, point));
                fresh.extend(images.filter(|&code| set.len() < ORBIT_POINTS && set.insert(code)));
            }
        }
        Ok(fresh)
    }
}
