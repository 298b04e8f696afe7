//! Ends refinement where the solver of tuples is quicker than chasing flags through a large space.

use super::form_quotients::has_simple_eigenvalue;
use super::refiner::{Refiner, Step};
use crate::engine::node::{Context, Halt, Node, Trace};

#[derive(Clone, Default)]
pub(crate) struct TupleShortcut;

impl Refiner for TupleShortcut {
    fn name(&self) -> &'static str {
        "the shortcut to a tuple"
    }

    fn refine(&mut self, node: &mut Node, context: &Context, _: &mut Trace) -> Result<Step, Halt> {
        let is_tuple = node.tuple(context).is_reached();
        let is_dear = context.space.n() > context.thresholds.tuples.beats_flags && !has_simple_eigenvalue(node);
        Ok(if is_tuple && is_dear { Step::Enough } else { Step::Stalled })
    }
}
