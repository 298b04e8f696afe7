//! One visit of all blocks.
//!
//! Let x and y be strictly triangular with x C = C y on the blocks visited so far. Then (1 + x) C / (1 + y) differs
//! from C, on the blocks of the next antidiagonal, by exactly x C - C y. So each antidiagonal is one linear system.

use itertools::Itertools;
use num_integer::Integer;

use super::operators::{Settled, is_scalar, settle};
use super::system::{Linear, System};
use super::{Cell, Module};
use crate::linalg::Chain;
use crate::{Control, Error, Field, Matrix, Result};

pub(super) enum Interruption {
    LargerField,
    /// A canonical chain of subspaces in the cells of this class.
    Split(usize, Chain),
}

/// Numbers the entries of x and y in the order in which equations first use them.
pub(super) struct Unknowns {
    n: usize,
    numbers: Vec<Option<u32>>,
    places: Vec<[usize; 3]>,
}

impl Unknowns {
    pub(super) fn new(n: usize) -> Self {
        Self { n, numbers: vec![None; 2 * n * n], places: Vec::new() }
    }

    pub(super) fn count(&self) -> usize {
        self.places.len()
    }

    pub(super) fn get(&self, [side, row, column]: [usize; 3]) -> Option<u32> {
        self.numbers[(side * self.n + row) * self.n + column]
    }

    fn number(&mut self, place @ [side, row, column]: [usize; 3]) -> u32 {
        *self.numbers[(side * self.n + row) * self.n + column].get_or_insert_with(|| {
            self.places.push(place);
            self.places.len() as u32 - 1
        })
    }

    pub(super) fn matrices(&self, f: Field, values: &[u32]) -> [Matrix; 2] {
        let mut pair = [(); 2].map(|()| Matrix::zero(f, self.n, self.n));
        self.places.iter().zip(values).for_each(|(&[side, row, column], &x)| pair[side].set(row, column, x));
        pair
    }
}

impl Module {
    pub(super) fn pass(&mut self, control: &Control) -> Result<Option<Interruption>> {
        let [rows, columns] = self.cells.each_ref().map(Vec::len);
        self.unknowns = Unknowns::new(self.bases[0].rows());
        self.system = System::new(self.bases[0].field());
        for layer in 0..rows + columns - 1 {
            for k in 0..self.forms.len() {
                control.check()?;
                for i in layer.saturating_sub(columns - 1)..rows.min(layer + 1) {
                    let cells = [self.cells[0][i].clone(), self.cells[1][layer - i].clone()];
                    let rest = self.reduce_block(k, &cells)?;
                    if let Some(interruption) = self.absorb(cells.map(|cell| cell.class), rest, control)? {
                        return Ok(Some(interruption));
                    }
                }
            }
            self.apply_solution();
        }
        Ok(None)
    }

    /// An entry of C + x C - C y.
    fn entry(&mut self, k: usize, cells: &[Cell; 2], row: usize, column: usize) -> Linear {
        let form = &self.forms[k];
        let mut terms = Vec::new();
        for (c, &value) in form.row(row)[..cells[1].range.start].iter().enumerate().filter(|&(_, &value)| value != 0) {
            terms.push((self.unknowns.number([1, c, column]), form.field().neg(value)));
        }
        let above = form.data()[column..].iter().step_by(form.cols()).take(cells[0].range.start);
        for (r, &value) in above.enumerate().filter(|&(_, &value)| value != 0) {
            terms.push((self.unknowns.number([0, row, r]), value));
        }
        Linear { terms, constant: form[(row, column)] }
    }

    /// Removes from a block what x and y can change, and gives what is left.
    fn reduce_block(&mut self, k: usize, cells: &[Cell; 2]) -> Result<Matrix> {
        let f = self.bases[0].field();
        let [rows, columns] = cells.each_ref().map(|cell| cell.range.clone());
        let mut rest = Matrix::zero(f, rows.len(), columns.len());
        let mut entries = rows.cartesian_product(columns).map(|(r, c)| self.entry(k, cells, r, c)).collect_vec();
        // The changes form a bimodule over the two fields. For coprime degrees it is all or nothing.
        if self.fields[cells[0].class].degree().gcd(&self.fields[cells[1].class].degree()) > 1 {
            entries.iter_mut().for_each(|entry| *entry = self.system.reduce(entry));
            let mut trial = System::new(f);
            if entries.iter().filter(|entry| trial.impose(entry) != 0).count() > 0 && trial.rank() > 0 {
                rest = self.invariant_part(cells, &entries)?;
            }
        }
        for (entry, value) in entries.iter_mut().zip(rest.data_mut()) {
            entry.constant = f.sub(entry.constant, *value);
            *value = f.add(*value, self.system.impose(entry));
        }
        Ok(rest)
    }

