//! The tokens of every textual format. Their Unicode and LaTeX spellings end here.

use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take_while_m_n, take_while1};
use nom::character::complete::{alpha1, anychar, char, digit1, satisfy};
use nom::combinator::{map, map_opt, opt, recognize, value};
use nom::multi::{many_m_n, many0_count};
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

use crate::format::clean::WIDE_SPACE;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Integer,
    String,
    /// A run of raised characters, such as ⁻¹.
    Superscript,
    Symbol(char),
    /// `:=`
    Assign,
    /// `..`, `...` or `\ldots`
    Dots,
    /// LaTeX's `\\`
    Break,
    /// `\begin{pmatrix}` and the like
    Begin,
    /// `\end{pmatrix}` and the like
    End,
    Eof,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub(super) kind: Kind,
    pub(super) start: usize,
    pub(super) end: usize,
    /// Whether blank space, and whether a line end, comes before it.
    pub(super) spaced: bool,
    pub(super) begins_line: bool,
    /// Whether a line end, or LaTeX's `\\`, `&` or `\quad`, comes before it.
    pub(super) apart: bool,
}

/// Which of LaTeX's marks are tokens, and not blank space.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    /// `\begin` and `\end`.
    Plain,
    /// Those, `&` and `\\`.
    Matrix,
    /// None, since an array only lays out the relations.
    Presentation,
}

/// A name ends after this many characters, which keeps the splitting of `ababab...` linear.
const LONGEST_NAME: usize = 100;

const RAISED: (&str, &str) = ("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ", "0123456789-+()abcdefghijklmnoprstuvwxyz");
const GREEK: [&str; 25] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu", "nu", "xi",
    "omicron", "pi", "rho", "varsigma", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega",
];

/// The character on the line for a raised one.
pub(super) fn lowered(c: char) -> Option<char> {
    if c.is_ascii() { None } else { RAISED.0.chars().zip(RAISED.1.chars()).find(|pair| pair.0 == c).map(|pair| pair.1) }
}

fn is_letter(c: char) -> bool {
    c.is_alphabetic() && lowered(c).is_none()
}

pub(super) fn is_index(c: char) -> bool {
    matches!(c, '0'..='9' | '₀'..='₉' | '_' | '\'' | '′' | '{')
}

/// A name as it is shown: without LaTeX's backslashes and braces.
pub(super) fn shown(name: &str) -> String {
    name.chars().filter(|c| !matches!(c, '\\' | '{' | '}' | ' ')).map(|c| if c == ',' { '_' } else { c }).collect()
}

/// What the spellings of one name have in common: `x_{1}`, `x₁` and `x1`, or `\omega` and `ω`.
pub(in crate::format) fn key(name: &str) -> String {
    let mut key = String::new();
    for c in name.chars() {
        match c {
            '_' | ',' if key.ends_with(|c: char| c.is_ascii_digit()) => key.push('_'),
            '\\' | '{' | '}' | ' ' | '_' | ',' => {}
            '₀'..='₉' => key.push(char::from(b'0' + (c as u32 - '₀' as u32) as u8)),
            'α'..='ω' => key.push_str(GREEK[c as usize - 'α' as usize]),
            '′' => key.push('\''),
            _ => key.push(c),
        }
    }
    key
}

/// The length of the first letter of a name, with its index: `x_1` of `x_1y`, and all of `omega2`.
pub(super) fn first_letter(name: &str) -> usize {
    let letters = name.find(is_index).unwrap_or(name.len());
    let whole = name.starts_with('\\') || GREEK.contains(&&name[..letters]);
    let length = if whole { letters } else { name.chars().next().map_or(0, char::len_utf8) };
    length + indices(&name[length..]).map_or(0, |(_, index)| index.len())
}

fn braced_index(input: &str) -> IResult<&str, &str> {
    let inner = take_while_m_n(1, 32, |c: char| c.is_ascii_alphanumeric() || matches!(c, ',' | ' ' | '+' | '-'));
    recognize((tag("_{"), inner, char('}'))).parse(input)
}

fn indices(input: &str) -> IResult<&str, &str> {
    let letter = recognize((char('_'), satisfy(is_letter)));
    let single = recognize(satisfy(|c| is_index(c) && c != '{'));
    recognize(many_m_n(0, LONGEST_NAME, alt((braced_index, letter, single)))).parse(input)
}

fn name(input: &str) -> IResult<&str, &str> {
    let run = |input| take_while_m_n(0, LONGEST_NAME, |c| is_letter(c) || is_index(c) && c != '{')(input);
    let (mut rest, _) = (satisfy(|c| is_letter(c) || c == '_' || c == '$'), run).parse(input)?;
    while input.len() - rest.len() < LONGEST_NAME && input[..input.len() - rest.len()].ends_with('_') {
        let Ok((after, _)) = (braced_index, run).parse(&input[input.len() - rest.len() - 1..]) else { break };
        rest = after;
    }
    Ok((rest, &input[..input.len() - rest.len()]))
}

