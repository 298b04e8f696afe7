//! What a reduction answers, and the pieces that answers are put together from.

use rayon::prelude::*;

use crate::engine::leaf::Leaf;
use crate::engine::tuning::PARALLEL_ENTRIES;
use crate::limits::check_room;
use crate::{BigUint, Control, Matrix, Result, Space};

/// A canonical basis and its stabiliser.
pub(crate) struct Symmetry {
    /// Rows on which isometric spaces have equal spans.
    pub basis: Matrix,
    pub order: BigUint,
    /// Generators of the group of the g for which g times the basis is canonical too; incomplete unless wanted.
    pub changes: Vec<Matrix>,
    /// Whether they are proved to generate it.
    pub proved: bool,
}

/// A subspace of V, and the forms on it.
pub(crate) struct Part {
    pub rows: Matrix,
    pub space: Space,
}

impl Symmetry {
    /// From the least leaf of a search.
    pub(super) fn of_leaf(mut leaf: Leaf, wants_generators: bool, control: &Control) -> Result<Self> {
        let mut changes = Vec::new();
        let mut proved = true;
        if wants_generators {
            if let Some(tuple) = &leaf.tuple {
                let isometries = tuple.generators(control)?;
                leaf.generators.extend(isometries.elements);
                proved = isometries.proved;
            }
            let entries = leaf.basis.data().len();
            check_room(leaf.generators.len(), entries)?;
            let inverse = leaf.basis.inverted();
            let on_basis = |g| control.check().map(|()| &(&leaf.basis * g) * &inverse);
            let generators = leaf.generators.par_iter().with_min_len(PARALLEL_ENTRIES.div_ceil(entries));
            changes = generators.map(on_basis).collect::<Result<_>>()?;
        }
        Ok(Self { order: leaf.whole_order(control)?, basis: leaf.basis, changes, proved })
    }
}

impl Part {
    pub(super) fn new(space: &Space, rows: Matrix) -> Self {
        Self { space: space.restricted(&rows), rows }
    }
}

/// The identity of size n, with a block put in.
pub(super) fn embedded(n: usize, top: usize, left: usize, block: &Matrix) -> Matrix {
    let mut g = Matrix::identity(block.field(), n);
    g.set_block(top, left, block);
    g
}

/// Moves `count` blocks of `size` indices cyclically.
pub(super) fn cycle(field: crate::Field, size: usize, count: usize) -> Matrix {
    Matrix::from_fn(field, size * count, size * count, |i, j| u32::from((i + size) % (size * count) == j))
}
