//! The numbers that choose how a group is searched. Each one shapes canonical forms, and so ids.

use crate::Field;

/// Where V is small, the engine is asked first, and its answers are kept for later groups.
pub(super) fn is_small(field: Field, rank: usize) -> bool {
    u64::from(field.p()).checked_pow(rank as u32).is_some_and(|vectors| vectors <= 1 << 12)
}

/// At p = 2, the largest second layer for which the engine is quick whatever the squares are.
pub(super) const LAYER_IN_TABLE: usize = 12;

/// Beyond that, the engine is passed over if V is spanned by a kind of point with at most this many for each dimension.
pub(super) const SPANNING_POINTS: usize = 4;

/// This many flags are tried sooner than any invariant is worked out.
pub(super) const FLAGS_WITHOUT_INVARIANTS: u32 = 3;

/// With more flags left than this, the series other than the p-central one are worked out too.
pub(super) const FLAGS_WITHOUT_FURTHER_SERIES: u32 = 64;

/// With more flags left than this in a large V, the engine is asked.
pub(super) const FLAGS_WITHOUT_ENGINE: u32 = 16;

/// The most that a p-th power adds to the degree in those further series.
pub(super) const STEEPEST_POWER: usize = 4;

/// From this many flags on, it pays to ask first whether all automorphisms of G_2 lift.
pub(super) const FLAGS_FOR_FULL_LIFTING: u32 = 1 << 12;
