//! Flags of subspaces, and their refinement by a second flag.
//!
//! A flag F and a chain C have a common adapted basis, which one elimination finds (Bruhat decomposition). Each basis
//! vector has a cell i of F and a level j of C, the least with the vector in F_i and C_j. Sorting by (i, j) gives
//! Schreier's refinement, the flag of the F_(i-1) + (F_i meet C_j). It depends on the subspaces alone, not on bases.

use std::ops::Range;

use itertools::Itertools;

use super::Matrix;
use super::kernel::{self, NO_LEAD};
use crate::Field;

/// Whether rows are vectors of a space or of its dual.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Variance {
    Vector,
    Covector,
}

impl Variance {
    pub(crate) fn dual(self) -> Self {
        if self == Self::Vector { Self::Covector } else { Self::Vector }
    }
}

/// Nested subspaces: each is spanned by the rows up to some level. Levels do not decrease; rows may be dependent.
#[derive(Clone, Debug)]
pub(crate) struct Chain {
    pub rows: Matrix,
    pub levels: Vec<usize>,
}

impl Chain {
    pub(crate) fn single(rows: Matrix) -> Self {
        Self { levels: vec![0; rows.rows()], rows }
    }

    /// One level for each row.
    pub(crate) fn stepwise(rows: Matrix) -> Self {
        Self { levels: (0..rows.rows()).collect(), rows }
    }

    /// Adds a level with these further rows. No rows make no level, and levels enter traces, so whether there are any
    /// must not depend on a basis.
    pub(crate) fn extend(&mut self, rows: &Matrix) {
        let level = self.levels.last().map_or(0, |last| last + 1);
        self.rows.append(rows);
        self.levels.resize(self.rows.rows(), level);
    }

    /// The sums of the members of equal level, on independent rows.
    pub(crate) fn join(&self, other: &Self) -> Self {
        let rows = self.rows.above(&other.rows);
        let levels = [&self.levels[..], &other.levels].concat();
        let order = (0..levels.len()).sorted_by_key(|&i| levels[i]).collect_vec();
        let kept = rows.select_rows(order.iter().copied()).independent_rows();
        Self {
            rows: rows.select_rows(kept.iter().map(|&i| order[i])),
            levels: kept.iter().map(|&i| levels[order[i]]).collect(),
        }
    }
}

/// A flag of subspaces, with the flag of their annihilators.
#[derive(Clone, Debug)]
pub(crate) struct Flag {
    /// Dual bases, one in reverse order, so that the members of either flag are spanned by leading rows.
    bases: [Matrix; 2],
    /// The dimensions of the members, from 0 to that of the whole space.
    cuts: Vec<usize>,
}

/// How a chain lies against a flag.
pub(crate) struct Meeting {
    /// For each pair of a cell and a level that occurs, these and its dimension.
    pub pattern: Vec<[usize; 3]>,
    /// The minimal non-zero F_i meet C_j, and the annihilators of the maximal proper F_i + C_j.
    pub extremes: Vec<(Variance, Matrix)>,
}

impl Meeting {
    /// The dimension of the Schubert cell, plus that of each member of the chain: the smaller, the rarer the position.
    pub(crate) fn genericity(&self) -> u64 {
        let mut sum = 0;
        for (i, &[_, level, size]) in self.pattern.iter().enumerate() {
            let crossings: usize =
                self.pattern[..i].iter().filter(|group| group[1] > level).map(|group| group[2]).sum();
            sum += size * (crossings + 64usize.saturating_sub(level));
        }
        sum as u64
    }
}

impl Flag {
    /// The flag with no proper member.
    pub(crate) fn new(field: Field, n: usize) -> Self {
        let basis = Matrix::identity(field, n);
        Self { bases: [basis.clone(), basis.reversed()], cuts: [0, n].into_iter().dedup().collect() }
    }

    /// The flag whose members are spanned by leading rows of an invertible matrix.
    pub(crate) fn on_basis(basis: Matrix, cuts: Vec<usize>) -> Self {
        let dual = reversed_dual(&basis);
        Self { bases: [basis, dual], cuts }
    }

    pub(crate) fn basis(&self, variance: Variance) -> &Matrix {
        &self.bases[variance as usize]
    }

    pub(crate) fn dim(&self) -> usize {
        self.bases[0].rows()
    }

    /// The number of cells, which grows with every refinement.
    pub(crate) fn length(&self) -> usize {
        self.cuts.len() - 1
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.length() == self.dim()
    }

