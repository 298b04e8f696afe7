//! The thread that watches the work: it draws the progress bar, prints notes, and enforces the time limit.
//!
//! Work stops by itself when it is asked to. A read from a silent pipe or one huge product may not, and then the
//! process is ended from here, once the results that are finished have been saved.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::{Duration, Instant};

use baer::{Control, Progress, Scheme};
use indicatif::{ProgressBar, ProgressStyle};

use crate::flags::Shared;
use crate::outcome::{Failure, Outcome, Status};
use crate::sink::Sink;

const TICK: Duration = Duration::from_millis(100);
/// Quick work shows no bar.
const DELAY: Duration = Duration::from_millis(400);
/// How long work may take to notice that it should stop, and how soon results that it holds back are rescued.
const GRACE: Duration = Duration::from_secs(2);
const RESCUE: Duration = Duration::from_secs(1);
/// From here on work counts as slow: it gets advice, and an estimate even where there is no bar.
const SLOW: Duration = Duration::from_secs(3);
/// Without a bar, an estimate is printed only if it is this long.
const LONG: f64 = 20.0;

pub struct Monitor {
    control: Control,
    signalled: Arc<AtomicBool>,
    verbose: bool,
    quiet: bool,
    state: Mutex<State>,
    sink: Mutex<Option<Sink>>,
    /// The searches under way that a better scheme would speed up.
    outdated: AtomicUsize,
}

#[derive(Default)]
pub struct State {
    bar: Option<ProgressBar>,
    finished: bool,
    /// Makes the line for standard output, from the reason, if the process is ended from here.
    pub last_words: Option<fn(&str) -> String>,
    advice: Advice,
}

/// The notice that names a better scheme.
#[derive(Default, PartialEq)]
enum Advice {
    #[default]
    Unneeded,
    Due,
    Given,
}

