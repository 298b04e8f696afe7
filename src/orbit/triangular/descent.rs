//! The work on one subspace: its entries are settled in turn, and the group shrinks to their stabiliser.

use std::borrow::Cow;
use std::cmp::Ordering;

use num_bigint::BigUint;
use num_integer::Integer;

use super::{Adapted, Module, NormalForm};
use crate::field::integers::least_shift;
use crate::linalg::kernel;
use crate::orbit::operator::Operator;
use crate::orbit::program::{Program, Word};
use crate::{Control, Field, Matrix, Result};

/// A generator of the stabiliser of the entries so far.
#[derive(Clone)]
struct Mover<'a> {
    operator: Cow<'a, Operator>,
    word: Word,
    place: usize,
    /// It moves no entry left of this.
    first_column: usize,
    /// The image of the subspace, if `is_current`.
    image: Option<Matrix>,
    is_current: bool,
}

/// An entry of the echelon basis.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    row: usize,
    pivot: usize,
    pub column: usize,
}

impl Entry {
    /// The free entries in the first columns, in order: each is moved only by those left of it, and those below it.
    pub(super) fn all(pivots: &[usize], columns: usize) -> impl Iterator<Item = Self> {
        (0..columns).flat_map(move |column| {
            let rows = pivots.binary_search(&column).err().unwrap_or(0);
            (0..rows).rev().map(move |row| Self { row, pivot: pivots[row], column })
        })
    }
}

impl Mover<'_> {
    /// What it makes of an entry.
    fn value(&mut self, subspace: &Matrix, pivots: &[usize], entry: Entry) -> u32 {
        if entry.column < self.first_column {
            return subspace[(entry.row, entry.column)];
        }
        let image = self.image.get_or_insert_with(|| subspace.clone());
        if !std::mem::replace(&mut self.is_current, true) {
            self.operator.apply_into(subspace, image);
            reduce(image, pivots);
        }
        image[(entry.row, entry.column)]
    }

    /// The a of its map x -> a x + b on an entry.
    fn scale(&self, field: Field, entry: Entry) -> u32 {
        field.mul(self.operator.diagonal(entry.column), field.inv(self.operator.diagonal(entry.pivot)))
    }

    fn replace(&mut self, operator: Operator, word: Word) {
        self.first_column = operator.first_column();
        self.operator = Cow::Owned(operator);
        self.word = word;
        self.is_current = false;
    }

    /// Multiplies it on the left by a power of another.
    fn correct(&mut self, by: &Self, exponent: u32, program: &mut Program) {
        let product = match exponent {
            0 => return,
            1 => by.operator.product(&self.operator),
            _ => by.operator.power(exponent).product(&self.operator),
        };
        self.replace(product, program.power_times(by.word, exponent, Some(self.word)));
    }
}

/// Makes an echelon form reduced, where its pivots are known.
fn reduce(rows: &mut Matrix, pivots: &[usize]) {
    let field = rows.field();
    for (i, &pivot) in pivots.iter().enumerate().rev() {
        let lead = rows[(i, pivot)];
        if lead != 1 {
            kernel::scale(field, rows.row_mut(i), field.inv(lead));
        }
        for above in 0..i {
            let excess = rows[(above, pivot)];
            if excess != 0 {
                rows.add_row(above, field.neg(excess), i);
            }
        }
    }
}

#[derive(Clone)]
pub(super) struct Descent<'a> {
    field: Field,
    pub subspace: Matrix,
    pivots: Vec<usize>,
    torus: Vec<Mover<'a>>,
    unipotent: Vec<Mover<'a>>,
    torus_index: Vec<u32>,
    /// The members of the pc sequence that are used up.
    translations: u32,
    program: Program,
    /// The powers that have moved the subspace, in order.
    moves: Vec<(Word, u32)>,
}

impl<'a> Descent<'a> {
    pub(super) fn new(module: &Module, adapted: &'a Adapted, rows: Matrix) -> Self {
        let (subspace, pivots) = rows.echelon();
        let mover = |index: usize| Mover {
            operator: Cow::Borrowed(&adapted.generators[index]),
            word: Word(index),
            place: index.saturating_sub(module.torus),
            first_column: adapted.generators[index].first_column(),
            image: None,
            is_current: false,
        };
        Self {
            field: module.field,
            subspace,
            pivots,
            torus: (0..module.torus).map(mover).collect(),
            unipotent: (module.torus..adapted.generators.len()).map(mover).collect(),
            torus_index: Vec::new(),
            translations: 0,
            program: Program::new(adapted.generators.len()),
            moves: Vec::new(),
        }
    }

    fn settle(&mut self, entry: Entry, control: &Control) -> Result<()> {
        if entry.row == 0 && entry.column % 32 == 31 {
            control.check()?;
        }
        if !self.translate(entry) {
            self.scale(entry);
        }
        Ok(())
    }

    pub(super) fn run(&mut self, control: &Control) -> Result<()> {
        Entry::all(&self.pivots.clone(), self.subspace.cols()).try_for_each(|entry| self.settle(entry, control))
    }

    /// Compares the normal form with another on the first columns, and works no further than the first difference.
    pub(super) fn compare(&mut self, other: &Matrix, columns: usize, control: &Control) -> Result<Ordering> {
        let pivots = self.pivots.clone();
        let mut order =
            pivots.iter().copied().cmp(other.iter_rows().filter_map(|row| row.iter().position(|&x| x != 0)));
        for entry in Entry::all(&pivots, columns) {
            if order.is_ne() {
                break;
            }
            self.settle(entry, control)?;
            order = self.subspace[(entry.row, entry.column)].cmp(&other[(entry.row, entry.column)]);
        }
        Ok(order)
    }

