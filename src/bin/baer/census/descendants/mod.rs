//! `baer descendants`.

mod tree;

use std::path::PathBuf;

use baer::Field;
use baer::ask::{self, Bounds, Dimensions, Input, Listed};
use baer::format::OutputFormat;

use crate::context::Context;
use crate::input::Reading;
use crate::outcome::{Failure, Outcome, Status};
use crate::table::counted;
use crate::values::order;
use tree::{Drawing, Tree};

#[derive(clap::Args)]
pub struct Args {
    /// A file with one group; - is standard input
    file: PathBuf,
    /// Only those whose every new layer has order p^S
    #[arg(long, value_name = "S", value_parser = clap::value_parser!(u16).range(1..))]
    step: Option<u16>,
    /// Only those that have descendants of their own
    #[arg(long)]
    capable: bool,
    /// Every generation up to this order, such as 729 or 3^6, and not only the first
    #[arg(long, value_name = "ORDER", value_parser = order)]
    up_to_order: Option<(Field, usize)>,
    /// Every generation up to this p-class, and not only the first
    #[arg(long, value_name = "C")]
    up_to_class: Option<usize>,
    /// Only those in which every element has an order that divides E
    #[arg(long, value_name = "E")]
    exponent: Option<u64>,
    /// Write each group in FORMAT
    #[arg(long, value_name = "FORMAT", conflicts_with = "json")]
    to: Option<OutputFormat>,
    /// Draw their tree in place of listing them
    #[arg(long, value_name = "FORMAT", conflicts_with_all = ["json", "to"])]
    tree: Option<Drawing>,
    #[command(flatten)]
    reading: Reading,
}

/// A listed group, for a person.
pub fn text(listed: &Listed) -> String {
    let Dimensions { q, n, m, .. } = listed.group.dimensions();
    let capable = if listed.descent.as_ref().is_some_and(|descent| descent.capable) { "  capable" } else { "" };
    let Listed { id, p_class, automorphism_order, .. } = listed;
    format!("{id}  order {q}^{}, n = {n}, p-class {p_class}  |Aut(G)| = {automorphism_order}{capable}", n + m)
}

pub fn run(args: &Args, context: &Context) -> Outcome {
    if args.to.is_some_and(|format| !format.is_concatenable()) {
        return Err(Failure::invalid("a file in that format holds only one group; choose another for --to"));
    }
    let output = context.output(std::slice::from_ref(&args.file))?;
    let [record] = args.reading.exactly(&args.file, context)?;
    let parent = Input::from(record);
    let parent = parent.clone().into_group().map_err(|error| Failure::from(error).at(parent.place()))?;
    if args.up_to_order.is_some_and(|(prime, _)| prime != parent.field()) {
        return Err(Failure::invalid(format!("--up-to-order must be a power of {}", parent.field().p())));
    }
    let mut bounds = Bounds::default();
    bounds.step = args.step.map(usize::from);
    bounds.capable = args.capable;
    bounds.length = args.up_to_order.map(|(_, length)| length);
    bounds.p_class = args.up_to_class;
    bounds.exponent = args.exponent;

    let mut tree = Tree::new(parent.dimensions());
    let mut count = 0u64;
    let listed = ask::descendants(&parent, bounds, &context.settings(), |listed| {
        count += 1;
        match args.to {
            _ if args.tree.is_some() => tree.add(&listed),
            Some(OutputFormat::Json) => output.json(&listed)?,
            Some(to) => output.group(&listed.group.write(Some(&format!("G{count}")), to)?, to)?,
            None if context.flags.json => output.json(&listed)?,
            None => output.line(text(&listed))?,
        }
        Ok::<_, Failure>(())
    });
    let descendants = counted(count, "descendant", "descendants");
    let root = match listed {
        Err(failure @ Failure::Undecided(_)) if args.tree.is_none() => {
            context.monitor.say(&format!("the list is incomplete: it ends after {descendants}"));
            return output.finish_batch(context.report(&failure));
        }
        listed => listed.map_err(|failure| failure.at(parent.place()))?,
    };
    if let Some(drawing) = args.tree {
        output.text(&tree.draw(&root, drawing))?;
    }
    context.notice(format_args!("{descendants}; the mass formula holds"));
    output.finish_batch(Status::Done)
}
