//! Where a node branches: the cheapest fixed set of points.
//!
//! The candidates are the points of one rank in a fixed subspace, the points of a section of a flag, and the ways to
//! tie the scales of two fixed forms. A subspace is scanned for all ranks, or sieved for the low ones, only if that costs
//! less than the branching that it might save. All costs are integers made from invariants; they are part of the
//! canonical scheme.

use std::sync::Arc;

use itertools::Itertools;

use super::cell::{Cell, Points, Pool};
use super::node::{Context, Node};
use super::trace::{Halt, Trace};
use crate::linalg::Subspace;
use crate::linalg::Variance::Vector;
use crate::space::Side::{self, Forms, Vectors};
use crate::space::scan::{Scan, point_count};
use crate::space::sieve::Sieve;
use crate::{Error, Field, Result};

/// Classes of more points are streamed, not listed.
const LISTED: u64 = 1 << 18;
/// How much dearer a choice of vector is made while it would forfeit the solver of tuples.
const FORFEIT: u64 = 1000;
/// The most nodes that a sieve may cost if a generic space would have no point for it.
const SPECULATION: u64 = 2000;
/// The reach of a scan, and that of a sieve that found too many points.
const SCANNED: usize = usize::MAX;
const OVERFLOWN: usize = usize::MAX - 1;

/// A way to rank the points of a fixed subspace.
struct Survey {
    side: Side,
    subspace: Subspace,
    /// The highest rank that it lists.
    reach: usize,
    /// In ranks.
    cost: u64,
    /// Whether a generic space would have no point for it.
    speculative: bool,
}

/// How many ranks cost as much as refining one node.
pub(crate) fn ranks_per_node(field: Field) -> u64 {
    match field.q() {
        2 | 3 => 4000,
        _ if field.degree() > 1 || field.p() >= 1 << 15 => 50,
        _ => 600,
    }
}

/// The cheapest cell seen so far.
struct Cheapest {
    cost: u64,
    cell: Option<Cell>,
    weights: [u64; 2],
}

impl Cheapest {
    fn beaten_by(&self, side: Side, size: u64) -> bool {
        size.saturating_mul(self.weights[side as usize]) < self.cost
    }

    fn offer(&mut self, side: Side, size: u64, cell: impl FnOnce() -> Cell) {
        if self.beaten_by(side, size) {
            (self.cost, self.cell) = (size * self.weights[side as usize], Some(cell()));
        }
    }
}

impl Node {
    /// Gives the cell to branch on, `Some(None)` at a leaf, and `None` when a scan has refined the node.
    pub(super) fn choose(&mut self, context: &Context, trace: &mut Trace) -> Result<Option<Option<Cell>>, Halt> {
        let tuple = self.allows_tuple(context);
        if self.frame(Vectors).is_full() || tuple && self.frame(Forms).is_rigid() {
            return Ok(Some(None));
        }
        let mut cheapest = self.cheapest(context, [1, 1], trace)?;
        let prefers_vectors = |cheapest: &Cheapest| cheapest.cell.as_ref().is_some_and(|cell| cell.side == Vectors);
        if tuple
            && cheapest.as_ref().is_some_and(prefers_vectors)
            && self.is_far_from_flag()
            && context.has_large_adjoint()?
        {
            cheapest = self.cheapest(context, [FORFEIT, 1], trace)?;
        }
        let Some(Cheapest { cell, .. }) = cheapest else { return Ok(None) };
        if cell.is_none() && !self[Vectors].flag.is_complete() {
            return Err(Error::Undecided("out of reach: every way to go on has over 2^63 cases".into()).into());
        }
        trace.push(cell.iter().flat_map(|cell| [cell.side as u64, cell.size]))?;
        Ok(Some(cell))
    }

