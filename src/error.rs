//! The error of every computation in the crate.

/// Why a computation gave no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The arguments do not describe what was asked for.
    #[error("{0}")]
    Invalid(String),
    /// The work was given up: a time limit, an interrupt, or a method that does not apply.
    #[error("{0}")]
    Undecided(String),
    /// A result failed its own check. This is a fault in the crate, reported in place of a wrong answer.
    #[error("internal fault: {0}")]
    Internal(String),
}

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;
