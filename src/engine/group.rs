//! The autometries as a group that can be worked with.
//!
//! The search counts most large orbits without listing them, so its own path cannot sift an element. But it gives the
//! exact order, and a chain of random products of the generators that reaches that order is proved complete.

use std::fmt;

use super::answers::Autometries;
use crate::algebra::StabiliserChain;
use crate::{BigUint, Control, Error, Matrix, Result, Space};

/// The autometries of a space, with a stabiliser chain. An element is the matrix [`Witness::a`](crate::Witness::a), which
/// acts on the column vectors of V.
///
/// ```
/// use baer::{Control, Field, Options, structure::families};
///
/// let space = families::extraspecial(Field::new(5)?, 2)?;
/// let found = baer::autometries(&space, &Options::default())?;
/// let group = found.group(&space, &Control::new())?;
/// assert!(group.contains(&(found.generators[0].a() * found.generators[1].a())));
/// // GSp(4, 5) is irreducible, so only its scalars are in the soluble part.
/// assert_eq!(group.soluble_part().order, 4u32.into());
/// # Ok::<(), baer::Error>(())
/// ```
pub struct AutometryGroup {
    /// Of the transposes, which act on rows.
    chain: StabiliserChain,
}

/// A subgroup of an [`AutometryGroup`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Subgroup {
    /// The exact order.
    pub order: BigUint,
    /// Matrices that generate it.
    pub generators: Vec<Matrix>,
}

impl Autometries {
    /// The group of these autometries of `space`.
    ///
    /// That lists an orbit of lines in each composition factor of V, and is undecided if one has over 2^21 lines.
    pub fn group(&self, space: &Space, control: &Control) -> Result<AutometryGroup> {
        self.generators.iter().try_for_each(|generator| generator.verify(space, space))?;
        let generators: Vec<Matrix> = self.generators.iter().map(|generator| generator.a().transpose()).collect();
        let chain = StabiliserChain::new(space.field(), space.n(), &generators, &self.order, control)?;
        if chain.order() != self.order {
            return Err(Error::Invalid(format!("the generators do not give a group of order {}", self.order)));
        }
        Ok(AutometryGroup { chain })
    }
}

impl AutometryGroup {
    /// The exact order.
    pub fn order(&self) -> BigUint {
        self.chain.order()
    }

    /// Whether the matrix sifts through the chain.
    pub fn contains(&self, a: &Matrix) -> bool {
        let base = self.base();
        let fits = a.field() == base.field() && a.rows() == base.rows() && a.cols() == base.cols();
        fits && a.is_invertible() && self.chain.holds(&a.transpose())
    }

    /// A basis of V, as rows, that runs up a composition series of V under the group.
    pub fn base(&self) -> &Matrix {
        self.chain.base()
    }

    /// The dimensions of the factors of that series, from the bottom up.
    pub fn factor_dimensions(&self) -> Vec<usize> {
        self.chain.factor_dimensions()
    }

    /// A member of the chain: the elements that fix each of the first `depth` vectors of the base within its
    /// composition factor, up to one scalar for each factor. A depth above n counts as n.
    pub fn stabiliser(&self, depth: usize) -> Subgroup {
        let depth = depth.min(self.base().rows());
        let generators = self.chain.generators_at(depth).map(|g| g.transpose()).collect();
        Subgroup { order: self.chain.order_at(depth), generators }
    }

    /// The end of the chain: the soluble normal subgroup that is scalar on every composition factor.
    ///
    /// Its generators are a polycyclic sequence, which ends with one for the largest normal p-subgroup.
    pub fn soluble_part(&self) -> Subgroup {
        self.stabiliser(usize::MAX)
    }
}

impl fmt::Debug for AutometryGroup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AutometryGroup").field("order", &self.order()).finish_non_exhaustive()
    }
}
