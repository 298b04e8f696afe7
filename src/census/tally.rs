//! The checks that a list of orbits is complete: their number, and the mass formula.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::Zero;

use super::count::{Counter, Restriction};
use super::enumerate::Orbit;
use super::shape::Shape;
use crate::linalg::gl_order;
use crate::{Control, Error, Result};

/// The running totals of a list of orbits, for checking that it is complete.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// The number of orbits.
    pub orbits: u64,
    /// The sum of their lengths.
    pub mass: BigUint,
}

impl Tally {
    /// Adds an orbit whose autometry group has this order.
    pub fn add(&mut self, shape: Shape, autometry_order: &BigUint) -> Result<()> {
        let group = gl_order(shape.n(), &shape.field().q().into());
        if autometry_order.is_zero() || !group.is_multiple_of(autometry_order) {
            let n = shape.n();
            let q = shape.field().q();
            return Err(Error::Invalid(format!("{autometry_order} is not the order of a subgroup of GL({n}, {q})")));
        }
        self.orbits += 1;
        self.mass += group / autometry_order;
        Ok(())
    }

    /// As [`Tally::add`], for an orbit that this crate has just listed. A mismatch is then [`Error::Internal`].
    pub fn record(&mut self, shape: Shape, orbit: &Orbit) -> Result<()> {
        self.add(shape, &orbit.autometries.order).map_err(own_fault)
    }

    /// As [`Tally::check`], for a list that this crate has just made. A mismatch is then [`Error::Internal`].
    pub fn confirm(&self, shape: Shape, control: &Control) -> Result<()> {
        self.check(shape, control).map_err(own_fault)
    }

    /// Checks the number of orbits against [`Counter::count`], and their lengths against the number of spaces.
    ///
    /// A mismatch is [`Error::Invalid`], with both figures.
    pub fn check(&self, shape: Shape, control: &Control) -> Result<()> {
        let counter = Counter::new(shape.family(), Restriction::All);
        let expected = counter.count(shape.field(), shape.n(), shape.m()..=shape.m(), control)?.remove(0);
        let mut faults = Vec::new();
        if expected != self.orbits.into() {
            faults.push(format!("{} orbits are listed, but there are {expected}", self.orbits));
        }
        if self.mass != shape.spaces() {
            faults.push(format!("the mass formula fails: the orbits hold {} spaces of {}", self.mass, shape.spaces()));
        }
        if faults.is_empty() { Ok(()) } else { Err(Error::Invalid(format!("{shape}: {}", faults.join("; ")))) }
    }
}

fn own_fault(error: Error) -> Error {
    match error {
        Error::Invalid(mismatch) => Error::Internal(format!("THE LIST IS WRONG. {mismatch}")),
        other => other,
    }
}
