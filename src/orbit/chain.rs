//! The chain of stabilisers of a flag in a matrix group of known order, which ends in a triangular group.
//!
//! Each member of the flag adds a common eigenvector modulo the last, or else the unit vector with the shortest orbit.
//! So the flag depends on the group as a set. The stabilisers come from sifting random elements. That can only fall
//! short, so reaching the known order proves the chain complete.

use itertools::Itertools;
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashMap;

use super::eigen::common_eigenspaces;
use crate::field::integers::least_shift;
use crate::linalg::kernel;
use crate::{Control, Error, Field, Matrix, Result};

/// The most points that are listed, in an orbit or in a factor of a flag.
pub(super) const MOST_POINTS: usize = 1 << 21;

/// The times that the number of random elements is doubled.
const ATTEMPTS: u32 = 6;

pub(super) fn too_many_points() -> Error {
    Error::Undecided(format!("the search would have to choose among more than {MOST_POINTS} points of G/Phi(G)"))
}

/// A group of lower triangular matrices.
#[derive(Clone, Debug)]
pub(crate) struct Triangular {
    /// Generators modulo the unitriangular part.
    pub torus: Vec<Matrix>,
    pub torus_order: BigUint,
    /// A pc sequence of the unitriangular part.
    pub unipotent: Vec<Matrix>,
}

/// The places below the diagonal, in the order of a central series.
fn places(dimension: usize) -> impl Iterator<Item = (usize, usize)> {
    (1..dimension).flat_map(move |distance| (distance..dimension).map(move |row| (row, row - distance)))
}

impl Triangular {
    pub(crate) fn trivial() -> Self {
        Self { torus: Vec::new(), torus_order: BigUint::one(), unipotent: Vec::new() }
    }

    /// All invertible lower triangular matrices.
    pub(crate) fn borel(field: Field, dimension: usize) -> Self {
        let altered = |(row, column), value| {
            let mut matrix = Matrix::identity(field, dimension);
            matrix.set(row, column, value);
            matrix
        };
        Self {
            torus: (0..dimension).filter(|_| field.p() > 2).map(|i| altered((i, i), field.primitive())).collect(),
            torus_order: BigUint::from(field.p() - 1).pow(dimension as u32),
            unipotent: places(dimension).map(|place| altered(place, 1)).collect(),
        }
    }

    /// What sifting leaves of some triangular matrices. It lies in their group, and has at least the order it claims.
    fn sifted(field: Field, dimension: usize, mut elements: Vec<Matrix>) -> Self {
        let order = u64::from(field.p() - 1);
        let mut group = Self::trivial();
        for i in 0..dimension {
            let Some(first) = elements.iter().position(|x| x[(i, i)] != 1) else { continue };
            let mut pivot = elements.swap_remove(first);
            let logarithm = |x: &Matrix| field.log(x[(i, i)]);
            for x in &mut elements {
                while logarithm(x) != 0 {
                    *x = &pivot.power(least_shift(logarithm(x), logarithm(&pivot), order)) * x;
                    if logarithm(x) != 0 {
                        std::mem::swap(x, &mut pivot);
                    }
                }
            }
            group.torus_order *= order / order.gcd(&logarithm(&pivot));
            group.torus.push(pivot);
        }
        for place in places(dimension) {
            let Some(first) = elements.iter().position(|x| x[place] != 0) else { continue };
            let pivot = elements.swap_remove(first);
            let back = field.neg(field.inv(pivot[place]));
            for x in elements.iter_mut().filter(|x| x[place] != 0) {
                *x = &pivot.power(field.mul(back, x[place]).into()) * x;
            }
            group.unipotent.push(pivot);
        }
        group
    }
}

/// An orbit of points modulo the first unit vectors, with a tree that reaches them.
#[derive(Debug)]
struct Orbit {
    /// The number of those unit vectors.
    fixed: usize,
    points: Matrix,
    indices: FxHashMap<Vec<u32>, usize>,
    generators: Vec<Matrix>,
    /// For each point but the first, how it was reached.
    edges: Vec<Edge>,
}

#[derive(Clone, Copy, Debug)]
struct Edge {
    from: usize,
    generator: usize,
}

/// Scales a vector so that its first non-zero entry is 1.
pub(super) fn normalise(field: Field, vector: &mut [u32]) {
    if let Some(&lead) = vector.iter().find(|&&x| x != 0) {
        kernel::scale(field, vector, field.inv(lead));
    }
}

