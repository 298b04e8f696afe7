//! `baer info`.

use std::path::PathBuf;

use baer::ask::{self, Effort, Input, Invariants, Settings};

use crate::context::Context;
use crate::flags::Each;
use crate::input::Reading;
use crate::outcome::Outcome;
use crate::output::json_for;
use crate::{batch, text};

#[derive(clap::Args)]
pub struct Args {
    /// Files of groups or spaces; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Skip no figure, however long it takes
    #[arg(long)]
    full: bool,
    /// Add the independence number, the largest dimension of a subspace on which all forms vanish (exponential time)
    #[arg(long)]
    independence: bool,
    /// Add the least dimension of a subspace whose commutators span W (exponential time)
    #[arg(long)]
    carrier: bool,
    #[command(flatten)]
    each: Each,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: &Args, context: &Context) -> Outcome {
    let mut settings = context.settings();
    settings.timeout_each = args.each.timeout_each;
    let mut effort = Effort::default();
    effort.full = args.full;
    effort.independence = args.independence;
    effort.carrier = args.carrier;
    let output = context.output(&args.files)?;
    let work = |position: usize, input: &Input, settings: &Settings| {
        let found = ask::invariants(input, effort, settings)?;
        Ok(if context.flags.json { json_for(position, input, &found) } else { report(input, &found) })
    };
    batch::lines(args.reading.inputs(&args.files, context), settings, context, &output, work)
}

fn report(input: &Input, found: &Invariants) -> String {
    const SKIPPED: &str = "skipped: it would take long (see --full)";
    let lines = found.lines().map(|(label, figure)| format!("\n  {label:<25} {}", figure.unwrap_or(SKIPPED)));
    text::heading(input) + &lines.collect::<String>()
}
