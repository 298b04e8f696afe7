//! Selectors: where a refined node branches. Each makes priced offers, and `chooser` takes the cheapest.

mod chooser;
mod derivations;
mod field_points;
mod ranks;
mod sections;
mod solving;
mod survey;
mod tangents;
mod ties;

pub(super) use chooser::{Chooser, Narrower, Selection, Selector};
pub(super) use derivations::ByDerivations;
pub(super) use field_points::FieldPowers;
pub(super) use ranks::Ranks;
pub(super) use sections::Sections;
pub(super) use solving::BySolving;
pub(super) use tangents::by_tangents;
pub(super) use ties::Ties;
