//! GAP and Magma scripts, read as data.
//!
//! Only assignments and the calls that build groups are followed. There is no control flow, so the time is linear in
//! the text. A statement that only prints or asks is skipped, and any other is an error.

mod calls;
mod expression;
mod groups;
mod magma;
mod value;

use std::sync::Arc;

pub(super) use groups::Family;
pub(super) use value::Value;

use super::lexer::Kind;
use super::parser::{Parsed, Parser, fail};
use crate::format::error::quoted;

/// Calls that change no group.
const HARMLESS: [&str; 33] = [
    "Print",
    "Display",
    "View",
    "ViewObj",
    "Size",
    "Order",
    "IdGroup",
    "IdSmallGroup",
    "IdentifyGroup",
    "Exponent",
    "NilpotencyClass",
    "NilpotencyClassOfGroup",
    "StructureDescription",
    "LoadPackage",
    "SetInfoLevel",
    "SetName",
    "SetSize",
    "SetVerbose",
    "SetColumns",
    "SetSeed",
    "SizeScreen",
    "IsomorphismGroups",
    "IsIsomorphic",
    "IsIsomorphicPGroup",
    "IsAbelian",
    "IsConfluent",
    "IsConsistent",
    "PrintPcPresentation",
    "PrintPcpPresentation",
    "UpdatePolycyclicCollector",
    "NrConjugacyClasses",
    "FactoredOrder",
    "AbelianInvariants",
];

const CONTROL: [&str; 9] = ["if", "while", "repeat", "case", "procedure", "load", "eval", "try", "import"];

/// A variable, and the names that it gives to generators.
type Target<'a> = (&'a str, Option<Vec<String>>);

impl<'a> Parser<'a> {
    pub(super) fn statement(&mut self) -> Parsed<()> {
        let (at, first, second) = (self.at(), self.current(), self.after(self.token).kind);
        if self.skip_harmless()? {
            return Ok(());
        }
        if !matches!(self.token.kind, Kind::Name | Kind::Integer | Kind::Symbol('[' | '(')) {
            return self.expected("a whole table, a presentation, a statement or a space");
        }
        if CONTROL.contains(&first) {
            return fail(at, format!("{} could change the group, and scripts are read, not run", quoted(first)));
        }
        if first == "for" {
            self.collector_loop()?;
        } else if let Some((name, generators)) = self.target()? {
            if self.skip_harmless()? {
                return self.assign(at, name, Value::Other);
            }
            let value = self.expression()?;
            self.christen(at, name, &value, generators)?;
            self.assign(at, name, value)?;
        } else if matches!(first, "Add" | "Append") && second == Kind::Symbol('(') {
            self.extend_list()?;
        } else {
            let value = self.expression()?;
            if self.token.kind == Kind::Assign {
                return fail(at, "only a plain name can be assigned to; scripts are read, not run");
            }
            self.bare(at, &value)?;
        }
        // Printed groups have no semicolon after them.
        match self.eat(';') || self.token.kind == Kind::Eof || self.token.begins_line && self.token.kind == Kind::Name {
            true => Ok(()),
            false => self.expected("`;` after the statement"),
        }
    }

    /// Skips a statement that only prints or asks, if one comes next.
    fn skip_harmless(&mut self) -> Parsed<bool> {
        let (first, second) = (self.current(), self.after(self.token).kind);
        let is_keyword =
            matches!(first, "print" | "printf" | "local" | "quit" | "QUIT" | "assert") && second != Kind::Assign;
        if !(is_keyword || HARMLESS.contains(&first) && second == Kind::Symbol('(')) {
            return Ok(false);
        }
        while !self.eat(';') && self.token.kind != Kind::Eof {
            // Without its semicolon, the statement would swallow the next.
            if self.token.kind == Kind::Assign || matches!(self.current(), "Add" | "Append" | "Remove" | "Read") {
                return self.expected("`;` to end the statement before this");
            }
            self.advance();
        }
        Ok(true)
    }

    /// `G :=`, Magma's `G<a, b> :=` and `G, f :=`, or Sage's `G =`.
    fn target(&mut self) -> Parsed<Option<Target<'a>>> {
        let start = self.token;
        if start.kind == Kind::Name {
            let (name, mut generators) = (self.advance(), None);
            if self.eat('<') {
                generators = self.generator_names().ok().filter(|_| self.eat('>'));
            }
            let mut others = Vec::new();
            while self.eat(',') && self.token.kind == Kind::Name {
                others.push(self.advance());
            }
            if self.eat_kind(Kind::Assign) || self.eat('=') {
                others.into_iter().for_each(|other| drop(self.variables.insert(other.into(), Value::Other)));
                return Ok(Some((name, generators)));
            }
        }
        self.token = start;
        Ok(None)
    }

    /// `Add(list, x)`, `Append(list, more)`, and Magma's `Append(~list, x)`.
    fn extend_list(&mut self) -> Parsed<()> {
        let (at, function) = (self.at(), self.advance());
        self.expect('(')?;
        let is_single = self.eat('~') || function == "Add";
        let name = self.name("the name of a list")?;
        self.expect(',')?;
        let (here, value) = (self.at(), self.expression()?);
        self.expect(')')?;
        let items = if is_single { vec![(here, value)] } else { value.items(here)?.to_vec() };
        self.spend(items.len())?;
        let Some(Value::List(list)) = self.variables.get_mut(name) else { return fail(at, "this is not a list") };
        let Some(list) = Arc::get_mut(list) else { return fail(at, "this changes a list that has a second name") };
        items.into_iter().try_for_each(|(at, value)| list.push(at, value))
    }

    /// `function() ... return x; end`, as `GapInputPcGroup` writes it. It is evaluated at once.
    fn function(&mut self) -> Parsed<Value> {
        let at = self.at();
        if !self.eat_phrase("function ( )") {
            return fail(at, "functions with arguments are not followed: scripts are read, not run");
        }
        // With no outer names in sight, it cannot matter when the function is called.
        let outer = std::mem::take(&mut self.variables);
        while !self.eat_phrase("return") {
            if !self.eat(';') {
                self.statement()?;
            }
        }
        let value = self.expression()?;
        self.expect_phrase("; end")?;
        self.variables = outer;
        if matches!(value, Value::Function(_)) {
            value.mismatch(at, "a group")
        } else {
            Ok(Value::Function(Arc::new(value)))
        }
    }

    /// The one loop that is followed: `for x in r do SetPower(rws, x[1], x[2]); od`, and its like.
    fn collector_loop(&mut self) -> Parsed<()> {
        let at = self.at();
        let words: Vec<_> = self.ahead().take(32).map(|token| self.spelling(token)).collect();
        if let ["for", x, "in", list, "do", call @ ("SetPower" | "SetCommutator" | "SetConjugate"), "(", rws, ..] =
            words[..]
        {
            let arguments: String =
                (1..=if call == "SetPower" { 2 } else { 3 }).map(|i| format!(" , {x} [ {i} ]")).collect();
            let (list, collector) = (self.variables.get(list).cloned(), self.variables.get(rws).cloned());
            if let Some((list, collector)) = list.zip(collector)
                && self.eat_phrase(&format!("{}{arguments} ) ; od", words[..8].join(" ")))
            {
                for (here, item) in list.items(at)? {
                    self.set_rule(*here, call, &collector, item.items(*here)?)?;
                }
                return Ok(());
            }
        }
        fail(at, "this loop could change the group, and scripts are read, not run; write the relations out")
    }
}
