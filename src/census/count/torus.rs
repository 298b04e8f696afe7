//! A maximal torus of GL(n, q), and its elements listed up to conjugacy.
//!
//! The torus of a permutation is the product of GF(q^d)* over its cycles. A cycle of length d carries the eigenvalues
//! a, a^q, ..., so with logarithms everything is arithmetic modulo q^d - 1, and no field is built.

use itertools::Itertools;
use num_bigint::BigUint;
use num_integer::Integer;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::add_up;
use super::pattern::Pattern;
use super::spectrum::Spectrum;
use crate::{Control, Result};

pub(super) struct Torus {
    q: u32,
    /// The cycle lengths, longest first. The eigenvalues are numbered cycle by cycle.
    pub(super) cycles: Vec<usize>,
    /// The place of each eigenvalue's q-th power.
    pub(super) frobenius: Vec<usize>,
}

/// The logarithms of the eigenvalues on one cycle, and how many rotations of them there are.
#[derive(Clone)]
struct Necklace {
    logarithms: Vec<u64>,
    period: u64,
}

impl Torus {
    pub(super) fn new(q: u32, cycles: &[u8]) -> Self {
        let cycles: Vec<usize> = cycles.iter().map(|&d| d.into()).collect();
        let mut frobenius = Vec::new();
        for &d in &cycles {
            let start = frobenius.len();
            frobenius.extend((0..d).map(|i| start + (i + 1) % d));
        }
        Self { q, cycles, frobenius }
    }

    pub(super) fn q(&self) -> u32 {
        self.q
    }

    pub(super) fn n(&self) -> usize {
        self.frobenius.len()
    }

    /// The order of each cyclic factor.
    pub(super) fn moduli(&self) -> impl Iterator<Item = BigUint> {
        self.cycles.iter().map(|&d| BigUint::from(self.q).pow(d as u32) - 1u32)
    }

    pub(super) fn order(&self) -> BigUint {
        self.moduli().product()
    }

    /// The order of the permutation's centraliser.
    pub(super) fn symmetries(&self) -> u128 {
        let runs = self.cycles.iter().dedup_with_count();
        runs.flat_map(|(count, &d)| (1..=count).map(move |i| (i * d) as u128)).product()
    }

    /// The least common multiple of the moduli, if two logarithms can be added in a word.
    pub(super) fn exponent(&self) -> Option<u64> {
        let exponent = self.moduli().fold(BigUint::from(1u32), |lcm, modulus| lcm.lcm(&modulus));
        u64::try_from(exponent).ok().filter(|&exponent| exponent < 1 << 63)
    }

    /// About how many elements [`Torus::spectra`] looks at.
    pub(super) fn listing_cost(&self) -> f64 {
        let runs = self.cycles.iter().dedup_with_count();
        let multisets = |(count, &d): (usize, &usize)| {
            let necklaces = (f64::from(self.q).powi(d as i32) - 1.0) / d as f64;
            (0..count).map(|i| (necklaces + i as f64) / (i + 1) as f64).product::<f64>()
        };
        runs.map(multisets).product()
    }

    /// The necklace whose least logarithm modulo q^d - 1 is `first`, with its logarithms scaled to `exponent`.
    fn necklace(&self, d: usize, first: u64, exponent: u64) -> Option<Necklace> {
        let modulus = u64::from(self.q).pow(d as u32) - 1;
        let next = |&x: &u64| Some((u128::from(x) * u128::from(self.q) % u128::from(modulus)) as u64);
        let orbit = std::iter::successors(Some(first), next).take(d);
        let logarithms: Vec<u64> =
            orbit.map(|x| (x >= first).then_some(x * (exponent / modulus))).collect::<Option<_>>()?;
        let period = d / logarithms.iter().filter(|&&x| x == logarithms[0]).count();
        Some(Necklace { logarithms, period: period as u64 })
    }

    /// The number of elements with each spectrum, from one element for each multiset of necklaces.
    pub(super) fn spectra(&self, control: &Control) -> Result<FxHashMap<Spectrum, BigUint>> {
        let exponent = self.exponent().expect("the caller has checked that logarithms fit");
        let modulus = |d: usize| u64::from(self.q).pow(d as u32) - 1;
        // The longest cycle is streamed; each other has length at most n / 2, so its list is short.
        let lists: FxHashMap<usize, Vec<Necklace>> = (self.cycles[1..].iter().dedup())
            .map(|&d| (d, (0..modulus(d)).filter_map(|x| self.necklace(d, x, exponent)).collect()))
            .collect();
        let counts = (0..modulus(self.cycles[0]))
            .into_par_iter()
            .filter_map(|x| self.necklace(self.cycles[0], x, exponent))
            .try_fold(FxHashMap::default, |counts, first| {
                let mut walk = Walk { torus: self, exponent, lists: &lists, control, chosen: vec![&first], counts };
                walk.descend().map(|()| walk.counts)
            })
            .try_reduce(FxHashMap::default, |a, b| Ok(add_up(a, b)))?;
        Ok(counts.into_iter().map(|(spectrum, count)| (spectrum, count.into())).collect())
    }
}

struct Walk<'a> {
    torus: &'a Torus,
    exponent: u64,
    lists: &'a FxHashMap<usize, Vec<Necklace>>,
    control: &'a Control,
    chosen: Vec<&'a Necklace>,
    counts: FxHashMap<Spectrum, u128>,
}

impl Walk<'_> {
    fn descend(&mut self) -> Result<()> {
        let Some(&d) = self.torus.cycles.get(self.chosen.len()) else {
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
        let (mut elements, mut equally_long, mut equal) = (1u128, 0, 0);
        for (i, necklace) in self.chosen.iter().enumerate() {
            let previous = i.checked_sub(1).map(|i| &self.chosen[i].logarithms);
            equally_long = if previous.map(Vec::len) == Some(necklace.logarithms.len()) { equally_long + 1 } else { 1 };
            equal = if previous == Some(&necklace.logarithms) { equal + 1 } else { 1 };
            elements = elements * equally_long / equal * u128::from(necklace.period);
        }
        let logarithms: Vec<u64> = self.chosen.iter().flat_map(|necklace| &necklace.logarithms).copied().collect();
        let pattern = Pattern::new(logarithms.len(), |i, j| {
            let sum = logarithms[i] + logarithms[j];
            sum.min(sum.wrapping_sub(self.exponent))
        });
        *self.counts.entry(Spectrum::new(self.torus, &pattern)).or_default() += elements;
    }
}
