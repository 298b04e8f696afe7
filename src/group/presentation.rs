//! Presentations, and what it takes to accept one as a group of class 2 and exponent p.

use rustc_hash::FxHashSet;

use super::limits::{check_generators, check_memory};
use super::quotient::{self, Lie, Model};
use super::sparse::Sparse;
use super::word::{Arithmetic, Node, Word, Words};
use super::{Element, Group, MarkedGroup, Source, forcing, pc};
use crate::linalg::kernel;
use crate::{Control, Error, Field, Matrix, Result};

/// An error, with the byte of the text that it concerns if there is one.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub(crate) at: Option<usize>,
    pub(crate) error: Error,
}

impl Fault {
    pub(crate) fn new(at: usize, message: impl Into<String>) -> Self {
        Self { at: Some(at), error: Error::Invalid(message.into()) }
    }

    pub(crate) fn general(message: impl Into<String>) -> Self {
        Error::Invalid(message.into()).into()
    }

    /// The same, at `at` unless it has a place already.
    pub(crate) fn or_at(self, at: usize) -> Self {
        Self { at: self.at.or(Some(at)), ..self }
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self { at: None, error }
    }
}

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
    pub(crate) words: Words,
    pub(super) relations: Vec<Relation>,
    relators: Vec<Word>,
    /// If set, two generators commute unless they are one of these pairs, smaller first.
    listed: Option<FxHashSet<(usize, usize)>>,
}

/// What the text or the user says beside the relations.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Claims {
    pub(crate) prime: Option<u32>,
    /// Only the p-quotient is meant, for p = `prime`.
    pub(crate) p_group: bool,
    /// A bound on the class.
    pub(crate) class: Option<u64>,
    /// The exponent is `prime`.
    pub(crate) exponent: bool,
    /// It is a pc presentation: omitted commutators are trivial, and the order is the product of the relative orders.
    pub(crate) pc: bool,
    /// In a pc presentation, a generator without a power relation has order `prime`.
    pub(crate) powers_omitted: bool,
    /// Omitted commutators are trivial.
    pub(crate) others_commute: bool,
    /// The largest quotient of class 2 and exponent p is wanted.
    pub(crate) quotient: bool,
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
        (Self { names: self.names, words: self.words, ..Self::default() }, self.relations)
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

    /// The group, if the presentation and the claims make it one of class 2 and exponent p.
    pub(crate) fn into_group(mut self, mut claims: Claims, control: &Control) -> Result<MarkedGroup, Fault> {
        let abelian = claims.class.is_some_and(|class| class < 2);
        let declared = claims.quotient || claims.exponent && claims.class.is_some_and(|class| class <= 2);
        if claims.pc || claims.others_commute {
            self.list_pairs(claims.pc)?;
        }
        if claims.pc {
            let polycyclic = pc::Polycyclic::recognise(&mut self, &mut claims)?;
            if let Some(polycyclic) = polycyclic.filter(|_| !declared) {
                let model = polycyclic.model(&self, control)?;
                return Ok(self.marked(model, control)?);
            }
        }
        let p = match claims.prime {
            Some(p) if declared => p,
            _ => forcing::prime_if_forced(&self, claims, control)?,
        };
        let model = quotient::largest(&self, Field::new(p.into())?, abelian, control)?;
        Ok(self.marked(model, control)?)
    }

    fn marked(self, model: Model, control: &Control) -> Result<MarkedGroup> {
        if self.broken_relation(&model.group, &model.generators, control)?.is_some() {
            return Err(Error::Internal("the group computed from a presentation breaks one of its relations".into()));
        }
        MarkedGroup::assemble(model, self.names.clone(), Source::Presentation(self))
    }

    /// Records which pairs of generators have a relation; all others commute from now on.
    fn list_pairs(&mut self, pc: bool) -> Result<(), Fault> {
        let (mut listed, words) = (FxHashSet::default(), &self.words);
        let pair = |word: Word| match words.node(word) {
            Node::Commutator(x, y) | Node::Conjugate(x, y) => {
                words.as_generator(x).zip(words.as_generator(y)).map(|(x, y)| (x.min(y), x.max(y)))
            }
            _ => None,
        };
        for relation in &self.relations {
            let (left, right) = (relation.left, relation.right);
            if pc::is_side_remark(words, relation) {
                continue;
            }
            if !pc && pc::shape(words, left).or(right.and_then(|right| pc::shape(words, right))).is_none() {
                let message = "with other commutators said to be trivial, each relation must give a power, a \
                               conjugate or a commutator of generators, so that it is plain which the others are";
                return Err(Fault::new(relation.at, message));
            }
            listed.extend(words.reachable([left].into_iter().chain(right)).into_iter().filter_map(pair));
        }
        self.listed = Some(listed);
        Ok(())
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

    /// Calls `found` with the number and the value of each relator.
    pub(super) fn evaluate<A: Arithmetic>(
        &self,
        values: (&A, impl Fn(usize) -> A::Element),
        control: &Control,
        found: impl FnMut(usize, A::Element) -> Result<()>,
    ) -> Result<()> {
        self.words.evaluate(&self.relators, values, control, found)
    }

    /// A relation that fails when the generators are given these values in `group`.
    ///
    /// The commutators of the values are computed once, so that a letter of a relator costs O(n + m).
    pub(super) fn broken_relation(
        &self,
        group: &Group,
        values: &[Element],
        control: &Control,
    ) -> Result<Option<String>> {
        let (f, space) = (group.field(), group.space());
        let moving: Vec<usize> = (0..values.len()).filter(|&i| values[i].v.iter().any(|&x| x != 0)).collect();
        check_memory(4 * moving.len() * moving.len() * space.m())?;
        let rows = Matrix::from_rows(f, space.n(), moving.iter().map(|&i| &values[i].v));
        let moved = (rows != Matrix::identity(f, space.n())).then(|| space.on_rows(&rows));
        let commutators = moved.as_ref().unwrap_or(space).matrices();
        let mut place = vec![None; values.len()];
        moving.iter().enumerate().for_each(|(k, &i)| place[i] = Some(k));
        for (i, j) in self.omitted_pairs(&moving) {
            if place[i].zip(place[j]).is_some_and(|pair| commutators.iter().any(|g| g[pair] != 0)) {
                return Ok(Some(format!("the relation [{}, {}] = 1", self.names[j], self.names[i])));
            }
        }
        let bracket = |i: usize, j: usize, c: u32, w: &mut Sparse| {
            for (k, g) in commutators.iter().enumerate().filter(|(_, g)| g[(i, j)] != 0) {
                w.add(f, k, f.mul(c, g[(i, j)]));
            }
        };
        let lift = |i: usize| {
            (
                place[i].map(Sparse::unit).unwrap_or_default(),
                values[i].w.iter().copied().enumerate().collect::<Sparse>(),
            )
        };
        let (lifts, mut broken) = ((0..values.len()).map(lift).collect::<Vec<_>>(), None::<usize>);
        let lie = Lie { field: f, bracket: Some(bracket) };
        self.evaluate((&lie, |i| lifts[i].clone()), control, |number, (exponents, w)| {
            let mut v = vec![0; if exponents.is_zero() { 0 } else { space.n() }];
            exponents.iter().for_each(|(k, c)| kernel::axpy(f, &mut v, c, rows.row(k)));
            if !w.is_zero() || v.iter().any(|&x| x != 0) {
                broken.get_or_insert(number);
            }
            Ok(())
        })?;
        Ok(broken.map(|number| format!("relation {}", number + 1)))
    }
}
