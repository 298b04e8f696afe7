//! Counting, listing and classifying spaces and groups.

mod classify;
mod count;
mod enumerate;
mod shape;

pub use classify::{Class, Classifier};
pub use count::{Restriction, count, count_by_order, higman_exponent};
pub use enumerate::{Enumeration, Orbit, enumerate};
pub(crate) use shape::dimension;
pub use shape::{Shape, Tally};
