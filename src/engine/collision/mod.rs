//! Collision search: an isometry from about the square root of the points that a canonical form looks at.
//!
//! Each draw gives points of one rank in one of the two spaces. The start of a point's trace is its colour. When two
//! colours agree both points are searched to the end, and equal certificates make them equivalent. Across the two spaces
//! that is an isometry.
//!
//! Within one space it is a *repeat*. Were the spaces isometric, the coin of a draw would be independent of all earlier
//! draws and of the orbits that the draw meets. So each draw that meets a known orbit would find an isometry with chance
//! at least 1/2, however unequal the orbits or the colours, and t repeats without one have chance at most 2^-t.
//!
//! The exact search advances alongside. It announces each scan before it begins, so it can be held back until sampling
//! has cost as much, and its price is known without a model of the space.
//!
//! Source: Beullens (2023), on collisions between points of low rank.

mod source;
#[cfg(test)]
mod tests;

use std::collections::hash_map::Entry;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::event::Event;
use super::leaf::Leaf;
use super::node::{Halt, Stop, Trace, hash};
use super::tree::{Refined, State, Tree, least_leaf};
use super::tuning::{REPEATS, SAMPLE_BYTES, TRIAL_NODES, WORTH_SAMPLING};
use crate::space::Side;
use crate::{Error, Matrix, Options, Result};
use source::{Catch, Draw, Sample, Source, Stage, rank_weight};

pub(super) enum Finding {
    /// The spaces agree on these bases.
    Bases([Matrix; 2]),
    /// Isometric spaces would have been matched, but for this chance.
    Unlikely(f64),
    /// The exact search has to go on from these roots.
    Roots(Box<[Refined; 2]>),
}

/// The class that promises the cheapest collision.
#[derive(Clone, Copy)]
struct Plan {
    /// In nodes, from now on.
    cost: f64,
    source: usize,
    rank: usize,
}

/// A draw, with the colours of its points.
struct Drawn {
    catch: Catch,
    colours: Vec<(u64, Sample)>,
    /// What a trial is charged.
    nodes: u64,
}

struct Collider<'a> {
    trees: &'a [Tree<'a>; 2],
    options: &'a Options,
    /// The unrefined roots, where samples start.
    starts: &'a [State; 2],
    sources: Vec<Source<'a>>,
    draws: u64,
    /// The first sample of each colour, until it has been searched to the end; then by certificate.
    colours: FxHashMap<u64, Option<Sample>>,
    orbits: FxHashMap<u64, Sample>,
    repeats: u32,
}

/// The roots of the exact search, as far as they are refined.
#[derive(Default)]
struct Exact {
    roots: Vec<Refined>,
    /// The nodes that the next root needs at least.
    needed: u64,
}

impl Exact {
    fn advance(&mut self, trees: &[Tree; 2], starts: &[State; 2], allowance: u64) -> Result<()> {
        for (tree, start) in trees.iter().zip(starts).skip(self.roots.len()) {
            match tree.context.budget.within(allowance, || tree.root(start)) {
                Ok(Ok(root)) => self.roots.push(root),
                Ok(Err(needed)) => {
                    self.needed = needed;
                    break;
                }
                // A space beyond the exact search may still be within reach of sampling.
                Err(Stop::Failed(Error::Undecided(_))) => {
                    self.needed = u64::MAX;
                    return tree.context.control.check();
                }
                Err(stop) => return Err(stop.into()),
            }
        }
        Ok(())
    }

    /// The side and the number of the roots' children, once they are known.
    fn children(&self) -> Option<(Side, f64)> {
        let [left, right] = &self.roots[..] else { return None };
        let cell = left.cell.as_ref().filter(|_| left.trace == right.trace);
        Some(cell.map_or((Side::Forms, 0.0), |cell| (cell.side(), 2.0 * cell.size() as f64)))
    }
}

