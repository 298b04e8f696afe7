//! Makes the nodes of the tree, by the lists of methods that the rules give. It knows no method by name.

use crate::engine::event::Label;
use crate::engine::leaf::{Leaf, LeafSolver};
use crate::engine::node::{Cell, Choice, Context, Halt, Node, Stop, Trace};
use crate::engine::refine::{NewRefiner, Refiner, Step};
use crate::engine::select::{Chooser, Narrower, Selection, Selector};
use crate::space::Side::Vectors;
use crate::{Error, Result};

/// In each list, an earlier entry goes first.
pub(crate) struct Methods {
    /// Each runs once, on the root.
    pub openers: &'static [NewRefiner],
    /// They run on every node until all stall.
    pub refiners: &'static [NewRefiner],
    /// They run once a node knows how many children it would have. They keep no state.
    pub last_refiners: &'static [NewRefiner],
    pub selectors: &'static [&'static dyn Selector],
    pub narrowers: &'static [Narrower],
    pub leaves: &'static [&'static dyn LeafSolver],
}

/// The search tree of one space.
pub(crate) struct Tree<'a> {
    pub context: Context<'a>,
    methods: &'a Methods,
}

/// A node, with the scratch state of its refiners.
pub(crate) struct State {
    pub node: Node,
    refiners: Vec<Box<dyn Refiner>>,
    /// The trace of the openers, until the root is refined.
    opening: Vec<u64>,
    /// The refiners that have made progress on this node.
    pub helped: Vec<Label>,
}

/// A refined node, with its trace and the cell that it branches on, unless it is a leaf.
pub(crate) struct Refined {
    pub state: State,
    pub trace: Vec<u64>,
    pub cell: Option<Box<dyn Cell>>,
    /// The method whose offer won.
    pub chosen_by: Label,
}

impl State {
    fn inherit(&self) -> Self {
        let refiners = self.refiners.iter().map(|refiner| refiner.inherit()).collect();
        Self { node: self.node.clone(), refiners, opening: Vec::new(), helped: Vec::new() }
    }
}

/// Runs one refiner, and keeps its label if it helps.
fn run(
    refiner: &mut dyn Refiner,
    node: &mut Node,
    helped: &mut Vec<Label>,
    context: &Context,
    trace: &mut Trace,
) -> Result<Step, Halt> {
    let step = refiner.refine(node, context, trace)?;
    if step != Step::Stalled && !helped.contains(&refiner.label()) {
        helped.push(refiner.label());
    }
    Ok(step)
}

impl<'a> Tree<'a> {
    pub(crate) fn new(context: Context<'a>, methods: &'a Methods) -> Self {
        Self { context, methods }
    }

    /// The same tree, with a budget of its own.
    pub(crate) fn twin(&self) -> Self {
        Self::new(self.context.twin(), self.methods)
    }

    /// The root, with nothing known.
    fn start(&self) -> State {
        let refiners = self.methods.refiners.iter().map(|new| new()).collect();
        State { node: Node::new(&self.context), refiners, opening: Vec::new(), helped: Vec::new() }
    }

    /// The root after the openers. If none has helped, nothing is known of it.
    pub(crate) fn open(&self) -> Result<State, Stop> {
        let mut state = self.start();
        let mut trace = Trace::bounded(None);
        for new in self.methods.openers {
            run(&mut *new(), &mut state.node, &mut state.helped, &self.context, &mut trace).map_err(Halt::unbounded)?;
        }
        Ok(State { opening: trace.tokens, ..state })
    }

    pub(crate) fn root(&self, opened: &State) -> Result<Refined, Stop> {
        let state = State { helped: opened.helped.clone(), ..opened.inherit() };
        let mut trace = Trace::bounded(None);
        trace.tokens.clone_from(&opened.opening);
        self.settle(state, &mut trace).map_err(Halt::unbounded)
    }

    /// The refined child that also fixes a choice.
    pub(crate) fn child(&self, parent: &State, choice: Choice, trace: &mut Trace) -> Result<Refined, Halt> {
        self.settle(self.individualise(parent, choice, trace)?, trace)
    }

    /// As [`Tree::child`], whatever its trace is.
    pub(crate) fn whole_child(&self, parent: &State, choice: Choice) -> Result<Refined, Stop> {
        self.child(parent, choice, &mut Trace::bounded(None)).map_err(Halt::unbounded)
    }

    /// The start of a child's trace: what follows without a selector, and so without a scan.
    pub(super) fn glimpse(&self, parent: &State, choice: Choice) -> Result<Vec<u64>, Halt> {
        let trace = &mut Trace::bounded(None);
        self.refine(&mut self.individualise(parent, choice, trace)?, trace)?;
        trace.finish()
    }

    pub(super) fn narrowed(&self, cell: &dyn Cell) -> Result<Option<Box<dyn Cell>>> {
        self.methods.narrowers.iter().find_map(|narrow| narrow(cell, &self.context).transpose()).transpose()
    }

    /// The leaf, and its solver.
    pub(super) fn leaf(&self, node: &Node) -> Result<(Leaf, Label), Stop> {
        let solver = self.methods.leaves.iter().find(|solver| solver.applies(node, &self.context));
        let solver = solver.ok_or_else(|| Error::Internal("no solver applies to a leaf".into()))?;
        Ok((Leaf::new(*solver, node, &self.context)?, solver.label()))
    }

    fn individualise(&self, parent: &State, choice: Choice, trace: &mut Trace) -> Result<State, Halt> {
        self.context.budget.spend(1)?;
        let mut state = parent.inherit();
        state.node.choose(choice, trace)?;
        Ok(state)
    }

    /// Refines until V has a basis of fixed points or nothing more follows.
    fn refine(&self, State { node, refiners, helped, .. }: &mut State, trace: &mut Trace) -> Result<(), Halt> {
        'rounds: while !node.frame(Vectors).is_full() {
            self.context.control.check()?;
            for refiner in &mut *refiners {
                match run(&mut **refiner, node, helped, &self.context, trace)? {
                    Step::Progress => continue 'rounds,
                    Step::Stalled => {}
                    Step::Enough => break,
                }
            }
            break;
        }
        Ok(())
    }

    fn settle(&self, mut state: State, trace: &mut Trace) -> Result<Refined, Halt> {
        'rounds: loop {
            self.refine(&mut state, trace)?;
            let Methods { selectors, leaves, .. } = self.methods;
            let (selection, chosen_by) =
                Chooser::new(&mut state.node, &self.context, trace, selectors, leaves).choose()?;
            let cell = match selection {
                Selection::Refined => continue,
                Selection::Leaf => None,
                Selection::Branch(cell) => Some(cell),
            };
            if let Some(cell) = cell.as_ref().filter(|cell| !cell.is_symmetric()) {
                state.node.width = cell.size();
                for new in self.methods.last_refiners {
                    if run(&mut *new(), &mut state.node, &mut state.helped, &self.context, trace)? == Step::Progress {
                        continue 'rounds;
                    }
                }
            }
            return Ok(Refined { state, trace: trace.finish()?, cell, chosen_by });
        }
    }
}
