//! Reductions that come before the search: the radical, direct factors, a larger field, central powers and the dual.

mod extraspecial;
mod genus_one;
mod job;
mod power;
pub(super) mod recognise;
mod rewrite;
mod sums;
mod table;

pub(super) use job::{Job, Part, Reduction, Rules, Symmetry};

use rayon::prelude::*;

use super::tree::least_leaf;
use super::tuning::PARALLEL_ENTRIES;
use crate::limits::check_room;
use crate::{Matrix, Result, Space};

pub(super) fn solve(space: &Space, job: Job) -> Result<Symmetry> {
    solve_reduced(space, job.reduction(space)?, job)
}

pub(super) fn solve_reduced(space: &Space, reduction: Reduction, job: Job) -> Result<Symmetry> {
    job.control.check()?;
    let inner = &|space: &Space| solve(space, job);
    match reduction {
        Reduction::Radical(part, radical) => sums::with_radical(&part, &radical, job, inner),
        Reduction::Cyclic(part, cyclic) => sums::with_cyclic(&part, &cyclic, job, inner),
        Reduction::Direct(parts) => sums::direct(&parts, job, inner),
        Reduction::GenusOne(scalars) => genus_one::solve(space, &scalars, job),
        Reduction::Rewrite(scalars) => rewrite::solve(space, &scalars, job, inner),
        Reduction::Power(tuple) => power::solve(space, tuple, job, inner),
        Reduction::Dual(dual) => {
            job.control.note(|| format!("passing to the dual space, of dimension {}", dual.m()));
            let symmetry = inner(&dual)?;
            let contragredient = |g: &Matrix| job.control.check().map(|()| g.inverted().transpose());
            let changes = symmetry.changes.iter().map(contragredient).collect::<Result<_>>()?;
            Ok(Symmetry { basis: symmetry.basis.inverted().transpose(), changes, ..symmetry })
        }
        Reduction::Extraspecial => extraspecial::solve(space, job),
        Reduction::Table => table::solve(space, job),
        Reduction::None => search(space, job),
    }
}

fn search(space: &Space, job: Job) -> Result<Symmetry> {
    let tree = job.tree(space)?;
    let mut leaf = least_leaf(&tree, &tree.root(&tree.open()?)?)?;
    let (mut changes, mut proved) = (Vec::new(), true);
    if job.generators {
        if let Some(tuple) = &leaf.tuple {
            let isometries = tuple.generators(job.control)?;
            leaf.generators.extend(isometries.elements);
            proved = isometries.proved;
        }
        let inverse = leaf.basis.inverted();
        let generators = leaf.generators.par_iter().with_min_len(PARALLEL_ENTRIES.div_ceil(space.n().pow(2)));
        check_room(leaf.generators.len(), space.n().pow(2))?;
        let on_basis = |g| job.control.check().map(|()| &(&leaf.basis * g) * &inverse);
        changes = generators.map(on_basis).collect::<Result<_>>()?;
    }
    Ok(Symmetry { order: leaf.whole_order(job.control)?, basis: leaf.basis, changes, proved })
}
