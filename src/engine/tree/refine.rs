//! Refinement by linear algebra: what follows from the fixed points and subspaces of a node.
//!
//! The space is a trilinear form on V x V x W*. Fixing a point in one place leaves a bilinear form, a *slice*, which
//! carries the flag of one remaining place into the dual of the other. Fixing points in two places leaves a hyperplane
//! in the third. Each step uses only what the stabiliser of the node preserves, in an order that depends only on
//! earlier steps, so equivalent nodes get equivalent results and equal traces. Cheap steps run until they stall.

use std::sync::Arc;

use super::node::{Context, Node};
use super::trace::{Halt, Trace};
use crate::Matrix;
use crate::linalg::{Chain, Variance};
use crate::space::Side::{self, Forms, Vectors};
use Variance::{Covector, Vector};

/// A side has slices with about this many rows in all; more would cost more than they find.
const SLICE_ROWS: usize = 200;
/// Up to this n, every fixed vector gets its slice before the node gives up.
const ALL_SLICES: usize = 100;
/// In a space of dimension above this, only members of up to a quarter of it are multiplied out.
const SMALL: usize = 32;

/// A fixed bilinear form, up to a scalar, on one side times another.
#[derive(Clone)]
pub(super) struct Slice {
    sides: [Side; 2],
    /// The matrix, and its transpose where the sides differ.
    matrices: Arc<[Matrix]>,
    /// The side whose point this slice belongs to, if any.
    source: Option<Side>,
    /// For each direction: the lengths of the flags when it was last applied, and the points that it has mapped.
    applied: [[usize; 2]; 2],
    mapped: [usize; 2],
}

impl Slice {
    pub(super) fn new(sides: [Side; 2], matrix: Matrix, source: Option<Side>) -> Self {
        let transpose = (sides[0] != sides[1]).then(|| matrix.transpose());
        let matrices = [matrix].into_iter().chain(transpose).collect();
        Self { sides, matrices, source, applied: [[0; 2]; 2], mapped: [0; 2] }
    }
}

impl Node {
    /// Refines until V has a basis of fixed points or nothing more follows.
    pub(super) fn refine(&mut self, context: &Context, trace: &mut Trace) -> Result<(), Halt> {
        while !self.frame(Vectors).is_full() {
            context.control.check()?;
            if self.apply_operators(context, trace)? || self.spin(context, trace)? {
                continue;
            }
            // The solver of tuples is quicker than chasing flags through a large space without a simple eigenvalue.
            let (n, tuple) = (context.space.n(), self.allows_tuple(context));
            if tuple && self.frame(Forms).is_rigid() && n > 12 && !self.operators.found_simple {
                break;
            }
            let progress = self.meet_frames(trace)?
                || self.bracket_planes(context, trace)?
                || self.apply_slices(context, trace)?
                || !self.is_pencil(context)
                    && !self[Vectors].flag.is_complete()
                    && self.multiply_members(context, trace)?;
            if !progress {
                break;
            }
        }
        Ok(())
    }

    /// Two forms are best searched by themselves, with V left to the solver of tuples.
    fn is_pencil(&self, context: &Context) -> bool {
        context.space.m() == 2 && self.allows_tuple(context)
    }

    /// A plane of V has one bracket, which is a hyperplane of forms.
    fn bracket_planes(&mut self, context: &Context, trace: &mut Trace) -> Result<bool, Halt> {
        let Some(plane) = self.planes.0.get(self.planes.1).map(|plane| plane.basis()) else { return Ok(false) };
        let bracket = &context.vector_slice(plane.row(0)) * &plane.select_rows([1]).transpose();
        self.planes.1 += 1;
        self.fix(Forms, Covector, bracket.data(), trace)?;
        // With three forms it is a line, often a tangent to the Pfaffian curve, whose other points of contact are fixed.
        if context.space.m() == 3 && !bracket.is_zero() {
            self.add_nest(Forms, bracket.transpose().right_kernel());
        }
        Ok(true)
    }