    /// Whether completing the flag of V would take more choices than fixing the forms, or end at a dear leaf.
    fn is_far_from_flag(&self) -> bool {
        let (flag, m) = (&self[Vectors].flag, self[Forms].flag.dim());
        let freedom: usize = flag.cells().map(|cell| cell.len() * (cell.len() - 1)).sum();
        let tiny = point_count(flag.basis(Vector).field(), flag.dim()) < 2000;
        let leaf = if flag.dim() > 20 { flag.dim().pow(2) / 4 } else { 0 };
        !tiny && 2 * freedom + leaf > (m - self.frame(Forms).len() + 1) * m
    }

    /// For each ranking of a whole side: what it counted, and the counts.
    pub(crate) fn rank_profiles(&self) -> Vec<(String, String)> {
        let profile = |pool: &Arc<Pool>| {
            let ranks = match pool.reach {
                SCANNED => String::new(),
                0 | OVERFLOWN => return None,
                reach => format!(" up to {reach}"),
            };
            let counts = pool.classes.iter().map(|(rank, class)| format!("{rank}: {}", class.count)).join(", ");
            let name = format!("the number of {} of each rank{ranks}, up to scalars,", pool.side.points());
            (pool.subspace.dim() == pool.subspace.ambient()).then(|| (name, format!("{{{counts}}}")))
        };
        self.pools.iter().filter_map(profile).collect()
    }

    /// Gives `None` when a scan has refined the node.
    fn cheapest(&mut self, context: &Context, weights: [u64; 2], trace: &mut Trace) -> Result<Option<Cheapest>, Halt> {
        let f = context.field();
        let cost = if self[Vectors].flag.is_complete() { self.triangular_cost(context) } else { u64::MAX };
        let mut best = Cheapest { cost, cell: None, weights };
        if cost == 0 {
            return Ok(Some(best));
        }
        self.offer_ties(context, &mut best)?;
        self.offer_sections(&mut best);
        let known = [Vectors, Forms].map(|side| Subspace::new(self.frame(side).points().clone()));
        let mut waiting = self.pools.clone();
        let mut surveys = self.surveys(context, &known, &best);
        surveys.sort_by_key(|survey| survey.cost.saturating_mul(weights[survey.side as usize]));
        for survey in surveys {
            let side = survey.side;
            // Small scans go before the old pools, since they tell nodes apart for less.
            if survey.cost > 2 * ranks_per_node(f) {
                for pool in waiting.drain(..) {
                    self.offer_pool(&pool, &known[pool.side as usize], &mut best, trace)?;
                }
            }
            if self.has_surveyed(&survey) || !best.beaten_by(side, 1 + survey.cost / ranks_per_node(f)) {
                continue;
            }
            let pool = Arc::new(self.survey(context, survey)?);
            let counts = pool.classes.iter().flat_map(|(&rank, class)| [rank as u64, class.count]);
            trace.push(counts.chain((pool.reach == OVERFLOWN).then_some(0)))?;
            self.pools.push(pool.clone());
            let length = self[side].flag.length();
            if pool.classes.len() > usize::from(pool.reach == SCANNED) {
                self.meet(side, Vector, &pool.spans(), trace)?;
            }
            let frame = self.frame(side).len();
            for class in pool.classes.values().filter(|class| class.count == 1) {
                self.fix(side, Vector, pool.vectors(&class.codes).data(), trace)?;
            }
            let known = &known[side as usize];
            if self[side].flag.length() > length || frame.max(self.frame(side).len()) > known.dim() {
                return Ok(None);
            }
            self.offer_pool(&pool, known, &mut best, trace)?;
        }
        for pool in waiting {
            self.offer_pool(&pool, &known[pool.side as usize], &mut best, trace)?;
        }
        Ok(Some(best))
    }

