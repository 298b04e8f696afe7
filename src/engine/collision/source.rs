//! Where samples come from, and what is known of their ranks and their cost.
//!
//! A *draw* tosses a coin for one of the two spaces and takes a uniform subspace. A plain source ranks the points of that
//! subspace. A sieving source uses them as probes and ranks their solutions, among which low ranks are far more common.
//! Either way an isometry between the spaces carries the distribution of one's draws to that of the other's.

use std::collections::BTreeMap;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::engine::node::{Choice, Context};
use crate::space::Side;
use crate::space::scan::{Scan, decode, point_count};
use crate::space::sieve::Sieve;
use crate::space::sieve_cost::Shape;
use crate::{Field, Matrix, Result};

/// Everything that a draw is made from.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Draw {
    pub number: u64,
    /// A position in the list of sources.
    pub source: u8,
    pub dim: u8,
}

#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub draw: Draw,
    pub code: u64,
}

/// What a draw found.
#[derive(Default)]
pub(super) struct Catch {
    pub counts: BTreeMap<usize, u64>,
    pub codes: Vec<u64>,
    /// The points of its subspace, and their cost in nodes.
    pub tries: f64,
    pub cost: f64,
}

/// What is known of the points of one rank.
#[derive(Default)]
pub(super) struct Tally {
    pub met: f64,
    pub coloured: f64,
    pub nodes: f64,
    pub stage: Stage,
}

/// How the points of a rank are coloured. What the first two stages find is never looked up, since whether they give up
/// can depend on the basis, and so on the coin.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Stage {
    /// Do the operators colour some points at once?
    #[default]
    Glance,
    /// If not, what does a point cost? One of a poor rank can cost as much as the exact search.
    Trial,
    /// Only the points that are coloured at once are worth their cost.
    Quick,
    Full,
}

pub(super) struct Source<'a> {
    contexts: [&'a Context<'a>; 2],
    seed: u64,
    pub side: Side,
    /// The sieve of each space, and the number of probes.
    sieves: Option<([Sieve; 2], usize)>,
    pub tries: f64,
    pub cost: f64,
    pub tallies: BTreeMap<usize, Tally>,
}

/// How much dearer a rank is beside a node than the tree takes it to be. A rank grows with n faster than a node does.
pub(super) fn rank_weight(context: &Context) -> f64 {
    (context.space.n() as f64 / 50.0).clamp(0.2, 6.0)
}

/// The number of points of GF(q)^d, however large.
fn points(field: Field, d: usize) -> f64 {
    (1..d).fold(1.0, |count, _| f64::min(count * f64::from(field.q()) + 1.0, 1e150))
}

impl<'a> Source<'a> {
    pub(super) fn all(contexts: [&'a Context<'a>; 2], seed: u64) -> Vec<Self> {
        let source =
            |side, sieves| Self { contexts, seed, side, sieves, tries: 0.0, cost: 0.0, tallies: BTreeMap::new() };
        let f = contexts[0].field();
        let mut sources = Vec::new();
        for side in [Side::Vectors, Side::Forms] {
            let (slices, layout) = contexts[0].slices(side);
            let depth = Shape::new(f, slices.rows(), *layout).depth();
            sources.push(source(side, None));
            if depth > 0 && point_count(f, slices.rows()) < u64::MAX {
                let sieves = contexts.map(|context| Sieve::new(context.slices(side).0.clone(), *layout));
                sources.push(source(side, Some((sieves, depth))));
            }
        }
        sources
    }

    fn field(&self) -> Field {
        self.contexts[0].field()
    }

    pub(super) fn dim(&self) -> usize {
        self.contexts[0].slices(self.side).0.rows()
    }

    /// The dimension of the space that the last probe, or the point itself, is drawn from.
    fn room(&self) -> usize {
        let (slices, layout) = self.contexts[0].slices(self.side);
        self.sieves.as_ref().map_or(slices.rows(), |(_, depth)| Shape::new(self.field(), 0, *layout).rows() + 1 - depth)
    }

    /// Whether there have been as many tries as there are to make.
    pub(super) fn is_exhausted(&self) -> bool {
        let depth = self.sieves.as_ref().map_or(1, |(_, depth)| *depth);
        self.tries >= points(self.field(), self.room()).powi(depth as i32)
    }

    pub(super) fn name(&self, rank: usize) -> String {
        let way = if self.sieves.is_some() { ", by their kernels" } else { "" };
        format!("{} of rank {rank}{way}", self.side.points())
    }

