//! Isomorphisms, canonical forms and automorphisms. A struct reaches Python as a dict.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use baer::ask::{self, CanonicalForm, Catalogues, Map};
use baer::{BigUint, Matrix, Witness};
use pyo3::prelude::*;

use crate::handle::{Handle, Rows};
use crate::work::{self, Batch, Job, Undone};

/// A and D.
type Pair = (Rows, Rows);
/// Named elements, with their images as words.
type Images = Vec<(String, String)>;

fn pair(witness: &Witness) -> Pair {
    (witness.a().to_rows(), witness.d().to_rows())
}

fn images(map: &Map) -> Images {
    map.pairs().to_vec()
}

#[derive(IntoPyObject)]
pub struct Verdict {
    certain: bool,
    witness: Option<Pair>,
    map: Option<Images>,
    reason: Option<String>,
    quotient: bool,
    check_error_bound: Option<f64>,
}

#[pyfunction]
pub fn isomorphism(
    py: Python<'_>,
    g: Handle,
    h: Handle,
    error: Option<f64>,
    seed: Option<u64>,
    check: bool,
    job: Job,
) -> PyResult<Verdict> {
    job.run(py, move |mut settings| {
        settings.error = error;
        settings.seed = seed;
        settings.check = check;
        let found = ask::isomorphism(&g.0, &h.0, &settings)?;
        Ok(Verdict {
            certain: found.is_certain(),
            witness: found.witness().map(pair),
            map: found.map().map(images),
            reason: found.reason().map(str::to_owned),
            quotient: found.quotient_kind().is_some(),
            check_error_bound: found.checks().error_bound,
        })
    })
}

#[derive(IntoPyObject)]
pub struct Form {
    id: String,
    form: Handle,
    witness: Option<Pair>,
    map: Option<Images>,
}

impl From<CanonicalForm> for Form {
    fn from(found: CanonicalForm) -> Self {
        Self {
            witness: found.witness.as_ref().map(pair),
            map: found.map.as_ref().map(images),
            id: found.id,
            form: Handle(found.form),
        }
    }
}

#[derive(IntoPyObject)]
pub struct Identity {
    id: String,
    order: BigUint,
    known_as: Vec<String>,
    small_group: Option<u64>,
    code: Option<BigUint>,
}

#[pyfunction]
pub fn identify(
    py: Python<'_>,
    g: Handle,
    scheme: Option<u32>,
    prefers_first_scheme: bool,
    check: bool,
    job: Job,
) -> PyResult<Identity> {
    let scheme = work::scheme(scheme)?;
    let catalogues = Catalogues::of_user();
    job.run(py, move |mut settings| {
        settings.scheme = scheme;
        settings.prefers_first_scheme = prefers_first_scheme;
        settings.check = check;
        let ask::Identity { id, order, known_as, small_group, code, .. } = ask::identify(&g.0, &catalogues, &settings)?;
        Ok(Identity { id, order, known_as, small_group, code })
    })
}

/// The form of each input that has one, by its position, and the inputs that have none.
#[pyfunction]
pub fn canonical_forms(
    py: Python<'_>,
    all: Vec<Handle>,
    scheme: Option<u32>,
    timeout_each: Option<f64>,
    check: bool,
    job: Job,
) -> PyResult<(BTreeMap<usize, Form>, Undone)> {
    let forms = Arc::new(Mutex::new(BTreeMap::new()));
    let found = forms.clone();
    let batch =
        Batch { inputs: all.into_iter().map(|g| g.0).collect(), scheme: work::scheme(scheme)?, timeout_each, check };
    let undone = job.run_each(py, batch, move |position, input, settings| {
        let form = Form::from(ask::canonical_form(input, settings)?);
        found.lock().unwrap_or_else(PoisonError::into_inner).insert(position, form);
        Ok(())
    })?;
    let mut forms = std::mem::take(&mut *forms.lock().unwrap_or_else(PoisonError::into_inner));
    forms.retain(|position, _| !undone.contains_key(position));
    Ok((forms, undone))
}

#[derive(IntoPyObject)]
pub struct Symmetry {
    order: Option<BigUint>,
    inner_order: Option<BigUint>,
    autometry_order: BigUint,
    generators: Vec<Pair>,
    /// In place of `generators`, for a group that has no space.
    maps: Option<Vec<Images>>,
    generation_is_proved: bool,
    check_error_bound: Option<f64>,
}

#[pyfunction]
pub fn automorphisms(py: Python<'_>, g: Handle, check: bool, job: Job) -> PyResult<Symmetry> {
    job.run(py, move |mut settings| {
        settings.check = check;
        let mut found = ask::automorphisms(&g.0, &settings)?;
        if g.0.space().is_none() {
            found = found.with_maps(&settings.control)?;
        }
        Ok(Symmetry {
            maps: found.maps().map(|maps| maps.iter().map(images).collect()),
            autometry_order: found.autometry_order().clone(),
            generators: found.witnesses().unwrap_or_default().iter().map(pair).collect(),
            generation_is_proved: found.generation_is_proved(),
            check_error_bound: found.checks.error_bound,
            order: found.order,
            inner_order: found.inner_order,
        })
    })
}

/// Generators of Aut(G), for a group that has a space. `generators` are those that [`automorphisms`] gave.
#[pyfunction]
pub fn generating_maps(py: Python<'_>, g: Handle, generators: Vec<Pair>, job: Job) -> PyResult<Vec<Images>> {
    job.run(py, move |settings| {
        let field = g.0.field();
        let witness = |(a, d): &Pair| Ok(Witness::new(Matrix::new(field, a)?, Matrix::new(field, d)?));
        let witnesses: Vec<Witness> = generators.iter().map(witness).collect::<baer::Result<_>>()?;
        Ok(ask::generating_maps(&g.0, Some(&witnesses), &settings)?.iter().map(images).collect())
    })
}
