//! The `baer` command.
#![allow(dead_code)]

mod context;
mod input;
mod json;
mod monitor;
mod outcome;
mod output;
mod research;

use std::process::ExitCode;

use clap::Parser;

use context::{Context, Shared};
use outcome::{Failure, Outcome, Status};

/// Isomorphism, canonical forms and automorphisms of p-groups of class 2 and exponent p
#[derive(Parser)]
#[command(name = "baer", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    shared: Shared,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Print a script that completes commands and flags in a shell
    Completions { shell: clap_complete::Shell },
    #[command(flatten)]
    Research(research::Command),
}

fn run(command: Command, context: &Context) -> Outcome {
    match command {
        Command::Completions { shell } => {
            clap_complete::generate(
                shell,
                &mut <Cli as clap::CommandFactory>::command(),
                "baer",
                &mut std::io::stdout(),
            );
            Ok(Status::Done)
        }
        Command::Research(command) => research::run(command, context),
    }
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    let status = match Context::new(cli.shared) {
        Ok(context) => {
            let outcome = run(cli.command, &context);
            context.monitor.finish();
            outcome.unwrap_or_else(|failure| context.report(&failure))
        }
        Err(failure) => {
            if let Failure::Invalid(message) = &failure {
                eprintln!("error: {message}");
            }
            failure.status()
        }
    };
    ExitCode::from(status.code())
}
