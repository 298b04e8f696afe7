//! Ways to tell where an element stands in a series of subgroups of index p, without listing any subgroup.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::group::limits::ORBIT;
use crate::{Error, Field, Result};

/// Where an element stands.
pub(super) enum Standing {
    /// At no rung: it is the identity, or outside the group.
    Off,
    /// It lies in the coset of this power of a rung, modulo the subgroup of the lower rungs.
    On { rung: usize, exponent: u32 },
}

/// A pc sequence of a p-group that grows. Its members are the *rungs*, numbered as they were added.
pub(super) trait Ladder<E> {
    fn standing(&self, x: &E) -> Standing;

    /// Adds an element that stands at no rung, normalises the group, and has its p-th power there.
    fn add(&mut self, x: &E) -> Result<()>;

    /// The rungs, from the top of the series down.
    fn order(&self) -> Vec<usize>;
}

/// The first place at which an element differs from the identity, in an order in which that digit is additive.
#[derive(Clone, Copy)]
pub(super) struct Digit {
    pub place: usize,
    pub value: u32,
}

/// For groups such as the unitriangular ones, where a series is known beforehand.
pub(super) struct Digits<F> {
    field: Field,
    first_digit: F,
    /// By its place, each rung and the inverse of its digit.
    rungs: std::collections::BTreeMap<usize, (usize, u32)>,
}

impl<F> Digits<F> {
    pub(super) fn new(field: Field, first_digit: F) -> Self {
        Self { field, first_digit, rungs: std::collections::BTreeMap::new() }
    }
}

impl<E, F: Fn(&E) -> Option<Digit>> Ladder<E> for Digits<F> {
    fn standing(&self, x: &E) -> Standing {
        let on_rung = |digit: Digit| {
            let &(rung, scale) = self.rungs.get(&digit.place)?;
            Some(Standing::On { rung, exponent: self.field.mul(digit.value, scale) })
        };
        (self.first_digit)(x).and_then(on_rung).unwrap_or(Standing::Off)
    }

    fn add(&mut self, x: &E) -> Result<()> {
        let digit = (self.first_digit)(x).ok_or_else(|| Error::Internal("a new rung has no digit".into()))?;
        self.rungs.insert(digit.place, (self.rungs.len(), self.field.inv(digit.value)));
        Ok(())
    }

    fn order(&self) -> Vec<usize> {
        self.rungs.values().map(|&(rung, _)| rung).collect()
    }
}

/// A faithful action.
pub(super) trait Action<E> {
    type Point: Clone + Eq + Hash;

    fn image(&self, point: &Self::Point, x: &E) -> Self::Point;

    /// A point that an element other than the identity moves.
    fn moved_point(&self, x: &E) -> Self::Point;
}

/// The orbit of one base point, under the stabiliser of those before it.
struct Orbit<Point> {
    /// The base point is the first.
    points: Vec<Point>,
    indices: FxHashMap<Point, usize>,
    /// The k-th of these has made the orbit p times as long, by its powers in turn.
    rungs: Vec<usize>,
}

/// A chain of stabilisers, as Sims builds it for a soluble group.
pub(super) struct Stabilisers<E, A: Action<E>> {
    action: A,
    p: usize,
    orbits: Vec<Orbit<A::Point>>,
}

impl<E, A: Action<E>> Stabilisers<E, A> {
    pub(super) fn new(action: A, p: u32) -> Self {
        Self { action, p: p as usize, orbits: Vec::new() }
    }

    /// The first orbit whose base point is moved, and the number of the image there.
    fn first_move(&self, x: &E) -> Option<(usize, Option<usize>)> {
        let index = |orbit: &Orbit<A::Point>| orbit.indices.get(&self.action.image(&orbit.points[0], x)).copied();
        self.orbits.iter().map(index).enumerate().find(|&(_, index)| index != Some(0))
    }
}

impl<E, A: Action<E>> Ladder<E> for Stabilisers<E, A> {
    fn standing(&self, x: &E) -> Standing {
        let Some((level, Some(index))) = self.first_move(x) else { return Standing::Off };
        let place = index.ilog(self.p);
        Standing::On { rung: self.orbits[level].rungs[place as usize], exponent: (index / self.p.pow(place)) as u32 }
    }

    fn add(&mut self, x: &E) -> Result<()> {
        let rung = self.orbits.iter().map(|orbit| orbit.rungs.len()).sum();
        let level = self.first_move(x).map_or(self.orbits.len(), |(level, _)| level);
        if level == self.orbits.len() {
            let base = self.action.moved_point(x);
            let indices = FxHashMap::from_iter([(base.clone(), 0)]);
            self.orbits.push(Orbit { points: vec![base], indices, rungs: Vec::new() });
        }
        let orbit = &mut self.orbits[level];
        let known = orbit.points.len();
        if known.saturating_mul(self.p) > 16 * ORBIT {
            return Err(Error::Invalid(format!(
                "this group has an orbit of more than the limit of {} points",
                16 * ORBIT
            )));
        }
        crate::limits::check_memory(256 * known * self.p)?;
        for index in 0..known * (self.p - 1) {
            let image = self.action.image(&orbit.points[index], x);
            if orbit.indices.insert(image.clone(), orbit.points.len()).is_some() {
                return Err(Error::Internal("a normalising element does not permute the orbits".into()));
            }
            orbit.points.push(image);
        }
        orbit.rungs.push(rung);
        Ok(())
    }

    fn order(&self) -> Vec<usize> {
        self.orbits.iter().flat_map(|orbit| orbit.rungs.iter().rev().copied()).collect()
    }
}
