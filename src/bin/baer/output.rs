//! The results of a command.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::Arc;

use baer::ask::Input;
use baer::format::OutputFormat;
use serde::Serialize;
use serde_json::ser::{CompactFormatter, Formatter, Serializer};

use crate::monitor::Monitor;
use crate::outcome::{Failure, Outcome, Status};
use crate::row::Row;
use crate::sink::Sink;

/// A handle on the output. The monitor holds the sink, so that it can keep what is finished however the command ends.
pub enum Output {
    Sink(Arc<Monitor>),
    /// Kept for a row of `--primes`.
    Row(Arc<Row>),
}

/// Compact JSON. Most of the output is matrices over small fields, so a number of one digit is written directly.
struct SmallEntries;

impl Formatter for SmallEntries {
    #[inline]
    fn write_u32<W: Write + ?Sized>(&mut self, writer: &mut W, value: u32) -> io::Result<()> {
        match char::from_digit(value, 10) {
            Some(digit) => writer.write_all(&[digit as u8]),
            None => CompactFormatter.write_u32(writer, value),
        }
    }
}

/// The bytes of a typical line of JSON, so that its buffer seldom grows.
const TYPICAL_LINE: usize = 1024;

/// The text of a value as JSON, on one line.
pub fn json(value: &impl Serialize) -> String {
    let mut text = Vec::with_capacity(TYPICAL_LINE);
    let mut serializer = Serializer::with_formatter(&mut text, SmallEntries);
    value.serialize(&mut serializer).expect("every key is a string");
    String::from_utf8(text).expect("JSON is UTF-8")
}

/// The line of JSON with the result for one input among many.
pub fn json_for(position: usize, input: &Input, result: &impl Serialize) -> String {
    #[derive(Serialize)]
    struct Line<'a, T> {
        #[serde(skip_serializing_if = "Option::is_none")]
        name: Option<&'a str>,
        #[serde(skip_serializing_if = "std::ops::Not::not")]
        quotient: bool,
        position: usize,
        #[serde(flatten)]
        result: &'a T,
    }
    json(&Line { name: input.name(), quotient: input.quotient_kind().is_some(), position, result })
}

impl Output {
    fn with_sink(&self, action: impl FnOnce(&mut Sink) -> io::Result<()>) -> io::Result<()> {
        if let Self::Sink(monitor) = self { monitor.with_sink(action) } else { Ok(()) }
    }

    fn append(&self, bytes: &[u8]) -> io::Result<()> {
        if let Self::Row(row) = self {
            row.state().output.extend(bytes);
        }
        self.with_sink(|sink| sink.write(bytes))
    }

    /// Records that what has gone through [`Write`] is a whole result.
    pub fn commit(&self) -> io::Result<()> {
        self.with_sink(|sink| {
            sink.commit();
            Ok(())
        })
    }

    /// Writes a whole result.
    pub fn text(&self, text: &str) -> Outcome<()> {
        self.append(text.as_bytes())?;
        Ok(self.commit()?)
    }

    /// Writes `text` and a newline in one piece, so that the progress bar cannot come between them.
    pub fn line(&self, text: impl Display) -> Outcome<()> {
        self.text(&format!("{text}\n"))
    }

    pub fn json(&self, value: &impl Serialize) -> Outcome<()> {
        self.text(&(json(value) + "\n"))
    }

    /// Writes the text of one group among several.
    pub fn group(&self, text: &str, format: OutputFormat) -> Outcome<()> {
        self.with_sink(|sink| {
            sink.ending = format.ending();
            Ok(())
        })?;
        self.text(text.strip_suffix(format.ending()).unwrap_or(text))
    }

    pub fn flush(&self) -> io::Result<()> {
        self.with_sink(Sink::flush)
    }

    /// Writes the one answer of a command, whose status stands even if nobody reads the text.
    pub fn conclude(&self, status: Status, text: String) -> Outcome {
        match self.line(text).and_then(|()| self.finish_batch(status)) {
            Err(Failure::ClosedPipe) => Ok(status),
            other => other,
        }
    }

    /// Flushes the output, and moves the file of `-o` into place.
    pub fn finish(&self) -> Outcome<()> {
        self.finish_batch(Status::Done).map(drop)
    }

    /// Ends the output of a run that had this status. With parts missing, it goes beside an existing file.
    pub fn finish_batch(&self, status: Status) -> Outcome {
        if let Self::Sink(monitor) = self {
            monitor.close_sink(status <= Status::No)?;
        }
        Ok(status)
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.append(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Self::flush(self)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn numbers_are_written_as_serde_json_writes_them() {
        let rows = [[0, 1, 9], [10, 255, u32::MAX]];
        assert_eq!(super::json(&rows), serde_json::to_string(&rows).unwrap());
    }
}
