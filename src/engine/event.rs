//! What a search reports of itself. Tests read these as values, and `--verbose` as text.

use std::fmt;

use itertools::Itertools;

use crate::space::Side;
use crate::{BigUint, Field};

/// One method of a list. Several may share the name that a person sees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Label {
    type_name: &'static str,
    name: &'static str,
}

impl Label {
    pub(crate) fn of<M: ?Sized>(name: &'static str) -> Self {
        Self { type_name: std::any::type_name::<M>(), name }
    }
}

#[derive(Debug)]
pub(crate) enum Event {
    Dual {
        m: usize,
    },
    Rewriting(Field),
    DirectFactors(usize),
    CentralFactors(usize),
    Derivations {
        dim: usize,
    },
    Ranking {
        side: Side,
        points: u64,
    },
    Sieving {
        side: Side,
        rank: usize,
        cost: u64,
    },
    Tangents {
        forms: u64,
    },
    /// The root's children, and how many of them are kept if they were narrowed.
    Branching {
        name: &'static str,
        children: u64,
        kept: Option<u64>,
    },
    /// The root's children that refinement could not tell apart.
    Ties {
        name: &'static str,
        children: usize,
    },
    /// A node on the path to the least leaf.
    Level {
        depth: usize,
        level: Level,
    },
    /// The estimated steps of sampling, and those of the exact search unless it is out of reach.
    Sampling {
        points: String,
        steps: f64,
        exact_steps: Option<f64>,
    },
}

/// What a node fixes, and how the search went on from it.
#[derive(Debug)]
pub(crate) struct Level {
    /// The refiners that made progress.
    pub helped: Vec<Label>,
    pub vectors: Extent,
    pub forms: Extent,
    pub next: Next,
}

/// How much is fixed on one side.
#[derive(Debug)]
pub(crate) struct Extent {
    pub points: usize,
    pub flag_length: usize,
}

#[derive(Debug)]
pub(crate) enum Next {
    Branch { selector: Label, name: &'static str, children: u64, orbit: BigUint },
    Leaf { solver: Label },
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Dual { m } => write!(f, "passing to the dual space, of dimension {m}"),
            Self::Rewriting(field) => write!(f, "rewriting over the centroid's field {field}"),
            Self::DirectFactors(count) => write!(f, "splitting into {count} direct factors"),
            Self::CentralFactors(count) => write!(f, "passing to one of {count} equal central factors"),
            Self::Derivations { dim } => write!(f, "refining by a derivation algebra of dimension {dim}"),
            Self::Ranking { side, points } => write!(f, "ranking {points} {}", side.points()),
            Self::Sieving { side, rank, cost } => {
                write!(f, "sieving for {} of rank up to {rank}, at the cost of {cost} ranks", side.points())
            }
            Self::Tangents { forms } => write!(f, "comparing the tangent spaces of {forms} forms"),
            Self::Branching { name, children, kept } => {
                let kept = kept.map(|kept| format!("{kept} of ")).unwrap_or_default();
                let children = if *children == u64::MAX { "over 10^19".into() } else { children.to_string() };
                write!(f, "branching on {kept}{children} {name}")
            }
            Self::Ties { name, children } => write!(f, "searching below {children} tied {name}"),
            Self::Level { depth, level } => write!(f, "depth {depth}: {level}"),
            Self::Sampling { points, steps, exact_steps } => {
                write!(f, "sampling {points}: about {steps:.1e} steps; the exact search ")?;
                match exact_steps {
                    Some(steps) => write!(f, "takes at least {steps:.1e}"),
                    None => write!(f, "is out of reach"),
                }
            }
        }
    }
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { helped, vectors, forms, next } = self;
        if !helped.is_empty() {
            write!(f, "refined by {}; ", helped.iter().map(|label| label.name).unique().join(", "))?;
        }
        write!(f, "fixed vectors {}, forms {}; ", vectors.points, forms.points)?;
        write!(f, "flag lengths {}, {}; ", vectors.flag_length, forms.flag_length)?;
        match next {
            Next::Branch { selector, name, children, orbit } => {
                let count = if *children == u64::MAX { String::new() } else { format!("{children} ") };
                write!(f, "chose among {count}{name} from {}, in an orbit of {orbit}", selector.name)
            }
            Next::Leaf { solver } => write!(f, "solved for {}", solver.name),
        }
    }
}
