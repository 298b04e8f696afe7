//! `baer iso`.

use std::path::PathBuf;

use baer::ask::{self, Comparison, Input, Settings};
use baer::format::Language;
use serde_json::json;

use crate::context::Context;
use crate::flags::{Check, Search};
use crate::input::Reading;
use crate::outcome::{Failure, Outcome, Status};
use crate::{output, text, values};

#[derive(clap::Args)]
pub struct Args {
    /// The first group or space; - is standard input
    #[arg(value_name = "G")]
    first: PathBuf,
    /// The second; without it, G must hold both
    #[arg(value_name = "H")]
    second: Option<PathBuf>,
    /// Write the map as code for SYSTEM
    #[arg(long, value_name = "SYSTEM", conflicts_with = "json")]
    to: Option<Language>,
    #[command(flatten)]
    search: Search,
    /// Cap the table of the collision search, which past it slows down but goes on
    #[arg(long, value_name = "SIZE", default_value = "2GB", value_parser = values::bytes)]
    memory: usize,
    /// Allow a probable no, which is wrong with probability at most EPSILON
    #[arg(long, value_name = "EPSILON", value_parser = values::probability)]
    error: Option<f64>,
    #[command(flatten)]
    check: Check,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: &Args, context: &Context) -> Outcome {
    let mut settings = context.settings();
    args.search.apply(&mut settings)?;
    settings.check = args.check.check;
    settings.memory = args.memory;
    settings.error = args.error;
    let paths: Vec<PathBuf> = [&args.first].into_iter().chain(&args.second).cloned().collect();
    let output = context.output(&paths)?;
    let undecided: fn(&str) -> String = match context.flags.json {
        true => |reason| json!({"verdict": "undecided", "certain": false, "reason": reason}).to_string(),
        false => |reason| format!("undecided: {reason}"),
    };
    context.monitor.state().last_words = (context.flags.output.is_none() && args.to.is_none()).then_some(undecided);
    let (status, text) = match decide(args, &paths, settings, context) {
        Err(Failure::Undecided(reason)) => (Status::Undecided, undecided(&reason)),
        other => other?,
    };
    context.monitor.finish();
    // Prose must not end up in a file of code.
    if args.to.is_some() && status != Status::Done {
        context.monitor.say(&text);
        return Ok(status);
    }
    output.conclude(status, text)
}

fn decide(args: &Args, paths: &[PathBuf], mut settings: Settings, context: &Context) -> Outcome<(Status, String)> {
    let [mut g, mut h] = args.reading.pair(paths, context)?;
    if args.to.is_some() {
        g = into_group(g)?;
        h = into_group(h)?;
    }
    if let Some(seed) = settings.draw_seed() {
        context.notice(format_args!("note: drew --seed {seed}"));
    }
    if g.dimensions() == h.dimensions()
        && let Some(plan) = g.plan(&settings)?
    {
        context.notice(format_args!("note: {plan}"));
    }
    let found = ask::isomorphism(&g, &h, &settings)?;
    let field = g.field();
    if !found.is_isomorphic() && field.degree() > 1 && field.p() > 2 && field.p() == h.field().p() {
        context.notice(format_args!("note: this compares spaces over {field}; --as-group compares their groups"));
    }
    let text = match args.to.filter(|_| found.is_isomorphic()) {
        Some(language) => code(&found, language, context)?,
        None if context.flags.json => output::json(&found),
        None => report(&found) + &text::checks(found.checks()),
    };
    Ok((if found.is_isomorphic() { Status::Done } else { Status::No }, text))
}

fn into_group(input: Input) -> Outcome<Input> {
    let place = input.place().to_owned();
    input.into_group().map_err(|error| Failure::from(error).at(&place))
}

fn code(found: &Comparison, language: Language, context: &Context) -> Outcome<String> {
    let checks = text::checks(found.checks());
    if !checks.is_empty() {
        context.notice(format_args!("note: isomorphic{checks}"));
    }
    let scope = text::on_quotients(found.quotient_kind());
    let sign = if language == Language::Gap { "#" } else { "//" };
    let comment = if scope.is_empty() { String::new() } else { format!("{sign} Isomorphic{scope}.\n") };
    Ok(comment + found.code(language)?.trim_end())
}

fn report(found: &Comparison) -> String {
    let scope = text::on_quotients(found.quotient_kind());
    match found.reason() {
        None => format!("isomorphic{scope}{}", evidence(found)),
        Some(reason) if found.is_certain() => format!("not isomorphic{scope}: {reason}"),
        Some(reason) => format!("probably not isomorphic{scope}: {reason}, with --seed {}", found.seed()),
    }
}

fn evidence(found: &Comparison) -> String {
    if let Some(images) = found.images() {
        return text::images(images, 2);
    }
    match found.witness().filter(|witness| witness.a().rows().max(witness.d().rows()) <= text::LARGEST_SHOWN) {
        Some(witness) => {
            let a = text::matrix("A", witness.a());
            let d = text::matrix("D", witness.d());
            format!("\n  {}, for the matrices G_k and H_l of the two inputs, where\n{a}\n{d}", text::EQUATION)
        }
        None => "\n  the witness has been checked; --json prints it".into(),
    }
}
