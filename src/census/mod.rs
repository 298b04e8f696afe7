//! Counting, listing and classifying spaces and groups.

mod count;
mod shape;

pub use count::{Restriction, count, count_by_order, higman_exponent};
pub(crate) use shape::dimension;
pub use shape::{Shape, Tally};
