//! The input of ANUPQ's `pq` program: a group in keywords or as answers to its prompts, within a run of menu options.

use itertools::Itertools;

use super::lexer::Kind;
use super::paper::p_quotient;
use super::parser::{Parsed, Parser, fail, prime_field};
use super::word::{Ending, Scope};
use crate::format::definition::Definition;
use crate::group::Claims;
use crate::group::limits::check_generators;

/// Only the first three letters of a keyword count.
const KEYWORDS: [&str; 8] =
    ["prime", "classbound", "exponent", "generators", "relations", "name", "outputlevel", "metabelian"];

fn keyword(word: &str) -> Option<&'static str> {
    KEYWORDS.into_iter().find(|full| word.get(..3) == full.get(..3))
}

/// What option 1 of the menu asks for.
#[derive(Default)]
struct Request {
    name: Option<String>,
    prime: Option<u32>,
    /// `None` is ANUPQ's default of 10.
    class: Option<u64>,
    exponent: Option<(usize, i64)>,
    metabelian: bool,
    scope: Option<Scope>,
}

impl Parser<'_> {
    pub(super) fn begins_anupq(&self) -> bool {
        let is_option = self.current() == "1";
        let first = if is_option { self.after(self.token) } else { self.token };
        let is_keyword = first.kind == Kind::Name && keyword(self.spelling(first)).is_some();
        // The generators come in braces, after at most a few settings.
        let mut ahead = self
            .ahead()
            .take(32)
            .take_while(|token| !matches!(token.kind, Kind::Symbol(';' | '<' | '(' | '[' | '=') | Kind::Assign));
        let is_setting = is_keyword
            && !is_option
            && self.after(first).kind == Kind::Integer
            && keyword(self.current()) == Some("prime");
        (is_keyword || is_option && first.begins_line)
            && (is_setting || ahead.any(|token| token.kind == Kind::Symbol('{')))
    }

    /// One group, and the options of the menu that follow it.
    pub(super) fn anupq(&mut self) -> Parsed<()> {
        let (at, in_menu) = (self.at(), self.eat_phrase("1"));
        // A name may begin as a keyword does, but then its prime stands on the next line.
        let is_answer = in_menu
            && (keyword(self.current()).is_none() || {
                let mut answers = self.ahead().skip(1).take(3);
                answers.all(|token| token.kind == Kind::Integer)
            });
        let mut request = if is_answer { self.answers()? } else { self.keywords()? };
        let (Some(scope), Some(p)) = (request.scope.take(), request.prime) else {
            return fail(at, "ANUPQ input needs both `prime` and `generators`");
        };
        let class = match self.standard_menu(scope.presentation.names.len())? {
            Some(class) => class,
            None => request.class.unwrap_or(10).saturating_add(self.menu()?),
        };
        let claims = Claims { metabelian: request.metabelian, ..Claims::default() }.with_p_class(Some(class));
        let claims = p_quotient(claims, p, request.exponent)?;
        let entry = self.define(at, Definition::Presented(Box::new(scope.presentation), claims));
        self.entries[entry].name = request.name;
        Ok(())
    }

    /// Takes the rest of an input for `pq -i`, if that is what follows, and gives the class that it asks for. There the
    /// first class is only that of the quotient whose automorphisms are supplied: option 2, a file, the class, their
    /// number, their matrices, and a 0 or 1.
    fn standard_menu(&mut self, generators: usize) -> Parsed<Option<u64>> {
        let rest = &self.text[self.at()..];
        let mut lines = rest.lines().map(|line| line.split_whitespace().collect_vec()).filter(|line| !line.is_empty());
        let mut heading = Vec::new();
        while heading.len() < 4
            && let Some(line) = lines.next()
        {
            heading.extend(line);
        }
        let ["2", _, class, count] = heading[..] else { return Ok(None) };
        let (Ok(class), Ok(count @ 1..)) = (class.parse(), count.parse::<usize>()) else { return Ok(None) };
        let body = lines.take_while(|line| line.iter().all(|x| x.parse::<u32>().is_ok())).collect_vec();
        let width = body.first().map_or(0, Vec::len);
        let rows = if width == 1 { count } else { body.iter().take_while(|row| row.len() == width).count() };
        let after = body.get(rows..).unwrap_or_default().concat();
        if rows % count != 0 || rows / count > generators || !matches!(after[..], ["0" | "1"] | ["0" | "1", "0" | "7"])
        {
            return Ok(None);
        }
        self.advance();
        self.unspaced();
        while self.eat_kind(Kind::Integer) {}
        if self.token.kind == Kind::Eof { Ok(Some(class)) } else { self.expected("the end of the input for `pq -i`") }
    }

    /// Takes the options up to the next group, and counts those that add a class.
    fn menu(&mut self) -> Parsed<u64> {
        let mut classes = 0;
        let mut has_cover = false;
        while self.token.kind == Kind::Integer && self.current() != "1" {
            match (self.at(), self.advance()) {
                (at, "0" | "10")
                    if self.token.kind == Kind::Integer
                        && self.current().parse::<u8>() != Ok(0)
                        && !self.begins_anupq() =>
                {
                    return fail(at, "ANUPQ's main menu ends here, but more follows; give the group alone");
                }
                (_, "0" | "10") => break,
                (_, "2") => drop(self.unspaced()),
                (_, "4") => {}
                (_, "7") => has_cover = true,
                (_, "5") => drop(self.literal()?),
                (_, "6") if !has_cover => classes += 1,
                (at, "9") => {
                    self.remarks.push((at, "the rest computes descendants, and is not read".into()));
                    self.advance_by(self.text.len() - self.at());
                }
                (at, option) => return fail(at, format!("option {option} of ANUPQ's menu could change the group")),
            }
        }
        Ok(classes)
    }

    /// Takes the text up to the next blank.
    fn unspaced(&mut self) -> String {
        let length = self.text[self.at()..].find([' ', '\t', '\n', ';']).unwrap_or(self.text.len() - self.at());
        self.advance_by(length).into()
    }

    fn setting(&mut self, keyword: &str, request: &mut Request) -> Parsed<()> {
        let at = self.at();
        match keyword {
            "name" => request.name = Some(self.unspaced()),
            "prime" => request.prime = Some(prime_field(at, self.integer()?)?.p()),
            "classbound" => {
                let class = u64::try_from(self.integer()?).or_else(|_| fail(at, "the class must not be negative"))?;
                request.class = (class > 0).then_some(class);
            }
            "exponent" => request.exponent = Some((at, self.integer()?)).filter(|&(_, exponent)| exponent != 0),
            "outputlevel" => drop(self.integer()?),
            "generators" => {
                self.expect('{')?;
                let mut names = Vec::new();
                while self.token.kind == Kind::Name {
                    names.extend(self.generator_names()?);
                    check_generators(names.len())?;
                }
                request.scope = Some(Scope::new(at, names)?);
                self.expect('}')?;
            }
            "relations" => {
                let Some(scope) = &mut request.scope else { return fail(at, "the generators must come first") };
                scope.ending = Ending::Blank;
                self.expect('{')?;
                while !self.eat('}') {
                    if !(self.eat(',') || self.eat(';')) {
                        self.add_relation(scope)?;
                    }
                }
            }
            _ => request.metabelian = true,
        }
        Ok(())
    }

    /// The input of `pq -k`, up to its `;`.
    fn keywords(&mut self) -> Parsed<Request> {
        let (mut request, mut seen) = (Request::default(), Vec::new());
        while !self.eat(';') {
            let (at, word) = (self.at(), self.name("a keyword of ANUPQ, or its closing `;`")?);
            let Some(keyword) = keyword(word) else {
                return fail(at, format!("expected one of ANUPQ's keywords: {}", KEYWORDS.join(", ")));
            };
            if seen.contains(&keyword) {
                return fail(at, format!("`{keyword}` is given twice; end each group with `;`"));
            }
            seen.push(keyword);
            self.setting(keyword, &mut request)?;
        }
        Ok(request)
    }

    /// The input of `pq` without `-k`.
    fn answers(&mut self) -> Parsed<Request> {
        let mut request = Request::default();
        let prompts = ["name", "prime", "classbound", "outputlevel", "generators", "relations", "exponent"];
        prompts.into_iter().try_for_each(|keyword| self.setting(keyword, &mut request)).map(|()| request)
    }
}
