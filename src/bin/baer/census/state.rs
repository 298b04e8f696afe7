//! What a checkpoint holds: the question, and how far the run has come.

use std::fmt;

use baer::BigUint;
use baer::ask::{Counts, Stratum};
use baer::census::Tally;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::parts::{PartWriter, Shard};
use crate::outcome::{Failure, Outcome};

/// What was asked for, which a resumed run must ask for again.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Request {
    pub q: u32,
    pub shapes: Vec<(usize, usize)>,
    pub shard: Option<Shard>,
    pub to: String,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub p_class_2: bool,
    /// With `--all`, the exponent of the order. A count has no shapes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub all: Option<usize>,
}

impl fmt::Display for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shapes = self.shapes.iter().map(|(n, m)| format!("({n}, {m})")).join(", ");
        match self.all {
            Some(length) if shapes.is_empty() => write!(f, "counting all groups of order {}^{length}", self.q)?,
            Some(length) => write!(f, "listing all groups of order {}^{length}", self.q)?,
            None => write!(f, "for q = {} and (n, m) = {shapes}", self.q)?,
        }
        write!(f, ", written as {}", self.to.escape_debug())?;
        f.write_str(if self.p_class_2 && self.all.is_none() { ", with --p-class-2" } else { "" })?;
        self.shard.map_or(Ok(()), |shard| write!(f, ", part {shard}"))
    }
}

/// A number of groups, as it is stored and printed.
#[derive(Clone, Serialize, Deserialize)]
pub struct Count {
    pub n: usize,
    pub p_class: usize,
    pub orbits: String,
}

impl Count {
    pub fn all(counts: &Counts) -> Vec<Self> {
        let count = |(stratum, count): (&Stratum, &BigUint)| Self {
            n: stratum.n,
            p_class: stratum.p_class,
            orbits: count.to_string(),
        };
        counts.iter().map(count).collect()
    }

    pub fn add_to(&self, counts: &mut Counts) -> Outcome<()> {
        let count: BigUint = self.orbits.parse().map_err(|_| damaged())?;
        if count != BigUint::ZERO {
            *counts.entry(Stratum::new(self.n, self.p_class)).or_default() += count;
        }
        Ok(())
    }
}

fn damaged() -> Failure {
    Failure::invalid("the stored totals are damaged")
}

/// Where a run stands between two units.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct State {
    /// The digest of the division into units.
    pub plan: String,
    pub next_unit: u64,
    /// For each shape that was begun, the number of orbits and the sum of their lengths.
    pub tallies: Vec<(u64, String)>,
    pub part: Option<PartWriter>,
    /// The groups of p-class 3 or more that have been listed.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub higher: u64,
    /// Those that have been counted.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub counts: Vec<Count>,
}

fn is_zero(count: &u64) -> bool {
    *count == 0
}

impl State {
    pub fn orbits(&self) -> u64 {
        self.tallies.iter().map(|(orbits, _)| orbits).sum::<u64>() + self.higher
    }

    pub fn tally(&self, i: usize) -> Outcome<Tally> {
        let mut tally = Tally::default();
        if let Some((orbits, mass)) = self.tallies.get(i) {
            tally.orbits = *orbits;
            tally.mass = mass.parse().map_err(|_| damaged())?;
        }
        Ok(tally)
    }

    /// Fails unless a run that has begun divided its work as this one does.
    pub fn check_plan(&self, plan: &str) -> Outcome<()> {
        match self.next_unit == 0 || self.plan == plan {
            true => Ok(()),
            false => {
                Err(Failure::invalid("the checkpoint divides the work differently: resume with the baer that wrote it"))
            }
        }
    }
}
