//! Where a statement ends, and what it assigns and names, from its tokens alone.

use crate::format::dialect::{Dialect, is_among};
use crate::format::text::lexer::{Kind, Token};
use crate::format::text::parser::{Parsed, Parser};
use crate::format::text::value::Value;

pub(super) const CONTROL: &str = "for if while repeat case try with class load eval time";
const CONTINUATIONS: &str = "else elif except finally";
pub(super) const FUNCTIONS: &str = "function procedure intrinsic def";
/// Calls through which a group reaches the result of a statement.
const CARRIERS: &str = "Add Append Concatenation List Image Range append list";

/// A name that a statement reads or calls.
#[derive(Default)]
pub(super) struct Mention<'a> {
    pub(super) name: &'a str,
    pub(super) is_called: bool,
    pub(super) is_method: bool,
    /// Its first argument if that is a name, or the object whose method it is.
    pub(super) subject: &'a str,
    /// Whether the result of the statement may be its value.
    pub(super) is_outer: bool,
}

#[derive(Default)]
pub(super) struct Effects<'a> {
    /// Every name that stands before an assignment sign.
    pub(super) assigned: Vec<&'a str>,
    /// Names that get a value as the variable of a loop, or lose it.
    pub(super) rebound: Vec<&'a str>,
    /// The parameters and local variables of the functions in it.
    pub(super) locals: Vec<&'a str>,
    pub(super) mentions: Vec<Mention<'a>>,
    pub(super) functions: usize,
    pub(super) has_block: bool,
    /// Whether it assigns to a part of a value, or in place as `+=` does.
    pub(super) assigns_within: bool,
    /// Whether its result is a quotient by relators.
    pub(super) divides: bool,
    /// Its last token, and whether a semicolon follows that.
    pub(super) last: &'a str,
    pub(super) is_terminated: bool,
}

/// The inside of a pair of brackets.
#[derive(Default)]
struct Level<'a> {
    /// The names that an assignment sign would apply to, and whether it would apply to parts of their values.
    names: Vec<&'a str>,
    has_selection: bool,
    is_arguments: bool,
    is_parameters: bool,
    /// Whether a value made here is lost to the result.
    is_inner: bool,
    /// The blocks that are open around it.
    blocks: usize,
}

impl<'a> Level<'a> {
    fn take_names(&mut self) -> Vec<&'a str> {
        self.has_selection = false;
        std::mem::take(&mut self.names)
    }
}

