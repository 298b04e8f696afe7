//! The algebras of a space, which decide in polynomial time what no search over points could.

mod centroid;
mod cyclic;
mod draws;
mod extension;
pub(crate) mod lie;
pub(crate) mod loci;
mod module;
mod operators;
pub(crate) mod products;

pub(crate) mod quotients;
mod stabilisers;
mod tuple;

pub(crate) use centroid::{Centroid, Scalars};
pub(crate) use cyclic::{Generators, Order, power};
pub(crate) use draws::fixed_draws;
pub(crate) use extension::Extension;
pub(crate) use module::{Module, Start, wong_flag};
pub(crate) use operators::OperatorSpace;
pub(crate) use stabilisers::StabiliserChain;
pub(crate) use tuple::{Kind, Tuple};
