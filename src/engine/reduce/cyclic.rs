//! Groups with cyclic direct factors of order p^2.
//!
//! Those factors may be moved at will. They may be added to the rest along its linear powers, and its radical to them
//! (Bidwell, Curran and McCaughan, Automorphisms of direct products of finite groups, 2006).

use super::compare::Splitting;
use super::reduction::{Answer, Job, Pair, Reduction, Subject};
use super::symmetry::{Part, Symmetry, embedded};
use crate::algebra::products;
use crate::limits::check_room;
use crate::linalg::{gl_generators, gl_order};
use crate::{BigUint, Result, Space};

pub(crate) struct CyclicFactors(Splitting);

impl Reduction for CyclicFactors {
    fn recognise(&mut Subject { space, job, .. }: &mut Subject) -> Result<Option<Self>> {
        let is_large = space.n() >= job.rules.thresholds.reductions.least_product;
        if space.powers().is_none() || !is_large || space.radical().dim() == 0 {
            return Ok(None);
        }
        let [cyclic, rest] = products::cyclic_factors(space);
        Ok((cyclic.rows() > 0).then(|| Self(Splitting { abelian: cyclic, complement: Part::new(space, rest) })))
    }

    fn name(&self) -> &'static str {
        "a group with a cyclic direct factor"
    }

    fn solve(&self, space: &Space, job: Job) -> Result<Symmetry> {
        let Splitting { abelian: cyclic, complement } = &self.0;
        let f = space.field();
        let n = space.n();
        let rest = complement.rows.rows();
        let inner = job.solve(&complement.space)?;
        let form = complement.space.on_rows(&inner.basis);
        let linear = products::linear_powers(&form);
        let radical = form.radical().basis().clone();
        let mut changes = Vec::new();
        if job.generators {
            check_room(inner.changes.len() + 2 * rest + 3, n * n)?;
            changes.extend(inner.changes.iter().map(|g| embedded(n, 0, 0, g)));
            changes.extend(gl_generators(f, cyclic.rows()).iter().map(|g| embedded(n, rest, rest, g)));
            changes.extend((0..linear.rows()).map(|i| embedded(n, 0, rest, &linear.select_rows([i]).transpose())));
            changes.extend((0..radical.rows()).map(|i| embedded(n, rest, 0, &radical.select_rows([i]))));
        }
        let q = BigUint::from(f.q());
        let additions = (linear.rows() + radical.rows()) * cyclic.rows();
        let order = inner.order * gl_order(cyclic.rows(), &q) * q.pow(additions as u32);
        Ok(Symmetry { basis: (&inner.basis * &complement.rows).above(cyclic), order, changes, proved: inner.proved })
    }

    fn compare(&self, other: &dyn Reduction, pair: &Pair) -> Result<Answer> {
        self.0.compare(&other.of_kind::<Self>()?.0, pair, "modulo the cyclic factors")
    }
}
