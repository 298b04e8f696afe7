//! The invariant subspaces of a matrix with given Jordan blocks, in every dimension at once.

use super::jordan::{Partition, conjugate};
use super::ring::Ring;

/// What a matrix has at one irreducible factor of its characteristic polynomial.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Primary<B = Partition> {
    pub degree: u16,
    /// If not zero, only the subspaces count that have the factor so many times.
    pub marks: u8,
    pub blocks: B,
}

/// A matrix up to what its invariant subspaces can see, by rising degree.
pub(super) type Module = Vec<Primary>;

impl Primary {
    /// The number of submodules of each length, up to dimension `top`.
    ///
    /// By Birkhoff's formula, those with conjugate partition u in a module with conjugate partition l number the product
    /// over i of q^(u_(i+1) (l_i - u_i)) times the Gaussian binomial [l_i - u_(i+1), u_i - u_(i+1)].
    pub(super) fn submodules<R: Ring>(&self, q: &R, top: usize) -> Vec<R> {
        let degree = usize::from(self.degree);
        let marks = usize::from(self.marks);
        let columns = conjugate(&self.blocks);
        let q = q.power(degree);
        let top = if marks > 0 { marks } else { (top / degree).min(columns.iter().sum()) };
        // The counts so far, by the last u_i and by length.
        let mut counts = vec![vec![R::default(); top + 1]];
        counts[0][0] = R::integer(1);
        for l in columns.into_iter().rev() {
            let mut next = vec![vec![R::default(); top + 1]; l.min(top) + 1];
            for (below, by_length) in counts.iter().enumerate() {
                let Some(shortest) = by_length.iter().position(|count| !count.vanishes()) else { continue };
                let mut binomial = R::integer(1);
                for (u, sums) in next.iter_mut().enumerate().take(top - shortest + 1).skip(below) {
                    if u > below {
                        binomial = q.units(l - u + 1).times(&binomial).exactly_over(&q.units(u - below));
                    }
                    let factor = q.power(below * (l - u)).times(&binomial);
                    sums[u..].iter_mut().zip(by_length).for_each(|(sum, count)| sum.add_product(count, &factor));
                }
            }
            counts = next;
        }
        let mut sums = vec![R::default(); top + 1];
        for by_length in counts {
            sums.iter_mut().zip(&by_length).skip(marks).for_each(|(sum, count)| *sum += count);
        }
        sums
    }
}

/// The number of invariant subspaces in each dimension up to `top`, from the [`Primary::submodules`].
pub(super) fn invariant_subspaces<'a, R: Ring + 'a>(
    module: &Module,
    submodules: impl Fn(&Primary) -> &'a [R],
    top: usize,
) -> Vec<R> {
    let mut product = vec![R::default(); top + 1];
    product[0] = R::integer(1);
    // Components of high degree come first, while the product is sparse.
    for component in module.iter().rev() {
        let degree = usize::from(component.degree);
        let counts = submodules(component);
        for i in (0..=top).rev() {
            let (low, high) = product.split_at_mut(i + 1);
            if !low[i].vanishes() {
                let targets = high.iter_mut().skip(degree - 1).step_by(degree);
                targets.zip(&counts[1..]).for_each(|(sum, count)| sum.add_product(count, &low[i]));
            }
            // The zero subspace counts once, unless the component is marked.
            if component.marks > 0 {
                low[i] = R::default();
            }
        }
    }
    product
}
