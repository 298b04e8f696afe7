//! `baer canon`.

use std::path::PathBuf;

use baer::Options;
use baer::format::Record;

use crate::context::Context;
use crate::input::Reading;
use crate::json::Object;
use crate::outcome::Outcome;
use crate::{batch, text};

#[derive(clap::Args)]
pub struct Args {
    /// Files of groups or spaces; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: &Args, context: &Context) -> Outcome {
    let mut output = context.output(&args.files)?;
    let work = |position: usize, record: &Record, options: &Options| {
        let canonical = baer::canonical_form(record.space(), options)?;
        if !context.flags.json {
            return Ok(format!("{}  {}  {}", canonical.id, text::shape(record.space()), text::title(record)));
        }
        let object = Object::named(record).value("position", position).string("id", &canonical.id);
        Ok(object.space(&canonical.space).value("witness", Object::of_witness(&canonical.witness)).to_string())
    };
    let records = args.reading.records(&args.files, context).enumerate();
    let status = batch::run(records, context, work, |_, line| output.line(line))?;
    output.finish_batch(status)
}
