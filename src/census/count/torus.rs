//! A maximal torus of GL(n, q), for any q, and the eigenvalues of its elements on the forms.
//!
//! The torus of a permutation is the product of GF(q^d)* over its cycles. A cycle of length d has d *places*, which
//! hold the eigenvalues a, a^q, ... Further cycles may hold *marks*: the eigenvalues on a subspace of forms.

use itertools::Itertools;

/// The most places, with the marks.
pub(super) const MOST_PLACES: usize = 32;

/// The module whose subspaces are counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Forms {
    Alternating,
    /// Pairs of an alternating and a linear form: p-class 2 at an odd prime.
    WithLinear,
    /// p-class 2 at the prime 2.
    Quadratic,
}

impl Forms {
    pub(super) fn dimension(self, n: usize) -> usize {
        n * (n + 1) / 2 - if self == Self::Alternating { n } else { 0 }
    }
}

/// Two places i >= j. The cell holds the product of their eigenvalues, or on the diagonal the eigenvalue itself. (For
/// quadratic forms it is the square.) A mark has only its cell on the diagonal.
pub(super) type Cell = (usize, usize);

pub(super) struct Torus {
    pub(super) forms: Forms,
    /// The places before the marks.
    pub(super) n: usize,
    /// The cycle lengths, longest first, and then those of the marks. Places are numbered cycle by cycle.
    cycles: [Vec<usize>; 2],
    /// The place of each eigenvalue's q-th power.
    pub(super) frobenius: Vec<usize>,
    /// The length of each place's cycle, with [`MOST_PLACES`] added for a mark.
    pub(super) kinds: Vec<usize>,
    /// In the order of [`Torus::cell`].
    pub(super) cells: Vec<Cell>,
}

impl Torus {
    pub(super) fn new(forms: Forms, cycles: &[u8], marks: &[u8]) -> Self {
        let cycles = [cycles, marks].map(|lengths| lengths.iter().map(|&d| usize::from(d)).collect_vec());
        let n = cycles[0].iter().sum();
        let mut frobenius = Vec::new();
        let mut kinds = Vec::new();
        for &d in cycles.iter().flatten() {
            let start = frobenius.len();
            frobenius.extend((0..d).map(|i| start + (i + 1) % d));
            kinds.resize(start + d, if start < n { d } else { d + MOST_PLACES });
        }
        assert!(frobenius.len() <= MOST_PLACES);
        let cells = (0..frobenius.len()).flat_map(|i| (if i < n { 0 } else { i }..=i).map(move |j| (i, j))).collect();
        Self { forms, n, cycles, frobenius, kinds, cells }
    }

    /// The cycle lengths without the marks.
    pub(super) fn cycles(&self) -> &[usize] {
        &self.cycles[0]
    }

    pub(super) fn places(&self) -> usize {
        self.frobenius.len()
    }

    pub(super) fn is_marked(&self) -> bool {
        self.places() > self.n
    }

    /// The number of the cell of two places, in either order.
    #[inline]
    pub(super) fn cell(&self, i: usize, j: usize) -> usize {
        let high = i.max(j);
        let low = i.min(j);
        if high < self.n { high * (high + 1) / 2 + low } else { self.n * (self.n + 1) / 2 + high - self.n }
    }

    /// The cell that holds the q-th power of this one.
    pub(super) fn conjugate(&self, cell: usize) -> usize {
        let (i, j) = self.cells[cell];
        self.cell(self.frobenius[i], self.frobenius[j])
    }

    /// Whether a cell holds a mark or an eigenvalue on the forms.
    #[inline]
    pub(super) fn is_on_forms(&self, (i, j): Cell) -> bool {
        i != j || i >= self.n || self.forms != Forms::Alternating
    }

    /// Whether the count depends on two cells being equal. With marks, it does not on two unmarked products.
    pub(super) fn compares(&self, a: Cell, b: Cell) -> bool {
        let on_forms = self.is_on_forms(a) && self.is_on_forms(b);
        match a.0.max(b.0) < self.n {
            true => a.0 == a.1 && b.0 == b.1 || on_forms && !self.is_marked(),
            false => on_forms,
        }
    }

    /// The order of the centraliser of the permutation, and of that of the marks.
    pub(super) fn symmetries(&self) -> i128 {
        let runs = self.cycles.iter().flat_map(|lengths| lengths.iter().dedup_with_count());
        runs.flat_map(|(count, &d)| (1..=count).map(move |i| (i * d) as i128)).product()
    }
}
