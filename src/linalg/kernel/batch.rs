//! The ranks of many small matrices at once, one matrix in each lane.
//!
//! All lanes take the same steps. A lane whose pivot is zero adds further rows and columns to the first until it is
//! not, and elimination is fraction-free, so there is no branch and no inverse. An alternating matrix loses two
//! indices a step by the 4 x 4 Pfaffian, and only its upper triangle is kept: about n^3 / 12 updates in all.

use super::arith::with_arith;
use super::dispatch::{Isa, Kernel, across_lanes};
use super::lanes::{Binary, Lanes, Packed, Ternary};
use crate::Matrix;

/// The shape of the matrices, each of which is given as one row of entries.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Layout {
    /// The entries above the diagonal, row by row.
    Alternating(usize),
    Rectangular(usize, usize),
}

impl Layout {
    /// The number of elimination steps, and the rank that each adds.
    pub(crate) fn steps(self) -> (usize, usize) {
        match self {
            Self::Alternating(n) => (n / 2, 2),
            Self::Rectangular(rows, cols) => (rows.min(cols), 1),
        }
    }
}

/// A fixed list of matrices, which can be ranked again and again with any one matrix added to all.
pub(crate) struct Batch {
    table: Box<dyn Table>,
    layout: Layout,
    len: usize,
}

/// The outcome for a [`Batch`].
pub(crate) struct Ranks {
    /// Row k has a bit for each matrix that survives k steps.
    survivors: Vec<u64>,
    words: usize,
    step: usize,
}

impl Batch {
    /// The matrices `points` times `generators`, one a row.
    pub(crate) fn new(points: &Matrix, generators: &Matrix, layout: Layout) -> Self {
        Self::with(Isa::best(), points, generators, layout)
    }

    pub(super) fn with(isa: Isa, points: &Matrix, generators: &Matrix, layout: Layout) -> Self {
        fn table<L: Lanes>(isa: Isa, lanes: L, points: &Matrix, generators: &Matrix) -> Box<dyn Table> {
            Box::new(Sliced { isa, lanes, values: isa.run(Combine(lanes, points, generators)) })
        }
        let f = points.field();
        let table = match f.q() {
            2 => table(isa, Binary, points, generators),
            3 if points.rows() > 96 => table(isa, Ternary, points, generators),
            _ => with_arith!(f, points.rows(), |arith, W| table(isa, Packed::<_, W>(arith), points, generators)),
        };
        Self { table, layout, len: points.rows() }
    }

    /// The ranks of the first `count` matrices, each with `offset` added.
    pub(crate) fn ranks(&self, offset: &[u32], count: usize) -> Ranks {
        let ((steps, step), words) = (self.layout.steps(), self.len.div_ceil(512).max(1) * 8);
        let mut survivors = vec![0; (steps + 2) * words];
        survivors[..count / 64].fill(u64::MAX);
        if !count.is_multiple_of(64) {
            survivors[count / 64] = (1 << (count % 64)) - 1;
        }
        if steps > 0 {
            self.table.eliminate(self.layout, offset, &mut survivors[words..], words);
        }
        for i in words..survivors.len() {
            survivors[i] &= survivors[i - words];
        }
        Ranks { survivors, words, step }
    }
}

impl Ranks {
    fn class(&self, rank: usize) -> impl Iterator<Item = u64> {
        let from = &self.survivors[rank / self.step * self.words..];
        from[..self.words].iter().zip(&from[self.words..]).map(|(reached, passed)| reached & !passed)
    }

    /// Each rank that occurs, with its number of matrices.
    pub(crate) fn counts(&self) -> impl Iterator<Item = (usize, u64)> {
        (0..self.survivors.len() / self.words - 1)
            .map(|k| (k * self.step, self.class(k * self.step).map(|bits| u64::from(bits.count_ones())).sum()))
            .filter(|&(_, count)| count > 0)
    }

    /// The positions of the matrices of this rank, which the layout must allow.
    pub(crate) fn members(&self, rank: usize) -> impl Iterator<Item = usize> {
        self.class(rank).enumerate().flat_map(|(word, bits)| {
            let nonzero = |bits: u64| (bits != 0).then_some(bits);
            std::iter::successors(nonzero(bits), move |bits| nonzero(bits & (bits - 1)))
                .map(move |bits| word * 64 + bits.trailing_zeros() as usize)
        })
    }
}

trait Table: Send + Sync {
    fn eliminate(&self, layout: Layout, offset: &[u32], survivors: &mut [u64], words: usize);
}

struct Sliced<L: Lanes> {
    isa: Isa,
    lanes: L,
    values: Vec<L::Value>,
}

impl<L: Lanes> Table for Sliced<L> {
    fn eliminate(&self, layout: Layout, offset: &[u32], survivors: &mut [u64], words: usize) {
        self.isa.run(RankAll { table: self, layout, offset, survivors, words });
    }
}

struct Combine<'a, L>(L, &'a Matrix, &'a Matrix);

