//! The extensions of one parent, as the points of a projective space, and the least point of each orbit of the
//! parent's autometries on them.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::route::Step;
use crate::census::Shape;
use crate::linalg::Subspace;
use crate::{Control, Field, Matrix, Result, Space, Witness};

/// The points of GF(q)^d, numbered in the order of [`crate::linalg::points`].
pub(super) struct Points {
    field: Field,
    /// The number of the first point whose last non-zero entry is at each place, and then the number of points.
    starts: Vec<u64>,
    /// x / y at place y q + x, for a small field.
    quotients: Vec<u8>,
}

impl Points {
    pub(super) fn new(field: Field, dimension: usize) -> Self {
        let starts = std::iter::successors(Some(0u64), |start| start.checked_mul(field.q().into())?.checked_add(1));
        let small = 0..if field.q() <= 64 { field.q() } else { 0 };
        let quotient = |(y, x)| if y == 0 { 0 } else { field.mul(x, field.inv(y)) as u8 };
        let quotients = small.clone().cartesian_product(small).map(quotient).collect();
        let starts = starts.take(dimension + 1).collect_vec();
        assert!(starts.len() > dimension, "`check_memory` has bounded the number of points");
        Self { field, starts, quotients }
    }

    pub(super) fn len(&self) -> u64 {
        self.starts[self.starts.len() - 1]
    }

    pub(super) fn vector(&self, number: u64) -> Vec<u32> {
        let mut v = vec![0; self.starts.len() - 1];
        self.decode(number, &mut v);
        v
    }

    fn decode(&self, number: u64, v: &mut [u32]) {
        let last = self.starts.partition_point(|&start| start <= number) - 1;
        let mut rest = number - self.starts[last];
        let q = u64::from(self.field.q());
        for x in &mut v[..last] {
            *x = (rest % q) as u32;
            rest /= q;
        }
        v[last] = 1;
        v[last + 1..].fill(0);
    }

    /// The number of the point of a non-zero vector.
    pub(super) fn number(&self, v: &[u32]) -> u64 {
        let f = self.field;
        let last = v.iter().rposition(|&x| x != 0).expect("the vector is not zero");
        let digits = v[..last].iter().rev();
        let push = |sum: u64, x: u32| sum * u64::from(f.q()) + u64::from(x);
        self.starts[last]
            + match self.quotients.get(v[last] as usize * f.q() as usize..) {
                Some(row) => digits.map(|&x| row[x as usize].into()).fold(0, push),
                None => {
                    let scale = f.inv(v[last]);
                    digits.map(|&x| f.mul(x, scale)).fold(0, push)
                }
            }
    }
}

/// A group of matrices acting on points.
pub(super) struct Action {
    pub(super) points: Points,
    /// The generators side by side, so that one product gives all the images of a vector.
    generators: Matrix,
    /// Over GF(2), for each generator and each byte of a vector, the image of every value.
    bytes: Vec<Vec<[u64; 256]>>,
}

/// So many points share one product.
const BATCH: usize = 128;

impl Action {
    pub(super) fn new(field: Field, dimension: usize, generators: impl Iterator<Item = Matrix>) -> Self {
        let moves = |a: &Matrix| dimension > 0 && *a != Matrix::scalar(field, dimension, a[(0, 0)]);
        let none = Matrix::zero(field, dimension, 0);
        let generators = generators.filter(moves).unique().collect_vec();
        let tables = |a: &Matrix| {
            let words = a.iter_rows().map(|row| row.iter().rfold(0, |word, &x| word << 1 | u64::from(x))).collect_vec();
            let image = |rows: &[u64], byte: usize| {
                rows.iter().zip(0..).fold(0, |sum, (row, i)| sum ^ (row * (byte as u64 >> i & 1)))
            };
            words.chunks(8).map(|rows| std::array::from_fn(|byte| image(rows, byte))).collect()
        };
        let bytes = generators.iter().filter(|_| field.q() == 2 && dimension > 8).map(tables).collect();
        Self {
            points: Points::new(field, dimension),
            generators: generators.iter().fold(none, |all, a| all.beside(a)),
            bytes,
        }
    }

