//! A space or a group, and the ways to make one.

use std::hash::{Hash, Hasher};
use std::io::Cursor;
use std::num::NonZeroUsize;
use std::str::FromStr;

use baer::ask::{Dimensions, Input};
use baer::format::{ReadError, ReadOptions, Reader, Record};
use baer::{Error, Field, Matrix, Space};
use pyo3::prelude::*;
use pyo3::types::PyInt;

use crate::work::{InvalidInput, Job, at, exception};

pub type Rows = Vec<Vec<u32>>;
type Entries<'py> = Vec<Vec<Bound<'py, PyAny>>>;

#[pyclass(frozen, eq, hash, from_py_object, module = "baer._core")]
#[derive(Clone)]
pub struct Handle(pub Input);

impl PartialEq for Handle {
    fn eq(&self, other: &Self) -> bool {
        self.0.words() == other.0.words()
    }
}

impl Hash for Handle {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.words().hash(state);
    }
}

impl From<Space> for Handle {
    fn from(space: Space) -> Self {
        Self(space.into())
    }
}

impl Handle {
    fn space(&self) -> PyResult<&Space> {
        self.0.space().ok_or_else(|| {
            InvalidInput::new_err(format!(
                "this group has p-class {}, and only one of p-class at most 2 has a space",
                self.0.p_class()
            ))
        })
    }
}

/// `convert` turns whatever is not a small Python int into one.
fn matrix(field: Field, name: &str, rows: &Entries<'_>, convert: &Bound<'_, PyAny>) -> PyResult<Matrix> {
    let entry = |i: usize, j: usize, x: &Bound<'_, PyAny>| {
        let place = || format!("{name}, row {}, column {}", i + 1, j + 1);
        let plain = x.is_exact_instance_of::<PyInt>().then(|| x.extract::<i64>().ok()).flatten();
        match plain.map_or_else(|| convert.call1((x, field.q(), field.p(), place()))?.extract(), Ok)? {
            x if field.degree() == 1 => Ok(x.rem_euclid(field.p().into()) as u32),
            x if (0..field.q().into()).contains(&x) => Ok(x as u32),
            x => Err(InvalidInput::new_err(format!(
                "{}: {x} is not in 0..{}, so it is no element of {field}",
                place(),
                field.q()
            ))),
        }
    };
    let row = |(i, row): (usize, &Vec<_>)| row.iter().enumerate().map(|(j, x)| entry(i, j, x)).collect();
    let rows: Rows = rows.iter().enumerate().map(row).collect::<PyResult<_>>()?;
    Matrix::new(field, &rows).map_err(|error| exception(at(name, error)))
}

fn named<T: FromStr<Err = Error>>(name: &str) -> PyResult<T> {
    name.parse().map_err(exception)
}

/// A reader would refuse more, and the work on such a space would not fit in memory.
fn check_size(n: usize, m: usize) -> PyResult<()> {
    match n <= 4096 && (n * n).saturating_mul(m) <= 1 << 27 {
        true => Ok(()),
        false => {
            Err(InvalidInput::new_err(format!("n = {n} and m = {m} pass the limits: n to 4096, and 2^27 entries")))
        }
    }
}

#[pymethods]
impl Handle {
    #[new]
    fn new(
        q: u64,
        n: usize,
        matrices: Vec<Entries<'_>>,
        powers: Option<Entries<'_>>,
        convert: Bound<'_, PyAny>,
    ) -> PyResult<Self> {
        let field = Field::new(q).map_err(exception)?;
        check_size(n, matrices.len())?;
        let matrices = (1..).zip(&matrices).map(|(k, rows)| matrix(field, &format!("matrix {k}"), rows, &convert));
        let matrices = matrices.collect::<PyResult<_>>()?;
        let space = match powers {
            Some(rows) => Space::with_powers(field, n, matrices, matrix(field, "powers", &rows, &convert)?),
            None => Space::new(field, n, matrices),
        };
        space.map(Self::from).map_err(exception)
    }

