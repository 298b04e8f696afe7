//! The ranks and kernels of many small matrices at once, one matrix in each lane.

mod descent;
mod lanes;
mod lockstep;
mod sliced;
mod table;

pub(crate) use table::Layout;

use super::arith::{Bits, Carryless, Long, Narrow, Tabled, Wide};
use super::choose::{self, Packing, Slicing};
use super::simd::{Isa, with_simd};
use crate::Matrix;
use descent::Descent;
use lanes::{MOST_LANES, Packed, Ternary};
use sliced::sliced;
use table::{KernelVisitor, Table};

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
        let slicing = choose::slicing(points.field(), points.rows(), layout.side());
        Self::with(Isa::best(), slicing, points, generators, layout)
    }

    pub(super) fn with(isa: Isa, slicing: Slicing, points: &Matrix, generators: &Matrix, layout: Layout) -> Self {
        Self { table: table(isa, slicing, points, generators, layout), layout, len: points.rows() }
    }

    /// The ranks of the first `count` matrices, each with `offset` added.
    pub(crate) fn ranks(&self, offset: &[u32], count: usize) -> Ranks {
        let (steps, step) = self.layout.steps();
        let words = self.len.max(1).next_multiple_of(MOST_LANES) / 64;
        let mut survivors = vec![0; (steps + 2) * words];
        survivors[..count / 64].fill(u64::MAX);
        if !count.is_multiple_of(64) {
            survivors[count / 64] = (1 << (count % 64)) - 1;
        }
        if steps > 0 {
            self.table.eliminate(self.layout, offset, &mut survivors[words..], words);
        }
        let (mut earlier, later) = survivors.split_at_mut(words);
        for row in later.chunks_exact_mut(words) {
            row.iter_mut().zip(&*earlier).for_each(|(bits, reached)| *bits &= reached);
            earlier = row;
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

fn table(isa: Isa, slicing: Slicing, points: &Matrix, generators: &Matrix, layout: Layout) -> Box<dyn Table> {
    let f = points.field();
    with_simd!(isa, |simd| match slicing {
        Slicing::Ternary => sliced(Ternary(Bits(simd, f)), points, generators),
        Slicing::Lanes(Packing::Bits) => sliced(Packed(Bits(simd, f)), points, generators),
        Slicing::Lanes(Packing::Narrow) => sliced(Packed(Narrow::new(simd, f)), points, generators),
        Slicing::Lanes(Packing::Wide) => sliced(Packed(Wide::new(simd, f)), points, generators),
        Slicing::Lanes(Packing::Long) => sliced(Packed(Long::new(simd, f)), points, generators),
        Slicing::Lanes(Packing::Carryless) => sliced(Packed(Carryless::new(simd, f)), points, generators),
        Slicing::Lanes(Packing::Tabled) => sliced(Packed(Tabled(f)), points, generators),
        Slicing::Lanes(Packing::Planes) => unreachable!("planes have no product lane by lane"),
        Slicing::Descent => Box::new(Descent::new(points, generators, layout, &|points, generators, layout| {
            table(isa, choose::slicing(points.field(), points.rows(), layout.side()), points, generators, layout)
        })),
    })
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
