//! Gaussian elimination that leaves every row in its place.
//!
//! Each row in turn takes its first non-zero entry as pivot and clears that column below it (and above, if asked).
//! So the first k rows keep their span, for every k, unless rows are cleared above.
//!
//! A large matrix is done a panel of rows at a time. Once the panel is in reduced echelon form, each other row's
//! entries in the pivot columns say which combination to subtract, so the step is a product of matrices. The result is
//! the same, since only one combination clears those columns. The panel itself is done in the same way, by lower ones.

use super::pivots::NO_LEAD;
use super::routines::Routines;
use super::scratch::with_scratch;
use super::update::Update;
use crate::Matrix;

/// So many rows have their coefficients read at once.
const BLOCK: usize = 256;

pub(super) struct Elimination<'a> {
    pub routines: &'a dyn Routines,
    pub matrix: &'a Matrix,
    /// Only columns before this one hold pivots.
    pub limit: usize,
}

impl Elimination<'_> {
    /// Gives the pivot column of each row, and writes the rows to `out`. The panels have these heights, falling.
    pub(super) fn run(&self, above: bool, heights: &[usize], out: Option<&mut [u32]>) -> Vec<usize> {
        let rows = self.matrix.rows();
        let cols = self.matrix.cols();
        let mut leads = vec![NO_LEAD; rows];
        if cols > 0 {
            with_scratch((rows + heights.iter().sum::<usize>()) * self.routines.row_bytes(cols), |scratch| {
                let (data, room) = scratch.split_at_mut(rows * self.routines.row_bytes(cols));
                self.routines.pack(self.matrix.data(), cols, data);
                self.by_panels(data, room, above, heights, &mut leads);
                if let Some(out) = out {
                    self.routines.unpack(data, cols, out);
                }
            });
        }
        leads
    }

    /// `room` holds one panel of each height.
    fn by_panels(&self, data: &mut [u8], room: &mut [u8], above: bool, heights: &[usize], leads: &mut [usize]) {
        let cols = self.matrix.cols();
        let Some((&height, lower)) = heights.split_first() else {
            return self.routines.eliminate(data, cols, self.limit, above, leads);
        };
        let stride = self.routines.row_bytes(cols);
        let (panel, room) = room.split_at_mut(height * stride);
        let mut columns = Vec::new();
        let mut coefficients = Vec::new();
        for (index, leads) in leads.chunks_mut(height).enumerate() {
            let (before, rest) = data.split_at_mut(index * height * stride);
            let (own, after) = rest.split_at_mut(leads.len() * stride);
            self.by_panels(own, room, above, lower, leads);
            columns.clear();
            for (row, &j) in own.chunks_exact(stride).zip(&*leads).filter(|&(_, &j)| j != NO_LEAD) {
                panel[columns.len() * stride..][..stride].copy_from_slice(row);
                columns.push(j);
            }
            let before = if above { before } else { &mut [] };
            let panel = &mut panel[..columns.len() * stride];
            let Some(&start) = columns.iter().min().filter(|_| before.len() + after.len() > 0) else { continue };
            if !above {
                self.by_panels(panel, room, true, lower, &mut columns);
            }
            for target in after.chunks_mut(BLOCK * stride).chain(before.chunks_mut(BLOCK * stride)) {
                coefficients.resize(target.len() / stride * columns.len(), 0);
                self.routines.negated_entries(target, cols, &columns, &mut coefficients);
                Update { target, cols, start, coefficients: &coefficients, depth: columns.len(), panel }
                    .run(self.routines);
            }
        }
    }
}
