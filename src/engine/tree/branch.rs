//! Where a node branches: the cheapest fixed set of points.
//!
//! The candidates are the points of one rank in a fixed subspace, the points of a section of a flag, and the ways to
//! tie the scales of two fixed forms. A subspace is scanned for ranks only if that costs less than the branching that
//! it might save. All costs are integers made from invariants; they are part of the canonical scheme.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;

use super::node::{Choice, Context, Node};
use super::trace::{Halt, Trace};
use crate::linalg::Variance::Vector;
use crate::linalg::{Chain, Subspace};
use crate::space::Side::{self, Forms, Vectors};
use crate::space::scan::{Class, Scan, decode, encode, nth_code, point_count};
use crate::{Error, Field, Matrix, Result};

/// Classes of more points are streamed, not listed.
const LISTED: u64 = 1 << 18;
/// How much dearer a choice of vector is made while it would forfeit the solver of tuples.
const FORFEIT: u64 = 1000;

/// The points of a fixed subspace, by rank.
pub(super) struct Pool {
    side: Side,
    subspace: Subspace,
    /// `None` if the classes are not those of ranks.
    scan: Option<Scan>,
    classes: BTreeMap<usize, Class>,
}

/// A fixed set of points of a section: the children of a node.
pub(crate) struct Cell {
    pub side: Side,
    /// The section is the span of both, modulo `below`. Codes are taken on `basis`.
    pub below: Matrix,
    pub basis: Matrix,
    /// At least the number of points.
    pub size: u64,
    points: Points,
}

enum Points {
    All,
    /// All points of a line but the two of its basis.
    Ties,
    Listed(Vec<u64>),
    /// Those of one rank, outside a subspace.
    Streamed(Arc<Pool>, usize, Subspace),
}

/// How many ranks cost as much as refining one node.
pub(crate) fn ranks_per_node(field: Field) -> u64 {
    match field.q() {
        2 | 3 => 4000,
        _ if field.degree() > 1 || field.p() >= 1 << 15 => 50,
        _ => 600,
    }
}

impl Cell {
    fn of_points(side: Side, basis: Matrix, size: u64, points: Points) -> Self {
        Self { side, below: basis.select_rows([]), basis, size, points }
    }

    pub(crate) fn choice(&self, code: u64) -> Choice {
        let point = &decode(self.basis.field(), self.basis.rows(), [code].into_iter()) * &self.basis;
        Choice { side: self.side, rows: self.below.above(&point) }
    }

    pub(crate) fn codes<'a>(&'a self, context: &'a Context) -> Box<dyn Iterator<Item = Result<u64>> + 'a> {
        let f = self.basis.field();
        match &self.points {
            Points::All => Box::new((0..self.size).map(move |i| Ok(nth_code(f, i)))),
            Points::Ties => Box::new((self.size + 2..2 * self.size + 2).map(Ok)),
            Points::Listed(codes) => Box::new(codes.iter().map(|&code| Ok(code))),
            Points::Streamed(pool, rank, known) => {
                let pieces = pool.scan.iter().flat_map(|scan| scan.stream(*rank, context.control));
                Box::new(pieces.map_ok(|codes| pool.outside(&codes, known).0).flatten_ok())
            }
        }
    }
}

impl Pool {
    /// A fixed set of points that span the subspace.
    pub(super) fn of_points(side: Side, subspace: Subspace, points: &Matrix) -> Self {
        let codes = subspace.coordinates(points).iter_rows().map(|point| encode(points.field(), point)).collect_vec();
        Self { side, subspace, scan: None, classes: BTreeMap::from([(0, Class { count: codes.len() as u64, codes })]) }
    }
    fn vectors(&self, codes: &[u64]) -> Matrix {
        let basis = self.subspace.basis();
        &decode(basis.field(), basis.rows(), codes.iter().copied()) * basis
    }

    /// The codes and vectors of those points that lie outside `known`.
    fn outside(&self, codes: &[u64], known: &Subspace) -> (Vec<u64>, Matrix) {
        let vectors = self.vectors(codes);
        let kept = known.reduce(&vectors).iter_rows().positions(|row| row.iter().any(|&x| x != 0)).collect_vec();
        (kept.iter().map(|&i| codes[i]).collect(), vectors.select_rows(kept))
    }

