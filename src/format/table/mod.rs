//! Cayley tables, read a row at a time into two bytes an entry.
//!
//! Rows are lines of delimited cells, or the inner lists of `[[...], [...]]`. A row that begins with a label that it
//! holds again has a row header; a first row without one, in such a table, is the column header.

mod cells;
mod grid;
mod markup;

use std::io::BufRead;

use super::decode::{Stream, line_end, read_to};
use super::definition::Stated;
use super::error::characters;
use super::{ReadError, ReadOptions, Record, limits};
use crate::group::limits::TABLE_ORDER;
use crate::{Error, Field};
use cells::{DELIMITERS, are_forms, differ, is_filler, is_row, shared};
use grid::Grid;

/// Rows are cut no further than this, which is enough to see that they are too long.
const MOST_CELLS: usize = TABLE_ORDER + 2;
/// Lines of titles and notes above a table.
const TITLE_LINES: usize = 32;

/// How the rows of a table are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    Delimited(u8),
    Lists,
    Markup,
}

pub(super) fn commonest_delimiter(line: &[u8]) -> Layout {
    let count = |&delimiter: &u8| memchr::memchr_iter(delimiter, line).count();
    Layout::Delimited(DELIMITERS.into_iter().rev().max_by_key(count).unwrap_or(b' '))
}

/// The layout, if the text begins like a table; `strictly`, only if its first rows are those of a Latin square.
/// `forced` says that it is known to be no other format.
pub(super) fn layout(head: &[u8], strictly: bool, forced: bool) -> Option<Layout> {
    let lines = || head.split(|&byte| byte == b'\n').filter(|line| !is_filler(line));
    if markup::has_rows(head) {
        return Some(Layout::Markup);
    }
    if let Some([first, second]) = first_lists(head, forced) {
        // A script may begin with a matrix.
        let holds = |line: &[u8], mark: &str| memchr::memmem::find(line, mark.as_bytes()).is_some();
        let is_script = || lines().any(|line| ["Z(", "GF(", "Group(", "Group<"].iter().any(|mark| holds(line, mark)));
        let is_alone = second.is_empty() && first.trim_ascii() == b"1";
        let fits = || {
            shared(first, second, b',', strictly).is_some() && !are_forms(first, second, b',', false) && !is_script()
        };
        return (forced || is_alone || fits()).then_some(Layout::Lists);
    }
    let is_code = |line: &[u8]| {
        let is_anupq = line.trim_ascii().starts_with(b"{")
            && line.trim_ascii().ends_with(b"}")
            && line.iter().filter(|&&byte| byte == b'{').count() == 1
            || memchr::memmem::find(line, b"gen").is_some_and(|at| line[at..].contains(&b'{'));
        is_anupq || memchr::memmem::find(line, b":=").is_some() || line.trim_ascii().starts_with(b"[")
    };
    let all = head.split(|&byte| byte == b'\n').filter(|line| !line.trim_ascii().is_empty());
    let with_next = all.clone().zip(all.skip(1).map(Some).chain([None]));
    let mut previous = None;
    let rows = with_next.enumerate().filter_map(|(k, (line, next))| {
        let neighbours = [previous.replace(line), next];
        // Only so many comments are tested, so that a text full of them is not slow to recognise.
        let is_claimed =
            || k < 8 * TITLE_LINES && DELIMITERS.iter().any(|&delimiter| is_row(line, neighbours, delimiter));
        (!is_filler(line) || is_claimed()).then_some(line)
    });
    let lines: Vec<&[u8]> = rows.take(TITLE_LINES).take_while(|line| forced || !is_code(line)).collect();
    let (pair, delimiter) = lines.windows(2).find_map(|pair| {
        let scores = DELIMITERS.iter().rev().filter_map(|&d| Some((shared(pair[0], pair[1], d, strictly)?, d)));
        let (_, delimiter) = scores.max_by_key(|score| score.0)?;
        // Relations have `=` too, but are never rows of a Latin square with it inside a label.
        let is_relation =
            pair[1].contains(&b'=') && (!strictly || delimiter == b' ' && pair[1].windows(2).any(|x| x == b" ="));
        (forced || !is_relation && differ(pair[0], pair[1], delimiter)).then_some((pair, delimiter))
    })?;
    let has_field = lines.iter().any(|line| stated_size(line).is_some());
    (forced || !are_forms(pair[0], pair[1], delimiter, has_field)).then_some(Layout::Delimited(delimiter))
}