    /// The images of each point under each generator, point by point.
    fn images(&self, points: &[u64]) -> Vec<u64> {
        let dimension = self.generators.rows();
        if !self.bytes.is_empty() {
            // Over GF(2) the number of a point is its word, less 1.
            let image = |tables: &[[u64; 256]], word: u64| {
                tables.iter().zip(word.to_le_bytes()).fold(0, |sum, (table, byte)| sum ^ table[usize::from(byte)]) - 1
            };
            let all = |&point: &u64| self.bytes.iter().map(move |tables| image(tables, point + 1));
            return points.iter().flat_map(all).collect();
        }
        let mut vectors = Matrix::zero(self.generators.field(), points.len(), dimension);
        points.iter().enumerate().for_each(|(i, &point)| self.points.decode(point, vectors.row_mut(i)));
        let images = (&vectors * &self.generators).into_data();
        (0..images.len()).step_by(dimension).map(|at| self.points.number(&images[at..at + dimension])).collect()
    }

    /// Whether some point in the orbit of `start` is `wanted`.
    pub(super) fn reaches(&self, start: u64, wanted: impl Fn(u64) -> bool) -> bool {
        let mut open = vec![start];
        let mut seen = FxHashSet::from_iter([start]);
        while !open.is_empty() {
            for image in self.images(&open.split_off(open.len().saturating_sub(BATCH))) {
                if wanted(image) {
                    return true;
                }
                if seen.insert(image) {
                    open.push(image);
                }
            }
        }
        wanted(start)
    }

    /// The least points of their orbits among those numbered `slice` modulo `slices`.
    ///
    /// With one slice every orbit is swept, at two bits for each point. With more the group is small, and each point
    /// searches its own orbit until it meets a smaller one.
    pub(super) fn least_points(&self, slice: u64, slices: u64, control: &Control) -> Result<Vec<u64>> {
        let mut least = Vec::new();
        if slices > 1 {
            let count = self.generators.cols() / self.generators.rows();
            for batch in &(slice..self.points.len()).step_by(slices as usize).chunks(BATCH) {
                control.check()?;
                let batch = batch.collect_vec();
                let images = self.images(&batch);
                let is_least = |&(i, &point): &(usize, &u64)| {
                    images[i * count..][..count].iter().all(|&image| image >= point)
                        && !self.reaches(point, |image| image < point)
                };
                least.extend(batch.iter().enumerate().filter(is_least).map(|(_, point)| point));
            }
            return Ok(least);
        }
        let mut sweep = Sweep::new(self.points.len());
        for start in 0..self.points.len() {
            if sweep.meet(start) {
                least.push(start);
                while !sweep.words.is_empty() {
                    control.check()?;
                    let batch = std::iter::from_fn(|| sweep.next()).take(BATCH).collect_vec();
                    self.images(&batch).into_iter().for_each(|image| _ = sweep.meet(image));
                }
            }
        }
        Ok(least)
    }
}

/// The points that have been met, and those of them whose images are still to be taken, at two bits a point.
struct Sweep {
    met: Vec<u64>,
    open: Vec<u64>,
    /// The words of `open` that are not zero.
    words: Vec<usize>,
}

impl Sweep {
    fn new(points: u64) -> Self {
        let words = points.div_ceil(64) as usize;
        Self { met: vec![0; words], open: vec![0; words], words: Vec::new() }
    }

    /// Whether the point is new.
    fn meet(&mut self, point: u64) -> bool {
        let word = (point / 64) as usize;
        let bit = 1 << (point % 64);
        let new = self.met[word] & bit == 0;
        if new {
            self.met[word] |= bit;
            if self.open[word] == 0 {
                self.words.push(word);
            }
            self.open[word] |= bit;
        }
        new
    }

    fn next(&mut self) -> Option<u64> {
        let &word = self.words.last()?;
        let point = word as u64 * 64 + u64::from(self.open[word].trailing_zeros());
        self.open[word] &= self.open[word] - 1;
        if self.open[word] == 0 {
            self.words.pop();
        }
        Some(point)
    }
}

/// The extensions of a parent, modulo those that change only the basis.
///
/// A new form is taken modulo the parent. A new generator is given by its m x n pairings with the old ones and then
/// by its power, modulo those of the old vectors. Squares are not linear, so at p = 2 only the pairings are reduced.
/// A hyperplane of the parent is given by its equation.
pub(super) struct Extensions<'a> {
    step: Step,
    shape: Shape,
    parent: &'a Space,
    trivial: Subspace,
    /// Representatives of a basis of the quotient.
    basis: Matrix,
}

