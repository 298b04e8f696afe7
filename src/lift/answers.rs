//! What the lifting answers.

use num_bigint::BigUint;
use num_traits::One;

use crate::pgroup::{Automorphism, Element, Map, PGroup};
use crate::{Matrix, Result, Scheme};

/// The canonical form of a group: two groups are isomorphic exactly when theirs are equal.
#[derive(Clone, Debug)]
pub(crate) struct CanonicalGroup {
    pub group: PGroup,
    /// An isomorphism from [`CanonicalGroup::group`] to the given group, checked by multiplication.
    pub map: Map,
    /// A hash of the presentation, after the number of the scheme.
    pub id: String,
}

impl CanonicalGroup {
    /// The form `group` of `given`, in which `tuple` stands for its first layer.
    pub(super) fn checked(group: PGroup, given: &PGroup, tuple: &[Element]) -> Result<Self> {
        let bytes: Vec<u8> = group.words().into_iter().flat_map(u32::to_le_bytes).collect();
        let id = format!("{}-{}", Scheme::Two, &blake3::hash(&bytes).to_hex()[..32]);
        Ok(Self { map: Map::checked(&group, given, tuple)?, group, id })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Automorphisms {
    pub order: BigUint,
    /// The order of the group that is induced on G / Phi(G).
    pub top_order: BigUint,
    /// The order of the group of inner automorphisms.
    pub inner_order: BigUint,
    /// Automorphisms of the given group that generate them all, each checked by multiplication.
    pub generators: Vec<Automorphism>,
}

impl Automorphisms {
    pub(super) fn trivial() -> Self {
        Self { order: BigUint::one(), top_order: BigUint::one(), inner_order: BigUint::one(), generators: Vec::new() }
    }
}

/// The group that automorphisms induce on G / Phi(G).
#[derive(Clone, Debug)]
pub(super) struct Induced {
    pub generators: Vec<Matrix>,
    pub order: BigUint,
}
