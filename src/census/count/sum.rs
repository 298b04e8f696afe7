//! The Cauchy-Frobenius sum, from the number of elements of each torus with each spectrum.

use std::ops::RangeInclusive;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::jordan::{self, Blocks};
use super::ring::{Ring, merged};
use super::spectrum::Spectrum;
use super::submodules::{Module, invariant_subspaces};
use super::torus::{Forms, Torus};

use crate::{Control, Error, Result};

/// The orbits that are asked for: those on the subspaces of some dimensions, which are not zero.
#[derive(Clone)]
pub(super) struct Request {
    pub forms: Forms,
    pub n: u8,
    pub dimensions: RangeInclusive<usize>,
}

/// A weight is a sum of terms, each with the number of a factor that is put in at the end.
pub(super) type Weight<R> = FxHashMap<usize, R>;

pub(super) fn add_weight<R: Ring>(sum: &mut Weight<R>, weight: Weight<R>) {
    *sum = merged(std::mem::take(sum), weight, |sum, term| *sum += &term);
}

fn factorial(n: usize) -> i128 {
    (1..=n as i128).product()
}

impl Request {
    /// With more marks there are more types than without any.
    pub(super) const MOST_MARKS: usize = 3;

    pub(super) fn top(&self) -> usize {
        *self.dimensions.end()
    }

    /// The tori that stand for the one with these cycles: itself, or one for each torus of GL(m, q) and each m.
    ///
    /// An invariant subspace has a characteristic polynomial. Over all the permutations of m marks, their torus has m!
    /// elements with any one polynomial. So the subspaces may be counted by marks, with that weight.
    pub(super) fn tori(&self, cycles: &[u8], marked: bool) -> Vec<Torus> {
        let marks = if marked { self.dimensions.clone() } else { 0..=0 };
        marks.flat_map(|m| jordan::partitions(m as u8)).map(|marks| Torus::new(self.forms, cycles, &marks)).collect()
    }

    /// Does some work for each torus of GL(n, q). The first failure stops the others, and is the one reported.
    pub(super) fn each_torus<T: Send>(
        &self,
        control: &Control,
        work: impl Fn(&[u8], &Control) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let all = jordan::partitions(self.n);
        control.begin("sorting eigenvalues into types", all.len() as f64);
        let child = control.child();
        let failure = std::sync::OnceLock::<Error>::new();
        let one = |cycles: &Vec<u8>| {
            let result = work(cycles, &child).map_err(|error| {
                _ = failure.set(error);
                child.cancel();
            });
            control.advance(1);
            result.ok()
        };
        // The tori with the most cycles take longest, and this begins with them.
        let results = all.iter().par_bridge().filter_map(one).collect();
        failure.into_inner().map_or(Ok(results), Err)
    }

    /// The weight of each element of a torus, times the [`Request::denominator`].
    pub(super) fn share<R: Ring>(&self, torus: &Torus, q: &R) -> R {
        let copies = factorial(self.n.into()) * factorial(Self::MOST_MARKS) / torus.symmetries();
        let index = q.all_units(1..=self.n.into()).exactly_over(&q.all_units(torus.cycles().iter().copied()));
        index.times(&R::integer(copies))
    }

    /// What [`Request::sums`] must be divided by: a monic polynomial in q, and a number.
    pub(super) fn denominator<R: Ring>(&self, q: &R) -> (R, i128) {
        let n = usize::from(self.n);
        (q.power(n * (n - 1)).times(&q.all_units(1..=n)), factorial(n) * factorial(Self::MOST_MARKS))
    }

    /// For each dimension, the weighted sum of the numbers of invariant subspaces.
    pub(super) fn sums<R: Ring>(
        &self,
        spectra: &[(Spectrum, Weight<R>)],
        q: &R,
        blocks: &Blocks,
        control: &Control,
    ) -> Result<Vec<Weight<R>>> {
        let modules = self.modules(spectra, q, blocks, control)?;
        let components = modules.keys().flatten().unique().collect_vec();
        control.begin("counting invariant subspaces", (components.len() + modules.len()) as f64);
        let step = || control.check().map(|()| control.advance(1));
        let known: FxHashMap<_, _> = (components.into_par_iter())
            .map(|component| step().map(|()| (component, component.submodules(q, self.top()))))
            .collect::<Result<_>>()?;
        let zero = || self.dimensions.clone().map(|_| Weight::<R>::default()).collect_vec();
        (modules.par_iter())
            .try_fold(zero, |mut sums, (module, weight)| {
                step()?;
                let counts = invariant_subspaces(module, |component| &known[component], self.top());
                for (sum, count) in sums.iter_mut().zip(&counts[self.dimensions.clone()]) {
                    weight.iter().for_each(|(&factor, term)| sum.entry(factor).or_default().add_product(count, term));
                }
                Ok(sums)
            })
            .try_reduce(zero, |mut a, b| {
                a.iter_mut().zip(b).for_each(|(sum, weight)| add_weight(sum, weight));
                Ok(a)
            })
    }

    /// Shares each spectrum's weight among the unipotent classes of its centraliser, and adds up by module.
    ///
    /// The weights come back multiplied by q^(n(n-1)), which the number of unipotent elements divides.
    fn modules<R: Ring>(
        &self,
        spectra: &[(Spectrum, Weight<R>)],
        q: &R,
        blocks: &Blocks,
        control: &Control,
    ) -> Result<FxHashMap<Module, Weight<R>>> {
        let unipotent_classes = |&(degree, size): &(u8, u8)| {
            let q = q.power(degree.into());
            let partitions = jordan::partitions(size);
            ((degree, size), partitions.into_iter().map(|parts| (jordan::class_size(&parts, &q), parts)).collect_vec())
        };
        let classes: FxHashMap<_, _> =
            spectra.iter().flat_map(|(spectrum, _)| &spectrum.repeated).unique().map(unipotent_classes).collect();
        control.begin("finding Jordan blocks", spectra.len() as f64);
        let roots = |size: u8| usize::from(size) * usize::from(size - 1);
        (spectra.par_iter())
            .try_fold(FxHashMap::default, |mut modules: FxHashMap<Module, Weight<R>>, (spectrum, weight)| {
                control.check()?;
                let unipotent: usize = spectrum.repeated.iter().map(|&(d, size)| usize::from(d) * roots(size)).sum();
                let rest = q.power(roots(self.n) - unipotent);
                for choice in spectrum.repeated.iter().map(|key| &classes[key]).multi_cartesian_product() {
                    let module = spectrum.module(&choice.iter().map(|(_, parts)| parts).collect_vec(), blocks);
                    let size = choice.iter().fold(rest.clone(), |product, (size, _)| size.times(&product));
                    let sum = modules.entry(module).or_default();
                    weight.iter().for_each(|(&factor, term)| sum.entry(factor).or_default().add_product(term, &size));
                }
                control.advance(1);
                Ok(modules)
            })
            .try_reduce(FxHashMap::default, |a, b| Ok(merged(a, b, add_weight)))
    }
}

pub(super) fn indivisible() -> Error {
    Error::Internal("the Cauchy-Frobenius sum is not divisible by the order of the group".into())
}
