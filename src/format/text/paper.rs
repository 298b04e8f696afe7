//! Presentations as papers write them: `<a, b | [a,b] central, exponent p>`.

use super::lexer::{self, Kind, Mode};
use super::parser::{Parsed, Parser, fail, prime_field};
use super::word::Scope;
use crate::format::codes::prime_power;
use crate::format::definition::Definition;
use crate::group::{Claims, Fault, Relation, Word};

impl Parser<'_> {
    /// From `<` to `>`. What is no presentation of a group may be one of a Lie ring.
    pub(super) fn presentation(&mut self) -> Parsed<usize> {
        let start = self.token;
        let remarks = self.remarks.len();
        self.mode = Mode::Presentation;
        let mut reached = None;
        let mut reading = self.group_presentation(false);
        for other in [Self::lie_presentation, |parser: &mut Self| parser.group_presentation(true)] {
            let Err(fault) = reading else { break };
            reached = reached.max(fault.at).max(Some(self.at()));
            self.token = start;
            self.remarks.truncate(remarks);
            // The fault to report is that of the reading which got furthest.
            reading = other(self).map_err(|own| if own.at > reached { own } else { fault });
        }
        self.mode = Mode::Plain;
        let definition = reading?;
        self.advance();
        Ok(self.define(start.start, definition))
    }

    /// From `<` to the first relation.
    pub(super) fn heading(&mut self) -> Parsed<Scope> {
        let at = self.at();
        self.expect('<')?;
        let scope = Scope::new(at, self.generator_names()?)?;
        match self.is('>') || self.eat('|') || self.eat(':') || self.eat(';') {
            true => Ok(scope),
            false => self.expected("`,` or `|` after a generator"),
        }
    }

    /// The clauses up to the `>`, each with the ranges of its indices.
    pub(super) fn clauses(
        &mut self,
        scope: &mut Scope,
        clause: &mut dyn FnMut(&mut Self, &mut Scope) -> Parsed<()>,
    ) -> Parsed<()> {
        let mut is_range_due = false;
        while !self.is('>') {
            if is_range_due && self.begins_range(scope) {
                self.skip_range(scope)?;
            } else {
                is_range_due |= self.for_all_indices(scope, clause)?;
            }
            let parted = self.eat(',') | self.eat(';') | self.eat_phrase("and");
            let is_phrase = matches!(self.current(), "class" | "exponent");
            if !(parted || self.is('>') || self.token.apart || is_phrase || is_range_due && self.begins_range(scope)) {
                return self.expected("`,` or `>` after a relation");
            }
        }
        Ok(())
    }

    /// If it `is_flat`, its superscripts have been lost, as in `a4=1, bab-1=a-1`.
    fn group_presentation(&mut self, is_flat: bool) -> Parsed<Definition> {
        let at = self.at();
        let mut scope = self.heading()?;
        let mut claims = Claims::default();
        let mut bare = Vec::new();
        if is_flat {
            let mut inside = self.ahead().take_while(|token| token.kind != Kind::Symbol('>'));
            let has_power = inside.any(|token| matches!(token.kind, Kind::Symbol('^') | Kind::Superscript));
            if has_power || scope.presentation.names.iter().any(|name| name.contains(lexer::is_index)) {
                return fail(at, "no exponent has lost its place");
            }
            scope.flat_exponents = Some(false);
        }
        self.clauses(&mut scope, &mut |parser, scope| parser.clause(scope, &mut claims, &mut bare))?;
        match scope.flat_exponents {
            Some(false) => return fail(at, "a minus alone could be a Lie ring's"),
            Some(true) => {
                self.remarks.push((at, "numbers after letters are read as exponents: a2b-1 as a^2 b^-1".into()))
            }
            None => {}
        }
        bare.into_iter().for_each(|relation| scope.presentation.add(relation));
        Ok(Definition::Presented(Box::new(scope.presentation), claims))
    }

    /// Names between commas, where `x1, ..., x5` stands for five.
    pub(super) fn generator_names(&mut self) -> Parsed<Vec<String>> {
        let mut names = Vec::<String>::new();
        while self.token.kind == Kind::Name || self.token.kind == Kind::Dots {
            let (at, dots) = (self.at(), self.eat_kind(Kind::Dots));
            if dots {
                self.eat(',');
            }
            let length = self.dotted(self.token).map(str::len);
            let name = if let Some(length) = length { self.advance_by(length) } else { self.name("a generator")? };
            let name = lexer::shown(&if dots { self.with_index_value(at, name)? } else { name.into() });
            let split = |name: &str| {
                let plain: String =
                    name.chars().map(|c| if c.is_numeric() { lexer::key(&c.to_string()) } else { c.into() }).collect();
                let stem = plain.trim_end_matches(|c: char| c.is_ascii_digit());
                Some((stem.to_owned(), plain[stem.len()..].parse::<usize>().ok()?))
            };
            match names.last().filter(|_| dots).and_then(|last| split(last).zip(split(&name))) {
                Some(((stem, first), (other, last))) if stem == other && first < last => {
                    self.check_generators(at, last - first)?;
                    names.extend((first + 1..last).map(|index| format!("{stem}{index}")));
                }
                _ if dots => return fail(at, "dots must stand between numbered generators, as in x1, ..., x5"),
                _ => {}
            }
            names.push(name);
            self.check_generators(at, names.len())?;
            if !self.eat(',') && self.token.kind != Kind::Dots {
                break;
            }
        }
        Ok(names)
    }

    /// One relation or phrase. `bare` holds the relators just before it, which `central` may yet claim.
    fn clause(&mut self, scope: &mut Scope, claims: &mut Claims, bare: &mut Vec<Relation>) -> Parsed<()> {
        let at = self.at();
        if self.token.kind != Kind::Name || scope.has(self.current()) || !self.phrase(claims)? {
            match self.relation(scope)? {
                Some(left) if self.eat_any(&["central", "is central", "are central"]) => {
                    return self.central(scope, Relation { left, right: None, at }, bare);
                }
                Some(left) => {
                    bare.push(Relation { left, right: None, at });
                    return Ok(());
                }
                None => {}
            }
        }
        bare.drain(..).for_each(|relation| scope.presentation.add(relation));
        Ok(())
    }

    /// `x, y central`: the generators just before belong to it.
    fn central(&mut self, scope: &mut Scope, last: Relation, bare: &mut Vec<Relation>) -> Parsed<()> {
        let presentation = &mut scope.presentation;
        let mut central: Vec<Word> = vec![last.left];
        while let Some(relation) = bare.pop_if(|relation| presentation.words.as_generator(relation.left).is_some()) {
            central.push(relation.left);
        }
        if let Some(relation) = bare.last().filter(|relation| !presentation.words.is_power(relation.left)) {
            return fail(relation.at, "is this trivial, or central like what follows? Add `= 1` or `central` to it");
        }
        bare.drain(..).for_each(|relation| presentation.add(relation));
        for word in central {
            self.spend(4 * presentation.names.len())?;
            for g in 0..presentation.names.len() {
                let generator = presentation.words.generator(g);
                let left = presentation.words.commutator(word, generator);
                presentation.add(Relation { left, ..last });
            }
        }
        Ok(())
    }

    /// Takes a claim in words, if one comes next.
    pub(super) fn phrase(&mut self, claims: &mut Claims) -> Parsed<bool> {
        let (start, at) = (self.token, self.at());
        if self.eat_any(&["all other", "other", "all remaining", "remaining"]) {
            self.eat_any(&[
                "pairs of generators",
                "commutators of generators",
                "commutators",
                "pairs",
                "generators",
                "brackets",
                "products",
            ]);
            self.eat_phrase("are");
            if !self.eat_any(&["trivial", "commute", "= 1", "vanish", "zero", "= 0"]) {
                return self.expected("`all other commutators trivial`");
            }
            claims.others_commute = true;
            return Ok(true);
        }
        self.eat_any(&["nilpotent", "nilpotency", "nilpotence"]);
        self.eat_phrase("of");
        let is_p_class = self.eat_phrase("p - class") || self.claim_series(claims)?;
        let class = if !is_p_class && self.eat_phrase("abelian") {
            1
        } else if is_p_class || self.eat_phrase("class") {
            self.eat_any(&["=", "at most", "-"]);
            self.eat('≤');
            if self.eat_phrase("two") { 2 } else { self.integer()? }
        } else if self.eat_any(&["exponent", "exp"]) {
            self.eat('=');
            self.claim_exponent(claims)?;
            return Ok(true);
        } else {
            self.token = start;
            return Ok(false);
        };
        let class = u64::try_from(class).ok().filter(|&class| class > 0);
        let class = class.ok_or_else(|| Fault::new(at, "the class must be at least 1"))?;
        claims.class = Some(claims.class.map_or(class, |other| other.min(class)));
        *claims = claims.with_p_class(is_p_class.then_some(class));
        Ok(true)
    }

    /// Takes `exponent-3 class`, which names the prime of the p-class.
    fn claim_series(&mut self, claims: &mut Claims) -> Parsed<bool> {
        if !self.eat_phrase("exponent -") {
            return Ok(false);
        }
        let at = self.at();
        claim_prime(claims, at, prime_field(at, self.integer()?)?.p())?;
        claims.p_group = true;
        self.expect_phrase("class").map(|()| true)
    }

    fn claim_exponent(&mut self, claims: &mut Claims) -> Parsed<()> {
        let at = self.at();
        let (p, length) = prime_power(at, &self.integer()?.max(0).into())
            .ok()
            .filter(|power| power.1 > 0)
            .ok_or_else(|| Fault::new(at, "the exponent must be a power of a prime below 2^31"))?;
        claim_exponent(claims, p, length as u32);
        claim_prime(claims, at, p)
    }

    pub(super) fn relation_list(&mut self, scope: &mut Scope, [open, close]: [char; 2]) -> Parsed<()> {
        self.expect(open)?;
        while !self.eat(close) {
            self.add_relation(scope)?;
            if !self.is(close) {
                self.expect(',')?;
            }
        }
        Ok(())
    }
}

