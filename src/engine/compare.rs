//! The isometry test: both spaces go down the same reductions, and an invariant that differs on the way is the reason.

use itertools::Itertools;

use super::collision::{self, Finding};
use super::node::hash;
use super::reduce::{Job, Part, Reduction, solve_reduced};
use super::tree::least_leaf;
use crate::algebra::{Centroid, products};
use crate::{BigUint, Matrix, Options, Reason, Result, Space};

/// Rows on which the first space has the span of the second, or why there are none.
pub(super) type Answer = Result<Matrix, Reason>;

macro_rules! same {
    ($name:expr, $left:expr, $right:expr) => {
        if let Some(reason) = Reason::differing($name, $left, $right) {
            return Ok(Err(reason));
        }
    };
}

pub(super) fn compare(g: &Space, h: &Space, options: &Options) -> Result<Answer> {
    if let Some(reason) = Reason::of_shape(g, h) {
        return Ok(Err(reason));
    }
    let job = Job { control: &options.control, generators: false, rules: options.scheme.rules() };
    let reductions = [job.reduction(g)?, job.reduction(h)?];
    let radical =
        |reduction: &Reduction| if let Reduction::Radical(_, radical) = reduction { radical.rows() } else { 0 };
    same!("the dimension of the radical", radical(&reductions[0]), radical(&reductions[1]));
    if g.powers().is_some() && radical(&reductions[0]) == 0 {
        same!("the rank of the centre modulo the Frattini subgroup", g.radical().dim(), h.radical().dim());
        let cyclic = |space| products::cyclic_factors(space)[0].rows();
        same!("the number of cyclic direct factors of order p^2", cyclic(g), cyclic(h));
    }
    same!("the shape (n, m) of the direct factors", shapes(g, &reductions[0]), shapes(h, &reductions[1]));
    Ok(match reductions {
        [Reduction::Radical(..), _] if g.m() == 0 => Ok(Matrix::identity(g.field(), g.n())),
        [Reduction::Radical(a, left), Reduction::Radical(b, right)] => {
            complements([(a, left), (b, right)], options)?.map_err(|reason| reason.within("modulo the radical"))
        }
        [Reduction::Cyclic(a, left), Reduction::Cyclic(b, right)] => {
            complements([(a, left), (b, right)], options)?.map_err(|reason| reason.within("modulo the cyclic factors"))
        }
        [Reduction::Direct(left), Reduction::Direct(right)] => match_factors(left, &right, options)?,
        [Reduction::Dual(a), Reduction::Dual(b)] => compare(&a, &b, options)?
            .map(|rows| rows.inverted().transpose())
            .map_err(|reason| reason.within("in the dual space")),
        [Reduction::None, Reduction::None] => search(g, h, job, options)?,
        [a @ (Reduction::Table | Reduction::Extraspecial), b] => {
            let [a, b] = [(g, a), (h, b)].map(|(space, reduction)| solve_reduced(space, reduction, job));
            by_orders([g, h], [&a?, &b?].map(|found| (&found.basis, &found.order)))
        }
        [a, b] => {
            same!("the degree of the centroid's field", field_degree(g, &a, job)?, field_degree(h, &b, job)?);
            same!("the structure", a.name(), b.name());
            by_bases([g, h], [&solve_reduced(g, a, job)?.basis, &solve_reduced(h, b, job)?.basis])
        }
    })
}

/// For two spaces that each have a complement of the same abelian factor.
fn complements([(a, left), (b, right)]: [(Part, Matrix); 2], options: &Options) -> Result<Answer> {
    let answer = compare(&a.space, &b.space, options)?;
    Ok(answer.map(|rows| &b.rows.above(&right).inverted() * &(&rows * &a.rows).above(&left)))
}

fn field_degree(space: &Space, reduction: &Reduction, job: Job) -> Result<usize> {
    Ok(match reduction {
        Reduction::GenusOne(scalars) | Reduction::Rewrite(scalars) => scalars.field.degree(),
        // The other routes may leave a field that is too large to compute in.
        _ => Centroid::new(space, job.control)?.scalars(job.control)?.field.degree(),
    })
}

