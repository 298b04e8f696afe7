//! Whether the relations of a finite presentation visibly force class 2 and exponent p, or p-class 2.
//!
//! The question is undecidable, so only these sound deductions are made.
//! - A generator that occurs once in a relator is not needed to generate the group.
//! - A generator or a commutator of two is central if relators make it commute with the needed generators.
//! - A relator that modulo the known centre is one generator, or one commutator, makes that central too.
//! - The class is 2 if all commutators of needed generators are central. The group is then nilpotent, so it has
//!   exponent p if elements of order p generate it modulo G'.
//! - In class 2, [g, h]^p = [g^p, h]. The p-class is 2 if those are trivial for the needed generators, and the p-th
//!   power of each is a product of commutators and of central generators of order p, or has order p.

use itertools::Itertools;
use num_integer::Integer;
use rustc_hash::{FxHashMap, FxHashSet};

use super::evidence::prime_power;
use super::free::{Atom, Free, Sums, Syllables, triple_commutators};
use super::presentation::{Claims, Presentation};
use super::word::{Arithmetic, Node, Word};
use crate::{Control, Result};

/// Deductions are chained through at most this many passes over the relators.
const PASSES: usize = 64;

pub(super) struct Knowledge<'a> {
    presentation: &'a Presentation,
    /// A multiple of the order of each generator; 0 if none is known.
    orders: Vec<i64>,
    needed: Vec<usize>,
    /// The relators that are short enough to read, cyclically reduced.
    relators: Vec<Syllables>,
    /// The generators that an atom is known to commute with, beside those of omitted relations.
    commuting: FxHashSet<(Atom, usize)>,
    central: Vec<bool>,
    /// Pairs, smaller first, whose commutator is central.
    central_pairs: FxHashSet<(usize, usize)>,
}

/// Chains of equal words up to this length are compared pair by pair.
const CHAIN: usize = 16;

impl<'a> Knowledge<'a> {
    fn primes(&self, claims: Claims) -> Vec<u32> {
        let powers = self.orders.iter().unique().filter_map(|order| prime_power(order.unsigned_abs()));
        let (primes, others): (Vec<_>, Vec<_>) = powers.partition(|&(_, k)| k == 1);
        // An order that is a higher power may only be a multiple, but a quotient must not choose between two primes.
        let counts = claims.powers && (primes.is_empty() || claims.quotient || claims.is_declared());
        primes.into_iter().chain(others.into_iter().filter(|_| counts)).map(|(p, _)| p).unique().collect()
    }

    /// The prime that the claims or the orders of the generators point to.
    pub(super) fn prime(&self, claims: Claims) -> Option<u32> {
        match self.primes(claims)[..] {
            _ if claims.exponent || claims.p_group => claims.prime,
            [p] => Some(p),
            [] if self.orders.iter().all(|&order| order == 1) => claims.prime.or(Some(3)),
            _ => claims.prime,
        }
    }

    /// Which of class 2 and exponent p, or p-class 2, the claims and the relations together do not give, and why.
    pub(super) fn missing(&mut self, claims: Claims, control: &Control) -> Result<Vec<String>> {
        let (p, names, mut missing) = (self.prime(claims), &self.presentation.names, Vec::new());
        if claims.class.is_none_or(|class| class > 2) && !(claims.exponent && p == Some(2)) {
            let pair = self.noncentral_pair(control)?;
            missing.extend(pair.map(|(g, h)| format!("class 2 (nothing makes [{}, {}] central)", names[h], names[g])));
        }
        match p {
            None if claims.powers => missing.push("a p-group (the orders of the generators show no one prime)".into()),
            None if self.primes(claims).is_empty() => {
                missing.push("exponent p (no generator is given a prime order)".into())
            }
            None => missing.push(format!(
                "exponent p (generators are given the orders {})",
                self.primes(claims).iter().join(", ")
            )),
            Some(_) if claims.exponent || claims.is_declared() => {}
            Some(p) => {
                let mut pairs = self.needed.iter().array_combinations().filter(|_| p == 2 && claims.class != Some(1));
                let product = pairs.find(|&[&g, &h]| !self.commute(g, h));
                let element = self.unbounded(p.into(), control)?.map(|g| names[g].clone());
                let element = element.or(product.map(|[&g, &h]| format!("({}*{})", names[g], names[h])));
                missing.extend(match element {
                    Some(_) if claims.powers => {
                        let word = self.beyond_p_class(p.into(), claims, control)?;
                        word.map(|word| format!("p-class 2 (nothing gives {word} = 1)"))
                    }
                    _ => element.map(|x| format!("exponent {p} (nothing gives {x}^{p} = 1)")),
                });
            }
        }
        Ok(missing)
    }

