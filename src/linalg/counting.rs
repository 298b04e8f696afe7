//! Counting and listing vectors, points, subspaces and bases.

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::Pow;

use super::Matrix;
use crate::Field;

/// The order of GL(n, q).
pub(crate) fn gl_order(n: usize, q: &BigUint) -> BigUint {
    // Factors of like size multiply much faster than a long product and a short factor.
    let coprime_part = (1..=n).map(|i| Pow::pow(q, i) - 1u32).tree_reduce(|a, b| a * b);
    coprime_part.unwrap_or(1u32.into()) * Pow::pow(q, n * n.saturating_sub(1) / 2)
}

/// The order of Sp(2r, q).
pub(crate) fn sp_order(r: usize, q: &BigUint) -> BigUint {
    (1..=r).map(|i| Pow::pow(q, 2 * i) - 1u32).product::<BigUint>() * Pow::pow(q, r * r)
}

/// The number of k-dimensional subspaces of GF(q)^n.
pub(crate) fn gaussian_binomial(n: usize, k: usize, q: &BigUint) -> BigUint {
    if k > n {
        return BigUint::ZERO;
    }
    (0..k.min(n - k))
        .fold(BigUint::from(1u32), |count, i| count * (Pow::pow(q, n - i) - 1u32) / (Pow::pow(q, i + 1) - 1u32))
}

/// At most three matrices that generate GL(n, q): a dilation, a transvection and a cycle.
pub(crate) fn gl_generators(field: Field, n: usize) -> Vec<Matrix> {
    let altered = |j: usize, x: u32| {
        let mut a = Matrix::identity(field, n);
        a.set(0, j, x);
        a
    };
    let mut generators = Vec::new();
    if n > 0 && field.q() > 2 {
        generators.push(altered(0, field.primitive()));
    }
    if n > 1 {
        generators.push(altered(1, 1));
        generators.push(Matrix::from_fn(field, n, n, |i, j| u32::from((i + 1) % n == j)));
    }
    generators
}

/// Every vector of GF(q)^n, starting from zero, with the first coordinate running fastest.
pub(crate) fn vectors(field: Field, n: usize) -> impl Iterator<Item = Vec<u32>> + Clone {
    std::iter::successors(Some(vec![0; n]), move |v: &Vec<u32>| {
        let i = v.iter().position(|&x| x + 1 < field.q())?;
        let mut next = v.clone();
        next[..i].fill(0);
        next[i] += 1;
        Some(next)
    })
}

/// One vector from each line of GF(q)^n: the one whose last non-zero entry is 1.
pub(crate) fn points(field: Field, n: usize) -> impl Iterator<Item = Vec<u32>> + Clone {
    (0..n).flat_map(move |last| {
        vectors(field, last).map(move |mut v| {
            v.push(1);
            v.resize(n, 0);
            v
        })
    })
}
