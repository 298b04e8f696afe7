//! The leaf whose forms are fixed up to a scalar. Squares come from scalars on V, which leaves at most two tuples.

use super::solver::{LeafSolver, Normal};
use crate::algebra::Tuple;
use crate::engine::node::{Cell, Context, Node, Stop};
use crate::space::Side::{self, Forms, Vectors};
use crate::{BigUint, Matrix, Result};

pub(crate) struct FixedForms;

impl LeafSolver for FixedForms {
    fn name(&self) -> &'static str {
        "the isometries of a tuple"
    }

    fn applies(&self, node: &Node, context: &Context) -> bool {
        node.tuple(context).is_reached()
    }

    fn surcharge(&self, side: Side, node: &Node, context: &Context) -> Result<Option<u64>> {
        Ok((side == Vectors && node.tuple(context).is_needed()?).then_some(context.thresholds.tuples.forfeit))
    }

    fn is_worth(&self, cell: &dyn Cell, node: &Node, context: &Context) -> bool {
        node.tuple(context).is_worth(cell)
    }

    fn normalise(&self, node: &Node, context: &Context) -> Result<Normal, Stop> {
        let f = context.field();
        let n = context.space.n();
        let forms = context.space.recombined(&node.frame(Forms).scaled());
        let tuple = Tuple::new(forms.matrices(), context.thresholds.tuples.start, context.control)?;
        let mut changes = vec![Matrix::scalar(f, n, f.primitive())];
        if f.p() == 2 {
            let basis = tuple.basis().clone();
            let order = (f.q() - 1).into();
            return Ok(Normal { basis, order, changes, tuple: Some(tuple) });
        }
        let twisted = tuple.scaled(f.primitive(), context.control)?;
        let mut order = BigUint::from(f.q() / 2);
        let ordering = tuple.discriminants().cmp(twisted.discriminants());
        if ordering.is_eq() {
            changes.push(twisted.basis() * &tuple.basis().inverted());
            order *= 2u32;
        }
        let tuple = if ordering.is_le() { tuple } else { twisted };
        Ok(Normal { basis: tuple.basis().clone(), order, changes, tuple: Some(tuple) })
    }
}
