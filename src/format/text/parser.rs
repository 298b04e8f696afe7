//! The state of reading a text: the place in it, the values of its names, and the groups found so far.

use rustc_hash::FxHashMap;

use super::lexer::{self, Kind, Mode, Token};
use super::value::{Family, Script, Value};
use crate::Field;
use crate::format::clean::NOT_UTF8;
use crate::format::definition::Definition;
use crate::format::definition::Stated;
use crate::format::dialect::Dialect;
use crate::format::error::quoted;
pub(super) use crate::format::error::{Parsed, fail, prime_field};
use crate::format::{ReadOptions, limits};
use crate::group::limits::{check_generators, check_memory};
use crate::group::{Fault, Words};

/// A group or space of the text.
pub(super) struct Entry {
    pub(super) name: Option<String>,
    pub(super) at: usize,
    pub(super) definition: Definition,
    /// Whether it only serves to define another.
    pub(super) is_step: bool,
    pub(super) notices: Vec<String>,
    pub(super) stated: Stated,
}

/// The one letter beside x, which is an element of the field.
#[derive(Default)]
pub(super) struct Constant {
    /// The start of the equation that it is a root of.
    pub(super) equation: Option<Token>,
    /// Its name and its value, once a polynomial has used it.
    pub(super) known: Option<(String, Field, u32)>,
}

pub(super) struct Parser<'a> {
    pub(super) text: &'a str,
    pub(super) token: Token,
    pub(super) mode: Mode,
    pub(super) dialect: Dialect,
    pub(super) options: &'a ReadOptions,
    pub(super) variables: FxHashMap<String, Value>,
    /// The words of a script, and the free groups that they lie in.
    pub(super) words: Words,
    pub(super) families: Vec<Family>,
    pub(super) script: Script<'a>,
    /// What was left unread or was assumed, each with its place.
    pub(super) remarks: Vec<(usize, String)>,
    /// Whether the text holds more than statements: a presentation, a matrix of forms or a printed group.
    pub(super) has_items: bool,
    /// The lists of printed groups that are open.
    pub(super) open_lists: usize,
    pub(super) constant: Constant,
    pub(super) entries: Vec<Entry>,
    pub(super) depth: usize,
    /// The values computed so far, and the number at which the limits are checked again.
    cells: usize,
    next_audit: usize,
}

/// Nesting up to this depth fits on any thread's stack.
const SHALLOW: usize = 48;
const DEEP_STACK: usize = limits::DEPTH * if cfg!(debug_assertions) { 24 << 10 } else { 4 << 10 };

impl<'a> Parser<'a> {
    pub(super) fn new(text: &'a str, options: &'a ReadOptions, dialect: Dialect) -> Self {
        let prime = options.prime.map(|p| ("p".to_owned(), i64::from(p)));
        let given =
            prime.iter().chain(&options.parameters).map(|(name, x)| (lexer::key(name), Value::Integer((*x).into())));
        Self {
            text,
            token: lexer::token(text, 0, Mode::Plain),
            mode: Mode::Plain,
            dialect,
            options,
            variables: given.collect(),
            words: Words::default(),
            families: Vec::new(),
            entries: Vec::new(),
            script: Script::default(),
            remarks: Vec::new(),
            has_items: false,
            open_lists: 0,
            constant: Constant::default(),
            depth: 0,
            cells: 0,
            next_audit: 0,
        }
    }

    /// Parses all of another text, with the same variables. Its faults are placed at `at`.
    pub(super) fn aside<T>(
        &mut self,
        at: usize,
        text: &str,
        parse: impl FnOnce(&mut Parser) -> Parsed<T>,
    ) -> Parsed<T> {
        let mut inner = Parser::new(text, self.options, self.dialect);
        inner.depth = self.depth;
        inner.next_audit = 1 << 12;
        std::mem::swap(&mut inner.variables, &mut self.variables);
        let value = parse(&mut inner);
        std::mem::swap(&mut inner.variables, &mut self.variables);
        let whole = |value| if inner.token.kind == Kind::Eof { Ok(value) } else { inner.expected("nothing more") };
        let value = value.and_then(whole).map_err(|fault| Fault { at: Some(at), ..fault })?;
        self.spend(inner.cells).map(|()| value)
    }

    pub(super) fn at(&self) -> usize {
        self.token.start
    }

