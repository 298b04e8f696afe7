//! Jordan blocks: their tensor products, and the invariant subspaces of a matrix with given blocks.

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::Zero;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::pattern::pairs;
use crate::linalg::{gaussian_binomial, gl_order};
use crate::{Control, Field, Matrix, Result};

/// Block sizes, largest first.
pub(super) type Partition = Vec<u8>;

/// A matrix up to what its invariant subspaces can see: the degree and the blocks of each primary component.
pub(super) type Module = Vec<(u16, Partition)>;

pub(super) fn partitions(n: usize) -> Vec<Partition> {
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
    extend(&mut Vec::new(), n as u8, &mut all);
    all
}

fn conjugate(parts: &[u8]) -> Vec<usize> {
    (0..parts.first().copied().unwrap_or(0)).map(|i| parts.iter().filter(|&&part| part > i).count()).collect()
}

/// The number of unipotent matrices over GF(q) with these blocks.
pub(super) fn class_size(parts: &[u8], q: &BigUint) -> BigUint {
    let multiplicities = parts.iter().dedup_with_count().map(|(count, _)| count).collect_vec();
    let squares = |numbers: &[usize]| numbers.iter().map(|x| x * x).sum::<usize>();
    let radical = q.pow((squares(&conjugate(parts)) - squares(&multiplicities)) as u32);
    let centraliser = multiplicities.iter().map(|&k| gl_order(k, q)).product::<BigUint>() * radical;
    gl_order(parts.iter().map(|&part| usize::from(part)).sum(), q) / centraliser
}

/// The blocks of the tensor products and exterior squares of single unipotent blocks. They depend on the
/// characteristic, so they are read off the ranks of powers.
pub(super) struct Blocks {
    tensor: FxHashMap<(u8, u8), Partition>,
    square: Vec<Partition>,
}

impl Blocks {
    pub(super) fn new(field: Field, n: usize) -> Self {
        let block = |i: usize, j: usize| u32::from(i == j || i + 1 == j);
        let tensor = |(a, b): (usize, usize)| {
            let g = Matrix::from_fn(field, a * b, a * b, |i, j| block(i / b, j / b) * block(i % b, j % b));
            ((a as u8, b as u8), blocks_of(&g))
        };
        let square = |a: usize| {
            let basis = pairs(a).collect_vec();
            blocks_of(&Matrix::from_fn(field, basis.len(), basis.len(), |row, column| {
                let ((i, j), (k, l)) = (basis[row], basis[column]);
                field.sub(block(i, k) * block(j, l), block(i, l) * block(j, k))
            }))
        };
        let sizes = (1..n).flat_map(|a| (a..=n - a).map(move |b| (a, b)));
        Self { tensor: sizes.map(tensor).collect(), square: (0..=n).map(square).collect() }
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

/// The number of submodules of each length up to `top`, in a primary module with residue field GF(q).
///
/// By Birkhoff's formula, those with conjugate partition u in a module with conjugate partition l number the product
/// over i of q^(u_(i+1) (l_i - u_i)) times the Gaussian binomial [l_i - u_(i+1), u_i - u_(i+1)].
fn submodules(parts: &[u8], q: &BigUint, top: usize) -> Vec<BigUint> {
    let top = top.min(parts.iter().map(|&part| usize::from(part)).sum());
    // The counts so far, by the last u_i and by length.
    let mut counts = vec![vec![BigUint::ZERO; top + 1]];
    counts[0][0] = 1u32.into();
    for l in conjugate(parts).into_iter().rev() {
        let mut next = vec![vec![BigUint::ZERO; top + 1]; l.min(top) + 1];
        for (below, by_length) in counts.iter().enumerate() {
            let Some(shortest) = by_length.iter().position(|count| !count.is_zero()) else { continue };
            for (u, sums) in next.iter_mut().enumerate().take(top - shortest + 1).skip(below) {
                let factor = q.pow((below * (l - u)) as u32) * gaussian_binomial(l - below, u - below, q);
                sums[u..].iter_mut().zip(by_length).for_each(|(sum, count)| *sum += count * &factor);
            }
        }
        counts = next;
    }
    (0..=top).map(|length| counts.iter().map(|by_length| &by_length[length]).sum()).collect()
}

/// The weighted sum, over the modules, of the number of invariant subspaces in each dimension up to `top`.
pub(super) fn invariant_subspaces(
    q: &BigUint,
    modules: FxHashMap<Module, BigUint>,
    top: usize,
    control: &Control,
) -> Result<Vec<BigUint>> {
    let components = modules.keys().flatten().unique().cloned().collect_vec();
    control.begin("counting invariant subspaces", (components.len() + modules.len()) as f64);
    let known: FxHashMap<(u16, Partition), Vec<BigUint>> = components
        .into_par_iter()
        .map(|(degree, parts)| {
            control.check()?;
            control.advance(1);
            let counts = submodules(&parts, &q.pow(degree.into()), top / usize::from(degree));
            Ok(((degree, parts), counts))
        })
        .collect::<Result<_>>()?;
    let zero = || vec![BigUint::ZERO; top + 1];
    let add = |mut a: Vec<BigUint>, b: Vec<BigUint>| {
        a.iter_mut().zip(b).for_each(|(x, y)| *x += y);
        Ok(a)
    };
    modules
        .into_par_iter()
        .map(|(module, weight)| {
            control.check()?;
            control.advance(1);
            let mut product = zero();
            product[0] = 1u32.into();
            // Components of high degree come first, while the product is sparse. Each has constant term 1.
            for component in module.iter().rev() {
                let (degree, counts) = (usize::from(component.0), &known[component]);
                for i in (0..=top).rev() {
                    let (low, high) = product.split_at_mut(i + 1);
                    if !low[i].is_zero() {
                        let targets = high.iter_mut().skip(degree - 1).step_by(degree);
                        targets.zip(&counts[1..]).for_each(|(sum, count)| *sum += &low[i] * count);
                    }
                }
            }
            Ok(product.into_iter().map(|count| count * &weight).collect())
        })
        .try_reduce(zero, add)
}
