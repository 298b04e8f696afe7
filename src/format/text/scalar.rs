//! Integer expressions, as in exponents, and linear forms, as in the entries of a matrix.

use num_bigint::BigInt;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use super::lexer::{self, Kind};
use super::parser::{Parsed, Parser, fail};
use super::value::Value;
use crate::format::error::quoted;
use crate::format::limits::INTEGER_BITS;

/// A constant plus multiples of numbered variables. A variable may occur more than once.
#[derive(Clone, Debug, Default)]
pub(super) struct Form {
    pub(super) constant: i64,
    pub(super) terms: Vec<(usize, i64)>,
}

/// How to take names and blank space.
#[derive(Default)]
pub(super) struct Scalars {
    /// The variables met so far, if a name without a value is one.
    pub(super) variables: Option<FxHashMap<String, usize>>,
    /// Whether blank space parts entries, as in `[x -y]`, or the expression ends with its line.
    pub(super) spaces_part: bool,
}

fn bounded(at: usize, x: Option<i64>) -> Parsed<i64> {
    x.filter(|&x| x != i64::MIN).map_or_else(|| fail(at, "this integer is beyond the limit of 2^63"), Ok)
}

impl Form {
    pub(super) fn of(constant: i64) -> Self {
        Self { constant, terms: Vec::new() }
    }

    fn scaled(mut self, at: usize, c: i64) -> Parsed<Self> {
        for x in self.terms.iter_mut().map(|term| &mut term.1).chain([&mut self.constant]).filter(|_| c != 1) {
            *x = bounded(at, x.checked_mul(c))?;
        }
        Ok(self)
    }

    fn integer(&self, at: usize) -> Parsed<i64> {
        let message = "the entries must be linear in the variables; give a parameter its value with --let";
        if self.terms.is_empty() { Ok(self.constant) } else { fail(at, message) }
    }
}

pub(super) fn unset<T>(at: usize, name: &str) -> Parsed<T> {
    match name {
        "p" => fail(at, "p has no value; give it one with --prime"),
        _ => fail(
            at,
            format!("{} is no generator and has no value; if it is a parameter, pass --let {name}=N", quoted(name)),
        ),
    }
}

