//! Monte Carlo estimates of the quantities that the paper bounds, conjectures or leaves open.
//!
//! Each sample is decided exactly, so the only error is that of sampling. Autometry orders come from the engine, since
//! the paper's methods do not reach the sizes of interest; nothing else here uses it.

use std::collections::BTreeMap;

use num_traits::ToPrimitive;
use rayon::prelude::*;

use super::{Model, Properties, Sampler, Tuple, largest_independent_subspace, least_carrier};
use crate::{BigUint, Control, Error, Field, Options, Result};

/// The quantile of the normal distribution for a 95% interval.
const Z: f64 = 1.959_964;

/// What is sampled, and what is measured on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are the paper's parameters")]
pub enum Trial {
    /// The shares of LinER(n, m) whose flipped corner for r is stable, that have F', and that have F.
    PropertyF { n: usize, m: usize, r: usize },
    /// The shares of BipLinER(n x n, r) that are not semistable, and that are not stable.
    Threshold { n: usize, r: usize },
    /// The order of the autometry group in LinER(n, m).
    Autometries { n: usize, m: usize },
    /// The independence number in LinER(n, m).
    Independence { n: usize, m: usize },
    /// The least dimension of a carrier in LinER(n, m).
    Carrier { n: usize, m: usize },
}

/// What an estimate estimates.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Kind {
    /// The probability of a property, with Wilson's score interval.
    Share,
    /// The mean of a number, with the normal interval, which has no width when all samples agree.
    Mean,
    /// The probability that this number has the given value, with Wilson's score interval.
    Frequency(f64),
}

/// An estimate with its 95% confidence interval.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The name of the quantity.
    pub quantity: String,
    /// What sort of quantity it is.
    pub kind: Kind,
    /// The estimate.
    pub value: f64,
    /// The lower end of the interval.
    pub low: f64,
    /// The upper end of the interval.
    pub high: f64,
}

/// A field, a number of samples and a seed. The results do not depend on the number of threads.
#[derive(Clone, Copy, Debug)]
pub struct Experiment {
    field: Field,
    samples: u64,
    seed: u64,
}

impl Experiment {
    /// An experiment with this many samples for each trial.
    pub fn new(field: Field, samples: u64, seed: u64) -> Self {
        Self { field, samples, seed }
    }

    /// Draws the samples, and advances `control` by one step for each.
    pub fn run(&self, trial: Trial, control: &Control) -> Result<Vec<Estimate>> {
        if self.samples < 2 {
            return Err(Error::Invalid("a confidence interval needs at least 2 samples".into()));
        }
        let (sampler, quiet) = (Sampler::new(Model::LinEr, self.field, self.seed), &control.child());
        Ok(match trial {
            Trial::PropertyF { n, m, r } => self.shares(["with B stable", "with F'", "with F"], control, |i| {
                let space = sampler.space(n, m, i)?;
                let found = Properties::new(&space, r)?;
                Ok([Tuple::flipped_corner(&space, r)?.stability(quiet)?.is_stable(), found.f_prime(), found.f()])
            })?,
            Trial::Threshold { n, r } => self.shares(["not semistable", "not stable"], control, |i| {
                let found = sampler.bipartite(n, n, r, i)?.stability(quiet)?;
                Ok([!found.is_semistable(), !found.is_stable()])
            })?,
            Trial::Autometries { n, m } => {
                let options = Options { control: quiet.clone(), ..Options::default() };
                let orders =
                    self.tally(control, |i| Ok(crate::autometries(&sampler.space(n, m, i)?, &options)?.order))?;
                let scalars = orders.get(&BigUint::from(self.field.q() - 1)).copied().unwrap_or(0);
                let log_q = |order: &BigUint| {
                    let shift = order.bits().saturating_sub(64);
                    ((order >> shift).to_f64().unwrap_or(1.0).log2() + shift as f64) / f64::from(self.field.q()).log2()
                };
                let mut estimates = self.distribution("mean of log_q order", "order", &orders, log_q);
                estimates.insert(1, self.share("with only scalars".into(), Kind::Share, scalars));
                estimates
            }
            Trial::Independence { n, m } | Trial::Carrier { n, m } => {
                let is_carrier = matches!(trial, Trial::Carrier { .. });
                let find = if is_carrier { least_carrier } else { largest_independent_subspace };
                let dimensions = self.tally(control, |i| Ok(find(&sampler.space(n, m, i)?, quiet)?.rows()))?;
                let mean = if is_carrier { "mean least carrier" } else { "mean independence number" };
                self.distribution(mean, "dimension", &dimensions, |&d| d as f64)
            }
        })
    }

    fn tally<T: Ord + Send>(
        &self,
        control: &Control,
        outcome: impl Fn(u64) -> Result<T> + Sync,
    ) -> Result<BTreeMap<T, u64>> {
        let add = |mut counts: BTreeMap<T, u64>, (outcome, times): (T, u64)| {
            *counts.entry(outcome).or_default() += times;
            counts
        };
        let sample = |counts, i| {
            control.check()?;
            control.advance(1);
            Ok(add(counts, (outcome(i)?, 1)))
        };
        let parts = (0..self.samples).into_par_iter().try_fold(BTreeMap::new, sample);
        parts.try_reduce(BTreeMap::new, |a, b| Ok(b.into_iter().fold(a, add)))
    }

    fn shares<const K: usize>(
        &self,
        names: [&str; K],
        control: &Control,
        outcome: impl Fn(u64) -> Result<[bool; K]> + Sync,
    ) -> Result<Vec<Estimate>> {
        let counts = self.tally(control, outcome)?;
        let hits = |k: usize| counts.iter().filter(|(holds, _)| holds[k]).map(|(_, times)| times).sum();
        Ok((0..K).map(|k| self.share(names[k].into(), Kind::Share, hits(k))).collect())
    }

    fn share(&self, quantity: String, kind: Kind, hits: u64) -> Estimate {
        let (samples, value) = (self.samples as f64, hits as f64 / self.samples as f64);
        let centre = (hits as f64 + Z * Z / 2.0) / (samples + Z * Z);
        let radius = Z * (samples * value * (1.0 - value) + Z * Z / 4.0).sqrt() / (samples + Z * Z);
        let low = if hits == 0 { 0.0 } else { centre - radius };
        Estimate { quantity, kind, value, low, high: if hits == self.samples { 1.0 } else { centre + radius } }
    }

    fn distribution<T: std::fmt::Display>(
        &self,
        mean: &str,
        name: &str,
        counts: &BTreeMap<T, u64>,
        number: impl Fn(&T) -> f64,
    ) -> Vec<Estimate> {
        let samples = self.samples as f64;
        let sum =
            |term: &dyn Fn(f64) -> f64| counts.iter().map(|(x, &times)| term(number(x)) * times as f64).sum::<f64>();
        let value = sum(&|x| x) / samples;
        let radius = Z * (sum(&|x| (x - value).powi(2)) / (samples - 1.0) / samples).sqrt();
        let mean =
            Estimate { quantity: mean.into(), kind: Kind::Mean, value, low: value - radius, high: value + radius };
        let frequency = |(x, &times): (&T, &u64)| self.share(format!("{name} {x}"), Kind::Frequency(number(x)), times);
        std::iter::once(mean).chain(counts.iter().map(frequency)).collect()
    }
}
