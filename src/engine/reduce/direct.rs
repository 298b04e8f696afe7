//! Direct products. Without a radical the indecomposable factors are unique, so the group is a product of wreath products.

use itertools::Itertools;

use super::compare::compare;
use super::reduction::{Answer, Job, Pair, Reduction, Subject};
use super::symmetry::{Part, Symmetry, cycle, embedded};
use crate::algebra::{Centroid, products};
use crate::engine::event::Event;
use crate::limits::check_room;
use crate::{Matrix, Options, Reason, Result, Space};

pub(crate) struct Direct {
    parts: Vec<Part>,
}

/// Factors are put in this order, in which isometric ones are equal.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Form {
    n: usize,
    entries: Vec<u32>,
    m: usize,
}

struct Solved {
    form: Form,
    /// The canonical basis of the factor, in V.
    rows: Matrix,
    symmetry: Symmetry,
}

/// The factors of the commutator map, joined wherever the power map runs from one to another.
fn factors_with_powers(space: &Space, job: Job) -> Result<Vec<Matrix>> {
    if space.n() < job.rules.thresholds.reductions.least_product || space.radical().dim() > 0 {
        return Ok(Vec::new());
    }
    let blocks = Centroid::new(&space.without_powers(), job.control)?.factors(job.control)?;
    if blocks.len() < 2 {
        return Ok(Vec::new());
    }
    Ok(products::joined(space, &blocks, job.control)?.into_iter().map(|(_, rows)| rows).collect())
}

impl Reduction for Direct {
    fn recognise(subject: &mut Subject) -> Result<Option<Self>> {
        let Subject { space, job, .. } = *subject;
        let factors = match subject.centroid()? {
            Some(centroid) => centroid.factors(job.control)?,
            None if space.powers().is_some() => factors_with_powers(space, job)?,
            None => Vec::new(),
        };
        if factors.len() < 2 {
            return Ok(None);
        }
        let part = |rows| job.control.check().map(|()| Part::new(space, rows));
        Ok(Some(Self { parts: factors.into_iter().map(part).collect::<Result<_>>()? }))
    }

    fn name(&self) -> &'static str {
        "a direct product"
    }

    fn solve(&self, space: &Space, job: Job) -> Result<Symmetry> {
        let f = space.field();
        let n = space.n();
        job.control.note(|| Event::DirectFactors(self.parts.len()));
        let mut factors = Vec::new();
        for Part { rows, space } in &self.parts {
            let symmetry = job.solve(space)?;
            let form = Form { n: space.n(), entries: space.span_on(&symmetry.basis).into_data(), m: space.m() };
            factors.push(Solved { form, rows: &symmetry.basis * rows, symmetry });
        }
        factors.sort_by(|a, b| a.form.cmp(&b.form));
        let mut whole =
            Symmetry { basis: Matrix::zero(f, 0, n), order: 1u32.into(), changes: Vec::new(), proved: true };
        for equal in factors.chunk_by(|a, b| a.form == b.form) {
            if job.generators {
                let first = &equal[0];
                let start = whole.basis.rows();
                check_room(first.symmetry.changes.len() + 2, n * n)?;
                // A transposition and a long cycle generate the symmetric group.
                let lengths = [2, equal.len()].into_iter().dedup().filter(|_| equal.len() > 1);
                let changes =
                    lengths.map(|length| cycle(f, first.form.n, length)).chain(first.symmetry.changes.clone());
                whole.changes.extend(changes.map(|g| embedded(n, start, start, &g)));
            }
            for (factor, count) in equal.iter().zip(1u32..) {
                whole.basis.append(&factor.rows);
                whole.proved &= factor.symmetry.proved;
                whole.order *= &factor.symmetry.order * count;
            }
        }
        Ok(whole)
    }

    /// Matches each factor of the second space with one of the first.
    fn compare(&self, other: &dyn Reduction, pair: &Pair) -> Result<Answer> {
        let targets = &other.of_kind::<Self>()?.parts;
        // Any of the comparisons could err, so they share the allowance.
        let tests = targets.len().pow(2) as f64;
        let options = Options { error: pair.options.error.map(|error| error / tests), ..pair.options.clone() };
        let mut unmatched = self.parts.iter().collect_vec();
        let mut from = targets[0].rows.select_rows([]);
        let mut to = from.clone();
        'targets: for target in targets {
            let has_shape = |part: &Part| Reason::of_shape(&part.space, &target.space).is_none();
            let mut reasons = Vec::new();
            for i in (0..unmatched.len()).filter(|&i| has_shape(unmatched[i])) {
                match compare([&unmatched[i].space, &target.space], pair.job, &options)? {
                    Err(reason) => reasons.push(reason),
                    Ok(rows) => {
                        from.append(&(&rows * &unmatched.swap_remove(i).rows));
                        to.append(&target.rows);
                        continue 'targets;
                    }
                }
            }
            let is_alone = targets.iter().filter(|part| has_shape(part)).count() == 1;
            let shape = format!("({}, {})", target.space.n(), target.space.m());
            return Ok(Err(match reasons.iter().find(|reason| !reason.is_certain()) {
                Some(Reason::Probable { bound }) => Reason::Probable { bound: bound * tests },
                _ if is_alone && !reasons.is_empty() => {
                    reasons.swap_remove(0).within(&format!("in the direct factor of shape {shape}"))
                }
                _ => Reason::Invariant {
                    name: format!("how often one direct factor of shape {shape} occurs"),
                    left: "less often".into(),
                    right: "more often".into(),
                },
            }));
        }
        Ok(Ok(&to.inverted() * &from))
    }

    fn factor_shapes(&self, _: &Space) -> Vec<(usize, usize)> {
        self.parts.iter().map(|part| (part.space.n(), part.space.m())).collect()
    }
}
