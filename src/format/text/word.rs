//! Words and relations as they are written by hand: `ab^{-1}[a,b,c]^p`.

use rustc_hash::FxHashMap;

use super::lexer::{self, Kind};
use super::parser::{Parsed, Parser, fail};
use super::scalar::{Scalars, unset};
use crate::format::error::quoted;
use crate::group::{Fault, Presentation, Relation, Word};

/// A presentation that is being read.
pub(super) struct Scope {
    pub(super) presentation: Presentation,
    numbers: FxHashMap<String, usize>,
    /// The most characters in the key of a name.
    longest: usize,
    /// Whether a word ends with its line, unless an operator joins the next.
    pub(super) by_lines: bool,
}

/// Words that end a relation in prose.
const PROSE: [&str; 6] = ["central", "is", "are", "and", "class", "exponent"];

impl Scope {
    pub(super) fn new(at: usize, names: Vec<String>) -> Parsed<Self> {
        let presentation = Presentation::new(names).map_err(|error| Fault::from(error).or_at(at))?;
        let mut numbers = FxHashMap::default();
        for (number, name) in presentation.names.iter().enumerate() {
            if numbers.insert(lexer::key(name), number).is_some() {
                return fail(at, format!("the generator {} is named twice", quoted(name)));
            }
        }
        let longest = numbers.keys().map(String::len).max().unwrap_or(0);
        Ok(Self { presentation, numbers, longest, by_lines: false })
    }

    /// For words that this crate wrote, in which names that differ only in their spelling are different.
    pub(super) fn exact(names: Vec<String>) -> Parsed<Self> {
        let numbers = names.iter().cloned().zip(0..).collect();
        Ok(Self { presentation: Presentation::new(names)?, numbers, longest: 0, by_lines: false })
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.number(name).is_some()
    }

    fn number(&self, name: &str) -> Option<usize> {
        self.numbers.get(name).or_else(|| self.numbers.get(&lexer::key(name))).copied()
    }

    /// The generators that a run of letters can begin with, each with its length.
    fn prefixes(&self, run: &str) -> Vec<(usize, usize)> {
        if let Some(number) = self.number(run) {
            return vec![(number, run.len())];
        }
        let ends = run.char_indices().skip(1).filter(|&(_, c)| c.is_alphabetic() && !run.starts_with('\\'));
        let keys = ends.map(|(end, _)| (lexer::key(&run[..end]), end)).take_while(|(key, _)| key.len() <= self.longest);
        keys.filter_map(|(key, end)| Some((*self.numbers.get(&key)?, end))).collect()
    }
}

