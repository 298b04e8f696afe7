//! Direct products, and the direct factors that linear algebra shows.
//!
//! A central element of order p^k generates a direct factor just when it has that order modulo G' G^(p^k). Any basis of
//! G/G' that holds such elements gives a complement by its other members.

use itertools::Itertools;

use super::filtration::{Filtration, Grading};
use super::limits::check_length;
use super::pc::{Element, Pc};
use super::subgroup::{kernel, normal_closure};
use super::weighing::weigh;
use super::weighted::{PGroup, Relation};
use crate::linalg::Span;
use crate::{Control, Error, Matrix, Result, Space};

/// A normal subgroup.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    /// They are independent modulo the Frattini subgroup of the whole group.
    pub generators: Vec<Element>,
    /// The n of its order p^n.
    pub length: usize,
}

/// An element, with the k of its order p^k modulo G'.
#[derive(Clone, Debug)]
pub(crate) struct Cyclic {
    pub generator: Element,
    pub length: usize,
}

/// A basis of G/G', from the least orders up.
#[derive(Clone, Debug)]
pub(crate) struct AbelianSplitting {
    /// These generate the cyclic factors of a largest abelian direct factor.
    pub cyclic: Vec<Cyclic>,
    /// These generate a complement.
    pub rest: Vec<Cyclic>,
}

/// A group as a direct product.
#[derive(Clone, Debug)]
pub(crate) struct Splitting {
    pub cyclic: Vec<Part>,
    /// None of these has an abelian direct factor, but they may split otherwise.
    pub others: Vec<Part>,
}

impl PGroup {
    /// The group of a space that has one.
    pub(crate) fn of_space(space: &Space, control: &Control) -> Result<Self> {
        let rank = space.n();
        check_length(rank + space.m())?;
        let mut pc = Pc::elementary(space.field(), rank + space.m())?;
        for relation in (0..rank).flat_map(|subject| Relation::basic(subject, rank)) {
            let value = |k: usize| match relation {
                Relation::Power(i) => space.powers().map_or(0, |powers| powers[(k, i)]),
                Relation::Commutator { later, earlier } => space.matrices()[k][(later, earlier)],
            };
            let word = pc.word(rank, &(0..space.m()).map(value).collect_vec());
            relation.set(&mut pc, word);
        }
        Ok(weigh(&pc, &(0..rank).map(|i| pc.generator(i)).collect_vec(), control)?.group)
    }

    pub(crate) fn direct_product(&self, other: &Self, control: &Control) -> Result<Self> {
        if self.field() != other.field() {
            return Err(Error::Invalid("the factors are groups of different primes".into()));
        }
        let offset = self.length();
        check_length(offset + other.length())?;
        let mut pc = self.pc.resized(offset + other.length())?;
        let layout = *pc;
        let shifted = |x: Element| layout.word(offset, &other.pc.exponents(&x, 0..other.length()));
        for earlier in 0..other.length() {
            pc.set_power(offset + earlier, &shifted(other.pc.power_relation(earlier)));
            for later in earlier + 1..other.length() {
                pc.set_conjugate(
                    offset + later,
                    offset + earlier,
                    &shifted(other.pc.conjugate_relation(later, earlier)),
                );
            }
        }
        let generators = self.layer(1).chain(other.layer(1).map(|i| offset + i)).map(|i| pc.generator(i));
        Ok(weigh(&pc, &generators.collect_vec(), control)?.group)
    }

    fn iterated_power(&self, x: &Element, times: usize) -> Element {
        (0..times).fold(x.clone(), |x, _| self.pc.prime_power(&x))
    }

    /// A pc sequence of the elements of order at most p^k in an abelian subgroup.
    pub(crate) fn omega(&self, abelian: &[Element], k: usize, control: &Control) -> Result<Vec<Element>> {
        let mut sequence = abelian.to_vec();
        for layer in (k + 1..=self.p_class()).map(|weight| self.layer(weight)) {
            control.check()?;
            let values = sequence.iter().map(|x| self.pc.exponents(&self.iterated_power(x, k), layer.clone()));
            sequence = kernel(&self.pc, &sequence, &Matrix::from_rows(self.field(), layer.len(), values)).sequence;
        }
        Ok(sequence)
    }