    /// In nodes.
    fn rank_cost(&self) -> f64 {
        let n = self.contexts[0].space.n() as f64;
        let m = self.contexts[0].space.m() as f64;
        let shape = if self.side == Side::Forms || self.sieves.is_some() { 1.0 } else { 4.0 * (n.min(m) / n).powi(2) };
        shape * rank_weight(self.contexts[0]) / self.contexts[0].ranks_per_node() as f64
    }

    pub(super) fn cost_per_try(&self) -> f64 {
        if self.tries > 0.0 { self.cost / self.tries } else { self.rank_cost() }
    }

    /// The estimated number of points of a rank that has been met.
    pub(super) fn class_size(&self, rank: usize) -> f64 {
        let f = self.field();
        let share = self.tallies[&rank].met / self.tries;
        let Some((_, depth)) = &self.sieves else { return share * points(f, self.dim()) };
        // A point is met when the probes lie in its kernel.
        let rows = self.room() + depth - 1;
        (0..*depth).fold(share, |size, i| size * points(f, rows - i) / points(f, (rows - rank).saturating_sub(i)))
    }

    /// The dimension and number of draws that make about this many tries: enough for all threads, each large enough to
    /// fill the lanes and small enough to be one of many.
    pub(super) fn divide(&self, tries: f64) -> (u8, u64) {
        if self.sieves.is_some() && self.tries == 0.0 {
            // A probe can have any number of solutions.
            return (1, 4);
        }
        let f = self.field();
        let ranks = self.cost_per_try() / self.rank_cost();
        let least = if self.sieves.is_some() { 1 } else { 2 };
        let target = ((tries * ranks / 16.0).clamp(2000.0 * ranks.min(8.0) / 8.0, 4e6) / ranks) as u64;
        let dim = (least..=self.room()).take_while(|&d| point_count(f, d) <= target).last().unwrap_or(least);
        (dim as u8, (tries / point_count(f, dim) as f64).ceil().clamp(2.0, 1024.0) as u64)
    }

    /// The space of a draw, and the rest of its randomness.
    fn toss(&self, draw: Draw) -> (usize, ChaCha8Rng) {
        let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
        rng.set_stream(draw.number);
        (usize::from(rng.random::<bool>()), rng)
    }

    pub(super) fn space_of(&self, draw: Draw) -> usize {
        self.toss(draw).0
    }

    /// Keeps up to `keep` points of the wanted rank.
    pub(super) fn draw(&self, draw: Draw, wanted: Option<usize>, keep: usize) -> Result<Catch> {
        let f = self.field();
        let dim = usize::from(draw.dim);
        let (which, mut rng) = self.toss(draw);
        let context = self.contexts[which];
        let mut catch = Catch::default();
        let mut seen = 0;
        let ranks = if let Some((sieves, depth)) = &self.sieves {
            // The order of solutions depends on the basis, so those that are kept are a uniform choice.
            let mut lots = ChaCha8Rng::from_rng(&mut rng);
            sieves[which].sample(*depth, dim, &mut rng, context.control, &mut |rank, count, codes| {
                *catch.counts.entry(rank).or_default() += count;
                for code in codes.take(if Some(rank) == wanted { usize::MAX } else { 0 }) {
                    seen += 1;
                    if seen <= keep {
                        catch.codes.push(code);
                    } else if let Some(kept) = catch.codes.get_mut(lots.random_range(0..seen)) {
                        *kept = code;
                    }
                }
            })?
        } else {
            let rows = Matrix::random(f, dim, self.dim(), &mut rng);
            let (slices, layout) = context.slices(self.side);
            if rows.rank() < dim {
                return Ok(catch);
            }
            let scan = Scan::new(&rows * slices, *layout);
            for row in 0..scan.rows() {
                scan.visit(row, context.control, &mut |rank, count, codes| {
                    *catch.counts.entry(rank).or_default() += count;
                    catch.codes.extend(codes.take(if Some(rank) == wanted { keep - catch.codes.len() } else { 0 }));
                })?;
            }
            point_count(f, dim)
        };
        if ranks > 0 {
            catch.tries = point_count(f, dim) as f64;
            catch.cost = ranks as f64 * self.rank_cost();
        }
        Ok(catch)
    }

    /// The space and the point of a sample.
    pub(super) fn choice(&self, Sample { draw, code }: Sample) -> (usize, Choice) {
        let f = self.field();
        let (which, mut rng) = self.toss(draw);
        let point = |dim: usize| decode(f, dim, [code].into_iter());
        let rows = match self.sieves {
            Some(_) => point(self.dim()),
            None => &point(draw.dim.into()) * &Matrix::random(f, draw.dim.into(), self.dim(), &mut rng),
        };
        (which, Choice { side: self.side, rows })
    }
}
