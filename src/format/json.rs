//! Spaces as JSON: one object, one a line, or an array of them.
//!
//! The stream is cut into objects by matching braces, so that a bad object costs only itself. `serde_json` checks
//! the syntax of each, and the entries are then read straight into matrices.

use serde::Deserialize;
use serde_json::value::RawValue;

use super::clean::is_comment;
use super::decode::{Stream, line_end, read_to};
use super::error::{characters, quoted};
use super::pc_json::PcKeys;
use super::{ReadError, ReadOptions, Record, limits};
use crate::group::limits::check_space;
use crate::{Error, Field, Matrix, Space};

pub(super) struct Objects<'a> {
    input: Stream<'a>,
    /// Whole lines, of which those bytes before `start` are done with.
    buffer: Vec<u8>,
    start: usize,
    /// The line and column of `start`.
    position: (usize, usize),
    in_array: bool,
    failed: bool,
    options: ReadOptions,
}

impl<'a> Objects<'a> {
    pub(super) fn new(input: Stream<'a>, options: ReadOptions) -> Self {
        Self { input, buffer: Vec::new(), start: 0, position: (1, 1), in_array: false, failed: false, options }
    }

    /// Reads one more line, and says whether there was one.
    fn extend(&mut self) -> Result<bool, ReadError> {
        self.buffer.drain(..std::mem::take(&mut self.start));
        let length = self.buffer.len();
        if let Err(error) =
            read_to(&mut self.input, &mut self.buffer, (limits::RECORD_BYTES, "a JSON object"), line_end)
        {
            self.failed = true;
            return Err(ReadError::new(Some(self.position), error.to_string()));
        }
        Ok(self.buffer.len() > length)
    }

    fn rest(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    fn skip(&mut self, length: usize) {
        let text = &self.buffer[self.start..][..length];
        self.position = match memchr::memrchr(b'\n', text) {
            Some(i) => (self.position.0 + memchr::memchr_iter(b'\n', text).count(), 1 + characters(&text[i + 1..])),
            None => (self.position.0, self.position.1 + characters(text)),
        };
        self.start += length;
    }

    /// Moves to the next `{`, and says whether there is one.
    fn seek(&mut self) -> Result<bool, ReadError> {
        for _ in 0..limits::ROW_BYTES {
            if self.rest().is_empty() && !self.extend()? {
                if std::mem::take(&mut self.in_array) {
                    return Err(ReadError::new(Some(self.position), "the array is cut short: its `]` is missing"));
                }
                return Ok(false);
            }
            let length = match self.rest() {
                [b'{', ..] => return Ok(true),
                [b' ' | b'\t' | b'\n' | b',' | 0x1a | 0x1e, ..] => 1,
                [0xef, 0xbb, 0xbf, ..] => 3,
                rest @ [b'#' | b'/' | b'`', ..] if is_comment(rest) => rest.len(),
                [b'`', b'`', b'`', ..] => 3,
                &[byte @ (b'[' | b']'), ..] if self.in_array == (byte == b']') => {
                    self.in_array = !self.in_array;
                    1
                }
                rest => {
                    let cause = Error::Invalid("expected a JSON object, which begins with `{`".into());
                    let error = ReadError::within(rest, self.position, 0, cause);
                    self.skip(rest.len());
                    return Err(error);
                }
            };
            self.skip(length);
        }
        self.failed = true;
        Err(ReadError::new(Some(self.position), "the blank space between JSON objects passes the limit of 16 MiB"))
    }

    /// The length of the object at `start`, or of what there is of it.
    fn measure(&mut self) -> Result<usize, ReadError> {
        let (mut at, mut depth) = (0, 0usize);
        for line in 1.. {
            let text = self.rest();
            while let Some(i) = memchr::memchr3(b'{', b'}', b'"', &text[at..]) {
                at += i + 1;
                match text[at - 1] {
                    b'{' => depth += 1,
                    b'}' if depth == 1 => return Ok(at),
                    b'}' => depth -= 1,
                    _ => {
                        while at < text.len() && text[at] != b'"' {
                            at += if text[at] == b'\\' { 2 } else { 1 };
                        }
                        at = text.len().min(at + 1);
                    }
                }
            }
            at = text.len();
            // In JSON Lines, a line that was cut short must not swallow the next.
            if !self.extend()? || line == 1 && self.rest()[at..].starts_with(b"{\"") {
                break;
            }
        }
        Ok(at)
    }

    fn read(&mut self) -> Result<Option<Record>, ReadError> {
        if self.failed || !self.seek()? {
            return Ok(None);
        }
        let length = self.measure()?;
        let text = self.rest()[..length].trim_ascii_end();
        let record = match std::str::from_utf8(text) {
            Ok(text) if !text.contains('\u{2212}') => parse(text, &self.options),
            _ => parse(&mended(text), &self.options),
        };
        let record = record
            .map(|record| record.at(self.position))
            .map_err(|(offset, message)| ReadError::within(text, self.position, offset, Error::Invalid(message)))
            .or_else(|error| {
                self.options.control.check().map_or_else(|stop| Err(ReadError::caused(None, stop)), |()| Err(error))
            });
        self.skip(length);
        record.map(Some)
    }
}

impl Iterator for Objects<'_> {
    type Item = Result<Record, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        // Working out a pc presentation can run into the time limit, which is no fault of the input.
        let read = self.read().map_err(|error| match self.options.control.check() {
            Ok(()) => error,
            Err(stop) => ReadError::caused(Some(self.position), stop),
        });
        read.transpose()
    }
}

