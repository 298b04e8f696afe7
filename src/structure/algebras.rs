//! The types of the centroid and of the adjoint algebra. Both are those of the commutator map modulo its radical.

use std::fmt;

use super::direct_factors;
use crate::algebra::{Centroid, Kind, Tuple, wong_flag};
use crate::{Control, Error, Result, Space};

/// The centroid: a product of local algebras, one for each direct factor.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CentroidType {
    /// Its dimension over GF(q).
    pub dim: usize,
    /// The degree over GF(q) of each residue field, in ascending order.
    pub degrees: Vec<usize>,
    /// The least number of generators of W as a module over it.
    pub genus: usize,
}

/// The adjoint algebra with its involution.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AdjointType {
    /// Its dimension over GF(q).
    pub dim: usize,
    /// The dimension of its Jacobson radical.
    pub radical_dim: usize,
    /// The factors of the quotient by the radical that the involution keeps, sorted.
    pub factors: Vec<SimpleFactor>,
}

/// The `size` x `size` matrices over GF(q^`degree`), or for the exchange type two copies of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct SimpleFactor {
    /// The type of the involution.
    pub involution: Involution,
    /// The size of the matrices.
    pub size: usize,
    /// The degree of their field over GF(q).
    pub degree: usize,
}

/// The type of an involution, which gives the isometry group a classical factor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Involution {
    /// A general linear group.
    Exchange,
    /// A symplectic group.
    Symplectic,
    /// An orthogonal group.
    Orthogonal,
    /// A unitary group.
    Unitary,
}

impl fmt::Display for Involution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// The type of the centroid, and the genus.
pub fn centroid_type(space: &Space, control: &Control) -> Result<CentroidType> {
    let mut whole = CentroidType { dim: 0, degrees: Vec::new(), genus: 0 };
    for factor in direct_factors(&space.without_powers(), control)?.factors {
        let centroid = Centroid::new(&factor.space, control)?;
        let degree = centroid.scalars(control)?.field.degree();
        whole.dim += centroid.dim();
        whole.degrees.push(degree);
        whole.genus = whole.genus.max(centroid.top_dim(control)? / degree);
    }
    whole.degrees.sort_unstable();
    Ok(whole)
}

/// The type of the adjoint algebra, for odd q.
pub fn adjoint_type(space: &Space, control: &Control) -> Result<AdjointType> {
    let space = &space.without_powers();
    if space.field().p() == 2 {
        return Err(Error::Invalid(format!(
            "the adjoint type needs an odd q, and this space is over {}",
            space.field()
        )));
    } else if space.m() == 0 {
        return Ok(AdjointType { dim: 0, radical_dim: 0, factors: Vec::new() });
    }
    let tuple = Tuple::new(space.on_rows(&space.radical().complement()).matrices(), wong_flag, control)?;
    let mut factors = Vec::new();
    for classical in tuple.classical_factors() {
        let involution = match classical.kind {
            Kind::Exchange(_) => Involution::Exchange,
            Kind::Symplectic => Involution::Symplectic,
            Kind::Orthogonal => Involution::Orthogonal,
            Kind::Unitary => Involution::Unitary,
        };
        factors.push(SimpleFactor { involution, size: classical.dim, degree: classical.degree });
    }
    factors.sort_unstable();
    Ok(AdjointType { dim: tuple.module().endomorphism_dim(), radical_dim: tuple.module().radical_dim(), factors })
}
