//! Work on many inputs side by side.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::settings::Settings;
use crate::{Error, Result};

/// The searches recurse.
const STACK: usize = 8 << 20;

/// Runs `work` on every item, in no fixed order, on as many threads as the current pool has.
///
/// With [`Settings::timeout_each`] every item has its threads to itself. In a shared pool a thread that waits takes up
/// other work, and the clock of an easy input would run while its thread is busy with a hard one.
pub fn each<T: Send>(items: Vec<T>, settings: &Settings, work: impl Fn(T) + Sync) -> Result<()> {
    if items.len() < 2 {
        items.into_iter().for_each(work);
        return Ok(());
    }
    if settings.timeout_each.is_none() {
        items.into_par_iter().with_max_len(1).for_each(&work);
        return Ok(());
    }
    let threads = rayon::current_num_threads();
    let lanes = threads.min(items.len());
    let queue = Mutex::new(items.into_iter());
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let no_threads = |cause: String| Error::Undecided(format!("cannot start threads: {cause}"));
    std::thread::scope(|scope| {
        for _ in 0..lanes {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads / lanes).stack_size(STACK).build();
            let pool = pool.map_err(|error| no_threads(error.to_string()))?;
            let (next, work) = (&next, &work);
            let lane = move || pool.install(|| std::iter::from_fn(next).for_each(work));
            std::thread::Builder::new().spawn_scoped(scope, lane).map_err(|error| no_threads(error.to_string()))?;
        }
        Ok(())
    })
}
