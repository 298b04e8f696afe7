//! One result for each input: computed in parallel, and given back in order.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, MutexGuard, PoisonError};

use baer::ask::{self, Input, Settings};
use itertools::Itertools;

use crate::context::Context;
use crate::outcome::{Failure, Outcome, Status};
use crate::output::Output;

/// A round ends at this many inputs or words of memory, which bounds what waits.
const ROUND_INPUTS: usize = 1024;
const ROUND_WEIGHT: usize = 1 << 22;
/// So many runs of positions are named as left undone.
const NAMED_RUNS: usize = 20;

/// What a command does with its inputs.
pub struct Batch<'a, T> {
    pub context: &'a Context,
    pub settings: Settings,
    /// Gives the result for the input at a position.
    pub work: &'a (dyn Fn(usize, &Input, &Settings) -> Outcome<T> + Sync),
    /// Takes the results in order.
    pub emit: &'a (dyn Fn(usize, T) -> Outcome<()> + Sync),
    /// Ends the output, given the status so far and whether every input was read. It runs even after a stop.
    pub conclude: &'a (dyn Fn(Status, bool) -> Outcome + Sync),
}

/// The inputs of the current round, and what earlier rounds have left.
struct Ledger<T> {
    /// By position: the result, once there is one.
    round: BTreeMap<usize, Option<Outcome<T>>>,
    status: Status,
    /// The positions that a stop has left without a result.
    undone: Vec<usize>,
    /// The position after the last that was read.
    count: usize,
    is_all_read: bool,
    has_named_stop: bool,
}

fn lock<T>(ledger: &Mutex<Ledger<T>>) -> MutexGuard<'_, Ledger<T>> {
    ledger.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Prints a line of text for each input.
pub fn lines(
    inputs: impl Iterator<Item = Outcome<Input>>,
    settings: Settings,
    context: &Context,
    output: &Output,
    work: impl Fn(usize, &Input, &Settings) -> Outcome<String> + Sync,
) -> Outcome {
    let emit = &|_, text: String| output.text(&(text + "\n"));
    let conclude = &|status, _| output.finish_batch(status);
    Batch { context, settings, work: &work, emit, conclude }.run(inputs.enumerate())
}

impl<T: Send> Batch<'_, T> {
    /// Failures are reported, and the other inputs go on. After a stop, all that is finished is still emitted.
    pub fn run(&self, inputs: impl Iterator<Item = (usize, Outcome<Input>)>) -> Outcome {
        let ledger = &Mutex::new(Ledger {
            round: BTreeMap::new(),
            status: Status::Done,
            undone: Vec::new(),
            count: 0,
            is_all_read: false,
            has_named_stop: false,
        });
        let rescue = || {
            let mut held = lock(ledger);
            let status = self.close(&mut held).unwrap_or_else(|failure| self.context.report(&failure));
            // The process is about to end, and until then the work must not go on from here.
            std::mem::forget(held);
            status
        };
        self.context.monitor.with_rescue(rescue, || self.rounds(inputs, ledger))?;
        self.close(&mut lock(ledger))
    }

    fn rounds(&self, inputs: impl Iterator<Item = (usize, Outcome<Input>)>, ledger: &Mutex<Ledger<T>>) -> Outcome<()> {
        let control = &self.context.control;
        let mut inputs = inputs.peekable();
        let mut settings = self.settings.clone();
        // Early rounds are short, so that slow work shows its first results soon.
        let mut length = 4 * rayon::current_num_threads();
        for number in 0.. {
            let mut round = Vec::new();
            let mut weight = 0;
            while round.len() < length && weight < ROUND_WEIGHT && control.check().is_ok() {
                let Some((position, input)) = inputs.next() else { break };
                weight += input.as_ref().map_or(0, Input::weight);
                let mut ledger = lock(ledger);
                ledger.round.insert(position, None);
                ledger.count = position + 1;
                round.push((position, input));
            }
            // A look ahead may wait on a pipe. Only a first input needs it, to learn whether it is alone.
            let is_last = (number == 0 && round.len() == 1 || round.len() < length && weight < ROUND_WEIGHT)
                && control.check().is_ok()
                && inputs.peek().is_none();
            lock(ledger).is_all_read = is_last;
            // An input that is alone shows its own progress.
            if number == 0 && !(is_last && round.len() == 1) {
                settings.control = control.child();
                control.begin("inputs", 0.0);
            }
            ask::each(round, &settings, |(position, input)| {
                let result = input.and_then(|input| self.attempt(position, &input, &settings));
                control.advance(1);
                lock(ledger).round.insert(position, Some(result));
            })?;
            self.settle(&mut lock(ledger))?;
            if is_last || control.check().is_err() {
                break;
            }
            length = ROUND_INPUTS.max(length).min(2 * length);
        }
        Ok(())
    }

    fn attempt(&self, position: usize, input: &Input, settings: &Settings) -> Outcome<T> {
        let work = || {
            settings.control.check()?;
            (self.work)(position, input, settings)
        };
        // A panic has printed its cause, and must not take the results of other inputs with it.
        let fault = |_| Err(baer::Error::Internal("see the message above".into()).into());
        catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(fault).map_err(|failure| failure.at(input.place()))
    }

    /// Emits or reports what the round has.
    fn settle(&self, ledger: &mut Ledger<T>) -> Outcome<()> {
        let is_stopped = self.context.control.check().is_err();
        for (position, result) in std::mem::take(&mut ledger.round) {
            match result {
                Some(Ok(result)) => (self.emit)(position, result)?,
                // After a stop every input fails for that one reason, so only the first says it.
                Some(Err(failure)) if is_stopped && failure.status() == Status::Undecided => {
                    ledger.undone.push(position);
                    if !std::mem::replace(&mut ledger.has_named_stop, true) {
                        self.context.report(&failure);
                    }
                }
                Some(Err(failure)) => ledger.status = ledger.status.max(self.context.report(&failure)),
                None => ledger.undone.push(position),
            }
        }
        Ok(())
    }

    fn close(&self, ledger: &mut Ledger<T>) -> Outcome {
        self.settle(ledger)?;
        let mut left = runs(&ledger.undone);
        left.extend((!ledger.is_all_read).then(|| format!("any from {} on", ledger.count)));
        if !left.is_empty() {
            ledger.status = ledger.status.max(Status::Undecided);
            if let (Err(reason), false) = (self.context.control.check(), ledger.has_named_stop) {
                self.context.report(&Failure::from(reason));
            }
            // With one input, the reason has said it all.
            if ledger.count > 1 || !ledger.is_all_read {
                self.context.monitor.say(&format!("left undone, by position from 0: {}", left.join(", ")));
            }
        }
        (self.conclude)(ledger.status, ledger.is_all_read)
    }
}

/// Rising positions as ranges, such as `3 to 7`.
fn runs(positions: &[usize]) -> Vec<String> {
    let shown = |run: &[usize]| match run {
        [first, .., last] => format!("{first} to {last}"),
        _ => run.iter().join(""),
    };
    let mut runs = positions.chunk_by(|a, b| a + 1 == *b);
    let mut named = runs.by_ref().take(NAMED_RUNS).map(shown).collect_vec();
    let others = runs.flatten().count();
    named.extend((others > 0).then(|| format!("{others} more")));
    named
}