    /// The prime that the orders of the generators are powers of, if there is just one.
    pub(super) fn only_prime(&self) -> Option<u32> {
        self.primes(Claims { powers: true, quotient: true, ..Claims::default() }).into_iter().exactly_one().ok()
    }

    pub(super) fn has_class_2(&mut self, control: &Control) -> Result<bool> {
        Ok(self.noncentral_pair(control)?.is_none())
    }

    pub(super) fn relators(&self) -> &[Syllables] {
        &self.relators
    }

    /// A multiple of the order of a generator, or 0.
    pub(super) fn order_multiple(&self, g: usize) -> i64 {
        self.orders[g]
    }

    /// Whether g^p = 1 is known.
    pub(super) fn has_order(&self, g: usize, p: u32) -> bool {
        self.orders[g] == i64::from(p)
    }

    pub(super) fn commute(&self, g: usize, h: usize) -> bool {
        self.commutes(Atom::Generator(g), h)
    }

    pub(super) fn gather(presentation: &'a Presentation, claims: Claims, control: &Control) -> Result<Self> {
        let r = presentation.names.len();
        let mut values = vec![None; presentation.relations.len()];
        let free = Free { orders: &vec![0; r], commute: |_, _| false };
        presentation.evaluate((&free, &presentation.each_generator(|g| Some(vec![(g, 1)]))), control, |k, value| {
            values[k] = value;
            Ok(())
        })?;
        // A chain u = v = w is stored as u = w and v = w, and u = v may be what says the most.
        let (mut implied, mut start) = (Vec::new(), 0);
        let is_long = |word: Word| presentation.words.node(word) != Node::One;
        for chain in presentation.relations.chunk_by(|x, y| x.right.is_some_and(is_long) && x.right == y.right) {
            let pairs = values[start..][..chain.len().min(CHAIN)].iter().array_combinations();
            implied.extend(pairs.map(|[x, y]| free.product(x.clone(), &free.inverse(y.clone()))));
            start += chain.len();
        }
        let relators: Vec<_> = values.into_iter().chain(implied).flatten().map(|word| free.cyclic(word)).collect();
        let mut orders = vec![claims.exponent_bound().unwrap_or(0); r];
        for relator in &relators {
            if let [(g, e)] = relator[..] {
                orders[g] = orders[g].gcd(&e);
            }
        }
        let (commuting, central_pairs) = Default::default();
        let central = orders.iter().map(|&order| order == 1).collect();
        let mut known =
            Self { presentation, orders, needed: Vec::new(), relators: Vec::new(), commuting, central, central_pairs };
        let mut needed = vec![true; r];
        for relator in &relators {
            if let Some((g, h)) = known.as_commutator(relator) {
                known.commuting.extend([(Atom::Generator(g), h), (Atom::Generator(h), g)]);
            }
            known.commuting.extend(triple_commutators(relator));
            // A generator is dropped only in favour of some that are still needed, so there is no circle.
            if relator.iter().all(|&(g, _)| needed[g]) {
                let once =
                    |&&(g, e): &&(usize, i64)| known.is_unit(g, e) && relator.iter().filter(|x| x.0 == g).count() == 1;
                relator.iter().filter(once).max().into_iter().for_each(|&(g, _)| needed[g] = false);
            }
        }
        known.needed = (0..r).filter(|&g| needed[g]).collect();
        known.relators = relators;
        Ok(known)
    }

    /// Whether g^e generates the same group as g.
    fn is_unit(&self, g: usize, e: i64) -> bool {
        e.gcd(&self.orders[g]) == 1
    }

