//! Refinement of the root by the derivation and adjoint algebras, where ranking its points would be dear.
//!
//! Autometries normalise both algebras. So they fix the images and kernels of the derived algebras and of the adjoint
//! algebra's radical, and they permute the common eigenspaces of the derivations. For a graph group those are vertices.

use std::sync::Arc;

use itertools::Itertools;

use crate::engine::event::Event;
use crate::engine::refine::{Refiner, Step};
use crate::engine::thresholds::Worth;

use crate::Matrix;
use crate::algebra::lie::Derivations;
use crate::algebra::{Module, OperatorSpace};
use crate::engine::node::{Context, Halt, Node, Pool, Trace};
use crate::linalg::Variance::{Covector, Vector};
use crate::linalg::{Chain, Subspace};
use crate::space::Side::Vectors;
use crate::space::scan::point_count;

/// Derivations are solved for if a scan would cost so many nodes.
const WORTH: [Worth; 2] = [Worth { up_to_n: 48, from_count: 101 }, Worth { up_to_n: 64, from_count: 10_000_001 }];
/// A weight space is listed if it has fewer points than this.
const WEIGHT_POINTS: u64 = 100;

#[derive(Clone, Default)]
pub(super) struct DerivedSeries;

impl Refiner for DerivedSeries {
    fn name(&self) -> &'static str {
        "the derived series of the derivations"
    }

    fn refine(&mut self, node: &mut Node, context: &Context, trace: &mut Trace) -> Result<Step, Halt> {
        let f = context.field();
        let n = context.space.n();
        let m = context.space.m();
        let control = context.control;
        let nodes = point_count(f, n.min(m)).div_ceil(context.ranks_per_node());
        if m <= 2 || !WORTH.iter().any(|worth| worth.holds(n, nodes)) {
            return Ok(Step::Stalled);
        }
        control.begin("solving for derivations", 0.0);
        let derivations = OperatorSpace::new(Derivations::new(context.space, control)?.on_vectors);
        // A generic bipartite space has two.
        if derivations.dim() <= 2 {
            return Ok(Step::Stalled);
        }
        control.note(|| Event::Derivations { dim: derivations.dim() });
        trace.push([derivations.dim() as u64])?;
        let module = Module::new(context.space.matrices(), control)?;
        let basis = &module.bases()[0];
        let inverse = module.bases()[0].inverted();
        let radical = module.radical().map(|[x, _]| (&(&inverse * &x) * basis).into_data());
        let derived = derivations.derived(control)?;
        for ideal in [OperatorSpace::new(Matrix::from_rows(f, n * n, radical)), derived.derived(control)?, derived] {
            node.meet(Vectors, Vector, &ideal.images(), trace)?;
            node.meet(Vectors, Covector, &ideal.transposed().images(), trace)?;
        }
        let breadth = |rows: &Matrix| {
            let slices = rows.iter_rows().map(|v| context.vector_slice(v));
            slices.reduce(|a, b| a.above(&b)).map_or(0, |all| all.rank())
        };
        let spaces = derivations.weight_spaces().into_iter().into_group_map_by(|rows| (rows.rows(), breadth(rows)));
        for ((dim, rank), spaces) in spaces.into_iter().sorted_by_key(|&(key, _)| key) {
            let rows = Matrix::from_rows(f, n, spaces.iter().flat_map(Matrix::iter_rows));
            trace.push([dim, rank, spaces.len()].map(|x| x as u64))?;
            node.meet(Vectors, Vector, &Chain::single(rows.clone()), trace)?;
            if spaces.len() > 1 && point_count(f, rows.rows()) < u64::MAX && point_count(f, dim) < WEIGHT_POINTS {
                let points =
                    spaces.iter().flat_map(|space| crate::linalg::points(f, dim).map(|point| space.apply(&point)));
                let points = Matrix::from_rows(f, n, points);
                node.pools.push(Arc::new(Pool::of_points(Vectors, Subspace::new(rows), &points)));
            }
        }
        Ok(Step::Progress)
    }
}
