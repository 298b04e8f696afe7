//! `baer id` and `baer catalogue`.

use std::path::PathBuf;
use std::time::Duration;

use baer::ask::{self, Catalogues, Identity, Input};
use baer::format::Gap;
use baer::{BigUint, Field};

use crate::context::Context;
use crate::flags::{Check, Each};
use crate::input::{Reading, gap_program};
use crate::outcome::{Outcome, Status};
use crate::output::{json, json_for};
use crate::{batch, text, values};

#[derive(clap::Args)]
pub struct Args {
    /// Files of groups; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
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
    let catalogues = Catalogues::of_user();
    batch::lines(args.reading.inputs(&args.files, context), settings, context, &output, |position, input, settings| {
        let found = ask::identify(input, &catalogues, settings)?;
        Ok(if context.flags.json { json_for(position, input, &found) } else { report(input, &found) })
    })
}

fn report(input: &Input, found: &Identity) -> String {
    let order = match (input.dimensions().n + input.dimensions().m) * input.field().degree() as usize {
        0 | 1 => found.order.to_string(),
        length => format!("{}^{length}", input.field().p()),
    };
    let code = found.code.as_ref().map(|code| format!("PcGroupCode({code}, {order})"));
    let rows = [
        ("order", Some(order.clone())),
        ("known as", (!found.known_as.is_empty()).then(|| found.known_as.join("; "))),
        ("library", found.small_group.map(|number| format!("SmallGroup({}, {number})", found.order))),
        ("id", Some(found.id.clone())),
        ("code", Some(code.unwrap_or("too long; `baer canon --scheme 2 --to gap` writes the group".into()))),
    ];
    let lines = rows.into_iter().filter_map(|(label, value)| Some(format!("\n  {label:8}  {}", value?)));
    format!("{}{}{}", text::title(input), lines.collect::<String>(), text::checks(&found.checks))
}

#[derive(clap::Args)]
pub struct CatalogueArgs {
    /// A power of a prime, such as 256 or 3^7
    #[arg(value_parser = values::order)]
    order: (Field, usize),
}

pub fn catalogue(args: &CatalogueArgs, context: &Context) -> Outcome {
    let (field, length) = args.order;
    let order = BigUint::from(field.p()).pow(length as u32);
    let output = context.output(&[])?;
    let gap = Gap::new(gap_program(), Duration::MAX);
    let built = Catalogues::of_user().build(&order, &gap, &context.settings())?;
    output.line(match context.flags.json {
        true => json(&built),
        false => format!("{} groups of order {order} are in {}", built.groups, built.path.display()),
    })?;
    output.finish_batch(Status::Done)
}
