//! The tree of flags, as the walk sees it.

use super::growth::{Refined, State, Tree};
use super::schedule::Schedule;
use super::walk::{Branching, SearchTree, walk};
use crate::engine::event::{Event, Extent, Level, Next};
use crate::engine::leaf::Leaf;
use crate::engine::node::{Cell, Stop};
use crate::space::Side::{Forms, Vectors};
use crate::{BigUint, Error};

struct Search<'a> {
    tree: &'a Tree<'a>,
    /// The part of the root's cell that is searched, unless all of it is.
    narrowed: Option<Box<dyn Cell>>,
}

/// The least leaf below a refined node. From the root, the path to it is reported.
pub(crate) fn least_leaf(tree: &Tree, start: &Refined) -> Result<Leaf, Stop> {
    let control = tree.context.control;
    let at_root = start.state.node.is_root();
    let mut narrowed = None;
    if let Some(whole) = start.cell.as_deref().filter(|_| at_root) {
        narrowed = tree.narrowed(whole)?;
        let kept = narrowed.as_ref().map(|part| part.size());
        control.note(|| Event::Branching { name: whole.name(), children: whole.size(), kept });
    }
    let (leaf, path) = walk(&Search { tree, narrowed }, start)?;
    for (depth, level) in path.into_iter().enumerate().filter(|_| at_root) {
        control.note(|| Event::Level { depth, level });
    }
    Ok(leaf)
}

impl Search<'_> {
    fn cell<'a>(&'a self, refined: &'a Refined) -> Result<&'a dyn Cell, Stop> {
        let narrowed = self.narrowed.as_deref().filter(|_| refined.state.node.is_root());
        narrowed.or(refined.cell.as_deref()).ok_or_else(|| Error::Internal("a leaf has no children".into()).into())
    }
}

fn level(State { node, helped, .. }: &State, next: Next) -> Level {
    let extent = |side| Extent { points: node.frame(side).len(), flag_length: node[side].flag.length() };
    Level { helped: helped.clone(), vectors: extent(Vectors), forms: extent(Forms), next }
}

impl SearchTree for Search<'_> {
    type Node = Refined;
    type Level = Level;

    fn trace(refined: &Refined) -> &[u64] {
        &refined.trace
    }

    fn leaf(&self, refined: &Refined) -> Result<Option<(Leaf, Level)>, Stop> {
        if refined.cell.is_some() {
            return Ok(None);
        }
        let (leaf, solver) = self.tree.leaf(&refined.state.node)?;
        Ok(Some((leaf, level(&refined.state, Next::Leaf { solver }))))
    }

    fn needs_autometries(&self, refined: &Refined) -> bool {
        refined.cell.as_ref().is_some_and(|cell| cell.needs_autometries())
    }

    fn branching<'a>(&'a self, parent: &'a Refined, is_bounded: bool) -> Result<Branching<'a, Refined>, Stop> {
        let cell = self.cell(parent)?;
        let children = Box::new(Schedule::new(self.tree, &parent.state, cell, is_bounded)?);
        Ok(Branching { children, orbits: cell.orbits(&self.tree.context) })
    }

    fn child(&self, parent: &Refined, code: u64) -> Result<Refined, Stop> {
        self.tree.whole_child(&parent.state, self.cell(parent)?.choice(code))
    }

    fn level(&self, parent: &Refined, orbit: BigUint) -> Result<Level, Stop> {
        let cell = self.cell(parent)?;
        let next = Next::Branch { selector: parent.chosen_by, name: cell.name(), children: cell.size(), orbit };
        Ok(level(&parent.state, next))
    }
}
