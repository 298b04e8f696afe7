//! A weighted presentation, identified with a group as a user gave it.

use itertools::Itertools;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use crate::group::collected::Collected;
use crate::group::concrete::monomial;
use crate::group::limits::check_generators;
use crate::group::marked::{MarkedGroup, Quotient, Source, numbered};
use crate::group::model::{Group, Model};
use crate::group::table::Table;
use crate::group::word::Arithmetic;
use crate::pgroup::{Element, Flaw, Map, Marking, PGroup, Relation, weigh};
use crate::{Control, Error, Result, Space};

/// A finite p-group that has been read.
#[derive(Clone, Debug)]
pub(crate) enum Accepted {
    /// Of p-class at most 2.
    Low(Box<MarkedGroup>),
    Higher(Box<HigherGroup>),
}

/// A group of p-class 3 or more, on the user's generators.
#[derive(Clone, Debug)]
pub(crate) struct HigherGroup {
    marking: Marking,
    names: Vec<String>,
    pub(crate) source: Source,
    /// Which quotient this is of the group that was given, if it may be a proper one.
    pub(crate) quotient: Option<Quotient>,
    spelling: Spelling,
    /// The space of the largest quotient of p-class 2.
    top: Space,
}

/// How elements are written in the user's terms.
#[derive(Clone, Debug)]
pub(in crate::group) enum Spelling {
    /// As products of the powers and commutators that define the weighted generators.
    Definitions,
    /// The user's generators are the weighted ones.
    Own,
    /// As normal words of the user's pc presentation, in which the weighted generators have these images.
    Normal { collected: Box<Collected>, images: Vec<Element> },
    /// By the labels of a table. Code takes the definitions.
    Labels { elements: Vec<Element>, indices: FxHashMap<Element, u16> },
}

/// A p-group of any class, before it is known which kind it is.
pub(in crate::group) struct Whole {
    pub marking: Marking,
    pub names: Vec<String>,
    pub source: Source,
    pub spelling: Spelling,
}

impl From<MarkedGroup> for Accepted {
    fn from(group: MarkedGroup) -> Self {
        Self::Low(Box::new(group))
    }
}

impl Whole {
    pub(in crate::group) fn accept(self, quotient: Option<Quotient>) -> Result<Accepted> {
        let Self { marking, names, source, spelling } = self;
        let top = marking.group.top_space()?;
        if marking.group.p_class() > 2 {
            return Ok(Accepted::Higher(Box::new(HigherGroup { marking, names, source, quotient, spelling, top })));
        }
        let group = Group::new(&top)?;
        let letters = group.generators();
        let pc = marking.group.pc();
        let generators = marking.generators.iter().map(|x| monomial(&group, &letters, &pc.exponents(x, 0..pc.length)));
        let model = Model { generators: generators.collect(), basis: marking.basis, group };
        let mut group = MarkedGroup::assemble(model, names, source)?;
        group.quotient = quotient;
        Ok(group.into())
    }
}

impl Spelling {
    /// The labels of a table whose generators are marked.
    pub(in crate::group) fn of_table(table: &Table, marking: &Marking) -> Result<Self> {
        let pc = marking.group.pc();
        let elements = table.images(pc, &marking.generators)?;
        Ok(Self::Labels { indices: elements.iter().cloned().zip(0..).collect(), elements })
    }
}

impl Accepted {
    /// The group, where none of higher class was asked for.
    pub(crate) fn low(self) -> Result<MarkedGroup> {
        match self {
            Self::Low(group) => Ok(*group),
            Self::Higher(group) => Err(group.has_no_space()),
        }
    }

    pub(crate) fn set_quotient(&mut self, quotient: Quotient) {
        match self {
            Self::Low(group) => group.quotient = Some(quotient),
            Self::Higher(group) => group.quotient = Some(quotient),
        }
    }

