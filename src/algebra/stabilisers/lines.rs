//! Orbits of lines within one composition factor.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::series::line;
use crate::{Control, Error, Matrix, Result};

/// The most lines that one orbit may have.
const MOST_LINES: usize = 1 << 21;
/// A path to a line has at most so many steps.
const DEEPEST: u8 = 24;

/// The orbit of the line of a basis vector in its composition factor, as a shallow Schreier tree.
pub(super) struct Lines {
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
    pub(super) fn new(row: usize, block: Range<usize>) -> Self {
        Self { row, block, labels: Vec::new(), steps: FxHashMap::default() }
    }

    pub(super) fn len(&self) -> usize {
        self.steps.len() + 1
    }

    /// Elements that reach the whole orbit.
    pub(super) fn movers(&self) -> impl Iterator<Item = &Matrix> {
        self.labels.iter().map(|label| &label.inverse)
    }

    fn is_first(&self, vector: &[u32]) -> bool {
        vector.iter().zip(self.block.clone()).all(|(&x, column)| x == 0 || column == self.row)
    }

    /// Multiplies `g` so that it fixes the first line, unless it takes that out of the orbit.
    pub(super) fn take_back(&self, g: &mut Matrix) -> bool {
        while !self.is_first(&g.row(self.row)[self.block.clone()]) {
            let Some(step) = self.steps.get(&line(g.field(), &g.row(self.row)[self.block.clone()])) else {
                return false;
            };
            *g = &*g * &self.labels[step.label as usize].inverse;
        }
        true
    }

    /// Closes the orbit under one more element.
    pub(super) fn add(&mut self, g: &Matrix, control: &Control) -> Result<()> {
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