    /// The two generators, if the cyclic word says that they commute.
    fn as_commutator(&self, word: &Syllables) -> Option<(usize, usize)> {
        let [(g, a), (h, b), (g2, c), (h2, d)] = word[..] else { return None };
        let cancels = |g: usize, a: i64, c: i64| {
            self.is_unit(g, a)
                && a.checked_add(c).is_some_and(|sum| sum.checked_rem(self.orders[g]).unwrap_or(sum) == 0)
        };
        ((g, h) == (g2, h2) && cancels(g, a, c) && cancels(h, b, d)).then_some((g.min(h), g.max(h)))
    }

    fn commutes(&self, atom: Atom, k: usize) -> bool {
        self.central[k]
            || self.commuting.contains(&(atom, k))
            || match atom {
                Atom::Generator(g) => g == k || self.central[g] || self.presentation.is_omitted(g, k),
                Atom::Commutator(parts) => parts.iter().all(|&(g, _)| self.commutes(Atom::Generator(g), k)),
            }
    }

    fn commute_modulo_centre(&self, g: usize, h: usize) -> bool {
        self.commutes(Atom::Generator(g), h) || self.central_pairs.contains(&(g.min(h), g.max(h)))
    }

    /// Records that an atom is central, and says whether that is news.
    fn learn(&mut self, atom: Atom) -> bool {
        match atom {
            Atom::Generator(g) => !std::mem::replace(&mut self.central[g], true),
            Atom::Commutator([(g, _), (h, _)]) => self.central_pairs.insert((g, h)),
        }
    }

    /// The atom of a word that is one, or the inverse of one.
    fn atom(&self, word: Word) -> Option<Atom> {
        let words = &self.presentation.words;
        let word = if let Node::Power(x, -1) = words.node(word) { x } else { word };
        let Node::Commutator(x, y) = words.node(word) else { return words.as_generator(word).map(Atom::Generator) };
        let (g, h) = words.as_generator(x).zip(words.as_generator(y))?;
        (g != h).then_some(Atom::Commutator([(g.min(h), 1), (g.max(h), 1)]))
    }

    /// The atoms that may be central, in sets whose members generate the same subgroup.
    fn candidates(&self) -> Vec<Vec<Atom>> {
        let mut equal = FxHashMap::<Atom, Vec<Atom>>::default();
        for relation in &self.presentation.relations {
            if let Some((x, y)) = self.atom(relation.left).zip(relation.right.and_then(|right| self.atom(right))) {
                equal.entry(x).or_default().push(y);
                equal.entry(y).or_default().push(x);
            }
        }
        let atoms = (0..self.orders.len()).map(Atom::Generator).chain(self.commuting.iter().map(|pair| pair.0));
        let (mut seen, mut sets) = (FxHashSet::default(), Vec::new());
        for atom in atoms.chain(equal.keys().copied()) {
            let (mut set, mut pending) = (Vec::new(), vec![atom]);
            while let Some(atom) = pending.pop() {
                if seen.insert(atom) {
                    set.push(atom);
                    pending.extend(equal.get(&atom).into_iter().flatten());
                }
            }
            sets.extend((!set.is_empty()).then_some(set));
        }
        sets
    }

    /// Two needed generators whose commutator cannot be shown to be central.
    fn noncentral_pair(&mut self, control: &Control) -> Result<Option<(usize, usize)>> {
        let (mut candidates, mut open) = (self.candidates(), None);
        for _ in 0..PASSES {
            let mut central = Vec::new();
            candidates.retain(|set| {
                let all = self.needed.iter().all(|&k| set.iter().any(|&atom| self.commutes(atom, k)));
                central.extend(set.iter().filter(|_| all));
                !all
            });
            let mut news = central.drain(..).filter(|&atom| self.learn(atom)).count();
            let free = Free { orders: &self.orders, commute: |g, h| self.commute_modulo_centre(g, h) };
            let letter = |g: usize| Some(if self.central[g] { Vec::new() } else { vec![(g, 1)] });
            self.presentation.evaluate((&free, &self.presentation.each_generator(letter)), control, |_, value| {
                let word = value.map(|word| free.cyclic(word)).unwrap_or_default();
                central.extend(match word[..] {
                    [(g, e)] => self.is_unit(g, e).then_some(Atom::Generator(g)),
                    _ => self.as_commutator(&word).map(|(g, h)| Atom::Commutator([(g, 1), (h, 1)])),
                });
                Ok(())
            })?;
            news += central.drain(..).filter(|&atom| self.learn(atom)).count();
            let mut pairs = self.needed.iter().array_combinations().map(|[&g, &h]| (g, h));
            open = pairs.find(|&(g, h)| !self.commute_modulo_centre(g, h));
            if open.is_none() || news == 0 {
                break;
            }
        }
        Ok(open)
    }

