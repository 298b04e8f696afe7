//! The canonical form of a tuple of matrices under G -> X G / Y, by Belitskii's algorithm, and its endomorphisms.
//!
//! Rows and columns carry flags that every automorphism keeps. Their cells fall into *classes*: an automorphism acts
//! on all cells of a class by one matrix, which is linear over the class's field. The blocks are visited from the top
//! left corner. What the strictly triangular endomorphisms of the earlier blocks can change in a block is removed, at
//! the price of linear equations on them. What remains is a canonical map between two classes. It is zero or a scalar,
//! or it joins the classes, enlarges a field or splits a class; the last two start the visit again with a smaller
//! group. At the end the classes give the simple factors of the endomorphism algebra, and the equations its radical.
//!
//! Frozen: the canonical form, and so the order in which blocks are visited and classes are split.

mod operators;
mod pass;
mod system;
mod wong;

use std::ops::Range;

use super::Extension;
use crate::linalg::Variance::{Covector, Vector};
use crate::linalg::{Chain, Flag, Poly};
use crate::{Control, Matrix, Result};
use pass::{Interruption, Unknowns};
use system::System;

pub(crate) struct Module {
    /// X and Y, with X G = C Y for the canonical tuple C.
    bases: [Matrix; 2],
    forms: Vec<Matrix>,
    /// The cells of the rows and of the columns.
    cells: [Vec<Cell>; 2],
    /// The field of each class; a class that has joined another has no cells.
    fields: Vec<Extension>,
    unknowns: Unknowns,
    system: System,
}

#[derive(Clone)]
struct Cell {
    range: Range<usize>,
    class: usize,
}

/// Equal indecomposable summands.
pub(crate) struct Isotype {
    /// The endomorphisms of one summand, modulo their radical.
    pub field: Extension,
    /// The rows and the columns of each copy.
    pub copies: Vec<[Vec<usize>; 2]>,
}

/// Gives the flag that the algorithm starts from. It changes the canonical form, but not the endomorphisms.
pub(crate) type Start = fn(&[Matrix], &Control) -> Result<Flag>;

/// The Wong sequence of the first two forms, which spares a round for each step of a singular pencil.
pub(crate) fn wong_flag(forms: &[Matrix], control: &Control) -> Result<Flag> {
    let mut flag = Flag::new(forms[0].field(), forms[0].rows());
    if let [first, second, ..] = forms {
        flag.meet(Vector, &wong::sequence(first, second, control)?);
    }
    Ok(flag)
}

impl Module {
    /// For a non-empty tuple of alternating matrices.
    pub(crate) fn new(forms: &[Matrix], control: &Control) -> Result<Self> {
        Self::from_start(forms, wong_flag, control)
    }

    pub(crate) fn from_start(forms: &[Matrix], start: Start, control: &Control) -> Result<Self> {
        let flag = start(forms, control)?;
        let mut flags = [flag.clone(), flag];
        loop {
            let mut module = Self::on_flags(forms, &refined(forms, flags, control)?);
            flags = loop {
                match module.pass(control)? {
                    None => return Ok(module),
                    Some(Interruption::LargerField) => {}
                    Some(Interruption::Split(class, chain)) => break module.split(class, &chain),
                }
            };
        }
    }

    fn on_flags(forms: &[Matrix], flags: &[Flag; 2]) -> Self {
        let f = forms[0].field();
        let left = flags[0].basis(Vector);
        let right = flags[1].basis(Vector).transpose();
        let mut classes = 0..;
        let cells = flags
            .each_ref()
            .map(|flag| flag.cells().zip(&mut classes).map(|(range, class)| Cell { range, class }).collect());
        Self {
            bases: [left.clone(), flags[1].basis(Covector).reversed()],
            forms: forms.iter().map(|g| &(left * g) * &right).collect(),
            cells,
            fields: vec![Extension::new(Poly::x(f)); classes.start],
            unknowns: Unknowns::new(0),
            system: System::new(f),
        }
    }

