//! Relations with indices, and the ranges of those: `[x_i, x_j] = z_{ij} (1 ≤ i < j ≤ 3)`.
//!
//! A relation is parsed once for each value of its indices. Its range is the next one in the presentation that names
//! the index, since papers put one range after all the relations that share it.

use itertools::Itertools;

use super::lexer::{self, Kind, Token};
use super::parser::{Parsed, Parser, fail};
use super::scalar::{Form, Scalars};
use super::value::Value;
use super::word::Scope;
use crate::format::error::quoted;
use crate::group::limits::GENERATORS;

/// The first letter of a run, cut into its stem and the index after its `_`.
fn split(run: &str) -> Option<(&str, &str)> {
    let (stem, index) = run[..lexer::first_letter(run)].split_once('_')?;
    Some((stem, index.trim_start_matches('{').trim_end_matches('}')))
}

pub(super) fn has_letter_index(run: &str) -> bool {
    split(run).is_some_and(|(_, index)| index.contains(char::is_alphabetic))
}

enum Condition {
    /// The first is below, at most, or other than the second.
    Compare(Form, char, Form),
    /// The first is one of the others.
    Among(Form, Vec<Form>),
}

/// The letters of a range, and the conditions on them.
#[derive(Default)]
struct Range {
    letters: Vec<String>,
    conditions: Vec<Condition>,
}

impl Range {
    fn constants(&self) -> impl Iterator<Item = i64> {
        let forms = self.conditions.iter().flat_map(|condition| match condition {
            Condition::Compare(x, _, y) => vec![x, y],
            Condition::Among(_, values) => values.iter().collect(),
        });
        forms.filter(|form| form.terms.is_empty()).map(|form| form.constant)
    }

    fn holds(&self, values: &[i64]) -> bool {
        let value = |form: &Form| {
            form.terms
                .iter()
                .fold(i128::from(form.constant), |sum, &(k, c)| sum + i128::from(c) * i128::from(values[k]))
        };
        self.conditions.iter().all(|condition| match condition {
            Condition::Compare(x, '<', y) => value(x) < value(y),
            Condition::Compare(x, '≤', y) => value(x) <= value(y),
            Condition::Compare(x, _, y) => value(x) != value(y),
            Condition::Among(x, others) => others.iter().any(|y| value(x) == value(y)),
        })
    }
}