    /// The spans of the points up to each rank, as far as they are listed.
    fn spans(&self) -> Chain {
        let mut chain = Chain::single(self.vectors(&[]));
        for class in self.classes.values().take_while(|class| !class.codes.is_empty()) {
            let mut span = chain.rows.clone();
            for codes in class.codes.chunks(256) {
                if span.rows() < self.subspace.dim() {
                    span = span.above(&self.vectors(codes)).echelon().0;
                }
            }
            chain.extend(&span);
        }
        chain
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
        flag.dim() > 20 || !tiny && 2 * freedom > (m - self.frame(Forms).len() + 1) * m
    }

    /// The number of points of each rank, for each side that was scanned whole.
    pub(crate) fn rank_profiles(&self) -> Vec<(Side, String)> {
        let whole =
            self.pools.iter().filter(|pool| pool.scan.is_some() && pool.subspace.dim() == pool.subspace.ambient());
        let counts =
            |pool: &Pool| pool.classes.iter().map(|(rank, class)| format!("{rank}: {}", class.count)).join(", ");
        whole.map(|pool| (pool.side, format!("{{{}}}", counts(pool)))).collect()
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
        let mut subspaces = Vec::new();
        for side in [Forms, Vectors] {
            let (known, flag) = (&known[side as usize], &self[side].flag);
            let members = flag.cells().map(|cell| flag.basis(Vector).select_rows(0..cell.end));
            let least =
                members.take_while(|rows| point_count(f, rows.rows()) < u64::MAX).find(|rows| !known.contains(rows));
            self[side].nests.retain(|nest| !known.contains(nest.basis()));
            subspaces.extend(self[side].nests.iter().cloned().chain(least.map(Subspace::new)).map(|nest| (side, nest)));
        }
        subspaces
            .sort_by_key(|(side, subspace)| point_count(f, subspace.dim()).saturating_mul(weights[*side as usize]));
        for (side, subspace) in subspaces {
            let count = point_count(f, subspace.dim());
            // Small scans go before the old pools, since they tell nodes apart for less.
            if count > 2 * ranks_per_node(f) {
                for pool in waiting.drain(..) {
                    self.offer_pool(&pool, &known[pool.side as usize], &mut best, trace)?;
                }
            }
            let scanned = self.pools.iter().any(|pool| pool.side == side && pool.subspace == subspace);
            if scanned || count == u64::MAX || !best.beaten_by(side, 1 + count / ranks_per_node(f)) {
                continue;
            }
            let pool = Arc::new(self.scan(context, side, subspace)?);
            trace.push(pool.classes.iter().flat_map(|(&rank, class)| [rank as u64, class.count]))?;
            self.pools.push(pool.clone());
            let length = self[side].flag.length();
            if pool.classes.len() > 1 {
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

    fn scan(&self, context: &Context, side: Side, subspace: Subspace) -> Result<Pool> {
        let (slices, layout) = context.slices(side);
        let (scan, count) =
            (Scan::new(subspace.basis() * slices, *layout), point_count(context.field(), subspace.dim()));
        context.spend(count / ranks_per_node(context.field()))?;
        let classes = if self.choices.is_empty() {
            context.control.note(|| format!("ranking {count} {}", side.points()));
            context.control.begin(&format!("ranking {}", side.points()), count as f64);
            scan.classes(LISTED, context.control)?
        } else {
            scan.classes(LISTED, &context.control.child())?
        };
        Ok(Pool { side, subspace, scan: Some(scan), classes })
    }

    /// How many children are worth trying to avoid the leaf for a complete flag, which grows dear with the freedom that
    /// the basis has left. Further points often fix little, so only a few levels are tried.
    fn triangular_cost(&self, context: &Context) -> u64 {
        let flag = &self[Vectors].flag;
        let rigid = flag.heights(self.frame(Vectors).points());
        let free = (0..flag.dim()).filter(|i| !rigid.contains(i)).sum::<usize>() as u64;
        let patient = self.overtime < 2 || free > 1000 || self.allows_tuple(context) && context.space.m() <= 3;
        if free > 100 && patient { free * flag.dim() as u64 / 64 } else { 0 }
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
            best.offer(side, size.saturating_mul(q + 2), || {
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
                let costs = sizes.iter().zip(weights).map(|(size, weight)| size * weight);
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
