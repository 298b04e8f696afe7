//! Refiners: what follows by linear algebra from the points and subspaces that a node fixes.

mod colours;
mod derivations;
mod field_forms;
mod form_quotients;
mod frames;
mod incidence;
mod members;
mod multipliers;

mod planes;
mod power_map;
mod refiner;
mod relations;
mod shortcut;
mod slices;
mod spectrum;
mod spin;

mod words;

pub(super) use derivations::{AfterChoice, AfterFlags, FindDerivations};

pub(super) use field_forms::FieldForms;
pub(super) use form_quotients::FormQuotients;
pub(super) use frames::Frames;
pub(super) use incidence::Incidence;
pub(super) use members::Members;
pub(super) use multipliers::Multipliers;
pub(super) use planes::Planes;
pub(super) use power_map::{PowerMap, Squares};
pub(super) use refiner::{NewRefiner, Refiner, Step, new};
pub(super) use relations::Relations;
pub(super) use shortcut::TupleShortcut;
pub(super) use slices::Slices;
pub(super) use spectrum::OrthoDerivative;
pub(super) use spin::Spin;