    /// The rows of the basis that each member adds to the one before.
    pub(crate) fn cells(&self) -> impl DoubleEndedIterator<Item = Range<usize>> + Clone {
        self.cuts.windows(2).map(|pair| pair[0]..pair[1])
    }

    /// The cell of each row of the basis.
    pub(crate) fn levels(&self) -> Vec<usize> {
        let mut levels = vec![0; self.dim()];
        self.cells().enumerate().for_each(|(cell, rows)| levels[rows].fill(cell));
        levels
    }

    /// The images of the members under a linear map.
    pub(crate) fn image(&self, map: &Matrix) -> Chain {
        Chain { rows: &self.bases[0] * map, levels: self.levels() }
    }

    /// For each non-zero vector, the last row of the basis on which it has a non-zero coordinate.
    pub(crate) fn heights(&self, vectors: &Matrix) -> Vec<usize> {
        let coordinates = vectors * &self.bases[1].transpose();
        coordinates.iter_rows().map(|row| row.iter().skip_while(|&&x| x == 0).count().saturating_sub(1)).collect()
    }

    /// For each non-zero vector, the cell of the least member that holds it.
    pub(crate) fn cells_of(&self, vectors: &Matrix) -> Vec<usize> {
        let levels = self.levels();
        self.heights(vectors).into_iter().map(|height| levels[height]).collect()
    }

    /// Refines the flag by a chain of vectors or covectors.
    pub(crate) fn meet(&mut self, variance: Variance, chain: &Chain) -> Meeting {
        let n = self.dim();
        let own = variance as usize;
        let other = variance.dual() as usize;
        let mut cell_of = self.levels();
        if variance == Variance::Vector {
            cell_of.reverse();
        } else {
            cell_of.iter_mut().for_each(|cell| *cell = self.length() - 1 - *cell);
        }
        // Column c holds the coefficient on row n - 1 - c, so a pivot lies in the highest cell that a row touches.
        let (reduced, leads) = kernel::eliminate(&(&chain.rows * &self.bases[other].transpose()), n, false);
        let mut items = (0..n).map(|c| (cell_of[c], usize::MAX, c)).collect_vec();
        for (row, &c) in leads.iter().enumerate().filter(|&(_, &c)| c != NO_LEAD) {
            items[c] = (cell_of[c], chain.levels[row], row);
        }
        items.sort_unstable();
        let groups = items.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1));
        let mut pattern = Vec::with_capacity(n);
        pattern.extend(groups.map(|group| [group[0].0, group[0].1, group.len()]));
        let split = pattern.len() > self.length();
        if !split && pattern.is_sorted_by_key(|group| group[1]) {
            return Meeting { pattern, extremes: Vec::new() };
        }

        let mut change = Matrix::zero(reduced.field(), n, n);
        for (i, &(_, level, source)) in items.iter().enumerate() {
            if level == usize::MAX {
                change.set(i, n - 1 - source, 1);
            } else {
                change.row_mut(i).iter_mut().zip(reduced.row(source).iter().rev()).for_each(|(to, &x)| *to = x);
            }
        }
        let basis = &change * &self.bases[own];
        let dual = reversed_dual(&basis);
        let mut extremes = Vec::new();
        let mut start = 0;
        let mut record = None;
        for &[_, level, size] in &pattern {
            if record.is_none_or(|least| level < least) {
                record = Some(level);
                extremes.push((variance, basis.select_rows(start..start + size)));
            }
            start += size;
        }
        (start, record) = (0, None);
        for &[_, level, size] in pattern.iter().rev() {
            if record.is_none_or(|greatest| level > greatest) {
                record = Some(level);
                extremes.push((variance.dual(), dual.select_rows(start..start + size)));
            }
            start += size;
        }
        if split {
            (self.bases[own], self.bases[other]) = (basis, dual);
            self.cuts.truncate(1);
            for k in 0..pattern.len() {
                let group = if variance == Variance::Vector { k } else { pattern.len() - 1 - k };
                self.cuts.push(self.cuts[k] + pattern[group][2]);
            }
        }
        Meeting { pattern, extremes }
    }
}

fn reversed_dual(basis: &Matrix) -> Matrix {
    let inverse = basis.inverted();
    let n = basis.rows();
    Matrix::from_fn(basis.field(), n, n, |i, j| inverse.data()[j * n + n - 1 - i])
}
