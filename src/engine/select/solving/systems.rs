//! The matrices of linear forms that a node fixes, and what their ranks show.
//!
//! The space is a trilinear form. Members of the flags in two of its places leave a matrix for each point of the third.
//! So do fixed subspaces of V that the flag has no room for.

use std::ops::Range;

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashSet;

use crate::algebra::loci::{Finding, Minors, System, singular_members};
use crate::engine::node::{Context, Node};
use crate::linalg::Subspace;
use crate::linalg::Variance::{Covector, Vector};
use crate::space::Side::{self, Forms, Vectors};
use crate::{Matrix, Result};

/// Where a finding lies: rows of the flag's basis, modulo those before them.
type Placed<T> = (Range<usize>, T);

enum Problem {
    Line([Matrix; 2]),
    Zeros(System),
}

/// In an order that depends on the flags alone, and as many as a node of this width can afford.
pub(super) fn findings<'a>(
    node: &Node,
    side: Side,
    context: &'a Context,
    width: u64,
) -> impl Iterator<Item = Result<Placed<Finding>>> + use<'a> {
    let limits = &context.thresholds.solving;
    let control = context.control;
    let effort = limits.effort(width);
    let cells = node[side].flag.cells().collect_vec();
    let all_cells = cells.clone();
    let [vectors, forms] = [Vectors, Forms].map(|side| &node[side].flag);
    let recombined = context.space.recombined(forms.basis(Vector));
    let space = recombined.on_rows(vectors.basis(Vector));
    let [inner, outer] = [vectors, if side == Forms { vectors } else { forms }]
        .map(|flag| flag.cells().rev().map(|cell| cell.end).collect_vec());
    let shapes = iproduct!(inner, outer).filter(move |&(columns, rows)| side == Vectors || rows <= columns);

    let problems = shapes.flat_map(move |(columns, rows)| {
        let matrix = |at: usize| match side {
            Forms => space.matrices()[at].block(0..rows, 0..columns),
            Vectors => Matrix::from_fn(space.field(), rows, columns, |k, j| space.matrices()[k][(at, j)]),
        };
        let matrices = (0..cells[cells.len() - 1].end).map(matrix).collect_vec();
        let cells = cells.clone();
        let vanishing = matrices.iter().take_while(|matrix| matrix.is_zero()).count();
        (0..cells.len()).flat_map(move |last| {
            // The variables run from the last member whose matrices are all zero.
            let first = cells.iter().rposition(|cell| cell.start <= vanishing).unwrap_or(0).min(last);
            let range = cells[first].start..cells[last].end;
            let own = cells[first..=last].iter().map(|cell| cell.start - range.start..cell.end - range.start);
            let is_alternating = side == Forms && rows == columns;
            problems(&matrices[range.clone()], own.collect(), is_alternating, effort)
                .map(move |(rows, problem)| (rows.start + range.start..rows.end + range.start, problem))
        })
    });
    let hyperplanes = node[Vectors].frames[Covector as usize].points().iter_rows();
    let kernels = hyperplanes.map(|row| (Matrix::from_rows(context.field(), row.len(), [row]).right_kernel(), true));
    let images = || commutator_images(node, context).into_iter().map(|rows| (rows, false));
    let subspaces = if side == Forms { kernels.chain(images()).collect() } else { Vec::new() };
    let restrictions = subspaces.into_iter().flat_map(move |(rows, on_both_sides)| {
        let restricted = |form| if on_both_sides { &(&rows * form) * &rows.transpose() } else { &rows * form };
        let matrices = recombined.matrices().iter().map(restricted).collect_vec();
        self::problems(&matrices, all_cells.clone(), on_both_sides, effort)
    });
    let mut seen = FxHashSet::default();
    let is_new = move |(rows, problem): &Placed<Problem>| match problem {
        Problem::Zeros(system) => system.is_proper() && seen.insert((rows.clone(), system.clone())),
        Problem::Line(_) => true,
    };
    problems.chain(restrictions).filter(is_new).take(limits.problems(width)).flat_map(move |(rows, problem)| {
        let found: Box<dyn Iterator<Item = Result<Finding>>> = match problem {
            Problem::Line([a, b]) => {
                Box::new(singular_members([&a, &b], control).transpose().into_iter().map_ok(Finding::Points))
            }
            Problem::Zeros(system) => Box::new(system.findings(effort, control)),
        };
        found.map_ok(move |finding| (rows.clone(), finding))
    })
}

/// The images of the powers of [A/P, B/P], where a fixed invertible P and a member of the flag span P, A and B. Only the
/// scale of that commutator depends on the basis (Strassen, 1983).
fn commutator_images(node: &Node, context: &Context) -> Vec<Matrix> {
    let flag = &node[Forms].flag;
    let form = |point: &[u32]| context.space.form(point);
    let commutator = node.frame(Forms).points().iter_rows().find_map(|point| {
        let inverse = form(point).inverse()?;
        let own = Subspace::new(Matrix::from_rows(context.field(), point.len(), [point]));
        let mut members = flag.cells().map(|cell| own.reduce(&flag.basis(Vector).select_rows(0..cell.end)).echelon().0);
        let line = members.find(|rest| rest.rows() == 2)?;
        let [a, b] = [0, 1].map(|i| &form(line.row(i)) * &inverse);
        Some(&(&a * &b) - &(&b * &a))
    });
    let Some(commutator) = commutator else { return Vec::new() };
    let smaller = |rows: &Matrix| Some((rows * &commutator).echelon().0).filter(|next| next.rows() < rows.rows());
    let all = Matrix::identity(context.field(), commutator.rows());
    std::iter::successors(smaller(&all), smaller).filter(|rows| rows.rows() > 0).collect()
}

/// For a matrix for each variable, and the cells that the variables fall into.
fn problems(
    matrices: &[Matrix],
    cells: Vec<Range<usize>>,
    is_alternating: bool,
    effort: crate::algebra::loci::Effort,
) -> impl Iterator<Item = Placed<Problem>> + use<> {
    let all = 0..matrices.len();
    let is_zero = matrices.iter().all(Matrix::is_zero);
    let line = <&[Matrix; 2]>::try_from(matrices).ok().filter(|_| !is_zero);
    let line = line.map(|pair| (all.clone(), Problem::Line(pair.clone())));
    let minors = (matrices.len() > 2 && !is_zero).then(|| Minors::new(matrices, is_alternating, effort)).flatten();
    let systems = minors.into_iter().flatten().filter(System::is_proper).flat_map(move |system| {
        let (leading, polars) =
            if cells.len() > 1 { (system.leading(&cells), system.polars(&cells)) } else { Default::default() };
        leading.into_iter().chain(std::iter::repeat(all.clone()).zip([system].into_iter().chain(polars)))
    });
    line.into_iter().chain(systems.map(|(rows, system)| (rows, Problem::Zeros(system))))
}