    /// The largest quotient of a p-class, which is at least 1.
    pub(crate) fn of_class(self, p_class: usize) -> Result<Self> {
        let (marking, names, source) = match self {
            Self::Higher(group) if group.group().p_class() > p_class => (group.marking, group.names, group.source),
            Self::Low(group) if p_class == 1 && group.space().m() > 0 => {
                let elementary = PGroup::elementary(group.space().field(), group.space().n())?;
                let generators = group.generators().iter().map(|x| elementary.pc().word(0, x.v())).collect();
                let marking = Marking { group: elementary, generators, basis: group.basis.clone() };
                (marking, group.names().to_vec(), group.source)
            }
            whole => return Ok(whole),
        };
        let group = marking.group.quotient(p_class)?;
        let generators = marking.generators.iter().map(|x| group.pc().cast(x)).collect();
        let marking = Marking { group, generators, basis: marking.basis };
        // The user's permutations, matrices or labels are no elements of the quotient, but relations still hold.
        let (names, source) = match source {
            Source::Table(table) => (table.column_names(), Source::Space),
            Source::Presentation(_) => (names, source),
            _ => (names, Source::Space),
        };
        Whole { marking, names, source, spelling: Spelling::Definitions }.accept(Some(Quotient::PClass(p_class)))
    }
}

impl HigherGroup {
    /// The group on the generators of its weighted presentation, named g1, g2, ...
    pub(crate) fn own(group: PGroup) -> Result<Self> {
        let generators = (0..group.length()).map(|i| group.pc().generator(i)).collect();
        Ok(Self {
            names: numbered("g", group.length()),
            source: Source::Space,
            quotient: None,
            spelling: Spelling::Own,
            top: group.top_space()?,
            marking: Marking { basis: group.layer(1).collect(), generators, group },
        })
    }

    /// The same group on words in its generators. They must generate it, and are named g1, g2, ...
    pub(crate) fn on_words(&self, words: &[Vec<(usize, i64)>], control: &Control) -> Result<Accepted> {
        check_generators(words.len())?;
        let group = self.group();
        let pc = group.pc();
        let times = |x, &(g, exponent): &(usize, i64)| {
            Arithmetic::product(pc, x, &Arithmetic::power(pc, self.generators()[g].clone(), exponent))
        };
        let mut generators = Vec::new();
        for word in words {
            control.check()?;
            generators.push(word.iter().fold(Arithmetic::one(pc), times));
        }
        if group.tops(&generators).rank() < group.rank() {
            return Err(Error::Invalid("the given generators generate a proper subgroup".into()));
        }
        let marking = weigh(pc, &generators, control)?;
        let names = numbered("g", words.len());
        Whole { marking, names, source: Source::Space, spelling: Spelling::Definitions }.accept(None)
    }

    pub(crate) fn group(&self) -> &PGroup {
        &self.marking.group
    }

    pub(crate) fn top_space(&self) -> &Space {
        &self.top
    }

    pub(crate) fn has_no_space(&self) -> Error {
        Error::Invalid(format!(
            "this group has p-class {}, and only one of p-class at most 2 has a space; --class 2 takes that quotient",
            self.group().p_class()
        ))
    }

    pub(crate) fn names(&self) -> &[String] {
        &self.names
    }

    pub(crate) fn generators(&self) -> &[Element] {
        &self.marking.generators
    }

    /// The elements that have names of their own: all those of a table, and otherwise the generators.
    pub(crate) fn named_elements(&self) -> impl Iterator<Item = (&str, &Element)> {
        let (names, elements) = match (&self.source, &self.spelling) {
            (Source::Table(table), Spelling::Labels { elements, .. }) => (&table.labels, elements),
            _ => (&self.names, &self.marking.generators),
        };
        names.iter().map(String::as_str).zip(elements)
    }

    /// An element in the user's terms: its label in a table, and otherwise a word such as `a*b^2*[b,a]`.
    pub(crate) fn spell(&self, x: &Element) -> String {
        match (&self.source, &self.spelling) {
            (Source::Table(table), Spelling::Labels { indices, .. }) => table.label(indices[x]).into(),
            _ => self.word(x, "1", |i| self.names[i].clone(), |x, y| format!("[{x},{y}]")),
        }
    }

