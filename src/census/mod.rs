//! Counting, listing and classifying spaces and groups.

mod classify;
mod count;
mod enumerate;
mod formula;
mod shape;
mod tally;

pub(crate) use classify::cheap_invariants;
pub use classify::{Class, Classifier};
pub use count::{ByShape, Counter, Restriction, count, count_by_order, higman_exponent};
pub use enumerate::{Enumeration, Orbit, enumerate};
pub use formula::{Exception, Formula, Notation};
pub(crate) use shape::dimension;
pub use shape::{Family, Shape};
pub use tally::Tally;
