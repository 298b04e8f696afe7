//! Gaussian elimination on packed rows, one pivot at a time.

use super::rows::{Rows, pieces_mut};
use super::simd::Vector;

/// The lead of a row that has no pivot.
pub(crate) const NO_LEAD: usize = usize::MAX;

/// Reduces a row, makes its first non-zero entry before `limit` a 1, and gives that entry's column.
#[inline(always)]
pub(super) fn normalise<R: Rows>(r: R, row: &mut [Vector<R::Set>], limit: usize) -> Option<usize> {
    r.reduce_row(row);
    let (j, pivot) = r.leading(row).filter(|&(j, _)| j < limit)?;
    if pivot != 1 {
        r.scale_row(&mut row[r.group_of(j)..], r.scalars().inv(pivot));
    }
    Some(j)
}

/// Clears column `j` of `row` with a pivot row that is zero before `j`. Counts as one addition.
#[inline(always)]
pub(super) fn clear<R: Rows>(r: R, row: &mut [Vector<R::Set>], pivot: &[Vector<R::Set>], j: usize) {
    let c = r.negated_entry(row, j);
    // For a short row a mispredicted branch costs more than adding zero.
    if row.len() <= 4 {
        r.add_row(row, c, pivot);
    } else if c != 0 {
        r.add_row(&mut row[r.group_of(j)..], c, &pivot[r.group_of(j)..]);
    }
}

/// Each row in turn takes its first non-zero entry before `limit` as pivot, and clears that column below it, and with
/// `above` everywhere. The rows are reduced before and after. `leads` gets each row's pivot column, or [`NO_LEAD`].
#[inline(always)]
pub(super) fn by_rows<R: Rows>(
    r: R,
    data: &mut [Vector<R::Set>],
    stride: usize,
    limit: usize,
    above: bool,
    leads: &mut [usize],
) {
    let mut pending = 0usize;
    for (i, lead) in leads.iter_mut().enumerate() {
        let (before, rest) = data.split_at_mut(i.wrapping_mul(stride));
        let (pivot, after) = rest.split_at_mut(stride);
        *lead = NO_LEAD;
        let Some(j) = normalise(r, pivot, limit) else { continue };
        *lead = j;
        pending = pending.wrapping_add(1);
        let mut rows = after;
        let mut then = above.then_some(before);
        loop {
            for row in pieces_mut(rows, stride) {
                clear(r, row, pivot, j);
            }
            if pending == r.additions() {
                r.relax_row(rows);
            }
            let Some(next) = then.take() else { break };
            rows = next;
        }
        if pending == r.additions() {
            pending = 0;
        }
    }
    if above {
        r.reduce_row(data);
    }
}
