//! Collision search: an isometry from about the square root of the points that a canonical form looks at.
//!
//! A *draw* tosses a coin for one of the two spaces, takes a uniform subspace of one side, and keeps its points of one
//! rank. The start of a point's trace is its colour. When two colours agree both points are searched to the end, and
//! equal certificates make them equivalent. Across the two spaces that is an isometry.
//!
//! Within one space it is a *repeat*. Were the spaces isometric, the coin of a draw would be independent of all earlier
//! draws and of the orbits that the draw meets. So each draw that meets a known orbit would find an isometry with chance
//! at least 1/2, however unequal the orbits or the colours, and t repeats without one have chance at most 2^-t.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::leaf::Leaf;
use super::tree::{Choice, Context, Halt, Node, Trace, hash, least_leaf, ranks_per_node, unhalted};
use crate::space::Side;
use crate::space::scan::{Scan, decode, point_count};
use crate::{Matrix, Options, Result};

/// After this many repeats a yes is too unlikely to keep the exact search waiting.
const PATIENCE: u32 = 10;
/// Below this cost, in nodes, the exact search goes first.
const WORTHWHILE: f64 = 400.0;
/// The bytes that a point takes in a table, with the slack of a hash table that is doubling.
const ENTRY_BYTES: usize = 128;
/// The nodes that a probe of an untried rank may spend.
const PROBE: u64 = 600;
const SIDES: [Side; 2] = [Side::Vectors, Side::Forms];

pub(super) enum Finding {
    /// The spaces agree on these bases.
    Bases([Matrix; 2]),
    /// Isometric spaces would have been matched, but for this chance.
    Unlikely(f64),
    Nothing,
}

/// Everything that a draw is made from.
#[derive(Clone, Copy, PartialEq)]
struct Draw {
    number: u64,
    side: Side,
    dim: u8,
}

#[derive(Clone, Copy)]
struct Sample {
    draw: Draw,
    code: u64,
}

#[derive(Default)]
struct Drawn {
    counts: BTreeMap<usize, u64>,
    colours: Vec<(u64, Sample)>,
    /// For a probe: the points coloured, and what they are charged.
    probed: [f64; 2],
}

/// What is known of the points of one rank.
#[derive(Default)]
struct Tally {
    met: f64,
    coloured: f64,
    nodes: f64,
}

struct Collider<'a> {
    contexts: &'a [Context<'a>; 2],
    options: &'a Options,
    roots: [Node; 2],
    draws: u64,
    /// By side: the points ranked, and the classes.
    ranked: [f64; 2],
    tallies: [BTreeMap<usize, Tally>; 2],
    /// The first sample of each colour, until it has been searched to the end; then by certificate.
    colours: FxHashMap<u64, Option<Sample>>,
    orbits: FxHashMap<u64, Sample>,
    repeats: u32,
}

pub(super) fn search<'a>(contexts: &'a [Context<'a>; 2], options: &'a Options) -> Result<Finding> {
    let roots = contexts.each_ref().map(|context| Node::new(context.space));
    let (colours, orbits) = Default::default();
    let mut collider = Collider {
        contexts,
        options,
        roots,
        draws: 0,
        ranked: [0.0; 2],
        tallies: Default::default(),
        colours,
        orbits,
        repeats: 0,
    };
    if collider.exact_cost() < WORTHWHILE || contexts[0].derivations()?.is_some() {
        return Ok(Finding::Nothing);
    }
    collider.run()
}

