//! `baer convert`.

use std::collections::HashSet;
use std::path::PathBuf;

use baer::ask::Dimensions;
use baer::format::OutputFormat;

use crate::context::Context;
use crate::input::Reading;
use crate::outcome::{Failure, Outcome, Status};

#[derive(clap::Args)]
pub struct Args {
    /// Files of groups or spaces; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The format to write [default: json]
    #[arg(long, value_name = "FORMAT")]
    to: Option<OutputFormat>,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: &Args, context: &Context) -> Outcome {
    let mut output = context.output(&args.files)?;
    let to = chosen(args.to, context);
    let is_code = matches!(to, OutputFormat::Gap | OutputFormat::Magma);
    let mut status = Status::Done;
    let mut variables = HashSet::new();
    let mut inputs = args.reading.inputs(&args.files, context).enumerate().peekable();
    while let Some((position, input)) = inputs.next() {
        context.control.check().map_err(|reason| Failure::from(reason).at(&format!("from position {position} on")))?;
        let is_alone = (is_code || !to.is_concatenable()) && position == 0 && inputs.peek().is_none();
        if !is_alone && !to.is_concatenable() && input.is_ok() {
            return Err(Failure::invalid("a table is written for one group at a time, but the input holds more"));
        }
        // The outer error is the input's, and the others go on. The inner one is the output's.
        let written = input.and_then(|input| {
            let mut name = input.name().map(str::to_owned);
            // In code, a second group of the same name would replace the first.
            while is_code && !is_alone && !name.as_ref().is_some_and(|name| variables.insert(variable(name))) {
                name = Some(name.map_or(format!("G{position}"), |name| format!("G{position}_{name}")));
            }
            let Dimensions { q, n, m, .. } = input.dimensions();
            context.warn_of_size(1.0, (q, n, m), to);
            let written = match to.ending() {
                "" => input.write_to(&mut output, name.as_deref(), to).map(|written| Ok(written.and(output.commit())?)),
                _ => input.write(name.as_deref(), to).map(|text| output.group(&text, to)),
            };
            written.map_err(|error| Failure::from(error).at(input.place()))
        });
        match written {
            Ok(written) => written?,
            Err(failure) => status = status.max(context.report(&failure)),
        }
    }
    output.finish_batch(status)
}

/// The format of `--to`. Without it that is JSON, which the name of the output file may not lead one to expect.
pub fn chosen(to: Option<OutputFormat>, context: &Context) -> OutputFormat {
    if let (None, Some(path), false) = (to, &context.flags.output, context.flags.json) {
        let example = match path.extension().and_then(|ending| ending.to_str()).unwrap_or_default() {
            "json" | "jsonl" => return OutputFormat::Json,
            "m" | "mag" | "magma" => "magma",
            "tex" => "latex",
            "csv" => "csv",
            "txt" => "presentation",
            _ => "gap",
        };
        context.notice(format_args!(
            "note: {} gets JSON; --to chooses another format, as in --to {example}",
            path.display()
        ));
    }
    to.unwrap_or(OutputFormat::Json)
}

/// What is the same for two names if they could become one variable.
fn variable(name: &str) -> String {
    name.trim_start_matches("G_").chars().filter(char::is_ascii_alphanumeric).take(32).collect()
}
