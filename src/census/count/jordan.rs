//! Unipotent matrices: their classes, and the Jordan blocks of their tensor products and squares.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::ring::Ring;
use super::torus::Forms;
use crate::{Field, Matrix};

/// Block sizes, largest first.
pub(super) type Partition = Vec<u8>;

pub(super) fn partitions(n: u8) -> Vec<Partition> {
    fn extend(prefix: &mut Partition, left: u8, all: &mut Vec<Partition>) {
        if left == 0 {
            all.push(prefix.clone());
        }
        for part in 1..=prefix.last().map_or(left, |&last| last.min(left)) {
            prefix.push(part);
            extend(prefix, left - part, all);
            prefix.pop();
        }
    }
    let mut all = Vec::new();
    extend(&mut Vec::new(), n, &mut all);
    all
}

pub(super) fn conjugate(parts: &[u8]) -> Vec<usize> {
    (0..parts.first().copied().unwrap_or(0)).map(|i| parts.iter().filter(|&&part| part > i).count()).collect()
}

/// The number of unipotent matrices over GF(q) with these blocks: the index of their centraliser.
pub(super) fn class_size<R: Ring>(parts: &[u8], q: &R) -> R {
    let multiplicities = parts.iter().dedup_with_count().map(|(count, _)| count).collect_vec();
    let n: usize = parts.iter().map(|&part| usize::from(part)).sum();
    let dimension: usize = conjugate(parts).iter().map(|x| x * x).sum();
    let exponent = n * (n - 1) / 2 + multiplicities.iter().map(|k| k * (k + 1) / 2).sum::<usize>() - dimension;
    q.all_units(1..=n).exactly_over(&q.all_units(multiplicities.iter().flat_map(|&k| 1..=k))).times(&q.power(exponent))
}

/// The blocks of the tensor products and squares of single unipotent blocks. They depend on the characteristic, so
/// they are read off the ranks of powers.
pub(super) struct Blocks {
    tensor: FxHashMap<(u8, u8), Partition>,
    square: Vec<Partition>,
}

impl Blocks {
    /// Whether blocks up to this size behave in characteristic p as in every larger one. By Clebsch and Gordan they do
    /// when no block of a product is larger than p; and then the squares are summands of products, or p is 2 and the
    /// blocks are trivial.
    pub(super) fn are_general(p: u32, size: u8) -> bool {
        p + 1 >= 2 * u32::from(size)
    }

    pub(super) fn new(field: Field, forms: Forms, n: u8) -> Self {
        let block = |i: usize, j: usize| u32::from(i == j || i + 1 == j);
        let tensor = |sizes: (u8, u8)| {
            let a = usize::from(sizes.0);
            let b = usize::from(sizes.1);
            (sizes, blocks_of(&Matrix::from_fn(field, a * b, a * b, |i, j| block(i / b, j / b) * block(i % b, j % b))))
        };
        // Quadratic forms are counted in characteristic 2 alone, where the sign does not matter.
        let square = |a: usize| {
            let diagonal = usize::from(forms == Forms::Quadratic);
            let basis = (0..a).flat_map(|i| (0..i + diagonal).map(move |j| (i, j))).collect_vec();
            blocks_of(&Matrix::from_fn(field, basis.len(), basis.len(), |row, column| {
                let (i, j) = basis[row];
                let (k, l) = basis[column];
                field.sub(block(i, k) * block(j, l), block(i, l) * block(j, k) * u32::from(k != l))
            }))
        };
        let sizes = (1..n).flat_map(|a| (a..=n - a).map(move |b| (a, b)));
        Self { tensor: sizes.map(tensor).collect(), square: (0..=n.into()).map(square).collect() }
    }

    pub(super) fn add_tensor(&self, left: &[u8], right: &[u8], sum: &mut Partition) {
        for (&a, &b) in left.iter().cartesian_product(right) {
            sum.extend(&self.tensor[&(a.min(b), a.max(b))]);
        }
    }

    pub(super) fn add_square(&self, parts: &[u8], sum: &mut Partition) {
        for (i, &a) in parts.iter().enumerate() {
            sum.extend(&self.square[usize::from(a)]);
            self.add_tensor(&[a], &parts[..i], sum);
        }
    }
}

/// A product or a square of blocks with 24 rows in all has at most 24 blocks, each below 2^8.
fn blocks_of(unipotent: &Matrix) -> Partition {
    let mut image = Matrix::identity(unipotent.field(), unipotent.rows());
    let nilpotent = unipotent - &image;
    let mut drops = Vec::new();
    while image.rows() > 0 {
        let next = (&image * &nilpotent).echelon().0;
        drops.push((image.rows() - next.rows()) as u8);
        image = next;
    }
    conjugate(&drops).into_iter().map(|part| part as u8).collect()
}
