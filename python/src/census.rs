//! Classifying, counting and listing.

use std::sync::Arc;

use baer::ask::{Classifier, Settings};
use baer::census::{Counter, Enumeration, Family, Restriction, Shape, Tally};
use baer::{BigUint, Error, Field, Scheme};
use pyo3::prelude::*;

use crate::handle::Handle;
use crate::work::{self, Batch, Job, Undone, exception};

fn family(p_class_2: bool) -> Family {
    if p_class_2 { Family::PClass2 } else { Family::Alternating }
}

/// The id and the members of a class.
type Class = (String, Vec<usize>);

/// The classes, and the inputs that are in none.
#[pyfunction]
pub fn classify(
    py: Python<'_>,
    all: Vec<Handle>,
    scheme: Option<u32>,
    timeout_each: Option<f64>,
    job: Job,
) -> PyResult<(Vec<Class>, Undone)> {
    let mut classifier = Classifier::default();
    classifier.ids = true;
    let inputs = all.into_iter().map(|g| classifier.admit(g.0)).collect();
    let batch = Batch { inputs, scheme: work::scheme(scheme)?, timeout_each, check: false };
    let classifier = Arc::new(classifier);
    let shared = classifier.clone();
    let mut undone = job.run_each(py, batch, move |position, input, settings| shared.add(position, input, settings))?;
    let classes = classifier.finish().map_err(exception)?.classes;
    // An input may have been placed just after the time ran out.
    classes.iter().flat_map(|class| &class.members).for_each(|position| _ = undone.remove(position));
    Ok((classes.into_iter().map(|class| (class.id.unwrap_or_default(), class.members)).collect(), undone))
}

/// Without `m`, the sum over every m.
#[pyfunction]
pub fn count(py: Python<'_>, q: u64, n: usize, m: Option<usize>, p_class_2: bool, job: Job) -> PyResult<BigUint> {
    job.run(py, move |settings| {
        let (field, family) = (Field::new(q)?, family(p_class_2));
        let dimensions = m.unwrap_or(0)..=m.map_or_else(|| family.largest_m(n), Ok)?;
        Ok(Counter::new(family, Restriction::All).count(field, n, dimensions, &settings.control)?.into_iter().sum())
    })
}

/// A listing under way. A step that fails leaves it as it was.
#[pyclass(module = "baer._core")]
pub struct Listing {
    shape: Shape,
    scheme: Option<Scheme>,
    units: Option<Arc<Enumeration>>,
    next: u64,
    tally: Tally,
}

/// The id, the canonical form, and the orders of its autometry group and of Aut(G).
type Orbit = (String, Handle, BigUint, Option<BigUint>);

#[pymethods]
impl Listing {
    #[new]
    fn new(q: u64, n: usize, m: usize, p_class_2: bool, scheme: Option<u32>) -> PyResult<Self> {
        let shape = Field::new(q).and_then(|field| family(p_class_2).shape(field, n, m)).map_err(exception)?;
        let mut settings = Settings::default();
        settings.scheme = work::scheme(scheme)?;
        settings.for_listing(shape.family()).map_err(exception)?;
        Ok(Self { shape, scheme: settings.scheme, units: None, next: 0, tally: Tally::default() })
    }

    /// The orbits of the next `units` units, and whether those are the last. The whole list has then been checked.
    fn step(&mut self, py: Python<'_>, units: u64, job: Job) -> PyResult<(Vec<Orbit>, bool)> {
        let Self { shape, scheme, next: start, .. } = *self;
        let known = self.units.clone();
        let mut tally = self.tally.clone();
        let (listing, end, tally, orbits) = job.run(py, move |mut settings| {
            settings.scheme = scheme;
            let options = settings.for_listing(shape.family())?;
            let listing = known.map_or_else(|| Enumeration::new(shape, &options).map(Arc::new), Ok)?;
            let end = start.saturating_add(units).min(listing.units());
            let mut orbits = Vec::new();
            options.control.begin(&format!("listing {shape}"), listing.units() as f64);
            options.control.advance(start);
            listing.run(start..end, &options, |_, found| {
                for orbit in found {
                    tally.record(shape, &orbit)?;
                    let order = orbit.autometries.group_order(&orbit.space);
                    orbits.push((orbit.id, orbit.space.into(), orbit.autometries.order, order));
                }
                Ok::<_, Error>(())
            })?;
            if end == listing.units() {
                tally.confirm(shape, &options.control)?;
            }
            Ok((listing, end, tally, orbits))
        })?;
        let is_last = end == listing.units();
        self.units = Some(listing);
        self.next = end;
        self.tally = tally;
        Ok((orbits, is_last))
    }
}
