//! Numbers that change only time and memory. No id, order or verdict depends on them.

use std::ops::Range;

/// A node's children are refined in chunks, which grow from the first size to the largest.
pub(super) const FIRST_CHUNK: usize = 32;
pub(super) const LARGEST_CHUNK: usize = 4096;
/// A chunk with fewer matrix entries than this is not worth a second thread.
pub(super) const PARALLEL_ENTRIES: usize = 2048;
/// The most refined children that one thread keeps; the rest are refined again when their turn comes.
pub(super) const KEPT_CHILDREN: usize = 32;
/// The most tied children that wait for the rest to be refined.
pub(super) const WAITING_TIES: usize = 1 << 20;
/// After this many subtrees without an autometry, ties begin to wait.
pub(super) const SUBTREES_BEFORE_WAITING: usize = 2;
/// After this many, subtrees go side by side.
pub(super) const SUBTREES_BEFORE_WAVES: usize = 8;
/// The most subtrees that go side by side.
pub(super) const WAVE: usize = 256;
/// A root with so many children is scouted for a good first bound, if two of them cost `SCOUTED_NODES`.
pub(super) const SCOUTED_CHILDREN: Range<u64> = 1000..1 << 20;
pub(super) const SCOUTED_NODES: u64 = 20;
/// The most matrix entries that a walk remembers of its leaves.
pub(super) const REMEMBERED_ENTRIES: usize = 1 << 23;
/// The most points of orbits that are remembered: about 600 MB.
pub(super) const ORBIT_POINTS: usize = 50_000_000;
/// The most cosets that the elements of a field may fall into, and the most that are tabled during a walk.
pub(super) const FIELD_COSETS: u64 = 1 << 18;
pub(super) const TABLED_COSETS: u64 = 128;
/// From this n on, generators are verified on all threads.
pub(super) const PARALLEL_VERIFICATION: usize = 24;
/// A triangular leaf counts as the square of its free entries, over this, in nodes.
pub(super) const TRIANGULAR_STEPS_PER_NODE: usize = 400;
/// A sieve that is unlikely to find a point waits until this many times its cost can be afforded.
pub(super) const SPECULATION_DELAY: u64 = 8;

/// After this many repeats a yes is too unlikely to keep the exact search waiting for the collision search.
pub(super) const REPEATS: u32 = 10;
/// Below this cost, in nodes, the exact search goes before any sampling.
pub(super) const WORTH_SAMPLING: f64 = 200.0;
/// The bytes that a sample takes in a table, with the slack of a hash table that is doubling.
pub(super) const SAMPLE_BYTES: usize = 128;
/// The nodes that a trial of a new rank may spend.
pub(super) const TRIAL_NODES: u64 = 600;

/// From so many generators on, a triangular leaf shares their work among the threads.
pub(super) const PARALLEL_ELEMENTS: usize = 256;
