//! Fixes a section that is one line over a field K, in two choices.
//!
//! The first is a point v. The second is one of the points vx, for the conjugates x of a standard generator of K.
//! Together they fix x, and so the whole basis v, vx, vx^2, ...

use std::sync::Arc;

use crate::engine::node::{Cell, Context, FieldLine, Halt, Node, SubspaceCell, Trace};
use crate::engine::refine::{Refiner, Step};
use crate::linalg::Variance::Vector;
use crate::linalg::{Chain, Poly};
use crate::{Error, Matrix, Result};

/// A line whose two choices are being made.
#[derive(Clone)]
struct Begun {
    line: Arc<FieldLine>,
    /// The number of choices before those.
    depth: usize,
}

/// The cell of the first choice, on which the node must then branch.
pub(super) fn begin(node: &mut Node, line: FieldLine) -> Box<dyn Cell> {
    let line = Arc::new(line);
    node.owned.set(Begun { line: line.clone(), depth: node.choices.len() });
    Box::new(line)
}

/// The cell of the second choice, if the first has just been made.
pub(super) fn conjugates(node: &Node) -> Result<Option<Box<dyn Cell>>> {
    let Some(Begun { line, depth }) = node.owned.get() else { return Ok(None) };
    let neighbours = line.neighbours(&line.element(&node.choices[*depth])?);
    let children = (0..neighbours.rows()).map(|i| neighbours.select_rows([i])).collect();
    Ok(Some(Box::new(SubspaceCell { section: line.section.clone(), children, name: "conjugates", symmetric: true })))
}

/// Fixes the basis once both choices are made, and holds the other refiners back until then.
#[derive(Clone, Default)]
pub(crate) struct FieldPowers;

impl Refiner for FieldPowers {
    fn name(&self) -> &'static str {
        "powers in a field"
    }

    fn refine(&mut self, node: &mut Node, context: &Context, trace: &mut Trace) -> Result<Step, Halt> {
        let Some(Begun { line, depth }) = node.owned.get().cloned() else { return Ok(Step::Stalled) };
        let [first, second] = &node.choices[depth..] else { return Ok(Step::Enough) };
        let f = context.field();
        let start = line.element(first)?;
        let next = line.element(second)?.monic();
        let neighbours = line.neighbours(&start);
        let next = neighbours.iter_rows().find(|row| Poly::new(f, row.to_vec()).monic() == next);
        let next = next.ok_or_else(|| Error::Internal("a choice is no conjugate of the field's generator".into()))?;
        let start = line.field.multiplication(start.coefficients());
        let step = &line.field.multiplication(next) * &start.inverted();
        let basis = &line.field.spin(start.row(0), &step) * &line.section.basis;
        node.owned.remove::<Begun>();

        let mut chain = Chain::single(line.section.below.clone());
        (0..basis.rows()).for_each(|i| chain.extend(&basis.select_rows([i])));
        if line.section.below.rows() == 0 {
            // The sum ties their scales.
            let sum = &Matrix::from_fn(f, 1, basis.rows(), |_, _| 1) * &basis;
            basis.above(&sum).iter_rows().try_for_each(|point| node.fix(line.section.side, Vector, point, trace))?;
        }
        node.meet(line.section.side, Vector, &chain, trace)?;
        Ok(Step::Progress)
    }
}
