//! `baer aut`.

use std::path::PathBuf;

use baer::format::{self, Language, Record};
use baer::{Autometries, Options};

use crate::context::Context;
use crate::input::Reading;
use crate::json::Object;
use crate::outcome::Outcome;
use crate::search::Search;
use crate::{batch, text};

#[derive(clap::Args)]
pub struct Args {
    /// Files of groups or spaces; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Show the generators of the autometry group, as --json does
    #[arg(long)]
    generators: bool,
    /// Write the automorphism group as code for SYSTEM
    #[arg(long, value_name = "SYSTEM", conflicts_with_all = ["json", "generators"])]
    to: Option<Language>,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: &Args, context: &Context) -> Outcome {
    args.search.check()?;
    let mut output = context.output(&args.files)?;
    let work = |position: usize, record: &Record, options: &Options| {
        if let Some(language) = args.to {
            let group = record.group()?;
            let found = args.search.autometries(group.space(), options, context)?;
            let name = (position > 0).then(|| format!("G{position}"));
            return Ok(format::write_automorphisms(&group, &found, name.as_deref(), language)?.trim_end().into());
        }
        let found = args.search.autometries(record.space(), options, context)?;
        Ok(if context.flags.json { json(position, record, &found) } else { report(record, &found, args.generators) })
    };
    let records = args.reading.records(&args.files, context).enumerate();
    let status = batch::run(records, context, work, |_, line| output.line(line))?;
    output.finish_batch(status)
}

fn json(position: usize, record: &Record, found: &Autometries) -> String {
    let space = record.space();
    let mut object = Object::named(record).value("position", position).shape(space);
    object = object.string("autometry_order", &found.order);
    if let Some(order) = found.group_order(space) {
        object = object.string("group_aut_order", order);
    }
    object.list("generators", found.generators.iter().map(Object::of_witness)).to_string()
}

fn report(record: &Record, found: &Autometries, with_generators: bool) -> String {
    let (space, p) = (record.space(), record.space().field().p());
    let mut lines = vec![format!("{}: {}", text::title(record), text::shape(space))];
    lines.extend(found.group_order(space).map(|order| format!("  automorphisms  {}", text::factored(&order, p))));
    lines.push(format!("  autometries    {}", text::factored(&found.order, p)));
    for (k, witness) in (1..).zip(&found.generators).filter(|_| with_generators) {
        lines.extend([text::matrix(&format!("A{k}"), witness.a()), text::matrix(&format!("D{k}"), witness.d())]);
    }
    lines.join("\n")
}
