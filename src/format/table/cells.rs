//! Cutting the rows of a table into cells.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use crate::format::clean::is_comment;
use crate::format::transcript::prompt;

/// What parts the cells of a row; a space stands for any run of blanks.
pub(super) const DELIMITERS: [u8; 6] = *b"\t;,&| ";

/// A cell's text without its padding and quotes, and its offset in the row.
pub(super) type Cell<'a> = (usize, Cow<'a, [u8]>);

/// The text without blanks, no-break spaces and the like at its ends.
fn trimmed(mut text: &[u8]) -> &[u8] {
    const INVISIBLE: [&str; 5] = ["\u{a0}", "\u{202f}", "\u{200b}", "\u{feff}", "\u{1a}"];
    loop {
        text = text.trim_ascii();
        if [text.first(), text.last()].into_iter().flatten().all(u8::is_ascii_graphic) {
            return text;
        }
        let strip = |blank: &&str| text.strip_prefix(blank.as_bytes()).or_else(|| text.strip_suffix(blank.as_bytes()));
        let Some(shorter) = INVISIBLE.iter().find_map(strip) else { return text };
        text = shorter;
    }
}

/// The row without LaTeX's line end and rules.
fn without_latex(line: &[u8]) -> &[u8] {
    let line = line.trim_ascii_end();
    let line = line.strip_suffix(b"\\hline").unwrap_or(line).trim_ascii_end();
    line.strip_suffix(b"\\\\").unwrap_or(line)
}

/// Whether a line holds no cells: it is blank, a comment, a command after a prompt, or a ruled line.
pub(super) fn is_filler(line: &[u8]) -> bool {
    let text = trimmed(line);
    let latex = ["\\hline", "\\begin{", "\\end{", "\\toprule", "\\midrule", "\\bottomrule", "{\\setlength"];
    is_comment(text)
        || prompt(text, true).is_some()
        || text.iter().all(|byte| b"-+=|:,;\"[]$\\ \t".contains(byte))
        || latex.iter().any(|command| text.starts_with(command.as_bytes())) && !text.contains(&b'&')
}

/// The cells of a row, without the empty ones at its two ends.
pub(super) fn split<'a>(line: &'a [u8], delimiter: u8, cells: &mut Vec<Cell<'a>>, most: usize) {
    let (line, mut at) = (without_latex(line), 0);
    let is_end = |byte: u8| byte == delimiter || delimiter == b' ' && matches!(byte, b'\t' | b'|' | b'\n');
    let mut empties = 0;
    while at < line.len() && cells.len() < most {
        while at < line.len()
            && matches!(line[at], b' ' | b'\t' | b'\n')
            && (delimiter == b' ' || line[at] != delimiter)
        {
            at += 1;
        }
        let start = at;
        let text = match line.get(at) {
            Some(&quote @ (b'"' | b'\'')) if line[at + 1..].contains(&quote) => {
                let mut text = Vec::new();
                at += 1;
                while at < line.len() && (line[at] != quote || line.get(at + 1) == Some(&quote)) {
                    text.push(line[at]);
                    at += if line[at] == quote { 2 } else { 1 };
                }
                let close = line.len().min(at + 1);
                at = close + line[close..].iter().take_while(|&&byte| !is_end(byte)).count();
                text.extend(trimmed(&line[close..at]));
                Cow::Owned(trimmed(&text).to_vec())
            }
            _ => {
                // A label such as (1,2,3) keeps its commas.
                let mut depth = 0usize;
                while at < line.len() && (depth > 0 || !is_end(line[at])) {
                    depth = (depth + usize::from(line[at] == b'(')).saturating_sub(usize::from(line[at] == b')'));
                    at += 1;
                }
                // Sage begins a row of LaTeX with an empty group.
                let text = trimmed(&line[start..at]);
                Cow::Borrowed(text.strip_prefix(b"{}").filter(|_| delimiter == b'&' && text.len() > 2).unwrap_or(text))
            }
        };
        at += 1;
        if !text.is_empty() {
            cells.extend(std::iter::repeat_n((start, Cow::Borrowed(&[][..])), std::mem::take(&mut empties).min(1)));
            cells.push((start, text));
        } else if delimiter != b' ' && !cells.is_empty() {
            empties += 1;
        }
    }
}

/// How many labels two rows share, if they look like neighbours in a table: all of them if `strictly`.
pub(super) fn shared(first: &[u8], second: &[u8], delimiter: u8, strictly: bool) -> Option<usize> {
    let [first, second] = [first, second].map(|line| {
        let mut cells = Vec::new();
        split(line, delimiter, &mut cells, super::MOST_CELLS);
        (cells.len(), cells.into_iter().map(|cell| cell.1).collect::<FxHashSet<_>>())
    });
    let common = first.1.intersection(&second.1).count();
    let fits = |(length, labels): &(usize, FxHashSet<_>)| match strictly {
        true => common + 1 >= *length,
        false => 2 * common > labels.len() && 2 * common > *length,
    };
    (common > 1 && fits(&first) && fits(&second) && (!strictly || common == second.1.len())).then_some(common)
}

fn texts(line: &[u8], delimiter: u8) -> Vec<Cow<'_, [u8]>> {
    let mut cells = Vec::new();
    split(line, delimiter, &mut cells, super::MOST_CELLS);
    cells.into_iter().map(|cell| cell.1).collect()
}

/// Whether a line that looks like filler is a row after all: its first cell is a label in the row beside it, or it is
/// the header above `next`, a row that has a header too.
pub(super) fn is_row(line: &[u8], [previous, next]: [Option<&[u8]>; 2], delimiter: u8) -> bool {
    let own = texts(line, delimiter);
    let fits = |other: &[u8], is_below: bool| {
        let cells = texts(other, delimiter);
        let holds = |cell: Option<&Cow<[u8]>>| cells.iter().skip(1).any(|other| Some(other) == cell);
        let is_header =
            is_below && (previous.is_none() || own[0].len() == 1) && own.len() == cells.len() && holds(cells.first());
        (holds(own.first()) || is_header)
            && shared(line, other, delimiter, true).or(shared(other, line, delimiter, true)).is_some()
    };
    own.len() > 1 && (previous.is_some_and(|row| fits(row, false)) || next.is_some_and(|row| fits(row, true)))
}

/// Whether two lines differ in most columns, as rows of a table do and two lines of prose with the same words do not.
pub(super) fn differ(first: &[u8], second: &[u8], delimiter: u8) -> bool {
    let (first, second) = (texts(first, delimiter), texts(second, delimiter));
    2 * first.iter().rev().zip(second.iter().rev()).filter(|(x, y)| x == y).count() <= first.len()
}

/// Whether two rows begin as those of a matrix of forms do: with zeros on the diagonal, and with variables
/// unless the text gives a field.
pub(super) fn are_forms(first: &[u8], second: &[u8], delimiter: u8, has_field: bool) -> bool {
    let (mut top, mut below) = (Vec::new(), Vec::new());
    split(first, delimiter, &mut top, super::MOST_CELLS);
    split(second, delimiter, &mut below, super::MOST_CELLS);
    let is_zero = |cell: Option<&Cell>| cell.is_some_and(|cell| *cell.1 == *b"0");
    is_zero(top.first())
        && is_zero(below.get(1))
        && top.len() == below.len()
        && (has_field || top.iter().any(|cell| !cell.1.iter().all(u8::is_ascii_digit)))
}
