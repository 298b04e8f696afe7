//! A composition series of the natural module of a matrix group, by the MeatAxe.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::linalg::{Subspace, kernel, proper_submodule};
use crate::{Control, Error, Field, Matrix, Result};

/// An orbit with at most so many lines is short.
const SHORT: usize = 1 << 12;
/// So many elements are asked for vectors that may have a short orbit.
const SOURCES: usize = 24;

/// A basis on which the generators are block lower triangular, and the blocks.
pub(super) struct Series {
    pub basis: Matrix,
    inverse: Matrix,
    pub blocks: Vec<Range<usize>>,
}

impl Series {
    pub(super) fn new(field: Field, n: usize, generators: &[Matrix], control: &Control) -> Result<Self> {
        let mut basis = Matrix::zero(field, 0, n);
        let mut blocks = Vec::new();
        // Sections that are still to be split, the lowest last: their rows in V, and the action on them.
        let mut open = vec![(Matrix::identity(field, n), generators.to_vec())];
        while let Some((rows, mut actions)) = open.pop() {
            control.check()?;
            let size = rows.rows();
            actions.retain(|g| *g != Matrix::scalar(field, size, g.data().first().copied().unwrap_or(0)));
            let submodule = if actions.is_empty() { None } else { proper_submodule(field, size, &actions, control)? };
            let Some(submodule) = submodule.map(Subspace::new) else {
                let step = if actions.is_empty() { 1 } else { size };
                blocks.extend((basis.rows()..basis.rows() + size).step_by(step).map(|start| start..start + step));
                basis.append(&(&on_short_orbit(field, size, &actions, control)? * &rows));
                continue;
            };
            let free = submodule.free_columns();
            let on_quotient = |g: &Matrix| submodule.reduce(&g.select_rows(free.iter().copied())).select_cols(&free);
            let on_submodule = |g: &Matrix| submodule.coordinates(&(submodule.basis() * g));
            open.push((rows.select_rows(free.iter().copied()), actions.iter().map(on_quotient).collect()));
            open.push((submodule.basis() * &rows, actions.iter().map(on_submodule).collect()));
        }
        let series = Self { inverse: basis.inverted(), basis, blocks };
        match generators.iter().all(|g| series.is_triangular(&series.on_basis(g))) {
            true => Ok(series),
            false => Err(Error::Internal("a composition series is not invariant".into())),
        }
    }

    pub(super) fn on_basis(&self, g: &Matrix) -> Matrix {
        &(&self.basis * g) * &self.inverse
    }

    /// The inverse of [`Series::on_basis`].
    pub(super) fn off_basis(&self, g: &Matrix) -> Matrix {
        &(&self.inverse * g) * &self.basis
    }

    /// For a matrix on the basis.
    pub(super) fn is_triangular(&self, g: &Matrix) -> bool {
        self.blocks.iter().all(|block| block.clone().all(|i| g.row(i)[block.end..].iter().all(|&x| x == 0)))
    }
}

/// The vector of the line whose first non-zero entry is 1.
pub(super) fn line(field: Field, vector: &[u32]) -> Box<[u32]> {
    let mut vector = Box::<[u32]>::from(vector);
    let lead = vector.iter().copied().find(|&x| x != 0).unwrap_or(1);
    kernel::scale(field, &mut vector, field.inv(lead));
    vector
}

/// A basis of an irreducible module from a short orbit of lines, if one is found (Murray and O'Brien, 1995).
///
/// A group that permutes small subspaces has such orbits, though that of a random line is huge.
fn on_short_orbit(field: Field, size: usize, actions: &[Matrix], control: &Control) -> Result<Matrix> {
    let identity = Matrix::identity(field, size);
    if actions.is_empty() || f64::from(field.q()).powi(size as i32 - 1) <= SHORT as f64 {
        return Ok(identity);
    }
    let products = actions.iter().cycle().scan(identity.clone(), |product, g| {
        *product = &*product * g;
        Some(product.clone())
    });
    let mut shortest: Option<Matrix> = None;
    for g in actions.iter().take(SOURCES / 2).cloned().chain(products).take(SOURCES) {
        let eigenspaces =
            g.characteristic().factors_up_to(1).into_iter().map(|(factor, _)| factor.at(&g).left_kernel());
        let moved = (&g - &identity).echelon().0;
        for subspace in eigenspaces.take(4).chain([moved]).filter(|subspace| subspace.rows() > 0) {
            let most = shortest.as_ref().map_or(SHORT, |orbit| orbit.rows() - 1);
            shortest = orbit(subspace.row(0), actions, most, control)?.or(shortest);
        }
    }
    let basis = shortest.map(|orbit| orbit.select_rows(orbit.independent_rows()));
    Ok(basis.filter(|basis| basis.rows() == size).unwrap_or(identity))
}

/// The lines of an orbit, if there are at most `most`.
fn orbit(start: &[u32], actions: &[Matrix], most: usize, control: &Control) -> Result<Option<Matrix>> {
    let field = actions[0].field();
    let mut lines = vec![line(field, start)];
    let mut seen = FxHashSet::from_iter(lines.clone());
    let mut next = 0;
    while next < lines.len() && lines.len() <= most {
        control.check()?;
        let point = lines[next].clone();
        lines.extend(actions.iter().map(|g| line(field, &g.apply(&point))).filter(|image| seen.insert(image.clone())));
        next += 1;
    }
    Ok((lines.len() <= most).then(|| Matrix::from_rows(field, start.len(), lines)))
}
