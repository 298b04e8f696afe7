//! Invariant flags, refined by bilinear maps.
//!
//! Some spaces, of which V is the first, are joined by linear maps and by bilinear maps V x X -> Y. A map that keeps
//! them all, and keeps a flag in two places of one of them, keeps a flag in the third. Whatever is met on the way is
//! hashed into a *trace*, which is an invariant too.

use std::ops::Range;

use itertools::Itertools;

use crate::linalg::kernel::{self, NO_LEAD};
use crate::linalg::{Chain, Flag, Variance, points};
use crate::{Field, Matrix};

/// The number of V among the spaces.
const V: usize = 0;

/// A space or its dual.
#[derive(Clone, Copy, Debug)]
struct Side {
    space: usize,
    variance: Variance,
}

fn vectors(space: usize) -> Side {
    Side { space, variance: Variance::Vector }
}

fn covectors(space: usize) -> Side {
    Side { space, variance: Variance::Covector }
}

/// One way to read a map: each member of the flag of `first` carries the flag of `second` to a chain in `target`.
#[derive(Clone, Debug)]
struct Reading {
    /// A linear map has none.
    first: Option<usize>,
    second: Side,
    target: Side,
    /// For each unit vector of `first`, the matrix of its linear map, as one row.
    slices: Matrix,
}

/// The squaring map from V at p = 2, which is quadratic.
#[derive(Clone, Debug)]
struct Squares {
    target: usize,
    /// The squares of the unit vectors.
    values: Matrix,
    /// For each unit vector, the matrix of its commutators, as one row.
    polar: Matrix,
}

#[derive(Clone, Debug)]
pub(crate) struct Tensors {
    field: Field,
    dimensions: Vec<usize>,
    readings: Vec<Reading>,
    squares: Option<Squares>,
}

/// A flag in each space.
#[derive(Clone, Debug)]
pub(crate) struct Flags {
    flags: Vec<Flag>,
    /// For each reading, the sum of the lengths of the two flags that it last read.
    read: Vec<usize>,
}

fn mix(trace: &mut u64, value: usize) {
    *trace = (trace.rotate_left(23) ^ value as u64).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
}

impl Flags {
    /// The flag of V.
    pub(crate) fn top(&self) -> &Flag {
        &self.flags[V]
    }

    /// Refines the flag of a space by an invariant subspace.
    pub(crate) fn insert(&mut self, space: usize, rows: Matrix) {
        self.meet(vectors(space), &Chain::single(rows), &mut 0);
    }

    fn meet(&mut self, side: Side, chain: &Chain, trace: &mut u64) {
        let meeting = self.flags[side.space].meet(side.variance, chain);
        // The level of what lies outside the chain is usize::MAX, which depends on the platform.
        meeting.pattern.iter().flatten().for_each(|&value| mix(trace, value.wrapping_add(1)));
    }

    /// The cell of each row of the basis of a side.
    fn levels(&self, side: Side) -> Vec<usize> {
        let flag = &self.flags[side.space];
        match side.variance {
            Variance::Vector => flag.levels(),
            Variance::Covector => flag.levels().into_iter().rev().map(|cell| flag.length() - 1 - cell).collect(),
        }
    }

    fn basis(&self, side: Side) -> &Matrix {
        self.flags[side.space].basis(side.variance)
    }
}

/// The rows of several matrices, in turn: the first of each, then the second, and so on.
fn interleaved(matrices: &[Matrix], levels: &[usize]) -> Chain {
    let rows = (0..levels.len()).flat_map(|row| matrices.iter().map(move |matrix| matrix.row(row)));
    Chain {
        rows: Matrix::from_rows(matrices[0].field(), matrices[0].cols(), rows),
        levels: levels.iter().flat_map(|&level| std::iter::repeat_n(level, matrices.len())).collect(),
    }
}

impl Tensors {
    /// V alone.
    pub(crate) fn new(field: Field, dimension: usize) -> Self {
        Self { field, dimensions: vec![dimension], readings: Vec::new(), squares: None }
    }

    /// Adds a space, and gives its number.
    pub(crate) fn add_space(&mut self, dimension: usize) -> usize {
        self.dimensions.push(dimension);
        self.dimensions.len() - 1
    }