fn command(input: &str) -> IResult<&str, Kind> {
    let (rest, word) = preceded(char('\\'), alpha1).parse(input)?;
    let argument = || delimited(char('{'), take_while_m_n(0, 4096, |c| c != '}'), char('}'));
    let symbol = match word {
        "begin" => {
            let (rest, environment) = argument().parse(rest)?;
            return Ok((
                if matches!(environment, "array" | "subarray" | "tabular") {
                    opt(argument()).parse(rest)?.0
                } else {
                    rest
                },
                Kind::Begin,
            ));
        }
        "end" => return value(Kind::End, argument()).parse(rest),
        "ldots" | "dots" | "cdots" | "dotsc" => return Ok((rest, Kind::Dots)),
        "coloneqq" => return Ok((rest, Kind::Assign)),
        "cr" => return Ok((rest, Kind::Break)),
        "langle" => '<',
        "rangle" => '>',
        "mid" | "vert" => '|',
        "colon" => ':',
        "cdot" | "ast" => '*',
        "cong" | "simeq" => '=',
        "lbrack" => '[',
        "rbrack" => ']',
        "le" | "leq" | "leqslant" => '≤',
        "ge" | "geq" | "geqslant" => '≥',
        "ne" | "neq" => '≠',
        "in" => '∈',
        "forall" => '∀',
        "oplus" => '⊕',
        "times" => '×',
        _ => return value(Kind::Name, indices).parse(rest),
    };
    Ok((rest, Kind::Symbol(symbol)))
}

fn plain(c: char) -> char {
    match c {
        '⟨' | '\u{2329}' | '\u{3008}' | '‹' => '<',
        '⟩' | '\u{232a}' | '\u{3009}' | '›' => '>',
        '∣' | '│' | '｜' => '|',
        '−' | '–' | '‐' | '‑' => '-',
        '·' | '⋅' | '∗' | '∙' => '*',
        '≅' | '≃' => '=',
        'ˆ' => '^',
        '⩽' => '≤',
        _ => c,
    }
}

fn kind(input: &str) -> IResult<&str, Kind> {
    let escaped = alt((is_not("\"\\\n"), recognize((char('\\'), anychar))));
    alt((
        value(Kind::Integer, digit1),
        map(satisfy(|c| matches!(c, ',' | '(' | ')' | '[' | ']' | '^' | '=' | ';')), Kind::Symbol),
        value(Kind::Name, name),
        value(Kind::Assign, tag(":=")),
        value(Kind::Symbol('^'), tag("**")),
        value(Kind::Symbol('≤'), tag("<=")),
        value(Kind::Symbol('≠'), tag("!=")),
        value(Kind::Dots, alt((tag("..."), tag(".."), tag("…"), tag("⋯")))),
        value(Kind::Break, tag("\\\\")),
        command,
        value(Kind::String, (char('"'), many0_count(escaped), char('"'))),
        value(Kind::Superscript, take_while1(|c| lowered(c).is_some())),
        map_opt(anychar, |c| Some(Kind::Symbol(plain(c)))),
    ))
    .parse(input)
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}' | '\u{2060}' | '\u{2062}')
}

/// The kind and length of the commonest tokens, which long texts are made of.
#[inline]
fn ascii(bytes: &[u8]) -> Option<(Kind, usize)> {
    let run = |fits: fn(&u8) -> bool| bytes.iter().position(|byte| !fits(byte)).unwrap_or(bytes.len());
    match *bytes {
        [b'0'..=b'9', ..] => Some((Kind::Integer, run(u8::is_ascii_digit))),
        [b'a'..=b'z' | b'A'..=b'Z', ..] => {
            let length = run(u8::is_ascii_alphanumeric);
            let goes_on = bytes.get(length).is_some_and(|&next| matches!(next, b'_' | b'\'' | 0x80..));
            (length <= LONGEST_NAME && !goes_on).then_some((Kind::Name, length))
        }
        [b'*', b'*', ..] => None,
        [c @ (b',' | b'(' | b')' | b'[' | b']' | b'{' | b'}' | b'^' | b'=' | b';' | b'*' | b'+' | b'-' | b'/'), ..] => {
            Some((Kind::Symbol(c.into()), 1))
        }
        _ => None,
    }
}

/// The kind and length of any token, or of blank space, which has no kind.
#[inline(never)]
fn any(input: &str, mode: Mode) -> (Option<Kind>, usize) {
    if let Some(c) = input.chars().next().filter(|&c| is_blank(c)) {
        return (None, c.len_utf8());
    }
    let (rest, kind) = kind(input).unwrap_or((input, Kind::Eof));
    let is_layout = match kind {
        Kind::Break | Kind::Symbol('&') => mode != Mode::Matrix,
        Kind::Begin | Kind::End => mode == Mode::Presentation,
        _ => false,
    };
    ((!is_layout).then_some(kind), input.len() - rest.len())
}

/// The token at or after `at`.
#[inline]
pub(super) fn token(text: &str, at: usize, mode: Mode) -> Token {
    let (bytes, mut start, mut begins_line, mut apart) = (text.as_bytes(), at, at == 0, false);
    loop {
        let (kind, length) = match bytes.get(start) {
            Some(b' ') => (None, 1),
            Some(b'\n') => {
                (begins_line, apart) = (true, true);
                (None, 1)
            }
            _ => {
                ascii(&bytes[start..]).map_or_else(|| any(&text[start..], mode), |(kind, length)| (Some(kind), length))
            }
        };
        if let Some(kind) = kind {
            return Token { kind, start, end: start + length, spaced: start > at, begins_line, apart };
        }
        apart |= matches!(bytes[start], b'\\' | b'&' | WIDE_SPACE);
        start += length;
    }
}
