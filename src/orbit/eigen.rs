//! The common eigenspaces of some matrices.

use itertools::Itertools;

use crate::linalg::{Poly, Subspace};
use crate::{Field, Matrix};

/// The largest subspaces on which every matrix is a scalar, in the order of their echelon bases.
pub(super) fn common_eigenspaces(field: Field, dimension: usize, matrices: &[Matrix]) -> Vec<Subspace> {
    let mut spaces = vec![Subspace::full(field, dimension)];
    for matrix in matrices {
        spaces = spaces.into_iter().flat_map(|space| eigenspaces_within(space, matrix)).collect();
    }
    spaces.sort_by(|a, b| (a.pivots(), a.basis().data()).cmp(&(b.pivots(), b.basis().data())));
    spaces
}

fn eigenspaces_within(space: Subspace, matrix: &Matrix) -> Vec<Subspace> {
    let images = space.basis() * matrix;
    // An eigenvector in the space is one of this compression too.
    let compression = space.coordinates(&images);
    if images == space.basis().scaled(compression[(0, 0)]) {
        return vec![space];
    }
    let eigenspace = |value: u32| {
        let kernel = (&images - &space.basis().scaled(value)).left_kernel();
        (kernel.rows() > 0).then(|| Subspace::new(&kernel * space.basis()))
    };
    eigenvalues(&compression).into_iter().filter_map(eigenspace).collect()
}

/// The eigenvalues in the field, and perhaps other values.
fn eigenvalues(matrix: &Matrix) -> Vec<u32> {
    let field = matrix.field();
    if field.q() <= 3 {
        return (0..field.q()).collect();
    }
    let pairs = || (0..matrix.rows()).flat_map(|i| (0..i).map(move |j| (i, j)));
    if pairs().all(|(i, j)| matrix[(i, j)] == 0) || pairs().all(|(i, j)| matrix[(j, i)] == 0) {
        return (0..matrix.rows()).map(|i| matrix[(i, i)]).unique().collect();
    }
    let root = |factor: Poly| field.neg(factor.monic().coefficients()[0]);
    matrix.characteristic().factors_up_to(1).into_iter().map(|(factor, _)| root(factor)).collect()
}