fn image_of_point(point: &[u32], fixed: usize, matrix: &Matrix) -> Vec<u32> {
    let mut image = matrix.apply(point);
    image[..fixed].fill(0);
    normalise(matrix.field(), &mut image);
    image
}

impl Orbit {
    /// An orbit that holds the image of `start` under every element, unless that passes `most` points.
    fn of(start: &[u32], fixed: usize, elements: &[Matrix], most: usize, control: &Control) -> Result<Option<Self>> {
        // A few random generators keep the tree shallow.
        let mut generators = elements[..elements.len().min(3)].to_vec();
        loop {
            let Some(orbit) = Self::under(start, fixed, generators, most, control)? else { return Ok(None) };
            let leaves = |x: &&Matrix| !orbit.indices.contains_key(&image_of_point(start, fixed, x));
            let Some(missing) = elements.iter().find(leaves) else { return Ok(Some(orbit)) };
            generators = orbit.generators;
            generators.push(missing.clone());
        }
    }

    fn under(
        start: &[u32],
        fixed: usize,
        generators: Vec<Matrix>,
        most: usize,
        control: &Control,
    ) -> Result<Option<Self>> {
        let points = Matrix::from_rows(generators[0].field(), start.len(), [start]);
        let indices = FxHashMap::from_iter([(start.to_vec(), 0)]);
        let mut orbit = Self { fixed, points, indices, generators, edges: Vec::new() };
        let mut from = 0;
        while from < orbit.points.rows() {
            if from % 256 == 0 {
                control.check()?;
            }
            for (generator, matrix) in orbit.generators.iter().enumerate() {
                let image = image_of_point(orbit.points.row(from), fixed, matrix);
                orbit.indices.entry(image).or_insert_with_key(|image| {
                    orbit.points.push_row(image);
                    orbit.edges.push(Edge { from, generator });
                    orbit.edges.len()
                });
            }
            if orbit.points.rows() > most {
                return Ok(None);
            }
            from += 1;
        }
        Ok(Some(orbit))
    }

    /// An element that takes the first point to another.
    fn transporter(&self, mut index: usize) -> Matrix {
        let mut product = Matrix::identity(self.points.field(), self.points.cols());
        while index > 0 {
            let edge = self.edges[index - 1];
            product = &self.generators[edge.generator] * &product;
            index = edge.from;
        }
        product
    }

    /// The element of the stabiliser that is left of `x`.
    fn sift(&self, x: &Matrix) -> Matrix {
        match self.indices[&image_of_point(self.points.row(0), self.fixed, x)] {
            0 => x.clone(),
            index => x * &self.transporter(index).inverted(),
        }
    }
}

/// The orbit of the next member of the flag.
fn shortest_orbit(fixed: usize, elements: &[Matrix], control: &Control) -> Result<Orbit> {
    let field = elements[0].field();
    let dimension = elements[0].rows();
    let on_quotient = elements.iter().map(|x| x.block(fixed..dimension, fixed..dimension)).collect_vec();
    let starts = match common_eigenspaces(field, dimension - fixed, &on_quotient).first() {
        Some(space) => vec![[&vec![0; fixed], space.basis().row(0)].concat()],
        None => Matrix::identity(field, dimension).to_rows().split_off(fixed),
    };
    for most in (3..=MOST_POINTS.ilog2()).step_by(3).map(|bits| 1 << bits) {
        let mut shortest: Option<Orbit> = None;
        for start in &starts {
            if shortest.as_ref().is_none_or(|orbit| !orbit.indices.contains_key(start)) {
                let most = shortest.as_ref().map_or(most, |orbit| orbit.points.rows() - 1);
                shortest = Orbit::of(start, fixed, elements, most, control)?.or(shortest);
            }
        }
        if let Some(orbit) = shortest {
            return Ok(orbit);
        }
    }
    Err(too_many_points())
}

/// One member of the flag.
#[derive(Debug)]
pub(super) struct Level {
    orbit: Orbit,
    /// The basis of the next level, on that of this one. The row after the fixed ones is the orbit's first point.
    change: Matrix,
}

impl Level {
    /// The points that this member can add, on the basis of this level.
    pub(super) fn points(&self) -> &Matrix {
        &self.orbit.points
    }

    /// The basis of the next level in which the member adds one of those points.
    pub(super) fn descend(&self, basis: &Matrix, point: usize) -> Matrix {
        match point {
            0 => &self.change * basis,
            _ => &self.change * &(&self.orbit.transporter(point) * basis),
        }
    }
}

