//! A stabiliser chain of a matrix group, which shares no code with the search.
//!
//! On a basis for a composition series, the chain takes each vector in turn. It fixes its line within its factor, and
//! then its scale against the first vector of that factor. What remains is scalar on every factor, and so is a soluble
//! normal subgroup. Its scalars are cleared next, and then its unipotent part an entry at a time, from the diagonal
//! outwards. Only lines have orbits that must be listed, so the cost depends on the largest factor and hardly on the
//! field or on the soluble part.
//!
//! Every element that the chain holds is a product of the generators, so [`StabiliserChain::order`] elements of their group sift.
//! If any other element of a larger group does not, then at most half do. For take the last level that is incomplete:
//! the levels below it give the whole stabiliser, so it stands for a proper subgroup.

mod lines;
mod rattle;
mod series;

use std::collections::BTreeMap;

use num_integer::Integer;

use self::lines::Lines;
use self::rattle::Rattle;
use self::series::Series;
use crate::limits::check_room;
use crate::{BigUint, Control, Field, Matrix, Result};

/// After so many random elements that all sift, the generators are taken to have no more.
const STALL: usize = 200;

pub(crate) struct StabiliserChain {
    field: Field,
    series: Series,
    /// One for each basis vector.
    rows: Vec<Row>,
    /// The places below the blocks, by their distance from the diagonal.
    places: Vec<(usize, usize)>,
    /// Unipotent elements, by the first place and digit at which they are not zero.
    unipotent: BTreeMap<(usize, u32), Matrix>,
}

struct Row {
    /// The first row of its composition factor.
    first: usize,
    lines: Lines,
    /// An element that fixes the line, and whose scale generates those of all the others.
    scaler: Option<Scaler>,
}

struct Scaler {
    element: Matrix,
    log: u64,
}

/// Where an element fails to sift.
enum Obstacle {
    Line(usize),
    Scale(usize),
    Entry((usize, u32)),
}

impl StabiliserChain {
    /// Grows until it reaches `order`, or seems to be complete short of that.
    pub(crate) fn new(
        field: Field,
        n: usize,
        generators: &[Matrix],
        order: &BigUint,
        control: &Control,
    ) -> Result<Self> {
        let series = Series::new(field, n, generators, control)?;
        let generators: Vec<Matrix> = generators.iter().map(|g| series.on_basis(g)).collect();
        let blocks = &series.blocks;
        let rows = blocks.iter().flat_map(|block| {
            block.clone().map(|i| Row { first: block.start, lines: Lines::new(i, block.clone()), scaler: None })
        });
        let pairs = (1..blocks.len()).flat_map(|distance| blocks[distance..].iter().zip(blocks));
        let places = pairs.flat_map(|(upper, lower)| itertools::iproduct!(upper.clone(), lower.clone()));
        let mut chain =
            Self { field, rows: rows.collect(), places: places.collect(), unipotent: BTreeMap::new(), series };
        for generator in &generators {
            chain.insert(generator.clone(), control)?;
        }
        let mut random = Rattle::new(Matrix::identity(field, n), generators);
        let mut reached = chain.order();
        let mut stalled = 0;
        while reached < *order && stalled < STALL {
            stalled += 1;
            if chain.insert(random.next(), control)? {
                stalled = 0;
                reached = chain.order();
            }
        }
        Ok(chain)
    }

    /// The number of elements that sift.
    pub(crate) fn order(&self) -> BigUint {
        self.order_at(0)
    }

    /// The vectors that the chain fixes in turn, as rows.
    pub(crate) fn base(&self) -> &Matrix {
        &self.series.basis
    }

    /// The dimensions of the composition factors, from the bottom up.
    pub(crate) fn factor_dimensions(&self) -> Vec<usize> {
        self.series.blocks.iter().map(|block| block.len()).collect()
    }

    /// The order of the subgroup that fixes the first `depth` vectors, up to one scalar on each factor.
    pub(crate) fn order_at(&self, depth: usize) -> BigUint {
        let units = u64::from(self.field.q() - 1);
        let lines: BigUint = self.rows[depth..].iter().map(|row| BigUint::from(row.lines.len())).product();
        let scales: BigUint = self.scalers(depth).map(|scaler| BigUint::from(units / scaler.log.gcd(&units))).product();
        lines * scales * BigUint::from(self.field.p()).pow(self.unipotent.len() as u32)
    }

    /// Generators of that subgroup. At the greatest depth they are a polycyclic sequence.
    pub(crate) fn generators_at(&self, depth: usize) -> impl Iterator<Item = Matrix> {
        let movers = self.rows[depth..].iter().flat_map(|row| row.lines.movers());
        let scalers = self.scalers(depth).map(|scaler| &scaler.element);
        movers.chain(scalers).chain(self.unipotent.values()).map(|g| self.series.off_basis(g))
    }

