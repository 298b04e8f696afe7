//! Telling the formats apart by the start of the input.

use std::io::{self, BufRead};

use super::clean::is_comment;
use super::decode::{Stream, line_end, read_to};
use super::table::{self, Layout};
use super::{InputFormat, graph6, limits, lookup};

/// Enough for the first rows of the largest table.
const HEAD_BYTES: usize = 4 << 20;

pub(super) enum Family {
    Empty,
    Json,
    Graph6,
    Lookup,
    Table(Layout),
    Text,
}

/// Appends a line, or the start of one that may be a whole table. It says whether there may be more.
fn read_line(input: &mut Stream<'_>, head: &mut Vec<u8>) -> io::Result<bool> {
    let mut length = 0;
    read_to(input, head, (limits::TEXT_BYTES, "the text"), |block| {
        length += block.len();
        line_end(block).or(block.len().checked_sub(1).filter(|_| length > HEAD_BYTES))
    })
}

/// What follows the `{` that begins the text, alone or in a list.
fn after_brace(text: &[u8]) -> Option<&[u8]> {
    let text = text.trim_ascii_start();
    text.strip_prefix(b"[").unwrap_or(text).trim_ascii_start().strip_prefix(b"{").map(<[u8]>::trim_ascii_start)
}

/// Reads into `head` as much as it takes to decide. For the formats with a record a line, that is one line at most.
pub(super) fn recognise(input: &mut Stream<'_>, head: &mut Vec<u8>, from: Option<InputFormat>) -> io::Result<Family> {
    let mut start = 0;
    while is_comment(&head[start..]) {
        start = head.len();
        let has_key = after_brace(input.fill_buf()?).is_some_and(|rest| rest.starts_with(b"\""));
        if from.is_none() && has_key || from == Some(InputFormat::Json) {
            return Ok(Family::Json);
        }
        read_line(input, head)?;
        if head.len() == start {
            // Every label of a table may begin as a comment does.
            return Ok(table::layout(head, true, false).map_or(Family::Empty, Family::Table));
        }
    }
    let line = head[start..].trim_ascii();
    // A line that is too long to be judged goes to the reader that will name the limit.
    let is_cut = line.len() > HEAD_BYTES && !head.ends_with(b"\n");
    match from {
        Some(InputFormat::Graph6) => return Ok(Family::Graph6),
        Some(InputFormat::Lookup) => return Ok(Family::Lookup),
        None if graph6::is_graph(line) || is_cut && line.starts_with(b"~") => return Ok(Family::Graph6),
        None | Some(InputFormat::Table) => {}
        _ => return Ok(Family::Text),
    }
    let mut is_whole = false;
    while head.len() < start + HEAD_BYTES && !is_whole {
        is_whole = !read_line(input, head)?;
    }
    let text = &head[start..];
    let last = text.trim_ascii_end().rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
    let long_row = || Some(last).filter(|line| line.len() >= HEAD_BYTES).map(table::commonest_delimiter);
    if from.is_some() {
        let layout = table::layout(head, true, true).or_else(|| table::layout(head, false, true)).or_else(long_row);
        return Ok(Family::Table(layout.unwrap_or(Layout::Delimited(b' '))));
    }
    if lookup::is_lookup(text, is_whole) {
        return Ok(Family::Lookup);
    }
    let is_object = after_brace(text).is_some_and(|rest| !rest.starts_with(b"\\"));
    if is_object || text.split(|&byte| byte == b'\n').take(8).any(|line| line.starts_with(b"{\"")) {
        return Ok(Family::Json);
    }
    // A damaged table should be refused as a table. It has none of the signs of the other formats.
    let is_plain = || !text.iter().take(1 << 16).any(|byte| b"=<^{-".contains(byte));
    let damaged = || table::layout(head, false, false).or_else(|| long_row().filter(|_| !last.contains(&b'(')));
    Ok(table::layout(head, true, false).or_else(|| is_plain().then(damaged)?).map_or(Family::Text, Family::Table))
}