impl Parser<'_> {
    /// Words joined by `=`, all of which are equal; or one word, which is returned and not yet added.
    pub(super) fn relation(&mut self, scope: &mut Scope) -> Parsed<Option<Word>> {
        let mut sides = vec![(self.at(), self.word(scope)?)];
        while self.eat('=') {
            sides.push((self.at(), self.word(scope)?));
        }
        let (_, last) = sides[sides.len() - 1];
        for &(at, left) in &sides[..sides.len() - 1] {
            scope.presentation.add(Relation { left, right: Some(last), at });
        }
        Ok((sides.len() == 1).then_some(last))
    }

    /// A relation, or a relator.
    pub(super) fn add_relation(&mut self, scope: &mut Scope) -> Parsed<()> {
        let at = self.at();
        if let Some(left) = self.relation(scope)? {
            scope.presentation.add(Relation { left, right: None, at });
        }
        Ok(())
    }

    pub(super) fn word(&mut self, scope: &mut Scope) -> Parsed<Word> {
        let mut word = self.powered(scope)?;
        loop {
            let follows = !(scope.by_lines && self.token.begins_line)
                && match self.token.kind {
                    Kind::Name => !PROSE.contains(&self.current()) || scope.has(self.current()),
                    kind => matches!(kind, Kind::Symbol('[' | '(' | '{')),
                };
            let exponent = if self.is('/') { -1 } else { 1 };
            if !(self.eat('*') || self.eat('/') || follows) {
                return Ok(word);
            }
            let factor = self.powered(scope)?;
            let factor = scope.presentation.words.power(factor, exponent);
            word = scope.presentation.words.product(word, factor);
        }
    }

    fn powered(&mut self, scope: &mut Scope) -> Parsed<Word> {
        let (mut word, mut after_integer) = (self.letter(scope)?, false);
        loop {
            self.spend(2)?;
            let at = self.at();
            let kind = self.token.kind;
            let exponent = match kind {
                Kind::Superscript => self.raised(|parser| match parser.names_generator(scope) {
                    true => parser.word(scope).map(Err),
                    false => parser.sum(&mut Scalars::default()).map(|form| Ok(form.constant)),
                })?,
                _ if !self.eat('^') => return Ok(word),
                _ if self.names_generator(scope) => Err(self.letter(scope)?),
                _ => Ok(self.sign() * self.scalar(&mut Scalars::default())?.constant),
            };
            if std::mem::replace(&mut after_integer, exponent.is_ok()) && exponent.is_ok() {
                return fail(at, "a^m^n is ambiguous; write a^(m^n) or (a^m)^n");
            }
            word = match exponent {
                Ok(exponent) => scope.presentation.words.power(word, exponent),
                Err(conjugator) => scope.presentation.words.conjugate(word, conjugator),
            };
        }
    }

    /// Whether an exponent is a word, and not a number.
    fn names_generator(&self, scope: &Scope) -> bool {
        let first = self.ahead().take(64).find(|token| !matches!(token.kind, Kind::Symbol('(' | '{')));
        first.is_none_or(|token| match token.kind {
            Kind::Name => self.dotted(token).is_some() || !scope.prefixes(self.spelling(token)).is_empty(),
            kind => kind == Kind::Symbol('['),
        })
    }

    /// A name such as `G.3`.
    pub(super) fn dotted(&self, name: lexer::Token) -> Option<&str> {
        let digits = self.text[name.end..].strip_prefix('.')?.bytes().take_while(u8::is_ascii_digit).count();
        (digits > 0).then(|| &self.text[name.start..name.end + 1 + digits])
    }

    fn letter(&mut self, scope: &mut Scope) -> Parsed<Word> {
        match self.token.kind {
            Kind::Symbol(open @ ('(' | '[' | '{')) => self.nested(|parser| parser.bracket(scope, open)),
            Kind::Name if self.current() == "Comm" && !scope.has("Comm") => {
                self.advance();
                self.nested(|parser| parser.bracket(scope, '('))
            }
            Kind::Name => self.generator(scope),
            Kind::Integer if self.current() == "1" => {
                self.advance();
                Ok(scope.presentation.words.one())
            }
            Kind::Dots => fail(self.at(), "dots cannot stand for relations; write each one out"),
            _ => self.expected("a generator, `1` or a bracket"),
        }
    }

    /// A word in brackets, or a left-normed commutator.
    fn bracket(&mut self, scope: &mut Scope, open: char) -> Parsed<Word> {
        self.expect(open)?;
        let outer = std::mem::replace(&mut scope.by_lines, false);
        let mut word = self.word(scope)?;
        if open == '[' && !self.is(',') {
            return self.expected("`,` in the commutator");
        }
        while open != '{' && self.eat(',') {
            let next = self.word(scope)?;
            word = scope.presentation.words.commutator(word, next);
        }
        scope.by_lines = outer;
        self.expect(if open == '(' { ')' } else { char::from(open as u8 + 2) }).map(|()| word)
    }

    fn generator(&mut self, scope: &mut Scope) -> Parsed<Word> {
        let at = self.at();
        let run = &self.text[at..at + self.dotted(self.token).map_or(self.current().len(), str::len)];
        if matches!(run, "id" | "Id" | "e") && !scope.has(run) {
            if scope.prefixes(run).is_empty() || run == "Id" {
                if self.advance() == "Id" && self.eat('(') {
                    self.name("the name of the group")?;
                    self.expect(')')?;
                }
                return Ok(scope.presentation.words.one());
            }
            if scope.has("d") {
                return fail(at, "`id` could be the identity or i*d; write 1 or i*d");
            }
        }
        match scope.prefixes(run)[..] {
            [(number, length)] => {
                self.advance_by(length);
                Ok(scope.presentation.words.generator(number))
            }
            [] if run == "p" => unset(at, run),
            [] => fail(at, format!("{} is not one of the generators", quoted(run))),
            _ => fail(at, format!("{} can be split into generators in two ways; put `*` between them", quoted(run))),
        }
    }
}
