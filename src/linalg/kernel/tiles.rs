//! A dense [`Update`]: the sums for four rows of one vector stay in registers while a strip of the panel streams past.
//!
//! The panel is cut into blocks that fit the second cache, and each block is laid out strip by strip.

use bytemuck::{cast_slice, cast_slice_mut};

use super::arith::{Arith, Narrow, V};
use super::routines::enabled;
use super::rows::Rows;
use super::simd::Simd;
use super::update::Update;

/// The rows of a tile.
const HEIGHT: usize = 4;
/// The most rows of the panel in a block. [`Bytes`] needs this to be at most 2048.
const DEPTH: usize = 256;
/// The bytes of each row in a block.
const BREADTH: usize = 1024;

/// A way to sum products. A step takes a word of coefficients for each row, and some vectors of the strip.
pub(super) trait Tile: Copy {
    type A: Arith;
    /// What one step reads of a strip.
    type Step: Copy;
    /// The rows of the panel in a step, at most 4.
    const TERMS: usize;

    fn arith(self) -> Self::A;
    /// The words of a row of coefficients.
    fn words(self, coefficients: &[u32], to: &mut [u32]);
    /// The step of some rows of a strip.
    fn step(self, rows: [V<Self::A>; 4]) -> Self::Step;
    /// Adds to reduced sums, and leaves them reduced.
    fn add(self, sums: [V<Self::A>; HEIGHT], words: [&[u32]; HEIGHT], strip: &[Self::Step]) -> [V<Self::A>; HEIGHT];
}

pub(super) fn update<T: Tile>(tile: T, update: Update) {
    let Update { target, cols, start, coefficients, depth, panel } = update;
    let arith = tile.arith();
    let breadth = BREADTH / size_of::<V<T::A>>();
    let target = cast_slice_mut::<_, V<T::A>>(target);
    let panel = cast_slice::<_, V<T::A>>(panel);
    let stride = arith.stride(cols);
    let rows = coefficients.len() / depth;
    let mut words = Vec::new();
    let mut block = Vec::new();
    for (panel, top) in panel.chunks(DEPTH * stride).zip((0..).step_by(DEPTH)) {
        let terms = panel.len() / stride;
        let steps = terms.div_ceil(T::TERMS);
        words.resize(rows.next_multiple_of(HEIGHT) * steps, 0);
        for left in (arith.group_of(start)..stride).step_by(breadth) {
            let strips = left..stride.min(left + breadth);
            let words = &mut words;
            let block = &mut block;
            let target = &mut *target;
            enabled!(arith.simd(), {
                let zero = arith.simd().zero();
                if left == arith.group_of(start) {
                    for (to, from) in words.chunks_exact_mut(steps).zip(coefficients.chunks_exact(depth)) {
                        tile.words(&from[top..][..terms], to);
                    }
                }
                block.resize(strips.len() * steps, tile.step([zero; 4]));
                for (k, source) in panel.chunks(T::TERMS * stride).enumerate() {
                    for (strip, j) in block.chunks_exact_mut(steps).zip(strips.clone()) {
                        strip[k] = tile.step(column(source, j, stride, zero));
                    }
                }
                for (target, words) in target.chunks_mut(HEIGHT * stride).zip(words.chunks_exact(HEIGHT * steps)) {
                    let words = [&words[..steps], &words[steps..], &words[2 * steps..], &words[3 * steps..]];
                    for (strip, j) in block.chunks_exact(steps).zip(strips.clone()) {
                        let sums = tile.add(column(target, j, stride, zero), words, strip);
                        for (i, &sum) in sums.iter().enumerate() {
                            if let Some(to) = target.get_mut(j.wrapping_add(i.wrapping_mul(stride))) {
                                *to = sum;
                            }
                        }
                    }
                }
            });
        }
    }
}

/// Vector `j` of four rows, with zero for the rows that are missing.
#[inline(always)]
fn column<V: Copy>(rows: &[V], j: usize, stride: usize, zero: V) -> [V; 4] {
    let mut column = [zero; 4];
    for (i, to) in column.iter_mut().enumerate() {
        if let Some(&vector) = rows.get(j.wrapping_add(i.wrapping_mul(stride))) {
            *to = vector;
        }
    }
    column
}

