//! Combinations and dot products of rows that are not packed.

use bytemuck::Zeroable;

use super::arith::Arith;
use super::rows::Rows;
use super::simd::Simd;

/// target = c source + target, or c target if there is no source.
#[inline(always)]
pub(super) fn combine<R: Rows>(r: R, target: &mut [u32], c: u32, source: Option<&[u32]>) {
    let mut sum = R::Group::zeroed();
    let mut term = R::Group::zeroed();
    let sum = &mut sum.as_mut()[..r.planes()];
    let term = &mut term.as_mut()[..r.planes()];
    let Some(source) = source else {
        for target in target.chunks_mut(R::COLUMNS) {
            r.pack_group(target, sum);
            r.scale_row(sum, c);
            r.unpack_group(sum, target);
        }
        return;
    };
    for (target, source) in target.chunks_mut(R::COLUMNS).zip(source.chunks(R::COLUMNS)) {
        r.pack_group(target, sum);
        r.pack_group(source, term);
        r.add_row(sum, c, term);
        r.reduce_row(sum);
        r.unpack_group(sum, target);
    }
}

#[inline(always)]
pub(super) fn dot<A: Arith>(arith: A, a: &[u32], b: &[u32]) -> u32 {
    let mut sum = [arith.simd().zero()];
    let mut pending = 0;
    for (a, b) in a.chunks(A::WIDTH).zip(b.chunks(A::WIDTH)) {
        sum[0] = arith.mul_add(sum[0], arith.load(a), arith.load(b));
        arith.spend(&mut sum, &mut pending);
    }
    let sum = arith.reduce(sum[0]);
    let mut total = 0u64;
    for lane in 0..A::WIDTH {
        total = total.wrapping_add(arith.get(&sum, lane));
    }
    arith.field().reduce(total)
}
