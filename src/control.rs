//! Stopping long work and watching it from another thread.

use std::any::Any;
use std::fmt::{Debug, Display};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::{Error, Result};

/// A handle on running work. Clones share their state, so one thread can cancel or watch another.
#[derive(Clone, Debug, Default)]
pub struct Control {
    deadline: Option<Instant>,
    /// Work stops when any of these is raised; [`Control::cancel`] raises the last.
    inherited: Vec<Arc<AtomicBool>>,
    cancelled: Arc<AtomicBool>,
    board: Option<Arc<Board>>,
}

#[derive(Debug, Default)]
struct Board {
    stage: Mutex<Option<(String, f64, Instant)>>,
    done: AtomicU64,
    notes: Mutex<Vec<Box<dyn Note>>>,
}

/// A remark on strategy or cost: a text, or a value that has one.
pub(crate) trait Note: Any + Debug + Display + Send {}

impl<T: Any + Debug + Display + Send> Note for T {}

/// A snapshot of the current stage of the work.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done, for a person.
    pub stage: String,
    /// Steps done in this stage.
    pub done: u64,
    /// The estimated number of steps in this stage, or 0 when unknown.
    pub total: f64,
    /// Time spent in this stage.
    pub elapsed: Duration,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Control {
    /// No time limit, and no record of progress.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives up once `limit` has passed, counted from now.
    #[must_use]
    pub fn with_timeout(mut self, limit: Duration) -> Self {
        self.deadline = [self.deadline, Instant::now().checked_add(limit)].into_iter().flatten().min();
        self
    }

    /// Keeps a record for [`Control::progress`] and [`Control::take_notes`].
    #[must_use]
    pub fn watched(mut self) -> Self {
        self.board.get_or_insert_default();
        self
    }

    /// A handle that stops when this one does, reports nothing, and can be cancelled alone.
    #[must_use]
    pub fn child(&self) -> Self {
        let mut inherited = self.inherited.clone();
        inherited.push(self.cancelled.clone());
        Self { deadline: self.deadline, inherited, cancelled: Arc::default(), board: None }
    }

    /// Asks the work to stop. It ends soon after with [`Error::Undecided`].
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// Fails with [`Error::Undecided`] once the work should stop.
    pub fn check(&self) -> Result<()> {
        if self.cancelled.load(Relaxed) || self.inherited.iter().any(|flag| flag.load(Relaxed)) {
            return Err(Error::Undecided("interrupted".into()));
        }
        match self.deadline {
            Some(deadline) if Instant::now() >= deadline => Err(Error::Undecided("the time limit was reached".into())),
            _ => Ok(()),
        }
    }

    /// The current stage, if the handle is watched and a stage has begun.
    pub fn progress(&self) -> Option<Progress> {
        let board = self.board.as_ref()?;
        let (stage, total, start) = lock(&board.stage).clone()?;
        Some(Progress { stage, done: board.done.load(Relaxed), total, elapsed: start.elapsed() })
    }

    /// The remarks on strategy and cost made since the last call.
    pub fn take_notes(&self) -> Vec<String> {
        self.take_all().iter().map(ToString::to_string).collect()
    }

    /// The remarks of one type made since the last call.
    #[cfg(test)]
    pub(crate) fn take_typed<N: Note>(&self) -> Vec<N> {
        self.take_all()
            .into_iter()
            .filter_map(|note| (note as Box<dyn Any>).downcast().ok())
            .map(|note| *note)
            .collect()
    }

    fn take_all(&self) -> Vec<Box<dyn Note>> {
        self.board.as_ref().map(|board| std::mem::take(&mut *lock(&board.notes))).unwrap_or_default()
    }

    /// Begins a stage of about `total` steps (0 when unknown).
    pub fn begin(&self, stage: &str, total: f64) {
        if let Some(board) = &self.board {
            *lock(&board.stage) = Some((stage.to_owned(), total, Instant::now()));
            board.done.store(0, Relaxed);
        }
    }

    /// Records that `steps` more steps of the stage are done.
    pub fn advance(&self, steps: u64) {
        if let Some(board) = &self.board {
            board.done.fetch_add(steps, Relaxed);
        }
    }

    pub(crate) fn note<N: Note>(&self, note: impl FnOnce() -> N) {
        // Notes that nobody takes must not pile up.
        const KEPT: usize = 1000;
        if let Some(board) = &self.board {
            let mut notes = lock(&board.notes);
            if notes.len() < KEPT {
                notes.push(Box::new(note()));
            }
        }
    }
}
