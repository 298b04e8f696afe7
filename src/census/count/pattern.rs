//! Which products of two eigenvalues agree, and a canonical form for that under renumbering.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::torus::Torus;

/// A partition of the pairs of n eigenvalues, n at least 3. Classes are numbered in order of appearance.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Pattern {
    n: usize,
    classes: Box<[u16]>,
}

/// The pairs j < i < n, in the order in which patterns store them.
pub(super) fn pairs(n: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
    (0..n).flat_map(|i| (0..i).map(move |j| (i, j)))
}

fn mix(x: impl Hash) -> u64 {
    let x = FxBuildHasher.hash_one(x);
    (x ^ x >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29)
}

impl Pattern {
    pub(super) fn new<T: Hash + Eq>(n: usize, mut product: impl FnMut(usize, usize) -> T) -> Self {
        let mut seen = FxHashMap::with_capacity_and_hasher(n * n / 2, FxBuildHasher);
        let class = |(i, j)| {
            let next = seen.len() as u16;
            *seen.entry(product(i, j)).or_insert(next)
        };
        Self { n, classes: pairs(n).map(class).collect() }
    }

    /// The class of the product of two different places.
    pub(super) fn class(&self, i: usize, j: usize) -> usize {
        let (high, low) = (i.max(j), i.min(j));
        self.classes[high * (high - 1) / 2 + low].into()
    }

    /// Whether two places hold the same eigenvalue: whether their products with a third agree.
    pub(super) fn equal(&self, i: usize, j: usize) -> bool {
        let third = (0..3).find(|&k| k != i && k != j).unwrap_or_default();
        self.class(i, third) == self.class(j, third)
    }

    /// One pair from each class, with the size of the class.
    pub(super) fn classes(&self) -> Vec<((usize, usize), usize)> {
        let mut found: Vec<((usize, usize), usize)> = Vec::new();
        for (pair, &class) in pairs(self.n).zip(&self.classes) {
            match found.get_mut(usize::from(class)) {
                Some((_, size)) => *size += 1,
                None => found.push((pair, 1)),
            }
        }
        found
    }

    /// Calls `visit` on renumberings of the pattern that commute with Frobenius, until it returns false.
    ///
    /// These are the leaves of an individualisation and refinement tree: their set depends on the pattern's orbit
    /// alone, and each occurs once for each automorphism.
    pub(super) fn renumberings(&self, torus: &Torus, visit: &mut impl FnMut(Self) -> bool) {
        let lengths = torus.cycles.iter().flat_map(|&d| std::iter::repeat_n(d as u64, d));
        self.branch(torus, lengths.collect(), &[], visit);
    }

    fn branch(&self, torus: &Torus, colours: Vec<u64>, order: &[usize], visit: &mut impl FnMut(Self) -> bool) -> bool {
        if order.len() == self.n {
            return visit(Self::new(self.n, |i, j| self.class(order[i], order[j])));
        }
        // The next cycle to be numbered is a longest one that is left, entered at a place of least colour.
        let cycle = |start: usize| {
            std::iter::successors(Some(start), move |&i| Some(torus.frobenius[i]).filter(|&next| next != start))
        };
        let length = cycle(order.len()).count();
        let open = || (0..self.n).filter(|i| !order.contains(i) && cycle(*i).count() == length);
        let least = |colours: &[u64]| {
            let least = open().map(|i| colours[i]).min();
            open().filter(|&i| Some(colours[i]) == least).collect::<Vec<_>>()
        };
        let mut colours = colours;
        let mut starts = least(&colours);
        if starts.len() > 1 {
            colours = self.refined(torus, &self.refined(torus, &colours));
            starts = least(&colours);
        }
        starts.into_iter().all(|start| {
            let (mut colours, mut order) = (colours.clone(), order.to_vec());
            for i in cycle(start) {
                colours[i] = mix((order.len(), u64::MAX));
                order.push(i);
            }
            self.branch(torus, colours, &order, visit)
        })
    }

    fn refined(&self, torus: &Torus, colours: &[u64]) -> Vec<u64> {
        let mut of_class = vec![0u64; self.classes.len()];
        for ((i, j), &class) in pairs(self.n).zip(&self.classes) {
            let sum = &mut of_class[usize::from(class)];
            *sum = sum.wrapping_add(mix((colours[i].min(colours[j]), colours[i].max(colours[j]), 1)));
        }
        let of_place = |i: usize| {
            let others = (0..self.n).filter(|&j| j != i).map(|j| mix((colours[j], of_class[self.class(i, j)])));
            mix((colours[i], colours[torus.frobenius[i]], others.fold(0, u64::wrapping_add)))
        };
        (0..self.n).map(of_place).collect()
    }
}
