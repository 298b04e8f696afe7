//! A node of the search tree: the choices made so far, and everything that they are known to fix.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use super::cell::Choice;
use super::context::Context;

use super::frame::{Frame, Gain};
use super::modules::{Counts, Modules, Snapshot};
use super::owned::Owned;
use super::pool::{Pool, Reach};
use super::trace::{Halt, Trace};
use crate::Matrix;
use crate::linalg::{Chain, Flag, Subspace, Variance};
use crate::space::Side;

/// What the stabiliser of a node fixes in V, or among the forms.
#[derive(Clone)]
pub(crate) struct Fixed {
    pub flag: Flag,
    /// Points and hyperplanes, indexed by [`Variance`].
    pub frames: [Frame; 2],
    /// A few subspaces that may be worth ranking, in order of dimension.
    pub small_subspaces: Vec<Subspace>,
}

/// A fixed bilinear form, up to a scalar, on one side times another.
pub(crate) struct Slice {
    pub sides: [Side; 2],
    /// The matrix, and its transpose where the sides differ.
    pub matrices: Vec<Matrix>,
}

#[derive(Clone)]
pub(crate) struct Node {
    sides: [Fixed; 2],
    pub choices: Vec<Choice>,
    pub slices: Vec<Arc<Slice>>,
    /// Fixed planes of V.
    pub planes: Vec<Subspace>,
    pub pools: Vec<Arc<Pool>>,

    pub modules: Option<Arc<Modules>>,
    /// What single methods keep for themselves. Children inherit it.
    pub owned: Owned,
    /// The number of children that the node would have as it stands, once that is known.
    pub width: u64,
    /// The number of choices made since the flag of V became complete.
    pub choices_past_flag: usize,
    /// The length of the flag of V at the last choice.
    length_at_choice: usize,
    /// The number of choices that were made at that length.
    choices_at_length: usize,
    most_small_subspaces: usize,
}

impl Slice {
    pub(crate) fn new(sides: [Side; 2], matrix: Matrix) -> Arc<Self> {
        let transpose = (sides[0] != sides[1]).then(|| matrix.transpose());
        Arc::new(Self { sides, matrices: [matrix].into_iter().chain(transpose).collect() })
    }
}

impl Index<Side> for Node {
    type Output = Fixed;

    fn index(&self, side: Side) -> &Fixed {
        &self.sides[side as usize]
    }
}

impl IndexMut<Side> for Node {
    fn index_mut(&mut self, side: Side) -> &mut Fixed {
        &mut self.sides[side as usize]
    }
}

impl Node {
    /// The root, before any refinement.
    pub(crate) fn new(context: &Context) -> Self {
        let side = |n: usize| Fixed {
            flag: Flag::new(context.field(), n),
            frames: [(); 2].map(|()| Frame::new(context.field(), n)),
            small_subspaces: Vec::new(),
        };
        Self {
            sides: [side(context.space.n()), side(context.space.m())],
            choices: Vec::new(),
            slices: Vec::new(),
            planes: Vec::new(),
            pools: Vec::new(),

            modules: None,
            owned: Owned::default(),
            width: 0,
            choices_past_flag: 0,
            length_at_choice: 0,
            choices_at_length: 0,
            most_small_subspaces: context.thresholds.flags.small_subspaces,
        }
    }

    pub(crate) fn is_root(&self) -> bool {
        self.choices.is_empty()
    }

    /// The fixed points of one side.
    pub(crate) fn frame(&self, side: Side) -> &Frame {
        &self[side].frames[Variance::Vector as usize]
    }

    pub(crate) fn snapshot(&self) -> Snapshot {
        [Side::Vectors, Side::Forms].map(|side| Counts {
            flag_length: self[side].flag.length(),
            points: self.frame(side).len(),
            hyperplanes: self[side].frames[Variance::Covector as usize].len(),
            choices: self.choices.iter().filter(|choice| choice.side == side).count(),
        })
    }

    /// The modules of the derivations, unless the node has learnt more since they were found.
    pub(crate) fn current_modules(&self) -> Option<&Modules> {
        self.modules.as_deref().filter(|modules| modules.snapshot == self.snapshot())
    }

    /// The number of choices that have left the flag of V as it was.
    pub(crate) fn fruitless_choices(&self) -> usize {
        if self[Side::Vectors].flag.length() > self.length_at_choice { 0 } else { self.choices_at_length }
    }