/// The text at the same length, with `?` for bytes that are not UTF-8, and `-` for a Unicode minus outside strings.
fn mended(text: &[u8]) -> String {
    let (mut out, mut in_string, mut escaped) = (String::new(), false, false);
    for chunk in text.utf8_chunks() {
        for c in chunk.valid().chars() {
            in_string ^= c == '"' && !escaped;
            escaped = c == '\\' && !escaped;
            if c == '\u{2212}' && !in_string { out.push_str("  -") } else { out.push(c) }
        }
        out.extend(chunk.invalid().iter().map(|_| '?'));
    }
    out
}

#[derive(Deserialize)]
struct Keys<'a> {
    #[serde(borrow)]
    q: Option<&'a RawValue>,
    n: Option<&'a RawValue>,
    matrices: Option<&'a RawValue>,
    powers: Option<&'a RawValue>,
    pc: Option<&'a RawValue>,
    name: Option<&'a RawValue>,
}

/// A byte offset and what is wrong there.
type Fault = (usize, String);

fn parse(text: &str, options: &ReadOptions) -> Result<Record, Fault> {
    let keys: Keys = serde_json::from_str(text).map_err(|error| syntax_fault(text, &error))?;
    let offset = |raw: &RawValue| raw.get().as_ptr() as usize - text.as_ptr() as usize;
    let missing = |key: &str| (0, format!("the object has no \"{key}\"; a space has \"q\", \"n\" and \"matrices\""));
    let size = |raw: &RawValue, key: &str| {
        let digits = whole(raw.get().trim_matches('"'));
        let fault = || format!("\"{key}\" must be a whole number below 2^64, not {}", quoted(raw.get()));
        digits.parse::<u64>().map_err(|_| (offset(raw), fault()))
    };
    let q = keys.q.ok_or_else(|| missing("q"))?;
    let field = Field::new(size(q, "q")?).map_err(|error| (offset(q), format!("no such field: {error}")))?;
    let name = keys.name.and_then(|raw| serde_json::from_str(raw.get()).ok());
    if let (Some(raw), None) = (keys.pc, keys.matrices) {
        let mut record = pc_group(raw, field, options).map_err(|cause| (offset(raw), cause))?;
        record.name = name;
        return Ok(record);
    }
    let mut n = None;
    if let Some(raw) = keys.n {
        let claimed = usize::try_from(size(raw, "n")?).unwrap_or(usize::MAX);
        check_space(claimed, 0).map_err(|error| (offset(raw), error.to_string()))?;
        n = Some(claimed);
    }
    let list = keys.matrices.ok_or_else(|| missing("matrices"))?;
    let mut cursor = Cursor { text, at: offset(list), field };
    let (mut matrices, mut starts) = (Vec::new(), Vec::new());
    cursor.list("the list of matrices", |cursor| {
        starts.push(cursor.at);
        matrices.push(cursor.matrix(&mut n, starts.len())?);
        Ok(())
    })?;
    let n = n.ok_or((0, "\"n\" is needed when there is no matrix".to_owned()))?;
    let given = matrices.len();
    check_space(n, given).map_err(|error| (offset(list), error.to_string()))?;
    let space = match keys.powers {
        Some(raw) if field.degree() > 1 => {
            return Err((offset(raw), format!("\"powers\" needs a prime q, not {}", field.q())));
        }
        Some(raw) => {
            let powers = Cursor { text, at: offset(raw), field }.powers(given, n)?;
            if !(options.taking().powers || field.p() > 2 && powers.is_zero()) {
                return Err((offset(raw), "this group has a power map, which the reader was not asked to take".into()));
            }
            Space::with_powers(field, n, matrices, powers)
        }
        None => Space::new(field, n, matrices),
    };
    let space = space.map_err(|error| {
        let message = error.to_string();
        let number = message.split(' ').nth(1).and_then(|word| word.parse::<usize>().ok());
        (number.and_then(|k| starts.get(k.wrapping_sub(1)).copied()).unwrap_or(offset(list)), message)
    })?;
    let mut record = Record::of_span(space, given);
    record.name = name;
    Ok(record)
}

