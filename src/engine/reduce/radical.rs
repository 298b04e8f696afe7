//! Spaces with a radical, which may be moved at will, and added at will to a complement. Also the space with n = 0.

use super::compare::Splitting;
use super::reduction::{Answer, Job, Pair, Reduction, Subject};
use super::symmetry::{Part, Symmetry, embedded};
use crate::limits::check_room;
use crate::linalg::{gl_generators, gl_order};
use crate::{BigUint, Matrix, Result, Space};

pub(crate) struct Radical(Splitting);

impl Reduction for Radical {
    fn recognise(&mut Subject { space, .. }: &mut Subject) -> Result<Option<Self>> {
        let radical = space.elementary_factor();
        let split =
            || Splitting { abelian: radical.basis().clone(), complement: Part::new(space, radical.complement()) };
        Ok((radical.dim() > 0 || space.n() == 0).then(split).map(Self))
    }

    fn name(&self) -> &'static str {
        "a space with a radical"
    }

    fn solve(&self, space: &Space, job: Job) -> Result<Symmetry> {
        let Splitting { abelian: radical, complement } = &self.0;
        let f = space.field();
        let n = space.n();
        let rest = complement.rows.rows();
        let inner = match rest {
            0 => Symmetry { basis: Matrix::zero(f, 0, 0), order: 1u32.into(), changes: Vec::new(), proved: true },
            _ => job.solve(&complement.space)?,
        };
        let mut changes = Vec::new();
        if job.generators {
            check_room(inner.changes.len() + 2 * rest + 3, n * n)?;
            changes.extend(inner.changes.iter().map(|g| embedded(n, 0, 0, g)));
            changes.extend(gl_generators(f, radical.rows()).iter().map(|g| embedded(n, rest, rest, g)));
            changes.extend((0..rest).map(|i| embedded(n, i, rest, &Matrix::identity(f, 1))));
        }
        let q = BigUint::from(f.q());
        let order = inner.order * gl_order(radical.rows(), &q) * q.pow((rest * radical.rows()) as u32);
        Ok(Symmetry { basis: (&inner.basis * &complement.rows).above(radical), order, changes, proved: inner.proved })
    }

    fn compare(&self, other: &dyn Reduction, pair: &Pair) -> Result<Answer> {
        let [g, _] = pair.spaces;
        if g.m() == 0 {
            return Ok(Ok(Matrix::identity(g.field(), g.n())));
        }
        self.0.compare(&other.of_kind::<Self>()?.0, pair, "modulo the radical")
    }

    fn radical_dim(&self) -> usize {
        self.0.abelian.rows()
    }
}
