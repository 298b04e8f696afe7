//! Gaussian elimination that leaves every row in its place.
//!
//! Each row in turn takes its first non-zero entry as pivot and clears that column below it (and above, if asked).
//! So the first k rows keep their span, for every k, unless rows are cleared above. Large matrices are done a panel
//! of rows at a time, so that each other row is read and written once for the whole panel.

use super::arith::{Arith, Word};
use super::dispatch::Kernel;
use crate::Matrix;

/// The lead of a row that has no pivot.
pub(crate) const NO_LEAD: usize = usize::MAX;
const PANEL: usize = 16;

/// Gives the pivot column of each row, and writes the rows to `out`.
pub(super) struct Eliminate<'a, A, const W: usize> {
    pub arith: A,
    pub matrix: &'a Matrix,
    /// Only columns before this one hold pivots.
    pub limit: usize,
    pub above: bool,
    pub out: Option<&'a mut [u32]>,
}

impl<A: Arith, const W: usize> Kernel for Eliminate<'_, A, W> {
    type Output = Vec<usize>;
    const VECTOR: bool = A::VECTOR;

    #[inline(always)]
    fn run(self) -> Vec<usize> {
        let Self { arith, matrix, limit, above, out } = self;
        let (rows, cols) = (matrix.rows(), matrix.cols());
        let mut leads = vec![NO_LEAD; rows];
        if cols == 0 {
            return leads;
        }
        let (stride, blocked) = (cols.div_ceil(W), rows > 3 * PANEL && cols > 2 * W);
        let mut buffer = A::T::take_buffer();
        let all = aligned::<A::T, W>(&mut buffer, (rows + if blocked { PANEL } else { 0 }) * stride);
        let (data, panel) = all.split_at_mut(rows * stride);
        for (to, from) in data.chunks_exact_mut(stride).zip(matrix.data().chunks_exact(cols)) {
            for (x, &y) in to.as_flattened_mut().iter_mut().zip(from) {
                *x = A::T::of(y);
            }
        }
        if blocked {
            by_panels(arith, data, panel, stride, limit, above, &mut leads);
        } else {
            by_rows(arith, data, stride, limit, above, &mut leads);
        }
        if let Some(out) = out {
            for (to, from) in out.chunks_exact_mut(cols).zip(data.chunks_exact(stride)) {
                for (x, y) in to.iter_mut().zip(from.as_flattened()) {
                    *x = y.get();
                }
            }
        }
        A::T::return_buffer(buffer);
        leads
    }
}

/// `count` zeroed chunks that do not straddle cache lines.
#[inline(always)]
pub(super) fn aligned<T: Word, const W: usize>(buffer: &mut Vec<T>, count: usize) -> &mut [[T; W]] {
    buffer.resize(count * W + 32, T::default());
    let skip = buffer.as_ptr().align_offset(64).min(32);
    &mut buffer[skip..].as_chunks_mut().0[..count]
}

/// Reduces a row, makes its first non-zero entry before `limit` a 1, and gives that entry's column.
#[inline(always)]
pub(super) fn normalise<A: Arith, const W: usize>(arith: A, row: &mut [[A::T; W]], limit: usize) -> Option<usize> {
    let zero = A::T::default();
    for chunk in &mut *row {
        arith.reduce_lanes(chunk);
    }
    let first = row.iter().position(|chunk| chunk.iter().fold(false, |any, &x| any | (x != zero)))?;
    let lane = row[first].iter().position(|&x| x != zero).filter(|lane| first * W + lane < limit)?;
    let pivot = row[first][lane].get();
    if pivot != 1 {
        let inverse = A::T::of(arith.field().inv(pivot));
        for chunk in &mut row[first..] {
            arith.scale_lanes(chunk, inverse);
        }
    }
    Some(first * W + lane)
}