fn pc_group(raw: &RawValue, field: Field, options: &ReadOptions) -> Result<Record, String> {
    if field.degree() > 1 {
        return Err(format!("\"pc\" needs a prime q, not {}", field.q()));
    }
    let keys: PcKeys = serde_json::from_str(raw.get()).map_err(|error| {
        let message = error.to_string();
        format!("this is no pc presentation: {}", message.split(" at line ").next().unwrap_or_default())
    })?;
    keys.record(field.p(), options).map_err(|error| error.to_string())
}

fn syntax_fault(text: &str, error: &serde_json::Error) -> Fault {
    if error.is_eof() {
        return (text.len(), "the JSON object is cut short".into());
    }
    let line: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let offset = line + error.column().saturating_sub(1);
    let (before, after) = text.as_bytes().split_at(offset.min(text.len()));
    let message = error.to_string();
    let cause = match after.first() {
        Some(b']' | b'}') if before.trim_ascii_end().ends_with(b",") => "trailing comma",
        Some(b'/' | b'#') => "a comment inside an object",
        Some(b'\'' | 0xe2) => "keys and strings take straight double quotes",
        _ => message.split(" at line ").next().unwrap_or_default(),
    };
    (offset, format!("this is not valid JSON: {cause}"))
}

/// The number without a fractional part of zeros, as numerical libraries write integers.
fn whole(number: &str) -> &str {
    number.split_once('.').filter(|(_, zeros)| zeros.bytes().all(|b| b == b'0')).map_or(number, |(digits, _)| digits)
}

/// A place in text that is known to be valid JSON.
struct Cursor<'a> {
    text: &'a str,
    at: usize,
    field: Field,
}

