//! The trace of a node: the invariants met while refining it, as a sequence of hashes.
//!
//! Traces only order nodes, so a collision of hashes costs time and never a wrong answer.
//!
//! Frozen: the tokens, and so all that a method of a scheme pushes.

use std::cmp::Ordering;

use super::budget::Stop;
use crate::Error;

/// Why a refinement stopped early.
pub(crate) enum Halt {
    /// The trace has passed its bound.
    Worse,
    /// The trace holds the information that was asked for.
    Enough,
    Stopped(Stop),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Stopped(error.into())
    }
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

impl Halt {
    /// For a refinement whose trace has no bound.
    pub(crate) fn unbounded(self) -> Stop {
        match self {
            Self::Stopped(stop) => stop,
            Self::Worse | Self::Enough => Error::Internal("a refinement without a bound stopped".into()).into(),
        }
    }
}

/// Frozen: it orders the nodes of the schemes, and is the same on every platform.
pub(crate) fn hash(values: impl IntoIterator<Item = u64>) -> u64 {
    values.into_iter().fold(0x243f_6a88_85a3_08d3, |state, x| {
        let mixed = (state ^ x).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (mixed ^ mixed >> 29).wrapping_add(1)
    })
}

pub(crate) struct Trace<'a> {
    pub tokens: Vec<u64>,
    /// A finished trace that this one equals so far.
    bound: Option<&'a [u64]>,
    /// How many more bits of information are wanted.
    wanted: u64,
    /// The most tokens that are worth waiting for.
    patience: usize,
}

impl<'a> Trace<'a> {
    pub(crate) fn bounded(bound: Option<&'a [u64]>) -> Self {
        Self { tokens: Vec::with_capacity(32), bound, wanted: u64::MAX, patience: usize::MAX }
    }

    /// A trace that halts once it should tell apart about 2^`bits` generic nodes, or has `patience` tokens.
    pub(crate) fn up_to(bits: u64, patience: usize) -> Self {
        Self { wanted: bits, patience, ..Self::bounded(None) }
    }

    pub(crate) fn push(&mut self, values: impl IntoIterator<Item = u64>) -> Result<(), Halt> {
        self.append(hash(values) | 1)
    }

    /// As [`Trace::push`], but a lower rank makes a smaller token. Preferring what is rare leaves few ties.
    pub(crate) fn push_ranked(&mut self, rank: u64, values: impl IntoIterator<Item = u64>) -> Result<(), Halt> {
        self.append(rank << 40 | hash(values) >> 24 | 1)
    }

    /// Records field elements, of which about `free` are expected to be uniform for a generic space.
    pub(crate) fn push_elements(&mut self, q: u32, elements: &[u32], free: usize) -> Result<(), Halt> {
        self.push(elements.iter().map(|&x| x.into()))?;
        self.wanted = self.wanted.saturating_sub(free as u64 * u64::from(u64::from(q).pow(2).ilog2()) / 2);
        if self.wanted == 0 { Err(Halt::Enough) } else { Ok(()) }
    }

    /// Ends with the one even token, so that no trace is a prefix of another.
    pub(crate) fn finish(&mut self) -> Result<Vec<u64>, Halt> {
        self.append(0)?;
        Ok(std::mem::take(&mut self.tokens))
    }

    fn append(&mut self, token: u64) -> Result<(), Halt> {
        match self.bound.map(|bound| token.cmp(&bound[self.tokens.len()])) {
            Some(Ordering::Greater) => return Err(Halt::Worse),
            _ if self.tokens.len() == self.patience => return Err(Halt::Worse),
            Some(Ordering::Less) => self.bound = None,
            _ => {}
        }
        self.tokens.push(token);
        Ok(())
    }
}
