//! The `baer` command.

// Each block of modules uses only the blocks above it.
mod outcome;

mod sink;
mod source;
mod values;

mod flags;
mod row;

mod monitor;

mod output;

mod context;
mod table;
mod text;

mod input;

mod batch;
mod primes;

mod aut;
mod canon;
mod census;
mod convert;
mod decompose;
mod id;
mod info;
mod iso;
mod make;
mod manual;
mod paper;
mod verify;

use std::panic::AssertUnwindSafe;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use context::Context;
use flags::Shared;
use outcome::{Failure, Outcome, Status};
use primes::Family;

/// A search makes and drops small matrices at a rate that the system's allocator serves badly.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const EXIT_STATUS: &str = "Exit status: 0 yes or done, 1 no, 2 bad input or usage, 3 undecided within a limit.";

/// Isomorphism, canonical forms and automorphisms of finite p-groups, and of alternating matrix spaces
#[derive(Parser)]
#[command(name = "baer", version, after_help = EXIT_STATUS)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    shared: Shared,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Name groups: the order, the SmallGroups number, the id in scheme 2, and a code for GAP
    Id(id::Args),
    /// Decide whether two groups or spaces are isomorphic, with a map or a reason
    Iso(Family<iso::Args>),
    /// Check the output of `iso --json` by multiplication alone
    Verify(verify::Args),
    /// Compute canonical forms, and ids that are equal just for isomorphic inputs
    Canon(canon::Args),
    /// Compute automorphism groups: the exact order, and generators
    Aut(Family<aut::Args>),
    /// Print invariants: the order, the centre, classes, characters, ranks, the genus and more
    Info(Family<info::Args>),
    /// Find the direct and the central factors, with their embeddings
    Decompose(decompose::Args),
    /// Print a group of a named family
    Make(make::Args),
    /// Write groups or spaces in another format
    Convert(convert::Args),
    /// Build the catalogue of an order from the library of BAER_GAP, or else gap, so that `id` gives its numbers
    Catalogue(id::CatalogueArgs),
    #[command(flatten)]
    Census(census::Command),
    #[command(flatten)]
    Paper(paper::Command),
    /// Print a script that completes commands and flags in a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page of baer, or of one of its commands
    Man {
        /// The command, such as iso
        command: Vec<String>,
    },
}

fn run(command: Command, context: &Context) -> Outcome {
    match command {
        Command::Id(args) => id::run(&args, context),
        Command::Catalogue(args) => id::catalogue(&args, context),
        Command::Iso(args) => args.run(iso::run, primes::iso, context),
        Command::Verify(args) => verify::run(&args, context),
        Command::Canon(args) => canon::run(&args, context),
        Command::Aut(args) => args.run(aut::run, primes::aut, context),
        Command::Info(args) => args.run(info::run, primes::info, context),
        Command::Decompose(args) => decompose::run(&args, context),
        Command::Make(args) => make::run(&args, context),
        Command::Convert(args) => convert::run(&args, context),
        Command::Completions { shell } => manual::completions(Cli::command(), shell, context),
        Command::Man { command } => manual::man_page(Cli::command(), &command, context),
        Command::Census(command) => census::run(command, context),
        Command::Paper(command) => paper::run(command, context),
    }
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    let status = match Context::new(cli.shared) {
        Ok(context) => {
            // The panic has printed its cause. It is a fault of ours, and decides nothing.
            let outcome = std::panic::catch_unwind(AssertUnwindSafe(|| run(cli.command, &context)));
            let outcome = outcome.unwrap_or_else(|_| Err(baer::Error::Internal("see the message above".into()).into()));
            context.monitor.finish();
            let status = outcome.unwrap_or_else(|failure| context.report(&failure));
            context.monitor.close_output(status == Status::Undecided);
            status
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
