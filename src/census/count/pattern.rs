//! Which eigenvalues agree, and the renumberings of that by which its orbit is known.

use std::hash::Hash;

use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::torus::{MOST_PLACES, Torus};

/// A partition of the cells of a torus. Classes are numbered in order of appearance.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Pattern(Box<[u16]>);

impl Pattern {
    /// Joins the cells with equal values, as far as [`Torus::compares`] joins them.
    pub(super) fn new<T: Hash + Eq>(torus: &Torus, value: impl Fn(usize) -> T) -> Self {
        let marks: Vec<T> = (torus.n..torus.places()).map(|i| value(torus.cell(i, i))).collect();
        let mut seen = FxHashMap::with_capacity_and_hasher(torus.cells.len(), FxBuildHasher);
        let mut count = 0;
        let class = |(number, &(i, j))| {
            let value = value(number);
            let counted = torus.is_on_forms((i, j)) && (marks.is_empty() || marks.contains(&value));
            let class = if counted || i == j { *seen.entry((counted, value)).or_insert(count) } else { count };
            count = count.max(class + 1);
            class
        };
        Self(torus.cells.iter().enumerate().map(class).collect())
    }

    pub(super) fn class(&self, cell: usize) -> usize {
        self.0[cell].into()
    }

    /// One of the [`Pattern::leaves`].
    pub(super) fn leaf(&self, torus: &Torus) -> Self {
        Tree { torus, pattern: self }.first_leaf(Node::root(torus))
    }

    /// Some renumberings that commute with Frobenius, and the number of those that keep the pattern.
    ///
    /// They are the leaves of an individualisation and refinement tree, so their set depends on the orbit alone.
    pub(super) fn leaves(&self, torus: &Torus) -> (FxHashSet<Self>, i128) {
        Tree { torus, pattern: self }.leaves(Node::root(torus))
    }
}

/// Colours only steer the numbering. A collision makes more leaves, and no wrong one.
#[inline]
fn mix(a: u64, b: u64) -> u64 {
    let x = (a.rotate_left(23) ^ b).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    x ^ x >> 29
}

/// The places whose bits are raised.
fn places(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = bits.trailing_zeros() as usize;
        bits &= bits.checked_sub(1)?;
        Some(place)
    })
}

/// A numbering of some cycles.
#[derive(Clone, Copy)]
struct Node {
    colours: [u64; MOST_PLACES],
    /// The places that have the first `done` numbers.
    order: [u8; MOST_PLACES],
    done: usize,
    /// A bit for each place that has no number.
    open: u32,
}

impl Node {
    fn root(torus: &Torus) -> Self {
        let mut root = Self { colours: [0; MOST_PLACES], order: [0; MOST_PLACES], done: 0, open: 0 };
        for (i, &kind) in torus.kinds.iter().enumerate() {
            root.colours[i] = mix(kind as u64, 0);
            root.open |= 1 << i;
        }
        root
    }

    /// Numbers the cycle that begins at a place.
    fn enter(&mut self, torus: &Torus, mut place: usize) {
        while self.open >> place & 1 == 1 {
            self.colours[place] = mix(self.done as u64, u64::MAX);
            self.order[self.done] = place as u8;
            self.done += 1;
            self.open ^= 1 << place;
            place = torus.frobenius[place];
        }
    }
}

struct Tree<'a> {
    torus: &'a Torus,
    pattern: &'a Pattern,
}

impl Tree<'_> {
    /// A bit for each place at which the next cycle may be entered: those of the right kind and of least colour.
    fn starts(&self, node: &mut Node) -> u32 {
        let kinds = &self.torus.kinds;
        let mut rounds = 2;
        loop {
            let mut least = u64::MAX;
            let mut starts = 0u32;
            for i in places(node.open).filter(|&i| kinds[i] == kinds[node.done]) {
                if node.colours[i] <= least {
                    if node.colours[i] != least {
                        starts = 0;
                    }
                    starts |= 1 << i;
                    least = node.colours[i];
                }
            }
            // No refinement tells apart places that hold one eigenvalue.
            let eigenvalue = |i: usize| self.pattern.class(self.torus.cell(i, i));
            if rounds == 0 || places(starts).map(eigenvalue).all_equal() {
                return starts;
            }
            self.refine(&mut node.colours);
            rounds -= 1;
        }
    }

    fn refine(&self, colours: &mut [u64; MOST_PLACES]) {
        let cells = &self.torus.cells;
        let classes = &self.pattern.0;
        let old = *colours;
        let mut of_class = vec![0u64; cells.len()];
        for (&(i, j), &class) in cells.iter().zip(classes) {
            let sum = &mut of_class[usize::from(class)];
            *sum = sum.wrapping_add(mix(old[i].wrapping_add(old[j]), u64::from(i == j)));
        }
        for (i, &next) in self.torus.frobenius.iter().enumerate() {
            colours[i] = mix(old[i], old[next]);
        }
        for (&(i, j), &class) in cells.iter().zip(classes) {
            colours[i] = colours[i].wrapping_add(mix(of_class[usize::from(class)], old[j]));
            colours[j] = colours[j].wrapping_add(mix(of_class[usize::from(class)], old[i]));
        }
    }

    fn first_leaf(&self, mut node: Node) -> Pattern {
        while node.open != 0 {
            let start = self.starts(&mut node).trailing_zeros() as usize;
            node.enter(self.torus, start);
        }
        let mut names = vec![u16::MAX; self.torus.cells.len()];
        let mut count = 0;
        let class = |&(i, j): &(usize, usize)| {
            let name = &mut names[self.pattern.class(self.torus.cell(node.order[i].into(), node.order[j].into()))];
            if *name == u16::MAX {
                *name = count;
                count += 1;
            }
            *name
        };
        Pattern(self.torus.cells.iter().map(class).collect())
    }

    /// Two children that share a leaf differ by an automorphism, and so share all. Only the first of them is explored.
    fn leaves(&self, mut node: Node) -> (FxHashSet<Pattern>, i128) {
        if node.open == 0 {
            return (FxHashSet::from_iter([self.first_leaf(node)]), 1);
        }
        let starts = self.starts(&mut node);
        let child = |start: usize| {
            let mut child = node;
            child.enter(self.torus, start);
            child
        };
        let (first, stabiliser) = self.leaves(child(starts.trailing_zeros() as usize));
        let mut others = FxHashSet::default();
        let mut orbit = 1;
        for start in places(starts).skip(1) {
            let leaf = self.first_leaf(child(start));
            if first.contains(&leaf) {
                orbit += 1;
            } else if !others.contains(&leaf) {
                others.extend(self.leaves(child(start)).0);
            }
        }
        others.extend(first);
        (others, stabiliser * orbit)
    }
}
