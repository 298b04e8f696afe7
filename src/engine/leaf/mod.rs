//! Leaves: nodes whose canonical basis and stabiliser follow in polynomial time.
//!
//! There are three kinds. A basis of fixed points leaves a torus; a complete flag leaves a triangular group; and
//! forms fixed up to one scalar leave the isometries of a tuple.

mod layer;
mod marks;
mod torus;
mod triangular;

pub(super) use torus::least_shift;

use super::tree::{Choice, Context, Node};
use crate::algebra::Tuple;
use crate::linalg::Variance;
use crate::space::Side::{Forms, Vectors};
use crate::{BigUint, Matrix, Result};
use marks::Marks;

pub(crate) struct Leaf {
    /// A basis of V, as rows, that the node determines up to its stabiliser.
    pub basis: Matrix,
    /// The space and the choices on that basis.
    pub certificate: Vec<u32>,
    /// The order of the stabiliser.
    pub order: BigUint,
    /// Maps v -> vg that generate the stabiliser, together with the isometries of `tuple`.
    pub generators: Vec<Matrix>,
    /// Its isometries fix every form, so the search never needs them.
    pub tuple: Option<Tuple>,
}

/// A basis in a normal form under some group, and its stabiliser as changes of that basis.
struct Normal {
    basis: Matrix,
    order: BigUint,
    changes: Vec<Matrix>,
}

impl Leaf {
    pub(super) fn new(context: &Context, node: &Node) -> Result<Self> {
        let (frame, mut tuple) = (node.frame(Vectors), None);
        // A chosen subspace of V that is a member of the flag or a vector of the basis stays in place by itself.
        let marks = |basis: &Matrix| {
            let is_kept = |choice: &Choice| match choice.rows.rows() {
                1 => basis.iter_rows().any(|row| row == choice.rows.data()),
                _ => !frame.is_full(),
            };
            Marks::new(
                context.space,
                node.choices.iter().filter(|choice| choice.side == Forms || !is_kept(choice)),
                basis,
            )
        };
        let normal = if frame.is_full() {
            torus::normalise(frame.points(), &marks(frame.points()))
        } else if node.allows_tuple(context) && node.frame(Forms).is_rigid() {
            let (normal, solved) = normalise_tuple(context, node)?;
            tuple = Some(solved);
            normal
        } else {
            // A fixed point takes the place of the basis vector of its height.
            let flag = &node[Vectors].flag;
            let (mut basis, mut rigid) = (flag.basis(Variance::Vector).clone(), vec![false; flag.dim()]);
            for (point, height) in frame.points().iter_rows().zip(flag.heights(frame.points())).rev() {
                basis.row_mut(height).copy_from_slice(point);
                rigid[height] = true;
            }
            context.spend((0..rigid.len()).filter(|&i| !rigid[i]).sum::<usize>().pow(2) as u64 / 400)?;
            triangular::normalise(&basis, &rigid, marks(&basis), context.control)?
        };
        let Normal { basis, order, changes } = normal;
        let inverse = basis.inverted();
        let generators = changes.iter().map(|change| &(&inverse * change) * &basis).collect();
        Ok(Self {
            certificate: Marks::new(context.space, node.choices.iter(), &basis).certificate(),
            basis,
            order,
            generators,
            tuple,
        })
    }
}

/// The forms are fixed up to a scalar. Squares come from scalars on V, which leaves two tuples to compare.
fn normalise_tuple(context: &Context, node: &Node) -> Result<(Normal, Tuple)> {
    let (f, n) = (context.field(), context.space.n());
    let forms = context.space.recombined(&node.frame(Forms).scaled());
    let tuple = Tuple::new(forms.matrices(), context.control)?;
    let twisted = tuple.scaled(f.primitive(), context.control)?;
    let mut changes = vec![Matrix::scalar(f, n, f.primitive())];
    let mut order = tuple.order() * (f.q() / 2);
    let ordering = tuple.discriminants().cmp(twisted.discriminants());
    if ordering.is_eq() {
        changes.push(twisted.basis() * &tuple.basis().inverted());
        order *= 2u32;
    }
    let tuple = if ordering.is_le() { tuple } else { twisted };
    Ok((Normal { basis: tuple.basis().clone(), order, changes }, tuple))
}
