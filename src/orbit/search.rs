//! The search over flags of V, by individualisation and refinement (McKay).
//!
//! A node fixes a subspace of V, and its children add one point each. Only the rarest kind of point is tried. At a leaf
//! the flag is complete, and the object has a normal form under the triangular group that is left. The canonical form
//! is the least of those. Two leaves with one form give an automorphism, and a child is skipped once automorphisms take
//! it to one that has been searched. The order of the group is that of the least leaf's stabiliser, times the lengths
//! of the orbits of the points on the path to it.

use std::cmp::Ordering;

use itertools::Itertools;
use num_bigint::BigUint;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::chain::{FlagChain, MOST_POINTS, normalise, too_many_points};
use super::tensors::{Flags, Tensors};
use crate::linalg::{Subspace, Variance, points};
use crate::{Control, Error, Matrix, Result};

/// From this many points on, it pays to ask first whether the whole special linear group on them fixes the object.
const MANY_POINTS: u64 = 64;

/// Points are coloured this many at a time, and on several threads if there are more.
const CHUNK: usize = 128;

/// The leaves that are kept to find automorphisms by, beside the least.
const KEPT_LEAVES: usize = 1 << 15;

/// The subgroup that a normal form is taken under, by its image on V.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Under {
    /// The stabiliser of the flag of the basis.
    Flag,
    /// The stabiliser of the basis itself.
    Basis,
}

/// The normal form of an object on one basis of V.
#[derive(Debug)]
pub(crate) struct Leaf<Details> {
    /// Subspaces in reduced echelon form. Each may lie in a module that those before it determine.
    pub forms: Vec<Matrix>,
    /// The basis on which the object has that form.
    pub basis: Matrix,
    /// The order of the image on V of its stabiliser.
    pub order: BigUint,
    pub details: Details,
}

/// What is searched: one subspace, or a tower of them.
pub(crate) trait Object {
    type Details;

    /// The normal form on a basis. It may be `None` if its forms come after `bound`.
    fn normal_form(
        &self,
        basis: &Matrix,
        under: Under,
        bound: Option<&[Matrix]>,
    ) -> Result<Option<Leaf<Self::Details>>>;

    /// Generators of the image on V of the stabiliser of a leaf, on the leaf's basis.
    fn stabiliser(&self, leaf: &Leaf<Self::Details>) -> Result<Vec<Matrix>>;

    /// Whether the object is the same on a basis as after each of some changes of it.
    fn is_fixed_by(&self, basis: &Matrix, changes: &[Matrix]) -> Result<bool> {
        let Some(first) = self.normal_form(basis, Under::Basis, None)? else { return Ok(false) };
        for change in changes {
            let other = self.normal_form(&(change * basis), Under::Basis, Some(&first.forms))?;
            if other.is_none_or(|other| other.forms != first.forms) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// The bases of V among which the canonical one is sought.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Frames<'a> {
    /// All that fit the invariant flag.
    All,
    /// The images of a basis under a group, whose matrices are on that basis.
    Orbit { chain: &'a FlagChain, basis: &'a Matrix },
}

#[derive(Debug)]
pub(crate) struct Canonised<Details> {
    pub leaf: Leaf<Details>,
    /// The order of the group that automorphisms of the object induce on V.
    pub order: BigUint,
    /// Maps of V that generate it together with the stabiliser of the leaf.
    pub generators: Vec<Matrix>,
}

/// The canonical form of an object, which determines `tensors` and their refined `flags`.
pub(crate) fn search<O: Object>(
    object: &O,
    frames: Frames,
    tensors: &Tensors,
    flags: Flags,
    control: &Control,
) -> Result<Canonised<O::Details>> {
    let basis = match frames {
        Frames::All => flags.top().basis(Variance::Vector).clone(),
        Frames::Orbit { basis, .. } => basis.clone(),
    };
    let mut walk =
        Walk { object, frames, tensors, control, kinds: Vec::new(), least: None, leaves: FxHashMap::default() };
    let outcome = walk.visit(Node { flags, basis, level: 0 }, &mut Vec::new())?;
    match (outcome, walk.least) {
        (Outcome::Searched(Subtree { order: Some(order), automorphisms }), Some(least)) => {
            let moving = automorphisms.into_iter().filter(|automorphism| !automorphism.fixes_least_leaf);
            Ok(Canonised { leaf: least, order, generators: moving.map(|found| found.matrix).collect() })
        }
        _ => Err(Error::Internal("the search over flags reached no leaf".into())),
    }
}

#[derive(Clone)]
struct Node {
    flags: Flags,
    basis: Matrix,
    /// In a chain, the number of members of the flag that are chosen.
    level: usize,
}

/// The invariants by which the nodes of one depth are compared. A leaf has no children.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Kind {
    children: u64,
    colour: u64,
    trace: u64,
}

/// The points that a node could add to the subspace `below`.
struct Choice {
    below: Matrix,
    points: Matrix,
    /// If the points are known to be one orbit: its length, and automorphisms that make it so. Just one is listed then.
    orbit: Option<(u64, Vec<Matrix>)>,
}

/// A map of V that an automorphism induces.
struct Automorphism {
    matrix: Matrix,
    fixes_least_leaf: bool,
}

#[derive(Default)]
struct Subtree {
    /// If it holds the least leaf so far, the order of the stabiliser of its root.
    order: Option<BigUint>,
    /// They fix its root, and generate that stabiliser if the order is given.
    automorphisms: Vec<Automorphism>,
}

enum Outcome {
    Searched(Subtree),
    /// An automorphism takes an earlier child of the node at this depth to the one that is being searched.
    Repeated {
        depth: usize,
        automorphism: Matrix,
    },
}

/// A leaf that has been met.
struct Visit {
    path: Vec<usize>,
    basis: Matrix,
}

struct Walk<'a, O: Object> {
    object: &'a O,
    frames: Frames<'a>,
    tensors: &'a Tensors,
    control: &'a Control,
    /// The least kinds so far, by depth.
    kinds: Vec<Kind>,
    least: Option<Leaf<O::Details>>,
    /// The leaves below those kinds, by their forms.
    leaves: FxHashMap<Vec<Matrix>, Visit>,
}