    pub(crate) fn add_linear(&mut self, from: usize, to: usize, matrix: &Matrix) {
        if !matrix.is_zero() {
            let flat = |matrix: Matrix| matrix.reshaped(1, self.dimensions[from] * self.dimensions[to]);
            let image =
                Reading { first: None, second: vectors(from), target: vectors(to), slices: flat(matrix.clone()) };
            let slices = flat(matrix.transpose());
            self.readings
                .extend([image, Reading { first: None, second: covectors(to), target: covectors(from), slices }]);
        }
    }

    /// Adds a bilinear map, given for each unit vector of V as a matrix in one row. On V x V it must be alternating.
    pub(crate) fn add_bilinear(&mut self, from: usize, to: usize, slices: Matrix) {
        if slices.is_zero() {
            return;
        }
        let [rank, source, target] = [V, from, to].map(|space| self.dimensions[space]);
        let entry = |v: usize, x: usize, y: usize| slices[(v, x * target + y)];
        let transposes = Matrix::from_fn(self.field, rank, target * source, |v, at| entry(v, at % source, at / source));
        self.readings.push(Reading {
            first: Some(V),
            second: covectors(to),
            target: covectors(from),
            slices: transposes,
        });
        if from != V {
            let slices = Matrix::from_fn(self.field, source, target * rank, |x, at| entry(at % rank, x, at / rank));
            self.readings.push(Reading { first: Some(from), second: covectors(to), target: covectors(V), slices });
        }
        self.readings.push(Reading { first: Some(V), second: vectors(from), target: vectors(to), slices });
    }

    /// Adds the squaring map at p = 2, by its values on the unit vectors and its polar form.
    pub(crate) fn add_squares(&mut self, target: usize, values: Matrix, polar: Matrix) {
        self.squares = Some(Squares { target, values, polar });
    }

    /// The flags with no proper member, or `known` with such flags for the spaces that were added since.
    pub(crate) fn flags(&self, known: Option<Flags>) -> Flags {
        let mut flags = known.unwrap_or(Flags { flags: Vec::new(), read: Vec::new() });
        let added = &self.dimensions[flags.flags.len()..];
        flags.flags.extend(added.iter().map(|&dimension| Flag::new(self.field, dimension)));
        flags.read.resize(self.readings.len(), 0);
        flags
    }

    /// Refines until nothing changes or the flag of V is complete, and gives the trace.
    ///
    /// The rows of `chosen` span a subspace of V that is invariant from now on.
    pub(crate) fn refine(&self, flags: &mut Flags, chosen: Option<&Matrix>) -> u64 {
        let mut trace = 0;
        if let Some(chosen) = chosen {
            flags.meet(vectors(V), &Chain::single(chosen.clone()), &mut trace);
            for reading in self.readings.iter().filter(|reading| reading.first == Some(V)) {
                self.read(reading, chosen, std::iter::once(chosen.rows()), flags, &mut trace);
            }
        }
        let mut has_read = true;
        while std::mem::take(&mut has_read) {
            for (index, reading) in self.readings.iter().enumerate() {
                if flags.top().is_complete() {
                    return trace;
                }
                let lengths = reading.first.into_iter().chain([reading.second.space]);
                let lengths = lengths.map(|space| flags.flags[space].length()).sum();
                if std::mem::replace(&mut flags.read[index], lengths) == lengths {
                    continue;
                }
                has_read = true;
                let first = reading.first.map_or_else(|| Flag::new(self.field, 1), |space| flags.flags[space].clone());
                self.read(
                    reading,
                    first.basis(Variance::Vector),
                    first.cells().map(|cell| cell.end),
                    flags,
                    &mut trace,
                );
            }
        }
        trace
    }

    /// For each of some vectors of the first place, the images of the basis of the second.
    fn images(&self, reading: &Reading, vectors: &Matrix, flags: &Flags) -> Vec<Matrix> {
        let basis = flags.basis(reading.second);
        let columns = self.dimensions[reading.target.space];
        let image = |slice: &[u32]| basis * &Matrix::from_data(self.field, basis.rows(), columns, slice.to_vec());
        (vectors * &reading.slices).iter_rows().map(image).collect()
    }

    /// Refines the target by the subspaces that the leading rows of `vectors` span, for each number in `members`.
    fn read(
        &self,
        reading: &Reading,
        vectors: &Matrix,
        members: impl Iterator<Item = usize>,
        flags: &mut Flags,
        trace: &mut u64,
    ) {
        if flags.flags[reading.target.space].is_complete() {
            return;
        }
        let levels = flags.levels(reading.second);
        let images = self.images(reading, vectors, flags);
        for end in members.skip_while(|&end| images[..end].iter().all(Matrix::is_zero)) {
            flags.meet(reading.target, &interleaved(&images[..end], &levels), trace);
        }
    }

