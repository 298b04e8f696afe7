//! How a command ends.

use std::io;

use baer::Error;
use baer::format::ReadError;

/// The exit status. A later variant outweighs an earlier one, so the status of a batch is the `max` of its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Done,
    No,
    Undecided,
    BadInput,
}

impl Status {
    pub fn code(self) -> u8 {
        match self {
            Self::Done => 0,
            Self::No => 1,
            Self::BadInput => 2,
            Self::Undecided => 3,
        }
    }
}

/// Why a command, or one record of a batch, gave no result.
#[derive(Debug)]
pub enum Failure {
    Invalid(String),
    Undecided(String),
    /// Whoever read the output has gone; there is nothing to say.
    ClosedPipe,
}

pub type Outcome<T = Status> = Result<T, Failure>;

impl Failure {
    pub fn invalid(message: impl Into<String>) -> Self {
        Self::Invalid(message.into())
    }

    pub fn status(&self) -> Status {
        match self {
            Self::Invalid(_) => Status::BadInput,
            Self::Undecided(_) => Status::Undecided,
            Self::ClosedPipe => Status::Done,
        }
    }

    /// The same failure, said of a place in the input.
    pub fn at(self, place: &str) -> Self {
        match self {
            Self::Invalid(message) => Self::Invalid(format!("{place}: {message}")),
            Self::Undecided(message) => Self::Undecided(format!("{place}: {message}")),
            Self::ClosedPipe => self,
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Invalid(message) => Self::Invalid(message),
            // An internal fault is no fault of the input, and decides nothing.
            other => Self::Undecided(other.to_string()),
        }
    }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        let excerpt = error.excerpt().map(|text| format!("\n    {}", text.replace('\n', "\n    ")));
        match error.cause {
            Error::Invalid(_) => Self::Invalid(format!("{error}{}", excerpt.unwrap_or_default())),
            _ => Self::Undecided(error.to_string()),
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe { Self::ClosedPipe } else { Self::Invalid(error.to_string()) }
    }
}
