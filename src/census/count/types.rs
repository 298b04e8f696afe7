//! The elements of a torus counted by pattern, for all q at once and without looking at any of them.
//!
//! A relation says that two cells agree. The elements that satisfy a set L of relations form a subgroup, whose order
//! N(L) `characters` gives. Let L hold all the relations that it implies, |L| of them, and let N_s(L) count its elements
//! that satisfy s relations in all. Counting an element once for each further relation r that it satisfies gives
//!
//! ```text
//! (s - |L|) N_s(L) = sum over r outside L of N_s(L + r),
//! ```
//!
//! and what is left of N(L) has exactly the pattern L. This is Möbius inversion that looks only one step up, so one
//! pattern from each orbit under renumbering is enough. It is done on the coefficients of the orders, which stay symbols.
//! The cost is some microseconds for each orbit and each relation outside it.

use std::hash::Hash;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::characters::{Characters, Torsion};
use super::choose;
use super::order::Order;
use super::pattern::Pattern;
use super::spectrum::Spectrum;
use super::torus::Torus;
use crate::{Control, Error, Result};

/// The number of elements with each spectrum, as coefficients of orders.
pub(super) struct Types<F> {
    pub orders: Vec<Order<F>>,
    pub spectra: FxHashMap<Spectrum, FxHashMap<usize, i128>>,
}

/// `None` if the search takes longer than listing `budget` elements, or outgrows its memory or its integers.
pub(super) fn types<F: Clone + Eq + Hash>(
    torus: &Torus,
    factor: &dyn Fn(&Torsion) -> Option<F>,
    budget: u64,
    control: &Control,
) -> Result<Option<Types<F>>> {
    let cells = &torus.cells;
    let pairs = (0..cells.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    let relations = pairs.filter(|&(a, b)| torus.compares(cells[a], cells[b])).collect();

    let found = Types { orders: Vec::new(), spectra: FxHashMap::default() };
    let room = choose::MOST_BYTES;
    let mut search = Search {
        torus,
        control,
        factor,
        relations,
        budget,
        room,
        known: FxHashMap::default(),
        tallies: Default::default(),
        numbers: FxHashMap::default(),
        found,
    };
    match search.tally(&Characters::free(torus.places())) {
        Ok(_) => Ok(Some(search.found)),
        Err(Stop::TooLarge) => Ok(None),
        Err(Stop::Failed(error)) => Err(error),
    }
}

enum Stop {
    TooLarge,
    Failed(Error),
}

use Stop::TooLarge;

/// For a number s of relations and an order, the coefficient of that order in N_s(L).
type Tally = Box<[((u32, u32), i64)]>;

struct Search<'a, F> {
    torus: &'a Torus,
    control: &'a Control,
    factor: &'a dyn Fn(&Torsion) -> Option<F>,
    /// Pairs of cells.
    relations: Vec<(usize, usize)>,
    budget: u64,
    room: usize,
    /// Every leaf of each orbit so far, with the number of its tally.
    known: FxHashMap<Pattern, usize>,
    tallies: Vec<Tally>,
    numbers: FxHashMap<Order<F>, usize>,
    found: Types<F>,
}

