//! Lets new fixed points and hyperplanes refine the flags. A basis of hyperplanes gives a basis of points.

use super::refiner::{Refiner, Step};
use crate::engine::node::{Context, Halt, Node, Trace};
use crate::linalg::Chain;
use crate::linalg::Variance::{Covector, Vector};
use crate::space::Side::{Forms, Vectors};

#[derive(Clone, Default)]
pub(crate) struct Frames {
    /// By side and variance, how many points have refined the flag.
    met: [[usize; 2]; 2],
}

impl Refiner for Frames {
    fn name(&self) -> &'static str {
        "frames"
    }

    fn refine(&mut self, node: &mut Node, _: &Context, trace: &mut Trace) -> Result<Step, Halt> {
        for side in [Vectors, Forms] {
            for variance in [Covector, Vector] {
                let frame = &node[side].frames[variance as usize];
                let met = self.met[side as usize][variance as usize];
                if frame.len() == met || node.frame(side).is_full() && node[side].flag.is_complete() {
                    continue;
                }
                let full = frame.is_full();
                let points = frame.scaled();
                let roots: Vec<usize> = (0..frame.len()).map(|i| frame.root(i)).collect();
                self.met[side as usize][variance as usize] = points.rows();
                if full && variance == Covector {
                    let dual = points.inverted().transpose();
                    let sum =
                        |root: usize| dual.apply(&roots.iter().map(|&r| u32::from(r == root)).collect::<Vec<_>>());
                    dual.iter_rows().try_for_each(|point| node.fix(side, Vector, point, trace))?;
                    if side == Forms {
                        (0..roots.len()).try_for_each(|root| node.fix(side, Vector, &sum(root), trace))?;
                    }
                } else {
                    let backwards = (points.rows() > 1 && !full).then(|| points.reversed());
                    for rows in [points].into_iter().chain(backwards) {
                        node.meet(side, variance, &Chain::stepwise(rows), trace)?;
                    }
                }
                return Ok(Step::Progress);
            }
        }
        Ok(Step::Stalled)
    }
}
