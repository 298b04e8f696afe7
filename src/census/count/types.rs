//! The elements of a torus counted by pattern, without looking at any of them.
//!
//! A relation says that two products of eigenvalues agree. The elements that satisfy a set L of relations form a
//! subgroup, whose order N(L) is the index of a lattice. Let L hold all the relations that it implies, |L| of them,
//! and let N_s(L) count its elements that satisfy s relations in all. Counting an element once for each further
//! relation r that it satisfies gives
//!
//! ```text
//! (s - |L|) N_s(L) = sum over r outside L of N_s(L + r),
//! ```
//!
//! and what is left of N(L) has exactly the pattern L. This is Möbius inversion that looks only one step up, so one
//! pattern from each orbit under renumbering is enough. The number of patterns is bounded in q but grows very fast
//! with the number of cycles.

use std::collections::BTreeMap;
use std::rc::Rc;

use itertools::Itertools;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{Signed, Zero};
use rustc_hash::FxHashMap;

use super::pattern::Pattern;
use super::spectrum::Spectrum;
use super::torus::Torus;
use crate::{Control, Error, Result};

/// The number of elements with each spectrum, or `None` if that takes more than `budget` steps.
pub(super) fn spectra(torus: &Torus, budget: u64, control: &Control) -> Result<Option<FxHashMap<Spectrum, BigUint>>> {
    // The first pattern alone takes a step for each symmetry.
    if u128::from(budget) < torus.symmetries() + 100 {
        return Ok(None);
    }
    match torus.moduli().next().map_or(0, |largest| largest.bits()) {
        ..=30 => Search::<i64>::run(torus, budget, control),
        31..=62 => Search::<i128>::run(torus, budget, control),
        _ => Search::<BigInt>::run(torus, budget, control),
    }
}

/// An integer type that holds the sum of two products of logarithms.
trait Logarithm: Integer + Signed + Clone + std::hash::Hash + Into<BigInt> + TryFrom<BigInt> {}
impl<T: Integer + Signed + Clone + std::hash::Hash + Into<BigInt> + TryFrom<BigInt>> Logarithm for T {}

/// The characters of the torus that a set of relations makes trivial, as a triangular basis with a column per cycle.
#[derive(Clone)]
struct Lattice<T>(Vec<Vec<T>>);

impl<T: Logarithm> Lattice<T> {
    /// Brings `v` to the one representative of its coset.
    fn reduce(&self, v: &mut [T], moduli: &[T]) {
        for (i, row) in self.0.iter().enumerate() {
            if v[i].is_negative() || v[i] >= row[i] {
                let times = v[i].div_floor(&row[i]);
                for j in (i..v.len()).filter(|&j| !row[j].is_zero()) {
                    v[j] = (v[j].clone() - times.clone() * row[j].clone()).mod_floor(&moduli[j]);
                }
            }
        }
    }

    fn with(&self, mut v: Vec<T>, moduli: &[T]) -> Self {
        let mut larger = self.clone();
        for (i, row) in larger.0.iter_mut().enumerate() {
            v[i] = v[i].mod_floor(&moduli[i]);
            if v[i].is_zero() {
                continue;
            }
            let bezout = row[i].extended_gcd(&v[i]);
            let (a, b) = (row[i].clone() / bezout.gcd.clone(), v[i].clone() / bezout.gcd.clone());
            for j in i + 1..v.len() {
                let (x, y) = (row[j].clone(), v[j].clone());
                row[j] = (bezout.x.clone() * x.clone() + bezout.y.clone() * y.clone()).mod_floor(&moduli[j]);
                v[j] = (a.clone() * y - b.clone() * x).mod_floor(&moduli[j]);
            }
            row[i] = bezout.gcd;
        }
        larger
    }

    fn index(&self) -> BigUint {
        self.0.iter().enumerate().map(|(i, row)| row[i].clone().into().into_parts().1).product()
    }
}

/// N_s(L) for each s at which it is not zero.
type Tally = Rc<Vec<(usize, BigUint)>>;

struct Search<'a, T> {
    torus: &'a Torus,
    control: &'a Control,
    moduli: Vec<T>,
    /// Each eigenvalue as a character: its cycle, and a power of q.
    places: Vec<(usize, T)>,
    budget: u64,
    known: FxHashMap<Pattern, Tally>,
    spectra: FxHashMap<Spectrum, BigUint>,
}

impl<'a, T: Logarithm> Search<'a, T> {
    /// Keeps the table of patterns within about a gigabyte.
    const MOST_PATTERNS: usize = 1_000_000;