fn shapes(space: &Space, reduction: &Reduction) -> String {
    let shapes = match reduction {
        Reduction::Direct(parts) => parts.iter().map(|part| (part.space.n(), part.space.m())).collect(),
        _ => vec![(space.n(), space.m())],
    };
    shapes.iter().sorted().map(|(n, m)| format!("({n}, {m})")).join(" x ")
}

fn match_factors(mut left: Vec<Part>, right: &[Part], options: &Options) -> Result<Answer> {
    // Any of the comparisons could err, so they share the allowance.
    let tests = right.len().pow(2) as f64;
    let options = Options { error: options.error.map(|error| error / tests), ..options.clone() };
    let (mut from, mut to) = (left[0].rows.select_rows([]), left[0].rows.select_rows([]));
    'factors: for target in right {
        let mut reasons = Vec::new();
        for i in (0..left.len()).filter(|&i| Reason::of_shape(&left[i].space, &target.space).is_none()) {
            match compare(&left[i].space, &target.space, &options)? {
                Err(reason) => reasons.push(reason),
                Ok(rows) => {
                    from.append(&(&rows * &left.swap_remove(i).rows));
                    to.append(&target.rows);
                    continue 'factors;
                }
            }
        }
        let alone = right.iter().filter(|part| Reason::of_shape(&part.space, &target.space).is_none()).count() == 1;
        return Ok(Err(match reasons.iter().find(|reason| !reason.is_certain()) {
            Some(Reason::Probable { bound }) => Reason::Probable { bound: bound * tests },
            _ if alone && !reasons.is_empty() => reasons.swap_remove(0).within(&format!(
                "in the direct factor of shape ({}, {})",
                target.space.n(),
                target.space.m()
            )),
            _ => Reason::Invariant {
                name: format!(
                    "how often one direct factor of shape ({}, {}) occurs",
                    target.space.n(),
                    target.space.m()
                ),
                left: "less often".into(),
                right: "more often".into(),
            },
        }));
    }
    Ok(Ok(&to.inverted() * &from))
}

fn search(g: &Space, h: &Space, job: Job, options: &Options) -> Result<Answer> {
    let trees = [job.tree(g)?, job.tree(h)?];
    let roots = match collision::search(&trees, options)? {
        Finding::Bases([a, b]) => return Ok(by_bases([g, h], [&a, &b])),
        Finding::Unlikely(bound) => return Ok(Err(Reason::Probable { bound })),
        Finding::Roots(roots) => *roots,
    };
    if roots[0].trace != roots[1].trace {
        let [left, right] = roots.each_ref().map(|root| root.state.node.pools.iter().filter_map(|pool| pool.profile()));
        for ((name, left), (_, right)) in left.zip(right).filter(|(a, b)| a.0 == b.0) {
            same!(&name, left, right);
        }
        let [left, right] = roots.each_ref().map(|root| format!("{:016x}", hash(root.trace.iter().copied())));
        return Ok(Err(Reason::Invariant {
            name: "the digest of the invariants before any choice".into(),
            left,
            right,
        }));
    }
    let (a, b) = rayon::join(|| least_leaf(&trees[0], &roots[0]), || least_leaf(&trees[1], &roots[1]));
    let (a, b) = (a?, b?);
    Ok(match by_bases([g, h], [&a.basis, &b.basis]) {
        Err(_) => {
            by_orders([g, h], [(&a.basis, &a.whole_order(job.control)?), (&b.basis, &b.whole_order(job.control)?)])
        }
        found => found,
    })
}

fn by_orders(spaces: [&Space; 2], [a, b]: [(&Matrix, &BigUint); 2]) -> Answer {
    Reason::differing("the number of autometries", a.1, b.1).map_or_else(|| by_bases(spaces, [a.0, b.0]), Err)
}

/// Compares two spaces on their canonical bases.
fn by_bases(spaces: [&Space; 2], bases: [&Matrix; 2]) -> Answer {
    let [a, b] = [0, 1].map(|i| spaces[i].restricted(bases[i]));
    if a == b { Ok(&bases[1].inverted() * bases[0]) } else { Err(Reason::Exhausted) }
}