/// The number of a line such as `p = 7`, `q = 9` or `prime 3`.
fn stated_size(line: &[u8]) -> Option<u64> {
    let line = str::from_utf8(line).ok()?.trim_matches(|c: char| c.is_whitespace() || "$;,.".contains(c));
    let number = ["prime", "p", "q"].iter().find_map(|name| line.strip_prefix(name))?;
    number.strip_prefix([' ', '=', ':'])?.trim_start_matches([' ', '=', ':']).parse().ok()
}

/// The first two inner lists, if the text is a list of lists and nothing else comes first but a name. Under a
/// line that gives a field they are a matrix, unless `forced`.
fn first_lists(head: &[u8], forced: bool) -> Option<[&[u8]; 2]> {
    let is_skipped = |line: &&[u8]| is_filler(line) && !line.trim_ascii().starts_with(b"[");
    let skipped: usize = head.split_inclusive(|&byte| byte == b'\n').take_while(is_skipped).map(<[u8]>::len).sum();
    let (name, rest) = head[skipped..].split_at(memchr::memchr(b'[', &head[skipped..])?);
    if !forced && name.split(|&byte| byte == b'\n').any(|line| stated_size(line).is_some()) {
        return None;
    }
    let is_name = |byte: &u8| byte.is_ascii_alphanumeric() || b"_:=. \n".contains(byte);
    let name = name.strip_suffix(b"array(").or(name.strip_suffix(b"MultiplicationTable(")).unwrap_or(name);
    let rest = rest[1..].trim_ascii_start().strip_prefix(b"[").filter(|_| name.iter().all(is_name))?;
    let mut rows = rest.split(|&byte| byte == b']');
    let first = rows.next().filter(|row| !row.contains(&b'['))?;
    Some([first, rows.next().and_then(|row| row.splitn(2, |&byte| byte == b'[').nth(1)).unwrap_or_default()])
}

/// The text of a row, and where it begins.
#[derive(Default)]
struct Row {
    text: Vec<u8>,
    position: (usize, usize),
    /// Whether something that is no row comes just before it.
    after_gap: bool,
}

impl Row {
    fn error(&self, offset: usize, message: impl Into<String>) -> ReadError {
        ReadError::within(&self.text, self.position, offset, Error::Invalid(message.into()))
    }
}

pub(super) struct Tables<'a> {
    input: Stream<'a>,
    layout: Layout,
    options: ReadOptions,
    position: (usize, usize),
    /// Rows that have been read and put back, the next last.
    pending: Vec<Row>,
    /// The line that was read to judge the one before it, and the last row.
    ahead: Option<Row>,
    previous: Option<Vec<u8>>,
    /// In a list of lists, the number of open brackets.
    depth: usize,
    count: usize,
    failed: bool,
}

impl<'a> Tables<'a> {
    pub(super) fn new(input: Stream<'a>, layout: Layout, options: ReadOptions) -> Self {
        Self {
            input,
            layout,
            options,
            position: (1, 1),
            pending: Vec::new(),
            ahead: None,
            previous: None,
            depth: 0,
            count: 0,
            failed: false,
        }
    }

    fn delimiter(&self) -> u8 {
        match self.layout {
            Layout::Delimited(delimiter) => delimiter,
            Layout::Lists => b',',
            Layout::Markup => b' ',
        }
    }