impl<O: Object> Walk<'_, O> {
    fn visit(&mut self, mut node: Node, path: &mut Vec<usize>) -> Result<Outcome> {
        self.control.check()?;
        let Some(choice) = self.choice(&mut node)? else {
            let is_kept = self.admits(path.len(), Kind::default());
            return if is_kept { self.leaf(&node.basis, path) } else { Ok(Outcome::Searched(Subtree::default())) };
        };
        let (mut kind, children) = self.rarest(&node, &choice)?;
        kind.children = choice.orbit.as_ref().map_or(kind.children, |(length, _)| *length);
        if !self.admits(path.len(), kind) {
            return Ok(Outcome::Searched(Subtree::default()));
        }

        let mut orbits = Orbits::new(&choice, children.iter().map(|child| child.point));
        let mut least: Option<(usize, Subtree)> = None;
        let mut others = Vec::new();
        for (index, child) in children.into_iter().enumerate() {
            if !orbits.begin(index) {
                continue;
            }
            let below = child.node.unwrap_or_else(|| self.child(&node, &choice, child.point).0);
            path.push(index);
            let outcome = self.visit(below, path)?;
            path.pop();
            let subtree = match outcome {
                Outcome::Repeated { depth, .. } if depth < path.len() => return Ok(outcome),
                Outcome::Repeated { automorphism, .. } => {
                    let automorphisms = vec![Automorphism { matrix: automorphism, fixes_least_leaf: false }];
                    Subtree { order: None, automorphisms }
                }
                Outcome::Searched(subtree) => subtree,
            };
            for automorphism in &subtree.automorphisms {
                orbits.join(&automorphism.matrix)?;
            }
            let beaten =
                if subtree.order.is_some() { least.replace((index, subtree)).map(|old| old.1) } else { Some(subtree) };
            others.extend(beaten.into_iter().flat_map(|subtree| subtree.automorphisms).map(|found| found.matrix));
        }

        // Of the automorphisms from other children, only those are kept that the orbits need.
        let (index, mut subtree) = least.unwrap_or_default();
        orbits.reset();
        for automorphism in subtree.automorphisms.iter().filter(|_| !others.is_empty()) {
            orbits.join(&automorphism.matrix)?;
        }
        for matrix in others {
            if orbits.join(&matrix)? {
                subtree.automorphisms.push(Automorphism { matrix, fixes_least_leaf: false });
            }
        }
        let (length, transitive) = choice.orbit.unwrap_or_else(|| (orbits.length(index), Vec::new()));
        subtree
            .automorphisms
            .extend(transitive.into_iter().map(|matrix| Automorphism { matrix, fixes_least_leaf: false }));
        subtree.order = subtree.order.map(|order| order * length);
        Ok(Outcome::Searched(subtree))
    }

    /// Whether a node of this kind can lead to the least leaf. If it beats all so far, they are forgotten.
    fn admits(&mut self, depth: usize, kind: Kind) -> bool {
        match self.kinds.get(depth).map_or(Ordering::Less, |least| kind.cmp(least)) {
            Ordering::Greater => return false,
            Ordering::Equal => {}
            Ordering::Less => {
                self.kinds.truncate(depth);
                self.kinds.push(kind);
                self.least = None;
                self.leaves.clear();
            }
        }
        true
    }

    fn leaf(&mut self, basis: &Matrix, path: &[usize]) -> Result<Outcome> {
        let bound = self.least.as_ref().map(|least| &least.forms[..]);
        let Some(leaf) = self.object.normal_form(basis, Under::Flag, bound)? else {
            return Ok(Outcome::Searched(Subtree::default()));
        };
        self.control.advance(1);
        if let Some(earlier) = self.leaves.get(&leaf.forms) {
            let depth = earlier.path.iter().zip(path).take_while(|(a, b)| a == b).count();
            return Ok(Outcome::Repeated { depth, automorphism: &earlier.basis.inverted() * &leaf.basis });
        }
        let is_least = bound.is_none_or(|bound| leaf.forms.iter().map(Matrix::data).lt(bound.iter().map(Matrix::data)));
        if is_least || self.leaves.len() < KEPT_LEAVES {
            self.leaves.insert(leaf.forms.clone(), Visit { path: path.to_vec(), basis: leaf.basis.clone() });
        }
        if !is_least {
            return Ok(Outcome::Searched(Subtree::default()));
        }
        let mut subtree = Subtree { order: Some(leaf.order.clone()), automorphisms: Vec::new() };
        // With no choice on the path there is nothing to prune.
        if self.kinds.iter().any(|kind| kind.children > 1) {
            let inverse = leaf.basis.inverted();
            for change in self.object.stabiliser(&leaf)? {
                let matrix = &(&inverse * &change) * &leaf.basis;
                subtree.automorphisms.push(Automorphism { matrix, fixes_least_leaf: true });
            }
        }
        self.least = Some(leaf);
        Ok(Outcome::Searched(subtree))
    }

    /// What the node has to choose, if it is no leaf. Levels that leave no choice are passed.
    fn choice(&self, node: &mut Node) -> Result<Option<Choice>> {
        let Frames::Orbit { chain, .. } = self.frames else { return self.choice_in_flag(node) };
        while let Some(level) = chain.levels.get(node.level) {
            if level.points().rows() > 1 {
                let below = node.basis.select_rows(0..node.level);
                return Ok(Some(Choice { below, points: level.points() * &node.basis, orbit: None }));
            }
            node.basis = level.descend(&node.basis, 0);
            node.level += 1;
        }
        Ok(None)
    }

    /// The points of the smallest factor of the invariant flag that is no line.
    fn choice_in_flag(&self, node: &Node) -> Result<Option<Choice>> {
        let field = node.basis.field();
        let Some(cell) = node.flags.top().cells().filter(|cell| cell.len() > 1).min_by_key(|cell| cell.len()) else {
            return Ok(None);
        };
        let below = node.basis.select_rows(0..cell.start);
        let count = (0..cell.len()).try_fold(0u64, |count, _| count.checked_mul(field.p().into())?.checked_add(1));
        let count = count.ok_or_else(too_many_points)?;
        if count >= MANY_POINTS {
            let changes = special_linear_generators(&node.basis, cell.clone());
            if self.object.is_fixed_by(&node.basis, &changes)? {
                let inverse = node.basis.inverted();
                let maps = changes.iter().map(|change| &(&inverse * change) * &node.basis).collect();
                return Ok(Some(Choice {
                    below,
                    points: node.basis.select_rows([cell.start]),
                    orbit: Some((count, maps)),
                }));
            }
        }
        if count > MOST_POINTS as u64 {
            return Err(too_many_points());
        }
        let coefficients = Matrix::from_rows(field, cell.len(), points(field, cell.len()));
        Ok(Some(Choice { below, points: &coefficients * &node.basis.select_rows(cell), orbit: None }))
    }

    fn child(&self, node: &Node, choice: &Choice, point: usize) -> (Node, u64) {
        child(self.frames, self.tensors, node, choice, point)
    }

    /// The points of the rarest colour, and among them those of the rarest trace.
    fn rarest(&self, node: &Node, choice: &Choice) -> Result<(Kind, Vec<Child>)> {
        let Self { frames, tensors, control, .. } = *self;
        let count = choice.points.rows();
        let colours =
            in_chunks(count, control, |chunk| tensors.colours(&node.flags, &choice.below, &choice.points, chunk))?;
        let colour = rarest_value(colours.iter().copied());
        let points = colours.iter().positions(|&other| other == colour).collect_vec();
        let refined = in_chunks(points.len(), control, |chunk| {
            let refine = |&point: &usize| {
                let (node, trace) = child(frames, tensors, node, choice, point);
                Child { point, trace, node: (points.len() <= CHUNK).then_some(node) }
            };
            points[chunk].iter().map(refine).collect()
        })?;
        let trace = rarest_value(refined.iter().map(|child| child.trace));
        let children = refined.into_iter().filter(|child| child.trace == trace).collect_vec();
        Ok((Kind { children: children.len() as u64, colour, trace }, children))
    }
}