impl<'a> Parser<'a> {
    /// Moves past the statement that begins here. `None` means that it has no end.
    pub(super) fn effects(&mut self) -> Parsed<Option<Effects<'a>>> {
        let start = self.token;
        let by_lines = self.dialect.goes_by_lines();
        let is_suite = self.dialect.is_python() && (is_among(self.current(), CONTROL) || self.current() == "def");
        let suite_indent = is_suite.then(|| self.indent().unwrap_or(0));
        let mut effects = Effects { has_block: is_suite, ..Effects::default() };
        let mut levels = vec![Level::default()];
        let mut blocks = 0usize;
        // The keyword whose list of names is being passed.
        let mut listing = "";
        // Whether the next colon opens one of Python's blocks, and is no annotation.
        let mut is_header = is_suite;
        let mut previous = Token { end: start.start, kind: Kind::Eof, ..start };
        let mut second_last = "";
        loop {
            self.spend(1)?;
            let (token, next) = (self.token, self.after(self.token));
            let (word, before) = (self.current(), self.spelling(previous));
            let is_top = levels.len() == 1;
            let is_new_line = token.begins_line && token.start > start.start && is_top;
            let ends = token.kind == Kind::Eof || is_new_line && blocks == 0 && self.begins_next(before, suite_indent);
            effects.is_terminated = !ends && word == ";" && is_top && blocks == 0 && !is_suite;
            if ends || effects.is_terminated {
                self.token = if ends { token } else { next };
                effects.last = before;
                return Ok((is_top && blocks == 0).then_some(effects));
            }
            let Some(level) = levels.last_mut() else { return Ok(None) };
            let ends_names = matches!(word, ";" | "in" | "do" | "then" | "else" | "repeat")
                || word == ":" && (!by_lines || is_top && std::mem::take(&mut is_header))
                || word == "," && !by_lines && !is_top;
            if ends_names || by_lines && is_new_line {
                level.take_names();
                is_header |= is_new_line && (is_among(word, CONTROL) || is_among(word, CONTINUATIONS));
            }
            if ends_names || word == ":" || by_lines && is_new_line {
                listing = "";
            }
            let is_sign = self.is_assignment_sign();
            // Among arguments the sign gives an option or a field of a record its value.
            let sets_variables = !level.is_arguments || blocks > level.blocks;
            let follows_value = previous.kind == Kind::Name || matches!(before, ")" | "]" | "!");
            match token.kind {
                _ if is_sign && (sets_variables || by_lines && token.kind == Kind::Assign) => {
                    effects.assigns_within |= level.has_selection || !follows_value && before != ">";
                    effects.assigned.extend(level.take_names());
                    listing = "";
                }
                Kind::Symbol(open @ ('(' | '[' | '{')) => {
                    let is_apart = token.spaced && (open != '(' || by_lines) || by_lines && is_new_line;
                    let is_arguments = follows_value && !is_apart;
                    let is_call = is_arguments && open == '(';
                    if is_call && before == "]" {
                        effects.mentions.push(Mention { name: "]", is_called: true, ..Mention::default() });
                    }
                    level.has_selection |= follows_value && open != '(';
                    let is_inner = level.is_inner || is_call && !is_among(before, CARRIERS);
                    let is_parameters = is_call && [before, second_last].iter().any(|word| is_among(word, FUNCTIONS));
                    levels.push(Level { is_arguments, is_parameters, is_inner, blocks, ..Level::default() });
                }
                Kind::Symbol(')' | ']' | '}') => {
                    let Some((inner, outer)) = levels.pop().zip(levels.last_mut()) else { return Ok(None) };
                    outer.names.extend(inner.names.into_iter().filter(|_| !inner.is_arguments));
                    outer.has_selection |= inner.has_selection && !inner.is_arguments;
                }
                // A string that goes on past its line hides where the code is.
                Kind::Symbol('"') => return Ok(None),
                Kind::Symbol('.') => level.has_selection = true,
                Kind::Symbol('/') if !level.is_inner => {
                    let [left, right] = [before, self.spelling(next)].map(|name| self.variables.get(name));
                    effects.divides |= next.kind == Kind::Symbol('[')
                        || matches!((left, right), (Some(Value::Free(_)), _) | (_, Some(Value::List(_))))
                        || matches!((left, right), (Some(Value::Group(_, Some(_))), Some(Value::Unknown(_))));
                }
                Kind::Symbol('>') if before == "-" => {
                    effects.functions += 1;
                    effects.locals.push(second_last);
                }
                Kind::String if by_lines && (previous.kind == Kind::Name && !token.spaced || word.contains('$')) => {
                    effects.mentions.extend(interpolated(word))
                }
                Kind::Name => {
                    match self.block_step(before, is_top) {
                        Some(true) => (blocks, effects.has_block) = (blocks + 1, true),
                        Some(false) if blocks == 0 => return Ok(None),
                        Some(false) => blocks -= 1,
                        None => {}
                    }
                    effects.functions += usize::from(before != "end" && is_among(word, FUNCTIONS) || word == "lambda");
                    let is_member = before == "." && !previous.spaced;
                    match word {
                        "for" if before == "end" => {}
                        "for" if by_lines && !is_top => listing = "local",
                        "local" | "lambda" => listing = "local",
                        "for" | "del" | "delete" | "Unbind" | "as" | "class" => listing = word,
                        _ if listing == "local" || level.is_parameters => effects.locals.push(word),
                        _ if !listing.is_empty() => effects.rebound.push(word),
                        _ if before == "~" && !by_lines => effects.assigned.push(word),
                        _ if !is_member => level.names.push(word),
                        _ => {}
                    }
                    let open = if next.kind == Kind::Symbol('!') { self.after(next) } else { next };
                    let is_called = open.kind == Kind::Symbol('(') && !(by_lines && open.begins_line)
                        || self.dialect == Dialect::Magma && next.kind == Kind::Symbol('<');
                    let is_key = !sets_variables && matches!(next.kind, Kind::Assign | Kind::Symbol('='));
                    let is_prefix = next.kind == Kind::String && !next.spaced;
                    if is_called || !(is_member || is_key || is_prefix) {
                        let name = if is_called { self.text[token.start..open.start].trim_end() } else { word };
                        let first = self.after(open);
                        let is_whole = matches!(self.after(first).kind, Kind::Symbol(',' | ')'));
                        let argument = if is_whole { self.spelling(first) } else { "" };
                        let subject = if is_member { second_last } else { argument };
                        effects.mentions.push(Mention {
                            name,
                            is_called,
                            is_method: is_member,
                            subject,
                            is_outer: !level.is_inner,
                        });
                    }
                }
                _ => {}
            }
            second_last = before;
            previous = token;
            self.token = next;
        }
    }

    /// Whether the current token, which begins a line after `before`, begins a statement too.
    fn begins_next(&self, before: &str, suite_indent: Option<usize>) -> bool {
        match self.dialect {
            Dialect::Python | Dialect::Sage if suite_indent.is_none() => true,
            Dialect::Python | Dialect::Sage => {
                self.indent() <= suite_indent && !is_among(self.current(), CONTINUATIONS)
            }
            Dialect::Julia => !is_among(before, "= , + - * / ^ & | ? : >") && !self.passed().trim_end().ends_with('&'),
            // A missing semicolon must not swallow the next assignment.
            _ => matches!(before, ")" | "]") && self.after(self.token).kind == Kind::Assign,
        }
    }

    fn is_assignment_sign(&self) -> bool {
        let compares = self.passed().ends_with('=') || self.passed().ends_with(" >");
        let is_sign = self.is('=') && !compares && !self.text[self.token.end..].starts_with(['=', '>']);
        let shifts = self.current() == "<=" && self.passed().ends_with('<');
        self.token.kind == Kind::Assign || (is_sign || shifts) && !self.script.is_code
    }

    /// Whether the current word opens a block or closes one, if it does either.
    fn block_step(&self, before: &str, is_top: bool) -> Option<bool> {
        match (self.dialect, self.current()) {
            (Dialect::Python | Dialect::Sage, _) => None,
            (Dialect::Julia, _) if !is_top => None,
            (_, "end") => Some(false),
            (Dialect::Julia, "begin" | "let" | "do" | "try" | "struct" | "module" | "macro" | "quote") => Some(true),
            (Dialect::Julia, "fi" | "od" | "until" | "repeat") => None,
            (_, "fi" | "od" | "until") => Some(false),
            _ if matches!(before, "end" | "error") && !self.token.begins_line => None,
            (_, "repeat" | "if" | "for" | "while" | "function") => Some(true),
            (Dialect::Magma, "case" | "try" | "procedure" | "intrinsic") => {
                (self.after(self.token).kind != Kind::Symbol('<')).then_some(true)
            }
            _ => None,
        }
    }
}

/// The calls and their arguments in a string of Python or Julia that may hold code.
fn interpolated(string: &str) -> impl Iterator<Item = Mention<'_>> {
    let is_break = |c: char| !c.is_alphanumeric() && !matches!(c, '_' | '!');
    let code = string.split(['{', '$']).skip(1).map(|code| code.split('}').next().unwrap_or(code));
    code.filter(|code| code.contains('(')).flat_map(move |code| code.split_inclusive(is_break)).filter_map(
        move |piece| {
            let name = piece.trim_end_matches(is_break);
            let mention = Mention { name, is_called: piece.ends_with('('), ..Mention::default() };
            name.starts_with(char::is_alphabetic).then_some(mention)
        },
    )
}
