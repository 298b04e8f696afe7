//! Refinement by the derivations that keep all that a node fixes.
//!
//! The stabiliser of the node normalises them. So it fixes their socle series on each cell of the flag, and permutes
//! the kinds of composition factor, which colour refinement tells apart. What is left has semisimple cells, each with
//! kinds of one colour, and there the selectors know the orbits. A node costs a few n^3 for each derivation.

use std::sync::Arc;

use itertools::Itertools;

use super::colours;
use super::refiner::{Refiner, Step};
use crate::algebra::lie::{Constituents, Derivations};
use crate::algebra::{Centroid, OperatorSpace};
use crate::engine::event::Event;
use crate::engine::node::{Context, Halt, Modules, Node, Opening, Snapshot, Trace, hash};
use crate::linalg::Variance::{Covector, Vector};
use crate::linalg::{Chain, Flag};
use crate::space::Side::{Forms, Vectors};
use crate::space::scan::point_count;
use crate::{Matrix, Result};

/// Solves for the derivations at the root.
#[derive(Clone, Default)]
pub(crate) struct FindDerivations;

/// Follows a choice, and spares the other refiners while the derivations alone show how to branch.
#[derive(Clone, Default)]
pub(crate) struct AfterChoice;

/// Takes up what the other refiners have found.
#[derive(Clone, Default)]
pub(crate) struct AfterFlags;

const NAME: &str = "derivations";

impl Refiner for FindDerivations {
    fn name(&self) -> &'static str {
        NAME
    }

    fn refine(&mut self, node: &mut Node, context: &Context, trace: &mut Trace) -> Result<Step, Halt> {
        let space = context.space;
        let control = context.control;
        // With a power map there is no solver for tuples, so few forms are no help.
        let n = space.n();
        let has_powers = space.powers().is_some();
        let points = point_count(space.field(), if has_powers { n } else { n.min(space.m()) });
        let pays = context.thresholds.derivations.solved.iter().any(|worth| worth.holds(n, points));
        // Few forms are fixed at once, but that helps only if their common isometries are few or can be solved for.
        if !(pays || node.tuple(context).is_missed()?) || !node.pools.is_empty() {
            return Ok(Step::Stalled);
        }
        control.begin("solving for derivations", 0.0);
        let mut derivations = Derivations::new(space, control)?;
        if add_nothing(&derivations, node, context) {
            let forms = point_count(space.field(), space.m());
            let pays = derivations.dim() > 2 && context.thresholds.derivations.socles.holds(n, forms);
            return if pays {
                analyse(derivations, node, context, trace).map(|_| Step::Progress)
            } else {
                Ok(Step::Stalled)
            };
        }
        control.note(|| Event::Derivations { dim: derivations.dim() });
        // In characteristic p the derivations of a local ring need not keep its radical, as automorphisms do.
        let centroid = (!has_powers).then(|| Centroid::new(space, control)).transpose()?;
        let radical = centroid.map(|centroid| centroid.radical(control)).transpose()?;
        if let Some(radical) = radical.map(OperatorSpace::new).filter(|radical| radical.dim() > 0) {
            node.meet(Vectors, Vector, &radical.images(), trace)?;
            node.meet(Vectors, Covector, &radical.transposed().images(), trace)?;
            derivations = stabiliser(&derivations, node, Snapshot::default()).unwrap_or(derivations);
        }
        let constituents = analyse(derivations, node, context, trace)?;
        colour(constituents, node, context, trace)?;
        Ok(Step::Progress)
    }
}

impl Refiner for AfterChoice {
    fn name(&self) -> &'static str {
        NAME
    }

    fn refine(&mut self, node: &mut Node, context: &Context, trace: &mut Trace) -> Result<Step, Halt> {
        let Some(modules) = node.modules.clone() else { return Ok(Step::Stalled) };
        let choices: usize = modules.snapshot.iter().map(|counts| counts.choices).sum();
        if let Some(choice) = node.choices.get(choices).cloned() {
            node.meet(choice.side, Vector, &Chain::single(choice.rows), trace)?;
            follow(&modules, node, context, trace)?;
            return Ok(Step::Progress);
        }
        let is_open = |modules: &Modules| {
            matches!(modules.openings(&node[Vectors].flag).next(), Some(Opening::Kinds(..) | Opening::Lines(..)))
        };
        Ok(if node.current_modules().is_some_and(is_open) { Step::Enough } else { Step::Stalled })
    }
}

impl Refiner for AfterFlags {
    fn name(&self) -> &'static str {
        NAME
    }

    fn refine(&mut self, node: &mut Node, context: &Context, trace: &mut Trace) -> Result<Step, Halt> {
        let Some(modules) = node.modules.clone().filter(|modules| modules.snapshot != node.snapshot()) else {
            return Ok(Step::Stalled);
        };
        follow(&modules, node, context, trace)?;
        Ok(Step::Progress)
    }
}

/// Whether there is nothing to gain: they are scalars, or a grading or the solver of tuples accounts for them.
fn add_nothing(derivations: &Derivations, node: &Node, context: &Context) -> bool {
    let is_grading = node.is_root() && derivations.dim() == 2;
    derivations.dim() <= 1 || (is_grading || node.tuple(context).is_reachable()) && derivations.fix_forms()
}

