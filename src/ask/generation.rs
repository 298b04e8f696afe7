//! All groups of one order and of p-class 3 or more, by p-group generation.
//!
//! Each descends from just one group of p-class 2, its *root*. The roots come in the units of their own listings, and
//! those that have room for more than one further generator are spread over several units.

use std::collections::BTreeMap;

use itertools::Itertools;
use rayon::prelude::*;

use super::descendants::Listed;
use super::settings::{Rules, Settings};
use crate::census::{Enumeration, Family};
use crate::lift::Parent;
use crate::pgroup::PGroup;
use crate::{BigUint, Error, Field, Options, Result, Scheme};

/// The units that one unit of such roots is spread over. Stored checkpoints and shards depend on this.
const SLICES: u64 = 16;

/// Each thread is given this many units at a time.
const UNITS_AHEAD: usize = 4;

/// The least number of generators of a group, and its p-class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Stratum {
    /// The dimension of G/Phi(G).
    pub n: usize,
    /// The length of the lower exponent-p central series.
    pub p_class: usize,
}

impl Stratum {
    /// The groups with these two figures.
    pub fn new(n: usize, p_class: usize) -> Self {
        Self { n, p_class }
    }
}

/// Numbers of groups. None is zero.
pub type Counts = BTreeMap<Stratum, BigUint>;

fn add(mut counts: Counts, more: Counts) -> Counts {
    more.into_iter().for_each(|(stratum, count)| *counts.entry(stratum).or_default() += count);
    counts
}

struct Roots {
    listing: Enumeration,
    slices: u64,
    first_unit: u64,
}

/// The work on one order, cut into numbered units that can be run anywhere and in any order.
pub struct Generation {
    field: Field,
    length: usize,
    roots: Vec<Roots>,
    units: u64,
    options: Options,
}

impl Generation {
    /// For the order p^`length`. This lists the parents of the roots, which is a small part of the work.
    pub fn new(field: Field, length: usize, settings: &Settings) -> Result<Self> {
        let options = settings.options(Rules::Of(settings.scheme_from(Scheme::Two)?));
        let mut generation = Self { field, length, roots: Vec::new(), units: 0, options };
        for root_length in 2..length {
            for shape in Family::PClass2.shapes_of_order(field, root_length)? {
                let listing = Enumeration::new(shape, &generation.options)?;
                let slices = if root_length + 1 < length { SLICES } else { 1 };
                let first_unit = generation.units;
                generation.units += listing.units() * slices;
                generation.roots.push(Roots { listing, slices, first_unit });
            }
        }
        Ok(generation)
    }

    /// The number of units.
    pub fn units(&self) -> u64 {
        self.units
    }

    /// A digest of the division into units. Work that was done under another digest does not fit with this one.
    pub fn fingerprint(&self) -> String {
        let parts =
            self.roots.iter().map(|roots| format!("{} {}", roots.listing.fingerprint(), roots.slices)).join(" ");
        blake3::hash(format!("{} {} {parts}", self.field.p(), self.length).as_bytes()).to_hex()[..16].into()
    }

    /// The numbers of the groups of this order that have p-class 1 or 2, and so are in no unit.
    pub fn counts_below_p_class_3(&self) -> Result<Counts> {
        let counter = crate::census::Counter::new(Family::PClass2, crate::census::Restriction::All);
        let shapes = counter.count_by_order(self.field, self.length, &self.options.control)?;
        let mut counts: Counts = shapes.into_iter().map(|((n, _), count)| (Stratum::new(n, 2), count)).collect();
        counts.insert(Stratum::new(self.length, self.length.min(1)), 1u32.into());
        counts.retain(|_, count| *count != BigUint::ZERO);
        Ok(counts)
    }

