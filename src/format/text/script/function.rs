//! A script's own functions. One is followed if it is a straight line of statements, and calls no other.

use std::sync::Arc;

use super::effects::FUNCTIONS;
use crate::format::dialect::{Dialect, is_among};
use crate::format::text::lexer::Kind;
use crate::format::text::parser::{Parsed, Parser, fail};
use crate::format::text::scalar::unset;
use crate::format::text::value::{Function, Value};

/// The values that some names had before they were given others.
pub(super) type Shadowed = Vec<(String, Option<Value>)>;

impl<'a> Parser<'a> {
    /// Takes `f := function(...) ... end` or `function f(...) ...`, if that comes next.
    pub(super) fn function_definition(&mut self) -> Parsed<bool> {
        let (start, second) = (self.token, self.after(self.token));
        let (name, open) = match second.kind {
            Kind::Name if is_among(self.current(), FUNCTIONS) => (self.spelling(second), self.after(second)),
            Kind::Assign if is_among(self.spelling(self.after(second)), FUNCTIONS) => {
                (self.current(), self.after(self.after(second)))
            }
            _ => return Ok(false),
        };
        if self.script.in_function {
            return fail(start.start, "a function within a function is not followed");
        }
        let Some(effects) = self.effects()? else { return fail(start.start, "this function is cut short") };
        if !(self.dialect.goes_by_lines() || effects.last == "end" || is_among(effects.last, FUNCTIONS)) {
            self.token = start;
            return Ok(false);
        }
        let names = effects.mentions.iter().filter(|_| self.dialect == Dialect::Magma);
        let captured = names.filter_map(|x| Some((x.name.to_owned(), self.variables.get(x.name)?.clone())));
        let function = Arc::new(Function { start, open, captured: captured.collect() });
        self.script.uncalled.push((name, function.clone()));
        self.variables.insert(name.into(), Value::Function(function));
        Ok(true)
    }

    fn parameter_names(&self, function: &Function) -> Vec<&'a str> {
        let tokens = std::iter::successors(Some(self.after(function.open)), |&token| Some(self.after(token)));
        let tokens = tokens.take_while(|token| matches!(token.kind, Kind::Name | Kind::Symbol(',')));
        tokens.filter(|token| token.kind == Kind::Name).map(|token| self.spelling(token)).collect()
    }

    pub(super) fn shadow(&mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Shadowed {
        let names = names.into_iter().map(Into::into);
        names.map(|name: String| (name.clone(), self.variables.remove(&name))).collect()
    }

    pub(super) fn restore(&mut self, shadowed: Shadowed) {
        for (name, value) in shadowed.into_iter().rev() {
            self.variables.remove(&name);
            self.variables.extend(value.map(|value| (name, value)));
        }
    }

    pub(super) fn invoke(&mut self, at: usize, function: &Function, arguments: &[&Value]) -> Parsed<Value> {
        let names = self.parameter_names(function);
        // In GAP a lone parameter `arg` is the list of all the arguments.
        let is_variadic = names == ["arg"] && self.dialect.is_gap();
        let all = is_variadic.then(|| Value::list(at, arguments.iter().copied().cloned())).transpose()?;
        let arguments = all.as_ref().map_or(arguments.to_vec(), |all| vec![all]);
        if self.script.in_function || self.dialect.goes_by_lines() || names.len() != arguments.len() {
            return fail(at, "this call is not followed");
        }
        self.spend(function.captured.len() + names.len())?;
        // A function of Magma sees the values from when it was defined, and changes none.
        let is_magma = self.dialect == Dialect::Magma;
        let outer = is_magma.then(|| std::mem::replace(&mut self.variables, function.captured.clone()));
        let resume = std::mem::replace(&mut self.token, function.open);
        let mut shadowed = self.shadow(names.clone());
        self.variables.extend(names.iter().zip(arguments).map(|(&name, value)| (name.to_owned(), value.clone())));
        self.script.in_function = true;
        let value = self.body(&mut shadowed);
        self.script.in_function = false;
        self.token = resume;
        self.restore(shadowed);
        if let Some(outer) = outer {
            self.variables = outer;
        }
        value
    }

    /// From the parameters to the value that is returned.
    fn body(&mut self, shadowed: &mut Shadowed) -> Parsed<Value> {
        self.expect('(')?;
        while self.eat_kind(Kind::Name) || self.eat(',') {}
        self.expect(')')?;
        loop {
            self.spend(1)?;
            match self.current() {
                "end" => return Ok(Value::Other),
                ";" => drop(self.advance()),
                "local" => {
                    while matches!(self.advance(), "local" | ",") {
                        let name = self.name("a variable")?;
                        self.spend(1)?;
                        shadowed.extend(self.shadow([name]));
                        if !self.is(',') {
                            break;
                        }
                    }
                }
                "return" => {
                    self.advance();
                    let value = if self.is(';') { Value::Other } else { self.expression()? };
                    while self.eat(',') {
                        self.expression()?;
                    }
                    return self.expect(';').map(|()| value);
                }
                _ => self.statement()?,
            }
        }
    }

    /// Calls each function on the values that its parameters' names have. This is for a text that only defines them.
    pub(in crate::format::text) fn call_functions(&mut self) -> Parsed<()> {
        for (name, function) in std::mem::take(&mut self.script.uncalled) {
            let (at, entries) = (function.start.start, self.entries.len());
            let value = |name: &str| match self.parameter(name).or(self.parameter("p").filter(|_| name == "q")) {
                Some(x) => Ok(Value::Integer(x.into())),
                None => unset(at, name),
            };
            let arguments: Parsed<Vec<_>> = self.parameter_names(&function).into_iter().map(value).collect();
            let result = arguments.and_then(|x| self.invoke(at, &function, &x.iter().collect::<Vec<_>>()));
            match result {
                Ok(value) => self.christen(at, name, &value, None)?,
                Err(fault) => {
                    self.options.control.check()?;
                    self.entries[entries..].iter_mut().for_each(|entry| entry.is_step = true);
                    self.remarks.push((at, format!("the function `{name}` is skipped: {}", fault.error)));
                    let cause = self.advised(fault);
                    self.script.first_skip.get_or_insert(cause);
                }
            }
        }
        Ok(())
    }
}
