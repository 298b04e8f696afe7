//! The ranks and kernels of many small matrices at once, one matrix in each lane.

use super::arith::with_arith;
use super::dispatch::{Isa, Kernel, across_lanes};
use super::lanes::{Binary, Lanes, Packed, Ternary};
use super::lockstep::Lockstep;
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

/// Takes the position of a matrix and the entries of a basis of its left kernel.
pub(crate) type KernelVisitor<'a> = dyn FnMut(usize, &[u32]) + 'a;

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

    /// Visits the non-zero left kernels of the first `count` matrices, each with `offset` added. For a rectangular
    /// layout without an empty side.
    pub(crate) fn kernels(&self, offset: &[u32], count: usize, visit: &mut KernelVisitor) {
        let Layout::Rectangular(rows, cols) = self.layout else { panic!("kernels need a rectangular layout") };
        self.table.kernels([rows, cols], offset, count, visit);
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
    fn kernels(&self, shape: [usize; 2], offset: &[u32], count: usize, visit: &mut KernelVisitor);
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

    fn kernels(&self, shape: [usize; 2], offset: &[u32], count: usize, visit: &mut KernelVisitor) {
        self.isa.run(SolveAll { table: self, shape, offset, count, visit });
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
                    *entry = lanes.mul_add(*entry, coefficient, lanes.splat(x));
                }
                if (k + 1) % lanes.budget() == 0 || k + 1 == generators.rows() {
                    for entry in &mut *matrix {
                        across_lanes();
                        *entry = lanes.reduce(*entry);
                    }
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
            let (mut rest, mut lockstep) = (&mut work[..], Lockstep::new(lanes));
            for step in 0..self.layout.steps().0 {
                let (pivot, used) = match self.layout {
                    Layout::Alternating(n) => lockstep.alternating(rest, n - 2 * step),
                    Layout::Rectangular(_, cols) => (lockstep.rectangular(rest, cols, step..cols), cols),
                };
                lanes.mark(pivot, &mut self.survivors[step * self.words..], group * L::COUNT);
                rest = &mut rest[used..];
            }
        }
    }
}

struct SolveAll<'a, 'b, L: Lanes> {
    table: &'a Sliced<L>,
    shape: [usize; 2],
    offset: &'a [u32],
    count: usize,
    visit: &'a mut KernelVisitor<'b>,
}

impl<L: Lanes> Kernel for SolveAll<'_, '_, L> {
    type Output = ();
    const VECTOR: bool = L::VECTOR;

    /// An identity matrix on the right records the row operations. The rows without a pivot end as the kernel.
    #[inline(always)]
    fn run(self) {
        let (lanes, [rows, cols]) = (self.table.lanes, self.shape);
        let (width, zero) = (cols + rows, lanes.splat(0));
        let (mut work, mut pivots, mut basis) = (vec![zero; rows * width], vec![zero; rows.min(cols)], Vec::new());
        for (first, matrix) in (0..self.count).step_by(L::COUNT).zip(self.table.values.chunks_exact(rows * cols)) {
            for (i, row) in work.chunks_exact_mut(width).enumerate() {
                for j in 0..cols {
                    across_lanes();
                    row[j] = lanes.add(matrix[i * cols + j], lanes.splat(self.offset[i * cols + j]));
                }
                row[cols..].fill(zero);
                row[cols + i] = lanes.splat(1);
            }
            let mut lockstep = Lockstep::new(lanes);
            for (step, pivot) in pivots.iter_mut().enumerate() {
                *pivot = lockstep.rectangular(&mut work[step * width..], width, step..cols);
            }
            for entry in &mut work[pivots.len() * width..] {
                across_lanes();
                *entry = lanes.reduce(*entry);
            }
            for lane in 0..L::COUNT.min(self.count - first) {
                let rank = pivots.iter().rposition(|pivot| lanes.get(pivot, lane) != 0).map_or(0, |last| last + 1);
                basis.clear();
                for row in work[rank * width..].chunks_exact(width) {
                    basis.extend(row[cols..].iter().map(|entry| lanes.get(entry, lane)));
                }
                if rank < rows {
                    (self.visit)(first + lane, &basis);
                }
            }
        }
    }
}
