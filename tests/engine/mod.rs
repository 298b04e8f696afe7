//! The engine against what is independent of it: brute force, scrambling, known orders and the mass formula.

mod families;
mod group;
mod ids;
mod oracle;
mod stream;
mod structure;
mod support;
mod sweep;
