//! The `baer` command.

fn main() {}