    fn run(torus: &'a Torus, budget: u64, control: &'a Control) -> Result<Option<FxHashMap<Spectrum, BigUint>>> {
        let narrow = |x: BigUint| T::try_from(x.into()).ok().expect("the type was chosen to hold the moduli");
        let moduli: Vec<T> = torus.moduli().map(narrow).collect();
        let powers =
            |(cycle, &d): (usize, &usize)| (0..d as u32).map(move |i| (cycle, narrow(BigUint::from(torus.q()).pow(i))));
        let places = torus.cycles.iter().enumerate().flat_map(powers).collect();
        let diagonal =
            |i: usize| (0..moduli.len()).map(|j| if i == j { moduli[i].clone() } else { T::zero() }).collect();
        let lattice = Lattice((0..moduli.len()).map(diagonal).collect());
        let (known, spectra) = Default::default();
        let mut search = Self { torus, control, moduli, places, budget, known, spectra };
        Ok(search.tally(&lattice)?.map(|_| search.spectra))
    }

    fn character(&self, (i, j): (usize, usize)) -> Vec<T> {
        let mut v = vec![T::zero(); self.moduli.len()];
        for (cycle, power) in [&self.places[i], &self.places[j]] {
            v[*cycle] = v[*cycle].clone() + power.clone();
        }
        v
    }

    fn spend(&mut self) -> bool {
        self.budget = self.budget.saturating_sub(1);
        self.budget > 0 && self.known.len() < Self::MOST_PATTERNS
    }

    fn tally(&mut self, lattice: &Lattice<T>) -> Result<Option<Tally>> {
        if !self.spend() {
            return Ok(None);
        }
        let pattern = Pattern::new(self.torus.n(), |i, j| {
            let mut v = self.character((i, j));
            lattice.reduce(&mut v, &self.moduli);
            v
        });
        let mut first = pattern.clone();
        pattern.renumberings(self.torus, &mut |leaf| {
            first = leaf;
            false
        });
        if let Some(tally) = self.known.get(&first) {
            return Ok(Some(tally.clone()));
        }
        // A new orbit, for every leaf of each orbit met so far is in the table.
        self.control.check()?;
        let mut leaves: FxHashMap<Pattern, u128> = FxHashMap::default();
        pattern.renumberings(self.torus, &mut |leaf| {
            *leaves.entry(leaf).or_default() += 1;
            self.spend()
        });
        let Some(tally) = self.invert(lattice, &pattern, self.torus.symmetries() / leaves[&first])? else {
            return Ok(None);
        };
        self.known.extend(leaves.into_keys().map(|leaf| (leaf, tally.clone())));
        Ok(self.spend().then_some(tally))
    }

    /// The tally of a pattern with `copies` renumberings, from those of the patterns above it.
    fn invert(&mut self, lattice: &Lattice<T>, pattern: &Pattern, copies: u128) -> Result<Option<Tally>> {
        let classes = pattern.classes();
        let own: usize = classes.iter().map(|(_, size)| size * (size - 1) / 2).sum();
        // Relations that agree modulo the lattice, up to sign and Frobenius, lead to the same pattern.
        let mut relations: FxHashMap<Vec<T>, usize> = FxHashMap::default();
        for (a, b) in (0..classes.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let ((mut left, left_size), (mut right, right_size)) = (classes[a], classes[b]);
            let mut least: Option<Vec<T>> = None;
            for _ in 0..self.torus.cycles[0] {
                for (plus, minus) in [(left, right), (right, left)] {
                    let both = self.character(plus).into_iter().zip(self.character(minus));
                    let mut v = both.map(|(x, y)| x - y).collect_vec();
                    lattice.reduce(&mut v, &self.moduli);
                    least = least.into_iter().chain([v]).min();
                }
                [left, right] = [left, right].map(|(i, j)| (self.torus.frobenius[i], self.torus.frobenius[j]));
            }
            *relations.entry(least.unwrap_or_default()).or_default() += left_size * right_size;
            if !self.spend() {
                return Ok(None);
            }
        }
        let mut sums: BTreeMap<usize, BigUint> = BTreeMap::new();
        for (relation, times) in relations {
            let Some(above) = self.tally(&lattice.with(relation, &self.moduli))? else { return Ok(None) };
            above.iter().for_each(|(s, count)| *sums.entry(*s).or_default() += count * times);
        }
        let mut tally = sums.into_iter().map(|(s, sum)| (s, sum / (s - own))).collect_vec();
        let (all, special) = (lattice.index(), tally.iter().map(|(_, count)| count).sum::<BigUint>());
        if special > all {
            return Err(Error::Internal("a type of conjugacy classes has a negative size".into()));
        }
        let exact = all - special;
        if !exact.is_zero() {
            *self.spectra.entry(Spectrum::new(self.torus, pattern)).or_default() += &exact * copies;
            tally.push((own, exact));
        }
        Ok(Some(Rc::new(tally)))
    }
}
