//! A group together with the generators and the form in which it was given.

use std::sync::OnceLock;

use itertools::Itertools;

use super::concrete::monomial;
use super::matrices::Linear;
use super::model::{Element, Group, Model};
use super::permutations::Symmetric;
use super::presentation::Presentation;
use super::table::Table;
use super::word::{Arithmetic, Word, Words};
use crate::linalg::{Span, kernel};
use crate::{Error, Field, Matrix, Result, Space};

/// A group as a user gave it, identified with the [`Group`] of its space.
///
/// The constructors refuse a group that is not of class at most 2 and exponent p, with evidence. Presentations, and
/// every group of p-class 2, are read from text by [`read_group`](crate::format::read_group).
/// The trivial group has the prime that its
/// text or the options give, or else 3; spaces compare only over one field.
#[derive(Clone, Debug)]
pub struct MarkedGroup {
    group: Group,
    names: Vec<String>,
    generators: Vec<Element>,
    /// The generators that are the unit vectors of V.
    pub(crate) basis: Vec<usize>,
    pub(crate) source: Source,
    /// Which quotient this is of the group that was given, if it may be a proper one.
    pub(crate) quotient: Option<Quotient>,
    /// Letters that are a basis of W, and the matrix that takes w to its coordinates on them.
    derived: OnceLock<(Vec<Letter>, Matrix)>,
}

#[derive(Clone, Debug)]
pub(crate) enum Source {
    Space,
    Presentation(Presentation),
    Permutations(Vec<Vec<u32>>),
    Matrices(Vec<Matrix>),
    Table(Table),
}

/// A largest quotient: of class 2 and exponent p, or of some p-class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quotient {
    Exponent,
    PClass(usize),
}

/// A factor of a normal word: a generator, the commutator of two, or the p-th power of one.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Letter {
    Generator(usize),
    Commutator(usize, usize),
    Power(usize),
}

pub(super) fn numbered(stem: &str, count: usize) -> Vec<String> {
    (1..=count).map(|i| format!("{stem}{i}")).collect()
}

impl From<Group> for MarkedGroup {
    /// The group on [`Group::generators`], named x1, ..., xn, z1, ..., zm.
    fn from(group: Group) -> Self {
        let (n, m) = (group.space().n(), group.space().m());
        let (names, generators) = ([numbered("x", n), numbered("z", m)].concat(), group.generators());
        Self {
            group,
            names,
            generators,
            basis: (0..n).collect(),
            source: Source::Space,
            quotient: None,
            derived: OnceLock::new(),
        }
    }
}

impl MarkedGroup {
    pub(super) fn assemble(model: Model, names: Vec<String>, source: Source) -> Result<Self> {
        let Model { group, generators, basis } = model;
        let marked = Self { group, names, generators, basis, source, quotient: None, derived: OnceLock::new() };
        if marked.broken_in_own_terms(&marked, None).is_some() {
            return Err(Error::Internal("the group computed from the generators multiplies differently".into()));
        }
        Ok(marked)
    }

    /// Gives the trivial group this prime field, and leaves any other as it is.
    pub(crate) fn set_field_if_trivial(&mut self, field: Field) {
        if self.basis.is_empty() {
            self.group = Group::elementary(field, 0);
            self.derived = OnceLock::new();
        }
    }

    /// The names of the generators that are trivial, and of those that are products of others with no commutator.
    pub(crate) fn collapsed(&self) -> [Vec<&str>; 2] {
        let lead = |x: &[u32]| x.iter().position(|&c| c != 0);
        let central = self.generators.iter().filter(|x| lead(&x.v).is_none()).filter_map(|x| lead(&x.w));
        // Distinct leading places, as in a pc presentation, spare the elimination.
        let mut span = (!{ central }.all_unique()).then(|| Span::new(self.group.field(), self.space().m()));
        let (mut trivial, mut dependent) = (Vec::new(), Vec::new());
        for (i, (x, name)) in self.generators.iter().zip(&self.names).enumerate() {
            match (lead(&x.v), lead(&x.w)) {
                (None, None) => trivial.push(&**name),
                (None, Some(_)) if span.as_mut().is_none_or(|span| span.insert(&x.w)) => {}
                _ if self.basis.binary_search(&i).is_ok() => {}
                _ => dependent.push(&**name),
            }
        }
        [trivial, dependent]
    }

