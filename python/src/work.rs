//! Long work: done on other threads, while the calling one looks after signals and progress.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::Duration;

use baer::ask::{self, Input, Settings};
use baer::{Control, Error, Scheme};
use pyo3::prelude::*;
use rayon::ThreadPool;

pyo3::import_exception!(baer._errors, InvalidInput);
pyo3::import_exception!(baer._errors, Undecided);
pyo3::import_exception!(baer._errors, InternalError);

const TICK: Duration = Duration::from_millis(50);

pub fn exception(error: Error) -> PyErr {
    match error {
        Error::Invalid(message) => {
            InvalidInput::new_err(message.replace("use --scheme ", "use scheme=").replace("--class ", "p_class="))
        }
        Error::Undecided(message) => Undecided::new_err(message),
        other => InternalError::new_err(other.to_string()),
    }
}

/// The same error, said of a place in the input.
pub fn at(place: impl std::fmt::Display, error: Error) -> Error {
    match error {
        Error::Invalid(message) => Error::Invalid(format!("{place}: {message}")),
        Error::Undecided(message) => Error::Undecided(format!("{place}: {message}")),
        other => other,
    }
}

pub fn scheme(number: Option<u32>) -> PyResult<Option<Scheme>> {
    let unknown = || InvalidInput::new_err(format!("expected a scheme from 1 to {}", Scheme::BEST));
    number.map(|number| Scheme::from_number(number).ok_or_else(unknown)).transpose()
}

#[derive(FromPyObject)]
pub struct Job {
    timeout: Option<f64>,
    /// 0 stands for one on each core.
    threads: usize,
    /// The function that is told of progress.
    report: Option<Py<PyAny>>,
}

/// Inputs that are each to get an id.
pub struct Batch {
    pub inputs: Vec<Input>,
    pub scheme: Option<Scheme>,
    pub timeout_each: Option<f64>,
    pub check: bool,
}

/// The positions of the inputs that were left undecided, each with the cause.
pub type Undone = BTreeMap<usize, String>;

/// The pool for the next call, with its process and its size.
static LAST: Mutex<Option<(u32, usize, Arc<ThreadPool>)>> = Mutex::new(None);

fn pool(threads: usize) -> PyResult<Arc<ThreadPool>> {
    let (mut last, process) = (LAST.lock().unwrap_or_else(PoisonError::into_inner), std::process::id());
    // A fork has none of the pool's threads, and may find their locks held.
    std::mem::forget(last.take_if(|(owner, ..)| *owner != process));
    if let Some((.., pool)) = last.as_ref().filter(|(_, size, _)| *size == threads) {
        return Ok(pool.clone());
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(8 << 20).build();
    let pool = pool.map_err(|error| Undecided::new_err(format!("cannot start threads ({error}); try threads=1")))?;
    Ok(last.insert((process, threads, Arc::new(pool))).2.clone())
}

impl Job {
    pub fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(Settings) -> baer::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let mut control = Control::new().watched();
        if let Some(limit) = self.timeout.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()) {
            control = control.with_timeout(limit);
        }
        let mut settings = Settings::default();
        settings.control = control.clone();
        let (sender, receiver) = mpsc::channel();
        pool(self.threads)?.spawn(move || {
            let result = catch_unwind(AssertUnwindSafe(|| work(settings)));
            _ = sender.send(result.unwrap_or_else(|_| Err(Error::Internal("see the message above".into()))));
        });
        let result = self.wait(py, receiver, &control);
        result.unwrap_or_else(|reason| {
            // Work that is given up ends by itself, and the next call does not wait for its threads.
            control.cancel();
            LAST.lock().unwrap_or_else(PoisonError::into_inner).take();
            Err(reason)
        })
    }

    /// Runs `work` on each input, and gives those that were left undecided. The others are not held up by them.
    pub fn run_each(
        &self,
        py: Python<'_>,
        batch: Batch,
        work: impl Fn(usize, &Input, &Settings) -> baer::Result<()> + Send + Sync + 'static,
    ) -> PyResult<Undone> {
        let count = batch.inputs.len();
        let outcomes = Arc::new(Mutex::new(vec![None; count]));
        let shared = outcomes.clone();
        let ended = self.run(py, move |mut settings| {
            settings.scheme = batch.scheme;
            settings.check = batch.check;
            settings.timeout_each = batch.timeout_each.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
            batch.inputs.iter().try_for_each(|input| input.scheme(&settings).map(drop))?;
            let control = settings.control.clone();
            if count > 1 {
                control.begin("inputs", count as f64);
                settings.control = control.child();
            }
            ask::each(batch.inputs.iter().enumerate().collect(), &settings, |(position, input)| {
                let outcome = control.check().and_then(|()| work(position, input, &settings));
                shared.lock().unwrap_or_else(PoisonError::into_inner)[position] = Some(outcome);
                control.advance(1);
            })
        });
        let stop = match ended {
            Err(error) if error.is_instance_of::<Undecided>(py) => error.value(py).to_string(),
            other => other.map(|()| String::new())?,
        };
        let mut undone = Undone::new();
        for (position, outcome) in outcomes.lock().unwrap_or_else(PoisonError::into_inner).iter().enumerate() {
            match outcome {
                Some(Ok(())) => {}
                Some(Err(Error::Undecided(cause))) => _ = undone.insert(position, cause.clone()),
                Some(Err(error)) => return Err(exception(at(format!("input {position}"), error.clone()))),
                None => _ = undone.insert(position, stop.clone()),
            }
        }
        Ok(undone)
    }

    fn wait<T: Send>(
        &self,
        py: Python<'_>,
        mut receiver: mpsc::Receiver<baer::Result<T>>,
        control: &Control,
    ) -> PyResult<PyResult<T>> {
        loop {
            let receiver = &mut receiver;
            if let Ok(result) = py.detach(move || receiver.recv_timeout(TICK)) {
                return Ok(result.map_err(exception));
            }
            py.check_signals()?;
            control.check().map_err(exception)?;
            if let Some((report, progress)) = self.report.as_ref().zip(control.progress()) {
                report.call1(py, (progress.stage, progress.done, progress.total))?;
            }
        }
    }
}
