//! Refinement of the root by the derivation and adjoint algebras, where ranking its points would be dear.
//!
//! Autometries normalise both algebras. So they fix the images and kernels of the derived algebras and of the adjoint
//! algebra's radical, and they permute the common eigenspaces of the derivations. For a graph group those are vertices.
//! Two kinds of space whose forms all look alike get their branches from an algebra too: see `quintic` and `quotients`.

use std::sync::Arc;

use itertools::Itertools;

use super::branch::ranks_per_node;
use super::cell::Pool;
use super::node::{Context, Node};
use super::trace::{Halt, Trace};
use crate::algebra::{Module, Operators, quintic, quotients};
use crate::linalg::Variance::{Covector, Vector};
use crate::linalg::{Chain, Subspace};
use crate::space::Side::{Forms, Vectors};
use crate::space::scan::point_count;
use crate::{Matrix, Result};

/// The system in n^2 unknowns is solved up to each of these n, if a scan would cost more than so many nodes.
const DEAR: [(usize, u64); 2] = [(48, 100), (64, 10_000_000)];

impl Context<'_> {
    /// Whether an algebra refines the root, or gives its branches.
    pub(crate) fn is_structured(&self) -> Result<bool> {
        Ok(!self.standard_forms()?.is_empty() || self.derivations()?.is_some())
    }

    /// Small sets of forms that every autometry permutes.
    fn standard_forms(&self) -> Result<&[Matrix]> {
        if self.algebraic && self.standard_forms.get().is_none() {
            let sets = [quintic::standard_forms(self.space), quotients::standard_forms(self.space, self.control)?];
            self.standard_forms.get_or_init(|| sets.concat());
        }
        Ok(self.standard_forms.get().map_or(&[], Vec::as_slice))
    }

    /// The derivations, if they are worth computing and are more than a bipartite space has.
    fn derivations(&self) -> Result<Option<&Operators>> {
        let (f, n, m) = (self.field(), self.space.n(), self.space.m());
        if self.derivations.get().is_none() {
            let nodes = point_count(f, n.min(m)).div_ceil(ranks_per_node(f));
            let dear = self.algebraic && m > 2 && DEAR.iter().any(|&(largest, least)| n <= largest && nodes > least);
            if dear && n > DEAR[0].0 {
                self.control.note(|| format!("solving for derivations, in {} unknowns", n * n));
            }
            let algebra = dear.then(|| Operators::derivations(self.space, self.control)).transpose()?;
            self.derivations.get_or_init(|| algebra.filter(|algebra| algebra.dim() > 2));
        }
        Ok(self.derivations.get().and_then(Option::as_ref))
    }
}

impl Node {
    pub(super) fn apply_algebras(&mut self, context: &Context, trace: &mut Trace) -> Result<(), Halt> {
        let pool = |forms: &Matrix| Arc::new(Pool::of_points(Forms, Subspace::new(forms.clone()), forms));
        self.pools.extend(context.standard_forms()?.iter().map(pool));
        let Some(derivations) = context.derivations()? else { return Ok(()) };
        let (f, n, control) = (context.field(), context.space.n(), context.control);
        control.note(|| format!("refining by a derivation algebra of dimension {}", derivations.dim()));
        trace.push([derivations.dim() as u64])?;
        let module = Module::new(context.space.matrices(), control)?;
        let (basis, inverse) = (&module.bases()[0], module.bases()[0].inverted());
        let radical = module.radical().map(|[x, _]| (&(&inverse * &x) * basis).into_data());
        let derived = derivations.derived(control)?;
        for ideal in [Operators::new(Matrix::from_rows(f, n * n, radical)), derived.derived(control)?, derived] {
            self.meet(Vectors, Vector, &ideal.images(), trace)?;
            self.meet(Vectors, Covector, &ideal.transposed().images(), trace)?;
        }
        let breadth = |rows: &Matrix| {
            let slices = rows.iter_rows().map(|v| context.vector_slice(v));
            slices.reduce(|a, b| a.above(&b)).map_or(0, |all| all.rank())
        };
        let spaces = derivations.weight_spaces().into_iter().into_group_map_by(|rows| (rows.rows(), breadth(rows)));
        for ((dim, rank), spaces) in spaces.into_iter().sorted_by_key(|&(key, _)| key) {
            let rows = Matrix::from_rows(f, n, spaces.iter().flat_map(Matrix::iter_rows));
            trace.push([dim, rank, spaces.len()].map(|x| x as u64))?;
            self.meet(Vectors, Vector, &Chain::single(rows.clone()), trace)?;
            if spaces.len() > 1 && point_count(f, rows.rows()) < u64::MAX && point_count(f, dim) < 100 {
                let points =
                    spaces.iter().flat_map(|space| crate::linalg::points(f, dim).map(|point| space.apply(&point)));
                let points = Matrix::from_rows(f, n, points);
                self.pools.push(Arc::new(Pool::of_points(Vectors, Subspace::new(rows), &points)));
            }
        }
        Ok(())
    }
}
