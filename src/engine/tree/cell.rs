//! Fixed sets of points: the pools that ranking gives, and the cells that nodes branch on.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;

use super::node::{Choice, Context};
use crate::linalg::{Chain, Subspace};
use crate::space::Side;
use crate::space::scan::{Class, Scan, decode_on, encode, nth_code};
use crate::{Matrix, Result};

/// The points of a fixed subspace, by rank.
pub(super) struct Pool {
    pub side: Side,
    pub subspace: Subspace,
    /// All ranks up to this one have their class; 0 if the classes are not those of ranks.
    pub reach: usize,
    /// Kept if all points were ranked, to stream the classes that are too large to list.
    pub scan: Option<Scan>,
    pub classes: BTreeMap<usize, Class>,
}

/// A fixed set of points of a section: the children of a node.
pub(crate) struct Cell {
    pub side: Side,
    /// The section is the span of both, modulo `below`. Codes are taken on `basis`.
    pub below: Matrix,
    pub basis: Matrix,
    /// At least the number of points.
    pub size: u64,
    pub(super) points: Points,
}

pub(super) enum Points {
    All,
    /// All points of a line but the two of its basis.
    Ties,
    Listed(Vec<u64>),
    /// Those of one rank, outside a subspace.
    Streamed(Arc<Pool>, usize, Subspace),
}

impl Cell {
    pub(super) fn of_points(side: Side, basis: Matrix, size: u64, points: Points) -> Self {
        Self { side, below: basis.select_rows([]), basis, size, points }
    }

    pub(crate) fn choice(&self, code: u64) -> Choice {
        let point = decode_on(&self.basis, [code].into_iter());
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
    /// A fixed set of vectors that span the subspace.
    pub(super) fn of_points(side: Side, subspace: Subspace, points: &Matrix) -> Self {
        let coordinates = subspace.coordinates(points);
        let codes = coordinates.iter_rows().map(|point| encode(points.field(), point));
        let codes = codes.filter(|&code| code != 0).unique().collect_vec();
        Self {
            side,
            subspace,
            reach: 0,
            scan: None,
            classes: BTreeMap::from([(0, Class { count: codes.len() as u64, codes })]),
        }
    }

    pub(super) fn vectors(&self, codes: &[u64]) -> Matrix {
        decode_on(self.subspace.basis(), codes.iter().copied())
    }

    /// The codes and vectors of those points that lie outside `known`.
    pub(super) fn outside(&self, codes: &[u64], known: &Subspace) -> (Vec<u64>, Matrix) {
        let vectors = self.vectors(codes);
        let kept = known.reduce(&vectors).iter_rows().positions(|row| row.iter().any(|&x| x != 0)).collect_vec();
        (kept.iter().map(|&i| codes[i]).collect(), vectors.select_rows(kept))
    }

    /// The spans of the points up to each rank, as far as they are listed.
    pub(super) fn spans(&self) -> Chain {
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
