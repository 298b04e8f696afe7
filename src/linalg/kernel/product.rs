//! The matrix product: directly for few rows, and otherwise as an [`Update`] of zero.

use super::arith::{Arith, V};
use super::routines::Routines;
use super::rows::{Rows, pieces, pieces_mut};
use super::scratch::with_scratch;
use super::simd::Simd;
use super::update::Update;
use crate::Matrix;

/// So many rows of the product are packed at once.
const BLOCK: usize = 256;

/// For matrices with no empty side.
pub(super) fn packed(routines: &dyn Routines, a: &Matrix, b: &Matrix, out: &mut [u32]) {
    let depth = a.cols();
    let cols = b.cols();
    let stride = routines.row_bytes(b.cols());
    with_scratch((depth + a.rows().min(BLOCK)) * stride, |scratch| {
        let (panel, target) = scratch.split_at_mut(depth * stride);
        routines.pack(b.data(), cols, panel);
        for (out, coefficients) in out.chunks_mut(BLOCK * cols).zip(a.data().chunks(BLOCK * depth)) {
            let target = &mut target[..out.len() / cols * stride];
            target.fill(0);
            Update { target, cols, start: 0, coefficients, depth, panel }.run(routines);
            routines.unpack(target, cols, out);
        }
    });
}

/// For matrices with no empty side. Each vector of `b` is loaded anew for every four rows of `a`.
#[inline(always)]
pub(super) fn direct<A: Arith>(arith: A, a: &Matrix, b: &Matrix, out: &mut [u32]) {
    let mut rows = pieces(a.data(), a.cols());
    for out in out.chunks_mut(b.cols().wrapping_mul(4)) {
        let Some(first) = rows.next() else { return };
        match rows.next() {
            None => strips(arith, [first], b, out),
            Some(second) => {
                strips(arith, [first, second, rows.next().unwrap_or(first), rows.next().unwrap_or(first)], b, out)
            }
        }
    }
}

/// Multiplies these rows by `b`, and writes as many as `out` holds.
#[inline(always)]
fn strips<A: Arith, const N: usize>(arith: A, mut rows: [&[u32]; N], b: &Matrix, out: &mut [u32]) {
    let depth = b.rows();
    let cols = b.cols();
    let mut left = 0;
    for row in &mut rows {
        *row = &row[..depth];
    }
    while left < cols {
        let right = cols.min(left.wrapping_add(A::WIDTH));
        let (mut sums, mut room): ([V<A>; N], _) = ([arith.simd().zero(); N], arith.budget());
        for (k, from) in (0..depth).zip(pieces(b.data(), cols)) {
            if room == 0 {
                arith.relax_row(&mut sums);
                room = arith.budget();
            }
            room = room.wrapping_sub(1);
            let from = arith.load(&from[left..right]);
            for i in 0..N {
                sums[i] = arith.mul_add(sums[i], arith.splat(rows[i][k]), from);
            }
        }
        arith.reduce_row(&mut sums);
        for (to, &sum) in pieces_mut(out, cols).zip(&sums) {
            arith.store(sum, &mut to[left..right]);
        }
        left = right;
    }
}
