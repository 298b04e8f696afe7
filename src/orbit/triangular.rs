//! The normal form of a subspace under a triangular group: a normal p-group with a split torus above it.
//!
//! The module has a basis on which the whole group is upper triangular, and the group as a set determines that basis.
//! There the pivots of a subspace are invariant. Its other entries can be ordered so that the stabiliser of the earlier
//! ones acts on the next by affine maps x -> a x + b. If the p-group moves that entry, it is made zero, and the last
//! generator that moves it is used up (Schwingel). Otherwise the torus scales it about a fixed point, and its logarithm
//! is made least. With r generators that is at most r steps, each of which moves the subspace by every generator.

use std::cell::OnceCell;

use itertools::Itertools;
use num_integer::Integer;

use super::eigen::common_eigenspaces;
use super::operator::Operator;
use super::program::{Program, Word};
use crate::field::integers::least_shift;
use crate::linalg::{Subspace, kernel};
use crate::{Control, Error, Field, Matrix, Result};

/// A triangular group, acting on rows.
#[derive(Debug)]
pub(crate) struct Module {
    field: Field,
    dimension: usize,
    /// Generators of the torus modulo the p-group, and then a pc sequence of the p-group. That may leave out a normal
    /// subgroup that acts trivially.
    generators: Vec<Operator>,
    torus: usize,
    adapted: OnceCell<Adapted>,
}

/// The module on the basis that makes the group upper triangular.
#[derive(Debug)]
struct Adapted {
    basis: Matrix,
    inverse: Matrix,
    generators: Vec<Operator>,
}

/// The canonical member of the orbit of a subspace. Its words are in the generators of the [`Module`].
#[derive(Clone, Debug)]
pub(crate) struct NormalForm {
    /// In reduced echelon form.
    pub subspace: Matrix,
    pub program: Program,
    /// An element that takes the given subspace there, unless the identity does.
    pub transporter: Option<Word>,
    /// Generators of the stabiliser of [`NormalForm::subspace`] modulo its p-group.
    pub torus: Vec<Word>,
    /// The index of that torus in the whole one, as a product.
    pub torus_index: Vec<u32>,
    /// A pc sequence of the p-group of the stabiliser.
    pub unipotent: Vec<Word>,
    /// For each of those, the place in the whole pc sequence of the generator that it begins with.
    pub places: Vec<usize>,
}

impl Module {
    pub(crate) fn new(field: Field, dimension: usize, torus: Vec<Operator>, unipotent: Vec<Operator>) -> Self {
        let count = torus.len();
        let generators = torus.into_iter().chain(unipotent).collect();
        Self { field, dimension, generators, torus: count, adapted: OnceCell::new() }
    }

    pub(crate) fn normal_form(&self, rows: Matrix, control: &Control) -> Result<NormalForm> {
        let adapted = match self.adapted.get() {
            Some(adapted) => adapted,
            None => {
                let subspace = Subspace::new(rows.clone());
                if self.generators.iter().all(|g| g.is_identity() || subspace.contains(&g.shift(subspace.basis()))) {
                    return Ok(self.fixed(subspace.basis().clone()));
                }
                let adapted = self.adapt(control)?;
                self.adapted.get_or_init(|| adapted)
            }
        };
        let mut descent = Descent::new(self, adapted, &rows * &adapted.inverse);
        descent.run(control)?;
        Ok(descent.finish(adapted))
    }

    fn fixed(&self, subspace: Matrix) -> NormalForm {
        NormalForm {
            subspace,
            program: Program::new(self.generators.len()),
            transporter: None,
            torus: (0..self.torus).map(Word).collect(),
            torus_index: Vec::new(),
            unipotent: (self.torus..self.generators.len()).map(Word).collect(),
            places: (0..self.generators.len() - self.torus).collect(),
        }
    }

