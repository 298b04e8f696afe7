//! Branches where the derivations show the orbits: on kinds of composition factor, on highest weight lines, and on the
//! elements and then the Galois conjugates of a field.

use std::ops::Range;

use itertools::Itertools;

use super::chooser::{Chooser, Closed, Selection, Selector};
use super::field_points;
use crate::algebra::fixed_draws;
use crate::algebra::lie::{ClosedOrbit, Tangents};
use crate::algebra::{Extension, Order};
use crate::engine::node::{
    Cell, Context, FieldLine, Halt, Modules, Node, Opening, OrbitCell, Section, SubspaceCell, Trace,
};
use crate::linalg::Poly;
use crate::space::Side::{Forms, Vectors};
use crate::{Matrix, Result};

pub(crate) struct ByDerivations;

/// Frozen: these numbers go into the trace.
enum Way {
    Kinds = 0,
    Lines = 1,
    Field = 2,
    ConjugatePair = 3,
}

impl Selector for ByDerivations {
    fn name(&self) -> &'static str {
        "the derivations"
    }

    /// The children of its cells fall into a few orbits at most, which no other cell can beat.
    fn least_price(&self) -> u64 {
        0
    }

    fn offer(&self, Chooser { node, context, trace, .. }: &mut Chooser) -> Result<(), Closed> {
        cell(node, context, trace)?.map_or(Ok(()), |cell| Err(Closed::Settled(Selection::Branch(cell))))
    }
}

fn cell(node: &mut Node, context: &Context, trace: &mut Trace) -> Result<Option<Box<dyn Cell>>, Halt> {
    if let Some(cell) = field_points::conjugates(node)? {
        return Ok(Some(cell));
    }
    let Some(modules) = node.current_modules() else { return Ok(None) };
    if let Some(line) = conjugate_pair(modules, node, context) {
        trace.push([Way::ConjugatePair as u64])?;
        return Ok(Some(field_points::begin(node, line)));
    }
    for opening in modules.openings(&node[Vectors].flag).collect_vec() {
        match opening {
            Opening::Kinds(cell, index) => {
                trace.push([Way::Kinds as u64, cell.start as u64])?;
                return Ok(Some(kinds(modules, node, cell, index)));
            }
            Opening::Lines(cell, index) => {
                trace.push([Way::Lines as u64, cell.start as u64])?;
                return Ok(Some(lines(modules, node, context, cell, index)?));
            }
            Opening::Field(cell, index) => {
                let Some(line) = field_line(modules, node, context, cell.clone(), index) else { continue };
                trace.push([Way::Field as u64, cell.start as u64])?;
                return Ok(Some(field_points::begin(node, line)));
            }
        }
    }
    Ok(None)
}

fn kinds(modules: &Modules, node: &Node, cell: Range<usize>, index: usize) -> Box<dyn Cell> {
    let parts = modules.cells[index].iter().map(|&kind| modules.rows(kind, &cell)).collect_vec();
    let mut section = Section::of_cell(Vectors, &node[Vectors].flag, cell);
    let size = parts[0].rows();
    section.basis = parts.into_iter().reduce(|a, b| a.above(&b)).expect("a cell has a kind");
    let units = Matrix::identity(section.basis.field(), section.basis.rows());
    let children = (0..units.rows()).step_by(size).map(|start| units.select_rows(start..start + size)).collect();
    Box::new(SubspaceCell { section, children, name: "composition factors", symmetric: true })
}

