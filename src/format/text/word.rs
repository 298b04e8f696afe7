//! Words and relations as they are written by hand: `ab^{-1}[a,b,c]^p`.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::indices;
use super::lexer::{self, Kind, Mode};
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
    pub(super) ending: Ending,
    /// The letter of an index that had no value, when that is why the last relation could not be read.
    pub(super) unbound: Option<String>,
    /// Whether the last relation named a generator by indices for which there is none.
    pub(super) is_out_of_range: bool,
    /// For a text that has lost its superscripts, whether an exponent such as that of `a4` has shown so.
    pub(super) flat_exponents: Option<bool>,
    /// Whether the relation that is being read has had an `=`.
    has_equals: bool,
}

/// What ends a word where no operator joins the next factor.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    /// Nothing, as within brackets.
    Never,
    /// A new line, if both lines are equations.
    Equation,
    /// A new line, as in printed groups.
    Line,
    /// Any blank, as in ANUPQ's input.
    Blank,
}

/// Words that end a relation in prose.
const PROSE: [&str; 8] = ["central", "is", "are", "and", "class", "exponent", "for", "where"];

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
        Ok(Self { presentation, numbers, longest, ..Self::exact(Vec::new())? })
    }

    /// For words that this crate wrote, in which names that differ only in their spelling are different.
    pub(super) fn exact(names: Vec<String>) -> Parsed<Self> {
        let numbers = names.iter().cloned().zip(0..).collect();
        Ok(Self {
            presentation: Presentation::new(names)?,
            numbers,
            longest: 0,
            ending: Ending::Equation,
            unbound: None,
            is_out_of_range: false,
            flat_exponents: None,
            has_equals: false,
        })
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.number(name).is_some()
    }

    pub(super) fn number(&self, name: &str) -> Option<usize> {
        self.numbers.get(name).or_else(|| self.numbers.get(&lexer::key(name))).copied()
    }

    /// The generators that a run of letters can begin with, each with its length.
    pub(super) fn prefixes(&self, run: &str) -> Vec<(usize, usize)> {
        if let Some(number) = self.number(run) {
            return vec![(number, run.len())];
        }
        let begins_factor = |c: char| c.is_alphabetic() || c.is_ascii_digit() && self.flat_exponents.is_some();
        let ends = run.char_indices().skip(1).filter(|&(_, c)| begins_factor(c) && !run.starts_with('\\'));
        // The `i` of `x_i` is an index, and not a second generator.
        let ends = ends.filter(|&(end, _)| end >= lexer::first_letter(run) || !indices::has_letter_index(run));
        let keys = ends.map(|(end, _)| (lexer::key(&run[..end]), end)).take_while(|(key, _)| key.len() <= self.longest);
        keys.filter_map(|(key, end)| Some((*self.numbers.get(&key)?, end))).collect()
    }
}

