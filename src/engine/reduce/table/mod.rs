//! The search for small 2-groups, in which a vector is a word and all vectors are coloured at once.
//!
//! It is a second tree for the one walk. A vector that is alone in its colour is fixed, and a node branches on the rarest
//! colour outside the span of the fixed vectors.

mod orbits;
mod squares;

use itertools::Itertools;

use super::reduction::{Answer, Job, Pair, Reduction, Subject};
use super::symmetry::Symmetry;
use crate::engine::leaf::Leaf;
use crate::engine::node::{Orbits, Stop, hash};
use crate::engine::tree::{Branching, Child, Children, SearchTree, walk};
use crate::{BigUint, Control, Field, Matrix, Result, Space};
use orbits::{WordOrbits, sums};
use squares::{Table, Word};

pub(crate) struct SmallTwoGroup;

impl Reduction for SmallTwoGroup {
    fn recognise(&mut Subject { space, job, .. }: &mut Subject) -> Result<Option<Self>> {
        let limits = &job.rules.thresholds.reductions;
        Ok((space.is_quadratic() && space.n() <= limits.table_most_n && space.m() <= limits.table_most_m)
            .then_some(Self))
    }

    fn name(&self) -> &'static str {
        "a small 2-group"
    }

    fn solve(&self, space: &Space, job: Job) -> Result<Symmetry> {
        let tree = WordTree { field: space.field(), table: Table::new(space), control: job.control };
        let (leaf, _) = walk(&tree, &Node::new(tree.table.root(), Vec::new(), 0))?;
        Symmetry::of_leaf(leaf, job.generators, job.control)
    }

    fn compare(&self, other: &dyn Reduction, pair: &Pair) -> Result<Answer> {
        pair.by_orders(self, other)
    }
}

struct WordTree<'a> {
    field: Field,
    table: Table,
    control: &'a Control,
}

struct Node {
    colours: Vec<u32>,
    /// Independent fixed vectors.
    basis: Vec<Word>,
    /// A bit for each of those that was chosen.
    chosen: u32,
    /// Empty for a leaf.
    cell: Vec<Word>,
    /// The number of fixed vectors, and a hash of the colours.
    trace: [u64; 2],
}

impl Node {
    fn new(colours: Vec<u32>, mut basis: Vec<Word>, chosen: u32) -> Self {
        let mut in_span = vec![false; colours.len()];
        sums(&basis).into_iter().for_each(|x| in_span[usize::from(x)] = true);
        // A key is a colour above a vector, so that one sort gives the classes.
        let keys = colours
            .iter()
            .zip(0..)
            .map(|(&colour, x)| u64::from(colour) << Word::BITS | x)
            .sorted_unstable()
            .collect_vec();
        let colour = |&key: &u64| key >> Word::BITS;
        let vector = |&key: &u64| key as Word;
        let classes = || keys.chunk_by(|a, b| colour(a) == colour(b));
        for v in classes().filter(|class| class.len() == 1).map(|class| vector(&class[0])) {
            if !in_span[usize::from(v)] {
                sums(&basis).into_iter().for_each(|x| in_span[usize::from(x ^ v)] = true);
                basis.push(v);
            }
        }
        let is_open = |key: &&u64| !in_span[usize::from(vector(key))];
        let rarest = classes().filter(|class| class.iter().any(|key| is_open(&key))).min_by_key(|class| class.len());
        let cell = rarest.into_iter().flatten().filter(is_open).map(vector).collect();
        let trace = [basis.len() as u64, hash(keys.iter().map(colour))];
        Self { colours, basis, chosen, cell, trace }
    }
}

impl SearchTree for WordTree<'_> {
    type Node = Node;
    type Level = ();

    fn trace(node: &Node) -> &[u64] {
        &node.trace
    }

    fn leaf(&self, node: &Node) -> Result<Option<(Leaf, ())>, Stop> {
        if !node.cell.is_empty() {
            return Ok(None);
        }
        let n = self.table.n;
        let basis = Matrix::from_fn(self.field, n, n, |i, j| u32::from(node.basis[i] >> j & 1));
        // The places of the choices make equal certificates carry one path to the other. Equal traces imply equal
        // places, so these never decide the order.
        let certificate = self.table.certificate(&node.basis).into_iter().map(u32::from).chain([node.chosen]).collect();
        Ok(Some((Leaf { basis, certificate, order: 1u32.into(), generators: Vec::new(), tuple: None }, ())))
    }

    fn branching<'a>(&'a self, parent: &'a Node, _: bool) -> Result<Branching<'a, Node>, Stop> {
        self.control.check()?;
        let children = Box::new(InTurn { tree: self, parent, vectors: parent.cell.iter() });
        Ok(Branching { children, orbits: Box::new(WordOrbits::new(self.table.n)) })
    }

    fn child(&self, parent: &Node, code: u64) -> Result<Node, Stop> {
        let v = code as Word;
        let basis = [&parent.basis[..], &[v]].concat();
        Ok(Node::new(self.table.child(&parent.colours, v.into()), basis, parent.chosen | 1 << parent.basis.len()))
    }

    fn level(&self, _: &Node, _: BigUint) -> Result<(), Stop> {
        Ok(())
    }
}

/// The children one at a time, since a node is too cheap to share among threads.
struct InTurn<'a> {
    tree: &'a WordTree<'a>,
    parent: &'a Node,
    vectors: std::slice::Iter<'a, Word>,
}

impl Children<Node> for InTurn<'_> {
    fn next(&mut self, orbits: &mut dyn Orbits, bound: Option<&[u64]>) -> Result<Vec<Child<Node>>, Stop> {
        for code in self.vectors.by_ref().map(|&v| u64::from(v)) {
            if orbits.is_done(code) {
                continue;
            }
            let child = self.tree.child(self.parent, code)?;
            if bound.is_none_or(|bound| child.trace[..] <= *bound) {
                return Ok(vec![Child { code, node: Some(Box::new(child)) }]);
            }
            orbits.finish(&[code])?;
        }
        Ok(Vec::new())
    }
}
