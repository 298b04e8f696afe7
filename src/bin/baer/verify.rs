//! `baer verify`.

use std::path::PathBuf;

use baer::format::Claim;
use baer::{Error, ask};
use serde::Serialize;

use crate::context::Context;
use crate::input::Reading;
use crate::outcome::{Outcome, Status};
use crate::{output, source, text};

#[derive(clap::Args)]
#[command(override_usage = "baer verify [OPTIONS] <G> [H] <RESULT>")]
pub struct Args {
    /// The inputs of `iso`, and then the output of `iso --json`; - is standard input
    #[arg(required = true, num_args = 2..=3, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Serialize)]
struct Finding {
    valid: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    quotient: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

pub fn run(args: &Args, context: &Context) -> Outcome {
    let output = context.output(&args.files)?;
    source::check_one_stdin(&args.files)?;
    let (inputs, result) = args.files.split_at(args.files.len() - 1);
    let [g, h] = args.reading.pair(inputs, context)?;
    let (name, source) = source::open(&result[0])?;
    let reason = match ask::verify(&Claim::read(&name, source)?, &g, &h) {
        Ok(()) => None,
        Err(Error::Invalid(reason)) => Some(reason),
        Err(other) => return Err(other.into()),
    };
    let valid = reason.is_none();
    let kind = g.quotient_kind().or(h.quotient_kind());
    let text = match reason {
        reason if context.flags.json => output::json(&Finding { valid, quotient: kind.is_some(), reason }),
        None => format!("valid: the result is an isomorphism{}", text::on_quotients(kind)),
        Some(reason) => format!("invalid: {reason}"),
    };
    output.conclude(if valid { Status::Done } else { Status::No }, text)
}
