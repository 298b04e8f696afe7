//! One result for each record: computed in parallel, and given back in order.

use baer::Options;
use baer::format::Record;
use rayon::prelude::*;

use crate::context::Context;
use crate::outcome::{Outcome, Status};
use crate::output::Output;

/// A round ends at this many records or matrix entries, which bounds the memory that waits.
const ROUND: (usize, usize) = (1024, 1 << 22);

/// Runs `work` on each record and hands its position and result to `emit`. Failures are reported, and the rest go on.
pub fn run<T: Send>(
    records: impl Iterator<Item = (usize, Outcome<Record>)>,
    context: &Context,
    work: impl Fn(usize, &Record, &Options) -> Outcome<T> + Sync,
    mut emit: impl FnMut(usize, T) -> Outcome<()>,
) -> Outcome {
    let (mut records, mut status) = (records.peekable(), Status::Done);
    // Early rounds are short, so that slow work shows its first results soon.
    let (mut length, mut first) = (4 * rayon::current_num_threads(), true);
    while records.peek().is_some() {
        let (mut round, mut entries) = (Vec::new(), 0);
        while let Some((position, record)) = records.next_if(|_| round.len() < length && entries < ROUND.1) {
            entries += record.as_ref().map_or(0, |record| record.space().m() * record.space().n().pow(2));
            round.push((position, record));
        }
        let mut options = context.options();
        let alone = first && round.len() == 1 && records.peek().is_none();
        if !alone {
            options.control = context.control.child();
            if std::mem::take(&mut first) {
                context.control.begin("inputs", 0.0);
            }
        }
        let job = |(position, record): (usize, Outcome<Record>)| {
            let result = record.and_then(|record| work(position, &record, &options).map_err(|e| e.at(&record.place())));
            context.control.advance(1);
            (position, result)
        };
        let results: Vec<_> = match alone {
            true => round.into_iter().map(job).collect(),
            false => round.into_par_iter().with_max_len(1).map(job).collect(),
        };
        let (stopped, mut said) = (context.control.check(), false);
        for (position, result) in results {
            match result {
                Ok(result) => emit(position, result)?,
                // Once the time is up, every later input fails for that one reason.
                Err(failure) if failure.status() == Status::Undecided && stopped.is_err() && said => {}
                Err(failure) => {
                    said |= failure.status() == Status::Undecided;
                    status = status.max(context.report(&failure));
                }
            }
        }
        if let Err(reason) = stopped
            && records.peek().is_some()
        {
            return Ok(status.max(if said { Status::Undecided } else { context.report(&reason.into()) }));
        }
        length = ROUND.0.max(length).min(2 * length);
    }
    Ok(status)
}

impl Output<'_> {
    /// Ends the output of a batch that had this status.
    pub fn finish_batch(self, status: Status) -> Outcome {
        if status == Status::Done { self.finish() } else { self.finish_incomplete() }.map(|()| status)
    }
}
