//! A stabiliser chain of a matrix group, which shares no code with the search.
//!
//! On a composition series, the chain first fixes each basis vector within its factor: its line, and then its scale.
//! What remains is unipotent, and is cleared an entry at a time, from the diagonal outwards. Only lines have orbits that
//! must be listed, so the cost depends on the largest factor and hardly on the field or on the normal p-subgroup.
//!
//! Every element that the chain holds is a product of the generators, so [`Chain::order`] elements of their group sift.
//! If any other element of a larger group does not, then at most half do. For take the last level that is incomplete:
//! the levels below it give the whole stabiliser, so it stands for a proper subgroup.

use std::collections::BTreeMap;
use std::ops::Range;

use num_integer::Integer;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashMap;

use super::series::{Series, line};
use crate::limits::check_room;
use crate::{BigUint, Control, Error, Field, Matrix, Result};

/// The most lines that one orbit may have.
const MOST_LINES: usize = 1 << 21;
/// A path to a line has at most so many steps.
const DEEPEST: u8 = 24;
/// After so many random elements that all sift, the generators are taken to have no more.
const STALL: usize = 200;

pub(super) struct Chain {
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

impl Chain {
    /// Grows until it reaches `order`, or seems to be complete short of that.
    pub(super) fn new(
        field: Field,
        n: usize,
        generators: &[Matrix],
        order: &BigUint,
        control: &Control,
    ) -> Result<Self> {
        let series = Series::new(field, n, generators, control)?;
        let generators: Vec<Matrix> = generators.iter().map(|g| series.on_basis(g)).collect();
        let blocks = &series.blocks;
        let rows = blocks
            .iter()
            .flat_map(|block| block.clone().map(|i| Row { lines: Lines::new(i, block.clone()), scaler: None }));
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
    pub(super) fn order(&self) -> BigUint {
        let units = u64::from(self.field.q() - 1);
        let scales = |row: &Row| row.scaler.as_ref().map_or(1, |scaler| units / scaler.log.gcd(&units));
        let top: BigUint = self.rows.iter().map(|row| BigUint::from(row.lines.len()) * scales(row)).product();
        top * BigUint::from(self.field.p()).pow(self.unipotent.len() as u32)
    }

    /// Whether an invertible matrix sifts.
    pub(super) fn holds(&self, g: &Matrix) -> bool {
        let mut g = self.series.on_basis(g);
        self.series.is_triangular(&g) && self.sift(&mut g).is_none()
    }

    /// Multiplies `g` by elements of the chain until it is the identity or meets an obstacle.
    fn sift(&self, g: &mut Matrix) -> Option<Obstacle> {
        let f = self.field;
        let units = u64::from(f.q() - 1);
        for (i, row) in self.rows.iter().enumerate() {
            if !row.lines.take_back(g) {
                return Some(Obstacle::Line(i));
            }
            if g[(i, i)] != 1 {
                let exponent =
                    row.scaler.as_ref().and_then(|scaler| solve(scaler.log, units - f.log(g[(i, i)]), units));
                let Some((scaler, exponent)) = row.scaler.as_ref().zip(exponent) else {
                    return Some(Obstacle::Scale(i));
                };
                *g = &*g * &scaler.element.power(exponent);
            }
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
        let log = self.field.log(g[(i, i)]);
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

/// The orbit of the line of a basis vector in its composition factor, as a shallow Schreier tree.
struct Lines {
    row: usize,
    block: Range<usize>,
    labels: Vec<Label>,
    /// Every line but the first, with the last step to it.
    steps: FxHashMap<Box<[u32]>, Step>,
}

struct Label {
    on_block: Matrix,
    inverse: Matrix,
}

#[derive(Clone, Copy)]
struct Step {
    label: u32,
    depth: u8,
}

impl Lines {
    fn new(row: usize, block: Range<usize>) -> Self {
        Self { row, block, labels: Vec::new(), steps: FxHashMap::default() }
    }

    fn len(&self) -> usize {
        self.steps.len() + 1
    }

    fn is_first(&self, vector: &[u32]) -> bool {
        vector.iter().zip(self.block.clone()).all(|(&x, column)| x == 0 || column == self.row)
    }

    /// Multiplies `g` so that it fixes the first line, unless it takes that out of the orbit.
    fn take_back(&self, g: &mut Matrix) -> bool {
        while !self.is_first(&g.row(self.row)[self.block.clone()]) {
            let Some(step) = self.steps.get(&line(g.field(), &g.row(self.row)[self.block.clone()])) else {
                return false;
            };
            *g = &*g * &self.labels[step.label as usize].inverse;
        }
        true
    }

    /// Closes the orbit under one more element.
    fn add(&mut self, g: &Matrix, control: &Control) -> Result<()> {
        let on_block = g.block(self.block.clone(), self.block.clone());
        let field = g.field();
        let size = self.block.len();
        // Nothing is gained once the orbit has all the lines that the earlier levels leave it.
        let lines_in =
            |dimension: usize| (f64::from(field.q()).powi(dimension as i32) - 1.0) / f64::from(field.q() - 1);
        let is_full = self.len() as f64 >= lines_in(size) - lines_in(self.row - self.block.start);
        if is_full || on_block == Matrix::scalar(field, size, on_block[(0, 0)]) {
            return Ok(());
        }
        self.labels.push(Label { on_block, inverse: g.inverted() });
        let mut first_new = self.labels.len() - 1;
        // A long path becomes a label of its own, and the tree is grown again.
        while let Some(shortcut) = self.close(first_new, control)? {
            let on_block = shortcut.block(self.block.clone(), self.block.clone());
            self.labels.push(Label { on_block, inverse: shortcut.inverted() });
            self.steps.clear();
            first_new = 0;
        }
        Ok(())
    }

    /// Applies the labels from `first_new` on to the known lines, and all labels to new ones. If a path becomes too
    /// long, gives its product.
    fn close(&mut self, mut first_new: usize, control: &Control) -> Result<Option<Matrix>> {
        let field = self.labels[0].on_block.field();
        let first: Box<[u32]> = self.block.clone().map(|column| u32::from(column == self.row)).collect();
        let mut front = vec![(first, 0)];
        front.extend(self.steps.iter().map(|(line, step)| (line.clone(), step.depth)));
        while !front.is_empty() {
            let mut fresh = Vec::new();
            for (label, chunk) in itertools::iproduct!(first_new..self.labels.len(), front.chunks(1024)) {
                control.check()?;
                if self.len() > MOST_LINES.min(16 * MOST_LINES / self.block.len()) {
                    return Err(Error::Undecided("an orbit is too long to list".into()));
                }
                let lines = Matrix::from_rows(field, self.block.len(), chunk.iter().map(|(line, _)| line));
                for (image, (_, depth)) in (&lines * &self.labels[label].on_block).iter_rows().zip(chunk) {
                    let image = line(field, image);
                    if self.is_first(&image) || self.steps.contains_key(&image) {
                        continue;
                    }
                    self.steps.insert(image.clone(), Step { label: label as u32, depth: depth + 1 });
                    if *depth == DEEPEST {
                        return Ok(Some(self.path_to(image)));
                    }
                    fresh.push((image, depth + 1));
                }
            }
            front = fresh;
            first_new = 0;
        }
        Ok(None)
    }

    /// The product of the labels from the first line to this one.
    fn path_to(&self, mut end: Box<[u32]>) -> Matrix {
        let field = self.labels[0].inverse.field();
        let mut back = Matrix::identity(field, self.labels[0].inverse.rows());
        while let Some(step) = self.steps.get(&end) {
            let inverse = &self.labels[step.label as usize].inverse;
            back = &back * inverse;
            end = line(field, &inverse.block(self.block.clone(), self.block.clone()).apply(&end));
        }
        back.inverted()
    }
}

/// Random elements by product replacement, with an accumulator (Leedham-Green and Murray, 2002).
///
/// Their quality affects only how soon the chain is complete.
struct Rattle {
    slots: Vec<Matrix>,
    product: Matrix,
    rng: ChaCha8Rng,
}

impl Rattle {
    const SPARE_SLOTS: usize = 8;

    fn new(identity: Matrix, mut slots: Vec<Matrix>) -> Self {
        slots.extend(vec![identity.clone(); Self::SPARE_SLOTS]);
        Self { slots, product: identity, rng: ChaCha8Rng::seed_from_u64(0) }
    }

    fn next(&mut self) -> Matrix {
        let count = self.slots.len();
        for _ in 0..count.min(32) {
            let target = self.rng.random_range(0..count);
            let other = (target + self.rng.random_range(1..count)) % count;
            self.slots[target] = &self.slots[target] * &self.slots[other];
            self.product = &self.product * &self.slots[target];
        }
        self.product.clone()
    }
}
