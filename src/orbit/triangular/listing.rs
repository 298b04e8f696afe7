//! All orbits on the subspaces that project faithfully to the leading coordinates.
//!
//! The normal forms under the triangular group are listed an entry at a time: an entry that the p-group moves is zero,
//! and any other takes one value from each orbit of the torus. A larger group is given by its cosets, and a normal form
//! stands for its orbit if no coset takes it to a lesser one. That is asked first of the leading coordinates alone,
//! which leaves few cosets for the rest. No table of orbits is kept.

use std::cmp::Ordering;

use itertools::Itertools;
use num_bigint::BigUint;

use super::descent::{Descent, Entry};
use super::{Adapted, Module};
use crate::orbit::operator::Operator;
use crate::{Control, Matrix, Result};

/// Some orbits of one length.
pub(crate) struct Orbits<'a> {
    pub count: BigUint,
    pub length: BigUint,
    subspace: &'a Matrix,
    adapted: &'a Adapted,
}

impl Orbits<'_> {
    /// A subspace in the first of them, in reduced echelon form.
    pub(crate) fn representative(&self) -> Matrix {
        (self.subspace * &self.adapted.basis).echelon().0
    }
}

/// What is wanted of the orbits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    /// They come one at a time.
    Representatives,
    /// They may come many at once.
    Counts,
}

struct Listing<'a, F> {
    module: &'a Module,
    adapted: &'a Adapted,
    /// For each coset of the triangular group but itself, an element on the adapted basis.
    cosets: Vec<Operator>,
    /// The free entries of the subspaces with the current pivots, in order.
    entries: Vec<Entry>,
    /// How many of them lie in the leading coordinates.
    leading_entries: usize,
    wanted: Wanted,
    visit: F,
    control: &'a Control,
}

impl Module {
    /// Whether the triangular group alone has more than `bound` orbits. It lists no more than that.
    pub(crate) fn has_more_orbits(&self, dimension: usize, bound: usize, control: &Control) -> Result<bool> {
        let mut count = BigUint::ZERO;
        let listing = control.child();
        let listed = self.orbits(dimension, &[], Wanted::Counts, &listing, |orbits| {
            count += orbits.count;
            if count > bound.into() {
                listing.cancel();
            }
            Ok(())
        });
        if count > bound.into() { Ok(true) } else { listed.map(|()| false) }
    }

    /// Visits the orbits on the subspaces of a dimension, under the union of the triangular group and some cosets g T.
    pub(crate) fn orbits(
        &self,
        dimension: usize,
        cosets: &[Operator],
        wanted: Wanted,
        control: &Control,
        visit: impl FnMut(Orbits) -> Result<()>,
    ) -> Result<()> {
        let adapted = self.adapted(control)?;
        let cosets = cosets.iter().map(|g| g.on_basis(&adapted.basis, &adapted.inverse)).collect_vec();
        let mut listing =
            Listing { module: self, adapted, cosets, entries: Vec::new(), leading_entries: 0, wanted, visit, control };
        for pivots in (0..self.leading).combinations(dimension) {
            listing.entries = Entry::all(&pivots, self.dimension).collect();
            listing.leading_entries = listing.entries.partition_point(|entry| entry.column < self.leading);
            let start =
                Matrix::from_fn(self.field, dimension, self.dimension, |row, column| (pivots[row] == column).into());
            listing.extend(Descent::new(self, adapted, start), 0, None)?;
        }
        Ok(())
    }
}

impl<'a, F: FnMut(Orbits) -> Result<()>> Listing<'a, F> {
    /// Lists the forms that agree with that of `descent` on the first entries. Its later ones are zero.
    ///
    /// Past the leading coordinates, `ties` are the cosets that keep those as they are.
    fn extend(&mut self, mut descent: Descent<'a>, mut decided: usize, ties: Option<&[usize]>) -> Result<()> {
        self.control.check()?;
        loop {
            if decided == self.leading_entries && ties.is_none() {
                let all = (0..self.cosets.len()).collect_vec();
                let ties = self.ties(&descent.subspace, &all, self.module.leading)?;
                return ties.map_or(Ok(()), |ties| self.extend(descent, decided, Some(&ties)));
            }
            let Some(&entry) = self.entries.get(decided) else {
                let ties = self.ties(&descent.subspace, ties.unwrap_or_default(), self.module.dimension)?;
                return ties.map_or(Ok(()), |ties| self.report(&descent, 0, ties.len()));
            };
            descent.drop_idle(entry.column);
            if self.wanted == Wanted::Counts && descent.is_trivial() && ties.is_some_and(<[usize]>::is_empty) {
                return self.report(&descent, self.entries.len() - decided, 0);
            }
            decided += 1;
            if !descent.translate(entry) {
                for value in descent.least_values(entry) {
                    let mut branch = descent.clone();
                    branch.set(entry, value);
                    branch.scale(entry);
                    self.extend(branch, decided, ties)?;
                }
                return Ok(());
            }
        }
    }

    /// The cosets that give the same normal form on the first columns, unless one gives a lesser.
    fn ties(&self, subspace: &Matrix, cosets: &[usize], columns: usize) -> Result<Option<Vec<usize>>> {
        let mut ties = Vec::new();
        for &coset in cosets {
            let mut other = Descent::new(self.module, self.adapted, self.cosets[coset].apply(subspace));
            match other.compare(subspace, columns, self.control)? {
                Ordering::Less => return Ok(None),
                Ordering::Equal => ties.push(coset),
                Ordering::Greater => {}
            }
        }
        Ok(Some(ties))
    }

    /// Reports the forms that differ in `free` entries, each of which `ties` cosets keep.
    fn report(&mut self, descent: &Descent, free: usize, ties: usize) -> Result<()> {
        let count = BigUint::from(self.module.field.p()).pow(free as u32);
        let length = descent.orbit_length() * (self.cosets.len() + 1) / (ties + 1);
        (self.visit)(Orbits { count, length, subspace: &descent.subspace, adapted: self.adapted })
    }
}
