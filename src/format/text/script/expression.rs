//! The expressions that the systems share. Each is evaluated as it is parsed.

use std::sync::Arc;

use num_traits::ToPrimitive;

use crate::format::dialect::{Dialect, is_among};
use crate::format::error::quoted;
use crate::format::text::lexer::{Kind, Token};
use crate::format::text::parser::{Parsed, Parser, fail};
use crate::format::text::value::{List, Ring, Shape, Value};
use crate::group::limits::GENERATORS;

/// Names whose values change no group.
const CONSTANTS: &str = "true false True False GrpPC GrpFP GrpPerm GrpAb PcGroup PermGroup Int ZZRingElem";

impl Parser<'_> {
    /// A sum, or words joined by `=`.
    pub(super) fn expression(&mut self) -> Parsed<Value> {
        let at = self.at();
        let mut first = self.chain(0)?;
        // Python's own `^` binds less than a sum does, and SymPy conjugates with it.
        while self.dialect == Dialect::Python && !self.ends_line(0) && self.eat('^') {
            first = match (first, self.chain(0)?) {
                (x, y @ Value::Permutation(_)) => self.operate(at, x, '^', y)?,
                _ => return fail(at, "outside Sage, Python's `^` is no power; write `**`"),
            };
        }
        if self.dialect == Dialect::Julia && self.eat_phrase("= >") {
            return Value::shaped(at, Shape::Tuple, [first, self.chain(0)?]);
        }
        if self.is('=') && !self.dialect.goes_by_lines() { self.equation_from(at, first) } else { Ok(first) }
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

    /// Whether the statement ends before the current token, with its line, unless brackets are open beyond `depth`.
    pub(super) fn ends_line(&self, depth: usize) -> bool {
        self.token.begins_line && self.depth <= depth && self.dialect.goes_by_lines()
    }

    /// Whether the blank before the current token may part two entries.
    fn parts_entries(&self) -> bool {
        self.token.spaced && self.script.spaced_depth == Some(self.depth)
    }

    /// Operands joined by the operators of a level: 0 for sums, and 1 for products.
    fn chain(&mut self, level: u8) -> Parsed<Value> {
        let operand = |parser: &mut Self| if level == 0 { parser.chain(1) } else { parser.signed_power() };
        let mut value = operand(self)?;
        loop {
            let operator = match (level, self.token.kind) {
                _ if self.ends_line(0) || self.parts_entries() && !self.after(self.token).spaced => return Ok(value),
                // The `*]` of Magma's lists is no product.
                (1, Kind::Symbol('*')) if self.text[self.token.end..].starts_with(']') => return Ok(value),
                (0, Kind::Symbol(c @ ('+' | '-'))) | (1, Kind::Symbol(c @ ('*' | '/'))) => c,
                (1, Kind::Name) if self.current() == "mod" => '%',
                (1, Kind::Name) if self.current() == "div" => '÷',
                (1, Kind::Symbol('%')) if self.dialect.is_python() => '%',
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
        let is_inverse = self.dialect.is_python() && self.eat('~');
        let mut value = self.selection()?;
        if self.eat_power() {
            let (here, sign) = (self.at(), self.sign());
            let exponent = self.selection()?;
            let exponent = self.signed(here, sign, exponent)?;
            value = self.operate(here, value, '^', exponent)?;
            if self.eat_power() {
                return fail(self.at(), "a^b^c is ambiguous; write a^(b^c) or (a^b)^c");
            }
        }
        if is_inverse {
            value = self.operate(at, value, '^', Value::Integer((-1).into()))?;
        }
        self.signed(at, sign, value)
    }

    fn eat_power(&mut self) -> bool {
        (self.dialect != Dialect::Python || self.current() == "**") && self.eat('^')
    }

    fn signed(&mut self, at: usize, sign: i64, value: Value) -> Parsed<Value> {
        if sign == 1 { Ok(value) } else { self.operate(at, Value::Integer(sign.into()), '*', value) }
    }

    /// An operand with any `.1`, `[i]`, `!x`, `.method(x)` and `(x)` after it.
    fn selection(&mut self) -> Parsed<Value> {
        let mut value = self.operand()?;
        while (matches!(self.token.kind, Kind::Symbol('.' | '[' | '!')) || self.is('(') && self.dialect.goes_by_lines())
            && !(self.ends_line(0) || self.parts_entries())
        {
            value = self.nested(|parser| parser.select(value))?;
        }
        Ok(value)
    }

    #[inline(never)]
    fn select(&mut self, value: Value) -> Parsed<Value> {
        let (at, start) = (self.at(), self.token);
        match (self.advance(), &value) {
            ("!", _) => self.operand().and_then(|element| self.coerce(at, &value, element)),
            ("(", _) => {
                let x = self.expression()?;
                self.expect(')').and_then(|()| self.call_value(at, &value, &x))
            }
            ("[", &Value::Ring(Ring::Field(field))) if self.eat(']') => Ok(Value::Ring(Ring::Polynomials(field))),
            ("[", Value::Ring(_)) if self.dialect == Dialect::Julia => {
                self.token = start;
                self.list().and_then(|rows| self.matrix_call(at, &[&value, &rows]))
            }
            ("[", _) => {
                let (index, origin) = (self.expression()?, self.dialect.origin());
                self.expect(']')?;
                if self.dialect == Dialect::Julia && !matches!(value, Value::List(_)) {
                    return self.numbered_generator(at, &value, &index);
                }
                // Julia counts the entries of a matrix, and not its rows.
                if self.dialect == Dialect::Julia && matches!(&value, Value::List(list) if list.shape == Shape::Matrix)
                {
                    return value.mismatch(at, "a vector");
                }
                let place = index.big(at)?.to_usize().and_then(|index| index.checked_sub(origin));
                let item = value.items(at)?.get(place.unwrap_or(usize::MAX));
                item.map_or_else(|| fail(at, "the list has no item with this index"), |item| Ok(item.1.clone()))
            }
            (_, Value::List(record)) if record.shape == Shape::Record => {
                let name = self.advance();
                let field =
                    record.items.chunks(2).rfind(|field| matches!(&field[0].1, Value::String(x) if **x == *name));
                field.map_or_else(|| fail(at, "the record has no such field"), |field| Ok(field[1].1.clone()))
            }
            _ if self.token.kind == Kind::Name && self.dialect.is_python() => {
                let name = self.advance();
                self.call_named(at, name, Some(value))
            }
            _ => match self.named_generator(&value) {
                Some(generator) => Ok(generator),
                None => self.operand().and_then(|index| self.numbered_generator(at, &value, &index)),
            },
        }
    }

    /// Takes the name of one of the group's generators, if that comes next.
    fn named_generator(&mut self, group: &Value) -> Option<Value> {
        let family = self.family(0, group).ok().filter(|_| self.token.kind == Kind::Name)?;
        let index = self.families[family].names.iter().position(|name| name == self.current())?;
        self.advance();
        Some(Value::Word(family, self.words.generator(index)))
    }

    pub(super) fn numbered_generator(&mut self, at: usize, parent: &Value, number: &Value) -> Parsed<Value> {
        let origin = self.dialect.origin();
        let index = |count: usize| match count {
            0 => fail(at, "there are no generators"),
            _ => number.within(at, origin, count + origin - 1, "the number of a generator").map(|x| x - origin),
        };
        match *parent {
            Value::Ring(Ring::Polynomials(field)) => {
                let index = index(GENERATORS)?;
                self.spend(index / 8).map(|()| Value::variable(field, index))
            }
            Value::Ring(Ring::Field(field)) if field.degree() > 1 => {
                index(1).map(|_| Value::Scalar(field, field.primitive()))
            }
            _ => {
                let family = self.family(at, parent)?;
                Ok(Value::Word(family, self.words.generator(index(self.families[family].names.len())?)))
            }
        }
    }

    pub(super) fn operand(&mut self) -> Parsed<Value> {
        self.spend(1)?;
        let (is_julia, kind) = (self.dialect == Dialect::Julia, self.token.kind);
        match kind {
            Kind::Integer => self.big_integer().map(Value::Integer),
            Kind::String => {
                let text = self.advance();
                Ok(Value::String(text[1..text.len() - 1].into()))
            }
            Kind::Symbol('(') => self.nested(Self::parenthesis),
            Kind::Symbol('[' | '{') => self.nested(Self::list),
            Kind::Symbol('<') => self.presentation().map(|entry| Value::Group(entry, None)),
            Kind::Symbol(':') if is_julia && self.eat(':') => {
                self.name("a name").map(|name| Value::String(name.into()))
            }
            Kind::Symbol('@') if is_julia && self.eat('@') => self.nested(Self::julia_macro),
            Kind::Name if self.current() == "Integers" && self.eat_phrase("Integers mod") => {
                self.nested(Self::operand)?.residues(self.at()).map(Value::Ring)
            }
            Kind::Name if self.current() == "rec" && self.eat_phrase("rec (") => self.nested(Self::record),
            Kind::Name => match self.after(self.token) {
                Token { kind: Kind::Symbol('!'), .. } if is_julia => self.nested(Self::call),
                next if next.begins_line && self.depth == 0 && self.dialect.goes_by_lines() => self.variable(),
                Token { kind: Kind::Symbol('('), .. } => self.nested(Self::call),
                Token { kind: Kind::Symbol('<'), .. } => self.nested(Self::constructor),
                next => self.variable_before(next),
            },
            _ => self.expected("a value"),
        }
    }

    pub(super) fn variable(&mut self) -> Parsed<Value> {
        self.variable_before(self.after(self.token))
    }

    #[inline(never)]
    fn variable_before(&mut self, next: Token) -> Parsed<Value> {
        let (at, name) = (self.at(), self.current());
        self.token = next;
        match self.variables.get(name) {
            Some(Value::Unknown(unknown)) => Err(unknown.cause.clone()),
            Some(value) => Ok(value.clone()),
            None if name.starts_with("Is") || is_among(name, CONSTANTS) => Ok(Value::Other),
            None if name == "p" => fail(at, "p has no value; give it one with --prime"),
            None => fail(at, format!("{} has no value here, and is the start of no format that is read", quoted(name))),
        }
    }

    /// Expressions between commas, up to a token that cannot follow one.
    pub(super) fn sequence(&mut self) -> Parsed<List> {
        let mut list = List::default();
        let is_end = |parser: &Self| match parser.token.kind {
            Kind::Symbol(':') => parser.dialect != Dialect::Julia,
            // An argument by keyword.
            Kind::Name => parser.dialect.goes_by_lines() && parser.after(parser.token).kind == Kind::Symbol('='),
            kind => matches!(kind, Kind::Symbol(')' | ']' | '}' | '>' | '*' | '|')),
        };
        while !is_end(self) {
            list.push(self.at(), self.expression()?)?;
            if !self.eat(',') {
                break;
            }
        }
        Ok(list)
    }

    /// One of GAP's records, after its `rec(`.
    fn record(&mut self) -> Parsed<Value> {
        let mut record = List::new(Shape::Record);
        while !self.eat(')') {
            record.push(self.at(), Value::String(self.name("the name of a field")?.into()))?;
            self.expect_phrase(":=")?;
            record.push(self.at(), self.expression()?)?;
            self.eat(',');
        }
        Ok(Value::List(Arc::new(record)))
    }

    /// `[1 0; 0 1]`: rows whose entries have blanks between them.
    pub(super) fn spaced_rows(&mut self) -> Parsed<Vec<Value>> {
        let (at, mut rows) = (self.at(), vec![Vec::new()]);
        self.expect('[')?;
        let outer = self.script.spaced_depth.replace(self.depth);
        let mut read = || {
            while !self.eat(']') {
                if self.eat(';') | self.token.begins_line {
                    rows.push(Vec::new());
                }
                if !self.is(']') {
                    let entry = self.expression()?;
                    rows.last_mut().into_iter().for_each(|row| row.push(entry.clone()));
                }
            }
            Ok(())
        };
        let read: Parsed<()> = read();
        self.script.spaced_depth = outer;
        read.and_then(|()| rows.into_iter().filter(|row| !row.is_empty()).map(|row| Value::list(at, row)).collect())
    }

    /// Whether the list that begins here has no comma of its own, as a matrix in Julia has not.
    fn is_spaced(&self) -> bool {
        let mut depth = 0isize;
        let marks = self.ahead().take(4096).find_map(|token| {
            depth += isize::from(matches!(token.kind, Kind::Symbol('[' | '(')));
            depth -= isize::from(matches!(token.kind, Kind::Symbol(']' | ')')));
            let is_number = token.kind == Kind::Integer && self.after(token).kind == Kind::Integer;
            match token.kind {
                _ if depth == 0 => Some(false),
                Kind::Symbol(mark @ (',' | ';')) if depth == 1 => Some(mark == ';'),
                _ => (depth == 1 && is_number).then_some(true),
            }
        });
        marks == Some(true)
    }

    fn list(&mut self) -> Parsed<Value> {
        if self.dialect == Dialect::Julia && self.is_spaced() {
            return Value::list(self.at(), self.spaced_rows()?);
        }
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

    /// An expression in brackets, Magma's commutator, a tuple, or a permutation.
    fn parenthesis(&mut self) -> Parsed<Value> {
        let at = self.at();
        self.advance();
        let mut items = self.bracketed()?;
        let goes_on = self.is('(') && !self.ends_line(1);
        let is_tuple = self.dialect.goes_by_lines()
            && (items.len() != 1 || self.passed().trim_end().trim_end_matches(')').trim_end().ends_with(','));
        match items[..] {
            [(_, Value::Integer(_)), ..] if goes_on => self.cycles(at, &items),
            // SymPy prints a cycle with blanks.
            [(_, Value::Integer(_)), (second, _), ..] if !self.text[at..second].contains(',') => {
                self.cycles(at, &items)
            }
            [] | [(_, Value::Integer(_)), _, ..] if !self.dialect.is_python() => self.cycles(at, &items),
            // Outside a script, this is the tuple that Sage prints, and not Magma's commutator.
            [(_, Value::Permutation(_)), _, ..] if !self.script.is_code && self.depth == 1 && self.dialect.is_gap() => {
                Value::list(at, items.into_iter().map(|item| item.1))
            }
            _ if is_tuple => Value::shaped(at, Shape::Tuple, items.into_iter().map(|item| item.1)),
            _ => {
                let first = items.remove(0).1;
                items.into_iter().try_fold(first, |x, (at, y)| self.operate(at, x, ',', y))
            }
        }
    }
}
