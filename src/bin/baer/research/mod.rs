//! The census and the paper's experiments.

mod classify;
mod count;
mod enumerate;
mod experiment;
mod merge;
mod paper;
pub mod parts;
mod random;
mod selection;
mod table;

use crate::context::Context;
use crate::outcome::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Sort groups or spaces into isomorphism classes
    Classify(classify::Args),
    /// Count the isomorphism classes of spaces or groups, without listing them
    Count(count::Args),
    /// List one representative of each isomorphism class
    Enumerate(enumerate::Args),
    /// Join the parts made with --shard, and check that they are complete
    Merge(merge::Args),
    /// Print random spaces, as JSON Lines
    Random(random::Args),
    /// Estimate how often random spaces have the properties that Li and Qiao study
    Experiment(experiment::Args),
    /// Run the building blocks of Li and Qiao's paper
    #[command(subcommand)]
    Paper(paper::Command),
}

pub fn run(command: Command, context: &Context) -> Outcome {
    match command {
        Command::Classify(args) => classify::run(&args, context),
        Command::Count(args) => count::run(&args, context),
        Command::Enumerate(args) => enumerate::run(&args, context),
        Command::Merge(args) => merge::run(&args, context),
        Command::Random(args) => random::run(&args, context),
        Command::Experiment(args) => experiment::run(&args, context),
        Command::Paper(command) => paper::run(&command, context),
    }
}