    /// Lists the groups of these units on all cores, and hands what `show` makes of them to `visit`, in the order given.
    ///
    /// The list of each group's immediate descendants is checked by its mass formula.
    pub fn list<T: Send, E: From<Error>>(
        &self,
        units: impl Iterator<Item = u64>,
        show: impl Fn(Listed) -> Result<T> + Sync,
        visit: impl FnMut(u64, Vec<T>) -> Result<(), E>,
    ) -> Result<(), E> {
        let of_unit = |unit, options: &Options| {
            let lists =
                self.roots_of(unit, options)?.into_par_iter().map(|root| self.list_below(&root, &show, options));
            Ok(lists.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
        };
        self.run(units, of_unit, visit)
    }

    /// As [`Generation::list`], with the numbers alone. The last generation is not listed.
    pub fn count<E: From<Error>>(
        &self,
        units: impl Iterator<Item = u64>,
        visit: impl FnMut(u64, Counts) -> Result<(), E>,
    ) -> Result<(), E> {
        self.run(units, |unit, options| self.count_below_all(self.roots_of(unit, options)?, options), visit)
    }

    fn run<T: Send, E: From<Error>>(
        &self,
        units: impl Iterator<Item = u64>,
        work: impl Fn(u64, &Options) -> Result<T> + Sync,
        mut visit: impl FnMut(u64, T) -> Result<(), E>,
    ) -> Result<(), E> {
        let quiet = &Options { control: self.options.control.child(), ..self.options.clone() };
        for chunk in &units.chunks(UNITS_AHEAD * rayon::current_num_threads()) {
            let chunk = chunk.collect_vec();
            let results: Vec<Result<T>> = chunk.par_iter().map(|&unit| work(unit, quiet)).collect();
            for (unit, result) in chunk.into_iter().zip(results) {
                visit(unit, result?)?;
                self.options.control.advance(1);
            }
        }
        Ok(())
    }

    fn roots_of(&self, unit: u64, options: &Options) -> Result<Vec<PGroup>> {
        let roots = self.roots.iter().rfind(|roots| roots.first_unit <= unit).filter(|_| unit < self.units);
        let roots = roots.ok_or_else(|| Error::Invalid(format!("there is no unit {unit} among {}", self.units)))?;
        let own = unit - roots.first_unit;
        let orbits = roots.listing.unit(own / roots.slices, options)?;
        let slice = orbits.iter().skip((own % roots.slices) as usize).step_by(roots.slices as usize);
        slice.map(|orbit| PGroup::of_space(&orbit.space, &options.control)).collect()
    }

    fn list_below<T: Send>(
        &self,
        group: &PGroup,
        show: &(impl Fn(Listed) -> Result<T> + Sync),
        options: &Options,
    ) -> Result<Vec<T>> {
        let mut list = Vec::new();
        let Some(parent) = Parent::of(group, None, options)? else { return Ok(list) };
        let room = self.length - group.length();
        for step in 1..=parent.largest_step().min(room - 1) {
            parent.unnamed(step, |children| {
                let lists = children.par_iter().map(|child| self.list_below(child, show, options));
                list.extend(lists.collect::<Result<Vec<_>>>()?.into_iter().flatten());
                Ok(())
            })?;
        }
        if room <= parent.largest_step() {
            parent.named(room, |children| {
                let shown = children.into_par_iter().map(|child| show(Listed::of_named(child)?));
                list.extend(shown.collect::<Result<Vec<_>>>()?);
                Ok(())
            })?;
        }
        Ok(list)
    }

    fn count_below_all(&self, groups: Vec<PGroup>, options: &Options) -> Result<Counts> {
        let counts = groups.into_par_iter().map(|group| self.count_below(&group, options));
        counts.try_reduce(Counts::new, |counts, more| Ok(add(counts, more)))
    }

    fn count_below(&self, group: &PGroup, options: &Options) -> Result<Counts> {
        let mut counts = Counts::new();
        let Some(parent) = Parent::of(group, None, options)? else { return Ok(counts) };
        let room = self.length - group.length();
        if room <= parent.largest_step() {
            counts.insert(Stratum::new(group.rank(), group.p_class() + 1), parent.count(room)?);
        }
        for step in 1..=parent.largest_step().min(room - 1) {
            parent.unnamed(step, |children| {
                counts = add(std::mem::take(&mut counts), self.count_below_all(children, options)?);
                Ok(())
            })?;
        }
        Ok(counts)
    }
}