    /// Reads up to and including a byte that `end` finds. `budget` is what may be read before the next row ends.
    fn piece(&mut self, budget: &mut usize, end: impl FnMut(&[u8]) -> Option<usize>) -> Result<Row, ReadError> {
        let mut row = Row { position: self.position, ..Row::default() };
        let what = (limits::ROW_BYTES, "a row of a table");
        read_to(&mut self.input, &mut row.text, what, end)
            .map_err(|error| ReadError::new(Some(row.position), error.to_string()))?;
        *budget = budget
            .checked_sub(row.text.len())
            .ok_or_else(|| super::decode::too_long(what.0, "the space between two rows"))?;
        self.position = match memchr::memrchr(b'\n', &row.text) {
            Some(i) => {
                (self.position.0 + memchr::memchr_iter(b'\n', &row.text).count(), 1 + characters(&row.text[i + 1..]))
            }
            None => (self.position.0, self.position.1 + characters(&row.text)),
        };
        Ok(row)
    }

    fn row(&mut self) -> Result<Option<Row>, ReadError> {
        self.options.control.check().map_err(|error| ReadError::caused(None, error))?;
        let (mut budget, mut after_gap) = (limits::ROW_BYTES, false);
        while self.pending.is_empty() && (self.ahead.is_some() || !self.input.fill_buf()?.is_empty()) {
            let row = match self.layout {
                Layout::Delimited(delimiter) => self.line(&mut budget, delimiter)?,
                Layout::Markup => self.marked_row(&mut budget)?,
                Layout::Lists => self.list(&mut budget)?,
            };
            self.pending.extend(row.map(|row| Row { after_gap, ..row }));
            after_gap |= self.layout != Layout::Lists || self.depth == 0;
        }
        if self.pending.is_empty() && self.depth > 0 {
            return Err(ReadError::new(Some(self.position), "the table is cut short: its last `]` is missing"));
        }
        Ok(self.pending.pop())
    }

    /// Reads a line, and gives it if it is a row. A label may begin as a comment does.
    fn line(&mut self, budget: &mut usize, delimiter: u8) -> Result<Option<Row>, ReadError> {
        let row = self.ahead.take().map_or_else(|| self.piece(budget, line_end), Ok)?;
        if row.text.trim_ascii().is_empty() {
            return Ok(None);
        }
        if is_filler(&row.text) {
            // A ruled line may come between a header and the first row.
            let is_ruled = |line: &[u8]| {
                is_filler(line) && line.iter().filter(|byte| b"-=".contains(byte)).count() > line.len() / 2
            };
            let mut next = self.piece(budget, line_end)?;
            if is_ruled(&next.text) && !is_row(&next.text, [Some(&row.text), None], delimiter) || next.text == b"\n" {
                next = self.piece(budget, line_end)?;
            }
            let is_claimed = is_row(&row.text, [self.previous.as_deref(), Some(&next.text)], delimiter);
            self.ahead = Some(next).filter(|next| !next.text.is_empty());
            if !is_claimed {
                return Ok(None);
            }
        }
        self.previous.get_or_insert_default().clone_from(&row.text);
        Ok(Some(row))
    }

    /// Reads up to the next bracket or line end, or a whole inner list.
    fn list(&mut self, budget: &mut usize) -> Result<Option<Row>, ReadError> {
        if self.depth == 2 {
            let mut row = self.piece(budget, |block| memchr::memchr(b']', block))?;
            self.depth -= usize::from(row.text.pop_if(|byte| *byte == b']').is_some());
            if memchr::memchr(b'\\', &row.text).is_some() {
                row.text = String::from_utf8_lossy(&row.text).replace("\\\n", "").into_bytes();
            }
            return Ok(Some(row));
        }
        let piece = self.piece(budget, |block| memchr::memchr3(b'[', b']', b'\n', block))?;
        let text = piece.text.trim_ascii();
        let is_remark = text.contains(&b'#') || super::transcript::prompt(text, true).is_some();
        match piece.text.last() {
            Some(b'[' | b']') if is_remark => drop(self.piece(budget, line_end)?),
            _ if is_remark => {}
            _ if self.depth == 1 && !text.iter().all(|byte| b",[]\\ \t".contains(byte)) => {
                return Err(piece.error(0, "expected `[` to begin a row of the table, or `]` to end it"));
            }
            Some(b'[') => self.depth += 1,
            Some(b']') if self.depth == 1 => self.depth = 0,
            _ if self.count > 0 && !text.ends_with(b"=") && !text.iter().all(|byte| b",;)\\ \t".contains(byte)) => {
                return Err(piece.error(0, "this follows a table, and is not understood"));
            }
            _ => {}
        }
        Ok(None)
    }

