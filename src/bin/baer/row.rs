//! What a command has in place of its files and its output, while `--primes` runs it for one prime.

use std::collections::{HashMap, HashSet};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::outcome::{Failure, Outcome};
use crate::source;

/// The bytes of an input that is kept for every prime.
const INPUT_BYTES: u64 = 128 << 20;

/// The run of a command for one prime.
pub struct Row {
    pub prime: u32,
    pub state: Arc<Mutex<State>>,
}

#[derive(Default)]
pub struct State {
    /// What the command has written for this prime.
    pub output: Vec<u8>,
    /// The values of the parameters at this prime.
    pub parameters: Vec<(String, i64)>,
    /// The notices that some row has given, and no other repeats.
    pub notices: HashSet<String>,
    /// A pipe can be read only once.
    inputs: HashMap<PathBuf, (String, Arc<[u8]>)>,
}

impl Row {
    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The name and the bytes of an input.
    pub fn input(&self, path: &Path) -> Outcome<(String, Arc<[u8]>)> {
        if let Some(known) = self.state().inputs.get(path) {
            return Ok(known.clone());
        }
        let (name, source) = source::open(path)?;
        let mut bytes = Vec::new();
        source.take(INPUT_BYTES + 1).read_to_end(&mut bytes).map_err(|error| Failure::from(error).at(&name))?;
        if bytes.len() as u64 > INPUT_BYTES {
            return Err(Failure::invalid(format!("{name}: with --primes, the limit for an input is 128 MiB")));
        }
        Ok(self.state().inputs.entry(path.into()).or_insert((name, bytes.into())).clone())
    }
}
