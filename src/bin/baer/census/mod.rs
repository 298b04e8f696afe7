//! The census: counting, listing and classifying.

// Each block of modules uses only the blocks above it.
pub mod parts;
mod selection;

mod state;

mod checkpoint;

mod classify;
mod count;
mod descendants;

mod enumerate;

mod merge;

use crate::context::Context;
use crate::outcome::Outcome;
use crate::primes::{self, Family};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Sort groups or spaces into isomorphism classes
    Classify(Family<classify::Args>),
    /// Count the isomorphism classes of spaces or groups, without listing them
    Count(count::Args),
    /// List one representative of each isomorphism class
    Enumerate(enumerate::Args),
    /// List the descendants of a group in the p-group generation tree, or draw them
    Descendants(descendants::Args),
    /// Join the parts made with --shard, and check that they are complete
    Merge(merge::Args),
}

pub fn run(command: Command, context: &Context) -> Outcome {
    match command {
        Command::Classify(args) => args.run(classify::run, primes::classify, context),
        Command::Count(args) => count::run(&args, context),
        Command::Enumerate(args) => enumerate::run(&args, context),
        Command::Descendants(args) => descendants::run(&args, context),
        Command::Merge(args) => merge::run(&args, context),
    }
}
