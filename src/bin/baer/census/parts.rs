//! The parts that `--shard` makes and `merge` joins.
//!
//! A part is JSON Lines, and each line is the line of the whole run with one more key, `part`, at its end. So a part
//! is itself a valid list of results. The first line says which part of which run this is, the last says that it is
//! the last, and a running checksum ties each line to those before it. A part without results is an empty file.

use std::fmt::{self, Display};
use std::str::FromStr;

use baer::Scheme;
use baer::ask::Input;
use serde::{Deserialize, Serialize};

/// The version of the `part` key.
pub const FORMAT: u32 = 1;

const KEY: &str = ",\"part\":";

/// Part I of K, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    pub index: u64,
    pub of: u64,
}

impl Shard {
    /// Whether the input, or the unit of work, at this position belongs to the part.
    pub fn holds(self, position: u64) -> bool {
        position.checked_rem(self.of) == Some(self.index)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.split_once('/').map(|(index, of)| (index.trim().parse(), of.trim().parse())) {
            Some((Ok(index), Ok(of))) if index < of => Ok(Self { index, of }),
            _ => Err("expected I/K with I from 0 to K - 1, as in 0/4".into()),
        }
    }
}

impl Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.of)
    }
}

/// What is being split.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "command", rename_all = "lowercase")]
pub enum Job {
    /// `shapes` holds each (n, m), and `plan` is a digest of the division into units.
    Enumerate {
        q: u32,
        shapes: Vec<(usize, usize)>,
        plan: String,
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        p_class_2: bool,
        /// Whether groups of higher class follow those of the shapes.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        all: bool,
    },
    Canon,
    /// All groups of order q^length.
    Count {
        q: u32,
        length: usize,
        plan: String,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Start {
    pub format: u32,
    pub scheme: u32,
    pub shard: Shard,
    pub job: Job,
}

/// The number of positions in the whole run, and for `canon` a digest of all its inputs.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct End {
    pub positions: u64,
    pub inputs: String,
}

/// The value of the `part` key.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Mark {
    pub line: u64,
    pub position: u64,
    pub check: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<Start>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end: Option<End>,
}

fn digest(hasher: &blake3::Hasher) -> String {
    hasher.finalize().to_hex()[..12].into()
}

/// The checksum of a line, from that of the line before.
pub fn checksum(previous: &str, position: u64, text: &str) -> String {
    digest(blake3::Hasher::new().update(previous.as_bytes()).update(&position.to_le_bytes()).update(text.as_bytes()))
}

/// A line of a part as the line of the whole run, and the text of its mark.
pub fn split(line: &str) -> Option<(String, &str)> {
    let (text, mark) = line.trim_end().rsplit_once(KEY)?;
    Some((format!("{text}}}"), mark.strip_suffix('}')?))
}

/// Marks the lines of a part. It runs one line behind, since only the end of the run shows which line is the last.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PartWriter {
    start: Option<Start>,
    held: Option<(String, Mark)>,
    end: End,
}

impl PartWriter {
    pub fn new(shard: Shard, job: Job, scheme: Scheme) -> Self {
        let start = Some(Start { format: FORMAT, scheme: scheme.number(), shard, job });
        Self { start, held: None, end: End::default() }
    }

    /// Notes the next input of `canon`, whichever part it belongs to; `None` is a bad record.
    pub fn saw(&mut self, input: Option<&Input>) {
        let mut hasher = blake3::Hasher::new();
        hasher.update(self.end.inputs.as_bytes());
        if let Some(input) = input {
            hasher.update(&input.words().into_iter().flat_map(u32::to_le_bytes).collect::<Vec<u8>>());
        }
        self.end = End { positions: self.end.positions + 1, inputs: digest(&hasher) };
    }

    /// Sets the number of units of `enumerate`.
    pub fn with_positions(mut self, positions: u64) -> Self {
        self.end.positions = positions;
        self
    }

    /// Takes the JSON object of the next result, and gives the line to print now, without its newline.
    pub fn push(&mut self, position: u64, object: impl Display) -> Option<String> {
        let text = object.to_string();
        let (line, previous) = self.held.as_ref().map_or((0, ""), |(_, mark)| (mark.line + 1, &mark.check));
        let mark =
            Mark { line, position, check: checksum(previous, position, &text), start: self.start.take(), end: None };
        self.held.replace((text, mark)).map(|(text, mark)| marked(&text, &mark))
    }

    /// The last line of a part that was stopped, which does not say that it is the last.
    pub fn break_off(&mut self) -> Option<String> {
        self.held.take().map(|(text, mark)| marked(&text, &mark))
    }

    /// The last line, once the whole input has been seen.
    pub fn finish(&mut self) -> Option<String> {
        self.held.take().map(|(text, mark)| marked(&text, &Mark { end: Some(self.end.clone()), ..mark }))
    }
}

fn marked(text: &str, mark: &Mark) -> String {
    let mark = serde_json::to_string(mark).expect("a mark has only plain fields");
    format!("{}{KEY}{mark}}}", text.strip_suffix('}').unwrap_or(text))
}
