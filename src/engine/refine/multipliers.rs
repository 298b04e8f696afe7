//! Refinement by fixed vectors that act as the multiplications of a semifield do.
//!
//! If the maps b(u, .) of some fixed vectors with tied scales share their kernel N and their image, then their
//! quotients are fixed operators on V / N. The flags alone see nothing of that, since every such map is onto.

use super::refiner::{Refiner, Step};
use super::words::least_eigenspace;
use crate::Matrix;
use crate::engine::node::{Context, Halt, Node, Trace};
use crate::linalg::Variance::Vector;
use crate::linalg::{Chain, Subspace};
use crate::space::Side::Vectors;

#[derive(Clone, Default)]
pub(crate) struct Multipliers {
    /// How many tied vectors there were the last time.
    used: usize,
}

impl Refiner for Multipliers {
    fn name(&self) -> &'static str {
        "quotients of multiplications"
    }

    fn refine(&mut self, node: &mut Node, context: &Context, trace: &mut Trace) -> Result<Step, Halt> {
        let frame = node.frame(Vectors);
        let limits = &context.thresholds.quotients;
        let tied: Vec<usize> = (0..frame.len()).filter(|&i| frame.root(i) == 0).take(limits.multipliers).collect();
        if tied.len() <= self.used.max(1) || node[Vectors].flag.is_complete() {
            return Ok(Step::Stalled);
        }
        self.used = tied.len();
        let vectors = frame.scaled().select_rows(tied);
        let first = context.vector_slice(vectors.row(0));
        let kernel = Subspace::new(first.right_kernel());
        let forms = first.independent_rows();
        let killers = first.left_kernel();
        let basis = kernel.complement();
        let is_alike = |u: &[u32]| {
            let slice = context.vector_slice(u);
            (&killers * &slice).is_zero() && (&slice * &kernel.basis().transpose()).is_zero()
        };
        if forms.len() < 2 || !vectors.iter_rows().all(is_alike) {
            return Ok(Step::Stalled);
        }
        let map = |u: &[u32]| &basis * &context.vector_slice(u).select_rows(forms.iter().copied()).transpose();
        let inverse = map(vectors.row(0)).inverted();
        let operator = |row: &Matrix| &map((row * &vectors).data()) * &inverse;
        if let Some(eigenspace) = least_eigenspace(operator, vectors.rows(), limits.words, context, trace)? {
            let mut chain = Chain::single(kernel.basis().clone());
            chain.extend(&(&eigenspace.basis * &basis));
            node.meet(Vectors, Vector, &chain, trace)?;
        }
        Ok(Step::Progress)
    }
}
