//! `baer classify`.

use std::path::PathBuf;

use baer::ask::{Class, Classifier, Input, Settings};
use baer::format::OutputFormat;
use itertools::Itertools;

use crate::batch::Batch;
use crate::context::Context;
use crate::flags::Each;
use crate::input::Reading;
use crate::outcome::{Failure, Outcome, Status};
use crate::output::Output;
use crate::table::counted;

#[derive(clap::Args)]
pub struct Args {
    /// Files of groups or spaces, in any mix of formats; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Give an isometry from each member to the first of its class
    #[arg(long)]
    witnesses: bool,
    /// Show each class's id, as --json does; without it, a space that invariants set apart is never searched
    #[arg(long)]
    ids: bool,
    /// Print the list without its duplicates: the first member of each class, in FORMAT
    #[arg(long, value_name = "FORMAT", conflicts_with_all = ["witnesses", "ids"])]
    to: Option<OutputFormat>,
    #[command(flatten)]
    each: Each,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: &Args, context: &Context) -> Outcome {
    if args.to.is_some_and(|format| !format.is_concatenable()) {
        return Err(Failure::invalid("a file in that format holds only one group; choose another for --to"));
    }
    let mut settings = context.settings();
    settings.timeout_each = args.each.timeout_each;
    let output = context.output(&args.files)?;
    let mut classifier = Classifier::default();
    classifier.ids = args.to.is_none() && (args.ids || context.flags.json);
    classifier.witnesses = args.witnesses;
    classifier.representatives = args.to.is_some();

    let work = &|position, input: &Input, settings: &Settings| {
        let add = || Ok(classifier.add(position, input, settings)?);
        if classifier.ids { context.monitor.under_scheme(input.scheme(settings)?, add) } else { add() }
    };
    let conclude = &|status, _| print(&classifier, status, args.to, &output, context);
    let inputs = args.reading.inputs(&args.files, context).map_ok(|input| classifier.admit(input));
    Batch { context, settings, work, emit: &|_, ()| Ok(()), conclude }.run(inputs.enumerate())
}

fn print(
    classifier: &Classifier,
    mut status: Status,
    to: Option<OutputFormat>,
    output: &Output,
    context: &Context,
) -> Outcome {
    // The classes are all there is to show, so a stop must not cut them short.
    context.monitor.finish();
    let found = classifier.finish()?;
    for unplaced in found.unplaced {
        status = status.max(context.report(&Failure::from(unplaced.error).at(&unplaced.place)));
    }
    for class in &found.classes {
        match class.representative.as_ref().zip(to) {
            Some((first, to)) => {
                let name = first.name().map_or_else(|| format!("G{}", class.members[0]), str::to_owned);
                output.group(&first.write(Some(&name), to)?, to)?;
            }
            None if context.flags.json => output.json(class)?,
            None => output.line(text(class))?,
        }
    }
    output.finish_batch(status)?;
    let inputs = counted(found.classes.iter().map(|class| class.members.len()).sum::<usize>(), "input", "inputs");
    context.notice(format_args!("{inputs} in {}", counted(found.classes.len(), "class", "classes")));
    Ok(status)
}

fn text(class: &Class) -> String {
    let member = |(k, position): (usize, &usize)| {
        let quotient = if class.quotients.binary_search(position).is_ok() { "the quotient of " } else { "" };
        let name = class.names.as_ref().and_then(|names| names[k].as_ref());
        format!("{quotient}{position}{}", name.map(|name| format!(" ({})", name.escape_debug())).unwrap_or_default())
    };
    let id = class.id.as_ref().map(|id| format!("{id}  ")).unwrap_or_default();
    let mut text = format!("{id}{}: {}", class.dimensions, class.members.iter().enumerate().map(member).join(", "));
    for (position, witness) in class.members.iter().zip(class.witnesses.iter().flatten()).skip(1) {
        text += &format!("\n  {position} to {}: A = {:?}, D = {:?}", class.members[0], witness.a(), witness.d());
    }
    text
}
