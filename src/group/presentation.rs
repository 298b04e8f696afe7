//! Generators and relations, and what a text says beside them.

use rustc_hash::FxHashSet;

use super::limits::check_generators;
use super::word::{Arithmetic, Word, Words};
use crate::{Control, Result};

/// `left = right`, or `left = 1`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Relation {
    pub(crate) left: Word,
    pub(crate) right: Option<Word>,
    /// Where it is in the text.
    pub(crate) at: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Presentation {
    pub(crate) names: Vec<String>,
    /// Whether the text gives the generators' names but not their order, so that code must find them by name.
    pub(crate) is_unordered: bool,
    pub(crate) words: Words,
    pub(super) relations: Vec<Relation>,
    relators: Vec<Word>,
    /// If set, two generators commute unless they are one of these pairs, smaller first.
    pub(super) listed: Option<FxHashSet<(usize, usize)>>,
}

/// What the text or the user says beside the relations.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Claims {
    pub(crate) prime: Option<u32>,
    /// Only the p-quotient is meant, for p = `prime`.
    pub(crate) p_group: bool,
    /// A bound on the class.
    pub(crate) class: Option<u64>,
    /// A bound on the length of the lower exponent-p central series.
    pub(crate) p_class: Option<u64>,
    /// The exponent is `prime`.
    pub(crate) exponent: bool,
    /// The exponent divides the square of `prime`.
    pub(crate) square_exponent: bool,
    /// The exponent divides this power of `prime`, which is above its square. Groups of p-class 2 obey that anyway.
    pub(crate) higher_exponent: Option<i64>,
    /// Only the largest metabelian quotient is meant. Groups of p-class 2 are metabelian anyway.
    pub(crate) metabelian: bool,
    /// Every group of p-class 2 is taken, and not only those of exponent p.
    pub(crate) powers: bool,
    /// It is a pc presentation: omitted commutators are trivial, and the order is the product of the relative orders.
    pub(crate) pc: bool,
    /// In a pc presentation, a generator without a power relation has order `prime`.
    pub(crate) powers_omitted: bool,
    /// Omitted commutators are trivial.
    pub(crate) others_commute: bool,
    /// The largest quotient of the kind that is taken is wanted.
    pub(crate) quotient: bool,
}

/// Which groups a reader takes. The default is class 2 and exponent p.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Taking {
    /// Every group of p-class 2.
    pub(crate) powers: bool,
    /// Every finite p-group.
    pub(crate) any_class: bool,
    /// Any other group too, as its largest quotient of this p-class. A finite p-group may still come whole.
    pub(crate) p_class: Option<usize>,
    /// The prime of that quotient, for a group that is no p-group.
    pub(crate) prime: Option<u32>,
}

impl Claims {
    /// Whether the definition itself makes the group one of the kind that is taken.
    pub(crate) fn is_declared(self) -> bool {
        let has_class_2 = self.class.is_some_and(|class| class <= 2);
        // In class 2, (xy)^4 = x^4 y^4 [y, x]^6.
        let has_exponent_4 = self.square_exponent && self.prime == Some(2);
        self.exponent && has_class_2
            || (self.powers || !self.quotient)
                && (self.p_class.is_some_and(|class| class <= 2) || has_class_2 && has_exponent_4)
    }

    /// The power of every element that is declared to be trivial.
    pub(super) fn exponent_bound(self) -> Option<i64> {
        let p = i64::from(self.prime?);
        if self.exponent { Some(p) } else { self.square_exponent.then_some(p * p).or(self.higher_exponent) }
    }

    /// The same with a bound on the p-class, which bounds the class too.
    pub(crate) fn with_p_class(self, bound: Option<u64>) -> Self {
        let least = |other: Option<u64>| other.into_iter().chain(bound).min();
        Self { class: least(self.class), p_class: least(self.p_class), ..self }
    }

    /// The kind of group that is taken, in words.
    pub(super) fn kind(self, p: impl std::fmt::Display) -> String {
        if self.powers && !self.exponent { "p-class 2".into() } else { format!("class 2 and exponent {p}") }
    }
}

impl Presentation {
    pub(crate) fn new(names: Vec<String>) -> Result<Self> {
        check_generators(names.len())?;
        Ok(Self { names, ..Self::default() })
    }

    /// Generators named `stem` followed by 1, 2, ...
    pub(crate) fn numbered(stem: &str, count: usize) -> Result<Self> {
        check_generators(count)?;
        Self::new((1..=count).map(|i| format!("{stem}{i}")).collect())
    }

    /// The generators and words alone, and the relations.
    pub(super) fn without_relations(self) -> (Self, Vec<Relation>) {
        (
            Self { names: self.names, is_unordered: self.is_unordered, words: self.words, ..Self::default() },
            self.relations,
        )
    }

    pub(crate) fn add(&mut self, relation: Relation) {
        let inverse = relation.right.map(|right| self.words.power(right, -1));
        self.relators.push(inverse.map_or(relation.left, |inverse| self.words.product(relation.left, inverse)));
        self.relations.push(relation);
    }

    /// Adds g^exponent = `right`.
    pub(crate) fn add_power(&mut self, g: usize, exponent: i64, right: Option<Word>, at: usize) {
        let g = self.words.generator(g);
        let left = self.words.power(g, exponent);
        self.add(Relation { left, right, at });
    }

    /// Adds [x, y] = `right`.
    pub(crate) fn add_commutator(&mut self, x: usize, y: usize, right: Option<Word>, at: usize) {
        let (x, y) = (self.words.generator(x), self.words.generator(y));
        let left = self.words.commutator(x, y);
        self.add(Relation { left, right, at });
    }

    /// Whether two generators commute because no relation is given for them.
    pub(super) fn is_omitted(&self, i: usize, j: usize) -> bool {
        self.listed.as_ref().is_some_and(|listed| !listed.contains(&(i.min(j), i.max(j))))
    }

    pub(super) fn omitted_pairs(&self, among: &[usize]) -> impl Iterator<Item = (usize, usize)> {
        let among = if self.listed.is_some() { among } else { &[] };
        let pairs = among.iter().enumerate().flat_map(|(k, &j)| among[..k].iter().map(move |&i| (i, j)));
        pairs.filter(|&(i, j)| self.is_omitted(i, j))
    }

    /// The value of each generator.
    pub(super) fn each_generator<T>(&self, value: impl FnMut(usize) -> T) -> Vec<T> {
        (0..self.names.len()).map(value).collect()
    }

    /// Calls `found` with the number and the value of each relator.
    pub(super) fn evaluate<A: Arithmetic>(
        &self,
        values: (&A, &[A::Element]),
        control: &Control,
        found: impl FnMut(usize, A::Element) -> Result<()>,
    ) -> Result<()> {
        self.words.evaluate(&self.relators, values, control, found)
    }
}
