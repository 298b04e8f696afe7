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

    /// Splits off every abelian direct factor, and splits the rest wherever its generators commute.
    pub(crate) fn splitting(&self, control: &Control) -> Result<Splitting> {
        let pc = self.pc();
        let generators = self.generators();
        let series = Filtration::new(pc, &generators, Grading::LOWER_CENTRAL, control)?;
        let abelian_degrees = series.degrees().take_while(|&degree| degree < 2 * Grading::LOWER_CENTRAL.generator);
        let abelian_degrees = abelian_degrees.collect_vec();
        let all = (0..self.length()).map(|i| pc.generator(i)).collect_vec();
        let centre = self.centre(control)?;
        let power = |x: &Element, k: usize| (0..k).fold(x.clone(), |x, _| pc.prime_power(&x));

        let mut cyclic = Vec::new();
        let mut rest = Vec::new();
        for (k, &degree) in (1..).zip(&abelian_degrees) {
            // These are the elements whose p^k-th powers are trivial, in the centre and modulo G'.
            let mut central = centre.clone();
            for weight in k + 1..=self.p_class() {
                control.check()?;
                let values = central.iter().map(|x| pc.exponents(&power(x, k), self.layer(weight)));
                central = kernel(pc, &central, &Matrix::from_rows(pc.field, self.layer(weight).len(), values)).sequence;
            }
            let mut bounded = all.clone();
            for &deeper in &abelian_degrees[k..] {
                control.check()?;
                let values = bounded.iter().map(|x| series.coordinates(&power(x, k), deeper));
                bounded =
                    kernel(pc, &bounded, &Matrix::from_rows(pc.field, series.basis(deeper).len(), values)).sequence;
            }
            let mut span = Span::new(pc.field, series.basis(degree).len());
            let mut is_new = |x: &Element| span.insert(&series.coordinates(&power(x, k - 1), degree));
            cyclic.extend(central.into_iter().filter(&mut is_new).map(|x| Part { generators: vec![x], length: k }));
            rest.extend(bounded.into_iter().filter(is_new));
        }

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

    /// The subgroup of a direct factor, as a group of its own.
    pub(crate) fn factor(&self, part: &Part, control: &Control) -> Result<Self> {
        let pc = self.pc();
        let sequence = normal_closure(pc, part.generators.clone(), &self.generators(), control)?;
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
        Ok(weigh(&own, &part.generators.iter().cloned().map(word).collect_vec(), control)?.group)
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