/// The derivations that keep what the node has learnt since the snapshot, unless all do.
fn stabiliser(derivations: &Derivations, node: &Node, since: Snapshot) -> Option<Derivations> {
    let mut smaller = None;
    for side in [Vectors, Forms] {
        let known = since[side as usize];
        let fixed = &node[side];
        let [points, hyperplanes] = &fixed.frames;
        let chosen = node.choices.iter().filter(|choice| choice.side == side).skip(known.choices);
        let subspaces = ((known.points..points.len()).map(|i| points.points().select_rows([i])))
            .chain((known.hyperplanes..hyperplanes.len()).map(|i| hyperplanes.points().select_rows([i]).right_kernel()))
            .chain(chosen.map(|choice| choice.rows.clone()))
            .collect_vec();
        let coarse = (fixed.flag.length() == known.flag_length)
            .then(|| Flag::new(fixed.flag.basis(Vector).field(), fixed.flag.dim()));
        let flag = coarse.as_ref().unwrap_or(&fixed.flag);
        smaller = smaller.as_ref().unwrap_or(derivations).stabiliser(side, flag, &subspaces).or(smaller);
    }
    smaller
}

fn follow(modules: &Modules, node: &mut Node, context: &Context, trace: &mut Trace) -> Result<(), Halt> {
    let constituents = match stabiliser(&modules.constituents.derivations, node, modules.snapshot) {
        None => modules.constituents.clone(),
        Some(smaller) if add_nothing(&smaller, node, context) => {
            node.modules = None;
            return trace.push([0]);
        }
        Some(smaller) => analyse(smaller, node, context, trace)?,
    };
    colour(constituents, node, context, trace)
}

fn analyse(
    derivations: Derivations,
    node: &mut Node,
    context: &Context,
    trace: &mut Trace,
) -> Result<Arc<Constituents>, Halt> {
    trace.push([derivations.dim() as u64])?;
    let (constituents, socles) = Constituents::new(derivations, &node[Vectors].flag, context.control)?;
    node.meet(Vectors, Vector, &socles, trace)?;
    Ok(Arc::new(constituents))
}

/// Cuts each cell by the colours of its kinds.
fn colour(constituents: Arc<Constituents>, node: &mut Node, context: &Context, trace: &mut Trace) -> Result<(), Halt> {
    let f = context.field();
    let n = context.space.n();
    let flag = &node[Vectors].flag;
    let adapted = constituents.adapted(flag);
    let cell_of = flag.levels();
    let first = |(kind, (_, heights)): (usize, &(Matrix, Vec<usize>))| {
        let cells = heights.iter().map(|&height| cell_of[height]);
        hash(constituents.dimensions(kind).into_iter().chain(cells).map(|x| x as u64))
    };
    let colours = colours::refined(adapted.iter().enumerate().map(first).collect(), &constituents, context.space);
    trace.push(colours.iter().copied().sorted())?;

    let keyed = adapted.iter().zip(&colours).flat_map(|((rows, heights), &colour)| {
        let cell_of = &cell_of;
        rows.iter_rows().zip(heights).map(move |(row, &height)| ((cell_of[height], colour), row))
    });
    let mut chain = Chain::single(Matrix::zero(f, 0, n));
    for alike in keyed.sorted_by_key(|&(key, _)| key).collect_vec().chunk_by(|a, b| a.0 == b.0) {
        chain.extend(&Matrix::from_rows(f, n, alike.iter().map(|&(_, row)| row)));
    }
    node.meet(Vectors, Vector, &chain, trace)?;

    let flag = &node[Vectors].flag;
    let adapted = constituents.adapted(flag);
    let cell_of = flag.levels();
    let mut cells = vec![Vec::new(); flag.length()];
    for (kind, (_, heights)) in adapted.iter().enumerate() {
        heights.iter().map(|&height| cell_of[height]).dedup().for_each(|cell| cells[cell].push(kind));
    }
    // A kind that is alone in its colour generates a fixed submodule. If that meets its lowest cell of the flag in a
    // line, the line is a fixed point.
    let counts = colours.iter().counts();
    let mut lowest = Vec::new();
    for kind in (0..colours.len()).filter(|&kind| counts[&colours[kind]] == 1) {
        let reached = constituents.reaches[kind].iter().positions(|&is| is);
        let vectors = reached
            .flat_map(|other| adapted[other].1.iter().take(2).zip(0..).map(move |(&height, i)| (height, other, i)));
        if let [only] = vectors.min_set_by_key(|&(height, ..)| cell_of[height])[..] {
            lowest.push(only);
        }
    }
    for (_, kind, i) in lowest.into_iter().sorted_by_key(|&(height, kind, _)| (cell_of[height], colours[kind])).dedup()
    {
        node.fix(Vectors, Vector, adapted[kind].0.row(i), trace)?;
    }
    node.modules = Some(Arc::new(Modules { constituents, snapshot: node.snapshot(), cells, adapted }));
    Ok(())
}