#[derive(Debug)]
pub(crate) struct FlagChain {
    pub(super) levels: Vec<Level>,
    /// The stabiliser of the flag, on the basis after the last level.
    pub stabiliser: Triangular,
}

impl FlagChain {
    pub(crate) fn new(
        field: Field,
        dimension: usize,
        generators: &[Matrix],
        order: &BigUint,
        control: &Control,
    ) -> Result<Self> {
        if order.is_one() {
            return Ok(Self { levels: Vec::new(), stabiliser: Triangular::trivial() });
        }
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        let mut rest = order.clone();
        // Each member of the triangular group's sequence uses up an element.
        let mut count = dimension + 8;
        while (&rest % field.p()).is_zero() {
            rest /= field.p();
            count += 1;
        }
        for attempt in 0..ATTEMPTS {
            let elements = random_elements(generators, count << attempt, &mut rng, control)?;
            let chain = Self::sifted(field, dimension, elements, control)?;
            let unipotent_order = BigUint::from(field.p()).pow(chain.stabiliser.unipotent.len() as u32);
            if chain.flag_count() * &chain.stabiliser.torus_order * unipotent_order == *order {
                return Ok(chain);
            }
        }
        Err(Error::Undecided("random elements of a matrix group did not reach its order".into()))
    }

    fn sifted(field: Field, dimension: usize, mut elements: Vec<Matrix>, control: &Control) -> Result<Self> {
        let mut levels = Vec::new();
        for fixed in 0..dimension - 1 {
            let orbit = shortest_orbit(fixed, &elements, control)?;
            let start = orbit.points.row(0);
            let pivot = start.iter().position(|&x| x != 0).expect("a point is not zero");
            let order = (0..fixed).chain([pivot]).chain((fixed..dimension).filter(|&i| i != pivot));
            let mut change = Matrix::identity(field, dimension).select_rows(order);
            change.row_mut(fixed).copy_from_slice(start);
            let inverse = change.inverted();
            elements = elements.iter().map(|x| &(&change * &orbit.sift(x)) * &inverse).collect();
            levels.push(Level { orbit, change });
        }
        Ok(Self { levels, stabiliser: Triangular::sifted(field, dimension, elements) })
    }

    /// The image of a basis that fits the flag, but for one level, where it takes another point.
    fn deviating_basis(&self, basis: &Matrix, level: usize, point: usize) -> Matrix {
        let levels = self.levels.iter().enumerate();
        levels.fold(basis.clone(), |basis, (depth, own)| own.descend(&basis, if depth == level { point } else { 0 }))
    }

    /// The image of a basis that fits the flag.
    pub(crate) fn first_basis(&self, basis: &Matrix) -> Matrix {
        self.deviating_basis(basis, 0, 0)
    }

    /// For each level, its images that take the other points there.
    pub(crate) fn neighbouring_bases(&self, basis: &Matrix) -> impl Iterator<Item = Vec<Matrix>> {
        self.levels.iter().enumerate().map(move |(depth, level)| {
            (1..level.points().rows()).map(|point| self.deviating_basis(basis, depth, point)).collect()
        })
    }

    /// The points that it holds.
    pub(crate) fn point_count(&self) -> usize {
        self.levels.iter().map(|level| level.points().rows()).sum()
    }

    /// The length of the orbit of the flag.
    pub(crate) fn flag_count(&self) -> BigUint {
        self.levels.iter().map(|level| level.points().rows()).product()
    }
}

/// Nearly uniform elements, by product replacement with an accumulator.
fn random_elements(generators: &[Matrix], count: usize, rng: &mut impl Rng, control: &Control) -> Result<Vec<Matrix>> {
    let mut slots = generators.iter().cycle().take(generators.len() + 4).cloned().collect_vec();
    let mut product = slots.first().cloned().ok_or_else(|| Error::Internal("a group has no generators".into()))?;
    let size = slots.len() as u32;
    let warm_up = 10 * slots.len() + count;
    let mut elements = Vec::with_capacity(count);
    for step in 0..warm_up + 2 * count {
        control.check()?;
        let target = rng.random_range(0..size);
        let factor = (target + rng.random_range(1..size)) % size;
        slots[target as usize] = &slots[target as usize] * &slots[factor as usize];
        product = &product * &slots[target as usize];
        if step >= warm_up && step % 2 == 0 {
            elements.push(product.clone());
        }
    }
    Ok(elements)
}
