//! Scripts for GAP, Magma, Sage, SymPy and Oscar, read as data.
//!
//! Only assignments and the calls that build groups are followed, and there is no control flow. Any other statement
//! is skipped, and whatever it could have changed becomes unknown.

mod arithmetic;
mod calls;
mod collector;
mod effects;
mod expression;
mod function;
mod groups;
mod magma;
mod objects;
mod permutations;
mod rings;
mod shown;
mod skip;

use std::sync::Arc;

pub(super) use skip::builds_group;

use super::lexer::Kind;
use super::parser::{Parsed, Parser, fail};
use super::value::Value;
use crate::format::dialect::{Dialect, is_among};

/// Words that go on with an expression, even at the start of a line.
const OPERATORS: &str =
    "and or xor in notin subset eq ne lt le gt ge cat join meet diff sdiff where select else div mod";

/// The variables that are assigned to, and the names that the first gives to generators.
type Target<'a> = (Vec<&'a str>, Option<Vec<String>>);

impl<'a> Parser<'a> {
    pub(super) fn statement(&mut self) -> Parsed<()> {
        let (start, entries) = (self.token, self.entries.len());
        if self.function_definition()? {
            return Ok(());
        }
        if !self.script.in_function {
            self.script.steps.clear();
        }
        let cause = match self.understood() {
            Ok(Some(values)) => return values.into_iter().try_for_each(|(name, x)| self.assign(start.start, name, x)),
            Ok(None) => None,
            Err(fault) if self.script.in_function => return Err(fault),
            Err(fault) => Some(fault),
        };
        self.entries[entries..].iter_mut().for_each(|entry| entry.is_step = true);
        self.token = start;
        self.skip(cause, entries)
    }

    /// Follows a statement, and gives the values that it assigns. `None` is one that only prints or asks.
    fn understood(&mut self) -> Parsed<Option<Vec<(&'a str, Value)>>> {
        let (at, first) = (self.at(), self.current());
        let mut values = Vec::new();
        if self.only_asks() {
            return Ok(None);
        }
        if first == "for" {
            self.collector_loop()?;
        } else if is_among(first, effects::CONTROL) {
            return fail(at, format!("`{first}` is not followed"));
        } else if !matches!(self.token.kind, Kind::Name | Kind::Integer | Kind::Symbol('[' | '(' | '@')) {
            return self.expected("a whole table, a presentation, a statement or a space");
        } else if let Some((names, mut generators)) = self.target() {
            if self.only_asks() {
                return Ok(None);
            }
            let value = self.right_hand_side()?;
            // Magma's further results, such as the map onto a quotient, are not computed.
            let parts = match value.items(at) {
                Ok(items) if self.dialect.goes_by_lines() && names.len() == items.len() && names.len() > 1 => {
                    items.iter().map(|item| item.1.clone()).collect()
                }
                _ if self.dialect.goes_by_lines() && names.len() > 1 => {
                    return value.mismatch(at, "a value for each name");
                }
                _ => vec![value],
            };
            for (name, value) in names.into_iter().zip(parts.into_iter().chain(std::iter::repeat(Value::Other))) {
                self.christen(at, name, &value, generators.take())?;
                values.push((name, value));
            }
        } else if matches!(first, "Add" | "Append")
            && !self.variables.contains_key(first)
            && self.after(self.token).kind == Kind::Symbol('(')
        {
            self.extend_list()?;
        } else {
            let value = self.expression()?;
            if self.token.kind == Kind::Assign || self.is('=') {
                return fail(at, "only an assignment to a plain name is followed");
            }
            self.bare(at, &value)?;
        }
        // Printed groups have no semicolon after them.
        let begins_next = self.token.begins_line
            && (self.dialect.goes_by_lines() || self.token.kind == Kind::Name && !is_among(self.current(), OPERATORS));
        match self.eat(';') || self.token.kind == Kind::Eof || begins_next {
            true => Ok(Some(values)),
            false => self.expected("`;` after the statement"),
        }
    }

    /// An expression, or Python's `x, y` without brackets.
    fn right_hand_side(&mut self) -> Parsed<Value> {
        let (at, mut values) = (self.at(), vec![self.expression()?]);
        while self.dialect.goes_by_lines() && self.eat(',') {
            values.push(self.expression()?);
        }
        if values.len() > 1 { Value::list(at, values) } else { Ok(values.remove(0)) }
    }

    /// `G :=`, Magma's `G<a, b> :=` and `G, f :=`, or Sage's `G =` and `F.<a, b> =`.
    fn target(&mut self) -> Option<Target<'a>> {
        let start = self.token;
        if start.kind == Kind::Name {
            let (mut names, mut generators) = (vec![self.advance()], None);
            if self.eat('<') || self.eat_phrase(". <") {
                generators = self.generator_names().ok().filter(|_| self.eat('>'));
            }
            while self.is(',') && self.after(self.token).kind == Kind::Name {
                self.advance();
                names.push(self.advance());
            }
            if self.eat_kind(Kind::Assign) || !self.script.is_code && self.eat('=') && !self.is('=') {
                return Some((names, generators));
            }
        }
        self.token = start;
        None
    }

    /// `Add(list, x)`, `Append(list, more)`, and Magma's `Append(~list, x)`.
    fn extend_list(&mut self) -> Parsed<()> {
        let (at, function) = (self.at(), self.advance());
        self.expect('(')?;
        let is_single = self.eat('~') || function == "Add";
        // Magma's `Append(list, x)` gives a new list and leaves the old one.
        if !is_single && self.dialect == Dialect::Magma {
            return fail(at, "without `~` this changes nothing");
        }
        let name = self.current();
        self.variable()?.items(at)?;
        self.expect(',')?;
        let (here, value) = (self.at(), self.expression()?);
        self.expect(')')?;
        let items = if is_single { vec![(here, value)] } else { value.items(here)?.to_vec() };
        self.spend(items.len())?;
        if self.variables.get(name).and_then(Value::identity).is_some_and(|list| self.script.escaped.contains(&list)) {
            self.script.escaped.extend(items.iter().filter_map(|item| item.1.identity()));
        }
        let Some(Value::List(list)) = self.variables.get_mut(name) else { return fail(at, "this is not a list") };
        let Some(list) = Arc::get_mut(list) else { return fail(at, "this changes a list that has a second name") };
        items.into_iter().try_for_each(|(at, value)| list.push(at, value))
    }
}