    /// The group of the space, in which the arithmetic is done.
    pub fn group(&self) -> &Group {
        &self.group
    }

    /// The space of the commutator map.
    pub fn space(&self) -> &Space {
        self.group.space()
    }

    /// The names of the generators. For a table they are the labels of a generating set.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The generators, as elements of [`MarkedGroup::group`].
    pub fn generators(&self) -> &[Element] {
        &self.generators
    }

    /// The elements that have names of their own: all those of a table, and otherwise the generators.
    pub fn named_elements(&self) -> impl Iterator<Item = (&str, &Element)> {
        let (names, elements) = match &self.source {
            Source::Table(table) => (&table.labels, &table.elements),
            _ => (&self.names, &self.generators),
        };
        names.iter().map(String::as_str).zip(elements)
    }

    /// An element in the user's terms: its label in a table, and otherwise a word such as `a*b^2*[a,b]`.
    ///
    /// It panics if the element is not of this group.
    pub fn spell(&self, x: &Element) -> String {
        match &self.source {
            Source::Table(table) => table.label(table.indices[x]).into(),
            _ => self.word(x, "1", |i| self.names[i].clone(), |x, y| format!("[{x},{y}]")),
        }
    }

    /// The normal word of `x`, in the given notation.
    pub(crate) fn word(
        &self,
        x: &Element,
        identity: &str,
        generator: impl Fn(usize) -> String,
        commutator: impl Fn(String, String) -> String,
    ) -> String {
        let factors = self.letters().zip(self.exponents(x)).filter(|&(_, e)| e != 0).map(|(letter, e)| {
            let (base, e) = match letter {
                Letter::Generator(i) => (generator(i), e.into()),
                Letter::Commutator(i, j) => (commutator(generator(i), generator(j)), e.into()),
                Letter::Power(i) => (generator(i), u64::from(e) * u64::from(self.group.field().p())),
            };
            if e == 1 { base } else { format!("{base}^{e}") }
        });
        Some({ factors }.join("*")).filter(|word| !word.is_empty()).unwrap_or_else(|| identity.into())
    }

    pub(crate) fn value(&self, words: &Words, word: Word) -> Result<Element> {
        words.value(word, &self.group, &self.generators)
    }

    /// The images of the generators under nm automorphisms that generate those which fix G/Phi(G).
    pub fn central_automorphisms(&self) -> impl Iterator<Item = Vec<Element>> {
        let f = self.group.field();
        (0..self.space().n()).cartesian_product(0..self.space().m()).map(move |(i, k)| {
            let mut images = self.generators.clone();
            images.iter_mut().for_each(|x| x.w[k] = f.add(x.w[k], x.v[i]));
            images
        })
    }

    /// The n + m letters of normal words.
    pub(crate) fn letters(&self) -> impl Iterator<Item = Letter> {
        self.basis.iter().map(|&i| Letter::Generator(i)).chain(self.derived().0.iter().copied())
    }

    /// The exponents of the letters in the normal word of `x`.
    fn exponents(&self, x: &Element) -> Vec<u32> {
        let (f, mut w) = (self.group.field(), x.w.clone());
        kernel::axpy(f, &mut w, f.neg(1), &self.group.tail(&x.v));
        [x.v.clone(), self.derived().1.apply(&w)].concat()
    }

    fn bracket(&self, i: usize, j: usize) -> Vec<u32> {
        self.group.unit_bracket(i, j)
    }

    /// The p-th power of the i-th unit vector.
    fn power(&self, i: usize) -> Vec<u32> {
        (0..self.space().m()).map(|k| self.space().powers().map_or(0, |powers| powers[(k, i)])).collect()
    }