impl Collider<'_> {
    fn dim(&self, side: Side) -> usize {
        self.contexts[0].slices(side).0.rows()
    }

    fn points(&self, side: Side) -> f64 {
        let q = f64::from(self.contexts[0].field().q());
        (1..self.dim(side)).fold(1.0, |count, _| f64::min(count * q + 1.0, 1e300))
    }

    /// The cost of ranking a point, in nodes.
    fn rank_cost(&self, side: Side) -> f64 {
        let (n, m) = (self.dim(Side::Vectors) as f64, self.dim(Side::Forms) as f64);
        let shape = if side == Side::Forms { 1.0 } else { 4.0 * (n.min(m) / n).powi(2) };
        // A rank grows dearer with n faster than a node does.
        shape * (n / 50.0).clamp(0.2, 6.0) / ranks_per_node(self.contexts[0].field()) as f64
    }

    /// A scan of the cheaper side of both spaces, and the work below each point of its cheapest rank.
    fn exact_cost(&self) -> f64 {
        let cost = |side: Side| {
            let (points, ranked) = (self.points(side), self.ranked[side as usize]);
            let branching = |tally: &Tally| tally.met / ranked * (tally.nodes / tally.coloured.max(1.0)).max(1.0);
            let rarest = self.tallies[side as usize].values().map(branching).reduce(f64::min).unwrap_or(1.0);
            // Until most points have been seen, a rarer rank is likely.
            2.0 * points * (self.rank_cost(side) + rarest * if 4.0 * ranked > points { 1.0 } else { 0.1 })
        };
        SIDES.map(cost).into_iter().fold(f64::MAX, f64::min)
    }

    fn spent(&self) -> f64 {
        let nodes: u64 = self.contexts.iter().map(Context::nodes).sum();
        nodes as f64 + SIDES.map(|side| self.ranked[side as usize] * self.rank_cost(side)).iter().sum::<f64>()
    }

    /// The class that promises the cheapest collision: that cost, its side and rank, and its share of the points.
    fn plan(&self) -> Option<(f64, Side, usize, f64)> {
        let classes = SIDES.iter().flat_map(|&side| self.tallies[side as usize].iter().map(move |class| (side, class)));
        let plans = classes.map(|(side, (&rank, tally))| {
            let share = tally.met / self.ranked[side as usize];
            let samples = (2.0 * (share * self.points(side)).sqrt() + 2.0 - tally.coloured).max(tally.coloured / 2.0);
            (samples * (self.rank_cost(side) / share + (tally.nodes + 1.0) / (tally.coloured + 1.0)), side, rank, share)
        });
        plans.min_by(|a, b| a.0.total_cmp(&b.0))
    }

    fn run(&mut self) -> Result<Finding> {
        let control = &self.options.control;
        let needed = self.options.error.map(|error| (-error.log2()).ceil().max(1.0) as u32);
        let mut announced = None;
        while 2.0 * self.spent() < self.exact_cost() && self.repeats < needed.unwrap_or(PATIENCE) {
            // Rarer ranks may be better, so a part of the time goes to looking for them.
            let plan = self.plan();
            let allowance = plan.map_or(1.0, |(cost, ..)| cost.min(20.0 * self.spent() + 20_000.0) / 20.0);
            for side in SIDES {
                let missing = allowance / self.rank_cost(side) - self.ranked[side as usize];
                if missing > 0.0 && self.ranked[side as usize] < self.points(side) {
                    self.round(
                        side,
                        None,
                        missing.min(3.0 * self.ranked[side as usize]).max(3.0 / self.rank_cost(side)),
                    )?;
                }
            }
            let (exact, plan) = (self.exact_cost(), self.plan());
            let Some((cost, side, rank, share)) = plan.filter(|&(cost, ..)| cost < exact && exact > WORTHWHILE) else {
                break;
            };
            let tally = &self.tallies[side as usize][&rank];
            let samples = if tally.coloured == 0.0 { 2.0 } else { (tally.coloured / 4.0).clamp(4.0, 4096.0) };
            if announced.replace((side, rank)) != Some((side, rank)) {
                let points = side.points();
                control.note(|| format!("sampling {points} of rank {rank}: about {cost:.1e} steps, against {exact:.1e} for the exact search"));
                control.begin(&format!("sampling {points} of rank {rank}"), cost);
            }
            let before = self.spent();
            if let Some(bases) =
                self.round(side, Some(rank), (samples / share).min(self.spent().max(1000.0) / self.rank_cost(side)))?
            {
                return Ok(Finding::Bases(bases));
            }
            control.advance((self.spent() - before) as u64);
        }
        Ok(match needed {
            Some(needed) if self.repeats >= needed => Finding::Unlikely(0.5f64.powi(needed.min(1000) as i32)),
            _ => Finding::Nothing,
        })
    }

    /// The space of a draw, and rows that span its subspace.
    fn subspace(&self, draw: Draw) -> (usize, Matrix) {
        let rng = &mut ChaCha8Rng::seed_from_u64(self.options.seed);
        rng.set_stream(draw.number);
        (
            usize::from(rng.random::<bool>()),
            Matrix::random(self.contexts[0].field(), draw.dim.into(), self.dim(draw.side), rng),
        )
    }

    /// Ranks about `points` points, and looks up those of the wanted rank.
    fn round(&mut self, side: Side, wanted: Option<usize>, points: f64) -> Result<Option<[Matrix; 2]>> {
        let f = self.contexts[0].field();
        // Enough draws for all threads, each large enough to fill the lanes and small enough to be one of many.
        let target = (points / 4.0).clamp(200.0, 4e6) as u64;
        let dim = (2..=self.dim(side)).take_while(|&d| point_count(f, d) <= target).last().unwrap_or(2);
        let count = (points / point_count(f, dim) as f64).ceil().clamp(2.0, 1024.0) as u64;
        let draws: Vec<Draw> =
            (self.draws..self.draws + count).map(|number| Draw { number, side, dim: dim as u8 }).collect();
        self.draws += count;
        let share = wanted.map_or(0.0, |rank| self.tallies[side as usize][&rank].met / self.ranked[side as usize]);
        let keep = (2.0 * points * share / count as f64).ceil() as usize;
        let probe = wanted.is_some_and(|rank| self.tallies[side as usize][&rank].coloured == 0.0);
        let nodes = || self.contexts.iter().map(Context::nodes).sum::<u64>() as f64;
        let before = nodes();
        let drawn: Vec<Drawn> = draws
            .par_iter()
            .with_max_len(1)
            .map(|&draw| self.draw(draw, wanted, keep, probe))
            .collect::<Result<_>>()?;
        let (mut coloured, mut charged) = (0.0, 0.0);
        for Drawn { counts, colours, probed } in drawn {
            for (rank, count) in counts {
                self.ranked[side as usize] += count as f64;
                self.tallies[side as usize].entry(rank).or_default().met += count as f64;
            }
            coloured += colours.len() as f64 + probed[0];
            charged += probed[1];
            let mut repeated = false;
            for (colour, sample) in colours {
                let Some((earlier, leaf)) = self.look_up(colour, sample)? else { continue };
                match [earlier, sample].map(|sample| self.subspace(sample.draw).0) {
                    [0, 1] => return Ok(Some([self.leaf(earlier)?.basis, leaf.basis])),
                    [1, 0] => return Ok(Some([leaf.basis, self.leaf(earlier)?.basis])),
                    _ => repeated |= earlier.draw != sample.draw,
                }
            }
            self.repeats += u32::from(repeated);
        }
        let spent = nodes() - before + charged;
        if let Some(tally) = wanted.and_then(|rank| self.tallies[side as usize].get_mut(&rank)) {
            tally.coloured += coloured;
            tally.nodes += spent;
        }
        Ok(None)
    }

    fn draw(&self, draw: Draw, wanted: Option<usize>, keep: usize, probe: bool) -> Result<Drawn> {
        let ((which, rows), mut drawn, mut codes) = (self.subspace(draw), Drawn::default(), Vec::new());
        if rows.rank() < rows.rows() {
            return Ok(drawn);
        }
        let (slices, layout) = self.contexts[which].slices(draw.side);
        let scan = Scan::new(&rows * slices, *layout);
        for row in 0..scan.rows() {
            scan.visit(row, &self.options.control, &mut |rank, count, members| {
                *drawn.counts.entry(rank).or_default() += count;
                codes.extend(members.take(if Some(rank) == wanted { keep - codes.len() } else { 0 }));
            })?;
        }
        for sample in codes.into_iter().map(|code| Sample { draw, code }) {
            if !probe {
                drawn.colours.extend(self.colour(&self.contexts[which], sample)?.map(|colour| (colour, sample)));
                continue;
            }
            // A point of a poor rank can cost as much as the exact search. What a probe finds is never used, since
            // giving up depends on the basis, and so on the coin.
            let mut context = Context::new(self.contexts[which].space, &self.options.control, true);
            context.limit = PROBE;
            let finished = self.colour(&context, sample).is_ok();
            self.options.control.check()?;
            drawn.probed[0] += 1.0;
            drawn.probed[1] += if finished { context.nodes() } else { 10 * PROBE } as f64;
        }
        Ok(drawn)
    }

    fn choice(&self, sample: Sample) -> (usize, Choice) {
        let (which, rows) = self.subspace(sample.draw);
        let rows = &decode(rows.field(), rows.rows(), [sample.code].into_iter()) * &rows;
        (which, Choice { side: sample.draw.side, rows })
    }

    /// The start of the trace if that should tell the points of the side apart, and otherwise the certificate.
    ///
    /// With few forms the operators colour most points at once, and the others are not worth their cost.
    fn colour(&self, context: &Context, sample: Sample) -> Result<Option<u64>> {
        let ((which, choice), side, f) = (self.choice(sample), sample.draw.side, context.field());
        let bits = self.dim(side) as u64 * u64::from(f.q().ilog2() + 1);
        let few_forms = side == Side::Forms && f.p() > 2 && self.dim(Side::Vectors) > 8 * self.dim(Side::Forms);
        let trace = &mut Trace::up_to(bits, if few_forms { 4 } else { usize::MAX });
        match self.roots[which].child(context, choice, trace) {
            Ok(refined) => Ok(Some(hash(least_leaf(context, &refined)?.certificate.iter().map(|&x| x.into())))),
            Err(Halt::Enough) => Ok(Some(hash(trace.tokens.iter().copied()))),
            Err(Halt::Worse) => Ok(None),
            Err(Halt::Failed(error)) => Err(error),
        }
    }

    fn leaf(&self, sample: Sample) -> Result<Leaf> {
        let (which, choice) = self.choice(sample);
        let context = &self.contexts[which];
        least_leaf(context, &unhalted(self.roots[which].child(context, choice, &mut Trace::bounded(None)))?)
    }

    /// An earlier sample that is equivalent to this one, and this one's leaf. Full tables take no more samples.
    fn look_up(&mut self, colour: u64, sample: Sample) -> Result<Option<(Sample, Leaf)>> {
        let room = self.colours.len() + self.orbits.len() < (self.options.memory / ENTRY_BYTES).max(2);
        let first = match self.colours.entry(colour) {
            Entry::Occupied(mut entry) => entry.get_mut().take(),
            Entry::Vacant(entry) => {
                if room {
                    entry.insert(Some(sample));
                }
                return Ok(None);
            }
        };
        let key = |leaf: &Leaf| hash(leaf.certificate.iter().map(|&x| x.into()));
        let (first_leaf, leaf) = rayon::join(|| first.map(|first| self.leaf(first)).transpose(), || self.leaf(sample));
        let (first_leaf, leaf) = (first_leaf?, leaf?);
        self.orbits.extend(first_leaf.as_ref().map(key).zip(first));
        let Some(&earlier) = self.orbits.get(&key(&leaf)) else {
            self.orbits.extend(room.then(|| (key(&leaf), sample)));
            return Ok(None);
        };
        let same = first_leaf.is_some_and(|first| first.certificate == leaf.certificate)
            || self.leaf(earlier)?.certificate == leaf.certificate;
        Ok(same.then_some((earlier, leaf)))
    }
}
