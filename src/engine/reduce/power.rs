//! Central powers: h copies of one space N with their centres identified, when N has only scalar adjoints.
//!
//! Then V is N tensor a quadratic space U of dimension h, and the adjoint algebra is that of U. An autometry normalises
//! it, so it is an autometry of N tensor a similitude of U, and only N has to be searched. Without this, refinement would
//! see no fixed vector, as each comes with h - 1 others.

use num_integer::Integer;

use super::reduction::{Job, Reduction, Subject};
use super::symmetry::Symmetry;
use crate::algebra::fixed_draws;
use crate::engine::event::Event;
use crate::engine::thresholds::Thresholds;

use crate::algebra::{Kind, Module, Tuple};
use crate::{Error, Matrix, Result, Space};

pub(crate) struct CentralPower {
    /// The isometries of the space.
    tuple: Tuple,
}

impl Reduction for CentralPower {
    fn recognise(subject: &mut Subject) -> Result<Option<Self>> {
        let Subject { space, job, .. } = *subject;
        let Thresholds { reductions, tuples, .. } = &job.rules.thresholds;
        let is_solved = space.field().p() >= tuples.least_characteristic;
        let is_large = space.n() >= reductions.power_least_n && space.m() >= reductions.power_least_m;
        if !is_solved || !is_large || subject.centroid()?.is_none() || copies_at_most(space) < 2 {
            return Ok(None);
        }
        let module = Module::from_start(space.matrices(), tuples.start, job.control)?;
        let Some(tuple) = Tuple::of_module(module, job.control)? else { return Ok(None) };
        let is_quadratic = match &tuple.classical_factors()[..] {
            [only] => only.kind == Kind::Orthogonal && only.degree == 1 && only.dim > 1,
            _ => false,
        };
        Ok((is_quadratic && tuple.module().radical_dim() == 0).then_some(Self { tuple }))
    }

    fn name(&self) -> &'static str {
        "a central power"
    }

    fn solve(&self, space: &Space, job: Job) -> Result<Symmetry> {
        solve(space, &self.tuple, job)
    }
}

/// A quick bound on h, which divides n, half of every rank, and half of every multiplicity of an eigenvalue.
fn copies_at_most(space: &Space) -> usize {
    let f = space.field();
    let rng = &mut fixed_draws();
    let mut bound = space.n();
    for _ in 0..8 {
        let [a, b] = [(); 2].map(|()| space.form(Matrix::random(f, 1, space.m(), rng).data()));
        let counts = match a.inverse() {
            Some(inverse) => (&b * &inverse).characteristic().square_free().into_iter().map(|(_, e)| e).collect(),
            None => vec![a.rank(), b.rank()],
        };
        bound = counts.into_iter().fold(bound, |bound, count| bound.gcd(&(count / 2)));
        if bound == 1 {
            break;
        }
    }
    bound
}

fn solve(space: &Space, tuple: &Tuple, job: Job) -> Result<Symmetry> {
    let f = space.field();
    let size = tuple.piece_sizes()[0];
    let copies = tuple.piece_sizes().len();
    job.control.note(|| Event::CentralFactors(copies));
    // A multiplier that is no square keeps the discriminant in even dimension, and changes it in odd dimension.
    let twisted = tuple.scaled(f.primitive(), job.control)?;
    let similitude = (f.p() > 2 && copies.is_multiple_of(2)).then(|| twisted.basis() * &tuple.basis().inverted());
    let tuple = if similitude.is_none() && tuple.discriminants()[0] { &twisted } else { tuple };
    let pieces = tuple.basis();
    let [first, last] = [0, copies - 1].map(|i| space.on_rows(&pieces.select_rows(i * size..(i + 1) * size)));
    let inner = job.solve(&first)?;

    // The last piece is a multiple of the others; a non-square factor is made the primitive element.
    let mut values = first.matrices()[0].data().iter().zip(last.matrices()[0].data()).filter(|&(&a, _)| a != 0);
    let ratio = values.next().map(|(&a, &b)| f.mul(b, f.inv(a)));
    let ratio = ratio.ok_or_else(|| Error::Internal("a central factor has a zero form".into()))?;
    let scale = f.inv(f.pow(f.primitive(), f.log(ratio) / 2));
    let change = inner.basis.repeated(copies - 1).direct_sum(&inner.basis.scaled(scale));
    let basis = &change * pieces;
    let mut changes = Vec::new();
    let mut proved = inner.proved;
    if job.generators {
        let inverse = basis.inverted();
        changes.extend(inner.changes.iter().map(|g| g.repeated(copies)));
        changes.extend(similitude.iter().map(|g| &(&change * g) * &change.inverted()));
        let isometries = tuple.generators(job.control)?;
        for g in &isometries.elements {
            job.control.check()?;
            changes.push(&(&basis * g) * &inverse);
        }
        proved &= isometries.proved;
    }
    let order = inner.order * tuple.order(job.control)? / if similitude.is_some() || f.p() == 2 { 1u32 } else { 2 };
    Ok(Symmetry { basis, order, changes, proved })
}
