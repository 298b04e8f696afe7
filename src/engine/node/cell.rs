//! The children of a node: a set of subspaces that its stabiliser permutes.

use std::ops::Range;

use super::context::Context;
use crate::linalg::{Flag, Variance};
use crate::space::Side;
use crate::{BigUint, Error, Matrix, Result, Witness};

/// A subspace that a path has chosen.
#[derive(Clone)]
pub(crate) struct Choice {
    pub side: Side,
    pub rows: Matrix,
}

impl Choice {
    /// Whether it is a vector of this basis of V.
    pub(crate) fn is_row_of(&self, basis: &Matrix) -> bool {
        self.side == Side::Vectors && self.rows.rows() == 1 && basis.iter_rows().any(|row| row == self.rows.data())
    }
}

/// Each child has a code, which means nothing outside its cell.
pub(crate) trait Cell: Send + Sync {
    fn side(&self) -> Side;

    /// At least the number of children, or `u64::MAX`.
    fn size(&self) -> u64;

    /// What the children are, for a person.
    fn name(&self) -> &'static str;

    fn choice(&self, code: u64) -> Choice;

    /// A child of every orbit, at least.
    fn codes<'a>(&'a self, context: &'a Context) -> Box<dyn Iterator<Item = Result<u64>> + 'a>;

    fn orbits<'a>(&'a self, context: &'a Context) -> Box<dyn Orbits + 'a>;

    /// The basis and the codes, if the children are a list of points with codes on that basis.
    fn listed_points(&self) -> Option<(&Matrix, &[u64])> {
        None
    }

    /// Whether the children are likely to be equivalent, so that the first should be searched before the next.
    fn is_symmetric(&self) -> bool {
        false
    }

    /// Whether the children are too many to drop one by one, so that their autometries are needed even in a subtree
    /// that loses.
    fn needs_autometries(&self) -> bool {
        false
    }
}

/// The orbits on a cell of the autometries that are known.
pub(crate) trait Orbits {
    /// Adds an autometry that fixes the node.
    fn add(&mut self, autometry: &Matrix) -> Result<()>;

    /// Marks the orbits of these children as needing no visit.
    fn finish(&mut self, codes: &[u64]) -> Result<()>;

    fn is_done(&self, code: u64) -> bool;

    /// Whether no child from this one on needs a visit.
    fn ends_at(&self, _code: u64) -> bool {
        false
    }

    /// Autometries that give these orbits, as maps of V.
    fn generators(&self) -> &[Matrix];

    /// The length of the orbit of a child. What was done is forgotten.
    fn length(&mut self, code: u64) -> Result<BigUint>;
}

/// A fixed subspace modulo a fixed subspace: the span of both matrices, modulo `below`.
#[derive(Clone)]
pub(crate) struct Section {
    pub side: Side,
    pub below: Matrix,
    pub basis: Matrix,
}

impl Section {
    pub(crate) fn of_subspace(side: Side, basis: Matrix) -> Self {
        Self { side, below: basis.select_rows([]), basis }
    }

    pub(crate) fn of_cell(side: Side, flag: &Flag, cell: Range<usize>) -> Self {
        let [below, basis] = [0..cell.start, cell].map(|rows| flag.basis(Variance::Vector).select_rows(rows));
        Self { side, below, basis }
    }

    /// The subspace that has these coordinates in the section.
    pub(crate) fn choice(&self, coordinates: &Matrix) -> Choice {
        Choice { side: self.side, rows: self.below.above(&(coordinates * &self.basis)) }
    }

    /// The matrix of an autometry on the section.
    pub(crate) fn action(&self, context: &Context, autometry: &Matrix) -> Result<Matrix> {
        let space = context.space;
        let d = self.basis.rows();
        let image = match self.side {
            Side::Vectors => &self.basis * autometry,
            Side::Forms => &self.basis * Witness::checked(space, space, autometry.transpose())?.d(),
        };
        let coordinates = self.basis.above(&self.below).solve_left(&image);
        Ok(coordinates.ok_or_else(|| Error::Internal("an autometry moved a fixed subspace".into()))?.block(0..d, 0..d))
    }
}
