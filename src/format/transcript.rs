//! Pasted sessions: what was typed after a prompt, and what was printed.

use std::ops::Range;

use memchr::memmem::{find, find_iter, rfind};

use super::clean::{blank, is_comment};
use super::dialect::Dialect;

const PROMPTS: [&str; 8] = ["gap>", "brk>", "Magma>", "magma>", "sage:", "....:", ">>> ", "julia>"];

/// The length of the prompt that begins a line. A bare `>` is one only in a transcript.
pub(super) fn prompt(line: &[u8], transcript: bool) -> Option<usize> {
    let rest = line.trim_ascii_start();
    let mut named = PROMPTS.into_iter().chain(transcript.then_some(">"));
    named.find(|prompt| rest.starts_with(prompt.as_bytes())).map(|prompt| line.len() - rest.len() + prompt.len())
}

pub(super) struct Transcript {
    /// The text with only the typed statements left.
    pub(super) typed: Vec<u8>,
    /// The stretches between prompts.
    pub(super) printed: Vec<Range<usize>>,
}

/// Puts back the line ends of a session of GAP that has lost them: before each prompt, and before what was printed.
fn unfolded(text: &[u8]) -> Vec<u8> {
    let mut text = text.to_vec();
    for line in text.split_mut(|&byte| byte == b'\n').filter(|line| line.trim_ascii_start().starts_with(b"gap>")) {
        let is_in_string =
            |at: usize| line[at.saturating_sub(1 << 10)..at].iter().filter(|&&x| x == b'"').count() % 2 == 1;
        let ends: Vec<usize> = find_iter(line, " gap> ").filter(|&at| !is_in_string(at)).collect();
        let mut start = 0;
        for &end in ends.iter().chain([&line.len()]) {
            let output = rfind(&line[start..end], b"; ").map(|at| start + at + 1).filter(|&at| {
                let printed = line[at..end].trim_ascii();
                !printed.contains(&b';') && (!ends.is_empty() || printed.starts_with(b"<"))
            });
            output.into_iter().chain((end < line.len()).then_some(end)).for_each(|at| line[at] = b'\n');
            start = end;
        }
    }
    text
}

pub(super) fn transcript(text: &[u8], dialect: Dialect) -> Option<Transcript> {
    let unfolded = find(text, b"gap>").map(|_| unfolded(text));
    let text = unfolded.as_deref().unwrap_or(text);
    let lines = || text.split_inclusive(|&byte| byte == b'\n');
    let indent = |line: &[u8]| line.len() - line.trim_ascii_start().len();
    let banner = |line: &&[u8]| is_comment(line) || line.starts_with(b"Magma V") || line.starts_with(b"Type ? for");
    let is_prompted = || PROMPTS.iter().any(|mark| find(text, mark.as_bytes()).is_some());
    let first = lines().find(|line| !banner(line)).filter(|line| prompt(line, true).is_some());
    let margin = indent(first.or_else(|| is_prompted().then(|| lines().find(|line| prompt(line, false).is_some()))?)?);
    let (mut typed, mut printed, mut start) = (text.to_vec(), Vec::<Range<usize>>::new(), 0);
    // Whether a statement is unfinished, and its open brackets.
    let (mut open, mut depth) = (false, 0usize);
    for line in lines() {
        let range = start..start + line.len();
        let length = match line.trim_ascii_start() {
            // The `>` that closes one of Magma's constructors.
            [b'>', next, ..]
                if open && dialect == Dialect::Magma && (indent(line) > margin || b";,)]".contains(next)) =>
            {
                None
            }
            [b'.', b'.', b'.', b' ', ..] if dialect.is_python() => Some(indent(line) + 4),
            _ => prompt(line, true),
        };
        let code = code(&line[length.unwrap_or(0)..], dialect);
        if length.is_none() && !open {
            match printed.last_mut().filter(|last| last.end == start) {
                Some(last) => last.end = range.end,
                None => printed.push(range.clone()),
            }
        }
        // A statement without a prompt must not be lost as if it were output.
        let is_statement = !dialect.goes_by_lines() && (code.ends_with(b";") || find(code, b":=").is_some());
        if length.is_some() || open || is_statement {
            blank(&mut typed[start..start + length.unwrap_or(0)]);
            let count = |brackets: &[u8]| code.iter().filter(|byte| brackets.contains(byte)).count();
            depth = (depth + count(b"([{")).saturating_sub(count(b")]}"));
            open = match dialect.goes_by_lines() {
                true => depth > 0,
                false if code.is_empty() => open,
                false => !code.ends_with(b";"),
            };
        } else {
            blank(&mut typed[range.clone()]);
        }
        start = range.end;
    }
    Some(Transcript { typed, printed })
}

/// The line without its comment.
fn code(line: &[u8], dialect: Dialect) -> &[u8] {
    let is_size = |at: usize| dialect == Dialect::Magma && super::clean::is_size(&line[at..]);
    let mut is_in_string = false;
    let end = (0..line.len()).find(|&at| {
        is_in_string ^= line[at] == b'"' && !matches!(line[..at], [.., b'\\' | b'\'']);
        line[at] == b'#' && !is_in_string && !line[at + 1..].starts_with(b"'") && !is_size(at)
    });
    let line = &line[..end.unwrap_or(line.len())];
    line[..find(line, b"//").filter(|_| !dialect.goes_by_lines()).unwrap_or(line.len())].trim_ascii()
}