/// Clears column `j` of `row` with a pivot row that is zero before `j`. Costs one product of the budget.
#[inline(always)]
pub(super) fn clear<A: Arith, const W: usize>(arith: A, row: &mut [[A::T; W]], pivot: &[[A::T; W]], j: usize) {
    let c = arith.neg(arith.reduce(row[j / W][j % W]));
    if let ([to], [from]) = (&mut *row, pivot) {
        arith.mul_add_lanes(to, c, from);
    } else if c != A::T::default() {
        for (to, from) in row[j / W..].iter_mut().zip(&pivot[j / W..]) {
            arith.mul_add_lanes(to, c, from);
        }
    }
}

/// Leaves all rows reduced.
#[inline(always)]
fn by_rows<A: Arith, const W: usize>(
    arith: A,
    data: &mut [[A::T; W]],
    stride: usize,
    limit: usize,
    above: bool,
    leads: &mut [usize],
) {
    let mut pending = 0;
    for (i, lead) in leads.iter_mut().enumerate() {
        let (before, rest) = data.split_at_mut(i * stride);
        let (pivot, after) = rest.split_at_mut(stride);
        let Some(j) = normalise(arith, pivot, limit) else { continue };
        *lead = j;
        pending += 1;
        let flush = pending == arith.budget();
        for mut rows in [after, if above { before } else { &mut [] }] {
            while let Some((row, tail)) = rows.split_at_mut_checked(stride) {
                clear(arith, row, pivot, j);
                if flush {
                    for chunk in row {
                        arith.reduce_lanes(chunk);
                    }
                }
                rows = tail;
            }
        }
        if flush {
            pending = 0;
        }
    }
    if above {
        for chunk in data {
            arith.reduce_lanes(chunk);
        }
    }
}

#[inline(always)]
fn by_panels<A: Arith, const W: usize>(
    arith: A,
    data: &mut [[A::T; W]],
    panel: &mut [[A::T; W]],
    stride: usize,
    limit: usize,
    above: bool,
    leads: &mut [usize],
) {
    let height = PANEL.min(arith.budget());
    for (index, leads) in leads.chunks_mut(height).enumerate() {
        let (before, rest) = data.split_at_mut(index * height * stride);
        let (own, after) = rest.split_at_mut(leads.len() * stride);
        let panel = &mut panel[..own.len()];
        by_rows(arith, own, stride, limit, above, leads);
        let Some(first) = leads.iter().min().filter(|&&j| j != NO_LEAD).map(|j| j / W) else { continue };
        panel.copy_from_slice(own);
        by_rows(arith, panel, stride, limit, true, leads);
        for rows in [after, if above { before } else { &mut [] }] {
            for row in rows.chunks_exact_mut(stride) {
                let (mut terms, mut count) = ([(A::T::default(), 0); PANEL], 0);
                for (k, &j) in leads.iter().enumerate().filter(|&(_, &j)| j != NO_LEAD) {
                    let c = row[j / W][j % W];
                    terms[count] = (arith.neg(c), k * stride);
                    count += usize::from(c != A::T::default());
                }
                let (quads, tail) = row[first..].as_chunks_mut::<4>();
                let tail_start = first + 4 * quads.len();
                if count > 0 {
                    update(arith, quads, &panel[first..], &terms[..count]);
                    update(arith, tail.as_chunks_mut::<1>().0, &panel[tail_start..], &terms[..count]);
                }
            }
        }
    }
}

#[inline(always)]
fn update<A: Arith, const W: usize, const R: usize>(
    arith: A,
    groups: &mut [[[A::T; W]; R]],
    panel: &[[A::T; W]],
    terms: &[(A::T, usize)],
) {
    for (g, group) in groups.iter_mut().enumerate() {
        let mut sums = *group;
        for &(c, start) in terms {
            let from = &panel[start + g * R..][..R];
            for r in 0..R {
                arith.mul_add_lanes(&mut sums[r], c, &from[r]);
            }
        }
        for sum in &mut sums {
            arith.reduce_lanes(sum);
        }
        *group = sums;
    }
}
