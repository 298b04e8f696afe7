//! The expressions that GAP and Magma share. Each is evaluated as it is parsed.

use std::sync::Arc;

use super::value::{List, Value};
use crate::format::error::quoted;
use crate::format::limits::DEGREE;
use crate::format::text::lexer::Kind;
use crate::format::text::parser::{Parsed, Parser, fail};

impl Parser<'_> {
    /// A sum, or words joined by `=`.
    pub(super) fn expression(&mut self) -> Parsed<Value> {
        let (at, first) = (self.at(), self.chain(0)?);
        if self.is('=') { self.equation_from(at, first) } else { Ok(first) }
    }

    #[inline(never)]
    fn equation_from(&mut self, at: usize, first: Value) -> Parsed<Value> {
        let mut sides = vec![first];
        while self.eat('=') {
            sides.push(self.chain(0)?);
        }
        let family = sides.iter().find_map(|side| if let Value::Word(family, _) = side { Some(*family) } else { None });
        let Some(family) = family else { return sides[0].mismatch(at, "an equation between words") };
        let words: Parsed<Arc<[_]>> = sides.iter().map(|side| self.word_of(at, side, family)).collect();
        Ok(Value::Equation(family, words?))
    }

    /// Operands joined by the operators of a level: 0 for sums, and 1 for products.
    fn chain(&mut self, level: u8) -> Parsed<Value> {
        let operand = |parser: &mut Self| if level == 0 { parser.chain(1) } else { parser.signed_power() };
        let mut value = operand(self)?;
        loop {
            let operator = match (level, self.token.kind) {
                // The `*]` of Magma's lists is no product.
                (1, Kind::Symbol('*')) if self.text[self.token.end..].starts_with(']') => return Ok(value),
                (0, Kind::Symbol(c @ ('+' | '-'))) | (1, Kind::Symbol(c @ ('*' | '/'))) => c,
                (1, Kind::Name) if self.current() == "mod" => '%',
                _ => return Ok(value),
            };
            let at = self.at();
            self.advance();
            let other = operand(self)?;
            value = self.operate(at, value, operator, other)?;
        }
    }

    fn signed_power(&mut self) -> Parsed<Value> {
        let (at, sign) = (self.at(), self.sign());
        let mut value = self.selection()?;
        if self.eat('^') {
            let (here, sign) = (self.at(), self.sign());
            let exponent = self.selection()?;
            let exponent = self.signed(here, sign, exponent)?;
            value = self.operate(here, value, '^', exponent)?;
            if self.is('^') {
                return fail(self.at(), "a^b^c is ambiguous; write a^(b^c) or (a^b)^c");
            }
        }
        self.signed(at, sign, value)
    }

    fn signed(&mut self, at: usize, sign: i64, value: Value) -> Parsed<Value> {
        if sign == 1 { Ok(value) } else { self.operate(at, Value::Integer(sign.into()), '*', value) }
    }

    /// An operand with any `.1`, `[i]` and `!x` after it.
    fn selection(&mut self) -> Parsed<Value> {
        let mut value = self.operand()?;
        while matches!(self.token.kind, Kind::Symbol('.' | '[' | '!')) {
            value = self.nested(|parser| parser.select(value))?;
        }
        Ok(value)
    }

    #[inline(never)]
    fn select(&mut self, value: Value) -> Parsed<Value> {
        let (at, selector) = (self.at(), self.advance());
        if selector == "!" {
            let element = self.operand()?;
            return self.coerce(at, &value, element);
        }
        if selector == "[" {
            let (items, index) = (value.items(at)?, self.expression()?);
            self.expect(']')?;
            return Ok(items[index.within(at, 1, items.len(), "the index")? - 1].1.clone());
        }
        let family = self.family(at, &value)?;
        let names = &self.families[family].names;
        let count = names.len();
        let index = match names.iter().position(|name| self.token.kind == Kind::Name && name == self.current()) {
            Some(index) => self.name("a generator").map(|_| index)?,
            None => self.operand()?.within(at, 1, count, "the number of a generator")? - 1,
        };
        Ok(Value::Word(family, self.words.generator(index)))
    }

    fn operand(&mut self) -> Parsed<Value> {
        self.spend(1)?;
        match self.token.kind {
            Kind::Integer => self.big_integer().map(Value::Integer),
            Kind::String => {
                let text = self.advance();
                Ok(Value::String(text[1..text.len() - 1].into()))
            }
            Kind::Symbol('(') => self.nested(Self::parenthesis),
            Kind::Symbol('[' | '{') => self.nested(Self::list),
            Kind::Symbol('<') => self.presentation().map(|entry| Value::Group(entry, None)),
            Kind::Name => match self.after(self.token).kind {
                _ if self.current() == "function" => self.nested(Self::function),
                Kind::Symbol('(') => self.nested(Self::call),
                Kind::Symbol('<') => self.nested(Self::constructor),
                _ => self.variable(),
            },
            _ => self.expected("a value"),
        }
    }

    #[inline(never)]
    fn variable(&mut self) -> Parsed<Value> {
        let (at, name) = (self.at(), self.advance());
        match self.variables.get(name) {
            Some(value) => Ok(value.clone()),
            None if matches!(name, "true" | "false" | "GrpPC" | "GrpFP") || name.starts_with("Is") => Ok(Value::Other),
            None if name == "p" => fail(at, "p has no value; give it one with --prime"),
            None => fail(at, format!("{} has no value here, and is the start of no format that is read", quoted(name))),
        }
    }

    /// Expressions between commas, up to a token that cannot follow one.
    pub(super) fn sequence(&mut self) -> Parsed<List> {
        let mut list = List::default();
        while !matches!(self.token.kind, Kind::Symbol(')' | ']' | '}' | '>' | '*' | ':' | '|')) {
            list.push(self.at(), self.expression()?)?;
            if !self.eat(',') {
                break;
            }
        }
        Ok(list)
    }

    fn list(&mut self) -> Parsed<Value> {
        let (at, close) = (self.at(), if self.advance() == "[" { ']' } else { '}' });
        let starred = self.eat('*');
        let mut list = self.sequence()?;
        if list.items.len() == 1 && self.eat_kind(Kind::Dots) {
            let (first, last) = (list.items[0].1.small(at)?, self.expression()?.small(at)?);
            self.spend(usize::try_from(last.saturating_sub(first)).unwrap_or(0))?;
            list = List::default();
            (first..=last).try_for_each(|x| list.push(at, Value::Integer(x.into())))?;
        }
        if starred {
            self.expect('*')?;
        }
        if !self.eat(close) {
            return self.expected(&format!("`,` or `{close}`"));
        }
        Ok(Value::List(Arc::new(list)))
    }

    /// An expression in brackets, Magma's commutator, or a permutation.
    fn parenthesis(&mut self) -> Parsed<Value> {
        let at = self.at();
        self.advance();
        let mut items = self.sequence()?.items;
        self.expect(')')?;
        match items[..] {
            [] | [(_, Value::Integer(_)), _, ..] => self.cycles(at, items),
            [(_, Value::Integer(_))] if self.is('(') => self.cycles(at, items),
            _ => {
                let first = items.remove(0).1;
                items.into_iter().try_fold(first, |x, (at, y)| self.operate(at, x, ',', y))
            }
        }
    }

    /// Disjoint cycles, of which the first has been read.
    #[inline(never)]
    fn cycles(&mut self, at: usize, mut cycle: Vec<(usize, Value)>) -> Parsed<Value> {
        let (mut images, mut seen) = (Vec::<u32>::new(), Vec::new());
        loop {
            let points = cycle.iter().map(|(at, point)| point.within(*at, 1, DEGREE, "a point"));
            let points: Vec<usize> = points.collect::<Parsed<_>>()?;
            let degree = points.iter().copied().max().unwrap_or(0).max(images.len());
            self.spend((degree - images.len()) / 8)?;
            images.extend(images.len() as u32..degree as u32);
            seen.resize(degree, false);
            for (&point, &next) in points.iter().zip(points.iter().cycle().skip(1)) {
                if std::mem::replace(&mut seen[point - 1], true) {
                    return fail(at, format!("the cycles of a permutation must be disjoint, but {point} occurs twice"));
                }
                images[point - 1] = next as u32 - 1;
            }
            // Magma prints one generator a line, and indents further where it breaks one.
            if !self.is('(')
                || self.permutation_indent.is_some_and(|indent| self.indent().is_some_and(|own| own <= indent))
            {
                return Ok(Value::Permutation(Arc::new(images)));
            }
            self.advance();
            cycle = self.sequence()?.items;
            self.expect(')')?;
        }
    }

    /// The blank space before the current token, if it begins a line.
    pub(super) fn indent(&self) -> Option<usize> {
        self.token.begins_line.then(|| self.text[..self.at()].bytes().rev().take_while(|&byte| byte != b'\n').count())
    }
}
