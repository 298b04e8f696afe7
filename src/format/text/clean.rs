//! Removes what surrounds the mathematics: prompts, comments, line continuations and LaTeX's layout.
//!
//! Everything but a continuation is overwritten with spaces, so that offsets still point into the user's file.

use std::ops::Range;

use crate::group::Fault;

/// Stands for a byte that is not UTF-8. It is harmless in a comment, and an error elsewhere.
pub(super) const NOT_UTF8: char = '\u{1}';

/// Commands whose argument is read as if it stood alone.
const FONTS: [&str; 10] =
    ["text", "textrm", "textit", "textup", "textnormal", "mathrm", "mathit", "mathbf", "mbox", "operatorname"];
const LAYOUT: [&str; 22] = [
    "left",
    "right",
    "middle",
    "big",
    "bigl",
    "bigr",
    "bigm",
    "Big",
    "Bigl",
    "Bigr",
    "Bigm",
    "bigg",
    "biggl",
    "biggr",
    "Bigg",
    "quad",
    "qquad",
    "displaystyle",
    "nonumber",
    "notag",
    "allowbreak",
    "noindent",
];
const DISPLAYS: [&str; 9] =
    ["equation", "align", "aligned", "gather", "gathered", "multline", "split", "eqnarray", "displaymath"];

/// The length of the prompt that begins a line. A bare `>` is one only in a transcript.
pub(in crate::format) fn prompt(line: &[u8], transcript: bool) -> Option<usize> {
    let rest = line.trim_ascii_start();
    let named =
        ["gap>", "brk>", "Magma>", "magma>", "sage:", "....:", ">>> "].into_iter().chain(transcript.then_some(">"));
    named.into_iter().find(|prompt| rest.starts_with(prompt.as_bytes())).map(|p| line.len() - rest.len() + p.len())
}

pub(in crate::format) fn is_comment(line: &[u8]) -> bool {
    matches!(line.trim_ascii(), [] | [b'#' | b'%', ..] | [b'/', b'/', ..] | [b'`', b'`', b'`', ..])
}

/// A pasted session, cut into what was typed and what was printed.
pub(super) struct Transcript {
    /// The text with only the typed statements left.
    pub(super) typed: Vec<u8>,
    /// The stretches between prompts.
    pub(super) printed: Vec<Range<usize>>,
}

pub(super) fn transcript(text: &[u8]) -> Option<Transcript> {
    let lines = || text.split_inclusive(|&byte| byte == b'\n');
    let opens = |line: &[u8]| prompt(line, true).is_some();
    let banner = |line: &&[u8]| is_comment(line) || line.starts_with(b"Magma V") || line.starts_with(b"Type ? for");
    if !lines().find(|line| !banner(line)).is_some_and(opens) && !lines().any(|line| prompt(line, false).is_some()) {
        return None;
    }
    let (mut typed, mut printed, mut start, mut open) = (text.to_vec(), Vec::<Range<usize>>::new(), 0, false);
    for line in lines() {
        let (range, length) = (start..start + line.len(), prompt(line, true));
        let code = line[length.unwrap_or(0)..].split(|&byte| byte == b'#').next().unwrap_or_default();
        let code = code[..memchr::memmem::find(code, b"//").unwrap_or(code.len())].trim_ascii();
        if length.is_none() && !open {
            match printed.last_mut().filter(|last| last.end == start) {
                Some(last) => last.end = range.end,
                None => printed.push(range.clone()),
            }
        }
        // A statement without a prompt must not be lost as if it were output.
        if length.is_some() || open || code.ends_with(b";") || memchr::memmem::find(code, b":=").is_some() {
            blank(&mut typed[start..start + length.unwrap_or(0)]);
            open = if code.is_empty() { open } else { !code.ends_with(b";") && !line.starts_with(b"sage:") };
        } else {
            blank(&mut typed[range.clone()]);
        }
        start = range.end;
    }
    Some(Transcript { typed, printed })
}

fn blank(bytes: &mut [u8]) {
    bytes.iter_mut().filter(|byte| **byte != b'\n').for_each(|byte| *byte = b' ');
}

