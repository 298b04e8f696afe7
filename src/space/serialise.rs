//! Matrices, spaces and witnesses in the shape of the JSON that is read.

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::{Matrix, Space, Witness};

/// A list of rows.
impl Serialize for Matrix {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter_rows())
    }
}

/// The keys `q`, `n` and `matrices`, and `powers` if there are any.
impl Serialize for Space {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_map(None)?;
        object.serialize_entry("q", &self.field().q())?;
        object.serialize_entry("n", &self.n())?;
        object.serialize_entry("matrices", self.matrices())?;
        if let Some(powers) = self.powers() {
            object.serialize_entry("powers", powers)?;
        }
        object.end()
    }
}

/// The keys `A` and `D`.
impl Serialize for Witness {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map([("A", self.a()), ("D", self.d())])
    }
}