    fn scalers(&self, depth: usize) -> impl Iterator<Item = &Scaler> {
        let rows = self.rows.iter().enumerate().filter(move |&(i, row)| i >= depth || i == row.first);
        rows.filter_map(|(_, row)| row.scaler.as_ref())
    }

    /// Whether an invertible matrix sifts.
    pub(crate) fn holds(&self, g: &Matrix) -> bool {
        let mut g = self.series.on_basis(g);
        self.series.is_triangular(&g) && self.sift(&mut g).is_none()
    }

    /// Multiplies `g` by elements of the chain until it is the identity or meets an obstacle.
    fn sift(&self, g: &mut Matrix) -> Option<Obstacle> {
        let f = self.field;
        for (i, row) in self.rows.iter().enumerate() {
            if !row.lines.take_back(g) {
                return Some(Obstacle::Line(i));
            } else if i != row.first && !self.clear_scale(i, g) {
                return Some(Obstacle::Scale(i));
            }
        }
        if let Some(block) = self.series.blocks.iter().find(|block| !self.clear_scale(block.start, g)) {
            return Some(Obstacle::Scale(block.start));
        }
        for (index, &place) in self.places.iter().enumerate() {
            while g[place] != 0 {
                let weight = f.p().pow(g[place].ilog(f.p()));
                // The leading digit comes first, so it has the least key.
                let key = (index, f.q() - weight);
                let Some(element) = self.unipotent.get(&key) else { return Some(Obstacle::Entry(key)) };
                let exponent = f.neg(f.mul(g[place] / weight, f.inv(element[place] / weight)));
                *g = &*g * &element.power(exponent.into());
            }
        }
        None
    }

    /// The factor on a fixed line. For all but the first line of a composition factor, it is relative to that one.
    fn scale(&self, i: usize, g: &Matrix) -> u32 {
        let first = self.rows[i].first;
        if i == first { g[(i, i)] } else { self.field.mul(g[(i, i)], self.field.inv(g[(first, first)])) }
    }

    /// Multiplies `g` so that this scale becomes 1, unless the chain has no element for that.
    fn clear_scale(&self, i: usize, g: &mut Matrix) -> bool {
        let scale = self.scale(i, g);
        if scale == 1 {
            return true;
        }
        let units = u64::from(self.field.q() - 1);
        let Some(scaler) = &self.rows[i].scaler else { return false };
        let Some(exponent) = solve(scaler.log, units - self.field.log(scale), units) else { return false };
        *g = &*g * &scaler.element.power(exponent);
        true
    }

    /// Makes an element of the group sift, and says whether the chain grew.
    fn insert(&mut self, mut g: Matrix, control: &Control) -> Result<bool> {
        let mut has_grown = false;
        loop {
            control.check()?;
            let row = match self.sift(&mut g) {
                None => return Ok(has_grown),
                Some(Obstacle::Entry(key)) => {
                    if self.unipotent.len().is_multiple_of(256) {
                        check_room(256, g.data().len())?;
                    }
                    self.unipotent.insert(key, g);
                    return Ok(true);
                }
                Some(Obstacle::Line(i)) => i,
                Some(Obstacle::Scale(i)) => {
                    self.widen_scales(i, &g);
                    i
                }
            };
            // The element fixes what the earlier levels have fixed, so it belongs to their groups too.
            self.rows[..=row].iter_mut().try_for_each(|earlier| earlier.lines.add(&g, control))?;
            has_grown = true;
        }
    }

    fn widen_scales(&mut self, i: usize, g: &Matrix) {
        let units = i64::from(self.field.q() - 1);
        let log = self.field.log(self.scale(i, g));
        let scaler = &mut self.rows[i].scaler;
        *scaler = Some(match scaler.take() {
            None => Scaler { element: g.clone(), log },
            Some(old) => {
                let bezout = (old.log as i64).extended_gcd(&(log as i64));
                let [x, y] = [bezout.x, bezout.y].map(|exponent| exponent.rem_euclid(units) as u64);
                Scaler { element: &old.element.power(x) * &g.power(y), log: bezout.gcd as u64 }
            }
        });
    }
}

/// An x with a x = b modulo `modulus`, which is below 2^31.
fn solve(a: u64, b: u64, modulus: u64) -> Option<u64> {
    let bezout = (a as i64).extended_gcd(&(modulus as i64));
    let (quotient, remainder) = (b as i64).div_rem(&bezout.gcd);
    (remainder == 0).then(|| (bezout.x * quotient).rem_euclid(modulus as i64) as u64)
}
