//! For forms that are a subspace of a field, and so all look alike: small sets of them that every autometry permutes.

use super::refiner::{Refiner, Step};
use crate::algebra::quotients::solved_forms;
use crate::engine::node::{Context, Halt, Node, Trace};
use crate::space::scan::point_count;

#[derive(Clone, Default)]
pub(crate) struct FieldForms;

impl Refiner for FieldForms {
    fn name(&self) -> &'static str {
        "the field of the forms"
    }

    fn refine(&mut self, node: &mut Node, context: &Context, _: &mut Trace) -> Result<Step, Halt> {
        let Context { space, thresholds, control, .. } = *context;
        let is_wide = space.m() > 2 && point_count(space.field(), space.m()) >= thresholds.quotients.least_field_forms;
        if !(is_wide && context.solves_tuples()) {
            return Ok(Step::Stalled);
        }
        Ok(node.keep_sets_of_forms(&solved_forms(space, thresholds.solving.words, control)?).into())
    }
}
