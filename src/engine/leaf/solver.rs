//! What a solver of leaves is asked, and what it answers.

use super::marks::Marks;
use crate::algebra::Tuple;
use crate::engine::event::Label;
use crate::engine::node::{Cell, Context, Node, Stop};
use crate::space::Side;
use crate::{BigUint, Control, Matrix, Result};

pub(crate) trait LeafSolver: Sync {
    fn name(&self) -> &'static str;

    fn label(&self) -> Label {
        Label::of::<Self>(self.name())
    }

    fn applies(&self, node: &Node, context: &Context) -> bool;

    /// Whether a node that it applies to is a leaf at once, before any selector is asked.
    fn is_free(&self) -> bool {
        true
    }

    /// If it is not free: how many children are worth trying to avoid it.
    fn price(&self, _: &Node, _: &Context) -> u64 {
        0
    }

    /// The factor by which a choice on this side is dearer than it seems, if it would put this solver out of reach.
    fn surcharge(&self, _: Side, _: &Node, _: &Context) -> Result<Option<u64>> {
        Ok(None)
    }

    /// Whether keeping this solver in reach is worth the cell that wins under its surcharge.
    fn is_worth(&self, _: &dyn Cell, _: &Node, _: &Context) -> bool {
        true
    }

    fn normalise(&self, node: &Node, context: &Context) -> Result<Normal, Stop>;
}

/// A basis in a normal form under some group, and its stabiliser as changes of that basis.
pub(crate) struct Normal {
    pub basis: Matrix,
    pub order: BigUint,
    pub changes: Vec<Matrix>,
    /// Its isometries belong to the stabiliser too. They fix every form, so the search never needs them.
    pub tuple: Option<Tuple>,
}

impl Normal {
    /// Runs a method that keeps the scale of the first basis vector, with the vector of a power map in that place.
    pub(super) fn with_border(
        basis: &Matrix,
        border: usize,
        method: impl FnOnce(&Matrix) -> Result<Self>,
    ) -> Result<Self> {
        if border == 0 {
            return method(basis);
        }
        let f = basis.field();
        let inner = |a: &Matrix| a.block(1..a.rows(), 1..a.rows());
        let Self { basis, order, changes, tuple } = method(&Matrix::identity(f, 1).direct_sum(basis))?;
        let changes = changes.iter().filter(|g| g[(0, 0)] == 1).map(inner).collect();
        Ok(Self { basis: inner(&basis), order: order / (f.q() - 1), changes, tuple })
    }
}

pub(crate) struct Leaf {
    /// A basis of V, as rows, that the node determines up to its stabiliser.
    pub basis: Matrix,
    /// The space and the choices on that basis.
    pub certificate: Vec<u32>,
    /// The order of the stabiliser, over that of the isometries of `tuple`.
    pub order: BigUint,
    /// Maps v -> vg that generate the stabiliser, together with the isometries of `tuple`.
    pub generators: Vec<Matrix>,
    pub tuple: Option<Tuple>,
}

impl Leaf {
    pub(crate) fn whole_order(&self, control: &Control) -> Result<BigUint> {
        self.tuple.as_ref().map_or(Ok(self.order.clone()), |tuple| Ok(&self.order * tuple.order(control)?))
    }

    pub(crate) fn new(solver: &dyn LeafSolver, node: &Node, context: &Context) -> Result<Self, Stop> {
        let Normal { basis, order, changes, tuple } = solver.normalise(node, context)?;
        let inverse = basis.inverted();
        let generators = changes.iter().map(|change| &(&inverse * change) * &basis).collect();
        let certificate = Marks::new(context.space, node.choices.iter(), &basis).certificate();
        Ok(Self { basis, certificate, order, generators, tuple })
    }
}
