//! The routines that are compiled for each packing and instruction set, behind one object.
//!
//! Whatever only arranges calls to them, such as the division of a matrix into panels, is compiled once. Packed rows
//! cross this interface as aligned bytes.

use bytemuck::{cast_slice, cast_slice_mut};

use super::arith::{Bits, Carryless, Long, Narrow, Tabled, Wide};
use super::choose::Packing;
use super::rows::{Planes, Rows, pieces, pieces_mut};
use super::simd::{Isa, Simd, Vector, with_simd};
use super::update::{self, Update};
use super::{pivots, product, spin, tiles, vector};
use crate::{Field, Matrix};

/// In all of these, rows have `cols` columns, which is not zero, and follow each other without gaps.
pub(super) trait Routines {
    /// The length of a packed row.
    fn row_bytes(&self, cols: usize) -> usize;
    fn pack(&self, from: &[u32], cols: usize, to: &mut [u8]);
    fn unpack(&self, from: &[u8], cols: usize, to: &mut [u32]);
    /// The negatives of each row's entries in these columns, of which there is at least one.
    fn negated_entries(&self, rows: &[u8], cols: usize, columns: &[usize], to: &mut [u32]);
    /// Eliminates one pivot at a time. See [`pivots::by_rows`].
    fn eliminate(&self, rows: &mut [u8], cols: usize, limit: usize, above: bool, leads: &mut [usize]);
    /// Does an update with one row operation for each non-zero coefficient.
    fn update_by_rows(&self, update: Update);
    /// See [`spin::cyclic_factors`].
    fn cyclic_factors(&self, a: &Matrix) -> Vec<Vec<u32>>;
    /// target = c source + target, or c target if there is no source.
    fn combine(&self, target: &mut [u32], c: u32, source: Option<&[u32]>);
    /// The routines that keep sums of products in registers, if the packing has them.
    fn tiled(&self) -> Option<&dyn Tiled>;
}

pub(super) trait Tiled {
    /// Does an update at a cost that does not depend on the coefficients.
    fn update_by_tiles(&self, update: Update);
    /// Multiplies matrices with no empty side, without packing them first.
    fn product(&self, a: &Matrix, b: &Matrix, out: &mut [u32]);
}

/// Calls `work` with the routines of a packing, which must suit the field.
#[inline(always)]
pub(super) fn with_routines<R>(isa: Isa, packing: Packing, f: Field, work: impl FnOnce(&dyn Routines) -> R) -> R {
    let mut work = Some(work);
    let mut result = None;
    lend(isa, packing, f, &mut |routines| result = work.take().map(|work| work(routines)));
    result.expect("the work is called once")
}

fn lend(isa: Isa, packing: Packing, f: Field, work: &mut dyn FnMut(&dyn Routines)) {
    with_simd!(isa, |simd| match packing {
        Packing::Bits => work(&Bits(simd, f)),
        Packing::Narrow => work(&Narrow::new(simd, f)),
        Packing::Wide => work(&Wide::new(simd, f)),
        Packing::Long => work(&Long::new(simd, f)),
        Packing::Carryless => work(&Carryless::new(simd, f)),
        Packing::Planes => work(&Planes::new(simd, f)),
        Packing::Tabled => work(&Tabled(f)),
    });
}

/// Evaluates an expression with the instructions of `$rows` enabled.
macro_rules! enabled {
    ($simd:expr, $body:expr) => {
        $simd.run(
            #[inline(always)]
            move || $body,
        )
    };
}
pub(super) use enabled;

/// Says which packings have tiles.
trait MaybeTiled {
    fn as_tiled(&self) -> Option<&dyn Tiled> {
        None
    }
}

impl<S> MaybeTiled for Carryless<S> {}
impl<S> MaybeTiled for Planes<S> {}
impl MaybeTiled for Tabled {}

macro_rules! tiled {
    ($($arith:ident by $tile:ident,)*) => {$(
        impl<S: Simd> MaybeTiled for $arith<S> {
            fn as_tiled(&self) -> Option<&dyn Tiled> {
                Some(self)
            }
        }

        impl<S: Simd> Tiled for $arith<S> {
            fn update_by_tiles(&self, update: Update) {
                tiles::update(tiles::$tile(*self), update);
            }
            fn product(&self, a: &Matrix, b: &Matrix, out: &mut [u32]) {
                let arith = *self;
                enabled!(arith.set(), product::direct(arith, a, b, out));
            }
        }
    )*};
}
tiled!(Bits by Words, Narrow by Bytes, Wide by Words, Long by Words,);

impl<R: Rows + MaybeTiled> Routines for R {
    fn row_bytes(&self, cols: usize) -> usize {
        self.stride(cols) * size_of::<Vector<R::Set>>()
    }

    fn pack(&self, from: &[u32], cols: usize, to: &mut [u8]) {
        let r = *self;
        enabled!(r.set(), {
            for (from, to) in pieces(from, cols).zip(pieces_mut(cast_slice_mut(to), r.stride(cols))) {
                r.pack_row(from, to);
            }
        });
    }

    fn unpack(&self, from: &[u8], cols: usize, to: &mut [u32]) {
        let r = *self;
        enabled!(r.set(), {
            for (from, to) in pieces(cast_slice(from), r.stride(cols)).zip(pieces_mut(to, cols)) {
                r.unpack_row(from, to);
            }
        });
    }

    fn negated_entries(&self, rows: &[u8], cols: usize, columns: &[usize], to: &mut [u32]) {
        let r = *self;
        for (row, to) in pieces(cast_slice(rows), r.stride(cols)).zip(pieces_mut(to, columns.len())) {
            for (to, &j) in to.iter_mut().zip(columns) {
                *to = r.negated_entry(row, j);
            }
        }
    }

    fn eliminate(&self, rows: &mut [u8], cols: usize, limit: usize, above: bool, leads: &mut [usize]) {
        let r = *self;
        enabled!(
            r.set(),
            match r.stride(cols) {
                // Most calls are for small matrices, whose loops over a row vanish in this copy.
                1 if size_of::<R::Group>() == size_of::<Vector<R::Set>>() => {
                    pivots::by_rows(r, cast_slice_mut(rows), 1, limit, above, leads);
                }
                stride => pivots::by_rows(r, cast_slice_mut(rows), stride, limit, above, leads),
            }
        );
    }

    fn update_by_rows(&self, update: Update) {
        let r = *self;
        enabled!(r.set(), update::by_rows(r, update));
    }

    fn cyclic_factors(&self, a: &Matrix) -> Vec<Vec<u32>> {
        spin::cyclic_factors(*self, a)
    }

    fn combine(&self, target: &mut [u32], c: u32, source: Option<&[u32]>) {
        let r = *self;
        enabled!(r.set(), vector::combine(r, target, c, source));
    }

    fn tiled(&self) -> Option<&dyn Tiled> {
        self.as_tiled()
    }
}