    /// Whether the points of some colour span V, and are at most this many.
    pub(crate) fn has_spanning_colour(&self, flags: &Flags, most: usize) -> bool {
        let dimension = self.dimensions[V];
        let all = Matrix::from_rows(self.field, dimension, points(self.field, dimension));
        let colours = self.colours(flags, &Matrix::zero(self.field, 0, dimension), &all, 0..all.rows());
        let spans = |rows: Vec<usize>| rows.len() <= most && all.select_rows(rows).rank() == dimension;
        colours.into_iter().zip(0..).into_group_map().into_values().any(spans)
    }

    /// A quick invariant of the span of `below` and one point, for each point.
    pub(super) fn colours(&self, flags: &Flags, below: &Matrix, points: &Matrix, chunk: Range<usize>) -> Vec<u64> {
        let points = points.select_rows(chunk);
        let mut colours = vec![0; points.rows()];
        let in_top = |vectors: &Matrix| (0..vectors.rows()).map(|row| vectors.select_rows([row])).collect_vec();
        Position::new(flags, vectors(V), &in_top(below), vec![0]).colour(&in_top(&points), &mut colours);
        for reading in &self.readings {
            if reading.first == Some(V) && reading.target.variance == Variance::Vector {
                let known = self.images(reading, below, flags);
                let position = Position::new(flags, reading.target, &known, flags.levels(reading.second));
                position.colour(&self.images(reading, &points, flags), &mut colours);
            }
        }
        if let Some(squares) = &self.squares {
            let of_point = |point: &[u32]| squares.with_commutators(point, below);
            let known = below.iter_rows().map(of_point).collect_vec();
            let position = Position::new(flags, vectors(squares.target), &known, vec![0; below.rows() + 1]);
            position.colour(&points.iter_rows().map(of_point).collect_vec(), &mut colours);
        }
        colours
    }
}

impl Squares {
    /// The commutators of a vector with some others, and then its square.
    fn with_commutators(&self, vector: &[u32], others: &Matrix) -> Matrix {
        let field = self.values.field();
        let width = self.values.cols();
        let mut square = self.values.apply(vector);
        let support = || vector.iter().positions(|&x| x != 0);
        for [i, j] in support().array_combinations() {
            kernel::axpy(field, &mut square, 1, &self.polar.row(i)[j * width..][..width]);
        }
        let mut rows = others * &Matrix::from_data(field, vector.len(), width, self.polar.apply(vector));
        rows.push_row(&square);
        rows
    }
}

/// How chains lie against the flag of one space, where they differ only in the images of one vector.
struct Position {
    /// Takes a vector to its coordinates, from the highest cell down.
    to_coordinates: Matrix,
    /// The cell of each of those coordinates.
    cells: Vec<usize>,
    /// The images of the other vectors, in coordinates, and last a place for those of the one.
    images: Vec<Matrix>,
    levels: Vec<usize>,
}

impl Position {
    fn new(flags: &Flags, side: Side, known: &[Matrix], levels: Vec<usize>) -> Self {
        let to_coordinates = flags.basis(covectors(side.space)).transpose();
        let mut images = known.iter().map(|image| image * &to_coordinates).collect_vec();
        images.push(Matrix::zero(to_coordinates.field(), levels.len(), to_coordinates.cols()));
        Self { to_coordinates, cells: flags.levels(covectors(side.space)), images, levels }
    }

    fn colour(&self, images: &[Matrix], colours: &mut [u64]) {
        let mut chain = interleaved(&self.images, &self.levels);
        let stride = self.images.len();
        for (image, colour) in images.iter().zip(colours) {
            for (index, row) in (image * &self.to_coordinates).iter_rows().enumerate() {
                chain.rows.row_mut(index * stride + stride - 1).copy_from_slice(row);
            }
            // The pairs of a level and a cell are an invariant as a multiset, so their hashes are summed.
            let mut sum = 0u64;
            for (lead, &level) in kernel::leads(&chain.rows).into_iter().zip(&chain.levels) {
                if lead != NO_LEAD {
                    let mut hash = 0;
                    [level, self.cells[lead], 0].into_iter().for_each(|value| mix(&mut hash, value));
                    sum = sum.wrapping_add(hash);
                }
            }
            *colour ^= sum;
            mix(colour, 0);
        }
    }
}