fn claim_prime(claims: &mut Claims, at: usize, p: u32) -> Parsed<()> {
    match claims.prime.replace(p) {
        Some(other) if other != p => fail(at, "two different exponents are declared"),
        _ => Ok(()),
    }
}

/// Claims that the exponent divides p^length.
fn claim_exponent(claims: &mut Claims, p: u32, length: u32) {
    match length {
        1 => claims.exponent = true,
        2 => claims.square_exponent = true,
        _ => claims.higher_exponent = Some(i64::from(p).pow(length)),
    }
    claims.p_group |= length > 1;
}

/// The claims of a p-quotient.
pub(super) fn p_quotient(mut claims: Claims, p: u32, exponent: Option<(usize, i64)>) -> Parsed<Claims> {
    if let Some((at, exponent)) = exponent {
        let divides = |&k: &u32| i64::from(p).checked_pow(k).is_some_and(|power| exponent % power == 0);
        let Some(length) = (1..).take_while(divides).last().filter(|_| exponent > 0) else {
            return fail(at, format!("the exponent {exponent} does not go with the prime {p}"));
        };
        claim_exponent(&mut claims, p, length);
    }
    Ok(Claims { prime: Some(p), p_group: true, exponent: claims.exponent || claims.p_class == Some(1), ..claims })
}
