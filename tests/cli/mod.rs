//! The readers, the writers and the commands on groups, as a user meets them.

mod any_class;
mod commands;
mod constructors;
mod correspondence;
mod functions;
mod identify;
mod limits;
mod pasted;
mod powers;
mod presentations;
mod primes;
mod runs;
mod schemes;
mod scripts;
mod shapes;
mod soundness;
mod structure;
mod support;
mod tables;