/// One product in each step, by the arithmetic's own means.
#[derive(Clone, Copy)]
pub(super) struct Words<A>(pub A);

impl<A: Arith> Tile for Words<A> {
    type A = A;
    type Step = V<A>;
    const TERMS: usize = 1;

    #[inline(always)]
    fn arith(self) -> A {
        self.0
    }
    #[inline(always)]
    fn words(self, coefficients: &[u32], to: &mut [u32]) {
        for (to, &c) in to.iter_mut().zip(coefficients) {
            *to = A::word(c);
        }
    }
    #[inline(always)]
    fn step(self, rows: [V<A>; 4]) -> V<A> {
        rows[0]
    }
    #[inline(always)]
    fn add(self, mut sums: [V<A>; HEIGHT], words: [&[u32]; HEIGHT], strip: &[V<A>]) -> [V<A>; HEIGHT] {
        let arith = self.0;
        let len = strip.len();
        let words = [&words[0][..len], &words[1][..len], &words[2][..len], &words[3][..len]];
        let mut room = arith.budget();
        for k in 0..len {
            if room == 0 {
                arith.relax_row(&mut sums);
                room = arith.budget();
            }
            room = room.wrapping_sub(1);
            for i in 0..HEIGHT {
                sums[i] = arith.mul_add(sums[i], arith.simd().splat32(words[i][k]), strip[k]);
            }
        }
        arith.reduce_row(&mut sums);
        sums
    }
}

/// Four products in each step, for a prime below 2^7. The sums have 32 bits, so none is reduced before the end.
#[derive(Clone, Copy)]
pub(super) struct Bytes<S>(pub Narrow<S>);

impl<S: Simd> Bytes<S> {
    /// The lower halves of the 32-bit lanes of both side by side, and likewise the upper halves.
    #[inline(always)]
    fn transposed(self, a: S::V, b: S::V) -> [S::V; 2] {
        let s = self.0.simd();
        [s.or(s.and(a, s.splat32(0xffff)), s.left32(b, 16)), s.or(s.right32(a, 16), s.and(b, s.splat32(0xffff_0000)))]
    }
}

impl<S: Simd> Tile for Bytes<S> {
    type A = Narrow<S>;
    /// For the even and for the odd 16-bit lanes, a byte from each of the four rows.
    type Step = [S::V; 2];
    const TERMS: usize = 4;

    #[inline(always)]
    fn arith(self) -> Narrow<S> {
        self.0
    }
    #[inline(always)]
    fn words(self, coefficients: &[u32], to: &mut [u32]) {
        let (bytes, spare) = cast_slice_mut::<_, u8>(to).split_at_mut(coefficients.len());
        for (to, &c) in bytes.iter_mut().zip(coefficients) {
            *to = c as u8;
        }
        spare.fill(0);
    }
    #[inline(always)]
    fn step(self, [a, b, c, d]: [S::V; 4]) -> [S::V; 2] {
        let s = self.0.simd();
        self.transposed(s.or(a, s.left32(b, 8)), s.or(c, s.left32(d, 8)))
    }
    #[inline(always)]
    fn add(self, mut sums: [S::V; HEIGHT], words: [&[u32]; HEIGHT], strip: &[[S::V; 2]]) -> [S::V; HEIGHT] {
        let arith = self.0;
        let s = self.0.simd();
        let len = strip.len();
        let words = [&words[0][..len], &words[1][..len], &words[2][..len], &words[3][..len]];
        let mut dots = [[s.zero(); 2]; HEIGHT];
        for k in 0..len {
            for i in 0..HEIGHT {
                let word = s.splat32(words[i][k].to_le());
                dots[i] = [s.dot_bytes32(dots[i][0], word, strip[k][0]), s.dot_bytes32(dots[i][1], word, strip[k][1])];
            }
        }
        // An upper half is at most DEPTH p^2 / 2^16, so its multiple by 2^16 mod p fits beside two reduced values.
        let carry = arith.splat(arith.field().reduce(1 << 16));
        for i in 0..HEIGHT {
            let [lower, upper] = self.transposed(dots[i][0], dots[i][1]);
            sums[i] = arith.reduce(arith.mul_add(s.add16(sums[i], arith.divide(lower).1), upper, carry));
        }
        sums
    }
}
