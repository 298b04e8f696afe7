//! Cells that list their children outright, so that no coordinates have to fit a word.

use rustc_hash::FxHashMap;

use super::cell::{Cell, Choice, Orbits, Section};
use super::context::Context;
use crate::{BigUint, Error, Matrix, Result};

pub(crate) struct SubspaceCell {
    pub section: Section,
    /// Distinct subspaces of the section. A child's code is its position here.
    pub children: Vec<Matrix>,
    pub name: &'static str,
    pub symmetric: bool,
}

impl Cell for SubspaceCell {
    fn side(&self) -> crate::space::Side {
        self.section.side
    }

    fn size(&self) -> u64 {
        self.children.len() as u64
    }

    fn name(&self) -> &'static str {
        self.name
    }

    fn choice(&self, code: u64) -> Choice {
        self.section.choice(&self.children[code as usize])
    }

    fn codes<'a>(&'a self, _: &'a Context) -> Box<dyn Iterator<Item = Result<u64>> + 'a> {
        Box::new((0..self.size()).map(Ok))
    }

    fn orbits<'a>(&'a self, context: &'a Context) -> Box<dyn Orbits + 'a> {
        let count = self.children.len();
        let positions = FxHashMap::default();
        let generators = Vec::new();
        let parents = (0..count).collect();
        let sizes = vec![1; count];
        let done = vec![false; count];
        Box::new(Partition { context, cell: self, positions, parents, sizes, done, generators })
    }

    fn is_symmetric(&self) -> bool {
        self.symmetric
    }
}

/// A union-find forest with a tree for each orbit. `sizes` and `done` are valid only at its roots.
struct Partition<'a> {
    context: &'a Context<'a>,
    cell: &'a SubspaceCell,
    /// By echelon form; empty until it is needed.
    positions: FxHashMap<Matrix, usize>,
    parents: Vec<usize>,
    sizes: Vec<usize>,
    done: Vec<bool>,
    generators: Vec<Matrix>,
}

impl Partition<'_> {
    fn root(&self, mut child: usize) -> usize {
        while self.parents[child] != child {
            child = self.parents[child];
        }
        child
    }
}

impl Orbits for Partition<'_> {
    fn add(&mut self, autometry: &Matrix) -> Result<()> {
        let children = &self.cell.children;
        let mut joined = false;
        if self.sizes[self.root(0)] == children.len() {
            return Ok(());
        }
        let action = self.cell.section.action(self.context, autometry)?;
        if action == Matrix::scalar(action.field(), action.rows(), action[(0, 0)]) {
            return Ok(());
        } else if self.positions.is_empty() {
            self.positions = children.iter().map(|child| child.clone().echelon().0).zip(0..).collect();
        }
        for (position, child) in children.iter().enumerate() {
            self.context.control.check()?;
            let image = self.positions.get(&(child * &action).echelon().0);
            let image = *image.ok_or_else(|| Error::Internal("an autometry took a child out of its cell".into()))?;
            let mut roots = [self.root(position), self.root(image)];
            roots.sort_by_key(|&root| self.sizes[root]);
            if let [small, large] = roots
                && small != large
            {
                joined = true;
                self.parents[small] = large;
                self.sizes[large] += self.sizes[small];
                self.done[large] |= self.done[small];
            }
        }
        self.generators.extend(joined.then(|| autometry.clone()));
        Ok(())
    }

    fn finish(&mut self, codes: &[u64]) -> Result<()> {
        for &code in codes {
            let root = self.root(code as usize);
            self.done[root] = true;
        }
        Ok(())
    }

    fn is_done(&self, code: u64) -> bool {
        self.done[self.root(code as usize)]
    }

    fn generators(&self) -> &[Matrix] {
        &self.generators
    }

    fn length(&mut self, code: u64) -> Result<BigUint> {
        Ok(self.sizes[self.root(code as usize)].into())
    }
}