impl<L: Lanes> Kernel for Combine<'_, L> {
    type Output = Vec<L::Value>;
    const VECTOR: bool = L::VECTOR;

    #[inline(always)]
    fn run(self) -> Vec<L::Value> {
        let Self(lanes, points, generators) = self;
        let (entries, zero) = (generators.cols(), lanes.splat(0));
        let mut values = vec![zero; points.rows().div_ceil(L::COUNT) * entries];
        for (group, matrix) in values.chunks_exact_mut(entries.max(1)).enumerate() {
            for (k, generator) in generators.iter_rows().enumerate() {
                let mut coefficient = zero;
                // A spare lane that stayed zero would make every search for a pivot run to its end.
                let used = if entries > 100 { L::COUNT } else { L::COUNT.min(points.rows() - group * L::COUNT) };
                for lane in 0..used {
                    lanes.set(&mut coefficient, lane, points.row((group * L::COUNT + lane).min(points.rows() - 1))[k]);
                }
                for (entry, &x) in matrix.iter_mut().zip(generator) {
                    across_lanes();
                    *entry = lanes.add(*entry, lanes.products([(coefficient, lanes.splat(x))]));
                }
            }
        }
        values
    }
}

struct RankAll<'a, L: Lanes> {
    table: &'a Sliced<L>,
    layout: Layout,
    offset: &'a [u32],
    survivors: &'a mut [u64],
    words: usize,
}

impl<L: Lanes> Kernel for RankAll<'_, L> {
    type Output = ();
    const VECTOR: bool = L::VECTOR;

    #[inline(always)]
    fn run(self) {
        let lanes = self.table.lanes;
        let mut work = vec![lanes.splat(0); self.offset.len()];
        for (group, matrix) in self.table.values.chunks_exact(work.len()).enumerate() {
            for ((to, &from), &x) in work.iter_mut().zip(matrix).zip(self.offset) {
                across_lanes();
                *to = lanes.add(from, lanes.splat(x));
            }
            let mut rest = &mut work[..];
            for step in 0..self.layout.steps().0 {
                let (pivot, used) = match self.layout {
                    Layout::Alternating(n) => alternating_step(lanes, rest, n - 2 * step),
                    Layout::Rectangular(_, cols) => rectangular_step(lanes, rest, cols, step),
                };
                lanes.mark(pivot, &mut self.survivors[step * self.words..], group * L::COUNT);
                rest = &mut rest[used..];
            }
        }
    }
}

#[inline(always)]
fn zero_lanes<L: Lanes>(lanes: L, row: &[L::Value]) -> L::Mask {
    let mut any = lanes.splat(0);
    for &x in row {
        across_lanes();
        any = lanes.either(any, x);
    }
    lanes.zeros(any)
}

/// Eliminates indices 0 and 1 of an n x n triangle. Gives the pivot, and the number of entries that are done with.
#[inline(always)]
fn alternating_step<L: Lanes>(lanes: L, a: &mut [L::Value], n: usize) -> (L::Value, usize) {
    let at = |i: usize, k: usize| i * (2 * n - i - 1) / 2 + k - i - 1;
    // Index 0 first gets a non-zero row, then index 1 a non-zero pairing with it.
    for i in 0..2 {
        for j in i + 1..n {
            let mask = if i == 0 { zero_lanes(lanes, &a[..n - 1]) } else { lanes.zeros(a[0]) };
            if !lanes.any(mask) {
                break;
            }
            if i == 1 {
                a[0] = lanes.add(a[0], lanes.keep(mask, a[j - 1]));
            }
            for k in i + 1..j {
                across_lanes();
                a[at(i, k)] = lanes.add(a[at(i, k)], lanes.keep(mask, lanes.neg(a[at(k, j)])));
            }
            for k in j + 1..n {
                across_lanes();
                a[at(i, k)] = lanes.add(a[at(i, k)], lanes.keep(mask, a[at(j, k)]));
            }
        }
    }
    let (top, mut rest) = a.split_at_mut(2 * n - 3);
    let (pivot, first, second) = (top[0], &top[1..n - 1], &top[n - 1..]);
    for i in 0..n - 2 {
        let (row, tail) = rest.split_at_mut(n - 3 - i);
        let (x, y) = (lanes.neg(first[i]), second[i]);
        for ((entry, &u), &v) in row.iter_mut().zip(&first[i + 1..]).zip(&second[i + 1..]) {
            across_lanes();
            *entry = lanes.products([(pivot, *entry), (x, v), (y, u)]);
        }
        rest = tail;
    }
    (pivot, 2 * n - 3)
}

/// Eliminates the first row, and column `c`, of a matrix whose columns before `c` are done with.
#[inline(always)]
fn rectangular_step<L: Lanes>(lanes: L, a: &mut [L::Value], cols: usize, c: usize) -> (L::Value, usize) {
    let (top, rest) = a.split_at_mut(cols);
    for row in rest.chunks_exact(cols) {
        let mask = zero_lanes(lanes, &top[c..]);
        if !lanes.any(mask) {
            break;
        }
        for (to, &from) in top[c..].iter_mut().zip(&row[c..]) {
            across_lanes();
            *to = lanes.add(*to, lanes.keep(mask, from));
        }
    }
    for j in c + 1..cols {
        let mask = lanes.zeros(top[c]);
        if !lanes.any(mask) {
            break;
        }
        top[c] = lanes.add(top[c], lanes.keep(mask, top[j]));
        for row in rest.chunks_exact_mut(cols) {
            across_lanes();
            row[c] = lanes.add(row[c], lanes.keep(mask, row[j]));
        }
    }
    let pivot = top[c];
    for row in rest.chunks_exact_mut(cols) {
        let x = lanes.neg(row[c]);
        for (entry, &u) in row[c + 1..].iter_mut().zip(&top[c + 1..]) {
            across_lanes();
            *entry = lanes.products([(pivot, *entry), (x, u)]);
        }
    }
    (pivot, cols)
}
