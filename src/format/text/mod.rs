//! Every format that is read as a whole text: presentations, printed groups, scripts and matrices of forms.
//!
//! The text is cleaned, and parsed by recursive descent over the lexer's tokens into definitions. Each definition
//! becomes a group only when its record is asked for, so one that is refused does not cost the others.

pub(super) mod clean;
mod codes;
mod forms;
mod lexer;
mod paper;
mod parser;
mod printed;
mod scalar;
mod script;
mod word;

use lexer::Kind;
use parser::{Entry, Parsed, Parser, fail};
use script::Value;

use super::{InputFormat, ReadError, ReadOptions, Record};
use crate::group::limits::check_memory;
use crate::group::{Claims, Element, Fault, MarkedGroup, Presentation};
use crate::{Field, Matrix, Space};

enum Definition {
    Presented(Box<Presentation>, Claims),
    Permutations(Vec<Vec<u32>>, Option<Vec<String>>),
    Matrices(Vec<Matrix>, Option<Vec<String>>),
    Span(Field, usize, Vec<Matrix>),
    Refused(Fault),
}

/// The definitions of a stretch of the text.
struct Part {
    start: usize,
    joins: Vec<usize>,
    entries: std::vec::IntoIter<Entry>,
}

impl Part {
    fn parse(text: &[u8], start: usize, options: &ReadOptions) -> Parsed<Self> {
        let shifted = |fault: Fault| Fault { at: fault.at.map(|at| start + at), ..fault };
        check_memory(2 * text.len())?;
        let clean::Clean { text, joins } = clean::clean(text).map_err(shifted)?;
        let (mut part, mut parser) =
            (Self { start, joins, entries: Vec::new().into_iter() }, Parser::new(&text, options));
        parser.file().map_err(|fault| Fault { at: fault.at.map(|at| part.offset(at)), ..fault })?;
        parser.entries.retain(|entry| !entry.is_step);
        part.entries = parser.entries.into_iter();
        Ok(part)
    }

    /// The offset in the user's text.
    fn offset(&self, at: usize) -> usize {
        self.start + at + 2 * self.joins.partition_point(|&join| join <= at)
    }
}

/// What was typed if it defines groups, and otherwise the groups that were printed.
fn parts(text: &[u8], options: &ReadOptions) -> Parsed<Vec<Part>> {
    check_memory(text.len())?;
    let Some(transcript) = clean::transcript(text) else { return Ok(vec![Part::parse(text, 0, options)?]) };
    let typed = Part::parse(&transcript.typed, 0, options);
    if typed.as_ref().is_ok_and(|part| part.entries.len() > 0) {
        return typed.map(|part| vec![part]);
    }
    let shows_group = |text: &[u8]| {
        let marks =
            ["pc-group", "GrpPC", " = id", "Group(", "generators = [", "Finitely presented", "Permutation group"];
        let holds = |mark: &str| memchr::memmem::find(text, mark.as_bytes()).is_some();
        // GAP shows a pc group as `Group([ f1, f2 ])`, which says nothing about it.
        marks.into_iter().any(holds) && !holds("Group([ f") && !holds("Group( [ f")
    };
    let printed = transcript.printed.into_iter().filter(|range| shows_group(&text[range.clone()]));
    let printed: Vec<Part> =
        printed.map(|range| Part::parse(&text[range.clone()], range.start, options)).collect::<Parsed<_>>()?;
    if printed.is_empty() { typed.map(|part| vec![part]) } else { Ok(printed) }
}

pub(super) fn records(text: Vec<u8>, options: ReadOptions) -> impl Iterator<Item = Result<Record, ReadError>> + Send {
    let error = |text: &[u8], fault: Fault| match fault.at {
        Some(at) => ReadError::within(text, (1, 1), at, fault.error),
        None => ReadError::caused(None, fault.error),
    };
    let (mut parts, mut failure) = match parts(&text, &options) {
        Ok(parts) => (parts.into_iter().peekable(), None),
        Err(fault) => (Vec::new().into_iter().peekable(), Some(error(&text, fault))),
    };
    // The last offset whose line is known, and that line.
    let mut known = (0, 1);
    std::iter::from_fn(move || {
        while parts.next_if(|part| part.entries.len() == 0).is_some() {}
        let Some(part) = parts.peek_mut() else { return failure.take().map(Err) };
        let Entry { name, at, definition, notices, .. } = part.entries.next()?;
        let start = part.offset(at).min(text.len());
        let (from, line) = if start < known.0 { (0, 1) } else { known };
        known = (start, line + memchr::memchr_iter(b'\n', &text[from..start]).count());
        Some(match definition.into_record(&options) {
            Ok(mut record) => {
                record.notices.extend(notices);
                record.name = name;
                Ok(record.at((known.1, 1)))
            }
            Err(fault) => Err(error(&text, Fault { at: Some(fault.at.map_or(start, |at| part.offset(at))), ..fault })),
        })
    })
}

impl Definition {
    fn into_record(self, options: &ReadOptions) -> Parsed<Record> {
        let control = &options.control;
        control.check()?;
        let group = match self {
            Self::Presented(presentation, mut claims) => {
                let mut presentation = *presentation;
                if options.from == Some(InputFormat::Pc) {
                    presentation = presentation.with_sides();
                    (claims.pc, claims.powers_omitted) = (true, true);
                }
                (claims.quotient, claims.prime) = (options.quotient, claims.prime.or(options.prime));
                presentation.into_group(claims, control)?
            }
            Self::Permutations(generators, names) => MarkedGroup::of_permutations(generators, names, control)?,
            Self::Matrices(generators, names) => MarkedGroup::of_matrices(generators, names, control)?,
            Self::Span(field, n, matrices) => {
                let given = matrices.len();
                return Ok(Record::of_span(Space::new(field, n, matrices)?, given));
            }
            Self::Refused(fault) => return Err(fault),
        };
        Ok(Record::from(group))
    }
}