    #[staticmethod]
    fn random(py: Python<'_>, q: u64, n: usize, m: usize, seed: u64, powers: bool) -> PyResult<Self> {
        check_size(n, m)?;
        let draw = if powers { Space::random_with_powers } else { Space::random };
        py.detach(|| draw(Field::new(q)?, n, m, seed)).map(Self::from).map_err(exception)
    }

    /// p, q, n and m.
    fn shape(&self) -> (u32, u32, usize, usize) {
        let Dimensions { q, n, m, .. } = self.0.dimensions();
        (self.0.field().p(), q, n, m)
    }

    fn p_class(&self) -> usize {
        self.0.p_class()
    }

    fn matrices(&self) -> PyResult<Vec<Rows>> {
        Ok(self.space()?.matrices().iter().map(Matrix::to_rows).collect())
    }

    fn powers(&self) -> PyResult<Option<Rows>> {
        Ok(self.space()?.powers().map(Matrix::to_rows))
    }

    fn is_group(&self) -> bool {
        self.0.is_group()
    }

    fn names(&self) -> PyResult<Vec<String>> {
        self.0.generator_names().map_err(exception)
    }

    fn to_space(&self) -> PyResult<Self> {
        Ok(self.space()?.clone().into())
    }

    fn to_group(&self, py: Python<'_>) -> PyResult<Self> {
        py.detach(|| self.0.clone().into_group()).map(Self).map_err(exception)
    }

    fn scrambled(&self, py: Python<'_>, seed: u64) -> Self {
        py.detach(|| Self(self.0.scrambled(seed)))
    }

    fn write(&self, py: Python<'_>, format: &str, name: Option<&str>) -> PyResult<String> {
        let format = named(format)?;
        py.detach(|| self.0.write(name, format)).map_err(exception)
    }
}

fn with_excerpt(error: ReadError) -> Error {
    let excerpt = error.excerpt().map(|text| format!("\n    {}", text.replace('\n', "\n    "))).unwrap_or_default();
    match error.cause {
        Error::Invalid(_) => Error::Invalid(format!("{error}{excerpt}")),
        Error::Undecided(_) => Error::Undecided(error.to_string()),
        other => other,
    }
}

/// The format, the prime, the parameters, whether to take quotients of exponent p or of p-class 2, and a p-class.
type Reading = (Option<String>, Option<u32>, Vec<(String, i64)>, bool, bool, Option<NonZeroUsize>);
/// What was read, its name, its notices, and whether it is a quotient.
type Found = (Handle, Option<String>, Vec<String>, bool);

#[pyfunction]
pub fn read(py: Python<'_>, file: String, data: &[u8], reading: Reading, job: Job) -> PyResult<Vec<Found>> {
    let data = data.to_vec();
    let (format, prime, parameters, quotient, p_quotient, p_class) = reading;
    let mut settings = ReadOptions::default();
    settings.from = format.as_deref().map(named).transpose()?;
    settings.prime = prime;
    settings.parameters = parameters;
    settings.quotient = quotient;
    settings.p_quotient = p_quotient;
    settings.class = p_class;
    settings.any_class = true;
    if let Some(p) = settings.prime.filter(|&p| !Field::new(p.into()).is_ok_and(|field| field.degree() == 1)) {
        return Err(InvalidInput::new_err(format!("expected a prime below 2^31, not {p}")));
    }
    job.run(py, move |options| {
        settings.control = options.control.child();
        let found = |record: Result<Record, ReadError>| {
            options.control.check()?;
            let record = record.map_err(with_excerpt)?;
            let notices = record.notices().iter().map(|text| format!("{}: {text}", record.place())).collect();
            let (name, is_quotient) = (record.name().map(str::to_owned), record.is_quotient());
            Ok((Handle(record.into()), name, notices, is_quotient))
        };
        Reader::new(&file, Cursor::new(data), &settings).map(found).collect()
    })
}
