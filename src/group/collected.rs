//! A polycyclic presentation of a p-group as a [`Pc`], in which it can be collected.
//!
//! A generator g of relative order p^k gives way to g, g^p, ..., so that every relative order is p.

use std::ops::Range;

use itertools::Itertools;
use num_bigint::BigUint;

use super::fault::Fault;
use super::pc::{Polycyclic, Shape};
use super::presentation::Presentation;
use super::word::{Arithmetic, power_by_squaring};
use crate::pgroup::limits::check_length;
use crate::pgroup::{Element, Pc};
use crate::{Control, Field, Result};

impl Arithmetic for Pc {
    type Element = Element;

    fn one(&self) -> Element {
        (**self).one()
    }

    fn product(&self, mut x: Element, y: &Element) -> Element {
        self.multiply(&mut x, y);
        x
    }

    fn inverse(&self, x: Element) -> Element {
        self.inverse(&x)
    }

    fn power(&self, x: Element, exponent: i64) -> Element {
        let power = self.power(&x, exponent.unsigned_abs());
        if exponent < 0 { self.inverse(&power) } else { power }
    }

    fn commutator(&self, x: Element, y: &Element) -> Element {
        self.commutator(&x, y)
    }

    fn conjugate(&self, x: Element, y: &Element) -> Element {
        self.conjugate(&x, y)
    }
}

/// Endomorphisms, as the images of all generators.
struct Maps<'a> {
    pc: &'a Pc,
}

impl Arithmetic for Maps<'_> {
    type Element = Vec<Element>;

    fn one(&self) -> Vec<Element> {
        (0..self.pc.length).map(|i| self.pc.generator(i)).collect()
    }

    fn product(&self, x: Vec<Element>, y: &Vec<Element>) -> Vec<Element> {
        x.iter().map(|image| self.pc.evaluate(**self.pc, image, y)).collect()
    }

    fn inverse(&self, _: Vec<Element>) -> Vec<Element> {
        unreachable!("only positive powers are taken")
    }
}

#[derive(Clone, Debug)]
pub(super) struct Collected {
    pub(super) pc: Pc,
    /// For each of the user's generators, the generators that are its p^k-th powers.
    powers: Vec<Range<usize>>,
}

impl Collected {
    /// For relative orders that are powers of `p`. The presentation may be inconsistent.
    pub(super) fn new(polycyclic: &Polycyclic, presentation: &Presentation, p: u32, control: &Control) -> Result<Self> {
        let by_place = (0..polycyclic.place.len()).sorted_by_key(|&g| polycyclic.place[g]).collect_vec();
        let mut powers = vec![0..0; by_place.len()];
        let mut length = 0;
        for &g in &by_place {
            powers[g] = length..length + polycyclic.relative_orders[g].ilog(p.into()) as usize;
            length = powers[g].end;
        }
        check_length(length)?;
        let mut collected = Self { pc: Pc::elementary(Field::new(p.into())?, length)?, powers };

        let leader = |shape: Shape| match shape {
            Shape::Power(g, _) => g,
            Shape::Commutator(x, y) | Shape::Conjugate(x, y) => std::cmp::min_by_key(x, y, |&g| polycyclic.place[g]),
        };
        let mut rules = vec![Vec::new(); by_place.len()];
        polycyclic.rules.iter().for_each(|rule| rules[leader(rule.shape)].push(rule));
        let letters = collected.generators();
        // The value of a rule lies in the subgroup below its first generator, whose relations are set by then.
        for &g in by_place.iter().rev() {
            control.check()?;
            let pc = &collected.pc;
            let mut last_power = pc.one();
            let mut images = Maps { pc }.one();
            for rule in &rules[g] {
                let value = presentation.words.value(rule.value, pc, &letters)?;
                let (moved, mut image) = match rule.shape {
                    Shape::Power(..) => {
                        last_power = value;
                        continue;
                    }
                    Shape::Conjugate(x, _) => (x, value),
                    Shape::Commutator(x, y) if y == g => (x, pc.product(&letters[x], &value)),
                    Shape::Commutator(_, y) => (y, pc.product(&letters[y], &pc.inverse(&value))),
                };
                let Range { start, end } = collected.powers[moved];
                images[start] = image.clone();
                for later in &mut images[start + 1..end] {
                    image = pc.prime_power(&image);
                    later.clone_from(&image);
                }
            }
            collected.set_relations(g, &last_power, images);
        }
        Ok(collected)
    }

