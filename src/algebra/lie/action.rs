//! A list of operators on one space: a module for the algebra that they generate.

use crate::algebra::fixed_draws;
use crate::linalg::{Span, Subspace};
use crate::{Field, Matrix};

#[derive(Clone)]
pub(crate) struct Action {
    /// The operators side by side, so that one product gives all the images of a vector.
    wide: Matrix,
    count: usize,
}

/// Reads rows of `outer` blocks of one size, and gives a row for each block position.
pub(super) fn interleaved(matrix: &Matrix, outer: usize) -> Matrix {
    let size = matrix.cols().checked_div(outer).unwrap_or(0);
    let blocks = (0..outer).flat_map(|k| matrix.iter_rows().map(move |row| &row[k * size..][..size]));
    Matrix::from_rows(matrix.field(), size, blocks).reshaped(outer, matrix.rows() * size)
}

impl Action {
    /// From one operator in each row.
    pub(crate) fn new(flat: &Matrix) -> Self {
        Self { wide: interleaved(flat, flat.cols().isqrt()), count: flat.rows() }
    }

    /// One operator in each row.
    pub(crate) fn flat(&self) -> Matrix {
        interleaved(&self.wide, self.count).reshaped(self.count, self.dim() * self.dim())
    }

    pub(crate) fn field(&self) -> Field {
        self.wide.field()
    }

    pub(crate) fn dim(&self) -> usize {
        self.wide.rows()
    }

    pub(crate) fn count(&self) -> usize {
        self.count
    }

    pub(crate) fn operator(&self, k: usize) -> Matrix {
        self.wide.block(0..self.dim(), k * self.dim()..(k + 1) * self.dim())
    }

    /// The images of each row under each operator in turn.
    pub(crate) fn images(&self, rows: &Matrix) -> Matrix {
        (rows * &self.wide).reshaped(rows.rows() * self.count, self.dim())
    }

    /// The matrices `rows` X `columns`, one for each operator in each row.
    pub(crate) fn blocks(&self, rows: &Matrix, columns: &Matrix) -> Matrix {
        let n = self.dim();
        let width = self.count * columns.cols();
        let blocks = match rows.rows() <= columns.cols() {
            true => (&self.images(rows) * columns).reshaped(rows.rows(), width),
            false => rows * &(&self.wide.clone().reshaped(n * self.count, n) * columns).reshaped(n, width),
        };
        interleaved(&blocks, self.count).reshaped(self.count, rows.rows() * columns.cols())
    }

    /// The action on a section, given by its basis and the columns that read off coordinates on it.
    pub(crate) fn section(&self, rows: &Matrix, columns: &Matrix) -> Self {
        Self { wide: (&self.images(rows) * columns).reshaped(rows.rows(), self.count * rows.rows()), count: self.count }
    }

    /// The action on the quotient by a submodule, on the basis of [`Subspace::complement`].
    pub(super) fn quotient(&self, submodule: &Subspace) -> Self {
        self.section(&submodule.complement(), &submodule.annihilator().transpose())
    }

    /// The action on a submodule, on its echelon basis.
    pub(super) fn restricted(&self, submodule: &Subspace) -> Self {
        let images = submodule.coordinates(&self.images(submodule.basis()));
        let dim = submodule.dim();
        Self { wide: images.reshaped(dim, self.count * dim), count: self.count }
    }

    pub(super) fn transposed(&self) -> Self {
        let n = self.dim();
        let wide = &self.wide;
        Self { wide: Matrix::from_fn(self.field(), n, wide.cols(), |i, at| wide.row(at % n)[at - at % n + i]), ..*self }
    }

    /// The submodule that these rows generate.
    pub(crate) fn spin(&self, rows: &Matrix) -> Subspace {
        let mut span = Subspace::new(rows.clone());
        let mut fresh = span.basis().clone();
        // A few vectors at a time, since the first images often span everything.
        while fresh.rows() > 0 && span.dim() < self.dim() {
            let rest = fresh.rows().saturating_sub(self.dim().div_ceil(self.count.max(1)));
            let found = span.reduce(&self.images(&fresh.select_rows(rest..fresh.rows()))).echelon().0;
            fresh.truncate(rest);
            if found.rows() > 0 {
                span = Subspace::new(span.basis().above(&found));
                fresh.append(&found);
            }
        }
        span
    }

    /// For a cyclic vector: a basis that begins with it, and for each further row the row and operator that gave it.
    pub(super) fn standard_basis(&self, vector: &[u32]) -> (Matrix, Vec<[usize; 2]>) {
        let mut span = Span::new(self.field(), self.dim());
        let mut steps = Vec::new();
        let mut basis = Matrix::from_rows(self.field(), self.dim(), [vector]);
        span.insert(vector);
        for row in 0..self.dim() {
            if basis.rows() < self.dim() {
                for (k, image) in self.images(&basis.select_rows([row])).iter_rows().enumerate() {
                    if span.insert(image) {
                        basis.push_row(image);
                        steps.push([row, k]);
                    }
                }
            }
        }
        (basis, steps)
    }

    /// Ever longer words, which soon are spread over the whole algebra.
    pub(super) fn elements(&self) -> impl Iterator<Item = Matrix> + use<> {
        let f = self.field();
        let n = self.dim();
        let mut rng = fixed_draws();
        let flat = self.flat().above(&Matrix::identity(f, n).reshaped(1, n * n));
        let mut letter = move || (&Matrix::random(f, 1, flat.rows(), &mut rng) * &flat).reshaped(n, n);
        let mut last = letter();
        let mut word = letter();
        std::iter::repeat_with(move || {
            let next = &(&(&word * &letter()) + &(&letter() * &last)) + &letter();
            last = std::mem::replace(&mut word, next);
            word.clone()
        })
    }
}
