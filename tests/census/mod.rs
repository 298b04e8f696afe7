//! The census, through the library and through the command.

mod checkpoints;
mod classify;
mod count;
mod enumerate;
mod formulas;
mod generation;
mod powers;
mod shards;