    /// The value that the block can take in the one complement of the changes that is itself a bimodule.
    fn invariant_part(&self, cells: &[Cell; 2], entries: &[Linear]) -> Result<Matrix> {
        let f = self.bases[0].field();
        let [rows, columns] = cells.each_ref().map(|cell| cell.range.len());
        let used =
            entries.iter().flat_map(|entry| &entry.terms).map(|&(x, _)| x).sorted_unstable().dedup().collect_vec();
        let mut changes = Matrix::zero(f, used.len(), entries.len());
        for (e, entry) in entries.iter().enumerate() {
            entry.terms.iter().for_each(|&(x, c)| changes.set(used.partition_point(|&y| y < x), e, c));
        }
        let invariants = changes.right_kernel();
        let [left, right] = cells.each_ref().map(|cell| {
            let field = &self.fields[cell.class];
            field.symmetriser().repeated(cell.range.len() / field.degree())
        });
        let right = right.inverted();
        let dual = |i: usize| (&(&left * &invariants.select_rows([i]).reshaped(rows, columns)) * &right).into_data();
        let complement = Matrix::from_rows(f, entries.len(), (0..invariants.rows()).map(dual));
        let value = Matrix::from_fn(f, 1, entries.len(), |_, e| entries[e].constant);
        let invariants = invariants.transpose();
        let coordinates = (&complement * &invariants).solve_left(&(&value * &invariants));
        let coordinates = coordinates.ok_or_else(|| Error::Internal("a bimodule has no complement".into()))?;
        Ok((&coordinates * &complement).reshaped(rows, columns))
    }

    /// Takes account of a canonical map from class `a` to class `b`.
    fn absorb(&mut self, [a, b]: [usize; 2], map: Matrix, control: &Control) -> Result<Option<Interruption>> {
        if map.is_zero() || a == b && is_scalar(&self.fields[a], &map) {
            return Ok(None);
        }
        let rank = map.rank();
        if rank < map.rows() {
            return Ok(Some(Interruption::Split(a, Chain::single(map.left_kernel()))));
        } else if rank < map.cols() {
            return Ok(Some(Interruption::Split(b, Chain::single(map))));
        }
        let generator = |class: usize| self.fields[class].companion().repeated(rank / self.fields[class].degree());
        let operators = [if a == b { map.clone() } else { &(&map * &generator(b)) * &map.inverted() }, generator(a)];
        if a != b {
            self.apply_solution();
            // Over the ground field either class can be moved to meet the other, so the one with fewer cells is.
            let count = |class: usize| self.cells.iter().flatten().filter(|cell| cell.class == class).count();
            let is_plain = self.fields[a].degree() == 1 && self.fields[b].degree() == 1;
            if is_plain && count(a) < count(b) {
                self.rebase(a, &map.inverted())
            } else {
                self.rebase(b, &map)
            }
            self.cells.iter_mut().flatten().filter(|cell| cell.class == b).for_each(|cell| cell.class = a);
            // Over the ground field the equations treat all entries of a block alike, so they outlast a new basis.
            if is_plain {
                return Ok(None);
            }
        }
        Ok(Some(match settle(&operators, control)? {
            Settled::Split(chain) => Interruption::Split(a, chain),
            Settled::Field(field, basis) => {
                self.rebase(a, &basis);
                self.fields[a] = field;
                Interruption::LargerField
            }
        }))
    }

    /// Changes the basis of every cell of a class.
    fn rebase(&mut self, class: usize, change: &Matrix) {
        let n = self.bases[0].rows();
        let inverse = change.inverted();
        for side in 0..2 {
            for range in self.cells[side].iter().filter(|cell| cell.class == class).map(|cell| &cell.range) {
                let on_rows = |a: &mut Matrix| a.set_block(range.start, 0, &(change * &a.select_rows(range.clone())));
                on_rows(&mut self.bases[side]);
                for form in &mut self.forms {
                    if side == 0 {
                        on_rows(form)
                    } else {
                        form.set_block(0, range.start, &(&form.block(0..n, range.clone()) * &inverse))
                    }
                }
            }
        }
    }

    fn apply_solution(&mut self) {
        let Some(values) = self.system.take_solution(self.unknowns.count()) else { return };
        let f = self.bases[0].field();
        let n = self.bases[0].rows();
        let entries = self.unknowns.places.iter().copied().zip(values.iter().copied()).filter(|&(_, x)| x != 0);
        let entries = entries.sorted_unstable().collect_vec();
        // A product runs about this much faster than row operations do.
        if 8 * entries.len() > n * n {
            let changes = self.unknowns.matrices(f, &values).map(|x| &x + &Matrix::identity(f, n));
            let inverse = changes[1].inverted();
            self.forms.iter_mut().for_each(|form| *form = &(&changes[0] * form) * &inverse);
            self.bases.iter_mut().zip(&changes).for_each(|(basis, change)| *basis = change * basis);
            return;
        }
        // x is lower and y upper triangular, so in these orders each row is used in the state that the formula wants.
        let (x, y) = entries.split_at(entries.partition_point(|&([side, ..], _)| side == 0));
        for matrix in self.forms.iter_mut().chain(&mut self.bases[..1]) {
            x.iter().rev().for_each(|&([_, row, column], c)| matrix.add_row(row, c, column));
        }
        y.iter().for_each(|&([_, row, column], c)| self.bases[1].add_row(row, c, column));
        for form in self.forms.iter_mut().filter(|_| !y.is_empty()) {
            let mut columns = form.transpose();
            y.iter().for_each(|&([_, row, column], c)| columns.add_row(column, f.neg(c), row));
            *form = columns.transpose();
        }
    }
}
