//! Presentations of Lie rings, as the classifications of p-groups write them: `<a, b, c | ca - wba, cb, pa, pb, pc,
//! class 2>`. A product is a run of generators or a bracket, and is left-normed.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::indices::has_letter_index;
use super::lexer::{self, Kind};
use super::parser::{Parsed, Parser, fail, prime_field};
use super::scalar::{Scalars, unset};
use super::word::Scope;
use crate::format::InputFormat;
use crate::format::definition::Definition;
use crate::format::lie_ring::{Relator, Sum, add_as_word, characteristic, unproved};
use crate::group::{Claims, Fault};

fn add(at: usize, sum: &mut Sum, product: Vec<usize>, c: Option<i64>) -> Parsed<()> {
    let total = c.and_then(|c| c.checked_add(sum.remove(&product).unwrap_or(0))).filter(|&c| c != i64::MIN);
    let total = total.ok_or_else(|| Fault::new(at, "this integer is beyond the limit of 2^63"))?;
    sum.extend((total != 0).then_some((product, total)));
    Ok(())
}

impl Parser<'_> {
    /// From `<` up to `>`.
    pub(super) fn lie_presentation(&mut self) -> Parsed<Definition> {
        let (at, mut scope, mut claims, mut relators) = (self.at(), self.heading()?, Claims::default(), Vec::new());
        self.clauses(&mut scope, &mut |parser, scope| parser.lie_clause(scope, &mut claims, &mut relators))?;
        let end = self.at();
        let Some(p) = claims.prime.map(i64::from).or(self.parameter("p")).or(characteristic(&relators)) else {
            return fail(end, "this is read as a Lie ring, and needs a prime; give it with --prime");
        };
        let f = prime_field(end, p)?;
        if f.p() == 2 {
            return fail(end, "this is read as a Lie ring, and at p = 2 a Lie ring has no group");
        }
        let (r, is_pc) = (scope.presentation.names.len(), self.options.from == Some(InputFormat::Pc));
        if is_pc || claims.others_commute {
            self.spend(r * r)?;
            let products = relators.iter().flat_map(|(_, sum): &Relator| sum.keys());
            let listed: FxHashSet<_> = products.filter(|product| product.len() == 2).cloned().collect();
            let omitted =
                (0..r).array_combinations().map(|[g, h]| vec![h, g]).filter(|product| !listed.contains(product));
            relators.extend(omitted.map(|product| (at, Sum::from([(product, 1)]))));
        }
        let missing = unproved(&scope.presentation.names, &relators, f, Claims { powers_omitted: is_pc, ..claims });
        for (at, sum) in &relators {
            self.spend(sum.len().pow(2))?;
            add_as_word(&mut scope.presentation, f, *at, sum);
        }
        self.remarks
            .push((at, "this is read as a Lie ring, and stands for its group under Baer's correspondence".into()));
        let class = Some(claims.class.unwrap_or(2).min(2));
        let claims = Claims { prime: Some(f.p()), class, exponent: true, ..Claims::default() };
        Ok(Definition::Lie(Box::new(scope.presentation), claims, missing))
    }

    fn lie_clause(&mut self, scope: &mut Scope, claims: &mut Claims, relators: &mut Vec<Relator>) -> Parsed<()> {
        let at = self.at();
        if !scope.has(self.current()) && self.phrase(claims)? {
            return Ok(());
        }
        let mut sides = vec![self.lie_sum(scope)?];
        while self.eat('=') {
            sides.push(self.lie_sum(scope)?);
        }
        if sides.iter().any(|side| side.contains_key(&Vec::new())) {
            return fail(at, "a relation of a Lie ring has no constant term");
        }
        let last = if sides.len() > 1 { sides.pop() } else { None }.unwrap_or_default();
        for mut side in sides {
            self.spend(last.len())?;
            last.iter().try_for_each(|(product, c)| add(at, &mut side, product.clone(), Some(-c)))?;
            relators.push((at, side));
        }
        Ok(())
    }

    fn lie_sum(&mut self, scope: &mut Scope) -> Parsed<Sum> {
        let mut sum = Sum::new();
        loop {
            let (at, sign) = (self.at(), self.sign());
            let mut term = self.lie_factor(scope)?;
            while self.eat('*') || self.begins_lie_factor(scope) {
                let factor = self.lie_factor(scope)?;
                term = self.lie_product(at, &term, &factor)?;
            }
            term.into_iter().try_for_each(|(product, c)| add(at, &mut sum, product, Some(sign * c)))?;
            if !(self.is('+') || self.is('-')) {
                return Ok(sum);
            }
        }
    }

    fn begins_lie_factor(&self, scope: &Scope) -> bool {
        let is_word = matches!(self.current(), "and" | "class" | "exponent");
        matches!(self.token.kind, Kind::Name | Kind::Symbol('(' | '[' | '{'))
            && !(self.token.apart || is_word || (self.token.spaced || self.is('(')) && self.begins_range(scope))
    }

    fn lie_product(&mut self, at: usize, x: &Sum, y: &Sum) -> Parsed<Sum> {
        let mut sum = Sum::new();
        self.spend(4 * x.len() * y.len())?;
        for ((u, a), (v, b)) in x.iter().cartesian_product(y) {
            // Products are kept left-normed, with the later generator first. Only that they are long matters of others.
            let (mut product, mut sign) =
                if v.len() > 1 && u.len() == 1 { ([&v[..], u].concat(), -1) } else { ([&u[..], v].concat(), 1) };
            match product[..] {
                [g, h, ..] if g == h => continue,
                [g, h, ..] if g < h => {
                    product.swap(0, 1);
                    sign = -sign;
                }
                _ => {}
            }
            if product.len() > 16 || u.len() > 1 && v.len() > 1 {
                return fail(at, "write a long Lie product left-normed, with at most 16 factors");
            }
            add(at, &mut sum, product, a.checked_mul(*b).and_then(|c| c.checked_mul(sign)))?;
        }
        Ok(sum)
    }

    fn lie_factor(&mut self, scope: &mut Scope) -> Parsed<Sum> {
        let (at, run) = (self.at(), self.current());
        let number = |x: i64| Sum::from_iter((x != 0).then_some((Vec::new(), x)));
        let factor = match self.token.kind {
            Kind::Integer => number(self.literal()?),
            Kind::Symbol(open @ ('(' | '[' | '{')) => self.nested(|parser| {
                parser.advance();
                let mut sum = parser.lie_sum(scope)?;
                while open == '[' && parser.eat(',') {
                    let next = parser.lie_sum(scope)?;
                    sum = parser.lie_product(at, &sum, &next)?;
                }
                parser.expect(if open == '(' { ')' } else { char::from(open as u8 + 2) }).map(|()| sum)
            })?,
            Kind::Name => match scope.prefixes(run)[..] {
                [(g, length)] => {
                    self.advance_by(length);
                    Sum::from([(vec![g], 1)])
                }
                [] if has_letter_index(run) => Sum::from([(vec![self.indexed_generator(scope)?], 1)]),
                [] => {
                    let name = if self.parameter(run).is_some() { run } else { &run[..lexer::first_letter(run)] };
                    // Past the name, so that this fault outweighs that of reading a group, if the rest is generators.
                    let is_coefficient = !scope.prefixes(&run[name.len()..]).is_empty();
                    let Some(value) = self.parameter(name) else {
                        return unset(at + usize::from(is_coefficient) * name.len(), &lexer::key(name));
                    };
                    self.advance_by(name.len());
                    number(value)
                }
                _ => return fail(at, "this can be split into generators in two ways; put `*` between them"),
            },
            _ => return self.expected("a generator, a number or a bracket"),
        };
        match factor.iter().exactly_one() {
            Ok((product, &base)) if product.is_empty() && self.eat('^') => {
                let exponent = u32::try_from(self.scalar(&mut Scalars::default())?.constant).ok();
                let mut power = Sum::new();
                add(at, &mut power, Vec::new(), exponent.and_then(|e| base.checked_pow(e))).map(|()| power)
            }
            _ => Ok(factor),
        }
    }
}