struct Child {
    point: usize,
    trace: u64,
    /// Where there are many children, it is made again when it is needed.
    node: Option<Node>,
}

/// The node that adds a point, and the trace of its refinement.
fn child(frames: Frames, tensors: &Tensors, node: &Node, choice: &Choice, point: usize) -> (Node, u64) {
    let mut chosen = choice.below.clone();
    chosen.push_row(choice.points.row(point));
    let mut flags = node.flags.clone();
    let trace = tensors.refine(&mut flags, Some(&chosen));
    let basis = match frames {
        Frames::All => flags.top().basis(Variance::Vector).clone(),
        Frames::Orbit { chain, .. } => chain.levels[node.level].descend(&node.basis, point),
    };
    (Node { flags, basis, level: node.level + 1 }, trace)
}

fn in_chunks<T: Send>(
    count: usize,
    control: &Control,
    work: impl Fn(std::ops::Range<usize>) -> Vec<T> + Sync,
) -> Result<Vec<T>> {
    if count <= CHUNK {
        return Ok(work(0..count));
    }
    let chunk = |index: usize| control.check().map(|()| work(index * CHUNK..count.min((index + 1) * CHUNK)));
    let chunks: Vec<Vec<T>> = (0..count.div_ceil(CHUNK)).into_par_iter().map(chunk).collect::<Result<_>>()?;
    Ok(chunks.into_iter().flatten().collect())
}

