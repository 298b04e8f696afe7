//! Writing a space, or its group.

use crate::{Error, Result, Space};

/// A format that can be written. Each can be read back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum OutputFormat {
    /// The space, as one line of JSON
    Json,
}

impl OutputFormat {
    /// Whether texts of several groups, one after another, are a file of those groups.
    pub fn is_concatenable(self) -> bool {
        true
    }
}

/// The text of a space, or of its group, ending in a newline.
pub fn write(space: &Space, name: Option<&str>, _format: OutputFormat) -> Result<String> {
    let matrices: Vec<_> = space.matrices().iter().map(|g| g.to_rows()).collect();
    let value = serde_json::json!({"name": name, "q": space.field().q(), "n": space.n(), "matrices": matrices});
    serde_json::to_string(&value).map(|text| text + "\n").map_err(|error| Error::Internal(error.to_string()))
}
