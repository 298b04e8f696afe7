//! What a node of the search tree knows, and the sets of children that it can have. Nothing here chooses.

mod budget;
mod cell;
mod context;
mod field_line;
mod frame;
mod modules;
mod orbit;
mod owned;
mod points;
mod pool;
mod state;
mod subspaces;
mod trace;
mod tuples;

pub(super) use budget::Stop;
pub(super) use cell::{Cell, Choice, Orbits, Section};
pub(super) use context::Context;
pub(super) use field_line::FieldLine;
pub(super) use modules::{Modules, Opening, Snapshot};
pub(super) use orbit::OrbitCell;
pub(super) use owned::Owned;
pub(super) use points::{PointCell, Points};
pub(super) use pool::{Pool, Reach};
pub(super) use state::{Node, Slice};
pub(super) use subspaces::SubspaceCell;
pub(super) use trace::{Halt, Trace, hash};
