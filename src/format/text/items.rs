//! The top level of a text: which kind of thing begins at each place.

use super::lexer::{self, Kind};
use super::parser::{Parsed, Parser, fail};
use super::prose;
use super::script::builds_group;
use super::value::Value;
use crate::format::definition::Definition;

impl Parser<'_> {
    pub(super) fn file(&mut self) -> Parsed<()> {
        let has_prose = prose::is_possible(self.text, self.dialect);
        self.script.is_code = !has_prose && !self.dialect.goes_by_lines() && self.text.contains(":=");
        let mut follows_group = false;
        while self.token.kind != Kind::Eof {
            self.spend(1)?;
            let entries = self.entries.len();
            let is_call = self.after(self.token).kind == Kind::Symbol('(')
                && self.current().len() > 3
                && builds_group(self.current());
            if self.eat(';') || self.eat(',') || self.eat('.') || self.list_of_groups() {
                follows_group = false;
            } else if self.item(has_prose)? {
                follows_group = self.entries.len() > entries;
                self.has_items |= follows_group;
            } else if has_prose && !is_call && self.prose(follows_group)? {
                follows_group = false;
            } else {
                self.statement()?;
            }
        }
        if self.open_lists > 0 {
            return self.expected("`]` to end the list of groups");
        }
        self.constant.check_used()?;
        let is_empty = |parser: &Self| parser.entries.iter().all(|entry| entry.is_step);
        if is_empty(self) {
            self.call_functions()?;
        }
        self.script.first_skip.take().filter(|_| is_empty(self)).map_or(Ok(()), Err)
    }

    /// Takes a bracket of Magma's printed list of groups, if one comes next.
    fn list_of_groups(&mut self) -> bool {
        if self.open_lists > 0 && self.eat_any(&["]", "* ]"]) {
            self.open_lists -= 1;
            return true;
        }
        let first = || self.ahead().take(8).find(|token| !matches!(token.kind, Kind::Symbol('[' | '*')));
        let opens = self.is('[')
            && first().is_some_and(|token| matches!(self.spelling(token), "GrpPC" | "Finitely" | "Permutation"));
        if opens && !self.dialect.goes_by_lines() && self.eat_any(&["[ *", "["]) {
            self.open_lists += 1;
            return true;
        }
        false
    }

    /// Takes anything but prose or a statement of a script, and says whether there was such a thing.
    fn item(&mut self, has_prose: bool) -> Parsed<bool> {
        let (at, by_lines) = (self.at(), self.dialect.goes_by_lines());
        if self.eat_any(&["pc - group with", "cyclic pc - group with"]) {
            self.gap_display(at)?;
        } else if self.eat_phrase("trivial pc - group") {
            self.define(at, Definition::Permutations(Vec::new(), None));
        } else if self.eat_any(&["< pc group", "< fp group", "< permutation group", "< matrix group"])
            || !self.variables.contains_key("f1") && self.eat_phrase("Group ( [ f1")
        {
            return fail(at, "this short description does not determine the group; paste the output of Display(G)");
        } else if self.eat_phrase("GrpPC") {
            self.magma_pc(at)?;
        } else if self.eat_phrase("Finitely presented group") {
            if self.is('<') { self.presentation() } else { self.magma_fp(at) }?;
        } else if self.shown_group()? {
        } else if !by_lines && self.eat_phrase("generators =") {
            self.gap_fp_display(at)?;
        } else if !by_lines && self.begins_anupq() {
            self.anupq()?;
        } else if !by_lines && !has_prose && !self.script.is_code && self.function_of_x()? {
        } else if !by_lines && self.begins_relation(self.token, false) && !self.is_comparison() {
            self.bare_relations()?;
        } else {
            return self.equation(has_prose);
        }
        Ok(true)
    }

    /// Whether a line that looks like a relation is a statement of a script.
    fn is_comparison(&self) -> bool {
        let mut line = self.ahead().skip(1).take(256).take_while(|token| !token.begins_line);
        self.script.is_code && line.any(|token| token.kind == Kind::Symbol(';'))
    }

    /// Takes `G =`, `G(p) :=` or `G:`, and gives the name and whether the sign is `:=`.
    pub(super) fn label(&mut self) -> Option<(String, bool)> {
        let start = self.token;
        if !self.eat_kind(Kind::Name) {
            return None;
        }
        // The arguments of a name such as B(x, y, z) or G(p).
        let is_plain = |kind| matches!(kind, Kind::Name | Kind::Integer | Kind::Symbol(','));
        let close = self.is('(').then(|| self.ahead().skip(1).take(200).find(|token| !is_plain(token.kind)));
        let close = close.flatten().filter(|token| token.kind == Kind::Symbol(')'));
        if let Some(close) = close {
            self.token = self.after(close);
        }
        let is_assignment = self.eat_kind(Kind::Assign);
        if !(is_assignment || self.eat('=') || self.eat(':')) {
            self.token = start;
            return None;
        }
        Some((lexer::shown(&self.text[start.start..close.unwrap_or(start).end]), is_assignment))
    }

    /// `p = 3`, or a presentation or a matrix of forms, with or without `G =` before it.
    fn equation(&mut self, has_prose: bool) -> Parsed<bool> {
        let (at, start) = (self.at(), self.token);
        let (name, is_assignment) = self.label().unzip();
        let is_assignment = is_assignment == Some(true) && !(has_prose && self.token.kind == Kind::Integer);
        // `M := [[0, 1], [1, 0]]` may be a generator in a script; `B := [[0, x], [-x, 0]]` is not.
        let is_unknown = |token: lexer::Token| {
            token.kind == Kind::Name
                && self.after(token).kind != Kind::Symbol('(')
                && !self.variables.contains_key(self.spelling(token))
        };
        let has_variable = || self.ahead().take_while(|token| token.kind != Kind::Symbol(';')).any(is_unknown);
        let (is_number, key) = (self.token.kind == Kind::Integer, lexer::key(self.spelling(start)));
        let is_value = match self.script.is_code {
            true => is_number && !self.variables.contains_key(&key),
            false => is_number || !self.begins_call() && (!has_prose || self.is('-')),
        };
        let entry = if self.is('<') && self.after(self.token).kind == Kind::Symbol('(') {
            self.angled_generators()?
        } else if self.is('<') && !(is_assignment && self.dialect == super::Dialect::Magma && !self.begins_group()) {
            self.presentation()?
        } else if self.dialect.goes_by_lines() {
            self.token = start;
            return Ok(false);
        } else if (self.begins_forms() || self.begins_rows() && has_variable() && !is_assignment)
            && !self.is_plain_zero(name.is_some())
            && (!is_assignment || has_variable())
        {
            self.forms()?
        } else if name.is_some() && !is_assignment && is_value {
            let value = Value::Integer(self.integer()?.into());
            return self.assign(at, &key, value).map(|()| true);
        } else {
            self.token = start;
            return Ok(false);
        };
        (self.entries[entry].name, self.entries[entry].at) = (name, at);
        Ok(true)
    }

    /// Whether rows begin here, under a line that gives their field.
    fn begins_rows(&self) -> bool {
        self.is('[')
            && self.after(self.token).kind == Kind::Symbol('[')
            && self.parameter("p").or(self.parameter("q")).is_some()
    }

    /// Whether this is the 0 of `w = 0`.
    fn is_plain_zero(&self, is_named: bool) -> bool {
        is_named && self.token.kind == Kind::Integer && !self.token.begins_line
    }

    fn begins_call(&self) -> bool {
        self.token.kind == Kind::Name && self.current().len() > 3 && self.parameter(self.current()).is_none()
    }
}