    /// Sets the relations of one of the user's generators, given how it conjugates those below it.
    fn set_relations(&mut self, g: usize, last_power: &Element, mut images: Vec<Element>) {
        let Range { start, end } = self.powers[g];
        for earlier in start..end {
            if earlier > start {
                images = power_by_squaring(&Maps { pc: &self.pc }, images, self.pc.field.p().into());
            }
            let power = if earlier + 1 < end { &self.pc.generator(earlier + 1) } else { last_power };
            self.pc.set_power(earlier, power);
            for (later, image) in images.iter().enumerate().skip(end) {
                self.pc.set_conjugate(later, earlier, image);
            }
        }
    }

    /// The user's generators.
    pub(super) fn generators(&self) -> Vec<Element> {
        self.powers.iter().map(|powers| self.pc.generator(powers.start)).collect()
    }

    /// The user's generators in a normal word, in order, each with its exponent.
    pub(super) fn syllables(&self, x: &Element) -> impl Iterator<Item = (usize, BigUint)> {
        let in_order = self.powers.iter().enumerate().sorted_by_key(|(_, powers)| powers.start);
        let exponent = move |powers: &Range<usize>| {
            powers.clone().rev().fold(BigUint::ZERO, |sum, i| sum * self.pc.field.p() + self.pc.exponent(x, i))
        };
        in_order.map(move |(g, powers)| (g, exponent(powers))).filter(|(_, exponent)| *exponent != BigUint::ZERO)
    }

    pub(super) fn spell(&self, x: &Element, names: &[String]) -> String {
        let power = |(g, exponent): (usize, BigUint)| match exponent == 1u32.into() {
            true => names[g].clone(),
            false => format!("{}^{exponent}", names[g]),
        };
        if x.is_one() { "1".into() } else { self.syllables(x).map(power).join("*") }
    }

    /// Fails, with a word that has two normal forms, unless the presentation is consistent.
    pub(super) fn check_consistency(&self, names: &[String], control: &Control) -> Result<(), Fault> {
        let Some(overlap) = self.pc.inconsistency(control)? else { return Ok(()) };
        let [x, y, z] = overlap.0.map(|letter| self.spell(&self.pc.letter(letter), names));
        let words = overlap.collect(&self.pc);
        let [left, right] = [&words.left, &words.right].map(|word| self.spell(word, names));
        Err(Fault::general(format!(
            "the presentation is inconsistent: ({x}*{y})*{z} = {left}, but {x}*({y}*{z}) = {right}"
        )))
    }

    /// Fails if a relation that is no rule contradicts the rules.
    pub(super) fn check_relations(&self, presentation: &Presentation, control: &Control) -> Result<(), Fault> {
        match presentation.first_broken(&self.pc, &self.generators(), control)? {
            Some(at) => Err(Fault::new(at, "the presentation is inconsistent: this relation contradicts the others")),
            None => Ok(()),
        }
    }
}

impl Presentation {
    /// The place of a relation that fails when the generators are given these values.
    pub(super) fn first_broken(&self, pc: &Pc, values: &[Element], control: &Control) -> Result<Option<usize>> {
        let mut broken = None;
        self.evaluate((pc, values), control, |number, value| {
            broken = broken.into_iter().chain((!value.is_one()).then_some(self.relations[number].at)).min();
            Ok(())
        })?;
        let all = self.each_generator(|g| g);
        let fail_to_commute = |&(i, j): &(usize, usize)| !pc.commutator(&values[j], &values[i]).is_one();
        Ok(broken.or_else(|| self.omitted_pairs(&all).find(fail_to_commute).map(|_| 0)))
    }
}
