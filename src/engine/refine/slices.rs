//! Refinement by slices.
//!
//! The space is a trilinear form on V x V x W*. Fixing a point in one place leaves a bilinear form, a *slice*, which
//! carries the flag of one remaining place into the dual of the other. Fixing points in two places leaves a hyperplane
//! in the third. Each use of a slice costs one elimination.

use super::refiner::{Refiner, Step};
use crate::engine::node::{Context, Halt, Node, Slice, Trace};
use crate::linalg::Variance::Covector;
use crate::space::Side::{self, Forms, Vectors};

#[derive(Clone, Default)]
pub(crate) struct Slices {
    /// For each slice of the node, in each direction.
    uses: Vec<[Use; 2]>,
    /// By side, how many fixed points have their slice.
    made: [usize; 2],
}

#[derive(Clone, Copy, Default)]
struct Use {
    /// The lengths of the flags when it was last applied.
    lengths: [usize; 2],
    mapped_points: usize,
}

impl Refiner for Slices {
    fn name(&self) -> &'static str {
        "slices"
    }

    fn refine(&mut self, node: &mut Node, context: &Context, trace: &mut Trace) -> Result<Step, Halt> {
        let mut progress = false;
        self.uses.resize(node.slices.len(), Default::default());
        for (index, uses) in self.uses.iter_mut().enumerate() {
            let slice = node.slices[index].clone();
            for (way, (matrix, used)) in slice.matrices.iter().zip(uses).enumerate() {
                let from = slice.sides[way];
                let to = slice.sides[1 - way];
                if to == Forms && node.frame(Forms).is_rigid() {
                    continue;
                }
                let fresh = used.mapped_points..node.frame(from).len();
                if !fresh.is_empty() {
                    used.mapped_points = fresh.end;
                    for row in (&node.frame(from).points().select_rows(fresh) * matrix).iter_rows() {
                        node.fix(to, Covector, row, trace)?;
                    }
                    progress = true;
                }
                if node[Vectors].frames.iter().any(|frame| frame.is_full()) {
                    return Ok(Step::Progress);
                }
                let lengths = slice.sides.map(|side| node[side].flag.length());
                if used.lengths != lengths {
                    used.lengths = lengths;
                    node.meet(to, Covector, &node[from].flag.image(matrix), trace)?;
                    progress = true;
                }
            }
        }
        for side in [Forms, Vectors] {
            progress |= self.add(node, context, side, !progress);
        }
        Ok(progress.into())
    }
}

impl Slices {
    /// Adds the slice of the next fixed point of a side.
    fn add(&mut self, node: &mut Node, context: &Context, side: Side, stalled: bool) -> bool {
        let n = context.space.n();
        let made = &mut self.made[side as usize];
        let limits = &context.thresholds.flags;
        let needed = stalled && side == Vectors && n <= limits.all_slices;
        let wanted =
            (needed || *made < (limits.slice_rows / n).max(limits.least_slices)) && !node.tuple(context).is_pencil();
        let Some(point) = node.frame(side).points().iter_rows().nth(*made).filter(|_| wanted) else { return false };
        *made += 1;
        node.slices.push(match side {
            Forms => Slice::new([Vectors; 2], context.space.form(point)),
            Vectors => Slice::new([Forms, Vectors], context.vector_slice(point)),
        });
        true
    }
}