    /// The scans and sieves of the small fixed subspaces that still hold unknown points.
    fn surveys(&mut self, context: &Context, known: &[Subspace; 2], best: &Cheapest) -> Vec<Survey> {
        let (f, mut surveys) = (context.field(), Vec::new());
        let node = ranks_per_node(f);
        for side in [Forms, Vectors] {
            let (known, flag, (slices, layout)) = (&known[side as usize], &self[side].flag, context.slices(side));
            let members = flag.cells().map(|cell| flag.basis(Vector).select_rows(0..cell.end));
            let least =
                members.take_while(|rows| point_count(f, rows.rows()) < u64::MAX).find(|rows| !known.contains(rows));
            self[side].nests.retain(|nest| !known.contains(nest.basis()));
            for subspace in self[side].nests.iter().cloned().chain(least.map(Subspace::new)) {
                let count = point_count(f, subspace.dim());
                if count == u64::MAX {
                    continue;
                }
                let scan = Survey { side, subspace, reach: SCANNED, cost: count, speculative: false };
                if count > 16 * node && best.beaten_by(side, 16) && !self.has_surveyed(&scan) {
                    let shape = Sieve::new(scan.subspace.basis() * slices, *layout).shape();
                    for (reach, cost) in shape.ranks().map(|rank| (rank, shape.cost(rank))) {
                        let speculative = !shape.expects(reach);
                        if cost < count / 4 && (cost < SPECULATION * node || !speculative) {
                            surveys.push(Survey { side, subspace: scan.subspace.clone(), reach, cost, speculative });
                        }
                    }
                }
                surveys.push(scan);
            }
        }
        // Speculation may add only a little to the cheapest survey that is likely to help.
        let sure = surveys.iter().filter(|survey| !survey.speculative).map(|survey| survey.cost).min();
        surveys.retain(|survey| !survey.speculative || sure.is_none_or(|sure| survey.cost < sure / 16));
        surveys
    }

    fn has_surveyed(&self, survey: &Survey) -> bool {
        let covers = |pool: &Pool| pool.side == survey.side && pool.reach >= survey.reach;
        self.pools.iter().any(|pool| covers(pool) && pool.subspace == survey.subspace)
    }

    fn survey(&self, context: &Context, survey: Survey) -> Result<Pool> {
        let Survey { side, subspace, reach, cost, speculative } = survey;
        let (f, (slices, layout), points) = (context.field(), context.slices(side), side.points());
        let generators = subspace.basis() * slices;
        context.afford(cost / ranks_per_node(f) * if speculative { 8 } else { 1 })?;
        context.spend(cost / ranks_per_node(f))?;
        let control = &if self.choices.is_empty() { context.control.clone() } else { context.control.child() };
        if reach == SCANNED {
            control.note(|| format!("ranking {cost} {points}"));
            control.begin(&format!("ranking {points}"), cost as f64);
            let scan = Scan::new(generators, *layout);
            return Ok(Pool { side, subspace, reach, classes: scan.classes(LISTED, control)?, scan: Some(scan) });
        }
        if cost > 100 * ranks_per_node(f) {
            control.note(|| format!("sieving for {points} of rank up to {reach}, at the cost of {cost} ranks"));
        }
        control.begin(&format!("sieving for {points} of rank up to {reach}"), point_count(f, reach + 1) as f64);
        let classes = Sieve::new(generators, *layout).classes(reach, LISTED, control)?;
        let reach = if classes.is_some() { reach } else { OVERFLOWN };
        Ok(Pool { side, subspace, reach, scan: None, classes: classes.unwrap_or_default() })
    }

    /// How many children are worth trying to avoid the leaf for a complete flag, which grows dear with the freedom that
    /// the basis has left. Further points often fix little, so only a few levels are tried.
    fn triangular_cost(&self, context: &Context) -> u64 {
        let flag = &self[Vectors].flag;
        let rigid = flag.heights(self.frame(Vectors).points());
        let free = (0..flag.dim()).filter(|i| !rigid.contains(i)).sum::<usize>() as u64;
        let patient = self.overtime < 2 || free > 1000 || self.allows_tuple(context) && context.space.m() <= 3;
        if free > 700 && patient { free * flag.dim() as u64 / 64 } else { 0 }
    }