    fn derived(&self) -> &(Vec<Letter>, Matrix) {
        self.derived.get_or_init(|| {
            let (f, n, m) = (self.group.field(), self.space().n(), self.space().m());
            let own = self.generators.iter().enumerate().filter(|(_, x)| x.v.iter().all(|&c| c == 0));
            let own = own.map(|(i, x)| (Letter::Generator(i), x.w.clone()));
            let pairs = (0..n).flat_map(|j| (0..j).map(move |i| (i, j)));
            let commutators =
                pairs.map(|(i, j)| (Letter::Commutator(self.basis[i], self.basis[j]), self.bracket(i, j)));
            let powers = (0..n).map(|i| (Letter::Power(self.basis[i]), self.power(i)));
            let mut span = Span::new(f, m);
            let (letters, rows): (Vec<_>, Vec<_>) =
                own.chain(powers).chain(commutators).filter(|(_, w)| span.insert(w)).take(m).unzip();
            (letters, Matrix::from_rows(f, m, rows).inverse().expect("the powers and commutators span W"))
        })
    }

    fn letter_values<A: Arithmetic>(&self, a: &A, generators: &[A::Element]) -> Vec<A::Element> {
        let value = |letter| match letter {
            Letter::Generator(i) => generators[i].clone(),
            Letter::Commutator(i, j) => a.commutator(generators[i].clone(), &generators[j]),
            Letter::Power(i) => a.power(generators[i].clone(), self.group.field().p().into()),
        };
        self.letters().map(value).collect()
    }

    /// A defining relation of `source` that fails among the permutations, matrices or table elements of this group
    /// that `images` spell. Without `images`, among its own generators.
    pub(super) fn broken_in_own_terms(&self, source: &Self, images: Option<&[Element]>) -> Option<String> {
        match &self.source {
            Source::Space | Source::Presentation(_) => None,
            Source::Table(table) => self.broken_in(table, &table.generators, source, images),
            Source::Matrices(own) => self.broken_in(&Linear(own[0].field(), own[0].rows()), own, source, images),
            Source::Permutations(own) => self.broken_in(&Symmetric(own.first()?.len()), own, source, images),
        }
    }

    fn broken_in<A: Arithmetic<Element: PartialEq>>(
        &self,
        a: &A,
        own: &[A::Element],
        source: &Self,
        images: Option<&[Element]>,
    ) -> Option<String> {
        let values = images.map_or(own.to_vec(), |images| {
            let letters = self.letter_values(a, own);
            images.iter().map(|x| monomial(a, &letters, &self.exponents(x))).collect()
        });
        // In a group of p-class 2, these relations define the source.
        let (letters, n, names) = (source.letter_values(a, &values), source.basis.len(), &source.names);
        for (j, i) in (0..n).flat_map(|j| (0..j).map(move |i| (j, i))) {
            let mut exponents = source.bracket(i, j);
            if exponents.iter().any(|&c| c != 0) {
                exponents = source.derived().1.apply(&exponents);
            }
            let commutator = monomial(a, &letters[n..], &exponents);
            let (x, y) = (&letters[i], &letters[j]);
            if a.product(x.clone(), y) != a.product(a.product(commutator, y), x) {
                return Some(format!("the relation for [{}, {}]", names[source.basis[i]], names[source.basis[j]]));
            }
        }
        let p = source.group.field().p();
        for i in 0..n {
            let power = monomial(a, &letters[n..], &source.derived().1.apply(&source.power(i)));
            if a.power(letters[i].clone(), p.into()) != power {
                return Some(format!("the relation for {}^{p}", names[source.basis[i]]));
            }
        }
        let wrong = |&k: &usize| values[k] != monomial(a, &letters, &source.exponents(&source.generators[k]));
        (0..values.len()).find(wrong).map(|k| format!("the relation that expresses {} in the others", names[k]))
    }
}