    /// The index of the stabiliser of the entries so far.
    pub(super) fn orbit_length(&self) -> BigUint {
        self.torus_index
            .iter()
            .fold(BigUint::from(self.field.p()).pow(self.translations), |length, &index| length * index)
    }

    pub(super) fn is_trivial(&self) -> bool {
        self.torus.is_empty() && self.unipotent.is_empty()
    }

    /// Forgets the generators that fix the subspace whatever its entries from this column on are.
    pub(super) fn drop_idle(&mut self, column: usize) {
        let moves = |g: &Mover| !g.operator.fixes_whatever_from(column, &self.subspace);
        self.torus.retain(moves);
        self.unipotent.retain(moves);
    }

    pub(super) fn set(&mut self, entry: Entry, value: u32) {
        if self.subspace[(entry.row, entry.column)] != value {
            self.subspace.set(entry.row, entry.column, value);
            self.torus.iter_mut().chain(&mut self.unipotent).for_each(|g| g.is_current = false);
        }
    }

    /// The values that a normal form can have at an entry that is zero, and that the p-group does not move.
    pub(super) fn least_values(&mut self, entry: Entry) -> impl Iterator<Item = u32> + use<> {
        let field = self.field;
        let mut centre = 0;
        let mut cosets = u64::from(field.p() - 1);
        for g in self.torus.iter_mut().filter(|g| g.scale(field, entry) != 1) {
            let scale = g.scale(field, entry);
            centre = field.mul(g.value(&self.subspace, &self.pivots, entry), field.inv(field.sub(1, scale)));
            cosets = cosets.gcd(&field.log(scale));
        }
        let powers = std::iter::successors(Some(1), move |&x| Some(field.mul(x, field.primitive())));
        [0].into_iter().chain(powers.take(cosets as usize)).map(move |offset| field.add(centre, offset))
    }

    fn move_by(&mut self, g: &Mover, exponent: u32) {
        if exponent > 0 {
            self.subspace = g.operator.power(exponent).apply(&self.subspace);
            reduce(&mut self.subspace, &self.pivots);
            self.moves.push((g.word, exponent));
            self.torus.iter_mut().chain(&mut self.unipotent).for_each(|g| g.is_current = false);
        }
    }

    /// Makes an entry zero by the last member of the pc sequence that moves it, and makes the others keep it so.
    ///
    /// It says whether there is such a member.
    pub(super) fn translate(&mut self, entry: Entry) -> bool {
        let field = self.field;
        let current = self.subspace[(entry.row, entry.column)];
        let moves = |g: &mut Mover| g.value(&self.subspace, &self.pivots, entry) != current;
        let Some(last) = self.unipotent.iter_mut().rposition(moves) else { return false };
        self.translations += 1;
        let mut pivot = self.unipotent.remove(last);
        let stride = field.sub(pivot.value(&self.subspace, &self.pivots, entry), current);
        let strides_back = field.neg(field.inv(stride));
        for g in self.torus.iter_mut().chain(&mut self.unipotent[..last]) {
            let value = g.value(&self.subspace, &self.pivots, entry);
            let scale = g.scale(field, entry);
            // This is the point that g takes to zero, with the opposite sign.
            let offset = field.sub(field.mul(value, field.inv(scale)), current);
            g.correct(&pivot, field.mul(offset, strides_back), &mut self.program);
        }
        self.move_by(&pivot, field.mul(current, strides_back));
        true
    }

    /// Makes the logarithm of an entry least, counted from the point that the torus fixes.
    pub(super) fn scale(&mut self, entry: Entry) {
        let field = self.field;
        let order = u64::from(field.p() - 1);
        let current = self.subspace[(entry.row, entry.column)];
        let moves = |g: &mut Mover| g.value(&self.subspace, &self.pivots, entry) != current;
        let Some(first) = self.torus.iter_mut().position(moves) else { return };
        let mut pivot = self.torus.remove(first);
        let stride = field.sub(pivot.value(&self.subspace, &self.pivots, entry), current);
        let from_centre = field.mul(stride, field.inv(field.sub(pivot.scale(field, entry), 1)));

        // Euclid's algorithm leaves one generator that scales the entry.
        let logarithm = |g: &Mover| field.log(g.scale(field, entry));
        for g in &mut self.torus {
            while logarithm(g) != 0 {
                g.correct(&pivot, least_shift(logarithm(g), logarithm(&pivot), order) as u32, &mut self.program);
                if logarithm(g) != 0 {
                    std::mem::swap(g, &mut pivot);
                }
            }
        }
        self.move_by(&pivot, least_shift(field.log(from_centre), logarithm(&pivot), order) as u32);
        let index = (order / order.gcd(&logarithm(&pivot))) as u32;
        self.torus_index.push(index);
        // The power p - 1 of a torus element lies in the p-group.
        if u64::from(index) < order {
            let word = self.program.power_times(pivot.word, index, None);
            pivot.replace(pivot.operator.power(index), word);
            self.torus.push(pivot);
        }
    }

    pub(super) fn finish(mut self, adapted: &Adapted) -> NormalForm {
        let prepend = |rest, &(base, exponent): &(Word, u32)| Some(self.program.power_times(base, exponent, rest));
        NormalForm {
            subspace: (&self.subspace * &adapted.basis).echelon().0,
            transporter: self.moves.iter().rev().fold(None, prepend),
            program: self.program,
            torus: self.torus.iter().map(|g| g.word).collect(),
            torus_index: self.torus_index,
            unipotent: self.unipotent.iter().map(|g| g.word).collect(),
            places: self.unipotent.iter().map(|g| g.place).collect(),
        }
    }
}