    /// Offers the further points on the line through two fixed forms whose scales are not tied.
    fn offer_ties(&self, context: &Context, best: &mut Cheapest) -> Result<()> {
        let (q, frame, (slices, layout)) = (u64::from(context.field().q()), self.frame(Forms), context.slices(Forms));
        let pairs = (0..frame.len()).filter(|_| frame.is_full()).flat_map(|j| (0..j).map(move |i| [i, j]));
        // Over a small field the ranks would save less than they cost.
        for pair in pairs.filter(|&[i, j]| frame.root(i) != frame.root(j)).take(if q < 8 { 1 } else { 6 }) {
            let line = frame.points().select_rows(pair);
            let all = Cell::of_points(Forms, line.clone(), q - 1, Points::Ties);
            best.offer(Forms, q - 1, || all);
            if q >= 8 {
                for class in Scan::new(&line * slices, *layout).classes(LISTED, &context.control.child())?.into_values()
                {
                    let codes = class.codes.into_iter().filter(|&code| code > q).collect_vec();
                    if let size @ 1.. = codes.len() as u64 {
                        best.offer(Forms, size, || Cell::of_points(Forms, line.clone(), size, Points::Listed(codes)));
                    }
                }
            }
        }
        Ok(())
    }

    fn offer_sections(&self, best: &mut Cheapest) {
        let f = self.frame(Forms).points().field();
        let q = u64::from(f.q());
        for side in [Forms, Vectors] {
            let flag = &self[side].flag;
            let Some(cell) = flag.cells().filter(|cell| cell.len() > 1).min_by_key(|cell| cell.len()) else { continue };
            let size = point_count(f, cell.len());
            // A point of a section has no rank to go by, and fixes less than a point of the side.
            let mut cost = size.saturating_mul(q + 2);
            if side == Vectors {
                // Completing the flag ends the branching, which other choices may put off for ever.
                let steps = flag.cells().flat_map(|cell| 2..=cell.len());
                let leaves = steps.fold(1u64, |count, d| count.saturating_mul(point_count(f, d)));
                cost = cost.min((0..self.idle.min(3)).fold(leaves, |cost, _| cost.div_ceil(q)));
            }
            best.offer(side, cost, || {
                let [below, basis] = [0..cell.start, cell.clone()].map(|rows| flag.basis(Vector).select_rows(rows));
                Cell { side, below, basis, size, points: Points::All }
            });
        }
    }

    /// Offers the points of each rank, and where these are few, of each rank and cell of the flag.
    fn offer_pool(
        &self,
        pool: &Arc<Pool>,
        known: &Subspace,
        best: &mut Cheapest,
        trace: &mut Trace,
    ) -> Result<(), Halt> {
        let (side, basis) = (pool.side, pool.subspace.basis());
        if known.contains(basis) {
            return Ok(());
        }
        let inside = point_count(basis.field(), known.dim().min(basis.rows() - 1));
        for (&rank, class) in pool.classes.iter().sorted_by_key(|(_, class)| class.count) {
            if class.codes.is_empty() && class.count > inside {
                let points = || Points::Streamed(pool.clone(), rank, known.clone());
                best.offer(side, class.count, || Cell::of_points(side, basis.clone(), class.count, points()));
            } else if !class.codes.is_empty() && best.beaten_by(side, 1 + class.count / 64) {
                let (codes, vectors) = pool.outside(&class.codes, known);
                let cells = self[side].flag.cells_of(&vectors);
                let mut sizes = vec![0; self[side].flag.length()];
                cells.iter().for_each(|&cell| sizes[cell] += 1);
                trace.push(sizes.iter().copied())?;
                // A point whose cell is a line already fixes only what the triangular leaf would fix for nothing.
                let q = u64::from(basis.field().q());
                let weights = self[side].flag.cells().map(|cell| if cell.len() == 1 && q >= 8 { q + 2 } else { 1 });
                let costs = sizes.iter().zip(weights).map(|(&size, weight)| if size == 1 { 1 } else { size * weight });
                if let Some((cost, cell)) = costs.zip(0..).filter(|&(cost, _)| cost > 0).min() {
                    let codes = codes.iter().zip(&cells).filter(|&(_, &c)| c == cell).map(|(&code, _)| code);
                    best.offer(side, cost, || {
                        Cell::of_points(side, basis.clone(), sizes[cell], Points::Listed(codes.collect()))
                    });
                }
            }
        }
        Ok(())
    }
}
