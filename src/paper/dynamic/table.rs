//! The one recurrence behind all three dynamic programmes.
//!
//! Each fixes a flag E_1 < E_2 < ... on the source side, and keeps a cell for each subspace U on the target side: the
//! elements that take E_d to U and respect the structure so far. A cell is the disjoint union, over the hyperplanes
//! U' of U and the vectors u of U outside U', of the part of the cell of U' that takes e_d to u.
//!
//! All non-empty cells of one dimension are cosets of one group, the cell of E_d in the problem from the source to
//! itself. So Sims's method runs once for each dimension, in [`Ladder::new`], and a cell holds only a representative.

use rustc_hash::FxHashMap;

use crate::linalg::{Subspace, gaussian_binomial, points, vectors};
use crate::paper::matrix_group::{Element, MatrixGroup};
use crate::{Control, Error, Field, Matrix, Result};

/// The most cells of one dimension that are kept.
const MOST_CELLS: u32 = 1 << 21;

/// One step of a recurrence, which deals with e_d.
pub(super) trait Step: Sized {
    /// What is to be transported.
    type Object;

    /// The step for the group of E_d, where d counts from 0, and the subgroup that takes e_d to itself.
    fn new(source: &Self::Object, d: usize, group: &MatrixGroup, control: &Control) -> Result<(Self, MatrixGroup)>;

    /// An element of the coset of `t` that takes e_d to the target's vector with coordinates `u`.
    fn extend(&self, target: &Self::Object, t: &Element, u: &[u32], control: &Control) -> Result<Option<Element>>;
}

type Cells = FxHashMap<Subspace, Element>;

/// All that depends only on the group and the source.
pub(super) struct Ladder<S> {
    field: Field,
    length: usize,
    steps: Vec<S>,
    /// The stabiliser of the source.
    pub(super) stabiliser: MatrixGroup,
}

impl<S: Step> Ladder<S> {
    /// Solves the problem from `source` to itself, along a flag of this length.
    pub(super) fn new(group: &MatrixGroup, source: &S::Object, length: usize, control: &Control) -> Result<Self> {
        let field = group.field();
        check_size(field, length)?;
        let mut ladder = Self { field, length, steps: Vec::new(), stabiliser: group.clone() };
        let mut cells = ladder.first_cell(Element::identity(field, group.n()));
        for d in 0..length {
            let (step, mut stabiliser) = S::new(source, d, &ladder.stabiliser, control)?;
            let flag = Subspace::new(Matrix::identity(field, length).block(0..d + 1, 0..length));
            for (hyperplane, t) in cells.iter().filter(|(hyperplane, _)| flag.contains(hyperplane.basis())) {
                let outside = hyperplane.complement();
                for u in new_vectors(hyperplane, outside.row(0).to_vec()) {
                    if let Some(piece) = step.extend(source, t, &u, control)? {
                        stabiliser.add(&piece, control)?;
                    }
                }
            }
            cells = ladder.next_cells(&step, source, &cells, control)?;
            ladder.steps.push(step);
            ladder.stabiliser = stabiliser;
        }
        Ok(ladder)
    }

    /// An element of the coset of `t` that takes the source to `target`.
    pub(super) fn transport(&self, t: &Element, target: &S::Object, control: &Control) -> Result<Option<Element>> {
        let fill = |cells: Cells, step: &S| self.next_cells(step, target, &cells, control);
        Ok(self.steps.iter().try_fold(self.first_cell(t.clone()), fill)?.into_values().next())
    }

    fn first_cell(&self, t: Element) -> Cells {
        Cells::from_iter([(Subspace::zero(self.field, self.length), t)])
    }

    fn next_cells(&self, step: &S, target: &S::Object, cells: &Cells, control: &Control) -> Result<Cells> {
        let mut next = Cells::default();
        for (hyperplane, t) in cells {
            let outside = hyperplane.complement();
            for point in points(self.field, outside.rows()) {
                control.check()?;
                let direction = outside.apply(&point);
                let mut rows = hyperplane.basis().clone();
                rows.push_row(&direction);
                let subspace = Subspace::new(rows);
                if next.contains_key(&subspace) {
                    continue;
                }
                let mut pieces = new_vectors(hyperplane, direction).map(|u| step.extend(target, t, &u, control));
                if let Some(piece) = pieces.find_map(Result::transpose) {
                    next.insert(subspace, piece?);
                }
            }
            control.advance(1);
        }
        Ok(next)
    }
}

/// Refuses a table that would not fit in memory.
pub(super) fn check_size(field: Field, length: usize) -> Result<()> {
    if length <= 16 && gaussian_binomial(length, length / 2, &field.q().into()) <= MOST_CELLS.into() {
        return Ok(());
    }
    Err(Error::Undecided(format!(
        "the dynamic programme is out of reach: its table over {field}^{length} has about {}^{} cells",
        field.q(),
        length * length / 4
    )))
}

/// The vectors of the span of `hyperplane` and `direction` that lie outside the hyperplane.
fn new_vectors(hyperplane: &Subspace, direction: Vec<u32>) -> impl Iterator<Item = Vec<u32>> {
    let mut rows = hyperplane.basis().clone();
    rows.push_row(&direction);
    vectors(rows.field(), rows.rows()).filter(|c| c.last() != Some(&0)).map(move |c| rows.apply(&c))
}