    /// A word for `x`, in the given notation.
    pub(crate) fn word(
        &self,
        x: &Element,
        identity: &str,
        generator: impl Fn(usize) -> String,
        commutator: impl Fn(String, String) -> String,
    ) -> String {
        let pc = self.group().pc();
        let factors: Vec<Factor> = match &self.spelling {
            Spelling::Own => {
                let factor = |letter: crate::pgroup::Letter| Factor::new(generator(letter.generator), letter.exponent);
                pc.letters(x).map(factor).collect()
            }
            Spelling::Normal { collected, images } => {
                let word = collected.pc.evaluate(**pc, x, images);
                collected.syllables(&word).map(|(g, exponent)| Factor::new(generator(g), exponent)).collect()
            }
            Spelling::Definitions | Spelling::Labels { .. } => {
                let factors = pc.letters(x).map(|letter| {
                    let defined = self.defined(letter.generator, &generator, &commutator);
                    Factor::new(defined.base, defined.exponent * letter.exponent)
                });
                let merge = |x: Factor, y: Factor| match x.base == y.base {
                    true => Ok(Factor::new(x.base, x.exponent + y.exponent)),
                    false => Err((x, y)),
                };
                factors.coalesce(merge).collect()
            }
        };
        if factors.is_empty() { identity.into() } else { factors.into_iter().map(Factor::into_text).join("*") }
    }

    /// A weighted generator, as a power of one of the user's or of a commutator.
    fn defined(
        &self,
        weighted: usize,
        generator: &impl Fn(usize) -> String,
        commutator: &impl Fn(String, String) -> String,
    ) -> Factor {
        let part = |weighted| self.defined(weighted, generator, commutator);
        match self.group().definition(weighted) {
            None => Factor::new(generator(self.marking.basis[weighted]), 1u32),
            Some(Relation::Power(base)) => {
                let base = part(base);
                Factor::new(base.base, base.exponent * self.group().field().p())
            }
            Some(Relation::Commutator { later, earlier }) => {
                Factor::new(commutator(part(later).into_text(), part(earlier).into_text()), 1u32)
            }
        }
    }

    /// The isomorphism that takes the user's generators to `images`. The error says why there is none.
    pub(crate) fn isomorphism(&self, target: &Self, images: &[Element]) -> Result<Map> {
        let first_layer = self.marking.basis.iter().map(|&i| images[i].clone()).collect_vec();
        let map = Map::isomorphism(self.group(), target.group(), &first_layer).map_err(|flaw| {
            Error::Invalid(match flaw {
                Flaw::Shape => "the groups differ in their orders or in their lower exponent-p central series".into(),
                Flaw::NotOnto => "the images do not generate the second group".into(),
                Flaw::Breaks(relation) => {
                    let spell = |i| self.spell(&self.group().pc().generator(i));
                    let left = match relation {
                        Relation::Power(i) => format!("({})^{}", spell(i), self.group().field().p()),
                        Relation::Commutator { later, earlier } => format!("[{}, {}]", spell(later), spell(earlier)),
                    };
                    let right = self.spell(&relation.right_side(self.group().pc()));
                    format!("the images break the relation {left} = {right} of the first group")
                }
            })
        })?;
        match (0..images.len()).find(|&k| map.apply(target.group(), &self.generators()[k]) != images[k]) {
            Some(k) => Err(Error::Invalid(format!("the image of {} does not follow from the others", self.names[k]))),
            None => Ok(map),
        }
    }
}

/// A power in a word.
struct Factor {
    base: String,
    exponent: BigUint,
}

impl Factor {
    fn new(base: String, exponent: impl Into<BigUint>) -> Self {
        Self { base, exponent: exponent.into() }
    }

    fn into_text(self) -> String {
        if self.exponent == 1u32.into() { self.base } else { format!("{}^{}", self.base, self.exponent) }
    }
}
