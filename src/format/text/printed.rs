//! Groups as GAP and Magma print them.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::{Kind, Token};
use super::parser::{Parsed, Parser, fail};
use super::word::{Ending, Scope};
use crate::format::codes::prime_power;
use crate::format::definition::Definition;
use crate::group::limits::check_generators;
use crate::group::{Claims, Fault};

/// A key that puts `x2` before `x10`.
fn natural(name: &str) -> (String, usize, String) {
    (name.trim_end_matches(|c: char| c.is_ascii_digit()).into(), name.len(), name.into())
}

impl Parser<'_> {
    /// Whether a relation such as `g1^3 = ...`, `g2^g1 = ...` or `[g2,g1] = ...` begins at this token. Among Magma's
    /// relations `a = ...` is one too.
    pub(super) fn begins_relation(&self, token: Token, is_magma: bool) -> bool {
        let second = self.after(token);
        let opens = match (token.kind, second.kind) {
            (Kind::Name, Kind::Symbol('^' | '*') | Kind::Superscript) => true,
            (Kind::Name, Kind::Symbol('=')) => {
                is_magma && matches!(self.after(second).kind, Kind::Name | Kind::Symbol('('))
            }
            (Kind::Name, _) => self.dotted(token).is_some(),
            (first, second) => {
                matches!(first, Kind::Symbol('[' | '(')) && matches!(second, Kind::Name | Kind::Symbol('[' | '('))
            }
        };
        // A long left side is broken after an operator.
        let mut previous = token.kind;
        let line = std::iter::successors(Some(second), |&token| Some(self.after(token))).take(if is_magma {
            4096
        } else {
            64
        });
        let mut line = line.take_while(|token| {
            let is_joined = matches!(std::mem::replace(&mut previous, token.kind), Kind::Symbol('*' | '^'));
            token.kind != Kind::Eof && (!token.begins_line || is_joined || token.kind == Kind::Symbol('='))
        });
        opens && line.any(|token| token.kind == Kind::Symbol('='))
    }

    /// Relations, one a line or between commas, up to the first line that is none or that is `end`.
    fn relation_lines(&mut self, scope: &mut Scope, end: usize, is_magma: bool) -> Parsed<()> {
        scope.ending = Ending::Line;
        while self.at() < end && self.begins_relation(self.token, is_magma) {
            self.add_relation(scope)?;
            let parted = self.eat(',');
            if parted && self.open_lists == 0 && !self.begins_relation(self.token, is_magma) {
                return self.expected("another relation after the comma");
            }
            if !(parted || self.token.begins_line || self.token.kind == Kind::Eof || self.open_lists > 0) {
                return self.expected("the end of the relation");
            }
        }
        Ok(())
    }

    /// The generators of the relations that follow, whether `id` is among their words, and where they end.
    fn survey(&self, is_magma: bool) -> (Vec<String>, bool, usize) {
        let (mut names, mut seen, mut end) = (Vec::new(), FxHashSet::default(), self.text.len());
        let (mut previous, mut first_power) = (Kind::Eof, None);
        for token in self.ahead() {
            let joined = |kind| matches!(kind, Kind::Symbol('*' | '^' | '=' | '-'));
            if token.begins_line && !joined(previous) && !joined(token.kind) {
                let power =
                    (!is_magma && token.kind == Kind::Name && self.after(self.after(token)).kind == Kind::Integer)
                        .then(|| self.spelling(token));
                // The first power relation once more is the start of the next group.
                if !self.begins_relation(token, is_magma) || power.is_some() && power == first_power {
                    end = token.start;
                    break;
                }
                first_power = first_power.or(power);
            }
            let name = self.spelling(token);
            if token.kind == Kind::Name && self.parameter(name).is_none() && name != "p" && seen.insert(name) {
                names.extend((name != "id").then(|| name.to_owned()));
            }
            if check_generators(names.len()).is_err() {
                break;
            }
            previous = token.kind;
        }
        (names, seen.contains("id"), end)
    }

    /// The output of `PrintPcPresentation` and `PrintPcpPresentation`, or any other bare list of relations.
    pub(super) fn bare_relations(&mut self) -> Parsed<usize> {
        let (at, (names, has_id, end)) = (self.at(), self.survey(false));
        let number = |name: &str| name.trim_start_matches(char::is_alphabetic).parse::<u64>().ok();
        // Only GAP's own way of printing shows that omitted relations are trivial.
        let pc = has_id && names.iter().all(|name| number(name).is_some());
        if !pc
            && let Some(name) = names.iter().find(|name| super::lexer::first_letter(name) < name.len() || *name == "e")
        {
            return fail(
                at,
                format!("it is not plain whether `{name}` is a generator; write <generators | relations>"),
            );
        }
        let mut names: Vec<String> = names.into_iter().sorted_by_key(|name| natural(name)).collect();
        let stem =
            names.first().map(|name| natural(name).0).filter(|stem| names.iter().all(|name| natural(name).0 == *stem));
        if let Some(stem) = stem.filter(|_| pc) {
            // GAP prints nothing for an infinite generator that commutes with the others.
            let count = names.iter().filter_map(|name| number(name)).max().unwrap_or(0);
            self.check_generators(at, usize::try_from(count).unwrap_or(usize::MAX))?;
            let first = u64::from(number(&names[0]) != Some(0));
            names = (first..=count).map(|i| format!("{stem}{i}")).collect();
        }
        if pc && [" ^ ", "id \n"].iter().any(|mark| self.text[at..end].contains(mark)) {
            let remark =
                "`PrintPcpPresentation` prints nothing for a last generator of infinite order; none is assumed";
            self.remarks.push((at, remark.into()));
        }
        let mut scope = Scope::new(at, names)?;
        scope.presentation.is_unordered = !pc;
        self.relation_lines(&mut scope, end, false)?;
        let others_commute = self.commuting_remark();
        let claims = Claims { pc, others_commute: others_commute && !pc, ..Claims::default() };
        // `PrintPcPresentation` returns a boolean, which a session shows.
        self.eat_any(&["true", "false"]);
        Ok(self.define(at, Definition::Presented(Box::new(scope.presentation), claims)))
    }

    fn commuting_remark(&mut self) -> bool {
        self.eat_any(&[
            "all other pairs of generators commute",
            "all generators commute , the groups is abelian",
            "all generators commute , the group is abelian",
        ])
    }

    /// GAP's `Display` of a pc group, after the words `pc-group with`.
    pub(super) fn gap_display(&mut self, at: usize) -> Parsed<usize> {
        let count = self.generator_count()?;
        if !self.eat_any(&["pc - generators and relations :", "pc - generator and the relation :"]) {
            return self.expected("`pc-generators and relations:`");
        }
        let mut scope = Scope::new(at, (1..=count).map(|i| format!("g{i}")).collect())?;
        self.relation_lines(&mut scope, usize::MAX, false)?;
        if !self.commuting_remark() && count > 1 {
            return self.expected("the last line of the display, `all other pairs of generators commute`");
        }
        Ok(self
            .define(at, Definition::Presented(Box::new(scope.presentation), Claims { pc: true, ..Claims::default() })))
    }

    fn generator_count(&mut self) -> Parsed<usize> {
        let (at, count) = (self.at(), usize::try_from(self.literal()?).unwrap_or(usize::MAX));
        check_generators(count).map(|()| count).map_err(|error| Fault::from(error).or_at(at))
    }

    /// GAP's `Display` of a finitely presented group, after `generators =`.
    pub(super) fn gap_fp_display(&mut self, at: usize) -> Parsed<usize> {
        self.expect('[')?;
        let mut scope = Scope::new(at, self.generator_names()?)?;
        self.expect(']')?;
        self.expect_phrase("relators =")?;
        self.relation_list(&mut scope, ['[', ']'])?;
        Ok(self.define(at, Definition::Presented(Box::new(scope.presentation), Claims::default())))
    }

    /// Magma's printed pc group, after `GrpPC`.
    pub(super) fn magma_pc(&mut self, at: usize) -> Parsed<usize> {
        let name = if self.eat(':') { self.name("the name of the group")? } else { "$" };
        self.expect_phrase("of order")?;
        let (here, order) = (self.at(), self.big_integer()?);
        let (p, count) = prime_power(here, &order)?;
        if self.eat('=') {
            let (base, exponent) = (self.literal()?, if self.eat('^') { self.literal()? } else { 1 });
            if (base, exponent) != (p.into(), count as i64) {
                return fail(here, format!("this order is {p}^{count}, not {base}^{exponent}"));
            }
        }
        if !self.eat_phrase("PC - Relations :") && count > 0 {
            return self.expected("`PC-Relations:`");
        }
        if count > 0 && !self.begins_relation(self.token, true) {
            return self.expected("a relation");
        }
        let claims = Claims { prime: Some(p), pc: true, powers_omitted: true, ..Claims::default() };
        self.magma_relations(at, name, count, claims)
    }

    /// Magma's printed finitely presented group, after `Finitely presented group`.
    pub(super) fn magma_fp(&mut self, at: usize) -> Parsed<usize> {
        let name = if self.current() == "on" { "$" } else { self.name("the name of the group")? };
        self.expect_phrase("on")?;
        let count = self.generator_count()?;
        if !self.eat_any(&["generators Relations", "generator Relations"]) {
            return self.expected("`generators` and `Relations`");
        }
        self.magma_relations(at, name, count, Claims::default())
    }

    /// The names in an order that fits the pc relations up to `end`, and otherwise as they are.
    fn in_pc_order(&self, names: Vec<String>, end: usize) -> Vec<String> {
        let numbers: FxHashMap<&str, usize> = names.iter().map(String::as_str).zip(0..).collect();
        let (mut later, mut earlier) = (vec![Vec::new(); names.len()], vec![0usize; names.len()]);
        let (mut previous, mut operator) = (None, Kind::Eof);
        for token in self.ahead().take_while(|token| token.start < end) {
            // In `b^a = b * c` the order is a, b, c.
            if let Some(&g) = numbers.get(self.spelling(token)) {
                let pair = match (previous.replace(g), operator) {
                    (Some(h), Kind::Symbol('^')) => Some((g, h)),
                    (Some(h), Kind::Symbol('*' | '=')) => Some((h, g)),
                    _ => None,
                };
                pair.into_iter().for_each(|(first, second)| {
                    later[first].push(second);
                    earlier[second] += 1;
                });
            }
            operator = token.kind;
        }
        let (mut ready, mut order): (BTreeSet<_>, Vec<_>) =
            (earlier.iter().positions(|&count| count == 0).collect(), Vec::new());
        while let Some(g) = ready.pop_first() {
            order.push(names[g].clone());
            for &h in &later[g] {
                earlier[h] -= 1;
                ready.extend((earlier[h] == 0).then_some(h));
            }
        }
        if order.len() == names.len() { order } else { names }
    }

    /// Magma calls the generators `G.1`, `G.2`, ..., unless the user has named them.
    fn magma_relations(&mut self, at: usize, name: &str, count: usize, claims: Claims) -> Parsed<usize> {
        let first = self.ahead().take(4).find(|token| token.kind == Kind::Name).filter(|_| count > 0);
        let stem = first.filter(|&token| self.dotted(token).is_some()).map(|token| self.spelling(token));
        let names = match stem {
            Some(stem) => (1..=count).map(|i| format!("{stem}.{i}")).collect(),
            None => {
                let (mut names, _, end) = self.survey(true);
                names.retain(|other| other != name && other != "Id" && other != "$");
                names.sort_by_key(|name| natural(name));
                if claims.pc {
                    names = self.in_pc_order(names, end);
                }
                // Magma lists no relation for a generator that splits off.
                names.extend((names.len() + 1..=count).map(|i| format!("unnamed{i}")));
                names
            }
        };
        let mut scope = Scope::new(at, names)?;
        scope.presentation.is_unordered = stem.is_none();
        if scope.presentation.names.len() != count {
            return fail(at, format!("the relations name more than the {count} generators of the heading"));
        }
        self.relation_lines(&mut scope, usize::MAX, true)?;
        let entry = self.define(at, Definition::Presented(Box::new(scope.presentation), claims));
        self.entries[entry].name = (name != "$").then(|| name.into());
        Ok(entry)
    }
}
