//! What a leaf's basis has to describe: the space and the chosen subspaces, each in reduced echelon form.
//!
//! A coordinate belongs to a pair of basis vectors (for a form) or to one (for a covector), and its *height* is the
//! sum of their positions. Columns stand in order of height. A lower triangular change of basis adds to a coordinate
//! only lower ones, so it keeps the pivots, and it changes an entry only by terms in entries of a lower *layer*: the
//! height of an entry's column less that of its row's pivot.

use crate::engine::tree::Choice;
use crate::space::Side;
use crate::{Matrix, Space};

#[derive(Clone)]
pub(super) struct Marks {
    n: usize,
    /// The pairs i < j in order of height.
    pairs: Vec<[usize; 2]>,
    /// The space comes first. A subspace of V is held by its annihilator.
    subspaces: Vec<Mark>,
}

#[derive(Clone)]
struct Mark {
    side: Side,
    rows: Matrix,
    pivots: Vec<usize>,
}

/// An entry that is no pivot. A diagonal change multiplies it by its factors at `up` over those at `down`.
pub(super) struct Entry {
    place: [usize; 3],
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
        let n = space.n();
        let pairs = (1..2 * n).flat_map(|h| (h.saturating_sub(n - 1)..h.div_ceil(2)).map(move |i| [i, h - i]));
        let mut marks = Self { n, pairs: pairs.collect(), subspaces: Vec::new() };
        let forms = marks.fold(space.on_rows(basis).matrices());
        let chosen = choices.map(|choice| match choice.side {
            Side::Forms => Mark::new(Side::Forms, &choice.rows * &forms),
            Side::Vectors => Mark::new(Side::Vectors, &choice.rows.right_kernel() * &basis.transpose()),
        });
        marks.subspaces = [Mark::new(Side::Forms, forms.clone())].into_iter().chain(chosen).collect();
        marks
    }

    fn fold(&self, forms: &[Matrix]) -> Matrix {
        Matrix::from_fn(forms[0].field(), forms.len(), self.pairs.len(), |k, c| {
            forms[k].data()[self.pairs[c][0] * self.n + self.pairs[c][1]]
        })
    }

    /// The marks after the change of basis `g`.
    pub(super) fn moved(&self, g: &Matrix) -> Vec<Matrix> {
        let (f, n, columns) = (g.field(), self.n, g.transpose());
        let moved = |mark: &Mark| match mark.side {
            Side::Vectors => &mark.rows * &columns,
            Side::Forms => {
                let mut stack = Matrix::zero(f, mark.rows.rows() * n, n);
                for (form, row) in stack.data_mut().chunks_exact_mut(n * n).zip(mark.rows.iter_rows()) {
                    for (&[i, j], &x) in self.pairs.iter().zip(row) {
                        (form[i * n + j], form[j * n + i]) = (x, f.neg(x));
                    }
                }
                let half = &stack * &columns;
                for (to, from) in stack.data_mut().chunks_exact_mut(n * n).zip(half.data().chunks_exact(n * n)) {
                    (0..n).for_each(|i| (0..n).for_each(|j| to[i * n + j] = from[j * n + i]));
                }
                let whole = &stack * &columns;
                Matrix::from_fn(f, mark.rows.rows(), self.pairs.len(), |k, c| {
                    whole.data()[(k * n + self.pairs[c][1]) * n + self.pairs[c][0]]
                })
            }
        };
        self.subspaces.iter().map(|mark| moved(mark).echelon().0).collect()
    }

    /// Makes a lower triangular change of basis.
    pub(super) fn apply(&mut self, g: &Matrix) {
        self.moved(g).into_iter().zip(&mut self.subspaces).for_each(|(rows, mark)| mark.rows = rows);
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = Entry> {
        self.subspaces.iter().enumerate().flat_map(move |(s, mark)| {
            // A covector's second index is the same above and below, so it cancels.
            let indices = move |c: usize| if mark.side == Side::Forms { self.pairs[c] } else { [c, 0] };
            mark.pivots.iter().enumerate().flat_map(move |(r, &pivot)| {
                let free = (pivot + 1..mark.rows.cols()).filter(|c| mark.pivots.binary_search(c).is_err());
                free.map(move |c| Entry { place: [s, r, c], up: indices(c), down: indices(pivot) })
            })
        })
    }

    pub(super) fn value(&self, entry: &Entry) -> u32 {
        self.subspaces[entry.place[0]].rows[(entry.place[1], entry.place[2])]
    }

    /// The value of an entry in the result of [`Marks::moved`].
    pub(super) fn value_in(moved: &[Matrix], entry: &Entry) -> u32 {
        moved[entry.place[0]][(entry.place[1], entry.place[2])]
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