pub(super) fn search<'a>(trees: &'a [Tree<'a>; 2], options: &'a Options) -> Result<Finding> {
    let (left, right) = rayon::join(|| trees[0].open(), || trees[1].open());
    let mut exact = Exact::default();
    let starts = &[left?, right?];
    // Sampling knows nothing of what an opener has found.
    if starts.iter().all(|start| start.helped.is_empty()) {
        exact.advance(trees, starts, (WORTH_SAMPLING / rank_weight(&trees[0].context)) as u64)?;
        if exact.children().is_none_or(|(_, count)| count > WORTH_SAMPLING) {
            let mut collider = Collider::new(trees, starts, options);
            if let Some(finding) = collider.run(&mut exact)? {
                return Ok(finding);
            }
        }
    }
    let mut roots = exact.roots.into_iter();
    let [left, right] = [0, 1].map(|i| roots.next().map_or_else(|| trees[i].root(&starts[i]), Ok));
    Ok(Finding::Roots(Box::new([left?, right?])))
}

impl<'a> Collider<'a> {
    fn new(trees: &'a [Tree<'a>; 2], starts: &'a [State; 2], options: &'a Options) -> Self {
        Self {
            trees,
            options,
            starts,
            sources: Source::all(trees.each_ref().map(|tree| &tree.context), options.seed),
            draws: 0,
            colours: FxHashMap::default(),
            orbits: FxHashMap::default(),
            repeats: 0,
        }
    }

    /// What the exact search costs at least: its next scans, or else the work below each child of its roots.
    fn exact_cost(&self, exact: &Exact) -> f64 {
        let Some((side, count)) = exact.children() else {
            return 2.0 * exact.needed as f64 * rank_weight(&self.trees[0].context);
        };
        let classes = self.sources.iter().filter(|source| source.side == side).flat_map(|source| {
            let coloured = source.tallies.iter().filter(|(_, tally)| tally.coloured > 0.0);
            coloured.map(|(&rank, tally)| (source.class_size(rank), tally.nodes / tally.coloured))
        });
        count * classes.min_by(|(a, _), (b, _)| a.total_cmp(b)).map_or(1.0, |(_, nodes)| nodes.max(1.0))
    }

    fn spent(&self) -> f64 {
        let colouring = |source: &Source| source.tallies.values().map(|tally| tally.nodes).sum::<f64>();
        self.sources.iter().map(|source| source.cost + colouring(source)).sum()
    }

    fn plan(&self) -> Option<Plan> {
        let plans = self.sources.iter().enumerate().flat_map(|(index, source)| {
            source.tallies.iter().map(move |(&rank, tally)| {
                let samples = (2.0 * source.class_size(rank).sqrt() + 2.0 - tally.coloured).max(tally.coloured / 2.0);
                let each = source.cost / tally.met + (tally.nodes + 1.0) / (tally.coloured + 1.0);
                Plan { cost: samples * each, source: index, rank }
            })
        });
        plans.min_by(|a, b| a.cost.total_cmp(&b.cost))
    }

    /// Rarer ranks may be better, so a part of the time goes to looking for them.
    fn explore(&mut self) -> Result<()> {
        let allowance = self.plan().map_or(1.0, |plan| plan.cost.min(20.0 * self.spent() + 20_000.0) / 30.0);
        for index in 0..self.sources.len() {
            let source = &self.sources[index];
            if source.cost < allowance && !source.is_exhausted() {
                let cost = (allowance - source.cost).min(3.0 * source.cost).max(3.0);
                self.round(index, None, cost / source.cost_per_try())?;
            }
        }
        Ok(())
    }

    fn run(&mut self, exact: &mut Exact) -> Result<Option<Finding>> {
        let control = &self.options.control;
        let mut needed = self.options.error.map(|error| (-error.log2()).ceil().max(1.0) as u32);
        let mut announced = None;
        let mut told = FxHashSet::default();
        while self.repeats < needed.unwrap_or(REPEATS) {
            self.explore()?;
            let (limit, Some(Plan { cost, source: index, rank })) = (self.exact_cost(exact), self.plan()) else {
                continue;
            };
            let source = &self.sources[index];
            let before = self.spent();
            let tally = &source.tallies[&rank];
            // A plan is trusted only once the rarer ranks have had their chance.
            if 2.0 * before > limit || cost > limit && 10.0 * before > limit {
                if exact.children().is_some() {
                    return Ok(None);
                }
                exact.advance(self.trees, self.starts, exact.needed.saturating_mul(2))?;
                announced = None;
                continue;
            }
            if announced.replace((index, rank)) != Some((index, rank)) {
                let name = source.name(rank);
                if told.insert((index, rank)) {
                    let exact_steps = (exact.needed < u64::MAX).then_some(limit);
                    control.note(|| Event::Sampling { points: name.clone(), steps: cost, exact_steps });
                }
                control.begin(&format!("sampling {name}"), cost);
            }
            let samples = match tally.stage {
                Stage::Glance if source.side == Side::Forms => 6.0,
                Stage::Glance | Stage::Trial => 2.0,
                Stage::Quick | Stage::Full => (tally.coloured / 4.0).clamp(8.0, 4096.0),
            };
            let tries = (samples * source.tries / tally.met).min(before.max(1000.0) / source.cost_per_try());
            let allowance = (limit + 20.0 * samples * (tally.nodes + 1.0) / (tally.coloured + 1.0)) as u64;
            let [left, right] = self.trees.each_ref().map(|tree| &tree.context.budget);
            match left.within(allowance, || right.within(allowance, || self.round(index, Some(rank), tries)))? {
                Ok(Ok(Some(bases))) => return Ok(Some(Finding::Bases(bases))),
                Ok(Ok(None)) => {}
                // One point can cost more than the exact search. Dropping it may favour a space, which voids the bound.
                Ok(Err(_)) | Err(_) => {
                    needed = None;
                    self.sources[index].tallies.entry(rank).or_default().nodes += allowance as f64;
                }
            }
            control.advance((self.spent() - before) as u64);
        }
        Ok(needed.map(|needed| Finding::Unlikely(0.5f64.powi(needed.min(1000) as i32))))
    }

    /// Makes about this many tries, and looks up the points of the wanted rank.
    fn round(&mut self, index: usize, wanted: Option<usize>, tries: f64) -> Result<Option<[Matrix; 2]>, Stop> {
        let source = &self.sources[index];
        let (dim, count) = source.divide(tries);
        let tally = wanted.map(|rank| &source.tallies[&rank]);
        let draws = (self.draws..self.draws + count).map(|number| Draw { number, source: index as u8, dim });
        let keep = tally.map_or(0.0, |tally| 2.0 * tries * tally.met / source.tries / count as f64).ceil() as usize;
        let stage = match tally.map_or(Stage::Full, |tally| tally.stage) {
            Stage::Glance if source.side == Side::Vectors || self.trees[0].context.field().p() == 2 => Stage::Trial,
            stage => stage,
        };
        let nodes = || self.trees.iter().map(|tree| tree.context.budget.spent()).sum::<u64>();
        let before = nodes();
        let draws = draws.collect::<Vec<_>>();
        let drawn = draws.par_iter().with_max_len(1).map(|&draw| self.draw(draw, wanted, keep, stage));
        let drawn: Vec<Drawn> = drawn.collect::<Result<_, _>>()?;
        self.draws += count;
        let mut coloured = 0;
        let mut charged = 0;
        let mut points = 0;
        for Drawn { catch, mut colours, nodes } in drawn {
            let source = &mut self.sources[index];
            source.tries += catch.tries;
            source.cost += catch.cost;
            for (rank, count) in catch.counts {
                source.tallies.entry(rank).or_default().met += count as f64;
            }
            coloured += if stage == Stage::Trial { catch.codes.len() } else { colours.len() };
            charged += nodes;
            points += catch.codes.len();
            colours.retain(|_| stage != Stage::Glance);
            let mut repeated = false;
            for (colour, sample) in colours {
                let Some([(earlier, first), (_, second)]) = self.look_up(colour, sample)? else { continue };
                match [earlier, sample].map(|sample| self.source(sample.draw).space_of(sample.draw)) {
                    [0, 1] => return Ok(Some([first.basis, second.basis])),
                    [1, 0] => return Ok(Some([second.basis, first.basis])),
                    _ => repeated |= earlier.draw != sample.draw,
                }
            }
            self.repeats += u32::from(repeated);
        }
        let spent = nodes() - before + charged;
        if let Some(tally) = wanted.and_then(|rank| self.sources[index].tallies.get_mut(&rank)) {
            tally.coloured += coloured as f64;
            tally.nodes += spent as f64;
            tally.stage = match stage {
                _ if points == 0 => stage,
                Stage::Glance if coloured == 0 => Stage::Trial,
                Stage::Glance => Stage::Quick,
                Stage::Trial => Stage::Full,
                _ => stage,
            };
        }
        Ok(None)
    }

    fn source(&self, draw: Draw) -> &Source<'_> {
        &self.sources[usize::from(draw.source)]
    }

    fn draw(&self, draw: Draw, wanted: Option<usize>, keep: usize, stage: Stage) -> Result<Drawn, Stop> {
        let source = self.source(draw);
        let mut nodes = 0;
        let catch = source.draw(draw, wanted, keep)?;
        let tree = &self.trees[source.space_of(draw)];
        if stage != Stage::Trial {
            let colour = |&code: &u64| {
                let sample = Sample { draw, code };
                Ok(self.colour(tree, sample, stage != Stage::Full)?.zip(Some(sample)))
            };
            let colours =
                catch.codes.par_iter().map(colour).filter_map(Result::transpose).collect::<Result<_, Stop>>()?;
            return Ok(Drawn { catch, colours, nodes });
        }
        for &code in &catch.codes {
            // A tree of its own keeps the count apart from those of other threads.
            let tree = tree.twin();
            let budget = &tree.context.budget;
            nodes += match budget.within(TRIAL_NODES, || self.colour(&tree, Sample { draw, code }, false)) {
                Ok(Ok(_)) => budget.spent(),
                // A point that is out of reach is only a dear one.
                Ok(Err(_)) | Err(Stop::Failed(Error::Undecided(_))) => 10 * TRIAL_NODES,
                Err(stop) => return Err(stop),
            };
            tree.context.control.check()?;
        }
        Ok(Drawn { catch, colours: Vec::new(), nodes })
    }

    /// The start of the trace if that should tell the points of the side apart, and otherwise the certificate.
    fn colour(&self, tree: &Tree, sample: Sample, quick: bool) -> Result<Option<u64>, Stop> {
        let source = self.source(sample.draw);
        let q = tree.context.field().q();
        let (which, choice) = source.choice(sample);
        let bits = source.dim() as u64 * u64::from(q.ilog2() + 1);
        let trace = &mut Trace::up_to(bits, if quick { 4 } else { usize::MAX });
        match tree.child(&self.starts[which], choice, trace) {
            Ok(refined) => Ok(Some(key(&least_leaf(tree, &refined)?))),
            Err(Halt::Enough) => Ok(Some(hash(trace.tokens.iter().copied()))),
            Err(Halt::Worse) => Ok(None),
            Err(Halt::Stopped(stop)) => Err(stop),
        }
    }

    fn leaf(&self, sample: Sample) -> Result<(Sample, Leaf), Stop> {
        let (which, choice) = self.source(sample.draw).choice(sample);
        let tree = &self.trees[which];
        Ok((sample, least_leaf(tree, &tree.whole_child(&self.starts[which], choice)?)?))
    }

    /// An earlier sample that is equivalent to this one, and this one, with their leaves. Full tables take no more.
    fn look_up(&mut self, colour: u64, sample: Sample) -> Result<Option<[(Sample, Leaf); 2]>, Stop> {
        let room = self.colours.len() + self.orbits.len() < (self.options.memory / SAMPLE_BYTES).max(2);
        let first = match self.colours.entry(colour) {
            Entry::Occupied(mut entry) => entry.get_mut().take(),
            Entry::Vacant(entry) => {
                if room {
                    entry.insert(Some(sample));
                }
                return Ok(None);
            }
        };
        let (first, own) = rayon::join(|| first.map(|first| self.leaf(first)).transpose(), || self.leaf(sample));
        let first = first?;
        let (_, own) = own?;
        self.orbits.extend(first.as_ref().map(|(first, leaf)| (key(leaf), *first)));
        let Some(&earlier) = self.orbits.get(&key(&own)) else {
            self.orbits.extend(room.then(|| (key(&own), sample)));
            return Ok(None);
        };
        let (earlier, leaf) =
            first.filter(|(_, leaf)| key(leaf) == key(&own)).map_or_else(|| self.leaf(earlier), Ok)?;
        Ok((leaf.certificate == own.certificate).then_some([(earlier, leaf), (sample, own)]))
    }
}

fn key(leaf: &Leaf) -> u64 {
    hash(leaf.certificate.iter().map(|&x| x.into()))
}
