//! Telling the formats apart by the start of the input.

use std::io::{self, BufRead};

use super::decode::{Stream, line_end, read_to};
use super::table::{self, Layout};
use super::text::clean::is_comment;
use super::{InputFormat, graph6, limits};

/// Enough for the first rows of the largest table.
const HEAD_BYTES: usize = 4 << 20;

pub(super) enum Family {
    Empty,
    Json,
    Graph6,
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

/// Reads into `head` as much as it takes to decide. For the formats with a record a line, that is one line at most.
pub(super) fn recognise(input: &mut Stream<'_>, head: &mut Vec<u8>, from: Option<InputFormat>) -> io::Result<Family> {
    let mut start = 0;
    while is_comment(&head[start..]) {
        start = head.len();
        let block = input.fill_buf()?.trim_ascii_start();
        if from.is_none() && (block.starts_with(b"{") || block.starts_with(b"[{")) || from == Some(InputFormat::Json) {
            return Ok(Family::Json);
        }
        read_line(input, head)?;
        if head.len() == start {
            return Ok(Family::Empty);
        }
    }
    match from {
        Some(InputFormat::Graph6) => return Ok(Family::Graph6),
        None if graph6::is_graph(head[start..].trim_ascii()) => return Ok(Family::Graph6),
        None | Some(InputFormat::Table) => {}
        _ => return Ok(Family::Text),
    }
    while head.len() < start + HEAD_BYTES && read_line(input, head)? {}
    let text = &head[start..];
    if from.is_some() {
        let layout = table::layout(text, true, true).or_else(|| table::layout(text, false, true));
        return Ok(Family::Table(layout.unwrap_or(Layout::Delimited(b' '))));
    }
    let unlisted = text.trim_ascii_start().strip_prefix(b"[").unwrap_or(text).trim_ascii_start();
    if unlisted.starts_with(b"{") || text.split(|&byte| byte == b'\n').take(8).any(|line| line.starts_with(b"{\"")) {
        return Ok(Family::Json);
    }
    // A damaged table should be refused as a table. It has none of the signs of the other formats.
    let is_plain = || !text.iter().take(1 << 16).any(|byte| b"=<^{-".contains(byte));
    let layout = table::layout(text, true, false).or_else(|| table::layout(text, false, false).filter(|_| is_plain()));
    Ok(layout.map_or(Family::Text, Family::Table))
}
