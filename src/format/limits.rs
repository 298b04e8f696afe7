//! The limits on input. Past one of them reading stops with an error that names it.

/// Bytes of a presentation, script or matrix of forms, after decompression.
pub(crate) const TEXT_BYTES: usize = 128 << 20;
/// Bytes of one JSON object, or of one line of a JSON or graph6 stream. A stream may hold any number.
pub(crate) const RECORD_BYTES: usize = 512 << 20;
/// Bytes from one row of a table to the end of the next.
pub(crate) const ROW_BYTES: usize = 16 << 20;
/// Brackets within brackets.
pub(crate) const DEPTH: usize = 10_000;
/// Bits of an integer in a script. `PcGroupCode` needs long ones.
pub(crate) const INTEGER_BITS: u64 = 1 << 21;
/// Lists within lists, in a script.
pub(crate) const LIST_DEPTH: usize = 64;
/// The largest point of a permutation.
pub(crate) const DEGREE: usize = 1 << 24;
/// The values that a text may compute, beyond four for each of its bytes. This keeps reading linear in the text.
pub(crate) const SPARE_CELLS: usize = 1 << 24;
