//! The members of a line of matrices whose rank is below the usual one, at a cost of a few eliminations.
//!
//! From the kernel of a member of the usual rank, division by that member reaches Kronecker's singular blocks on one
//! side (Wong, 1974). Without those of both sides the pencil is regular, and the members are its eigenvalues.

use super::closed_point::{ClosedPoint, eigenvalues};
use crate::linalg::{Span, Subspace};
use crate::{Control, Matrix, Result};

/// The members of less than the usual rank. `None` if the field is so small that every member might be one.
pub(crate) fn singular_members([a, b]: [&Matrix; 2], control: &Control) -> Result<Option<Vec<ClosedPoint>>> {
    let size = a.rows().min(a.cols());
    for t in (0..=size as u32).filter(|_| size < a.field().q() as usize / 2) {
        control.check()?;
        let transposed = |pair: [Matrix; 2]| pair.each_ref().map(Matrix::transpose);
        let once = without_left_blocks([a + &b.scaled(t), b.clone()]).map(transposed);
        if let Some([member, b]) = once.and_then(without_left_blocks) {
            return eigenvalues(&[b.clone(), &b.scaled(t) - &member], true, control);
        }
    }
    Ok(None)
}

/// `None` unless the first has the usual rank.
fn without_left_blocks([a, b]: [Matrix; 2]) -> Option<[Matrix; 2]> {
    let f = a.field();
    let n = a.rows();
    let rows = a.independent_rows();
    if rows.len() == n {
        return Some([a, b]);
    }
    let top = a.select_rows(rows.iter().copied());
    let units = Matrix::identity(f, n).select_rows(rows);
    let image = Subspace::new(top.clone());
    let step = &(&image.coordinates(&b) * &image.coordinates(&top).inverted()) * &units;
    let mut span = Span::new(f, n);
    let mut reached = Matrix::zero(f, 0, n);
    let mut fresh = a.left_kernel();
    while fresh.rows() > 0 {
        fresh = Matrix::from_rows(f, n, fresh.iter_rows().filter(|row| span.insert(row)));
        reached.append(&fresh);
        fresh = &fresh * &step;
    }
    let values = &reached * &b;
    let rest = Subspace::new(reached).complement();
    let columns = values.right_kernel().transpose();
    image.contains(&values).then(|| [a, b].map(|matrix| &(&rest * &matrix) * &columns))
}