    pub(crate) fn abelian_splitting(&self, control: &Control) -> Result<AbelianSplitting> {
        let pc = self.pc();
        let series = Filtration::new(pc, &self.generators(), Grading::LOWER_CENTRAL, control)?;
        let degrees =
            series.degrees().take_while(|&degree| degree < 2 * Grading::LOWER_CENTRAL.generator).collect_vec();
        let centre = self.centre(control)?;
        let mut splitting = AbelianSplitting { cyclic: Vec::new(), rest: Vec::new() };
        for (length, &degree) in (1..).zip(&degrees) {
            let rank = |degree: &usize| series.basis(*degree).len();
            if degrees.get(length).map_or(0, rank) == rank(&degree) {
                continue;
            }
            // These are the elements of order at most p^length modulo G'.
            let mut bounded = (0..self.length()).map(|i| pc.generator(i)).collect_vec();
            for deeper in &degrees[length..] {
                control.check()?;
                let values = bounded.iter().map(|x| series.coordinates(&self.iterated_power(x, length), *deeper));
                bounded = kernel(pc, &bounded, &Matrix::from_rows(pc.field, rank(deeper), values)).sequence;
            }
            let mut span = Span::new(pc.field, rank(&degree));
            let mut is_new =
                |x: &Element| span.insert(&series.coordinates(&self.iterated_power(x, length - 1), degree));
            let cyclic = |generator| Cyclic { generator, length };
            splitting.cyclic.extend(self.omega(&centre, length, control)?.into_iter().filter(&mut is_new).map(cyclic));
            splitting.rest.extend(bounded.into_iter().filter(is_new).map(cyclic));
        }
        Ok(splitting)
    }

    /// Splits off every abelian direct factor, and splits the rest wherever its generators commute.
    pub(crate) fn splitting(&self, control: &Control) -> Result<Splitting> {
        let pc = self.pc();
        let generators = self.generators();
        let AbelianSplitting { cyclic, rest } = self.abelian_splitting(control)?;
        let cyclic = cyclic.into_iter().map(|x| Part { generators: vec![x.generator], length: x.length }).collect_vec();
        let rest = rest.into_iter().map(|x| x.generator).collect_vec();
        let part = |members: Vec<Element>| -> Result<Part> {
            Ok(Part { length: normal_closure(pc, members.clone(), &generators, control)?.len(), generators: members })
        };
        let whole = part(rest.clone())?;
        if whole.length + cyclic.iter().map(|part| part.length).sum::<usize>() != self.length() {
            return Err(Error::Internal("the cyclic direct factors have no complement".into()));
        }
        // A set of commuting parts is split off if the orders show that it meets the others trivially.
        let mut others = Vec::new();
        let mut left = whole;
        for component in commuting_components(pc, rest) {
            let remainder = part(left.generators.iter().filter(|&x| !component.contains(x)).cloned().collect())?;
            let component = part(component)?;
            if component.length + remainder.length == left.length {
                others.push(component);
                left = remainder;
            }
        }
        others.extend((left.length > 0).then_some(left));
        Ok(Splitting { cyclic, others })
    }

    /// A direct factor as a group of its own, whose first layer is these generators.
    pub(crate) fn factor(&self, generators: &[Element], control: &Control) -> Result<Self> {
        let pc = self.pc();
        let sequence = normal_closure(pc, generators.to_vec(), &self.generators(), control)?;
        let leaders = sequence.iter().filter_map(|x| pc.leading(x)).map(|letter| letter.generator).collect_vec();
        let mut own = Pc::elementary(pc.field, sequence.len())?;
        let layout = *own;
        let word = |mut x: Element| {
            let mut word = layout.one();
            for (index, (member, &leader)) in sequence.iter().zip(&leaders).enumerate() {
                let exponent = pc.exponent(&x, leader);
                layout.set(&mut word, index, exponent);
                x = pc.left_quotient(pc.power(member, exponent.into()), &x);
            }
            word
        };
        for (earlier, by) in sequence.iter().enumerate() {
            control.check()?;
            own.set_power(earlier, &word(pc.prime_power(by)));
            for (later, moved) in sequence.iter().enumerate().skip(earlier + 1) {
                own.set_conjugate(later, earlier, &word(pc.conjugate(moved, by)));
            }
        }
        Ok(weigh(&own, &generators.iter().cloned().map(word).collect_vec(), control)?.group)
    }

    /// Whether the centre has just one subgroup of order p.
    pub(crate) fn has_cyclic_centre(&self, control: &Control) -> Result<bool> {
        let centre = self.centre(control)?;
        let powers = centre.iter().map(|x| self.pc.prime_power(x)).collect();
        Ok(normal_closure(&self.pc, powers, &[], control)?.len() + 1 == centre.len())
    }
}

/// The finest partition of some elements in which those of different parts commute.
fn commuting_components(pc: &Pc, elements: Vec<Element>) -> Vec<Vec<Element>> {
    let mut components: Vec<Vec<Element>> = Vec::new();
    for x in elements {
        let commutes = |component: &Vec<Element>| component.iter().all(|y| pc.commutator(&x, y).is_one());
        let (apart, joined): (Vec<_>, Vec<_>) = components.into_iter().partition(commutes);
        components = apart;
        components.push(joined.into_iter().flatten().chain([x]).collect());
    }
    components
}