impl Cursor<'_> {
    #[inline]
    fn peek(&mut self) -> u8 {
        loop {
            match self.text.as_bytes().get(self.at) {
                Some(b' ' | b'\n' | b'\t' | b',') => self.at += 1,
                other => return other.copied().unwrap_or(b']'),
            }
        }
    }

    #[inline]
    fn list(&mut self, what: &str, mut item: impl FnMut(&mut Self) -> Result<(), Fault>) -> Result<(), Fault> {
        if self.peek() != b'[' {
            return Err((self.at, format!("expected `[` to begin {what}: \"matrices\" is a list of lists of rows")));
        }
        self.at += 1;
        while self.peek() != b']' {
            item(self)?;
        }
        self.at += 1;
        Ok(())
    }

    fn matrix(&mut self, n: &mut Option<usize>, number: usize) -> Result<Matrix, Fault> {
        let (start, mut data, mut rows) = (self.at, Vec::new(), 0);
        self.list("a matrix", |cursor| {
            let (at, before) = (cursor.at, data.len());
            cursor.list("a row", |cursor| {
                if data.len() == data.capacity() {
                    let more = n.map_or(1, |n| n * n);
                    data.try_reserve(more).map_err(|_| (at, "there is not enough memory for the matrices".into()))?;
                }
                data.push(cursor.entry()?);
                Ok(())
            })?;
            let length = data.len() - before;
            if n.is_none() {
                check_space(length, 0).map_err(|error| (at, error.to_string()))?;
            }
            rows += 1;
            match *n.get_or_insert(length) {
                n if n == length => Ok(()),
                n => Err((at, format!("row {rows} of matrix {number} has {length} entries, but n = {n}"))),
            }
        })?;
        match *n.get_or_insert(0) {
            n if n == rows => Ok(Matrix::from_data(self.field, n, n, data)),
            n => Err((start, format!("matrix {number} has {rows} rows, but n = {n}"))),
        }
    }

    fn powers(&mut self, m: usize, n: usize) -> Result<Matrix, Fault> {
        let (start, mut rows) = (self.at, Vec::new());
        let shape =
            |at: usize| (at, format!("\"powers\" must be a list with a row for each matrix: {m} rows of {n} integers"));
        let opened = |cursor: &mut Self| if cursor.peek() == b'[' { Ok(cursor.at) } else { Err(shape(cursor.at)) };
        opened(self)?;
        self.list("the powers", |cursor| {
            let (at, mut row) = (opened(cursor)?, Vec::new());
            cursor.list("a row", |cursor| cursor.entry().map(|x| row.push(x)))?;
            (row.len() == n).then(|| rows.push(row)).ok_or_else(|| shape(at))
        })?;
        (rows.len() == m).then(|| Matrix::from_rows(self.field, n, &rows)).ok_or_else(|| shape(start))
    }

    #[inline]
    fn entry(&mut self) -> Result<u32, Fault> {
        let (bytes, mut value) = (&self.text.as_bytes()[self.at..], 0);
        for (i, &byte) in bytes.iter().enumerate().take(10) {
            match byte {
                b'0'..=b'9' if i < 9 => value = 10 * value + u32::from(byte - b'0'),
                b',' | b']' if value < self.field.q() => {
                    self.at += i;
                    return Ok(value);
                }
                _ => break,
            }
        }
        self.unusual_entry()
    }

    fn unusual_entry(&mut self) -> Result<u32, Fault> {
        let (f, start, rest) = (self.field, self.at, &self.text[self.at..]);
        let token = &rest[..rest.find([',', ']', ' ', '\n', '\t']).unwrap_or(rest.len())];
        self.at += token.len();
        let number = whole(token.strip_prefix('"').and_then(|inner| inner.strip_suffix('"')).unwrap_or(token));
        let digits = number.strip_prefix('-').unwrap_or(number);
        if digits.is_empty() || !digits.bytes().all(|b| b.is_ascii_digit()) {
            return Err((start, format!("expected an integer entry, found {}", quoted(token))));
        }
        if f.degree() > 1 {
            let fault = || format!("{} is not an element of {f}, whose elements are 0 to {}", quoted(token), f.q() - 1);
            return number.parse().ok().filter(|&x| x < f.q()).ok_or_else(|| (start, fault()));
        }
        let value = digits.bytes().fold(0, |x, b| f.reduce(10 * u64::from(x) + u64::from(b - b'0')));
        Ok(if digits.len() < number.len() { f.neg(value) } else { value })
    }
}
