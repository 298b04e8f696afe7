//! Functions on GF(2^n) as polynomials in x, as papers on APN functions write them: `x^3 + g^11 x^6 + Tr(x^9)`.
//!
//! A polynomial is evaluated at every element at once, so no power of a sum is ever expanded.

use itertools::Itertools;

use super::lexer::{self, Kind, Token};
use super::parser::{Constant, Parsed, Parser, fail};
use super::scalar::Scalars;
use super::value::Value;
use crate::Field;
use crate::format::definition::Definition;
use crate::format::error::quoted;
use crate::format::polar;
use crate::group::Fault;

impl Constant {
    /// An equation after the polynomials would come too late for them.
    pub(super) fn check_used(&self) -> Parsed<()> {
        match (self.equation, &self.known) {
            (Some(start), None) => {
                fail(start.start, "no polynomial after this equation has a constant; put it before those that do")
            }
            _ => Ok(()),
        }
    }
}

/// The values at 0, 1, 2, ..., or the one value of a constant.
type Values = Vec<u32>;

#[derive(Clone, Copy)]
struct Domain {
    field: Field,
    /// Whether this is the constant's equation, in which any letter is the unknown.
    is_equation: bool,
}

impl Parser<'_> {
    /// Takes a polynomial, the field of those that follow, or the equation of their constant.
    pub(super) fn function_of_x(&mut self) -> Parsed<bool> {
        let start = self.token;
        let mut is_joined = true;
        let line = self.ahead().take(1 << 12).take_while(|token| {
            let is_plus = token.kind == Kind::Symbol('+');
            std::mem::replace(&mut is_joined, is_plus) || is_plus || !token.begins_line
        });
        let is_part =
            |token: &Token| !matches!(token.kind, Kind::Eof | Kind::Symbol('<' | '[' | '&' | ';') | Kind::Begin);
        let line = line.take_while(is_part).collect_vec();
        let equals = line.iter().position(|token| token.kind == Kind::Symbol('='));
        if let Some(k) = equals.filter(|&k| line.len() == k + 2 && self.spelling(line[k + 1]) == "0")
            && line.iter().any(|token| token.kind == Kind::Symbol('+'))
        {
            self.constant.check_used()?;
            (self.constant, self.token) = (Constant { equation: Some(start), known: None }, self.after(line[k + 1]));
            return Ok(true);
        }
        if self.field_name()? {
            self.eat(':');
            return Ok(true);
        }
        let name = self.label().map(|(name, _)| name);
        let body = &line[line.partition_point(|token| token.start < self.at())..];
        let is_power = |(x, raised): (&Token, &Token)| {
            self.spelling(*x).ends_with(['x', 'X']) && matches!(raised.kind, Kind::Symbol('^') | Kind::Superscript)
        };
        if body.iter().any(|token| token.kind == Kind::Symbol('=')) || !body.iter().tuple_windows().any(is_power) {
            self.token = start;
            return Ok(false);
        }
        let first = self.token;
        if let Some(&over) = body.iter().find(|token| matches!(self.spelling(**token), "over" | "on")) {
            self.token = self.after(over);
            self.field_name()?;
            self.token = first;
        }
        let Some(n) = self.parameter("n").filter(|n| (1..=16).contains(n)) else {
            let advice = "write `n = 7` above it or pass --let n=7, with n up to the limit of 16";
            return fail(first.start, format!("a polynomial needs its field GF(2^n): {advice}"));
        };
        let field = Field::new(1 << n)?;
        let values = self.polynomial(Domain { field, is_equation: false })?;
        if self.eat_any(&["over", "on"]) && !self.field_name()? {
            return self.expected("a field, such as GF(2^7)");
        }
        if !(self.token.begins_line || matches!(self.token.kind, Kind::Eof | Kind::Symbol(',' | ';' | '.'))) {
            return self.expected("`+` or the end of the polynomial");
        }
        let values = values.into_iter().cycle().take(1 << n).map(u64::from).collect_vec();
        let definition = match polar::space(&values) {
            Ok(space) => Definition::Span(space.field(), space.n(), space.matrices().to_vec()),
            Err(error) => Definition::Refused(Fault::from(error)),
        };
        let entry = self.define(start.start, definition);
        self.entries[entry].name = name;
        Ok(true)
    }

    /// Takes `GF(2^7)` or `\mathbb{F}_{2^7}`, which sets n.
    fn field_name(&mut self) -> Parsed<bool> {
        let (start, at) = (self.token, self.at());
        if !self.eat_any(&["GF (", "F_ {", "\\mathbb { F } _ {"]) {
            return Ok(false);
        }
        match self.integer() {
            Ok(q) if q > 1 && q.count_ones() == 1 && (self.eat(')') || self.eat('}')) => {
                self.assign(at, "n", Value::Integer(q.ilog2().into())).map(|()| true)
            }
            _ => {
                self.token = start;
                Ok(false)
            }
        }
    }

    fn combine(&mut self, x: Values, y: Values, operation: impl Fn(u32, u32) -> u32) -> Parsed<Values> {
        let (mut long, short) = if x.len() < y.len() { (y, x) } else { (x, y) };
        long.iter_mut().zip(short.iter().cycle()).for_each(|(x, &y)| *x = operation(*x, y));
        self.spend(1 + long.len() / 128).map(|()| long)
    }

    fn polynomial(&mut self, domain: Domain) -> Parsed<Values> {
        let mut sum = vec![0];
        loop {
            let mut product = self.polynomial_power(domain)?;
            while self.eat('*')
                || matches!(self.token.kind, Kind::Name | Kind::Symbol('(' | '{'))
                    && !(self.token.apart && self.depth == 0 || matches!(self.current(), "over" | "on"))
            {
                let factor = self.polynomial_power(domain)?;
                product = self.combine(product, factor, |x, y| domain.field.mul(x, y))?;
            }
            sum = self.combine(sum, product, |x, y| x ^ y)?;
            if !(self.eat('+') || self.eat('-')) {
                return Ok(sum);
            }
        }
    }

    fn polynomial_power(&mut self, domain: Domain) -> Parsed<Values> {
        let (base, f, kind) = (self.polynomial_factor(domain)?, domain.field, self.token.kind);
        let exponent = match kind {
            Kind::Superscript => self.raised(|parser| parser.sum(&mut Scalars::default()))?.constant,
            _ if self.eat('^') => self.sign() * self.scalar(&mut Scalars::default())?.constant,
            _ => return Ok(base),
        };
        // The inverse of 0 is 0, by convention.
        let reduced = exponent.rem_euclid(i64::from(f.q() - 1)).unsigned_abs();
        self.combine(base, vec![0], |x, _| if x == 0 { u32::from(exponent == 0) } else { f.pow(x, reduced) })
    }

    fn polynomial_factor(&mut self, domain: Domain) -> Parsed<Values> {
        let (at, run, f) = (self.at(), self.current(), domain.field);
        match self.token.kind {
            Kind::Integer if matches!(run, "0" | "1") => Ok(vec![u32::from(self.advance() == "1")]),
            Kind::Integer => fail(at, "a coefficient must be 0, 1 or written in a root, as g^5 is"),
            Kind::Symbol(open @ ('(' | '{')) if self.depth < 32 => self.nested(|parser| {
                parser.advance();
                let values = parser.polynomial(domain)?;
                parser.expect(if open == '(' { ')' } else { '}' }).map(|()| values)
            }),
            Kind::Name
                if run.trim_start_matches('\\').get(..2).is_some_and(|start| start.eq_ignore_ascii_case("tr")) =>
            {
                let index = lexer::key(self.advance())[2..].to_owned();
                if !(self.is('(') && ["", "n", "ace", &f.degree().to_string()].contains(&&*index)) {
                    return fail(
                        at,
                        "only the trace to GF(2), as in Tr(x^9), is read; write any other as a sum of powers",
                    );
                }
                let trace = |x, _| {
                    std::iter::successors(Some(x), |&x| Some(f.mul(x, x)))
                        .take(f.degree() as usize)
                        .fold(0, |sum, x| sum ^ x)
                };
                self.polynomial_factor(domain).and_then(|values| self.combine(values, vec![0], trace))
            }
            Kind::Name => match lexer::key(self.advance_by(lexer::first_letter(run))) {
                name if domain.is_equation || name.eq_ignore_ascii_case("x") => Ok((0..f.q()).collect()),
                name if name == "y" || self.variables.contains_key(&name) || name.starts_with(['x', 'X']) => {
                    fail(at, format!("{} is no element of the field; the polynomial must be in x alone", quoted(&name)))
                }
                name => self.constant_value(at, name, f).map(|value| vec![value]),
            },
            _ => self.expected("x, a constant or a bracket, nested within the limit of 32"),
        }
    }

    fn constant_value(&mut self, at: usize, name: String, field: Field) -> Parsed<u32> {
        match &self.constant.known {
            Some((own, known, value)) if *known == field && *own == name => return Ok(*value),
            Some((own, known, _)) if *known == field => {
                return fail(
                    at,
                    format!("{} is a second constant; write it as a power of {}", quoted(&name), quoted(own)),
                );
            }
            _ => {}
        }
        let value = match self.constant.equation {
            Some(start) => self.root(start, field)?,
            None => {
                let advice = format!("for another root, put its equation first, as in `{name}^6 + {name} + 1 = 0`");
                self.remarks
                    .push((at, format!("{name} is taken as the root of the Conway polynomial of {field}; {advice}")));
                field.primitive()
            }
        };
        self.constant.known = Some((name, field, value));
        Ok(value)
    }

    /// A root of the equation at `start`. Conjugate roots give linearly equivalent functions, so any will do.
    fn root(&mut self, start: Token, field: Field) -> Parsed<u32> {
        let resume = std::mem::replace(&mut self.token, start);
        let values = self.polynomial(Domain { field, is_equation: true })?;
        self.expect('=')?;
        self.token = resume;
        let roots = (0..).zip(values).filter(|&(_, value)| value == 0).map(|(x, _)| x).collect_vec();
        let conjugates = std::iter::successors(roots.first().copied(), |&x| Some(field.mul(x, x)));
        match conjugates.take(field.degree() as usize).sorted().dedup().eq(roots.iter().copied()) && !roots.is_empty() {
            true => Ok(roots[0]),
            false => fail(
                start.start,
                format!(
                    "this does not determine an element of {field} up to conjugacy: it has {} roots there",
                    roots.len()
                ),
            ),
        }
    }
}
