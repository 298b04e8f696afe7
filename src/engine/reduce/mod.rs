//! Reductions that come before the search: the radical, direct factors, a larger field, central powers and the dual.
//!
//! Which one applies is an invariant, so each space has one route and one canonical form.

mod genus_one;
mod power;
mod rewrite;
mod sums;

use super::tree::{Context, least_leaf, root};
use crate::algebra::{Centroid, Scalars, Tuple};
use crate::{BigUint, Control, Matrix, Result, Space};

/// What is asked of a search.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub control: &'a Control,
    /// Whether the generators are wanted.
    pub generators: bool,
    /// Whether the centroid, the adjoint algebra and the derivations may be used. Only tests turn them off.
    pub algebraic: bool,
}

/// A canonical basis and its stabiliser.
pub(crate) struct Symmetry {
    /// Rows on which isometric spaces have equal spans.
    pub basis: Matrix,
    pub order: BigUint,
    /// Generators of the group of the g for which g times the basis is canonical too; incomplete unless wanted.
    pub changes: Vec<Matrix>,
}

/// A subspace of V, and the forms on it.
pub(crate) struct Part {
    pub rows: Matrix,
    pub space: Space,
}

pub(crate) enum Reduction {
    /// A complement of the radical, and the radical. Also for n = 0.
    Radical(Part, Matrix),
    Direct(Vec<Part>),
    /// One form over a field, possibly the ground field.
    GenusOne(Scalars),
    /// Several forms over a larger field that the library can compute in.
    Rewrite(Scalars),
    /// Equal central factors, with their isometries.
    Power(Tuple),
    Dual(Space),
    None,
}

impl Part {
    pub(crate) fn new(space: &Space, rows: Matrix) -> Self {
        let upper = space.span_on(&rows);
        Self { space: Space::from_upper(rows.rows(), &upper), rows }
    }
}

impl Reduction {
    pub(crate) fn of(space: &Space, job: Job) -> Result<Self> {
        let (n, m, radical) = (space.n(), space.m(), space.radical());
        if radical.dim() > 0 || n == 0 {
            return Ok(Self::Radical(Part::new(space, radical.complement()), radical.basis().clone()));
        }
        // A space with more forms than this has no room for a direct factor or a larger field.
        if job.algebraic && 2 * m + 5 * n <= n * n + 8 {
            let centroid = Centroid::new(space, job.control)?;
            let factors = centroid.factors();
            if factors.len() > 1 {
                return Ok(Self::Direct(factors.into_iter().map(|rows| Part::new(space, rows)).collect()));
            }
            let scalars = centroid.scalars();
            if scalars.field.degree() == m {
                return Ok(Self::GenusOne(scalars));
            } else if scalars.field.degree() > 1 && scalars.field.size() <= BigUint::from(1u32 << 16) {
                return Ok(Self::Rewrite(scalars));
            } else if let Some(tuple) = power::recognise(space, job)? {
                return Ok(Self::Power(tuple));
            }
        }
        Ok(if 4 * m > n * (n - 1) { Self::Dual(space.dual()) } else { Self::None })
    }
}

pub(crate) fn solve(space: &Space, job: Job) -> Result<Symmetry> {
    solve_reduced(space, Reduction::of(space, job)?, job)
}

pub(crate) fn solve_reduced(space: &Space, reduction: Reduction, job: Job) -> Result<Symmetry> {
    job.control.check()?;
    match reduction {
        Reduction::Radical(part, radical) => sums::with_radical(&part, &radical, job),
        Reduction::Direct(parts) => {
            job.control.note(|| format!("splitting into {} direct factors", parts.len()));
            sums::direct(&parts, job)
        }
        Reduction::GenusOne(scalars) => Ok(genus_one::solve(space, &scalars, job)),
        Reduction::Rewrite(scalars) => rewrite::solve(space, &scalars, job),
        Reduction::Power(tuple) => power::solve(space, tuple, job),
        Reduction::Dual(dual) => {
            job.control.note(|| format!("passing to the dual space, of dimension {}", dual.m()));
            let Symmetry { basis, order, changes } = solve(&dual, job)?;
            let changes = changes.iter().map(|g| g.inverted().transpose()).collect();
            Ok(Symmetry { basis: basis.inverted().transpose(), order, changes })
        }
        Reduction::None => {
            let context = Context::new(space, job.control, job.algebraic);
            let leaf = least_leaf(&context, &root(&context)?)?;
            let mut changes = Vec::new();
            if job.generators {
                let isometries = leaf.tuple.map(|tuple| tuple.generators(job.control)).transpose()?;
                let (inverse, maps) =
                    (leaf.basis.inverted(), leaf.generators.iter().chain(isometries.iter().flatten()));
                changes.extend(maps.map(|g| &(&leaf.basis * g) * &inverse));
            }
            Ok(Symmetry { basis: leaf.basis, order: leaf.order, changes })
        }
    }
}

/// The identity of size n, with a block put in.
fn embedded(n: usize, top: usize, left: usize, block: &Matrix) -> Matrix {
    let mut g = Matrix::identity(block.field(), n);
    g.set_block(top, left, block);
    g
}

/// Moves `count` blocks of `size` indices cyclically.
fn cycle(field: crate::Field, size: usize, count: usize) -> Matrix {
    Matrix::from_fn(field, size * count, size * count, |i, j| u32::from((i + size) % (size * count) == j))
}
