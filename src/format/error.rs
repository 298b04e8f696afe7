//! Errors that say where in the input they are.

use std::fmt;

use crate::group::Fault;
use crate::{Error, Field};

pub(super) type Parsed<T> = Result<T, Fault>;

pub(super) fn fail<T>(at: usize, message: impl Into<String>) -> Parsed<T> {
    Err(Fault::new(at, message))
}

/// The field of a prime that the text gives.
pub(super) fn prime_field(at: usize, p: i64) -> Parsed<Field> {
    let field = u64::try_from(p).ok().and_then(|p| Field::new(p).ok()).filter(|field| field.degree() == 1);
    field.ok_or_else(|| Fault::new(at, format!("expected a prime below 2^31, but this is {p}")))
}

/// Why a record could not be read, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadError {
    /// The name of the input.
    pub file: String,
    /// The line and the column, both from 1, unless the error concerns the input as a whole.
    pub position: Option<(usize, usize)>,
    /// What is wrong. It is [`Error::Undecided`] when reading was stopped through a [`Control`](crate::Control).
    pub cause: Error,
    /// The text around the position, and the number of its characters before the position.
    excerpt: Option<(String, usize)>,
}

impl ReadError {
    pub(super) fn new(position: Option<(usize, usize)>, message: impl Into<String>) -> Self {
        Self::caused(position, Error::Invalid(message.into()))
    }

    pub(super) fn caused(position: Option<(usize, usize)>, cause: Error) -> Self {
        Self { file: String::new(), position, cause, excerpt: None }
    }

    /// The error at a byte of `text`, which begins at `origin` in its file.
    pub(super) fn within(text: &[u8], origin: (usize, usize), offset: usize, cause: Error) -> Self {
        const SHOWN: usize = 48;
        let (before, after) = text.split_at(offset.min(text.len()));
        let start = memchr::memrchr(b'\n', before).map_or(0, |i| i + 1);
        let line = origin.0 + memchr::memchr_iter(b'\n', before).count();
        let column = characters(&before[start..]) + if start == 0 { origin.1 } else { 1 };
        let left = String::from_utf8_lossy(&before[start.max(before.len().saturating_sub(SHOWN))..]);
        let right = String::from_utf8_lossy(&after[..after.len().min(SHOWN)]);
        let (left, right) = (left.trim_start_matches('\u{fffd}'), right.lines().next().unwrap_or_default());
        let shown = printable(&format!("{left}{}", right.trim_end_matches('\u{fffd}')));
        let excerpt = (!shown.trim().is_empty()).then(|| (shown, left.chars().count()));
        Self { file: String::new(), position: Some((line, column)), cause, excerpt }
    }

    pub(super) fn in_file(self, file: &str) -> Self {
        Self { file: file.into(), ..self }
    }

    /// Two lines: the text around the position, and a caret under the position.
    pub fn excerpt(&self) -> Option<String> {
        self.excerpt.as_ref().map(|(text, indent)| format!("{text}\n{:indent$}^", ""))
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.position {
            Some((line, column)) => write!(f, "{}:{line}:{column}: {}", self.file, self.cause),
            None => write!(f, "{}: {}", self.file, self.cause),
        }
    }
}

impl std::error::Error for ReadError {}

impl From<std::io::Error> for ReadError {
    fn from(error: std::io::Error) -> Self {
        Self::new(None, error.to_string())
    }
}

/// The number of characters in UTF-8 text.
pub(super) fn characters(text: &[u8]) -> usize {
    text.iter().filter(|&&byte| byte & 0xc0 != 0x80).count()
}

/// The text with nothing in it that could end a line or steer a terminal.
pub(super) fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() || matches!(c, '\u{2028}' | '\u{2029}') { ' ' } else { c }).collect()
}

/// A piece of the user's text, short enough for a message.
pub(super) fn quoted(text: &str) -> String {
    let short: String = text.chars().take(40).collect();
    format!("`{}{}`", printable(&short), if short.len() < text.len() { "..." } else { "" })
}
