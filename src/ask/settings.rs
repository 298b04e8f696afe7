//! How to work, and the one place that says which rules the work runs under.

use std::time::Duration;

use crate::census::Family;
use crate::{Control, Error, Options, Result, Scheme};

/// The algorithm of [`isomorphism`](super::isomorphism) and [`automorphisms`](super::automorphisms).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Method {
    /// The engine, which chooses its strategy from a cost estimate
    #[default]
    Auto,
    /// Try every invertible matrix
    BruteForce,
    /// The main algorithm of Li and Qiao, almost always with the least r that works in place of their step 2
    LiQiao,
    /// Their dynamic programme
    Dynamic,
}

/// How to work. Only the scheme changes an id, and nothing changes an order.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The time limit of the whole, cancellation and progress.
    pub control: Control,
    /// The time that one question about one input may take.
    pub timeout_each: Option<Duration>,
    /// Seeds the search. Without one it is 0, or drawn at random if there is an [error bound](Settings::error).
    pub seed: Option<u64>,
    /// The scheme of ids. Without one, each input takes the first that has ids for it.
    pub scheme: Option<Scheme>,
    /// Without a scheme, [`identify`](super::identify) too takes the first that has ids for the input, in place of 2.
    pub prefers_first_scheme: bool,
    /// The algorithm, where there is a choice.
    pub method: Method,
    /// The number of vectors that [`Method::LiQiao`] individualises.
    pub r: Option<usize>,
    /// The cap on the collision search's table, in bytes.
    pub memory: usize,
    /// Allows a probable no that is wrong with at most this probability.
    pub error: Option<f64>,
    /// Confirms each answer [without trusting the search](super::Checks), and withholds one that fails.
    pub check: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            control: Control::new(),
            timeout_each: None,
            seed: None,
            scheme: None,
            prefers_first_scheme: false,
            method: Method::Auto,
            r: None,
            memory: Options::default().memory,
            error: None,
            check: false,
        }
    }
}

impl Settings {
    /// Draws a seed if an error bound needs one, and gives it.
    ///
    /// The bound is a probability over seeds, so it would say nothing of a fixed one.
    pub fn draw_seed(&mut self) -> Option<u64> {
        (self.error.is_some() && self.seed.is_none()).then(|| *self.seed.insert(rand::random()))
    }

    /// The options of a listing of this family. It fails if the scheme has no ids for the family.
    pub fn for_listing(&self, family: Family) -> Result<Options> {
        self.scheme_from(if family == Family::Alternating { Scheme::One } else { Scheme::Two })?;
        // A listing may hold groups of exponent p, which then keep their usual ids.
        Ok(self.options(Rules::Of(self.scheme.unwrap_or_default())))
    }

    /// The scheme of an input whose first scheme is `first`.
    pub(super) fn scheme_from(&self, first: Scheme) -> Result<Scheme> {
        match self.scheme {
            Some(asked) if asked.number() < first.number() => Err(Error::Invalid(format!(
                "a group of exponent above p, or of class above 2, has no scheme {asked}; use --scheme {first}"
            ))),
            asked => Ok(asked.unwrap_or(first)),
        }
    }

    /// The engine's options.
    pub(super) fn options(&self, rules: Rules) -> Options {
        let scheme = match rules {
            Rules::Of(scheme) => scheme,
            // The engine takes its working rules whatever this is, except where it gives an id.
            Rules::Working => Scheme::BEST,
        };
        let control = self.control.clone();
        Options { control, seed: self.seed.unwrap_or(0), memory: self.memory, error: self.error, scheme }
    }

    /// The same, with the clock of one input started.
    pub(super) fn started(&self) -> Self {
        let control = self.timeout_each.into_iter().fold(self.control.clone(), Control::with_timeout);
        Self { control, timeout_each: None, ..self.clone() }
    }
}

/// What a search runs under.
#[derive(Clone, Copy)]
pub(super) enum Rules {
    /// Its id or canonical form is given out, and so must never change.
    Of(Scheme),
    /// Nothing that is given out depends on the rules, so they are free to change.
    Working,
}