impl Monitor {
    pub fn start(control: &Control, flags: &Shared) -> io::Result<Arc<Self>> {
        let monitor = Arc::new(Self {
            control: control.clone(),
            signalled: Arc::default(),
            verbose: flags.verbose,
            quiet: flags.quiet,
            state: Mutex::default(),
            sink: Mutex::default(),
            outdated: AtomicUsize::new(0),
        });
        // Without a handler a signal still ends the process, only less politely.
        ending_signals().for_each(|signal| _ = signal_hook::flag::register(signal, monitor.signalled.clone()));
        let watcher = monitor.clone();
        let draws = !flags.quiet && io::stderr().is_terminal();
        std::thread::Builder::new().stack_size(256 << 10).spawn(move || watcher.watch(draws))?;
        Ok(monitor)
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs `print` with the bar out of the way.
    fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        let state = self.state();
        match &state.bar {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    pub fn say(&self, text: &str) {
        // There is nowhere left to report a failure of standard error.
        let _ = self.suspend(|| writeln!(io::stderr(), "{text}"));
    }

    /// Runs a search under a scheme. If that is not the best, the best is named once the search is slow or gives up.
    pub fn under_scheme<T>(&self, scheme: Scheme, search: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
        let is_outdated = usize::from(scheme != Scheme::BEST);
        self.outdated.fetch_add(is_outdated, Ordering::Relaxed);
        let result = search();
        self.outdated.fetch_sub(is_outdated, Ordering::Relaxed);
        result.inspect_err(|failure| self.failed_under(scheme, failure))
    }

    pub fn failed_under(&self, scheme: Scheme, failure: &Failure) {
        if scheme != Scheme::BEST && failure.status() == Status::Undecided {
            self.advice_is_due();
        }
    }

    fn advice_is_due(&self) {
        let advice = &mut self.state().advice;
        if *advice == Advice::Unneeded && !self.quiet {
            *advice = Advice::Due;
        }
    }

    /// Gives the advice if it is due, but only once.
    pub fn advise(&self) {
        let mut state = self.state();
        if state.advice == Advice::Due {
            state.advice = Advice::Given;
            drop(state);
            let (scheme, best) = (Scheme::One, Scheme::BEST);
            self.say(&format!(
                "note: this is scheme {scheme}; --scheme {best} reaches further and sooner, with ids of its own"
            ));
        }
    }

    fn sink(&self) -> MutexGuard<'_, Option<Sink>> {
        self.sink.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn hold_sink(&self, sink: Sink) {
        *self.sink() = Some(sink);
    }

    /// Acts on the output, unless that has been closed.
    pub fn with_sink(&self, action: impl FnOnce(&mut Sink) -> io::Result<()>) -> io::Result<()> {
        match &mut *self.sink() {
            Some(sink) if sink.is_terminal() => self.suspend(|| action(sink)),
            Some(sink) => action(sink),
            None => Ok(()),
        }
    }

    pub fn close_sink(&self, is_complete: bool) -> Outcome<()> {
        // The lock is held to the end, so that the process is not ended halfway.
        let mut held = self.sink();
        match held.take() {
            Some(sink) if is_complete => sink.close()?,
            Some(sink) => {
                if let Some(path) = sink.close_incomplete()? {
                    self.say(&format!("the incomplete result is in {}", path.display()));
                }
            }
            None => {}
        }
        Ok(())
    }

    /// Deals with an output that its command has left open: keeps its whole results, or leaves its file as it was.
    pub fn close_output(&self, keep: bool) {
        if !keep {
            self.sink().take();
        } else if let Err(Failure::Invalid(message)) = self.close_sink(false) {
            self.say(&format!("error: {message}"));
        }
    }

    /// Runs `work`. If that is slow to stop, `rescue` saves what it has finished, and the process ends.
    pub fn with_rescue<T>(&self, rescue: impl FnOnce() -> Status + Send, work: impl FnOnce() -> T) -> T {
        let (running, ended) = mpsc::channel::<()>();
        let watch = move || {
            let mut stopped = None;
            while ended.recv_timeout(TICK) == Err(mpsc::RecvTimeoutError::Timeout) {
                if self.control.check().is_err() && stopped.get_or_insert_with(Instant::now).elapsed() > RESCUE {
                    self.finish();
                    let status = rescue();
                    self.close_output(true);
                    std::process::exit(status.code().into());
                }
            }
        };
        std::thread::scope(|scope| {
            // Without this thread, what has been written is still saved.
            let _ = std::thread::Builder::new().spawn_scoped(scope, watch);
            let _running = running;
            work()
        })
    }

    /// Prints the last notes and clears the bar. From here on the process is left to end by itself.
    pub fn finish(&self) {
        self.print_notes();
        let mut state = self.state();
        state.finished = true;
        if let Some(bar) = state.bar.take() {
            bar.finish_and_clear();
        }
    }

    /// Undoes [`Monitor::finish`], for a command that is run again.
    pub fn resume(&self) {
        self.state().finished = false;
    }

    fn print_notes(&self) {
        if self.verbose {
            self.control.take_notes().iter().for_each(|note| self.say(note));
        }
    }

    fn watch(&self, draws: bool) {
        let start = Instant::now();
        let mut stopped = None;
        let mut announced = String::new();
        loop {
            std::thread::sleep(TICK);
            if self.signalled.load(Ordering::Relaxed) {
                self.control.cancel();
            }
            self.print_notes();
            if let Err(reason) = self.control.check()
                && stopped.get_or_insert_with(Instant::now).elapsed() > GRACE
            {
                return self.abandon(&reason.to_string());
            }
            if start.elapsed() > SLOW && self.outdated.load(Ordering::Relaxed) > 0 {
                self.advice_is_due();
                self.advise();
            }
            let Some(progress) = self.control.progress().filter(|_| start.elapsed() > DELAY) else { continue };
            if draws {
                self.draw(&progress);
            } else if progress.stage != announced && self.is_worth_a_line(&progress) {
                self.say(&format!("{}{}", if self.verbose { "" } else { "note: " }, describe(&progress)));
                announced = progress.stage;
            }
        }
    }

    fn is_worth_a_line(&self, progress: &Progress) -> bool {
        let is_long = progress.elapsed > SLOW && seconds_left(progress).is_some_and(|left| left > LONG);
        if self.verbose { progress.elapsed > 2 * DELAY } else { is_long && !self.quiet }
    }

    fn draw(&self, progress: &Progress) {
        const STEPS: u64 = 1000;
        let mut state = self.state();
        if !state.finished {
            let bar = state.bar.get_or_insert_with(|| ProgressBar::new(STEPS));
            let template = if progress.total > 0.0 { "{bar:10} {wide_msg}" } else { "{spinner} {wide_msg}" };
            if let Ok(style) = ProgressStyle::with_template(template) {
                bar.set_style(style);
            }
            bar.set_position((progress.done as f64 / progress.total.max(1.0) * STEPS as f64) as u64);
            bar.set_message(describe(progress));
        }
    }

    fn abandon(&self, reason: &str) {
        let mut state = self.state();
        if state.finished {
            return;
        }
        if let Some(bar) = state.bar.take() {
            bar.finish_and_clear();
        }
        let last_words = state.last_words;
        match last_words {
            // The lock is kept, so that the command cannot give a second answer.
            Some(line) => _ = writeln!(io::stdout(), "{}", line(reason)),
            None => {
                drop(state);
                self.say(&format!("undecided: {reason}"));
                self.advise();
                // A write to a pipe that nobody reads holds the sink for ever.
                let is_free = |_| self.sink.try_lock().inspect_err(|_| std::thread::sleep(TICK)).is_ok();
                if (0..100).any(is_free) {
                    self.close_output(true);
                }
            }
        }
        std::process::exit(Status::Undecided.code().into());
    }
}

/// The signals that stop the work. A hang-up is one only where it is known not to be ignored, as it is under `nohup`.
fn ending_signals() -> impl Iterator<Item = std::ffi::c_int> {
    const HANG_UP: std::ffi::c_int = 1;
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    let hang_up = ignored.is_some_and(|mask| mask >> (HANG_UP - 1) & 1 == 0).then_some(HANG_UP);
    [signal_hook::consts::SIGINT, signal_hook::consts::SIGTERM].into_iter().chain(hang_up)
}

fn seconds_left(&Progress { done, total, elapsed, .. }: &Progress) -> Option<f64> {
    (done > 0).then(|| elapsed.as_secs_f64() * (total - done as f64) / done as f64)
}

fn describe(progress @ Progress { stage, done, total, elapsed, .. }: &Progress) -> String {
    let count = |x: f64| if x < 1e7 { format!("{x:.0}") } else { format!("{x:.1e}") };
    let done = *done as f64;
    if *total <= done {
        return format!("{stage}: {} in {}", count(done), span(elapsed.as_secs_f64()));
    }
    let left = seconds_left(progress).map(|left| format!("about {} left; ", span(left)));
    // The estimate comes first, since a narrow terminal cuts the end.
    format!("{}{stage}: {} of {}", left.unwrap_or_default(), count(done), count(*total))
}

fn span(seconds: f64) -> String {
    let units = [(31_557_600.0, "years"), (86_400.0, "days"), (3600.0, "hours"), (60.0, "minutes")];
    match units.into_iter().find(|(length, _)| seconds >= 2.0 * length) {
        Some((length, unit)) if seconds / length >= 1e6 => format!("{:.0e} {unit}", seconds / length),
        Some((length, unit)) => format!("{:.0} {unit}", seconds / length),
        None => format!("{seconds:.0} s"),
    }
}

#[test]
fn spans_are_in_units_that_a_person_can_judge() {
    assert_eq!([5.2, 150.0, 1e6, 1e9, 1e20].map(span), ["5 s", "2 minutes", "12 days", "32 years", "3e12 years"]);
}