impl Parser<'_> {
    /// The numbers that an index stands for, as in `i+1`, `i,j` or `ij`. `Err` holds a letter that has no value.
    fn index_values(&mut self, at: usize, index: &str) -> Parsed<Result<Vec<i64>, String>> {
        let letters = index.chars().filter(|c| c.is_alphabetic()).map(String::from);
        if let Some(letter) = letters.clone().find(|letter| self.parameter(letter).is_none()) {
            return Ok(Err(letter));
        }
        let parts = match index.chars().all(char::is_alphabetic) {
            true => letters.collect_vec(),
            false => index.split(',').map(String::from).collect(),
        };
        let value = |part: &String| self.aside(at, part, |parser| parser.sum(&mut Scalars::default()));
        parts.iter().map(value).map_ok(|form| form.constant).try_collect().map(Ok)
    }

    /// The name with its index worked out, if that has only parameters: `x_3` for the `x_n` of `x_1, ..., x_n`.
    pub(super) fn with_index_value(&mut self, at: usize, name: &str) -> Parsed<String> {
        let Some((stem, index)) = split(name).filter(|_| has_letter_index(name)) else { return Ok(name.into()) };
        match self.index_values(at, index)? {
            Ok(values) => Ok(format!("{stem}_{}", values.iter().join("_"))),
            Err(letter) => super::scalar::unset(at, &letter),
        }
    }

    /// The number of the generator that comes next, whose index has letters.
    pub(super) fn indexed_generator(&mut self, scope: &mut Scope) -> Parsed<usize> {
        let (at, run) = (self.at(), self.current());
        let ((stem, index), name) = (split(run).unwrap_or_default(), &run[..lexer::first_letter(run)]);
        let values = match self.index_values(at, index)? {
            Ok(values) => values,
            Err(letter) => {
                let advice = format!("give its range, as in `({letter} = 1, ..., 3)` or `for all {letter}`");
                let message =
                    format!("{} is not one of the generators; if {letter} is an index, {advice}", quoted(name));
                scope.unbound = Some(letter);
                return fail(at, message);
            }
        };
        let spellings = ["_", ""].map(|joint| format!("{stem}_{}", values.iter().join(joint)));
        let Some(number) = spellings.iter().find_map(|name| scope.number(name)) else {
            scope.is_out_of_range = true;
            return fail(
                at,
                format!("{} becomes {}, which is not one of the generators", quoted(name), quoted(&spellings[0])),
            );
        };
        self.advance_by(name.len());
        Ok(number)
    }

    /// Whether the range of some indices comes next.
    pub(super) fn begins_range(&self, scope: &Scope) -> bool {
        let first = if self.is('(') { self.after(self.token) } else { self.token };
        let (name, next) = (self.spelling(first), || self.after(first).kind);
        match first.kind {
            Kind::Symbol('∀') => true,
            Kind::Integer => matches!(next(), Kind::Symbol('≤' | '<')),
            Kind::Name if scope.has(name) => false,
            Kind::Name if name.len() == 1 => {
                name != "e" && matches!(next(), Kind::Symbol('=' | '∈' | '≤' | '<' | '≠' | ','))
            }
            _ => matches!(name, "for" | "where"),
        }
    }

    /// Passes over a range, which the relations before it have used.
    pub(super) fn skip_range(&mut self, scope: &Scope) -> Parsed<()> {
        self.range(scope).map(drop)
    }

    fn range(&mut self, scope: &Scope) -> Parsed<Range> {
        let (bracketed, mut range) = (self.eat('('), Range::default());
        let mut scalars = Scalars { variables: Some(Default::default()), spaces_part: false };
        loop {
            self.eat_any(&["for", "where", "with"]);
            let _ = self.eat_any(&["all", "each", "every"]) || self.eat('∀');
            self.condition(scope, &mut scalars, &mut range.conditions)?;
            let before = self.token;
            let is_joined = self.eat(',') | self.eat_any(&["and", ";"]) | (self.current() == "with");
            if !(is_joined && (self.current() == "with" || !self.is('(') && self.begins_range(scope))) {
                self.token = before;
                break;
            }
        }
        range.letters =
            scalars.variables.into_iter().flatten().sorted_by_key(|pair| pair.1).map(|pair| pair.0).collect();
        if bracketed { self.expect(')').map(|()| range) } else { Ok(range) }
    }

    /// An expression in the indices. Blank space ends it before a name, such as `and`.
    fn bound(&mut self, scalars: &mut Scalars) -> Parsed<Form> {
        scalars.spaces_part = true;
        self.sum(scalars)
    }

    /// Expressions between commas, as the `i, j` of `1 ≤ i, j ≤ n`. Only letters go on after a comma.
    fn subjects(&mut self, scope: &Scope, scalars: &mut Scalars) -> Parsed<Vec<Form>> {
        let mut forms = vec![self.bound(scalars)?];
        let is_letter = |parser: &Self, token: Token| {
            token.kind == Kind::Name && token.end == token.start + 1 && !scope.has(parser.spelling(token))
        };
        while !forms[0].terms.is_empty() && self.is(',') && is_letter(self, self.after(self.token)) {
            self.advance();
            forms.push(self.bound(scalars)?);
        }
        Ok(forms)
    }

    fn condition(&mut self, scope: &Scope, scalars: &mut Scalars, conditions: &mut Vec<Condition>) -> Parsed<()> {
        let mut left = self.subjects(scope, scalars)?;
        if self.eat('=') || self.eat('∈') {
            let values = self.values(scalars)?;
            self.spend(left.len() * values.len())?;
            conditions.extend(left.into_iter().map(|x| Condition::Among(x, values.clone())));
            return Ok(());
        }
        while let Kind::Symbol(sign @ ('<' | '≤' | '≠')) = self.token.kind {
            self.advance();
            // In `i < j, k ≤ n` the comma joins two subjects; in `1 ≤ i ≤ j, k = 2` it begins a condition.
            let start = self.token;
            let mut right = self.subjects(scope, scalars)?;
            if right.len() > 1 && !(left[0].terms.is_empty() && matches!(self.token.kind, Kind::Symbol('<' | '≤'))) {
                self.token = start;
                right = vec![self.bound(scalars)?];
            }
            self.spend(left.len() * right.len())?;
            let pairs = left.iter().cartesian_product(&right);
            conditions.extend(pairs.map(|(x, y)| Condition::Compare(x.clone(), sign, y.clone())));
            left = right;
        }
        Ok(())
    }

    /// `1, 2, 3`, `1, ..., n` or `1, 3, ..., 7`, perhaps in braces.
    fn values(&mut self, scalars: &mut Scalars) -> Parsed<Vec<Form>> {
        let (braced, mut values) = (self.eat('{'), vec![self.bound(scalars)?]);
        loop {
            let (before, at) = (self.token, self.at());
            let parted = self.eat(',');
            if self.eat_kind(Kind::Dots) {
                self.eat(',');
                let last = self.bound(scalars)?;
                let known = values.iter().chain([&last]).map(|x| x.terms.is_empty().then_some(x.constant));
                let known: Option<Vec<i64>> =
                    known.map(|x| x.filter(|x| (0..=GENERATORS as i64).contains(x))).collect();
                let (from, step, last) = match known.as_deref() {
                    Some(&[.., x, y, last]) if x < y => (y, y - x, last),
                    Some(&[y, last]) => (y, 1, last),
                    _ => {
                        return fail(
                            at,
                            "dots must stand between rising numbers; give a parameter its value with --let",
                        );
                    }
                };
                self.spend(last as usize)?;
                values.retain(|x| x.constant <= last);
                values.extend((from + step..=last).step_by(step as usize).map(Form::of));
            } else if parted && self.is_one_more_value() {
                values.push(self.bound(scalars)?);
            } else {
                self.token = before;
                return if braced { self.expect('}').map(|()| values) } else { Ok(values) };
            }
        }
    }

    fn is_one_more_value(&self) -> bool {
        (self.token.kind == Kind::Integer || self.token.kind == Kind::Name && self.parameter(self.current()).is_some())
            && !matches!(self.after(self.token).kind, Kind::Symbol('≤' | '<' | '='))
    }

    /// The first range from here on that has this letter.
    fn range_of(&mut self, scope: &Scope, letter: &str) -> Parsed<Option<Range>> {
        let mut depth = 0isize;
        while !matches!(self.token.kind, Kind::Eof | Kind::Symbol('>')) {
            self.spend(1)?;
            if depth == 0 && self.begins_range(scope) {
                let range = self.range(scope)?;
                if range.letters.iter().any(|other| other == letter) {
                    return Ok(Some(range));
                }
                continue;
            }
            depth += isize::from(self.is('(') || self.is('[') || self.is('{'));
            depth -= isize::from(self.is(')') || self.is(']') || self.is('}'));
            self.advance();
        }
        Ok(None)
    }

    /// Parses a clause, once for each value of the indices in it, and says whether it had any.
    pub(super) fn for_all_indices(
        &mut self,
        scope: &mut Scope,
        clause: &mut dyn FnMut(&mut Self, &mut Scope) -> Parsed<()>,
    ) -> Parsed<bool> {
        let start = self.token;
        let Err(fault) = clause(self, scope) else { return Ok(false) };
        let Some(letter) = scope.unbound.take() else { return Err(fault) };
        self.token = start;
        let Some(range) = self.range_of(scope, &letter)? else { return Err(fault) };
        let index = |name: &String| lexer::key(name).rsplit(|c: char| !c.is_ascii_digit()).next()?.parse::<i64>().ok();
        // A range with no numbers, as `for all i`, means the values for which the generators exist.
        let (is_stated, most) =
            (range.constants().next().is_some(), scope.presentation.names.iter().filter_map(index).max());
        let most = range.constants().chain(most).max().unwrap_or(0).clamp(0, GENERATORS as i64);
        self.spend(scope.presentation.names.len())?;
        let mut end = None;
        for values in range.letters.iter().map(|_| 0..=most).multi_cartesian_product() {
            self.spend(1 + range.conditions.len())?;
            if !range.holds(&values) {
                continue;
            }
            let bound = range.letters.iter().zip(values);
            self.variables.extend(bound.map(|(letter, x)| (letter.clone(), Value::Integer(x.into()))));
            (self.token, scope.is_out_of_range) = (start, false);
            let parsed = self.for_all_indices(scope, clause);
            range.letters.iter().for_each(|letter| drop(self.variables.remove(letter)));
            match parsed {
                Ok(_) => end = Some(self.token),
                Err(_) if scope.is_out_of_range && !is_stated => {}
                Err(fault) => return Err(fault),
            }
        }
        let Some(end) = end else {
            return fail(start.start, "no value of the indices fits this relation and its range");
        };
        self.token = end;
        Ok(true)
    }
}
