//! The pieces of answers that are the same for every kind of input.

use std::fmt;
use std::time::Duration;

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use serde_json::Value;

use crate::{BigUint, Control, Error, Matrix, Result, Space};

/// The size of a space, or of a group of order q^(n + m) that needs n generators.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[non_exhaustive]
pub struct Dimensions {
    /// The size of the field, or the prime of a group.
    pub q: u32,
    /// The dimension of V, which for a group is G/Phi(G).
    pub n: usize,
    /// The dimension of W. For a group, Phi(G) has order q^m.
    pub m: usize,
}

impl fmt::Display for Dimensions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "q = {}, n = {}, m = {}", self.q, self.n, self.m)
    }
}

/// A homomorphism in the user's terms. It serialises as an object.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Map(pub(super) Vec<(String, String)>);

impl Map {
    /// Names of elements of the source, each with its image as a word or label of the target.
    pub fn pairs(&self) -> &[(String, String)] {
        &self.0
    }
}

impl Serialize for Map {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, image)| (name, image)))
    }
}

/// The automorphisms x -> x f(x), for the homomorphisms f into a central subgroup. They are not listed one by one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Kernel {
    /// The prime.
    pub p: u32,
    /// There are p to this power.
    pub rank: usize,
    /// The central subgroup, for a person.
    pub subgroup: &'static str,
}

/// Which [invariants](super::invariants) are wanted, beyond those that come quickly.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Effort {
    /// Skip no figure, however long it takes.
    pub full: bool,
    /// Add the largest dimension of a subspace on which all forms vanish, in exponential time.
    pub independence: bool,
    /// Add the least dimension of a subspace whose commutators span W, in exponential time.
    pub carrier: bool,
}

impl Effort {
    /// A figure is skipped if it needs more field operations than this, or turns out to take this long.
    pub(super) const OPERATIONS: u64 = 20_000_000_000;
    const PATIENCE: Duration = Duration::from_secs(5);

    /// The result of work that may take long, or `None` if it does.
    pub(super) fn attempt<T>(
        self,
        control: &Control,
        work: impl FnOnce(&Control) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        let limited = if self.full { control.clone() } else { control.child().with_timeout(Self::PATIENCE) };
        match work(&limited) {
            Err(Error::Undecided(_)) => control.check().map(|()| None),
            other => other,
        }
    }
}

/// One invariant, for a person and for a program.
#[derive(Clone, Debug)]
pub(super) struct Figure {
    pub text: String,
    pub value: Value,
}

impl Figure {
    pub(super) fn small(x: usize) -> Self {
        Self { text: x.to_string(), value: x.into() }
    }

    pub(super) fn power(base: u32, exponent: usize) -> Self {
        let value = BigUint::from(base).pow(exponent as u32).to_string();
        Self { text: if exponent < 2 { value.clone() } else { format!("{base}^{exponent}") }, value: value.into() }
    }
}

#[derive(Clone, Debug)]
struct Entry {
    key: &'static str,
    label: &'static str,
    figure: Option<Figure>,
}

/// The invariants of one input. They serialise under their keys, with those that would take long under `skipped`.
#[derive(Clone, Debug)]
pub struct Invariants {
    dimensions: Dimensions,
    entries: Vec<Entry>,
}

impl Invariants {
    pub(super) fn new(dimensions: Dimensions) -> Self {
        Self { dimensions, entries: Vec::new() }
    }

    /// Adds a figure, or with `None` the fact that it was skipped.
    pub(super) fn add(&mut self, key: &'static str, label: &'static str, figure: impl Into<Option<Figure>>) {
        self.entries.push(Entry { key, label, figure: figure.into() });
    }

    /// For a person: the label of each figure, and its value unless it was skipped.
    pub fn lines(&self) -> impl Iterator<Item = (&str, Option<&str>)> {
        self.entries.iter().map(|entry| (entry.label, entry.figure.as_ref().map(|figure| &*figure.text)))
    }
}

impl Serialize for Invariants {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_map(None)?;
        object.serialize_entry("q", &self.dimensions.q)?;
        object.serialize_entry("n", &self.dimensions.n)?;
        object.serialize_entry("m", &self.dimensions.m)?;
        let mut skipped = Vec::new();
        for entry in &self.entries {
            match &entry.figure {
                Some(figure) => object.serialize_entry(entry.key, &figure.value)?,
                None => skipped.push(entry.key),
            }
        }
        object.serialize_entry("skipped", &skipped)?;
        object.end()
    }
}

/// The direct and the central factors of an input.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Decomposition {
    /// Those of the whole.
    #[serde(flatten)]
    pub dimensions: Dimensions,
    /// The direct factors outside the radical.
    pub direct_factors: Vec<Factor>,
    /// The central factors, where they are computed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub central_factors: Option<Vec<Factor>>,
    /// A basis, as rows, of the part of V that is an elementary abelian direct factor.
    pub radical: Matrix,
    /// For a group, generators of that factor.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub radical_generators: Option<Vec<String>>,
    /// What a group theorist calls the radical of this input.
    #[serde(skip)]
    pub radical_name: &'static str,
    /// What was not computed, for a person.
    #[serde(skip)]
    pub remark: Option<&'static str>,
}

/// A direct or central factor.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Factor {
    /// The factor's own space, if it has one.
    #[serde(flatten)]
    pub space: Option<Space>,
    /// As [`Dimensions::m`].
    pub m: usize,
    /// The factor's basis of V, as rows.
    pub basis: Matrix,
    /// With a space: its basis of W, as columns.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub values: Option<Matrix>,
    /// Whether it is proved not to split further.
    pub indecomposable: bool,
    /// For a group, generators of the factor.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub generators: Option<Vec<String>>,
}
