//! A node of the search tree: the choices made so far, and everything that they are known to fix.

use std::ops::{Index, IndexMut};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use super::cell::{Cell, Pool};
use super::frame::{Frame, Gain};
use super::operators::Operators;
use super::refine::Slice;
use super::trace::{Halt, Trace};
use crate::algebra::{self, Module};
use crate::linalg::kernel::Layout;
use crate::linalg::{Chain, Flag, Subspace, Variance};
use crate::space::Side;
use crate::{Control, Error, Field, Matrix, Result, Space};

/// The most small subspaces that a side remembers as places to branch.
const NESTS: usize = 4;

/// What all nodes of one search share. The space has no radical.
pub(crate) struct Context<'a> {
    pub space: &'a Space,
    pub control: &'a Control,
    /// Whether tuples and the algebras of the space may be used; tests turn them off.
    pub algebraic: bool,
    slices: [(Matrix, Layout); 2],
    large_adjoint: OnceLock<bool>,
    pub(super) derivations: OnceLock<Option<algebra::Operators>>,
    pub(super) standard_forms: OnceLock<Vec<Matrix>>,
    nodes: AtomicU64,
    /// The search gives up before it passes this many nodes, and records the work that it declined.
    limit: AtomicU64,
    declined: AtomicU64,
}

impl<'a> Context<'a> {
    pub(crate) fn new(space: &'a Space, control: &'a Control, algebraic: bool) -> Self {
        let slices = [Side::Vectors, Side::Forms].map(|side| space.slices(side));
        Self {
            space,
            control,
            algebraic,
            slices,
            large_adjoint: OnceLock::new(),
            derivations: OnceLock::new(),
            standard_forms: OnceLock::new(),
            nodes: AtomicU64::new(0),
            limit: AtomicU64::new(u64::MAX),
            declined: AtomicU64::new(0),
        }
    }

    /// Fails unless the allowance has room for this many nodes.
    pub(super) fn afford(&self, nodes: u64) -> Result<()> {
        if self.nodes().saturating_add(nodes) > self.limit.load(Relaxed) {
            self.declined.store(nodes, Relaxed);
            return Err(Error::Undecided("the allowance of work was used up".into()));
        }
        Ok(())
    }

    /// Announces work that costs as much as this many nodes.
    pub(crate) fn spend(&self, nodes: u64) -> Result<()> {
        self.afford(nodes)?;
        self.nodes.fetch_add(nodes, Relaxed);
        Ok(())
    }

    /// Runs `work` with an allowance of nodes. If that is too small, gives how many are needed at least.
    pub(crate) fn within<T>(&self, allowance: u64, work: impl FnOnce() -> Result<T>) -> Result<Result<T, u64>> {
        let before = self.nodes();
        self.limit.store(before.saturating_add(allowance), Relaxed);
        let result = work();
        self.limit.store(u64::MAX, Relaxed);
        match (result, self.declined.swap(0, Relaxed)) {
            (Err(_), declined @ 1..) => Ok(Err((self.nodes() - before).saturating_add(declined))),
            (result, _) => result.map(Ok),
        }
    }

    /// The work done so far: a clock that does not depend on the machine.
    pub(crate) fn nodes(&self) -> u64 {
        self.nodes.load(Relaxed)
    }

    pub(crate) fn field(&self) -> Field {
        self.space.field()
    }

    pub(crate) fn slices(&self, side: Side) -> &(Matrix, Layout) {
        &self.slices[side as usize]
    }

    /// Whether the forms may have many isometries in common. Large spaces are taken to, unexamined.
    pub(super) fn has_large_adjoint(&self) -> Result<bool> {
        if let Some(&known) = self.large_adjoint.get() {
            return Ok(known);
        }
        let large = self.space.n() > 24 || Module::new(self.space.matrices(), self.control)?.endomorphism_dim() > 2;
        Ok(*self.large_adjoint.get_or_init(|| large))
    }
}

/// What the stabiliser of a node fixes in V, or among the forms.
#[derive(Clone)]
pub(crate) struct Fixed {
    pub flag: Flag,
    /// Points and hyperplanes, indexed by [`Variance`].
    pub frames: [Frame; 2],
    /// Small subspaces, in order of dimension.
    pub(super) nests: Vec<Subspace>,
    /// How many points of each frame have refined the flag.
    pub(super) met: [usize; 2],
}

/// A subspace that the path has chosen.
#[derive(Clone)]
pub(crate) struct Choice {
    pub side: Side,
    pub rows: Matrix,
}

