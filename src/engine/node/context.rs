//! What all nodes of one search share.

use std::sync::OnceLock;

use super::budget::Budget;
use crate::algebra::{Module, Tuple};
use crate::engine::thresholds::Thresholds;
use crate::linalg::kernel::Layout;
use crate::space::Side;
use crate::{Control, Field, Matrix, Result, Space};

pub(crate) struct Context<'a> {
    /// It has no radical, unless it has a power map. Its matrices may then be dependent too.
    pub space: &'a Space,
    pub control: &'a Control,
    pub thresholds: &'a Thresholds,
    pub budget: Budget,
    slices: [(Matrix, Layout); 2],
    adjoint_dim: OnceLock<usize>,
    solves_tuples: bool,
}

impl<'a> Context<'a> {
    pub(crate) fn new(space: &'a Space, control: &'a Control, thresholds: &'a Thresholds) -> Result<Self> {
        let slices = [Side::Vectors, Side::Forms].map(|side| space.slices(side));
        let limits = &thresholds.tuples;
        let adjoint_dim = OnceLock::new();
        let mut solves_tuples = space.field().p() >= limits.least_characteristic && space.powers().is_none();
        // In characteristic 2 the solver takes every pencil, but not every tuple.
        if solves_tuples && space.field().p() == 2 && space.m() > 2 {
            solves_tuples = space.n() >= limits.least_even && {
                let module = Module::new(space.matrices(), control)?;
                *adjoint_dim.get_or_init(|| module.endomorphism_dim()) > 2
                    && Tuple::of_module(module, control)?.is_some()
            };
        }
        Ok(Self { space, control, thresholds, budget: Budget::unlimited(), slices, adjoint_dim, solves_tuples })
    }

    /// The same, with a budget of its own.
    pub(crate) fn twin(&self) -> Self {
        Self {
            budget: Budget::unlimited(),
            slices: self.slices.clone(),
            adjoint_dim: self.adjoint_dim.clone(),
            ..*self
        }
    }

    pub(crate) fn field(&self) -> Field {
        self.space.field()
    }

    pub(crate) fn slices(&self, side: Side) -> &(Matrix, Layout) {
        &self.slices[side as usize]
    }

    /// The m x n matrix of b(v, .).
    pub(crate) fn vector_slice(&self, v: &[u32]) -> Matrix {
        Matrix::from_data(self.field(), self.space.m(), self.space.n(), self.slices(Side::Vectors).0.apply(v))
    }

    pub(crate) fn ranks_per_node(&self) -> u64 {
        self.thresholds.surveys.ranks_per_node(self.field())
    }

    /// Whether the solver of tuples may be used.
    pub(crate) fn solves_tuples(&self) -> bool {
        self.solves_tuples
    }

    pub(crate) fn adjoint_dim(&self) -> Result<usize> {
        if let Some(&known) = self.adjoint_dim.get() {
            return Ok(known);
        }
        let dim = Module::new(self.space.matrices(), self.control)?.endomorphism_dim();
        Ok(*self.adjoint_dim.get_or_init(|| dim))
    }
}