impl<F: Clone + Eq + Hash> Search<'_, F> {
    fn spend(&mut self, elements: usize) -> Result<(), Stop> {
        self.budget = self.budget.checked_sub(elements as u64).ok_or(TooLarge)?;
        Ok(())
    }

    /// The number of the tally of a subgroup.
    fn tally(&mut self, group: &Characters) -> Result<usize, Stop> {
        self.spend(choose::STEP)?;
        let values = group.of_cells(self.torus).ok_or(TooLarge)?;
        let width = group.width();
        let pattern = Pattern::new(self.torus, |cell| &values[cell * width..][..width]);
        if let Some(&number) = self.known.get(&pattern.leaf(self.torus)) {
            return Ok(number);
        }
        self.control.check().map_err(Stop::Failed)?;
        self.spend(self.relations.len() * self.torus.cycles()[0] / choose::RELATIONS_PER_ELEMENT)?;
        let mut above = FxHashMap::default();
        let mut own = self.relations.len();
        for (generators, times) in self.steps_up(group, &values, &pattern).ok_or(TooLarge)? {
            *above.entry(self.tally(&group.over(&generators).ok_or(TooLarge)?)?).or_default() += i64::from(times);
            own -= times as usize;
        }
        let order = self.order(group).ok_or(TooLarge)?;
        let own = own as u32;
        let tally = self.inverted(&above, own, order).ok_or(TooLarge)?;
        let (leaves, automorphisms) = pattern.leaves(self.torus);
        if let Some(spectrum) = Spectrum::new(self.torus, &pattern) {
            let copies = self.torus.symmetries() / automorphisms;
            let sums = self.found.spectra.entry(spectrum).or_default();
            for &((_, order), c) in tally.iter().filter(|&&((s, _), _)| s == own) {
                let sum = sums.entry(order as usize).or_default();
                *sum = copies.checked_mul(c.into()).and_then(|term| term.checked_add(*sum)).ok_or(TooLarge)?;
            }
        }
        let bytes = size_of_val(&*tally) + leaves.len() * (2 * self.torus.cells.len() + 64);
        self.room = self.room.checked_sub(bytes).ok_or(TooLarge)?;
        self.known.extend(leaves.into_iter().map(|leaf| (leaf, self.tallies.len())));
        self.tallies.push(tally);
        Ok(self.tallies.len() - 1)
    }

    /// The relations that do not hold, each with its conjugates, and how many say the same.
    fn steps_up(&self, group: &Characters, values: &[i64], pattern: &Pattern) -> Option<FxHashMap<Vec<i64>, u32>> {
        let mut of_classes: FxHashMap<_, (_, u32)> = FxHashMap::default();
        for &(a, b) in self.relations.iter().filter(|&&(a, b)| pattern.class(a) != pattern.class(b)) {
            of_classes.entry((pattern.class(a), pattern.class(b))).or_insert(((a, b), 0)).1 += 1;
        }
        let width = group.width();
        let mut steps = FxHashMap::default();
        let value = |cell: usize| &values[cell * width..][..width];
        let mut both = Vec::new();
        for ((mut a, mut b), times) in of_classes.into_values() {
            let mut conjugates: Vec<Vec<i64>> = Vec::new();
            loop {
                both.clear();
                group.push_sum(value(a), -1, value(b), &mut both)?;
                group.push_sum(value(b), -1, value(a), &mut both)?;
                let least = std::cmp::min(&both[..width], &both[width..]);
                if conjugates.first().is_some_and(|first| first == least) {
                    break;
                }
                conjugates.push(least.to_vec());
                a = self.torus.conjugate(a);
                b = self.torus.conjugate(b);
            }
            conjugates.sort_unstable();
            *steps.entry(conjugates.concat()).or_default() += times;
        }
        Some(steps)
    }

    /// The number of a subgroup's order.
    fn order(&mut self, group: &Characters) -> Option<u32> {
        let factor = (self.factor)(&group.torsion(self.torus)?)?;
        let order = Order { exponents: group.cyclotomic_exponents(self.torus)?, factor };
        let number = self.numbers.entry(order).or_insert_with_key(|order| {
            self.found.orders.push(order.clone());
            self.found.orders.len() - 1
        });
        u32::try_from(*number).ok()
    }

    /// The tally of a subgroup with `own` relations, from those one step above it.
    fn inverted(&self, above: &FxHashMap<usize, i64>, own: u32, order: u32) -> Option<Tally> {
        let mut sums: FxHashMap<(u32, u32), i64> = FxHashMap::default();
        for (&number, &times) in above {
            for &(key, c) in &self.tallies[number] {
                let sum = sums.entry(key).or_default();
                *sum = sum.checked_add(c.checked_mul(times)?)?;
            }
        }
        let mut exact = FxHashMap::from_iter([((own, order), 1i64)]);
        for (&(s, order), sum) in &mut sums {
            *sum /= i64::from(s - own);
            let rest = exact.entry((own, order)).or_default();
            *rest = rest.checked_sub(*sum)?;
        }
        Some(sums.into_iter().chain(exact).filter(|&(_, c)| c != 0).collect_vec().into())
    }
}
