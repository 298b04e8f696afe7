//! The sentences around groups that were copied from a paper or a question.

use super::lexer::Kind;
use super::parser::{Parsed, Parser, fail};
use crate::format::InputFormat;
use crate::format::dialect::{Dialect, Signs};
use crate::format::error::quoted;

/// Words and signs that make a new group from the one beside them.
const OPERATIONS: [&str; 16] = [
    "modulo", "mod", "times", "x", "by", "over", "/", "*", "^", "×", "⋊", "∘", "\\times", "\\rtimes", "\\ltimes",
    "\\circ",
];

/// Whether a text may hold prose: it is no script, and has a presentation or a matrix in it.
pub(super) fn is_possible(text: &str, dialect: Dialect) -> bool {
    let holds = |mark: &str| memchr::memmem::find(text.as_bytes(), mark.as_bytes()).is_some();
    let is_script = || holds(";") && Signs::of(text.as_bytes()).statement;
    dialect.is_gap() && ["<", "⟨", "\\langle", "\\begin"].into_iter().any(holds) && !is_script()
}

impl Parser<'_> {
    /// Whether a presentation or a list of generators begins here, and not the `<` of `p < 7` or of a subgroup `<z>`.
    pub(super) fn begins_group(&self) -> bool {
        let is_name =
            |kind| matches!(kind, Kind::Name | Kind::Dots | Kind::Begin | Kind::Symbol(',' | '.') | Kind::Integer);
        let is_bar = |kind| matches!(kind, Kind::Symbol('|' | ':' | ';' | '('));
        let after_names = || self.ahead().skip(1).take(1 << 14).find(|token| !is_name(token.kind));
        self.is('<')
            && self.after(self.token).kind != Kind::Integer
            && after_names().is_some_and(|token| is_bar(token.kind))
    }

    /// Whether the reader has something to take here: a group, perhaps after its name, or the value of a parameter.
    fn ends_prose(&mut self) -> bool {
        let start = self.token;
        let is_named = self.label().is_some();
        let is_value = is_named
            && start.end == start.start + 1
            && self.token.kind == Kind::Integer
            && !matches!(self.after(self.token).kind, Kind::Symbol('^') | Kind::Superscript);
        let is_matrix = self.begins_forms()
            && self
                .ahead()
                .take(3)
                .skip_while(|token| token.kind != Kind::Begin)
                .nth(1)
                .is_some_and(|token| self.spelling(token) == "0");
        let ends = is_value || is_matrix || self.begins_group();
        self.token = start;
        ends
    }

    /// Passes over prose, if that comes next. It must not change a group, nor hold a relation.
    pub(super) fn prose(&mut self, follows_group: bool) -> Parsed<bool> {
        let (start, mut last) = (self.token, None);
        if follows_group
            && (OPERATIONS.contains(&self.current())
                || self.current().len() == 1
                    && !self.token.apart
                    && !self.is('?')
                    && !self.is(')')
                    && !self.ends_prose())
        {
            return self.expected("the end of the group; a quotient or a product must be written as one presentation");
        }
        let mut brackets = 0usize;
        while self.token.kind != Kind::Eof && !self.ends_prose() {
            self.spend(8)?;
            let is_stray = self.is('>') && brackets == 0 && self.after(self.token).kind != Kind::Integer;
            let is_relation = self.begins_relation(self.token, false)
                && self.ahead().take(12).take_while(|token| token.kind != Kind::Symbol('=')).all(|token| {
                    token.end - token.start < 3
                        || token.kind != Kind::Name
                        || self.spelling(token).contains(['\\', '_'])
                });
            if is_stray || is_relation {
                if last.is_none() && !follows_group {
                    return Ok(false);
                }
                return fail(
                    self.at(),
                    "this looks like part of a presentation, but stands outside the brackets of one",
                );
            }
            let is_claim = matches!(self.current(), "other" | "remaining" | "omitted" | "unspecified" | "unlisted")
                && self.ahead().take(8).any(|token| matches!(self.spelling(token), "commute" | "trivial" | "vanish"));
            if is_claim && self.options.from != Some(InputFormat::Pc) {
                return fail(self.at(), "this changes the groups; write it within their brackets, or pass --from pc");
            }
            brackets = (brackets + usize::from(self.is('<'))).saturating_sub(usize::from(self.is('>')));
            last = Some(self.token);
            self.advance();
        }
        let Some(last) = last else { return Ok(false) };
        if self.token.kind != Kind::Eof && OPERATIONS[6..].contains(&self.spelling(last)) {
            return fail(last.start, "a quotient or a product must be written as one presentation");
        }
        let text = self.text[start.start..last.end].split_whitespace().collect::<Vec<_>>().join(" ");
        if !matches!(&*text, "and" | "or" | "vs" | "versus") {
            self.remarks.push((start.start, format!("{} is taken as prose, and skipped", quoted(&text))));
        }
        Ok(true)
    }
}