/// The least among the values that occur least often.
fn rarest_value(values: impl Iterator<Item = u64>) -> u64 {
    values.sorted_unstable().dedup_with_count().min().map_or(0, |(_, value)| value)
}

/// A transvection and a cycle, which generate the special linear group over a prime field on some rows of a basis.
fn special_linear_generators(basis: &Matrix, rows: std::ops::Range<usize>) -> [Matrix; 2] {
    let field = basis.field();
    let identity = Matrix::identity(field, basis.rows());
    let mut transvection = identity.clone();
    transvection.set(rows.start, rows.start + 1, 1);
    let next = |i: usize| if rows.contains(&i) { rows.start + (i + 1 - rows.start) % rows.len() } else { i };
    let mut cycle = identity.select_rows((0..basis.rows()).map(next));
    if rows.len().is_multiple_of(2) {
        cycle.set(rows.start, rows.start + 1, field.neg(1));
    }
    [transvection, cycle]
}

/// The orbits on a node's children of the automorphisms that are known.
struct Orbits {
    below: Subspace,
    /// The children's points, reduced and scaled.
    points: Matrix,
    indices: FxHashMap<Vec<u32>, usize>,
    /// A forest in which each orbit has its first child as its root.
    parents: Vec<usize>,
}

impl Orbits {
    fn new(choice: &Choice, points: impl Iterator<Item = usize>) -> Self {
        let below = Subspace::new(choice.below.clone());
        let mut points = below.reduce(&choice.points.select_rows(points));
        (0..points.rows()).for_each(|row| normalise(choice.points.field(), points.row_mut(row)));
        let indices = points.iter_rows().map(<[u32]>::to_vec).zip(0..).collect();
        Self { below, parents: (0..points.rows()).collect(), points, indices }
    }

    fn reset(&mut self) {
        self.parents = (0..self.points.rows()).collect();
    }

    fn root(&mut self, mut index: usize) -> usize {
        while self.parents[index] != index {
            self.parents[index] = self.parents[self.parents[index]];
            index = self.parents[index];
        }
        index
    }

    /// Whether a child is the first of its orbit.
    fn begin(&mut self, index: usize) -> bool {
        self.root(index) == index
    }

    fn length(&mut self, index: usize) -> u64 {
        let root = self.root(index);
        (0..self.parents.len()).filter(|&other| self.root(other) == root).count() as u64
    }

    /// Joins each child to its image, and says whether that made the orbits fewer.
    fn join(&mut self, automorphism: &Matrix) -> Result<bool> {
        if self.parents.len() == 1 {
            return Ok(false);
        }
        let mut images = self.below.reduce(&(&self.points * automorphism));
        let mut has_joined = false;
        for index in 0..images.rows() {
            normalise(automorphism.field(), images.row_mut(index));
            let Some(&image) = self.indices.get(images.row(index)) else {
                return Err(Error::Internal("an automorphism does not keep the kind of a point".into()));
            };
            let roots = [index, image].map(|child| self.root(child));
            self.parents[roots[0].max(roots[1])] = roots[0].min(roots[1]);
            has_joined |= roots[0] != roots[1];
        }
        Ok(has_joined)
    }
}
