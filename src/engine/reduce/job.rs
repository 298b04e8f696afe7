//! What the reductions are asked, and what they answer.

use crate::algebra::{Scalars, Tuple};
use crate::engine::node::Context;
use crate::engine::thresholds::Thresholds;
use crate::engine::tree::{Methods, Tree};
use crate::limits::check_room;
use crate::{BigUint, Control, Matrix, Result, Space};

/// Everything that a canonical form depends on, but for the space.
pub(crate) struct Rules {
    /// The first that applies is taken.
    pub reductions: &'static [Recogniser],
    pub methods: Methods,
    pub thresholds: Thresholds,
}

pub(crate) type Recogniser = fn(&Space, Job) -> Result<Option<Reduction>>;

/// What is asked of a search.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub control: &'a Control,
    /// Whether the generators are wanted.
    pub generators: bool,
    pub rules: &'a Rules,
}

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

pub(crate) enum Reduction {
    /// A complement of the radical, and the radical. Also for n = 0.
    Radical(Part, Matrix),
    /// A complement of the factors of order p^2, and their generators.
    Cyclic(Part, Matrix),
    Direct(Vec<Part>),
    /// One form over a field, possibly the ground field.
    GenusOne(Scalars),
    /// Several forms over a larger field that the library can compute in.
    Rewrite(Scalars),
    /// Equal central factors, with their isometries.
    Power(Tuple),
    Dual(Space),
    /// A 2-group so small that its power map is a table of words.
    Table,
    /// One form with a power map.
    Extraspecial,
    None,
}

impl Reduction {
    /// What the space is, for a person.
    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Radical(..) => "a space with a radical",
            Self::Cyclic(..) => "a group with a cyclic direct factor",
            Self::Direct(_) => "a direct product",
            Self::GenusOne(_) => "one form over a field",
            Self::Rewrite(_) => "several forms over a larger field",
            Self::Power(_) => "a central power",
            Self::Dual(_) => "a space that is searched through its dual",
            Self::Table => "a small 2-group",
            Self::Extraspecial => "one form with a power map",
            Self::None => "a space that does not reduce",
        }
    }
}

impl Part {
    pub(crate) fn new(space: &Space, rows: Matrix) -> Self {
        Self { space: space.restricted(&rows), rows }
    }
}

impl<'a> Job<'a> {
    pub(crate) fn reduction(self, space: &Space) -> Result<Reduction> {
        for recognise in self.rules.reductions {
            self.control.check()?;
            if let Some(reduction) = recognise(space, self)? {
                return Ok(reduction);
            }
        }
        Ok(Reduction::None)
    }

    pub(crate) fn tree(self, space: &'a Space) -> Result<Tree<'a>> {
        // The slices of both sides, and the copies that a refinement makes of them.
        check_room(4 * space.m(), space.n().pow(2))?;
        Ok(Tree::new(Context::new(space, self.control, &self.rules.thresholds)?, &self.rules.methods))
    }
}

/// Solves what a reduction leaves.
pub(super) type Solver<'a> = &'a dyn Fn(&Space) -> Result<Symmetry>;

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
