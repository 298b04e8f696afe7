//! What every command runs in: its shared flags, its threads, and its ways to speak.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use baer::ask::Settings;
use baer::format::OutputFormat;
use baer::{Control, Scheme};

use crate::flags::Shared;
use crate::monitor::Monitor;
use crate::outcome::{Failure, Outcome, Status};
use crate::output::Output;
use crate::row::Row;
use crate::sink::{Sink, refuse_inputs};
use crate::values::scheme;

pub struct Context {
    pub flags: Shared,
    /// Stops at the time limit and on Ctrl-C. The progress bar shows its stages, and `--verbose` its notes.
    pub control: Control,
    pub monitor: Arc<Monitor>,
    /// Under `--primes`, the prime that the command is being run for.
    pub row: Option<Arc<Row>>,
}

impl Context {
    pub fn new(mut flags: Shared) -> Outcome<Self> {
        flags.seed = flags.given_seed.unwrap_or_default();
        if let Some(text) = std::env::var_os("BAER_SCHEME").filter(|text| flags.scheme.is_none() && !text.is_empty()) {
            let chosen = scheme(&text.to_string_lossy());
            match chosen.map_err(|cause| Failure::invalid(format!("BAER_SCHEME is {text:?}: {cause}")))? {
                // Unlike the flag, the variable leaves a group that has no scheme 1 to scheme 2.
                Scheme::One => flags.prefers_first_scheme = true,
                later => flags.scheme = Some(later),
            }
        }
        let mut control = Control::new().watched();
        if let Some(limit) = flags.timeout {
            control = control.with_timeout(limit);
        }
        let no_threads = |error: String| Failure::invalid(format!("cannot start threads ({error}); try --threads 1"));
        rayon::ThreadPoolBuilder::new()
            .num_threads(flags.threads.map_or(0, usize::from))
            .stack_size(8 << 20)
            .build_global()
            .map_err(|error| no_threads(error.to_string()))?;
        let monitor = Monitor::start(&control, &flags).map_err(|error| no_threads(error.to_string()))?;
        Ok(Self { flags, control, monitor, row: None })
    }

    pub fn for_row(&self, flags: Shared, row: Arc<Row>) -> Self {
        Self { flags, control: self.control.clone(), monitor: self.monitor.clone(), row: Some(row) }
    }

    /// Prints on standard error, after the prime if that varies.
    fn say(&self, text: &str) {
        let prime = self.row.as_ref().map(|row| format!("p = {}: ", row.prime));
        self.monitor.say(&(prime.unwrap_or_default() + text));
    }

    /// The settings that the shared flags give.
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.control = self.control.clone();
        settings.seed = self.flags.given_seed;
        settings.scheme = self.flags.scheme;
        settings.prefers_first_scheme = self.flags.prefers_first_scheme;
        settings
    }

    /// Opens the output. `inputs` are the paths that it must not replace.
    pub fn output(&self, inputs: &[PathBuf]) -> Outcome<Output> {
        let path = self.flags.output.as_deref().filter(|path| *path != Path::new("-"));
        if let Some(file) = path.filter(|path| path.is_file()) {
            refuse_inputs(file, inputs)?;
        }
        if let Some(row) = &self.row {
            return Ok(Output::Row(row.clone()));
        }
        self.monitor.hold_sink(Sink::open(path)?);
        Ok(Output::Sink(self.monitor.clone()))
    }

    /// Warns if `count` spaces over GF(q), of size n and dimension m, take a gigabyte or more in this format.
    pub fn warn_of_size(&self, count: f64, (q, n, m): (u32, usize, usize), format: OutputFormat) {
        let (q, n, m) = (f64::from(q), n as f64, m as f64);
        let (digits, order) = ((q - 1.0).log10().floor() + 1.0, q.powf(n + m));
        let each = match format {
            // A larger table is refused.
            OutputFormat::Table | OutputFormat::Csv if order > 20_000.0 => 0.0,
            OutputFormat::Table => order * order * (order.log10() + 1.0),
            OutputFormat::Csv => order * order * (n + m) * (digits + 3.0) * (1.0 - 1.0 / q),
            OutputFormat::Json => 100.0 + n * n * m * (digits + 1.0),
            _ => 100.0 + n * n * m / 2.0 * (digits + 5.0) * (1.0 - 1.0 / q),
        };
        if count * each >= 1e9 {
            self.notice(format_args!("note: this will write about {:.1} GB", count * each / 1e9));
        }
    }

    /// A line on standard error, unless `--quiet`.
    pub fn notice(&self, text: impl std::fmt::Display) {
        if !self.flags.quiet && self.row.as_ref().is_none_or(|row| row.state().notices.insert(text.to_string())) {
            self.say(&text.to_string());
        }
    }

    /// Prints a failure on standard error, and gives its status.
    pub fn report(&self, failure: &Failure) -> Status {
        match failure {
            Failure::Invalid(message) => self.say(&format!("error: {message}")),
            Failure::Undecided(message) => {
                self.say(&format!("undecided: {message}"));
                self.monitor.advise();
            }
            Failure::ClosedPipe => {}
        }
        failure.status()
    }
}