impl Parser<'_> {
    /// Words joined by `=`, all of which are equal; or one word, which is returned and not yet added.
    pub(super) fn relation(&mut self, scope: &mut Scope) -> Parsed<Option<Word>> {
        scope.has_equals = false;
        let mut sides: SmallVec<[_; 4]> = smallvec![(self.at(), self.word(scope)?)];
        while self.eat('=') {
            scope.has_equals = true;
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
            let (exponent, kind) = (if self.is('/') { -1 } else { 1 }, self.token.kind);
            match kind {
                // The `*]` of Magma's lists is no product.
                Kind::Symbol('*') if self.text[self.token.end..].starts_with(']') => return Ok(word),
                Kind::Symbol('/') if scope.ending == Ending::Blank => {
                    return fail(self.at(), "ANUPQ has no `/`, and would begin a new relator here; write `* x^-1`");
                }
                Kind::Symbol('*' | '/') => drop(self.advance()),
                Kind::Symbol('.')
                    if self.mode == Mode::Presentation && self.after(self.token).kind != Kind::Symbol('>') =>
                {
                    self.advance();
                }
                Kind::Name | Kind::Symbol('[' | '(' | '{') if self.is_next_factor(scope)? => {}
                _ => return Ok(word),
            }
            let factor = self.powered(scope)?;
            let factor = scope.presentation.words.power(factor, exponent);
            word = scope.presentation.words.product(word, factor);
        }
    }

    /// Whether the name or bracket that comes next, with no operator before it, goes on with the word.
    fn is_next_factor(&mut self, scope: &Scope) -> Parsed<bool> {
        let is_prose = self.token.kind == Kind::Name && PROSE.contains(&self.current()) && !scope.has(self.current());
        Ok(match scope.ending {
            Ending::Blank if !self.token.spaced => return self.expected("`*`, which ANUPQ needs between factors"),
            Ending::Blank => false,
            Ending::Line if self.token.begins_line => false,
            _ if is_prose => false,
            Ending::Equation if (self.token.spaced || self.is('(')) && self.begins_range(scope) => false,
            Ending::Equation if self.token.apart => {
                let mut depth = 0isize;
                let mut line = self.ahead().take(4096).enumerate().take_while(|&(k, token)| {
                    depth += isize::from(matches!(token.kind, Kind::Symbol('[' | '(' | '{')));
                    depth -= isize::from(matches!(token.kind, Kind::Symbol(']' | ')' | '}')));
                    (k == 0 || !token.apart || token.kind == Kind::Symbol('='))
                        && (depth > 0 || !matches!(token.kind, Kind::Symbol(',' | ';' | '>')))
                });
                let is_new = scope.has_equals && line.any(|(_, token)| token.kind == Kind::Symbol('='));
                if !is_new {
                    let remark = "this is multiplied onto the word before it; a new relation needs a comma";
                    self.remarks.push((self.at(), remark.into()));
                }
                !is_new
            }
            _ => true,
        })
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
                Kind::Integer | Kind::Symbol('-') if scope.flat_exponents.is_some() && !self.token.spaced => {
                    scope.flat_exponents = scope.flat_exponents.max(Some(kind == Kind::Integer));
                    Ok(self.sign() * self.literal()?)
                }
                _ if !self.eat('^') => return Ok(word),
                _ if self.token.kind == Kind::Integer => Ok(self.literal()?),
                _ if self.names_generator(scope) => {
                    let conjugator = self.letter(scope)?;
                    // GAP prints the conjugate of g by the inverse of h as `g ^ h^-1`.
                    let is_inverse = scope.ending == Ending::Line && self.eat_phrase("^ - 1");
                    Err(scope.presentation.words.power(conjugator, if is_inverse { -1 } else { 1 }))
                }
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
            Kind::Name => {
                let name = self.spelling(token);
                self.dotted(token).is_some() || !scope.prefixes(name).is_empty() || indices::has_letter_index(name)
            }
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
        let outer = scope.ending;
        scope.ending = if outer == Ending::Blank { outer } else { Ending::Never };
        let word = self.entries_of_bracket(scope, open);
        scope.ending = outer;
        word
    }

    fn entries_of_bracket(&mut self, scope: &mut Scope, open: char) -> Parsed<Word> {
        let mut word = self.word(scope)?;
        if open == '[' && !self.is(',') {
            return self.expected("`,` in the commutator");
        }
        while open != '{' && self.eat(',') {
            let next = self.word(scope)?;
            word = scope.presentation.words.commutator(word, next);
        }
        self.expect(if open == '(' { ')' } else { char::from(open as u8 + 2) }).map(|()| word)
    }

    fn generator(&mut self, scope: &mut Scope) -> Parsed<Word> {
        let at = self.at();
        let run = &self.text[at..at + self.dotted(self.token).map_or(self.current().len(), str::len)];
        if let Some(number) = scope.number(run) {
            self.advance_by(run.len());
            return Ok(scope.presentation.words.generator(number));
        }
        if matches!(run, "id" | "Id" | "e") {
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
            [] if indices::has_letter_index(run) => {
                self.indexed_generator(scope).map(|number| scope.presentation.words.generator(number))
            }
            [] if run == "p" => unset(at, run),
            [] => fail(at, format!("{} is not one of the generators", quoted(run))),
            _ => fail(at, format!("{} can be split into generators in two ways; put `*` between them", quoted(run))),
        }
    }
}
