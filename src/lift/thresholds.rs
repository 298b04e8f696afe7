//! The numbers that choose how a group is searched. Each one shapes canonical forms, and so ids.

/// Up to this many vectors in V, the engine is asked first, and its answers are kept for later groups.
pub(super) const SMALL_TOP: u64 = 1 << 12;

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
