//! The census and the paper's experiments.

use crate::context::Context;
use crate::outcome::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {}

pub fn run(command: Command, _context: &Context) -> Outcome {
    match command {}
}
