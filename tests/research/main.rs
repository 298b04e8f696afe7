//! The census and the paper's methods, through the library and through the command.

mod checkpoints;
mod classify;
mod count;
mod enumerate;
mod experiments;
mod methods;
mod models;
mod shards;
mod support;
mod transporters;
mod tuples;