/// A child is a line of the simple module in all its copies. The set is the same whether it is proved to be one orbit
/// or is listed.
fn lines(modules: &Modules, node: &Node, context: &Context, cell: Range<usize>, index: usize) -> Result<Box<dyn Cell>> {
    let flag = &node[Vectors].flag;
    let simple = modules.simple(index);
    let name = "highest weight lines";
    let maps = simple.homomorphisms(&modules.constituents.on_cell(flag, cell.clone()));
    let maps = (0..maps.rows()).map(|i| maps.select_rows([i]).reshaped(simple.dim(), cell.len())).collect_vec();
    let copies = |line: &Matrix| {
        let images = maps.iter().map(|map| map.apply(line.row(0)));
        Matrix::from_rows(context.field(), cell.len(), images).echelon().0
    };
    let section = Section::of_cell(Vectors, flag, cell.clone());
    let tangents = Tangents::new(simple);
    let chosen = node.choices.iter().filter(|choice| choice.side == Forms);
    let spaces =
        chosen.map(|choice| context.space.recombined(&choice.rows)).chain([context.space.clone()]).collect_vec();
    let derivations = &modules.constituents.derivations.on_vectors;
    if let Some(ClosedOrbit { line, length, autometries }) =
        tangents.closed_orbit(derivations, &spaces, context.control)?
    {
        return Ok(Box::new(OrbitCell { child: section.choice(&copies(&line)), length, autometries, name }));
    }
    let control = &if node.is_root() { context.control.clone() } else { context.control.child() };
    let children = tangents.scan(context.thresholds.surveys.listed, control)?.iter().map(copies).collect();
    Ok(Box::new(SubspaceCell { section, children, name, symmetric: true }))
}

/// `None` if the derivations fall so far short of the field that its points have too many orbits.
fn field_line(
    modules: &Modules,
    node: &Node,
    context: &Context,
    cell: Range<usize>,
    index: usize,
) -> Option<FieldLine> {
    let f = context.field();
    let k = cell.len();
    let flag = &node[Vectors].flag;
    let simple = modules.simple(index);
    let moved = simple.action.flat().above(&Matrix::identity(f, k).reshaped(1, k * k)).rank();
    u64::from(f.q())
        .checked_pow((k - moved) as u32)
        .filter(|&orbits| orbits <= context.thresholds.derivations.field_orbits)?;
    let (scalar, own) = simple.scalars();
    let embedding =
        simple.homomorphisms(&modules.constituents.on_cell(flag, cell.clone())).select_rows([0]).reshaped(k, k);
    let mut section = Section::of_cell(Vectors, flag, cell);
    section.basis = &embedding * &section.basis;
    // In a fixed subspace, the choices fix vectors and not only cosets.
    if let Some(summand) = modules.summand(index, k) {
        let coordinates = summand.above(&section.below).solve_left(&section.basis).expect("it covers the cell");
        section = Section::of_subspace(Vectors, &coordinates.block(0..k, 0..k) * summand);
    }
    on_standard_basis(section, &scalar, &own, context)
}

/// The forms of a pencil, if the derivations act on them as a field. V can then be left to the solver of tuples.
fn conjugate_pair(modules: &Modules, node: &Node, context: &Context) -> Option<FieldLine> {
    let pencil = Some(&modules.constituents.derivations.on_forms)
        .filter(|_| node.is_root() && node.tuple(context).is_pencil())?;
    let span = pencil.clone().echelon().0;
    let identity = Matrix::identity(context.field(), 2);
    let is_irreducible = |y: &Matrix| y.characteristic().factors_up_to(1).is_empty();
    let scalar = (0..span.rows()).map(|i| span.select_rows([i]).reshaped(2, 2)).find(is_irreducible)?;
    let is_field = span.above(&identity.clone().reshaped(1, 4)).rank() == 2;
    on_standard_basis(
        is_field.then(|| Section::of_subspace(Forms, identity))?,
        &scalar,
        &Extension::generated_by(&scalar),
        context,
    )
}

/// For a section on which this operator generates the field. `None` if its order cannot be factorised.
fn on_standard_basis(mut section: Section, scalar: &Matrix, own: &Extension, context: &Context) -> Option<FieldLine> {
    let f = scalar.field();
    let k = scalar.rows();
    let rng = &mut fixed_draws();
    let points = Some(Order::of_quotient_within(f, k, 1, context.thresholds.derivations.factoring))
        .filter(|points| points.complete)?;
    let field = Extension::with_trace(f, k);
    section.basis = &field.spin(Matrix::identity(f, k).row(0), &own.root_of(&field).at(scalar)) * &section.basis;
    let generator = std::iter::repeat_with(|| Poly::new(f, field.random_unit(rng).row(0).to_vec())).find(|a| {
        points.primes.iter().all(|r| crate::algebra::power(a, &(&points.number / r), field.modulus()).degree() > 0)
    })?;
    Some(FieldLine { section, field, points, generator })
}
