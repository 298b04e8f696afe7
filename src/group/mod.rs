//! Groups of class 2 and exponent p.

pub(crate) mod limits;