    fn read(&mut self) -> Result<Option<Record>, ReadError> {
        let delimiter = self.delimiter();
        let Some(mut first) = self.row()? else { return Ok(None) };
        let (start, mut titles) = (first.position, Vec::new());
        let second = loop {
            let second = self.row()?;
            match second {
                Some(row)
                    if self.layout != Layout::Lists && shared(&first.text, &row.text, delimiter, false).is_none() =>
                {
                    titles.push(std::mem::replace(&mut first, row));
                }
                _ => break second,
            }
            if titles.len() > TITLE_LINES {
                return Err(ReadError::new(Some(start), "expected the rows of a table, each with the same labels"));
            }
        };
        if second.is_none() && self.count > 0 {
            let lone = titles.first().unwrap_or(&first);
            return Err(lone.error(0, "this follows a whole table, and is no table; if it is a note, begin it with #"));
        }
        let mut grid = Grid::new(&first, second.as_ref(), delimiter)?;
        self.pending.extend(second);
        while !grid.is_full() {
            match self.row()? {
                Some(row) if !(row.after_gap && self.layout == Layout::Lists) => grid.push(&row)?,
                _ => return Err(grid.cut_short()),
            }
        }
        // A column header above rows without headers is found again as the identity's row, which may be the last.
        if let Some(next) = self.row()? {
            let after = self.row()?;
            let is_last = after
                .as_ref()
                .is_none_or(|row| row.after_gap || shared(&next.text, &row.text, delimiter, false).is_none());
            self.pending.extend(after);
            if !(is_last && !next.after_gap && grid.take_last(&next)?) {
                self.pending.push(next);
            }
        }
        self.count += 1;
        // From here on, a fault is this table's alone.
        self.failed = false;
        let is_bare = self.layout == Layout::Lists && first.text.iter().any(u8::is_ascii_alphabetic);
        let skips = grid.skips_columns(&first);
        let mut record = Record::of_group(grid.into_group(&self.options)?).at(first.position);
        let size = titles.iter().find_map(|title| stated_size(&title.text));
        let stated = Stated { prime: size.and_then(|q| Field::new(q).ok()).map(Field::p), order: None };
        stated.check(&record).map_err(|fault| ReadError::caused(Some(start), fault.error))?;
        // Without headers or numbers, only the prime tells a table from a matrix of forms.
        let is_foreign = self.options.prime.is_some_and(|p| p != record.space().field().p());
        if is_foreign && is_bare && self.options.from.is_none() {
            let both = "as a table this is a group of another prime than that of --prime, and as a matrix of forms it \
                        is not alternating; pass --from table if it is a table";
            return Err(ReadError::new(Some(start), both));
        }
        let skipped = titles.first().map(|title| title.position.0);
        record
            .notices
            .extend(skipped.map(|line| format!("the text from line {line} to the table is taken as its title")));
        record.notices.extend(skips.then(|| "columns whose header is no element are skipped".into()));
        Ok(Some(record))
    }
}

impl Iterator for Tables<'_> {
    type Item = Result<Record, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        if std::mem::replace(&mut self.failed, true) { None } else { self.read().transpose() }
    }
}
