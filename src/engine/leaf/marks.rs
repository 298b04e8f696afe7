//! What a leaf's basis has to describe: the space and the chosen subspaces, each in reduced echelon form.
//!
//! A coordinate belongs to a pair of basis vectors (for a form) or to one (for a covector), and its *height* is the
//! sum of their positions. Columns stand in order of height. A lower triangular change of basis adds to a coordinate
//! only lower ones, so it keeps the pivots, and it changes an entry only by terms in entries of a lower *layer*: the
//! height of an entry's column less that of its row's pivot.
//!
//! A quadratic power map adds the pairs (i, i). A linear one is held as the pairings with one more basis vector, which
//! comes first and is never changed.

use crate::engine::node::Choice;
use crate::space::Side;
use crate::{Matrix, Space};

#[derive(Clone)]
pub(super) struct Marks {
    n: usize,
    /// 1 if there is a basis vector for the power map, and otherwise 0.
    border: usize,
    /// The pairs i < j, or i <= j for a quadratic power map, in order of height.
    pairs: Vec<[usize; 2]>,
    /// The space comes first. A subspace of V is held by its annihilator.
    subspaces: Vec<Mark>,
}

#[derive(Clone)]
pub(super) struct Mark {
    pub side: Side,
    pub rows: Matrix,
    pub pivots: Vec<usize>,
}

/// An entry that is no pivot. A diagonal change multiplies it by its factors at `up` over those at `down`.
pub(super) struct Entry {
    pub mark: usize,
    pub row: usize,
    pub column: usize,
    pub up: [usize; 2],
    pub down: [usize; 2],
}

impl Entry {
    pub(super) fn layer(&self) -> usize {
        self.up[0] + self.up[1] - self.down[0] - self.down[1]
    }
}

impl Mark {
    fn new(side: Side, rows: Matrix) -> Self {
        let (rows, pivots) = rows.echelon();
        Self { side, rows, pivots }
    }
}

impl Marks {
    pub(super) fn new<'a>(space: &Space, choices: impl Iterator<Item = &'a Choice>, basis: &Matrix) -> Self {
        let f = space.field();
        let is_quadratic = usize::from(space.is_quadratic());
        let border = usize::from(space.powers().is_some()) - is_quadratic;
        let n = space.n() + border;
        let space = space.on_rows(basis);
        let ends = |h: usize| h.saturating_sub(n - 1)..(h + is_quadratic).div_ceil(2);
        let pairs: Vec<[usize; 2]> = (0..2 * n).flat_map(|h| ends(h).map(move |i| [i, h - i])).collect();
        let forms = Matrix::from_fn(f, space.m(), pairs.len(), |k, c| match (pairs[c], space.powers()) {
            ([i, j], Some(powers)) if i == j || i < border => powers[(k, j - border)],
            ([i, j], _) => space.matrices()[k][(i - border, j - border)],
        });
        let chosen = choices.map(|choice| match choice.side {
            Side::Forms => Mark::new(Side::Forms, &choice.rows * &forms),
            Side::Vectors => {
                let covectors = &choice.rows.right_kernel() * &basis.transpose();
                Mark::new(Side::Vectors, Matrix::zero(f, covectors.rows(), border).beside(&covectors))
            }
        });
        let subspaces = [Mark::new(Side::Forms, forms.clone())].into_iter().chain(chosen).collect();
        Self { n, border, pairs, subspaces }
    }

    pub(super) fn border(&self) -> usize {
        self.border
    }

    /// For a quadratic power map and a mark of forms: for each vector, its square under all rows of the mark.
    pub(super) fn squares(&self, index: usize, vectors: &Matrix) -> Option<Matrix> {
        let Mark { side, rows, .. } = &self.subspaces[index];
        let product = |v: usize, c: usize| vectors[(v, self.pairs[c][0])] & vectors[(v, self.pairs[c][1])];
        let products = || Matrix::from_fn(rows.field(), vectors.rows(), self.pairs.len(), product);
        (*side == Side::Forms && self.pairs.first() == Some(&[0, 0])).then(|| &products() * &rows.transpose())
    }

    pub(super) fn mark(&self, index: usize) -> &Mark {
        &self.subspaces[index]
    }

    /// The basis vectors of a column. A covector's second index is the same everywhere, so it cancels.
    pub(super) fn indices(&self, mark: &Mark, column: usize) -> [usize; 2] {
        if mark.side == Side::Forms { self.pairs[column] } else { [column, 0] }
    }

    /// Row i holds, for each second index j in turn, the entries (i, j) of all rows of a mark.
    pub(super) fn coordinates(&self, index: usize) -> Matrix {
        let Mark { side, rows, .. } = &self.subspaces[index];
        let f = rows.field();
        let count = rows.rows();
        let columns = rows.transpose();
        if *side == Side::Vectors {
            return columns;
        }
        let mut coordinates = Matrix::zero(f, self.n, self.n * count);
        for (&[i, j], column) in self.pairs.iter().zip(columns.iter_rows()).filter(|([i, j], _)| i != j) {
            coordinates.row_mut(i)[j * count..][..count].copy_from_slice(column);
            coordinates.row_mut(j)[i * count..].iter_mut().zip(column).for_each(|(to, &x)| *to = f.neg(x));
        }
        coordinates
    }

    /// Makes a lower triangular change of basis.
    pub(super) fn apply(&mut self, g: &Matrix) {
        let f = g.field();
        let n = self.n;
        for index in 0..self.subspaces.len() {
            let half = g * &self.coordinates(index);
            let Mark { side, rows, .. } = &self.subspaces[index];
            let count = rows.rows();
            let mut columns = half.clone();
            if *side == Side::Forms {
                let parts = (0..n).flat_map(|j| half.iter_rows().map(move |row| &row[j * count..][..count]));
                let whole = g * &Matrix::from_rows(f, count, parts).reshaped(n, n * count);
                columns =
                    Matrix::from_rows(f, count, self.pairs.iter().map(|&[i, j]| &whole.row(j)[i * count..][..count]));
            }
            if let Some(squares) = self.squares(index, g) {
                let diagonal = self.pairs.iter().enumerate().filter(|(_, [i, j])| i == j);
                diagonal.for_each(|(c, &[i, _])| columns.row_mut(c).copy_from_slice(squares.row(i)));
            }
            self.subspaces[index].rows = columns.transpose().echelon().0;
        }
    }

    /// By mark, then by row.
    pub(super) fn entries(&self) -> impl Iterator<Item = Entry> {
        self.subspaces.iter().enumerate().flat_map(move |(index, mark)| {
            mark.pivots.iter().enumerate().flat_map(move |(row, &pivot)| {
                let free = (pivot + 1..mark.rows.cols()).filter(|c| mark.pivots.binary_search(c).is_err());
                let down = self.indices(mark, pivot);
                free.map(move |column| Entry { mark: index, row, column, up: self.indices(mark, column), down })
            })
        })
    }

    pub(super) fn value(&self, entry: &Entry) -> u32 {
        self.subspaces[entry.mark].rows[(entry.row, entry.column)]
    }

    pub(super) fn certificate(&self) -> Vec<u32> {
        let mut certificate = Vec::new();
        for mark in &self.subspaces {
            certificate.extend([mark.side as u32, mark.rows.rows() as u32]);
            certificate.extend_from_slice(mark.rows.data());
        }
        certificate
    }
}
