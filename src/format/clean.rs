//! Removes what surrounds the mathematics: comments, line continuations and LaTeX's layout.
//!
//! Everything but a continuation is overwritten with spaces, so that offsets still point into the user's file.

use super::dialect::{Dialect, character_literal, is_among, takes_prime};
use crate::group::Fault;

/// Stands for a byte that is not UTF-8. It is harmless in a comment, and an error elsewhere.
pub(super) const NOT_UTF8: char = '\u{1}';

/// What cleaning leaves of `\quad`.
pub(super) const WIDE_SPACE: u8 = 0x0c;

/// Commands whose argument is read as if it stood alone.
const FONTS: &str = "text textrm textit textup textnormal mathrm mathit mathbf mbox operatorname";
const LAYOUT: &str = "left right middle big bigl bigr bigm Big Bigl Bigr Bigm bigg biggl biggr Bigg hfill item \
    displaystyle nonumber notag allowbreak noindent quad qquad";
const DISPLAYS: &str = "equation align aligned gather gathered multline split eqnarray displaymath";

/// Whether a line is blank, a Markdown fence, or begins as a comment does. A format may still claim it.
pub(super) fn is_comment(line: &[u8]) -> bool {
    matches!(line.trim_ascii(), [] | [b'#' | b'%', ..] | [b'/', b'/', ..]) || is_fence(line)
}

/// Whether a line holds only backticks and perhaps the name of a language.
fn is_fence(line: &[u8]) -> bool {
    let is_name =
        |name: &[u8]| name.len() < 20 && name.iter().all(|byte| byte.is_ascii_alphanumeric() || b"`-+ ".contains(byte));
    line.trim_ascii().strip_prefix(b"```").is_some_and(is_name)
}

/// Whether the `#` that begins this text is Magma's, as in `#G`. People also put GAP's comments in Magma's code.
pub(super) fn is_size(text: &[u8]) -> bool {
    let mut tail = text.iter().skip(1).take(256).take_while(|&&byte| byte != b'\n');
    let end = tail.clone().position(|byte| !byte.is_ascii_alphanumeric() && *byte != b'_');
    let after = &text[1 + end.unwrap_or(0)..];
    let is_operand = tail.next().is_some_and(|&byte| byte.is_ascii_alphabetic() || b"([{".contains(&byte));
    let operators = [" eq ", " ne ", " gt ", " ge ", " lt ", " le ", " do", " then", " mod ", " div ", " by "];
    is_operand
        && end.is_some()
        && (after.trim_ascii_start().first().is_some_and(|byte| b";,([{)]}+-*/^>".contains(byte))
            || operators.iter().any(|operator| after.starts_with(operator.as_bytes())))
}

pub(super) fn blank(bytes: &mut [u8]) {
    bytes.iter_mut().filter(|byte| **byte != b'\n').for_each(|byte| *byte = b' ');
}

/// Text that is ready for the lexer.
pub(super) struct Clean {
    pub(super) text: String,
    /// The offsets in `text` at which a backslash and a newline were taken out.
    pub(super) joins: Vec<usize>,
}

