//! Refinement by relations: what the dual space would show.
//!
//! For members F and F' of the flag of V, the bivectors of F ^ F' that a fixed space of forms kills make a fixed space.
//! They carry the annihilators of members to fixed subspaces of V. This takes one elimination in up to n^2/2 unknowns for
//! each triple of members, so it waits until a small node is about to branch widely.

use itertools::Itertools;

use super::refiner::{Refiner, Step};
use crate::Matrix;
use crate::engine::node::{Context, Halt, Node, Trace};
use crate::linalg::Chain;
use crate::linalg::Variance::Vector;
use crate::space::Side::{Forms, Vectors};

#[derive(Clone, Default)]
pub(crate) struct Relations;

impl Refiner for Relations {
    fn name(&self) -> &'static str {
        "relations"
    }

    fn refine(&mut self, node: &mut Node, context: &Context, trace: &mut Trace) -> Result<Step, Halt> {
        let f = context.field();
        let n = context.space.n();
        let flag = &node[Vectors].flag;
        if !context.thresholds.flags.relations.holds(n, node.width) || flag.length() == 1 || flag.is_complete() {
            return Ok(Step::Stalled);
        }
        let flag = flag.clone();
        let basis = flag.basis(Vector);
        let ends = flag.cells().map(|cell| cell.end).collect_vec();
        let forms = node[Forms].flag.basis(Vector).iter_rows().map(|form| context.space.form(form));
        let forms = forms.map(|form| &(basis * &form) * &basis.transpose()).collect_vec();
        let counts = node[Forms].flag.cells().map(|cell| cell.end).collect_vec();
        for (a, &small) in ends.iter().enumerate() {
            for &large in &ends[a..] {
                let pairs = (0..small).flat_map(|i| (i + 1..large).map(move |j| (i, j))).collect_vec();
                let mut last = 0;
                for &count in counts.iter().rev() {
                    let relations = Matrix::from_fn(f, pairs.len(), count, |at, k| forms[k][pairs[at]]).left_kernel();
                    // Many relations reach everything.
                    if relations.rows() > large {
                        break;
                    } else if std::mem::replace(&mut last, relations.rows()) == relations.rows() {
                        continue;
                    }
                    let mut contractions = Matrix::zero(f, n * last, n);
                    for (r, relation) in relations.iter_rows().enumerate() {
                        for (&(i, j), &x) in pairs.iter().zip(relation) {
                            contractions.row_mut(i * last + r)[j] = x;
                            contractions.row_mut(j * last + r)[i] = f.neg(x);
                        }
                    }
                    let mut chain = Chain::single(Matrix::zero(f, 0, n));
                    for cell in flag.cells().rev().filter(|cell| cell.end <= large) {
                        chain.extend(&(&contractions.select_rows(cell.start * last..cell.end * last) * basis));
                    }
                    node.meet(Vectors, Vector, &chain, trace)?;
                    if node[Vectors].flag.length() > flag.length() {
                        return Ok(Step::Progress);
                    }
                }
            }
        }
        Ok(Step::Stalled)
    }
}
