//! Direct factors of a group with a power map, and with no factor of order p.
//!
//! A central generator whose p-th power is outside G' gives a cyclic factor. Any decomposition of the rest joins
//! factors of the commutator map, which are unique modulo its radical. So those are joined until their commutators and
//! powers span independent subspaces of W. Both steps are eliminations.

use itertools::Itertools;

use crate::{Control, Matrix, Result, Space};

/// The linear forms on V that the power map has modulo G', as independent rows.
pub(crate) fn linear_powers(space: &Space) -> Matrix {
    let forms = space.powers().map(|powers| &space.commutators_on(&space.support()).left_kernel() * powers);
    forms.unwrap_or_else(|| Matrix::zero(space.field(), 0, space.n()))
}

/// Generators of as many factors of order p^2 as there are, and a basis of the rest.
pub(crate) fn cyclic_factors(space: &Space) -> [Matrix; 2] {
    let forms = linear_powers(space);
    let radical = space.radical().basis().clone();
    let values = &radical * &forms.transpose();
    let cyclic = values.independent_rows();
    [
        radical.select_rows(cyclic.iter().copied()),
        forms.select_rows(values.select_rows(cyclic).echelon().1).right_kernel(),
    ]
}

/// The finest classes of these blocks, which commute, that are direct factors: the members of each, and its basis.
pub(crate) fn joined(space: &Space, blocks: &[Matrix], control: &Control) -> Result<Vec<(Vec<usize>, Matrix)>> {
    let f = space.field();
    let mut owners = Vec::new();
    let mut values = Matrix::zero(f, 0, space.m());
    for (k, block) in blocks.iter().enumerate() {
        control.check()?;
        values.append(&space.on_rows(block).upper().transpose().echelon().0);
        owners.resize(values.rows(), k);
    }
    // The rows of this kernel are fundamental circuits.
    let mut labels = (0..blocks.len()).collect_vec();
    for circuit in values.left_kernel().iter_rows() {
        let joined = circuit.iter().positions(|&c| c != 0).map(|row| labels[owners[row]]).unique().collect_vec();
        labels.iter_mut().filter(|label| joined.contains(label)).for_each(|label| *label = joined[0]);
    }
    let class = |label: &usize| {
        let members = labels.iter().positions(|other| other == label).collect_vec();
        let rows = members.iter().fold(Matrix::zero(f, 0, space.n()), |rows, &k| rows.above(&blocks[k]));
        (members, rows)
    };
    Ok(labels.iter().unique().map(class).collect())
}