impl Parser<'_> {
    fn file(&mut self) -> Parsed<()> {
        while self.token.kind != Kind::Eof {
            self.spend(1)?;
            if !(self.eat(';') || self.eat(',') || self.eat('.') || self.item()?) {
                self.statement()?;
            }
        }
        Ok(())
    }

    /// Takes anything but a statement of a script, and says whether there was such a thing.
    fn item(&mut self) -> Parsed<bool> {
        let (at, start, second) = (self.at(), self.token, self.after(self.token));
        let is_keyword =
            matches!(self.current(), "prime" | "name" | "class" | "classbound" | "generators" | "exponent");
        if self.eat_any(&["pc - group with", "cyclic pc - group with"]) {
            self.gap_display(at)?;
        } else if self.eat_phrase("trivial pc - group") {
            self.define(at, Definition::Permutations(Vec::new(), None));
        } else if self.eat_any(&["< pc group", "< fp group", "< permutation group", "< matrix group"])
            || !self.variables.contains_key("f1") && self.eat_phrase("Group ( [ f1")
        {
            return fail(at, "GAP's short description does not determine the group; paste the output of Display(G)");
        } else if self.eat_phrase("GrpPC") {
            self.magma_pc(at)?;
        } else if self.eat_phrase("Finitely presented group") {
            self.magma_fp(at)?;
        } else if self.eat_phrase("Permutation group") {
            self.magma_permutations(at)?;
        } else if self.eat_phrase("generators =") {
            self.gap_fp_display(at)?;
        } else if is_keyword && matches!(second.kind, Kind::Integer | Kind::Name | Kind::Symbol('{')) {
            self.anupq()?;
        } else if self.begins_relation(start) {
            self.bare_relations()?;
        } else {
            return self.equation();
        }
        Ok(true)
    }

    /// `p = 3`, or a presentation or a matrix of forms, with or without `G =` before it.
    fn equation(&mut self) -> Parsed<bool> {
        let (at, start) = (self.at(), self.token);
        let (mut name, mut is_assignment) = (None, false);
        if start.kind == Kind::Name {
            self.advance();
            // The arguments of a name such as B(x, y, z) or G(p).
            let is_plain = |kind| matches!(kind, Kind::Name | Kind::Integer | Kind::Symbol(','));
            let close = self.ahead().skip(1).take(200).find(|token| !is_plain(token.kind));
            let close = close.filter(|token| self.is('(') && token.kind == Kind::Symbol(')'));
            if let Some(close) = close {
                self.token = self.after(close);
            }
            name = Some(lexer::shown(&self.text[at..close.unwrap_or(start).end]));
            is_assignment = self.eat_kind(Kind::Assign);
            if !(is_assignment || self.eat('=') || self.eat(':')) {
                self.token = start;
                return Ok(false);
            }
        }
        // `M := [[0, 1], [1, 0]]` may be a generator in a script; `B := [[0, x], [-x, 0]]` is not.
        let is_unknown = |token: lexer::Token| {
            token.kind == Kind::Name
                && self.after(token).kind != Kind::Symbol('(')
                && !self.variables.contains_key(self.spelling(token))
        };
        let has_variable = || self.ahead().take_while(|token| token.kind != Kind::Symbol(';')).any(is_unknown);
        let entry = if self.is('<') {
            self.presentation()?
        } else if self.begins_forms() && !self.is_plain_zero(name.is_some()) && (!is_assignment || has_variable()) {
            self.forms()?
        } else if name.is_some() && !is_assignment && !self.begins_call() {
            let value = Value::Integer(self.integer()?.into());
            return self.assign(at, &lexer::key(self.spelling(start)), value).map(|()| true);
        } else {
            self.token = start;
            return Ok(false);
        };
        (self.entries[entry].name, self.entries[entry].at) = (name, at);
        Ok(true)
    }

    /// Whether this is the 0 of `w = 0`.
    fn is_plain_zero(&self, is_named: bool) -> bool {
        is_named && self.token.kind == Kind::Integer && !self.token.begins_line
    }

    fn begins_call(&self) -> bool {
        self.token.kind == Kind::Name && self.current().len() > 3 && self.parameter(self.current()).is_none()
    }
}

/// The elements that words in the group's own generators stand for. An error comes with the number of its word.
pub(super) fn elements<'w>(
    group: &MarkedGroup,
    words: impl Iterator<Item = &'w str>,
) -> Result<Vec<Element>, (usize, Fault)> {
    let options = ReadOptions::default();
    let mut scope = word::Scope::exact(group.names().to_vec()).map_err(|fault| (0, fault))?;
    let mut parse = |text: &str| {
        let mut parser = Parser::new(text, &options);
        let word = parser.word(&mut scope)?;
        if parser.token.kind != Kind::Eof {
            return fail(parser.at(), "the word does not end where it should");
        }
        Ok(group.value(&std::mem::take(&mut scope.presentation.words), word)?)
    };
    words.enumerate().map(|(k, text)| parse(text).map_err(|fault| (k, fault))).collect()
}
