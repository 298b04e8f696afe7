//! What the engine is asked, and what it answers.

use std::fmt;

use num_bigint::BigUint;

use super::schemes::Scheme;
use crate::{Control, Space, Witness};

/// Settings of a search. Only the scheme changes a canonical form, and none changes an order.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The time limit, cancellation and progress.
    pub control: Control,
    /// Seeds the collision search.
    pub seed: u64,
    /// The cap on the collision search's table, in bytes.
    pub memory: usize,
    /// Allows [`isometry`](crate::isometry) a probable no that is wrong with at most this probability.
    ///
    /// That is a probability over [`Options::seed`], so the seed should be drawn at random.
    pub error: Option<f64>,
    /// The scheme of canonical forms and ids. Work that gives neither takes rules that any release may improve.
    ///
    /// Spaces with a power map have no scheme 1, and take scheme 2 in its place.
    pub scheme: Scheme,
}

impl Default for Options {
    fn default() -> Self {
        Self { control: Control::new(), seed: 0, memory: 2_000_000_000, error: None, scheme: Scheme::default() }
    }
}

/// The answer to an isometry test. A search that gives up returns [`Error::Undecided`](crate::Error::Undecided).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Verdict {
    /// The spaces are isometric; the witness has been verified.
    Isomorphic(Witness),
    /// The spaces are not isometric, for this reason.
    NotIsomorphic(Reason),
}

/// Why two spaces are not isometric.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Reason {
    /// An invariant differs.
    #[non_exhaustive]
    Invariant {
        /// What was compared.
        name: String,
        /// Its value on the first space.
        left: String,
        /// Its value on the second space.
        right: String,
    },
    /// The largest quotients of some p-class are not isomorphic, though those of any smaller one are.
    #[non_exhaustive]
    Quotients {
        /// That p-class.
        p_class: usize,
    },
    /// A complete search found no isometry.
    Exhausted,
    /// Sampling found no isometry. This is no proof, and is given only when [`Options::error`] allows it.
    #[non_exhaustive]
    Probable {
        /// Were the spaces isometric, this answer would have at most this probability.
        bound: f64,
    },
}

impl Reason {
    /// Whether the reason is a proof.
    pub fn is_certain(&self) -> bool {
        !matches!(self, Self::Probable { .. })
    }

    /// The reason, if the two values differ.
    pub(crate) fn differing<T: PartialEq + fmt::Display>(name: &str, left: T, right: T) -> Option<Self> {
        (left != right).then(|| Self::Invariant { name: name.into(), left: left.to_string(), right: right.to_string() })
    }

    /// The same reason, for the pair in the other order.
    pub(crate) fn reversed(self) -> Self {
        match self {
            Self::Invariant { name, left, right } => Self::Invariant { name, left: right, right: left },
            other => other,
        }
    }

    /// The same reason, for a part of the spaces.
    pub(crate) fn within(self, part: &str) -> Self {
        match self {
            Self::Invariant { name, left, right } => Self::Invariant { name: format!("{part}, {name}"), left, right },
            other => other,
        }
    }

    /// The reason, if the spaces differ in q, n or m, or in having a power map.
    pub(crate) fn of_shape(g: &Space, h: &Space) -> Option<Self> {
        let [left, right] = [g, h].map(|space| match (space.powers().is_some(), space.field().p()) {
            (false, 2) if !space.has_group() => "an alternating space",
            (true, _) => "a group of exponent p^2",
            (false, _) => "a group of exponent p",
        });
        Self::differing("the field", g.field(), h.field())
            .or_else(|| Self::differing("the kind", left, right))
            .or_else(|| Self::differing("n = dim V", g.n(), h.n()))
            .or_else(|| Self::differing("m = dim W", g.m(), h.m()))
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Invariant { name, left, right } => write!(f, "{name} differs: {left} against {right}"),
            Self::Quotients { p_class } => write!(
                f,
                "the largest quotients of p-class {} are isomorphic, but a complete search shows that those of \
                 p-class {p_class} are not",
                p_class - 1
            ),
            Self::Exhausted => write!(f, "the search was exhausted"),
            Self::Probable { bound } => {
                write!(f, "sampling found no isometry; the chance of missing one is at most {bound:e}")
            }
        }
    }
}

/// The canonical form of a space: two spaces are isometric exactly when theirs are equal.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Canonical {
    /// The canonical representative.
    pub space: Space,
    /// A verified witness from the input to [`Canonical::space`].
    pub witness: Witness,
    /// A hash of the representative, after the version of the canonical scheme.
    pub id: String,
}

/// The group of the A in GL(n, q) that fix a space.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Autometries {
    /// The exact order.
    pub order: BigUint,
    /// Verified witnesses from the space to itself that generate the group.
    pub generators: Vec<Witness>,
    /// Whether that is proved. It is unless the group has a cyclic factor whose order could not be factorised. Uniform
    /// elements stand in for its generator, and miss it with a chance below 2^-64. The order does not rest on them.
    pub generation_is_proved: bool,
}

impl Autometries {
    /// The order of the automorphism group of the p-group of `space`, if it [has one](Space::has_group).
    pub fn group_order(&self, space: &Space) -> Option<BigUint> {
        space.has_group().then(|| &self.order * BigUint::from(space.field().p()).pow((space.n() * space.m()) as u32))
    }
}
