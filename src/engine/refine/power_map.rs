//! Refinement by the power map.
//!
//! For odd p it is a slice that is fixed from the start. For p = 2 a fixed vector has a fixed square, a fixed form is
//! linear on its radical, and each member of the flag has a span of squares.

use super::refiner::{Refiner, Step};
use crate::engine::node::{Context, Halt, Node, Slice, Trace};
use crate::linalg::Variance::{Covector, Vector};
use crate::linalg::{Chain, kernel};
use crate::space::Side::{Forms, Vectors};
use crate::{Matrix, Space};

#[derive(Clone, Default)]
pub(crate) struct PowerMap {
    has_begun: bool,
    /// How many fixed vectors have been squared.
    squared: usize,
    /// How many fixed forms have been restricted to their radicals.
    restricted: usize,
}

#[derive(Clone, Default)]
pub(crate) struct Squares {
    /// The length of the flag of V when it was last used.
    length: usize,
}

impl Refiner for PowerMap {
    fn name(&self) -> &'static str {
        "the power map"
    }

    fn refine(&mut self, node: &mut Node, context: &Context, trace: &mut Trace) -> Result<Step, Halt> {
        let (space, Some(powers)) = (context.space, context.space.powers()) else { return Ok(Step::Stalled) };
        if !std::mem::replace(&mut self.has_begun, true) {
            node.meet(Vectors, Vector, &Chain::single(space.radical().basis().clone()), trace)?;
            node.meet(Forms, Vector, &Chain::single(context.slices(Forms).0.left_kernel()), trace)?;
            if !space.is_quadratic() {
                node.slices.push(Slice::new([Forms, Vectors], powers.clone()));
                trace_form(space, powers).map_or(Ok(()), |form| node.fix(Vectors, Covector, &form, trace))?;
            }
            return Ok(Step::Progress);
        }
        let vectors = node.frame(Vectors).points();
        let forms = node.frame(Forms).points();
        if !space.is_quadratic() {
            Ok(Step::Stalled)
        } else if let Some(squares) = (self.squared < vectors.rows())
            .then(|| vectors.select_rows(self.squared..vectors.rows()))
            .and_then(|fresh| space.powers_on(&fresh))
        {
            self.squared = vectors.rows();
            squares.transpose().iter_rows().try_for_each(|square| node.fix(Forms, Covector, square, trace))?;
            Ok(Step::Progress)
        } else if self.restricted < forms.rows().min(context.thresholds.flags.least_slices) {
            let form = space.recombined(&forms.select_rows([self.restricted]));
            self.restricted += 1;
            let mut chain = Chain::single(form.elementary_factor().basis().clone());
            chain.extend(form.radical().basis());
            node.meet(Vectors, Vector, &chain, trace).map(|()| Step::Progress)
        } else {
            Ok(Step::Stalled)
        }
    }
}

/// An invertible power map makes V an algebra, in which each multiplication has a trace.
fn trace_form(space: &Space, powers: &Matrix) -> Option<Vec<u32>> {
    let f = space.field();
    let inverse = (space.m() == space.n()).then(|| powers.inverse())??.transpose();
    let mut form = vec![0; space.n()];
    space.matrices().iter().zip(inverse.iter_rows()).for_each(|(g, row)| kernel::axpy(f, &mut form, 1, &g.apply(row)));
    Some(form)
}

impl Refiner for Squares {
    fn name(&self) -> &'static str {
        "squares of members"
    }

    fn refine(&mut self, node: &mut Node, context: &Context, trace: &mut Trace) -> Result<Step, Halt> {
        let space = context.space;
        let flag = &node[Vectors].flag;
        let is_new = std::mem::replace(&mut self.length, flag.length()) != flag.length();
        if !(is_new && space.is_quadratic()) || flag.length() == 1 || flag.is_complete() {
            return Ok(Step::Stalled);
        }
        let n = space.n();
        let values = space.on_rows(flag.basis(Vector)).upper().transpose();
        let highest = (0..n).flat_map(|i| i + 1..n).chain(0..n).collect::<Vec<_>>();
        let mut chain = Chain::single(values.select_rows([]));
        for cell in flag.cells() {
            chain.extend(&values.select_rows((0..highest.len()).filter(|&at| cell.contains(&highest[at]))));
        }
        node.meet(Forms, Covector, &chain, trace).map(|()| Step::Progress)
    }
}