    /// The text before the current token.
    pub(super) fn passed(&self) -> &'a str {
        &self.text[..self.at()]
    }

    pub(super) fn spelling(&self, token: Token) -> &'a str {
        &self.text[token.start..token.end]
    }

    pub(super) fn current(&self) -> &'a str {
        self.spelling(self.token)
    }

    pub(super) fn after(&self, token: Token) -> Token {
        lexer::token(self.text, token.end, self.mode)
    }

    /// The current token and those that follow.
    pub(super) fn ahead(&self) -> impl Iterator<Item = Token> + use<'a> {
        let (text, mode) = (self.text, self.mode);
        let next = move |token: &Token| (token.kind != Kind::Eof).then(|| lexer::token(text, token.end, mode));
        std::iter::successors(Some(self.token), next)
    }

    pub(super) fn advance(&mut self) -> &'a str {
        let taken = self.current();
        self.token = self.after(self.token);
        taken
    }

    /// Takes the first bytes of the current token.
    pub(super) fn advance_by(&mut self, length: usize) -> &'a str {
        let taken = &self.text[self.at()..][..length];
        self.token = lexer::token(self.text, self.at() + length, self.mode);
        taken
    }

    /// The blank space before the current token, if it begins a line.
    pub(super) fn indent(&self) -> Option<usize> {
        self.token
            .begins_line
            .then(|| self.text[..self.at()].bytes().rev().take(1 << 10).take_while(|&byte| byte != b'\n').count())
    }

    pub(super) fn is(&self, symbol: char) -> bool {
        self.token.kind == Kind::Symbol(symbol)
    }

    pub(super) fn eat_kind(&mut self, kind: Kind) -> bool {
        (self.token.kind == kind).then(|| self.advance()).is_some()
    }

    pub(super) fn eat(&mut self, symbol: char) -> bool {
        self.eat_kind(Kind::Symbol(symbol))
    }

    /// Takes the tokens of a phrase, given with spaces between them, if they come next. Case does not matter.
    pub(super) fn eat_phrase(&mut self, phrase: &str) -> bool {
        let mut token = self.token;
        if self.text.as_bytes().get(token.start).is_none_or(|first| !first.eq_ignore_ascii_case(&phrase.as_bytes()[0]))
        {
            return false;
        }
        for word in phrase.split(' ') {
            if !self.spelling(token).eq_ignore_ascii_case(word) {
                return false;
            }
            token = self.after(token);
        }
        self.token = token;
        true
    }

    pub(super) fn eat_any(&mut self, phrases: &[&str]) -> bool {
        phrases.iter().any(|phrase| self.eat_phrase(phrase))
    }

    pub(super) fn expect(&mut self, symbol: char) -> Parsed<()> {
        if self.eat(symbol) { Ok(()) } else { self.expected(&format!("`{symbol}`")) }
    }

    pub(super) fn expect_phrase(&mut self, phrase: &str) -> Parsed<()> {
        if self.eat_phrase(phrase) { Ok(()) } else { self.expected(&format!("`{phrase}`")) }
    }

    pub(super) fn name(&mut self, what: &str) -> Parsed<&'a str> {
        if self.token.kind == Kind::Name { Ok(self.advance()) } else { self.expected(what) }
    }

    pub(super) fn expected<T>(&self, what: &str) -> Parsed<T> {
        match self.token.kind {
            Kind::Eof => fail(self.text.trim_end().len(), format!("the text is cut short: expected {what}")),
            Kind::Symbol(NOT_UTF8) => fail(self.at(), "this byte is not UTF-8; save the file as UTF-8 or UTF-16"),
            _ => fail(self.at(), format!("expected {what}, found {}", quoted(self.current()))),
        }
    }

    /// Accounts for `cells` more stored values, which bounds what a short text can ask for.
    #[inline]
    pub(super) fn spend(&mut self, cells: usize) -> Parsed<()> {
        self.cells = self.cells.saturating_add(cells);
        if self.cells > self.next_audit { self.audit() } else { Ok(()) }
    }

    #[cold]
    fn audit(&mut self) -> Parsed<()> {
        let limit = limits::SPARE_CELLS + 4 * self.text.len();
        if self.cells > limit {
            return fail(self.at(), "this computes more values than the limit for a text of its length");
        }
        self.options.control.check()?;
        // A list of values that doubles needs about this much.
        check_memory(96 * self.cells.min(1 << 24) + 32 * self.cells)
            .map_err(|error| Fault::from(error).or_at(self.at()))?;
        self.next_audit = limit.min(self.cells + self.cells / 4);
        Ok(())
    }

    /// Parses one level of brackets. Deep nesting moves to a thread whose stack can hold it.
    pub(super) fn nested<T: Send>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T> + Send) -> Parsed<T> {
        let at = self.at();
        if self.depth == limits::DEPTH {
            return fail(at, format!("brackets are nested deeper than the limit of {}", limits::DEPTH));
        }
        self.depth += 1;
        let result = if self.depth == SHALLOW { on_deep_stack(at, Box::new(|| parse(self))) } else { parse(self) };
        self.depth -= 1;
        result
    }

    pub(super) fn check_generators(&self, at: usize, count: usize) -> Parsed<()> {
        check_generators(count).map_err(|error| Fault::from(error).or_at(at))
    }

    pub(super) fn define(&mut self, at: usize, definition: Definition) -> usize {
        // In a script, p is a variable like any other.
        let is_stated = !self.script.is_code && !self.dialect.goes_by_lines() && self.options.given("p").is_none();
        let prime = self.parameter("p").filter(|_| is_stated).and_then(|p| prime_field(at, p).ok());
        let stated = Stated { prime: prime.map(Field::p), order: None };
        self.entries.push(Entry { name: None, at, definition, is_step: false, notices: Vec::new(), stated });
        self.entries.len() - 1
    }

    /// Gives a name its value, unless the user has given it another.
    pub(super) fn assign(&mut self, at: usize, name: &str, value: Value) -> Parsed<()> {
        if let (Some(given), Value::Integer(own)) = (self.options.given(name), &value)
            && *own != given.into()
        {
            return fail(at, format!("the text sets {name} to {own}, but the options set it to {given}"));
        }
        self.variables.insert(name.into(), value);
        Ok(())
    }
}

#[inline(never)]
fn on_deep_stack<T: Send>(at: usize, parse: Box<dyn FnOnce() -> Parsed<T> + Send + '_>) -> Parsed<T> {
    std::thread::scope(|scope| match std::thread::Builder::new().stack_size(DEEP_STACK).spawn_scoped(scope, parse) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(_) => fail(at, "there is not enough memory for brackets nested this deep"),
    })
}
