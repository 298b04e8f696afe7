//! `baer canon`.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use baer::ask::{self, Input, Settings};
use baer::format::OutputFormat;

use crate::batch::Batch;
use crate::census::parts::{Job, PartWriter, Shard};
use crate::context::Context;
use crate::flags::{Check, Each};
use crate::input::Reading;
use crate::outcome::Outcome;
use crate::output::json_for;
use crate::text;

#[derive(clap::Args)]
pub struct Args {
    /// Files of groups or spaces; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print the canonical forms themselves, in FORMAT
    #[arg(long, value_name = "FORMAT", conflicts_with_all = ["json", "shard"])]
    to: Option<OutputFormat>,
    /// Do part I of K, counted from 0, as JSON Lines for `baer merge`
    #[arg(long, value_name = "I/K")]
    shard: Option<Shard>,
    #[command(flatten)]
    check: Check,
    #[command(flatten)]
    each: Each,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: &Args, context: &Context) -> Outcome {
    let mut settings = context.settings();
    settings.check = args.check.check;
    settings.timeout_each = args.each.timeout_each;
    let output = context.output(&args.files)?;
    let work = &|position, input: &Input, settings: &Settings| result(args, position, input, settings, context);
    let inputs = args.reading.inputs(&args.files, context).enumerate();
    let Some(shard) = args.shard else {
        let emit = &|_, text: String| match args.to {
            Some(to) => output.group(&text, to),
            None => output.line(text),
        };
        return Batch { context, settings, work, emit, conclude: &|status, _| output.finish_batch(status) }.run(inputs);
    };

    let writer = Mutex::new(PartWriter::new(shard, Job::Canon, settings.scheme.unwrap_or_default()));
    let writer = || writer.lock().unwrap_or_else(PoisonError::into_inner);
    let own = inputs.filter(|(position, input)| {
        writer().saw(input.as_ref().ok());
        shard.holds(*position as u64) || input.is_err()
    });
    let emit = &|position, line: String| writer().push(position as u64, line).map_or(Ok(()), |line| output.line(line));
    let conclude = &|status, has_seen_all| {
        // Only a part that has seen all the input may say that it is complete.
        let last = if has_seen_all { writer().finish() } else { writer().break_off() };
        last.map_or(Ok(()), |line| output.line(line))?;
        output.finish_batch(status)
    };
    Batch { context, settings, work, emit, conclude }.run(own)
}

fn result(args: &Args, position: usize, input: &Input, settings: &Settings, context: &Context) -> Outcome<String> {
    let found = context.monitor.under_scheme(input.scheme(settings)?, || Ok(ask::canonical_form(input, settings)?))?;
    let checks = text::checks(&found.checks);
    if let Some(to) = args.to {
        if !checks.is_empty() {
            context.notice(format_args!("note: {}:{checks}", input.place()));
        }
        return Ok(found.form.write(Some(&found.id), to)? + if to.is_concatenable() { "" } else { "\n" });
    }
    Ok(match context.flags.json || args.shard.is_some() {
        true => json_for(position, input, &found),
        false => format!("{}  {}  {}{checks}", found.id, input.dimensions(), text::title(input)),
    })
}
