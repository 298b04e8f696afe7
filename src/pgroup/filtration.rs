//! Central series with elementary abelian factors, found by sifting.
//!
//! A [`Grading`] gives the generators a degree, and says what a commutator and a p-th power add to it. The words of
//! degree at least w generate a normal subgroup. One table holds a pc sequence of all these subgroups at once: an
//! element for each leading generator, of the highest degree that any element with that leader has.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::pc::{Element, Pc};
use crate::{Control, Error, Result};

/// The degree of a generator, which a commutator with one adds too, and what a p-th power adds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Grading {
    pub generator: usize,
    pub power: usize,
}

impl Grading {
    /// The lower exponent-p central series.
    pub(crate) const P_CENTRAL: Self = Self { generator: 1, power: 1 };

    /// The lower central series, with each factor cut up by its p-th powers. No group is longer than this degree.
    pub(crate) const LOWER_CENTRAL: Self = Self { generator: 1 << 14, power: 1 };

    /// The degree of a p-th power. The Hall-Petrescu formula allows no more than p times the degree.
    pub(crate) fn of_power(self, p: u32, degree: usize) -> usize {
        (degree + self.power).min(degree.saturating_mul(p as usize))
    }
}

#[derive(Clone, Debug)]
struct Entry {
    /// Its leading exponent is 1.
    element: Element,
    degree: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Filtration<'a> {
    pc: &'a Pc,
    /// By the leading generator.
    entries: Vec<Option<Entry>>,
    /// The leading generators of each degree.
    leaders: BTreeMap<usize, Vec<usize>>,
}

impl<'a> Filtration<'a> {
    /// The series of the group of a consistent presentation, which `generators` must generate.
    pub(crate) fn new(pc: &'a Pc, generators: &[Element], grading: Grading, control: &Control) -> Result<Self> {
        let mut filtration = Self { pc, entries: vec![None; pc.length], leaders: BTreeMap::new() };
        let mut pending =
            generators.iter().map(|x| Entry { element: x.clone(), degree: grading.generator }).collect_vec();
        let is_central = has_central_series(pc);
        loop {
            let has_grown = filtration.close(pending, generators, grading, control)?;
            // Along a central series, commutators with the generators are enough to close each subgroup.
            if is_central || !has_grown {
                break;
            }
            let commutator = |[x, y]: [&Entry; 2]| Entry {
                element: pc.commutator(&y.element, &x.element),
                degree: x.degree + y.degree,
            };
            pending = filtration.entries.iter().flatten().array_combinations().map(commutator).collect();
        }
        let mut least_later = usize::MAX;
        for (leader, entry) in filtration.entries.iter_mut().enumerate().rev() {
            let entry =
                entry.as_mut().ok_or_else(|| Error::Internal("the generators miss part of the group".into()))?;
            // A single letter is the quickest to sift by.
            if entry.degree <= least_later {
                entry.element = pc.generator(leader);
                least_later = entry.degree;
            }
            filtration.leaders.entry(entry.degree).or_default().insert(0, leader);
        }
        Ok(filtration)
    }

    /// Sifts in some elements, and the commutators and powers of whatever is new. Says whether anything was.
    fn close(
        &mut self,
        mut pending: Vec<Entry>,
        generators: &[Element],
        grading: Grading,
        control: &Control,
    ) -> Result<bool> {
        let pc = self.pc;
        let p = pc.field.p();
        let mut has_grown = false;
        while let Some(Entry { mut element, degree }) = pending.pop() {
            while let Some(lead) = pc.leading(&element) {
                let slot = &mut self.entries[lead.generator];
                if let Some(entry) = slot.as_ref().filter(|entry| entry.degree >= degree) {
                    pc.multiply_by_power(&mut element, &entry.element, p - lead.exponent);
                    continue;
                }
                control.check()?;
                has_grown = true;
                let element = pc.power(&element, pc.field.inv(lead.exponent).into());
                pending.extend(slot.take());
                pending.push(Entry { element: pc.prime_power(&element), degree: grading.of_power(p, degree) });
                let commutators = generators.iter().map(|x| pc.commutator(&element, x));
                pending.extend(commutators.map(|element| Entry { element, degree: degree + grading.generator }));
                *slot = Some(Entry { element, degree });
                break;
            }
        }
        Ok(has_grown)
    }

    fn entry(&self, leader: usize) -> &Entry {
        self.entries[leader].as_ref().expect("the table is full")
    }

    /// The degrees whose factors are not trivial, from the least.
    pub(crate) fn degrees(&self) -> impl Iterator<Item = usize> {
        self.leaders.keys().copied()
    }

    fn leaders(&self, degree: usize) -> &[usize] {
        self.leaders.get(&degree).map_or(&[], Vec::as_slice)
    }

    /// Elements whose images are a basis of the factor of a degree.
    pub(crate) fn basis(&self, degree: usize) -> impl ExactSizeIterator<Item = &Element> + Clone {
        self.leaders(degree).iter().map(|&leader| &self.entry(leader).element)
    }

    /// The coordinates in the factor of a degree, for an element of at least that degree.
    pub(crate) fn coordinates(&self, x: &Element, degree: usize) -> Vec<u32> {
        let pc = self.pc;
        let leaders = self.leaders(degree);
        let mut coordinates = vec![0; leaders.len()];
        let Some(&last) = leaders.last() else { return coordinates };
        let mut rest = x.clone();
        while let Some(lead) = pc.leading(&rest).filter(|lead| lead.generator <= last) {
            if let Ok(index) = leaders.binary_search(&lead.generator) {
                coordinates[index] = lead.exponent;
            }
            if lead.generator == last {
                break;
            }
            let entry = &self.entry(lead.generator).element;
            if pc.next_letter(entry, lead.generator + 1).is_none() {
                // Dividing on the left by a leading letter takes no collection.
                pc.set(&mut rest, lead.generator, 0);
            } else {
                pc.multiply_by_power(&mut rest, entry, pc.field.p() - lead.exponent);
            }
        }
        coordinates
    }
}

/// Whether each generator is central modulo those after it.
fn has_central_series(pc: &Pc) -> bool {
    (0..pc.length).all(|later| {
        let is_kept = |earlier| pc.leading(&pc.conjugate_relation(later, earlier)).map(|lead| lead.generator);
        (0..later).all(|earlier| pc.commute(later, earlier) || is_kept(earlier) == Some(later))
    })
}