impl<'a> Extensions<'a> {
    pub(super) fn new(step: Step, shape: Shape, parent: &'a Space) -> Self {
        let field = parent.field();
        let n = parent.n();
        let m = parent.m();
        let trivial = Subspace::new(match step {
            Step::Form => shape.coordinates(parent),
            Step::Quotient => Matrix::zero(field, 0, m),
            Step::Generator => {
                let powers = parent.powers().filter(|_| !shape.is_quadratic());
                Matrix::from_fn(field, n, m * (n + usize::from(shape.has_powers())), |i, j| {
                    match j.checked_sub(m * n) {
                        None => parent.matrices()[j / n][(i, j % n)],
                        Some(k) => powers.map_or(0, |powers| powers[(k, i)]),
                    }
                })
            }
        });
        Self { step, shape, parent, basis: trivial.complement(), trivial }
    }

    pub(super) fn dimension(&self) -> usize {
        self.basis.rows()
    }

    /// Whether the autometries act on these coordinates. If not, equivalent extensions all stay.
    pub(super) fn is_linear(&self) -> bool {
        self.step != Step::Generator || !self.shape.is_quadratic()
    }

    pub(super) fn action(&self, autometries: &[Witness]) -> Action {
        let field = self.parent.field();
        let n = self.parent.n();
        let m = self.parent.m();
        let matrix = |witness: &Witness| {
            let images = match self.step {
                Step::Form => {
                    self.shape.coordinates(&Space::from_upper(n, &self.basis).on_rows(&witness.a().transpose()))
                }
                Step::Quotient => witness.d().inverted().transpose(),
                Step::Generator => {
                    let back = witness.d().inverse().expect("a witness is invertible");
                    let moved = |x: &[u32]| &back * &Matrix::from_data(field, m, x.len() / m, x.to_vec());
                    let image =
                        |x: &[u32]| [(&moved(&x[..m * n]) * witness.a()).data(), moved(&x[m * n..]).data()].concat();
                    Matrix::from_rows(field, self.basis.cols(), self.basis.iter_rows().map(image))
                }
            };
            self.coordinates(&images)
        };
        Action::new(field, self.dimension(), autometries.iter().filter(|_| self.is_linear()).map(matrix))
    }

    /// The extension with these coordinates: the new form above its diagonal, or the new generator's pairings.
    pub(super) fn lift(&self, coordinates: &[u32]) -> Vec<u32> {
        self.basis.apply(coordinates)
    }

    /// The inverse of [`Extensions::lift`], for each row.
    pub(super) fn coordinates(&self, forms: &Matrix) -> Matrix {
        self.trivial.reduce(forms).select_cols(&self.trivial.free_columns())
    }

    /// The child of an extension. Its new form, or generator, is its last.
    pub(super) fn child(&self, x: &[u32]) -> Space {
        let field = self.parent.field();
        let n = self.parent.n();
        let m = self.parent.m();
        let row = || Matrix::from_rows(field, x.len(), [x]);
        match self.step {
            Step::Form => Space::from_upper(n, &self.shape.coordinates(self.parent).above(&row())),
            Step::Quotient => self.parent.recombined(&row().right_kernel()),
            Step::Generator => {
                let entry = |k: usize, i: usize, j: usize| match j == n {
                    true => field.neg(x[k * n + i]),
                    false => self.parent.matrices()[k][(i, j)],
                };
                let power = |k: usize, i: usize| match i == n {
                    true => x[m * n + k],
                    false => self.parent.powers().map_or(0, |powers| powers[(k, i)]),
                };
                let form = |k: usize| {
                    let pairs = (0..n).flat_map(|i| (i + 1..=n).map(move |j| entry(k, i, j)));
                    pairs.chain((0..=n).filter(|_| self.shape.has_powers()).map(|i| power(k, i))).collect_vec()
                };
                Space::from_upper(n + 1, &Matrix::from_rows(field, self.shape.ambient_dim(), (0..m).map(form)))
            }
        }
    }
}