    /// The flags with each cell of a class cut by a chain.
    fn split(&self, class: usize, chain: &Chain) -> [Flag; 2] {
        let mut pieces = Flag::new(chain.rows.field(), chain.rows.cols());
        pieces.meet(Vector, chain);
        // Y holds covectors, and of these the trailing rows span the members.
        [0, 1].map(|side| {
            let change = if side == 0 { pieces.basis(Vector).clone() } else { pieces.basis(Vector).reversed() };
            let mut basis = self.bases[side].clone();
            let mut cuts = vec![0];
            for Cell { range, class: own } in &self.cells[side] {
                if *own == class {
                    basis.set_block(range.start, 0, &(&change * &basis.select_rows(range.clone())));
                    let inner = pieces.cells().skip(1).map(|piece| piece.start);
                    cuts.extend(inner.map(|cut| if side == 0 { range.start + cut } else { range.end - cut }));
                }
                cuts.push(range.end);
            }
            cuts.sort_unstable();
            Flag::on_basis(if side == 0 { basis } else { basis.inverted().transpose() }, cuts)
        })
    }

    /// X and Y.
    pub(crate) fn bases(&self) -> &[Matrix; 2] {
        &self.bases
    }

    /// In an order that the canonical form determines.
    pub(crate) fn isotypes(&self) -> Vec<Isotype> {
        let isotype = |(class, field): (usize, &Extension)| {
            let starts =
                |side: usize| self.cells[side].iter().filter(move |cell| cell.class == class).map(|cell| &cell.range);
            let d = field.degree();
            let copy = |t: usize| {
                [0, 1]
                    .map(|side| starts(side).flat_map(|range| range.start + t * d..range.start + (t + 1) * d).collect())
            };
            let count = starts(0).chain(starts(1)).next()?.len() / d;
            Some(Isotype { field: field.clone(), copies: (0..count).map(copy).collect() })
        };
        self.fields.iter().enumerate().filter_map(isotype).collect()
    }

    /// The entries of the strictly triangular x and y, as side, row and column.
    fn triangles(&self) -> impl Iterator<Item = [usize; 3]> {
        let n = self.bases[0].rows();
        (0..2).flat_map(move |side| {
            self.cells[side].iter().flat_map(move |Cell { range, .. }| {
                let columns = if side == 0 { 0..range.start } else { range.end..n };
                range.clone().flat_map(move |row| columns.clone().map(move |column| [side, row, column]))
            })
        })
    }

    /// A basis of the radical of the algebra of the (x, y) with x C = C y.
    pub(crate) fn radical(&self) -> impl Iterator<Item = [Matrix; 2]> {
        let f = self.bases[0].field();
        self.triangles().filter_map(move |place| {
            let mut values = vec![0; self.unknowns.count()];
            let Some(unknown) = self.unknowns.get(place) else {
                let mut pair = self.unknowns.matrices(f, &values);
                pair[place[0]].set(place[1], place[2], 1);
                return Some(pair);
            };
            self.system.is_free(unknown).then(|| {
                values[unknown as usize] = 1;
                self.system.complete(&mut values);
                self.unknowns.matrices(f, &values)
            })
        })
    }

    pub(crate) fn radical_dim(&self) -> usize {
        self.triangles().count() - self.system.rank()
    }

    /// The dimension of the adjoint algebra.
    pub(crate) fn endomorphism_dim(&self) -> usize {
        self.radical_dim() + self.isotypes().iter().map(|i| i.copies.len().pow(2) * i.field.degree()).sum::<usize>()
    }
}

/// Lets each matrix carry each flag across to the other until nothing splits. This saves most of the restarts.
fn refined(forms: &[Matrix], mut flags: [Flag; 2], control: &Control) -> Result<[Flag; 2]> {
    let transposes: Vec<Matrix> = forms.iter().map(Matrix::transpose).collect();
    loop {
        let before = flags.each_ref().map(Flag::length);
        for (from, maps) in [forms, &transposes].into_iter().enumerate() {
            for map in maps {
                control.check()?;
                let chain = flags[from].image(map);
                flags[1 - from].meet(Covector, &chain);
            }
        }
        if before == flags.each_ref().map(Flag::length) {
            return Ok(flags);
        }
    }
}
