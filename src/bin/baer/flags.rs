//! The flags that several commands share.

use std::path::PathBuf;
use std::time::Duration;

use baer::Scheme;
use baer::ask::{Method, Settings};

use crate::outcome::{Failure, Outcome};
use crate::values::{scheme, seconds};

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Shared options")]
pub struct Shared {
    /// Print one JSON object a line
    #[arg(long, global = true)]
    pub json: bool,
    /// Write the result to FILE, atomically and never over an input
    #[arg(short, long, global = true, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Use N threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    pub threads: Option<u16>,
    /// Give up as undecided after SECONDS
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Seed the random choices; canonical forms and orders do not depend on it [default: 0]
    #[arg(long = "seed", global = true, value_name = "S")]
    pub given_seed: Option<u64>,
    #[arg(skip)]
    pub seed: u64,
    /// The scheme of ids and canonical forms: 1, or 2, which reaches further [default: BAER_SCHEME, or else 1; 2 for id]
    #[arg(long, global = true, value_name = "N", value_parser = scheme)]
    pub scheme: Option<Scheme>,
    #[arg(skip)]
    pub prefers_first_scheme: bool,
    /// Print no progress and no notices
    #[arg(long, global = true)]
    pub quiet: bool,
    /// Say which strategy is chosen and what it is expected to cost
    #[arg(short, long, global = true, conflicts_with = "quiet")]
    pub verbose: bool,
}

/// The flag of the commands that take many inputs.
#[derive(clap::Args)]
pub struct Each {
    /// Name an input as undecided once it has taken SECONDS, and go on with the others
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout_each: Option<Duration>,
}

#[derive(clap::Args)]
pub struct Check {
    /// Confirm the answer without trusting the search, on secretly disguised copies of the input
    #[arg(long)]
    pub check: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Search")]
pub struct Search {
    /// The algorithm; all but auto are references that reach only small spaces
    #[arg(long, value_enum, default_value = "auto")]
    method: Method,
    /// The number of vectors that --method li-qiao individualises
    #[arg(long, value_name = "R")]
    r: Option<usize>,
}

impl Search {
    pub fn apply(&self, settings: &mut Settings) -> Outcome<()> {
        if self.r.is_some() && self.method != Method::LiQiao {
            return Err(Failure::invalid("--r belongs to --method li-qiao"));
        }
        settings.method = self.method;
        settings.r = self.r;
        Ok(())
    }
}