/// Text that is ready for the lexer.
pub(super) struct Clean {
    pub(super) text: String,
    /// The offsets in `text` at which a backslash and a newline were taken out.
    pub(super) joins: Vec<usize>,
}

pub(super) fn clean(source: &[u8]) -> Result<Clean, Fault> {
    let (mut bytes, mut joins, mut i) = (Vec::with_capacity(source.len()), Vec::new(), 0);
    let is_latex = [&b"\\langle"[..], b"\\begin", b"\\left"].iter().any(|x| memchr::memmem::find(source, x).is_some());
    // For each open brace, whether its partner goes too.
    let (mut braces, mut in_string, mut last) = (Vec::new(), false, b'\n');
    while let Some(&byte) = source.get(i) {
        let rest = &source[i..];
        let line = || memchr::memchr(b'\n', rest).unwrap_or(rest.len());
        let (length, keep) = match rest {
            [b'\\', b'\n', ..] => {
                joins.push(bytes.len());
                i += 2;
                continue;
            }
            [b'\\', _, ..] if in_string => (2, true),
            [b'"' | b'\n', ..] => {
                in_string = byte == b'"' && !in_string;
                (1, true)
            }
            _ if in_string => (1, true),
            [b'#', ..] | [b'/', b'/', ..] | [b'`', b'`', b'`', ..] => (line(), false),
            [b'%', ..] if is_latex || last == b'\n' => (line(), false),
            [b'/', b'*', ..] => {
                let end = memchr::memmem::find(&rest[2..], b"*/");
                (end.ok_or_else(|| Fault::new(i, "this comment is never closed"))? + 4, false)
            }
            [b'$', b'.', b'0'..=b'9', ..] => (1, true),
            [b'$', b')', ..] if last == b'(' => (1, true),
            [b'$' | b'~' | 0x1a, ..] => (1, byte == b'~' && matches!(last, b'(')),
            [b'\\', b'\\', ..] => (2, true),
            // Magma's literal sequence.
            [b'\\', b'[', ..] if matches!(last, b'(' | b'=') => (1, false),
            [b'\\', b',' | b';' | b':' | b'!' | b' ' | b'[' | b']' | b'(' | b')', ..] => (2, false),
            [b'\\', ..] => command(rest, &mut braces),
            [b'{', ..] => {
                braces.push(false);
                (1, true)
            }
            [b'}', ..] => (1, braces.pop() != Some(true)),
            _ => (1, true),
        };
        let start = bytes.len();
        bytes.extend_from_slice(&rest[..length]);
        if !keep {
            blank(&mut bytes[start..]);
        } else if !matches!(byte, b' ' | b'\t') {
            last = byte;
        }
        i += length;
    }
    let text = String::from_utf8(bytes).unwrap_or_else(|error| {
        let chunks = error.as_bytes().utf8_chunks();
        chunks.flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(|_| NOT_UTF8))).collect()
    });
    Ok(Clean { text, joins })
}

/// The length of a LaTeX command, and whether it means anything.
fn command(text: &[u8], braces: &mut Vec<bool>) -> (usize, bool) {
    let length = 1 + text[1..].iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
    let (name, rest) = (std::str::from_utf8(&text[1..length]).unwrap_or_default(), &text[length..]);
    let argument =
        rest.strip_prefix(b"{").and_then(|rest| Some(&rest[..rest.iter().take(80).position(|&b| b == b'}')?]));
    let is_display = |x: &[u8]| DISPLAYS.iter().any(|name| x.strip_suffix(b"*").unwrap_or(x) == name.as_bytes());
    match (name, argument) {
        ("begin" | "end", Some(argument)) if is_display(argument) => (length + argument.len() + 2, false),
        ("label" | "tag" | "hspace", Some(argument)) => (length + argument.len() + 2, false),
        ("left" | "right", _) if rest.starts_with(b".") => (length + 1, false),
        _ if FONTS.contains(&name) && rest.starts_with(b"{") => {
            braces.push(true);
            (length + 1, false)
        }
        _ => (length, !LAYOUT.contains(&name)),
    }
}