    /// For a complete flag of V: a basis for it, and the places below the diagonal where the stabiliser may have an
    /// entry, deepest first. A fixed point takes the place of the basis vector of its height, and may only be scaled.
    /// Where derivations are known, a vector may move only to what they can lead it to.
    pub(crate) fn triangle(&self) -> (Matrix, Vec<(usize, usize)>) {
        let flag = &self[Side::Vectors].flag;
        let points = self.frame(Side::Vectors).points();
        let n = flag.dim();
        let modules = self.current_modules();
        let mut rigid = vec![false; flag.dim()];
        let (mut basis, kinds) = modules
            .map_or_else(|| (flag.basis(Variance::Vector).clone(), Vec::new()), |modules| modules.graded_basis(flag));
        let is_reached =
            |i: usize, j: usize| modules.is_none_or(|modules| modules.constituents.reaches[kinds[i]][kinds[j]]);
        for (point, height) in points.iter_rows().zip(flag.heights(points)).rev() {
            basis.row_mut(height).copy_from_slice(point);
            rigid[height] = true;
        }
        let places = (1..n).rev().flat_map(|depth| (depth..n).map(move |i| (i, i - depth)));
        (basis, places.filter(|&(i, j)| !rigid[i] && is_reached(i, j)).collect())
    }

    /// Makes this its own child, not yet refined.
    pub(crate) fn choose(&mut self, choice: Choice, trace: &mut Trace) -> Result<(), Halt> {
        self.choices_past_flag += usize::from(self[Side::Vectors].flag.is_complete());
        self.choices_at_length = self.fruitless_choices() + 1;
        self.length_at_choice = self[Side::Vectors].flag.length();
        if choice.rows.rows() == 1 {
            self.fix(choice.side, Variance::Vector, choice.rows.data(), trace)?;
        } else {
            self.meet(choice.side, Variance::Vector, &Chain::single(choice.rows.clone()), trace)?;
        }
        self.choices.push(choice);
        Ok(())
    }

    /// Records a fixed point or hyperplane; a zero row is only an invariant.
    pub(crate) fn fix(&mut self, side: Side, variance: Variance, row: &[u32], trace: &mut Trace) -> Result<(), Halt> {
        let frame = &mut self[side].frames[variance as usize];
        match frame.insert(row) {
            Gain::Independent => Ok(()),
            Gain::Dependent(coordinates, free) => trace.push_elements(frame.points().field().q(), &coordinates, free),
        }
    }

    /// Refines a flag by a fixed chain, and keeps the points, hyperplanes and small subspaces that turn up.
    ///
    /// Frozen: which of them are kept, and in what order.
    pub(crate) fn meet(
        &mut self,
        side: Side,
        variance: Variance,
        chain: &Chain,
        trace: &mut Trace,
    ) -> Result<(), Halt> {
        let meeting = self[side].flag.meet(variance, chain);
        trace.push_ranked(meeting.genericity(), meeting.pattern.iter().flatten().map(|&x| u64::from(x as u32)))?;
        for (variance, rows) in meeting.extremes {
            if rows.rows() == 1 {
                self.fix(side, variance, rows.data(), trace)?;
            } else if variance == Variance::Vector && 2 * rows.rows() <= rows.cols() + 1 {
                // Twice as many brackets as it takes to span W are enough.
                if side == Side::Vectors && rows.rows() == 2 && self.planes.len() < 2 * self[Side::Forms].flag.dim() {
                    let plane = Subspace::new(rows.clone());
                    self.planes.extend((!self.planes.contains(&plane)).then_some(plane));
                }
                self.keep_if_small(side, rows);
            }
        }
        Ok(())
    }

    /// Keeps a new pool, with the subspaces that its classes span and the points that are alone in theirs.
    pub(crate) fn learn(&mut self, pool: &Arc<Pool>, trace: &mut Trace) -> Result<(), Halt> {
        let counts = pool.classes.iter().flat_map(|(&rank, class)| [rank as u64, class.count]);
        trace.push(counts.chain((pool.reach == Reach::Overflown).then_some(0)))?;
        self.pools.push(pool.clone());
        if pool.classes.len() > usize::from(pool.reach == Reach::All) {
            self.meet(pool.side, Variance::Vector, &pool.spans(), trace)?;
        }
        let mut alone = pool.classes.values().filter(|class| class.count == 1);
        alone.try_for_each(|class| self.fix(pool.side, Variance::Vector, pool.vectors(&class.codes).data(), trace))
    }

    /// Keeps fixed sets of forms as places to branch, and says whether there were any.
    pub(crate) fn keep_sets_of_forms(&mut self, sets: &[Matrix]) -> bool {
        let pool = |forms: &Matrix| Arc::new(Pool::of_points(Side::Forms, Subspace::new(forms.clone()), forms));
        self.pools.extend(sets.iter().map(pool));
        !sets.is_empty()
    }

    pub(crate) fn keep_if_small(&mut self, side: Side, rows: Matrix) {
        let most = self.most_small_subspaces;
        let kept = &mut self[side].small_subspaces;
        let place = kept.partition_point(|other| other.dim() <= rows.rows());
        if place < most {
            let subspace = Subspace::new(rows);
            if !kept.contains(&subspace) {
                kept.insert(place, subspace);
                kept.truncate(most);
            }
        }
    }
}