impl Parser<'_> {
    pub(super) fn big_integer(&mut self) -> Parsed<BigInt> {
        let (at, digits) = (self.at(), self.current());
        if self.token.kind != Kind::Integer {
            return self.expected("an integer");
        }
        if digits.len() as u64 > INTEGER_BITS * 3 / 10 {
            return fail(at, "this integer has more than the limit of 2^21 bits");
        }
        self.advance();
        Ok(digits.parse::<u64>().map_or_else(|_| digits.parse().unwrap_or_default(), BigInt::from))
    }

    pub(super) fn literal(&mut self) -> Parsed<i64> {
        if self.token.kind == Kind::Integer && self.current().len() < 19 {
            return Ok(self.advance().bytes().fold(0, |x, digit| 10 * x + i64::from(digit - b'0')));
        }
        bounded(self.at(), self.big_integer()?.to_i64())
    }

    pub(super) fn parameter(&self, name: &str) -> Option<i64> {
        match self.variables.get(&lexer::key(name)) {
            Some(Value::Integer(x)) => x.to_i64().filter(|&x| x != i64::MIN),
            _ => None,
        }
    }

    /// An integer expression that ends with its line.
    pub(super) fn integer(&mut self) -> Parsed<i64> {
        self.sum(&mut Scalars { variables: None, spaces_part: true })?.integer(self.at())
    }

    pub(super) fn sum(&mut self, scalars: &mut Scalars) -> Parsed<Form> {
        let mut sum = self.term(scalars)?;
        while (self.is('+') || self.is('-'))
            && !(scalars.spaces_part && self.token.spaced && (self.token.begins_line || !self.after(self.token).spaced))
        {
            let (at, term) = (self.at(), self.term(scalars)?);
            sum.constant = bounded(at, sum.constant.checked_add(term.constant))?;
            sum.terms.extend(term.terms);
        }
        Ok(sum)
    }

    fn term(&mut self, scalars: &mut Scalars) -> Parsed<Form> {
        let mut product = self.factor(scalars)?;
        loop {
            let at = self.at();
            let touches = !(self.token.begins_line || scalars.spaces_part && self.token.spaced);
            if self.eat('/') {
                let (x, y) = (product.integer(at)?, self.factor(scalars)?.integer(at)?);
                if x.checked_rem(y) != Some(0) {
                    return fail(at, format!("{x}/{y} is not an integer"));
                }
                product = Form::of(x / y);
            } else if self.eat('*') || touches && matches!(self.token.kind, Kind::Name | Kind::Symbol('(')) {
                let factor = self.factor(scalars)?;
                self.spend(product.terms.len() + factor.terms.len())?;
                product = match factor.terms.is_empty() {
                    true => product.scaled(at, factor.constant)?,
                    false => factor.scaled(at, product.integer(at)?)?,
                };
            } else {
                return Ok(product);
            }
        }
    }

    fn factor(&mut self, scalars: &mut Scalars) -> Parsed<Form> {
        let (at, sign) = (self.at(), self.sign());
        let mut base = self.scalar(scalars)?;
        let kind = self.token.kind;
        let exponent = match kind {
            Kind::Superscript => Some(self.raised(|parser| parser.sum(&mut Scalars::default()))?),
            _ if self.eat('^') => Some(self.scalar(scalars)?),
            _ => None,
        };
        if let Some(exponent) = exponent {
            let exponent =
                u32::try_from(exponent.integer(at)?).or_else(|_| fail(at, "this power is not an integer"))?;
            base = Form::of(bounded(at, base.integer(at)?.checked_pow(exponent))?);
        }
        self.spend(1 + base.terms.len())?;
        base.scaled(at, sign)
    }

    pub(super) fn sign(&mut self) -> i64 {
        let mut sign = 1;
        while self.is('-') || self.is('+') {
            sign *= if self.is('-') { -1 } else { 1 };
            self.advance();
        }
        sign
    }

    /// A number, one letter, or an expression in brackets.
    pub(super) fn scalar(&mut self, scalars: &mut Scalars) -> Parsed<Form> {
        let at = self.at();
        match self.token.kind {
            Kind::Integer => self.literal().map(Form::of),
            Kind::Symbol(open @ ('(' | '{')) => self.nested(|parser| {
                parser.advance();
                let outer = std::mem::replace(&mut scalars.spaces_part, false);
                let sum = parser.sum(scalars)?;
                scalars.spaces_part = outer;
                parser.expect(if open == '(' { ')' } else { '}' }).map(|()| sum)
            }),
            Kind::Name => {
                let whole = self.current();
                let name = self.advance_by(self.parameter(whole).map_or(lexer::first_letter(whole), |_| whole.len()));
                // A name that a script has set to something else must not pass for a variable.
                match self.variables.get(&lexer::key(name)) {
                    Some(Value::Unknown(unknown)) => return Err(unknown.cause.clone()),
                    Some(value @ (Value::Integer(_) | Value::Scalar(..))) => drop(value.small(at)?),
                    _ => {}
                }
                match (self.parameter(name), &mut scalars.variables) {
                    (Some(value), _) => Ok(Form::of(value)),
                    (None, Some(variables)) => {
                        let count = variables.len();
                        Ok(Form { constant: 0, terms: vec![(*variables.entry(lexer::key(name)).or_insert(count), 1)] })
                    }
                    (None, None) => unset(at, &lexer::key(name)),
                }
            }
            _ => self.expected("a number"),
        }
    }

    /// Parses all of a superscript as if it stood on the line.
    pub(super) fn raised<T>(&mut self, parse: impl FnOnce(&mut Parser) -> Parsed<T>) -> Parsed<T> {
        let at = self.at();
        let text: String = self.advance().chars().filter_map(lexer::lowered).collect();
        if text.len() > 40 {
            return fail(at, "this superscript is too long");
        }
        self.aside(at, &text, parse)
    }
}
