//! Adding a product of matrices to packed rows: the step that large products and eliminations are made of.

use bytemuck::{cast_slice, cast_slice_mut};

use super::choose;
use super::routines::Routines;
use super::rows::{Rows, pieces, pieces_mut};

/// target += coefficients x panel. All rows are reduced, before and after.
pub(super) struct Update<'a> {
    pub target: &'a mut [u8],
    /// The length of the rows of the target and of the panel, which is not zero.
    pub cols: usize,
    /// The panel is zero before this column.
    pub start: usize,
    /// `depth` for each row of the target.
    pub coefficients: &'a [u32],
    /// The number of rows of the panel, which is not zero.
    pub depth: usize,
    pub panel: &'a [u8],
}

impl Update<'_> {
    pub(super) fn run(self, routines: &dyn Routines) {
        match routines.tiled().filter(|_| choose::tiles(self.coefficients, self.depth)) {
            Some(tiled) => tiled.update_by_tiles(self),
            None => routines.update_by_rows(self),
        }
    }
}

#[inline(always)]
pub(super) fn by_rows<R: Rows>(r: R, update: Update) {
    let stride = r.stride(update.cols);
    let start = r.group_of(update.start);
    let panel = cast_slice(update.panel);
    for (row, coefficients) in
        pieces_mut(cast_slice_mut(update.target), stride).zip(pieces(update.coefficients, update.depth))
    {
        let row = &mut row[start..];
        let mut pending = 0;
        let mut touched = false;
        for (&c, from) in coefficients.iter().zip(pieces(panel, stride)) {
            if c != 0 {
                r.add_row(row, c, &from[start..]);
                r.spend(row, &mut pending);
                touched = true;
            }
        }
        if touched {
            r.reduce_row(row);
        }
    }
}