#[derive(Clone)]
pub(crate) struct Node {
    sides: [Fixed; 2],
    pub choices: Vec<Choice>,
    pub(super) slices: Vec<Slice>,
    /// The lengths of the flags when their members were last multiplied out.
    pub(super) multiplied: [usize; 2],
    /// Fixed planes of V, and how many of them have given their bracket.
    pub(super) planes: (Vec<Subspace>, usize),
    /// The number of choices made since the flag of V became complete.
    pub(super) overtime: usize,
    /// The length of the flag of V at the last choice, and the number of choices since it grew.
    length: usize,
    pub(super) idle: usize,
    /// The numbers of fixed forms and vectors after the last spin.
    pub(super) spun: [usize; 2],
    pub(super) operators: Operators,
    pub(super) pools: Vec<Arc<Pool>>,
}

/// A refined node, with its trace and the cell that it branches on, unless it is a leaf.
pub(crate) struct Refined {
    pub node: Node,
    pub trace: Vec<u64>,
    pub cell: Option<Cell>,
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
    pub(crate) fn new(space: &Space) -> Self {
        let side = |n: usize| Fixed {
            flag: Flag::new(space.field(), n),
            frames: [(); 2].map(|()| Frame::new(space.field(), n)),
            nests: Vec::new(),
            met: [0; 2],
        };
        Self {
            sides: [side(space.n()), side(space.m())],
            choices: Vec::new(),
            slices: Vec::new(),
            multiplied: [1; 2],
            planes: (Vec::new(), 0),
            overtime: 0,
            length: 0,
            idle: 0,
            spun: [0; 2],
            operators: Operators::default(),
            pools: Vec::new(),
        }
    }

    /// The fixed points of one side.
    pub(crate) fn frame(&self, side: Side) -> &Frame {
        &self[side].frames[Variance::Vector as usize]
    }

    /// Whether the node would be a leaf for the solver of tuples once all forms are fixed.
    pub(crate) fn allows_tuple(&self, context: &Context) -> bool {
        context.algebraic && context.field().p() > 2 && self.choices.iter().all(|choice| choice.side == Side::Forms)
    }

    /// The refined child that also fixes the span of the rows of `choice`.
    pub(crate) fn child(&self, context: &Context, choice: Choice, trace: &mut Trace) -> Result<Refined, Halt> {
        self.individualised(context, choice, trace)?.refined(context, trace)
    }

    /// The start of a child's trace: what follows without a scan.
    pub(super) fn opening(&self, context: &Context, choice: Choice) -> Result<Vec<u64>, Halt> {
        let trace = &mut Trace::bounded(None);
        self.individualised(context, choice, trace)?.refine(context, trace)?;
        trace.finish()
    }

    fn individualised(&self, context: &Context, choice: Choice, trace: &mut Trace) -> Result<Self, Halt> {
        context.spend(1)?;
        let mut node = self.clone();
        node.overtime += usize::from(self[Side::Vectors].flag.is_complete());
        node.length = self[Side::Vectors].flag.length();
        node.idle += 1;
        if choice.rows.rows() == 1 {
            node.fix(choice.side, Variance::Vector, choice.rows.data(), trace)?;
        } else {
            node.meet(choice.side, Variance::Vector, &Chain::single(choice.rows.clone()), trace)?;
        }
        node.choices.push(choice);
        Ok(node)
    }

    pub(crate) fn refined(mut self, context: &Context, trace: &mut Trace) -> Result<Refined, Halt> {
        let cell = loop {
            self.refine(context, trace)?;
            if self[Side::Vectors].flag.length() > self.length {
                self.idle = 0;
            }
            if let Some(cell) = self.choose(context, trace)?
                && !self.apply_relations(context, cell.as_ref().map_or(0, |cell| cell.size), trace)?
            {
                break cell;
            }
        };
        Ok(Refined { node: self, trace: trace.finish()?, cell })
    }

    /// Records a fixed point or hyperplane; a zero row is only an invariant.
    pub(super) fn fix(&mut self, side: Side, variance: Variance, row: &[u32], trace: &mut Trace) -> Result<(), Halt> {
        let frame = &mut self[side].frames[variance as usize];
        match frame.insert(row) {
            Gain::Independent => Ok(()),
            Gain::Dependent(coordinates, free) => trace.push_elements(frame.points().field().q(), &coordinates, free),
        }
    }

    /// Refines a flag by a fixed chain, and keeps the points, hyperplanes and small subspaces that turn up.
    pub(super) fn meet(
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
                if side == Side::Vectors && rows.rows() == 2 && self.planes.0.len() < 2 * self[Side::Forms].flag.dim() {
                    let plane = Subspace::new(rows.clone());
                    self.planes.0.extend((!self.planes.0.contains(&plane)).then_some(plane));
                }
                self.add_nest(side, rows);
            }
        }
        Ok(())
    }

    pub(super) fn add_nest(&mut self, side: Side, rows: Matrix) {
        let nests = &mut self[side].nests;
        let place = nests.partition_point(|nest| nest.dim() <= rows.rows());
        if place < NESTS {
            let nest = Subspace::new(rows);
            if !nests.contains(&nest) {
                nests.insert(place, nest);
                nests.truncate(NESTS);
            }
        }
    }
}
