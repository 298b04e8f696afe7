//! Presentations as papers write them: `<a, b | [a,b] central, exponent p>`.

use super::Definition;
use super::lexer::{self, Kind};
use super::parser::{Parsed, Parser, fail};
use super::scalar::prime_field;
use super::word::Scope;
use crate::group::limits::check_generators;
use crate::group::{Claims, Fault, Relation, Word};

impl Parser<'_> {
    /// From `<` to `>`.
    pub(super) fn presentation(&mut self) -> Parsed<usize> {
        let at = self.at();
        self.expect('<')?;
        let mut scope = Scope::new(at, self.generator_names()?)?;
        let (mut claims, mut bare) = (Claims::default(), Vec::new());
        if !(self.is('>') || self.eat('|') || self.eat(':') || self.eat(';')) {
            return self.expected("`,` or `|` after a generator");
        }
        while !self.is('>') {
            self.clause(&mut scope, &mut claims, &mut bare)?;
            let parted = self.eat(',') || self.eat(';');
            if !(self.eat_phrase("and") || parted || self.is('>') || matches!(self.current(), "class" | "exponent")) {
                return self.expected("`,` or `>` after a relation");
            }
        }
        self.advance();
        bare.into_iter().for_each(|relation| scope.presentation.add(relation));
        Ok(self.define(at, Definition::Presented(Box::new(scope.presentation), claims)))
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
            let name = lexer::shown(if let Some(length) = length {
                self.advance_by(length)
            } else {
                self.name("a generator")?
            });
            let split = |name: &str| {
                let plain: String =
                    name.chars().map(|c| if c.is_numeric() { lexer::key(&c.to_string()) } else { c.into() }).collect();
                let stem = plain.trim_end_matches(|c: char| c.is_ascii_digit());
                Some((stem.to_owned(), plain[stem.len()..].parse::<usize>().ok()?))
            };
            match names.last().filter(|_| dots).and_then(|last| split(last).zip(split(&name))) {
                Some(((stem, first), (other, last))) if stem == other && first < last => {
                    check_generators(last - first).map_err(|error| Fault::from(error).or_at(at))?;
                    names.extend((first + 1..last).map(|index| format!("{stem}{index}")));
                }
                _ if dots => return fail(at, "dots must stand between numbered generators, as in x1, ..., x5"),
                _ => {}
            }
            names.push(name);
            check_generators(names.len()).map_err(|error| Fault::from(error).or_at(at))?;
            if !self.eat(',') && self.token.kind != Kind::Dots {
                break;
            }
        }
        Ok(names)
    }

    /// One relation or phrase. `bare` holds the relators just before it, which `central` may yet claim.
    fn clause(&mut self, scope: &mut Scope, claims: &mut Claims, bare: &mut Vec<Relation>) -> Parsed<()> {
        let at = self.at();
        if scope.has(self.current()) || !self.phrase(claims)? {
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
    fn phrase(&mut self, claims: &mut Claims) -> Parsed<bool> {
        let (start, at) = (self.token, self.at());
        if self.eat_any(&["all other", "other", "all remaining", "remaining"]) {
            self.eat_any(&["pairs of generators", "commutators of generators", "commutators", "pairs", "generators"]);
            self.eat_phrase("are");
            if !self.eat_any(&["trivial", "commute", "= 1", "vanish"]) {
                return self.expected("`all other commutators trivial`");
            }
            claims.others_commute = true;
            return Ok(true);
        }
        self.eat_any(&["nilpotent", "nilpotency", "nilpotence"]);
        self.eat_phrase("of");
        let class = if self.eat_phrase("abelian") {
            1
        } else if self.eat_any(&["class", "p - class"]) {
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
        Ok(true)
    }

    fn claim_exponent(&mut self, claims: &mut Claims) -> Parsed<()> {
        let (at, exponent) = (self.at(), self.integer()?);
        let not_prime = |_| Fault::new(at, format!("the exponent is {exponent}, but it must be a prime below 2^31"));
        let p = prime_field(at, exponent).map_err(not_prime)?.p();
        if claims.prime.replace(p).is_some_and(|other| other != p) {
            return fail(at, "two different exponents are declared");
        }
        claims.exponent = true;
        Ok(())
    }

    /// ANUPQ's keyword input, up to its `;`.
    pub(super) fn anupq(&mut self) -> Parsed<usize> {
        let (at, mut name, mut scope, mut exponent) = (self.at(), None, None, None);
        // These are ANUPQ's defaults.
        let mut claims = Claims { p_group: true, class: Some(10), ..Claims::default() };
        let mut seen = Vec::new();
        while !self.eat(';') {
            let (here, keyword) = (self.at(), self.name("a keyword of ANUPQ, or its closing `;`")?);
            let known =
                ["prime", "classbound", "exponent", "generators", "relations", "name", "outputlevel", "metabelian"];
            let Some(keyword) = known.into_iter().find(|full| keyword.len() > 2 && full.starts_with(keyword)) else {
                return fail(here, format!("expected one of ANUPQ's keywords: {}", known.join(", ")));
            };
            if seen.contains(&keyword) {
                return fail(here, format!("`{keyword}` is given twice; end each group with `;`"));
            }
            seen.push(keyword);
            match keyword {
                "prime" => claims.prime = Some(prime_field(self.at(), self.integer()?)?.p()),
                "classbound" => claims.class = u64::try_from(self.integer()?).ok().filter(|&class| class > 0),
                "exponent" => exponent = Some((self.at(), self.integer()?)).filter(|&(_, exponent)| exponent != 0),
                "outputlevel" => drop(self.integer()?),
                "name" => {
                    let start = self.at();
                    name = self.text[start..].split([' ', '\t', '\n', ';']).next().map(str::to_owned);
                    self.advance_by(name.as_ref().map_or(0, String::len));
                }
                "generators" => {
                    self.expect('{')?;
                    scope = Some(Scope::new(here, self.generator_names()?)?);
                    self.expect('}')?;
                }
                "relations" => {
                    let Some(scope) = &mut scope else { return fail(here, "the generators must come first") };
                    self.relation_list(scope, ['{', '}'])?;
                }
                // A group of class 2 is metabelian anyway.
                _ => {}
            }
        }
        let (Some(scope), Some(p)) = (scope, claims.prime) else {
            return fail(at, "ANUPQ input needs both `prime` and `generators`");
        };
        claims = p_quotient(claims, p, exponent)?;
        let entry = self.define(at, Definition::Presented(Box::new(scope.presentation), claims));
        self.entries[entry].name = name;
        Ok(entry)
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

/// The claims of a p-quotient, whose class is that of the lower exponent-p central series.
pub(super) fn p_quotient(claims: Claims, p: u32, exponent: Option<(usize, i64)>) -> Parsed<Claims> {
    match exponent {
        Some((at, exponent)) if exponent <= 0 || exponent % i64::from(p) != 0 => {
            fail(at, format!("the exponent {exponent} does not go with the prime {p}"))
        }
        _ => {
            let exponent =
                claims.exponent || claims.class == Some(1) || exponent.is_some_and(|(_, e)| e == i64::from(p));
            Ok(Claims { prime: Some(p), p_group: true, exponent, ..claims })
        }
    }
}
