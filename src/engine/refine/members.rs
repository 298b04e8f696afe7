//! For each member F of the flag of V: the brackets of F with the members of V, and its images under those of W*.
//!
//! Each vector of a basis of F costs two eliminations.

use super::refiner::{Refiner, Step};
use crate::Matrix;
use crate::engine::node::{Context, Halt, Node, Trace};
use crate::linalg::Chain;
use crate::linalg::Variance::{Covector, Vector};
use crate::space::Side::{Forms, Vectors};

#[derive(Clone)]
pub(crate) struct Members {
    /// The lengths of the flags when their members were last multiplied out.
    lengths: [usize; 2],
}

impl Default for Members {
    fn default() -> Self {
        Self { lengths: [1; 2] }
    }
}

impl Refiner for Members {
    fn name(&self) -> &'static str {
        "products of members"
    }

    fn refine(&mut self, node: &mut Node, context: &Context, trace: &mut Trace) -> Result<Step, Halt> {
        if node.tuple(context).is_pencil() || node[Vectors].flag.is_complete() {
            return Ok(Step::Stalled);
        }
        let lengths = [Vectors, Forms].map(|side| node[side].flag.length());
        if std::mem::replace(&mut self.lengths, lengths) == lengths {
            return Ok(Step::Stalled);
        }
        let [vectors, forms] = [Vectors, Forms].map(|side| node[side].flag.clone());
        let limits = &context.thresholds.flags;
        let takes_all = context.space.n() <= limits.all_members || vectors.length() <= limits.short_flag;

        for (to, from) in [(Forms, &vectors), (Vectors, &forms)] {
            let dim = node[to].flag.dim();
            let mut chain = Chain::single(Matrix::zero(context.field(), 0, dim));
            let mut last = Vec::new();
            for cell in vectors.cells().filter(|cell| takes_all || cell.end <= limits.all_members / 4) {
                let saturated = |chain: &Chain| chain.levels.len() == dim && chain.levels[dim - 1] == 0;
                for i in cell {
                    if !saturated(&chain) {
                        context.control.check()?;
                        let slice = context.vector_slice(vectors.basis(Vector).row(i));
                        chain = chain.join(&from.image(&if to == Forms { slice.transpose() } else { slice }));
                    }
                }
                if saturated(&chain) {
                    break;
                }
                if chain.levels != last {
                    node.meet(to, Covector, &chain, trace)?;
                    last.clone_from(&chain.levels);
                }
            }
        }
        Ok(Step::Progress)
    }
}
