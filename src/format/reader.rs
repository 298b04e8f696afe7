//! The reader of every format, and the records that it yields.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::{ReadError, decode, json};
use crate::{Control, Space};

/// A family of input formats, for when recognition by content is not wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum InputFormat {
    /// Spaces as JSON or JSON Lines
    Json,
}

/// How to read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format, or `None` to recognise it by content.
    pub from: Option<InputFormat>,
    /// The value of a symbolic p, and the prime of input that names none.
    pub prime: Option<u32>,
    /// The values of other parameters.
    pub parameters: Vec<(String, i64)>,
    /// Read a presentation as its largest quotient of class 2 and exponent p.
    pub quotient: bool,
    /// Stops long reading.
    pub control: Control,
}

/// One group or space of an input.
#[derive(Clone, Debug)]
pub struct Record {
    pub(super) name: Option<String>,
    pub(super) notices: Vec<String>,
    file: String,
    position: (usize, usize),
    space: Space,
}

impl Record {
    /// The record of the span of `given` matrices.
    pub(super) fn of_span(space: Space, given: usize) -> Self {
        let notice = || format!("the {given} matrices are dependent; {} of them are kept as a basis", space.m());
        let notices = (space.m() < given).then(notice).into_iter().collect();
        Self { name: None, notices, file: String::new(), position: (1, 1), space }
    }

    pub(super) fn at(mut self, position: (usize, usize)) -> Self {
        self.position = position;
        self
    }

    /// The name that the input gives it.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Where it begins, as `file:line`.
    pub fn place(&self) -> String {
        format!("{}:{}", self.file, self.position.0)
    }

    /// What a user should be told about how it was read.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }

    /// The space, or the space of the group.
    pub fn space(&self) -> &Space {
        &self.space
    }
}

type Records<'a> = Box<dyn Iterator<Item = Result<Record, ReadError>> + Send + 'a>;

/// The records of one input, in order. After a bad record it goes on with the next, where the format allows.
pub struct Reader<'a> {
    file: String,
    records: Records<'a>,
}

impl<'a> Reader<'a> {
    /// Reads from `input`, which errors call `name`.
    pub fn new(name: &str, input: impl Read + Send + 'a, _options: &ReadOptions) -> Self {
        let records: Records = match decode::decode(Box::new(input)) {
            Ok(stream) => Box::new(json::Objects::new(stream)),
            Err(error) => Box::new(std::iter::once(Err(error.into()))),
        };
        Self { file: name.into(), records }
    }

    /// Reads a file. If it cannot be opened, the one item is that error.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Self {
        let file = path.as_ref().display().to_string();
        match File::open(path) {
            Ok(input) => Self::new(&file, input, options),
            Err(error) => Self { file, records: Box::new(std::iter::once(Err(error.into()))) },
        }
    }
}

impl Iterator for Reader<'_> {
    type Item = Result<Record, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut item = self.records.next()?;
        match &mut item {
            Ok(record) => record.file.clone_from(&self.file),
            Err(error) => error.file.clone_from(&self.file),
        }
        Some(item)
    }
}