    /// Lets new points and hyperplanes refine the flags. A basis of hyperplanes gives a basis of points.
    fn meet_frames(&mut self, trace: &mut Trace) -> Result<bool, Halt> {
        for side in [Vectors, Forms] {
            for variance in [Covector, Vector] {
                let (frame, met) = (&self[side].frames[variance as usize], self[side].met[variance as usize]);
                if frame.len() == met || self.frame(side).is_full() && self[side].flag.is_complete() {
                    continue;
                }
                let (full, points) = (frame.is_full(), frame.scaled());
                let roots: Vec<usize> = (0..frame.len()).map(|i| frame.root(i)).collect();
                self[side].met[variance as usize] = points.rows();
                if full && variance == Covector {
                    let dual = points.inverted().transpose();
                    let sum =
                        |root: usize| dual.apply(&roots.iter().map(|&r| u32::from(r == root)).collect::<Vec<_>>());
                    dual.iter_rows().try_for_each(|point| self.fix(side, Vector, point, trace))?;
                    if side == Forms {
                        (0..roots.len()).try_for_each(|root| self.fix(side, Vector, &sum(root), trace))?;
                    }
                } else {
                    let backwards = (points.rows() > 1 && !full).then(|| points.reversed());
                    for rows in [points].into_iter().chain(backwards) {
                        self.meet(side, variance, &Chain::stepwise(rows), trace)?;
                    }
                }
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Applies each slice that has news, to fixed points and to flags. New slices are made only when these stall.
    fn apply_slices(&mut self, context: &Context, trace: &mut Trace) -> Result<bool, Halt> {
        let mut progress = false;
        for index in 0..self.slices.len() {
            let Slice { sides, matrices, .. } = self.slices[index].clone();
            for (way, matrix) in matrices.iter().enumerate() {
                let (from, to) = (sides[way], sides[1 - way]);
                if to == Forms && self.frame(Forms).is_rigid() {
                    continue;
                }
                let (mapped, known) = (self.slices[index].mapped[way], self.frame(from).len());
                if mapped < known {
                    self.slices[index].mapped[way] = known;
                    for row in (&self.frame(from).points().select_rows(mapped..known) * matrix).iter_rows() {
                        self.fix(to, Covector, row, trace)?;
                    }
                    progress = true;
                }
                if self[Vectors].frames.iter().any(|frame| frame.is_full()) {
                    return Ok(true);
                }
                let lengths = sides.map(|side| self[side].flag.length());
                if self.slices[index].applied[way] != lengths {
                    self.slices[index].applied[way] = lengths;
                    self.meet(to, Covector, &self[from].flag.image(matrix), trace)?;
                    progress = true;
                }
            }
        }
        Ok([Forms, Vectors]
            .into_iter()
            .fold(progress, |progress, side| self.add_slice(context, side, !progress) | progress))
    }

    /// Adds the slice of the next fixed point of a side.
    fn add_slice(&mut self, context: &Context, side: Side, stalled: bool) -> bool {
        let (n, made) = (context.space.n(), self.slices.iter().filter(|slice| slice.source == Some(side)).count());
        // In a sparse space each vector sees only its own neighbourhood.
        let needed = stalled && side == Vectors && n <= ALL_SLICES;
        let wanted = (needed || made < (SLICE_ROWS / n).max(3)) && !self.is_pencil(context);
        let Some(point) = self.frame(side).points().iter_rows().nth(made).filter(|_| wanted) else { return false };
        self.slices.push(match side {
            Forms => Slice::new([Vectors; 2], context.space.form(point), Some(side)),
            Vectors => Slice::new([Forms, Vectors], context.vector_slice(point), Some(side)),
        });
        true
    }

    /// For each member F of the flag of V: the brackets of F with the members of V, and its images under those of W*.
    fn multiply_members(&mut self, context: &Context, trace: &mut Trace) -> Result<bool, Halt> {
        let lengths = [Vectors, Forms].map(|side| self[side].flag.length());
        if std::mem::replace(&mut self.multiplied, lengths) == lengths {
            return Ok(false);
        }
        let flags = [Vectors, Forms].map(|side| self[side].flag.clone());
        let n = context.space.n();

        for (to, from) in [(Forms, &flags[0]), (Vectors, &flags[1])] {
            let dim = self[to].flag.dim();
            let mut chain = Chain::single(Matrix::zero(context.field(), 0, dim));
            let mut last = Vec::new();
            for cell in flags[0].cells().filter(|cell| n <= SMALL || cell.end <= SMALL / 4 || flags[0].length() <= 3) {
                let saturated = |chain: &Chain| chain.levels.len() == dim && chain.levels[dim - 1] == 0;
                for i in cell {
                    if !saturated(&chain) {
                        context.control.check()?;
                        let slice = context.vector_slice(flags[0].basis(Vector).row(i));
                        chain = chain.join(&from.image(&if to == Forms { slice.transpose() } else { slice }));
                    }
                }
                if saturated(&chain) {
                    break;
                }
                if chain.levels != last {
                    self.meet(to, Covector, &chain, trace)?;
                    last.clone_from(&chain.levels);
                }
            }
        }
        Ok(true)
    }
}

impl Context<'_> {
    /// The m x n matrix of b(v, .).
    pub(super) fn vector_slice(&self, v: &[u32]) -> Matrix {
        Matrix::from_data(self.field(), self.space.m(), self.space.n(), self.slices(Vectors).0.apply(v))
    }
}
