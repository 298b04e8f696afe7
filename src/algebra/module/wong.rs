//! The Wong sequence of two matrices P and Q: the kernel of P, and then each preimage under P of the image under Q.
//!
//! With P inverted once, a step costs n^2 for each vector that it adds or still holds back.

use crate::linalg::{Chain, Span};
use crate::{Control, Matrix, Result};

/// For alternating matrices, whose left and right sequences agree.
pub(super) fn sequence(p: &Matrix, q: &Matrix, control: &Control) -> Result<Chain> {
    let f = p.field();
    let n = p.rows();
    let radical = p.left_kernel();
    let mut chain = Chain::single(radical.clone());
    if radical.rows() == 0 {
        return Ok(chain);
    }
    let regular = p.independent_rows();
    let normals = radical.transpose();
    let units = Matrix::identity(f, n).select_rows(regular.iter().copied());
    let inverse =
        &(&units.transpose() * &p.select_rows(regular.iter().copied()).select_cols(&regular).inverted()) * &units;
    // The images that have no preimage yet, though a sum with later ones may.
    let mut span = Span::new(f, n);
    let mut held = Matrix::zero(f, 0, n);
    let mut fresh = radical;
    fresh.iter_rows().for_each(|row| _ = span.insert(row));
    while fresh.rows() > 0 {
        control.check()?;
        held.append(&(&fresh * q));
        let obstacles = &held * &normals;
        let preimages = &(&obstacles.left_kernel() * &held) * &inverse;
        held = held.select_rows(obstacles.independent_rows());
        fresh = Matrix::from_rows(f, n, preimages.iter_rows().filter(|row| span.insert(row)));
        chain.extend(&fresh);
    }
    Ok(chain)
}