pub(super) fn clean(source: &[u8], dialect: Dialect) -> Result<Clean, Fault> {
    let (mut bytes, mut joins, mut i) = (Vec::with_capacity(source.len()), Vec::new(), 0);
    let is_latex = [&b"\\langle"[..], b"\\begin", b"\\left"].iter().any(|x| memchr::memmem::find(source, x).is_some());
    // For each open brace, whether its partner goes too.
    let (mut braces, mut quote, mut last) = (Vec::new(), None, b'\n');
    let (is_magma, is_python) = (dialect == Dialect::Magma, dialect.is_python());
    while let Some(&byte) = source.get(i) {
        let rest = &source[i..];
        let line = || memchr::memchr(b'\n', rest).unwrap_or(rest.len());
        let plain = rest.iter().position(|&byte| IS_SPECIAL[usize::from(byte)]).unwrap_or(rest.len());
        if plain > 0 {
            bytes.extend_from_slice(&rest[..plain]);
            last = rest[..plain].iter().copied().rfind(|byte| !matches!(byte, b' ' | b'\t')).unwrap_or(last);
            i += plain;
            continue;
        }
        let (in_string, start) = (quote.is_some(), bytes.len());
        let (length, keep) = match rest {
            [b'\\', b'\n', ..] => {
                joins.push(bytes.len());
                i += 2;
                continue;
            }
            [b'\\', _, ..] if in_string => (2, true),
            [b'\n', ..] => {
                quote = None;
                (1, true)
            }
            [q @ (b'"' | b'\''), r, s, ..] if !in_string && (byte == b'"' || is_python) && [r, s] == [q, q] => {
                let end = memchr::memmem::find(&rest[3..], &rest[..3]);
                let length = end.ok_or_else(|| Fault::new(i, "this string is never closed"))? + 6;
                // As a value it becomes a string that means nothing.
                let kept: &[u8] = if last == b'\n' { b"" } else { b"\"?\"" };
                bytes.extend(kept);
                i += kept.len();
                bytes.extend(&source[i..][..length - kept.len()]);
                blank(&mut bytes[start + kept.len()..]);
                i += length - kept.len();
                continue;
            }
            [b'\'', c, ..] if !in_string && !is_python && !takes_prime(last) && character_literal(rest).is_some() => {
                let length = character_literal(rest).unwrap_or(3);
                let c = if b"+-".contains(c) { *c } else { b'?' };
                bytes.extend(&[b'"', c, b'"', b' '][..length]);
                (last, i) = (b'"', i + length);
                continue;
            }
            // The lexer knows one kind of string.
            [b'"' | b'\'', ..] if byte == b'"' || is_python => {
                bytes.push(if quote.is_none_or(|quote| quote == byte) { b'"' } else { b'\'' });
                quote = quote.map_or(Some(byte), |quote| (quote != byte).then_some(quote));
                (last, i) = (b'"', i + 1);
                continue;
            }
            _ if in_string => (1, true),
            [b'#', ..] if is_magma && (last == b'=' || is_size(rest)) => (1, true),
            [b'/', b'/', ..] if dialect.goes_by_lines() => (2, true),
            [b'#', b'=', ..] if dialect == Dialect::Julia => {
                let end = memchr::memmem::find(&rest[2..], b"=#");
                (end.ok_or_else(|| Fault::new(i, "this comment is never closed"))? + 4, false)
            }
            [b'#', ..] | [b'/', b'/', ..] => (line(), false),
            [b'`', b'`', b'`', tail @ ..] => {
                let end = tail.iter().take(32).position(|&byte| byte == b'\n').unwrap_or(tail.len().min(32));
                (if last == b'\n' && is_fence(&rest[..3 + end]) { 3 + end } else { 3 }, false)
            }
            [b'%', ..] if is_latex || last == b'\n' => (line(), false),
            [b'/', b'*', ..] => {
                let end = memchr::memmem::find(&rest[2..], b"*/");
                (end.ok_or_else(|| Fault::new(i, "this comment is never closed"))? + 4, false)
            }
            [b'$', b'.', b'0'..=b'9', ..] => (1, true),
            [b'$', b')', ..] if last == b'(' => (1, true),
            [b'$' | b'~' | 0x1a, ..] => (1, byte == b'~' && (last == b'(' || !dialect.is_gap())),
            [b'\\', b'\\', ..] => {
                let length = 2 + row_gap(&rest[2..]);
                bytes.extend(b"\\\\".iter().chain(std::iter::repeat(&b' ')).take(length));
                (last, i) = (byte, i + length);
                continue;
            }
            // Magma's literal sequence.
            [b'\\', b'[', ..] if is_magma || matches!(last, b'(' | b'=') => (1, false),
            [b'\\', b'{' | b'}', ..] => (1, false),
            [b'\\', b',' | b';' | b':' | b'!' | b' ' | b'[' | b']' | b'(' | b')', ..] => (2, false),
            [b'\\', ..] => command(rest, &mut braces),
            [b'{', ..] => {
                braces.push(false);
                (1, true)
            }
            [b'}', ..] => (1, braces.pop() != Some(true)),
            _ => (1, true),
        };
        bytes.extend_from_slice(&rest[..length]);
        if !keep {
            blank(&mut bytes[start..]);
            if matches!(&rest[..length], b"\\quad" | b"\\qquad") {
                bytes[start] = WIDE_SPACE;
            }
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

/// The bytes at which cleaning has something to decide.
const IS_SPECIAL: [bool; 256] = {
    let (mut table, special, mut k) = ([false; 256], b"\\\"'\n#/`%$~{}\x1a", 0);
    while k < special.len() {
        table[special[k] as usize] = true;
        k += 1;
    }
    table
};

/// The length of the `[2pt]` that may follow LaTeX's line end.
fn row_gap(text: &[u8]) -> usize {
    let digits = text.iter().skip(1).take_while(|byte| byte.is_ascii_digit() || b".-".contains(byte)).count();
    match text.split_at_checked(1 + digits) {
        Some(([b'[', _, ..], [b'a'..=b'z', b'a'..=b'z', b']', ..])) => digits + 4,
        _ => 0,
    }
}

/// The length of a LaTeX command, and whether it means anything.
fn command(text: &[u8], braces: &mut Vec<bool>) -> (usize, bool) {
    let length = 1 + text[1..].iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
    let (name, rest) = (std::str::from_utf8(&text[1..length]).unwrap_or_default(), &text[length..]);
    let argument =
        rest.strip_prefix(b"{").and_then(|rest| Some(&rest[..rest.iter().take(80).position(|&b| b == b'}')?]));
    let is_display = |x: &[u8]| DISPLAYS.split(' ').any(|name| x.strip_suffix(b"*").unwrap_or(x) == name.as_bytes());
    match (name, argument) {
        ("begin" | "end", Some(argument)) if is_display(argument) => (length + argument.len() + 2, false),
        ("label" | "tag" | "hspace", Some(argument)) => (length + argument.len() + 2, false),
        ("left" | "right", _) if rest.starts_with(b".") => (length + 1, false),
        _ if is_among(name, FONTS) && rest.starts_with(b"{") => {
            braces.push(true);
            (length + 1, false)
        }
        _ => (length, !is_among(name, LAYOUT)),
    }
}
