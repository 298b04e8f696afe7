//! `baer iso`.

use std::path::PathBuf;

use baer::format::Record;
use baer::{Reason, Verdict, Witness};

use crate::context::Context;
use crate::input::Reading;
use crate::json::Object;
use crate::outcome::{Failure, Outcome, Status};
use crate::search::{self, Search};
use crate::text;

#[derive(clap::Args)]
pub struct Args {
    /// The first group or space; - is standard input
    #[arg(value_name = "G")]
    first: PathBuf,
    /// The second; without it, G must hold both
    #[arg(value_name = "H")]
    second: Option<PathBuf>,
    #[command(flatten)]
    search: Search,
    /// Cap the table of the collision search, which past it slows down but goes on
    #[arg(long, value_name = "SIZE", default_value = "2GB", value_parser = search::bytes)]
    memory: usize,
    /// Allow a probable no, which is wrong with probability at most EPSILON
    #[arg(long, value_name = "EPSILON", value_parser = search::probability)]
    error: Option<f64>,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: &Args, context: &Context) -> Outcome {
    args.search.check()?;
    let paths: Vec<PathBuf> = [&args.first].into_iter().chain(&args.second).cloned().collect();
    let mut output = context.output(&paths)?;
    let undecided: fn(&str) -> String = match context.flags.json {
        true => |reason| verdict("undecided", false).string("reason", reason).to_string(),
        false => |reason| format!("undecided: {reason}"),
    };
    context.monitor.state().last_words = context.flags.output.is_none().then_some(undecided);
    let (status, text) = match decide(args, &paths, context) {
        Err(Failure::Undecided(reason)) => (Status::Undecided, undecided(&reason)),
        other => other?,
    };
    context.monitor.finish();
    output.conclude(status, text)
}

fn verdict(verdict: &str, certain: bool) -> Object {
    Object::new().string("verdict", verdict).value("certain", certain)
}

fn decide(args: &Args, paths: &[PathBuf], context: &Context) -> Outcome<(Status, String)> {
    let [g, h] = args.reading.pair(paths, context)?;
    let mut options = context.options();
    (options.memory, options.error) = (args.memory, args.error);
    match args.search.isometry(g.space(), h.space(), &options, context)? {
        Verdict::Isomorphic(witness) => Ok((Status::Done, yes(&g, &h, &witness, context)?)),
        Verdict::NotIsomorphic(reason) => Ok((Status::No, no(&reason, context))),
        _ => Err(Failure::Undecided("the search gave no verdict".into())),
    }
}

fn yes(g: &Record, _h: &Record, witness: &Witness, context: &Context) -> Outcome<String> {
    if context.flags.json {
        return Ok(verdict("isomorphic", true).value("witness", Object::of_witness(witness)).to_string());
    }
    Ok(match g.space().n().max(g.space().m()) > text::LARGEST_SHOWN {
        true => "isomorphic\n  the witness has been checked; --json prints it".into(),
        false => format!("isomorphic\n{}\n{}", text::matrix("A", witness.a()), text::matrix("D", witness.d())),
    })
}

fn no(reason: &Reason, context: &Context) -> String {
    if !context.flags.json {
        return format!("{}not isomorphic: {reason}", if reason.is_certain() { "" } else { "probably " });
    }
    let object = verdict("not-isomorphic", reason.is_certain()).string("reason", reason);
    match reason {
        Reason::Invariant { name, left, right, .. } => {
            object.value("invariant", Object::new().string("name", name).string("left", left).string("right", right))
        }
        Reason::Probable { bound, .. } => object.value("error_bound", serde_json::Value::from(*bound)),
        _ => object,
    }
    .to_string()
}
