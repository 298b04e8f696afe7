//! Offers the points of one rank in a fixed subspace.
//!
//! The pools that a node has inherited cost nothing. A new subspace is surveyed only if that costs less than the
//! branching that it might save.

use std::sync::Arc;

use itertools::Itertools;

use super::chooser::{Chooser, Closed, Selection, Selector};
use super::survey::Survey;
use crate::engine::node::{Halt, PointCell, Points, Pool};
use crate::linalg::Subspace;
use crate::space::Side::{Forms, Vectors};
use crate::space::scan::point_count;

pub(crate) struct Ranks;

impl Selector for Ranks {
    fn name(&self) -> &'static str {
        "a class"
    }

    fn offer(&self, chooser: &mut Chooser) -> Result<(), Closed> {
        let context = chooser.context;
        let limits = &context.thresholds.surveys;
        let per_node = context.ranks_per_node();
        let known = [Vectors, Forms].map(|side| Subspace::new(chooser.node.frame(side).points().clone()));
        let may_sieve = [Vectors, Forms].map(|side| chooser.offers.would_take(side, limits.sieve_above));
        let mut inherited = chooser.node.pools.clone();
        let mut surveys = Survey::all(chooser.node, context, &known, may_sieve);
        surveys.sort_by_key(|survey| chooser.offers.with_surcharge(survey.side, survey.cost));
        for survey in surveys {
            if survey.cost > limits.small_scan * per_node {
                inherited.drain(..).try_for_each(|pool| offer_pool(chooser, &pool, &known))?;
            }
            let side = survey.side;
            if survey.is_done(chooser.node) || !chooser.offers.would_take(side, 1 + survey.cost / per_node) {
                continue;
            }
            chooser.announce(survey.cost / per_node)?;
            let pool = Arc::new(survey.run(context, chooser.node.is_root())?);
            let length = chooser.node[side].flag.length();
            chooser.node.learn(&pool, chooser.trace)?;
            if chooser.node[side].flag.length() > length || chooser.node.frame(side).len() > known[side as usize].dim()
            {
                return Err(Closed::Settled(Selection::Refined));
            }
            offer_pool(chooser, &pool, &known)?;
        }
        Ok(inherited.iter().try_for_each(|pool| offer_pool(chooser, pool, &known))?)
    }
}

/// Offers the points of each rank, and where these are few, of each rank and cell of the flag.
///
/// By side, `known` is the span of the fixed points, within which a choice would be wasted.
fn offer_pool(chooser: &mut Chooser, pool: &Pool, known: &[Subspace; 2]) -> Result<(), Halt> {
    let Chooser { node, context, trace, offers, .. } = chooser;
    let side = pool.side;
    let known = &known[side as usize];
    if known.contains(pool.subspace.basis()) {
        return Ok(());
    }
    let limits = &context.thresholds.cells;
    let flag = &node[side].flag;
    let q = u64::from(context.field().q());
    let inside = point_count(context.field(), known.dim().min(pool.subspace.dim() - 1));
    for (&rank, class) in pool.classes.iter().sorted_by_key(|(_, class)| class.count) {
        if let Some(scan) = pool.scan.as_ref().filter(|_| class.codes.is_empty() && class.count > inside) {
            offers.add(side, class.count, || {
                let points = Points::Streamed(scan.clone(), rank, known.clone());
                Box::new(PointCell { section: pool.section(), size: class.count, points })
            });
        } else if !class.codes.is_empty() && offers.would_take(side, 1 + class.count / limits.split_hope) {
            let (codes, vectors) = pool.outside(&class.codes, known);
            let cells = flag.cells_of(&vectors);
            let mut sizes = vec![0; flag.length()];
            cells.iter().for_each(|&cell| sizes[cell] += 1);
            trace.push(sizes.iter().copied())?;
            // A point whose cell is a line already fixes only what the triangular leaf would fix for nothing.
            let weights = flag.cells().map(|cell| if cell.len() == 1 && q >= limits.large_field { q + 2 } else { 1 });
            let prices = sizes.iter().zip(weights).map(|(&size, weight)| if size == 1 { 1 } else { size * weight });
            if let Some((price, cell)) = prices.zip(0..).filter(|&(price, _)| price > 0).min() {
                let codes = codes.iter().zip(&cells).filter(|&(_, &c)| c == cell).map(|(&code, _)| code);
                offers.add(side, price, || pool.cell(codes.collect()));
            }
        }
    }
    Ok(())
}