    /// A word that is trivial in every group of p-class 2, but not visibly so if this one has class 2.
    fn beyond_p_class(&self, p: i64, claims: Claims, control: &Control) -> Result<Option<String>> {
        let Presentation { names, words, relations, .. } = self.presentation;
        let is_central =
            |g: usize| claims.class == Some(1) || self.central[g] || self.needed.iter().all(|&k| self.commute(g, k));
        let central = self.presentation.each_generator(is_central);
        let is_small = |g: usize| central[g] && [1, p].contains(&self.orders[g]);
        // The pairs whose commutator is given the order p, or is a product of central generators of that order.
        let mut bounded = FxHashSet::default();
        for relation in relations.iter().filter(|x| x.right.is_none_or(|right| words.node(right) == Node::One)) {
            if let Node::Power(x, exponent) = words.node(relation.left)
                && let Some(Atom::Commutator([(g, _), (h, _)])) = self.atom(x).filter(|_| exponent == p)
            {
                bounded.insert((g, h));
            }
        }
        let free = Free { orders: &self.orders, commute: |g, h| self.commute(g, h) };
        let letter = |g: usize| Some(if is_small(g) { Vec::new() } else { vec![(g, 1)] });
        self.presentation.evaluate((&free, &self.presentation.each_generator(letter)), control, |_, value| {
            bounded.extend(value.and_then(|word| self.as_commutator(&free.cyclic(word))));
            Ok(())
        })?;
        let over_centre = self.orders_modulo(|g| central[g], control)?;
        let is_bounded = |g: usize, h: usize| {
            self.commute(g, h) || bounded.contains(&(g, h)) || [g, h].iter().any(|&k| [1, p].contains(&over_centre[k]))
        };
        if let Some([&g, &h]) = self.needed.iter().array_combinations().find(|&[&g, &h]| !is_bounded(g, h)) {
            return Ok(Some(format!("[{}, {}]^{p}", names[h], names[g])));
        }
        let over_small = self.orders_modulo(is_small, control)?;
        let open = self.needed.iter().find(|&&g| ![1, p].contains(&over_small[g]) && self.orders[g] != p * p);
        Ok(open.map(|&g| format!("{}^{}", names[g], p * p)))
    }

    /// A generator that is not visibly a product of commutators and generators of order p.
    fn unbounded(&self, p: i64, control: &Control) -> Result<Option<usize>> {
        Ok(self.orders_modulo(|g| self.orders[g] == p, control)?.iter().position(|&order| order != 1))
    }

    /// A multiple of the order of each generator, or 0, modulo G' and the generators that are `dropped`.
    fn orders_modulo(&self, dropped: impl Fn(usize) -> bool, control: &Control) -> Result<Vec<i64>> {
        let mut orders = self.presentation.each_generator(|g| if dropped(g) { 1 } else { self.orders[g] });
        for _ in 0..PASSES {
            let before = orders.clone();
            let letter = |g: usize| Some(FxHashMap::from_iter((before[g] != 1).then_some((g, 1))));
            self.presentation.evaluate((&Sums, &self.presentation.each_generator(letter)), control, |_, sums| {
                if let Some(Ok((g, e))) = sums.map(|sums| sums.into_iter().exactly_one()) {
                    orders[g] = orders[g].gcd(&e);
                }
                Ok(())
            })?;
            if orders == before {
                break;
            }
        }
        Ok(orders)
    }
}
