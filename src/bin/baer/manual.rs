//! `baer completions` and `baer man`, both made from the definitions of the flags.

use std::io::Write;

use clap::Command;

use crate::context::Context;
use crate::outcome::{Failure, Outcome, Status};

pub fn completions(mut root: Command, shell: clap_complete::Shell, context: &Context) -> Outcome {
    // The generator panics when it cannot write, so it gets a buffer.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut root, "baer", &mut script);
    let mut output = context.output(&[])?;
    output.write_all(&script)?;
    output.finish_batch(Status::Done)
}

pub fn man_page(mut root: Command, path: &[String], context: &Context) -> Outcome {
    root = root.disable_help_subcommand(true);
    root.build();
    let command = path.iter().try_fold(&root, |command, name| command.find_subcommand(name));
    let command = command.ok_or_else(|| Failure::invalid(format!("there is no command `{}`", path.join(" "))))?;
    let mut output = context.output(&[])?;
    clap_mangen::Man::new(command.clone()).render(&mut output)?;
    output.finish_batch(Status::Done)
}