    /// Runs down the series M > [M, P] > [M, P, P] > ..., with eigenvectors of the torus in each factor.
    fn adapt(&self, control: &Control) -> Result<Adapted> {
        let (torus, unipotent) = self.generators.split_at(self.torus);
        let mut basis = Matrix::zero(self.field, 0, self.dimension);
        let mut upper = Subspace::full(self.field, self.dimension);
        while upper.dim() > 0 {
            let lower = commutator_subspace(&upper, unipotent, control)?;
            let places = upper.pivots().iter().positions(|pivot| lower.pivots().binary_search(pivot).is_err());
            let factor = Subspace::new(upper.basis().select_rows(places));
            let on_factor = |g: &Operator| factor.coordinates(&lower.reduce(&g.apply(factor.basis())));
            let known = basis.rows();
            if factor.dim() > 0 {
                for space in common_eigenspaces(self.field, factor.dim(), &torus.iter().map(on_factor).collect_vec()) {
                    basis.append(&(space.basis() * factor.basis()));
                }
            }
            if factor.dim() == 0 || basis.rows() != known + factor.dim() {
                return Err(Error::Internal("a group that should be triangular is not".into()));
            }
            upper = lower;
        }
        let inverse = basis.inverted();
        let on_basis = |g: &Operator| control.check().map(|()| g.on_basis(&basis, &inverse));
        let generators = self.generators.iter().map(on_basis).collect::<Result<_>>()?;
        Ok(Adapted { basis, inverse, generators })
    }
}

/// The span of the v (g - 1).
fn commutator_subspace(space: &Subspace, generators: &[Operator], control: &Control) -> Result<Subspace> {
    let mut rows = Matrix::zero(space.basis().field(), 0, space.ambient());
    for g in generators.iter().filter(|g| !g.is_identity()) {
        let shifts = g.shift(space.basis());
        shifts.iter_rows().filter(|row| row.iter().any(|&x| x != 0)).for_each(|row| rows.push_row(row));
        if rows.rows() > 3 * rows.cols() {
            control.check()?;
            rows = rows.echelon().0;
        }
    }
    Ok(Subspace::new(rows))
}

/// A generator of the stabiliser of the entries so far.
struct Mover<'a> {
    operator: std::borrow::Cow<'a, Operator>,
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
struct Entry {
    row: usize,
    pivot: usize,
    column: usize,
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
        self.operator = std::borrow::Cow::Owned(operator);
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

/// The work on one subspace.
struct Descent<'a> {
    field: Field,
    subspace: Matrix,
    pivots: Vec<usize>,
    torus: Vec<Mover<'a>>,
    unipotent: Vec<Mover<'a>>,
    torus_index: Vec<u32>,
    program: Program,
    /// The powers that have moved the subspace, in order.
    moves: Vec<(Word, u32)>,
}

impl<'a> Descent<'a> {
    fn new(module: &Module, adapted: &'a Adapted, rows: Matrix) -> Self {
        let (subspace, pivots) = rows.echelon();
        let mover = |index: usize| Mover {
            operator: std::borrow::Cow::Borrowed(&adapted.generators[index]),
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
            program: Program::new(adapted.generators.len()),
            moves: Vec::new(),
        }
    }

    fn run(&mut self, control: &Control) -> Result<()> {
        for column in 0..self.subspace.cols() {
            let Err(rows) = self.pivots.binary_search(&column) else { continue };
            if column % 16 == 0 {
                control.check()?;
            }
            // An entry is moved by those left of it, and by those below it.
            for row in (0..rows).rev() {
                let entry = Entry { row, pivot: self.pivots[row], column };
                let current = self.subspace[(row, column)];
                let moves = |g: &mut Mover| g.value(&self.subspace, &self.pivots, entry) != current;
                match self.unipotent.iter_mut().rposition(moves) {
                    Some(last) => self.translate(entry, last),
                    None => self.scale(entry),
                }
            }
        }
        Ok(())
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
    fn translate(&mut self, entry: Entry, last: usize) {
        let field = self.field;
        let current = self.subspace[(entry.row, entry.column)];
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
    }

    /// Makes the logarithm of an entry least, counted from the point that the torus fixes.
    fn scale(&mut self, entry: Entry) {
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

    fn finish(mut self, adapted: &Adapted) -> NormalForm {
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
