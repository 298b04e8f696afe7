//! The properties E, F and F' that the average-case analysis rests on.

use super::Tuple;
use crate::limits::check_room;
use crate::{Matrix, Result, Space};

/// The dimensions behind the properties E, F and F' of a space, on its given basis, for one r.
///
/// Each property says that its dimension is at most n - r. E and F are equivalent, and F' implies them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Properties {
    /// n - r.
    pub bound: usize,
    /// The dimension of the A with B' A inside B', for the space B' of upper right r x (n - r) corners.
    pub right_multipliers: usize,
    /// The dimension of the projection of Adj(B) to its first component, for the flipped corner B.
    pub projected_adjoint: usize,
    /// The dimension of Adj(B).
    pub adjoint: usize,
}

impl Properties {
    /// Computes the three dimensions, for r at most n.
    pub fn new(space: &Space, r: usize) -> Result<Self> {
        Self::check_memory(space, r)?;
        let b = Tuple::flipped_corner(space, r)?;
        let (adjoint, projected_adjoint) = b.adjoint_dimensions();
        Ok(Self { bound: b.rows(), right_multipliers: right_multipliers(space, r), projected_adjoint, adjoint })
    }

    /// Fails as [`Properties::new`] would if r is too large or the work does not fit in memory, but at once.
    pub fn check_memory(space: &Space, r: usize) -> Result<()> {
        Tuple::flipped_corner(space, r)?.check_room_for_adjoint()?;
        // The annihilator of the corners, which is held twice.
        check_room(3, (r * (space.n() - r)).pow(2))
    }

    /// Property E.
    pub fn e(&self) -> bool {
        self.right_multipliers <= self.bound
    }

    /// Property F, under which the main algorithm decides.
    pub fn f(&self) -> bool {
        self.projected_adjoint <= self.bound
    }

    /// Property F'.
    pub fn f_prime(&self) -> bool {
        self.adjoint <= self.bound
    }
}

/// X A lies in B' when every Y that annihilates B' annihilates it, and that pairing is the one of X^t Y with A.
fn right_multipliers(space: &Space, r: usize) -> usize {
    let (field, n) = (space.field(), space.n());
    let s = n - r;
    let corners: Vec<Matrix> = space.matrices().iter().map(|g| g.block(0..r, r..n)).collect();
    let annihilator = Matrix::from_rows(field, r * s, corners.iter().map(Matrix::data)).right_kernel();
    let mut equations = Matrix::zero(field, 0, s * s);
    for y in Tuple::from_flat(&annihilator, r, s).matrices() {
        corners.iter().for_each(|x| equations.push_row((&x.transpose() * y).data()));
    }
    s * s - equations.rank()
}
