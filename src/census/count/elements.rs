//! The elements of a torus over one field, listed up to conjugacy.
//!
//! A cycle of length d carries an element of GF(q^d)*, so with logarithms everything is arithmetic modulo q^d - 1, and
//! no field is built.

use itertools::Itertools;
use num_integer::Integer;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::pattern::Pattern;
use super::ring::merged;
use super::spectrum::Spectrum;
use super::torus::{Forms, Torus};
use crate::{Control, Result};

/// For a torus without marks.
pub(super) struct Elements<'a> {
    torus: &'a Torus,
    q: u64,
    /// The least common multiple of the q^d - 1.
    exponent: u64,
}

/// The logarithms of the eigenvalues on one cycle, and how many rotations of them there are.
#[derive(Clone)]
struct Necklace {
    logarithms: Vec<u64>,
    period: u64,
}

impl<'a> Elements<'a> {
    /// `None` unless two logarithms can be added in a word, and the elements can be counted in two.
    pub(super) fn new(torus: &'a Torus, q: u32) -> Option<Self> {
        let lcm = |lcm: u64, &d: &usize| {
            let modulus = u64::from(q).checked_pow(d as u32)? - 1;
            (lcm / lcm.gcd(&modulus)).checked_mul(modulus).filter(|&lcm| lcm < 1 << 63)
        };
        i128::from(q).checked_pow(torus.n as u32)?.checked_mul(torus.n as i128)?;
        Some(Self { torus, q: q.into(), exponent: torus.cycles().iter().try_fold(1, lcm)? })
    }

    /// About how many elements [`Elements::spectra`] looks at.
    pub(super) fn cost(&self) -> f64 {
        let multisets = |(count, &d): (usize, &usize)| {
            let necklaces = self.modulus(d) as f64 / d as f64;
            (0..count).map(|i| (necklaces + i as f64) / (i + 1) as f64).product::<f64>()
        };
        self.torus.cycles().iter().dedup_with_count().map(multisets).product()
    }

    fn modulus(&self, d: usize) -> u64 {
        self.q.pow(d as u32) - 1
    }

    /// The necklace whose least logarithm modulo q^d - 1 is `first`, with its logarithms scaled to the exponent.
    fn necklace(&self, d: usize, first: u64) -> Option<Necklace> {
        let modulus = self.modulus(d);
        let next = |&x: &u64| Some((u128::from(x) * u128::from(self.q) % u128::from(modulus)) as u64);
        let orbit = std::iter::successors(Some(first), next).take(d);
        let logarithms: Vec<u64> =
            orbit.map(|x| (x >= first).then_some(x * (self.exponent / modulus))).collect::<Option<_>>()?;
        let period = d / logarithms.iter().filter(|&&x| x == logarithms[0]).count();
        Some(Necklace { logarithms, period: period as u64 })
    }

    /// The number of elements with each spectrum, from one element for each multiset of necklaces.
    pub(super) fn spectra(&self, control: &Control) -> Result<FxHashMap<Spectrum, i128>> {
        let cycles = self.torus.cycles();
        // The longest cycle is streamed; each other has length at most n / 2, so its list is short.
        let lists: FxHashMap<usize, Vec<Necklace>> = (cycles[1..].iter().dedup())
            .map(|&d| (d, (0..self.modulus(d)).filter_map(|x| self.necklace(d, x)).collect()))
            .collect();
        (0..self.modulus(cycles[0]))
            .into_par_iter()
            .filter_map(|x| self.necklace(cycles[0], x))
            .try_fold(FxHashMap::default, |counts, first| {
                let mut walk = Walk { elements: self, lists: &lists, control, chosen: vec![&first], counts };
                walk.descend().map(|()| walk.counts)
            })
            .try_reduce(FxHashMap::default, |a, b| Ok(merged(a, b, |sum, count| *sum += count)))
    }
}

struct Walk<'a> {
    elements: &'a Elements<'a>,
    lists: &'a FxHashMap<usize, Vec<Necklace>>,
    control: &'a Control,
    chosen: Vec<&'a Necklace>,
    counts: FxHashMap<Spectrum, i128>,
}

impl Walk<'_> {
    fn descend(&mut self) -> Result<()> {
        let Some(&d) = self.elements.torus.cycles().get(self.chosen.len()) else {
            self.record();
            return self.control.check();
        };
        let previous = &self.chosen[self.chosen.len() - 1].logarithms;
        let least = if previous.len() == d { previous[0] } else { 0 };
        let list = &self.lists[&d];
        for necklace in &list[list.partition_point(|necklace| necklace.logarithms[0] < least)..] {
            self.chosen.push(necklace);
            self.descend()?;
            self.chosen.pop();
        }
        Ok(())
    }

    fn record(&mut self) {
        // The rotations of each necklace, times the multinomial coefficient of each run of equally long cycles.
        let mut elements = 1i128;
        let mut equally_long = 0;
        let mut equal = 0;
        for (i, necklace) in self.chosen.iter().enumerate() {
            let previous = i.checked_sub(1).map(|i| &self.chosen[i].logarithms);
            equally_long = if previous.map(Vec::len) == Some(necklace.logarithms.len()) { equally_long + 1 } else { 1 };
            equal = if previous == Some(&necklace.logarithms) { equal + 1 } else { 1 };
            elements = elements * equally_long / equal * i128::from(necklace.period);
        }
        let logarithms: Vec<u64> = self.chosen.iter().flat_map(|necklace| &necklace.logarithms).copied().collect();
        let Elements { torus, exponent, .. } = *self.elements;
        let pattern = Pattern::new(torus, |cell| {
            let (i, j) = torus.cells[cell];
            let sum = logarithms[i] + if i != j || torus.forms == Forms::Quadratic { logarithms[j] } else { 0 };
            if sum < exponent { sum } else { sum - exponent }
        });
        let spectrum = Spectrum::new(torus, &pattern).expect("there are no marks");
        *self.counts.entry(spectrum).or_default() += elements;
    }
}
