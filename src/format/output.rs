//! The formats that can be written, and names that are safe in all of them.

use itertools::Itertools;

/// A format that can be written. Each can be read back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum OutputFormat {
    /// The space, or beyond p-class 2 a pc presentation, as one line of JSON
    Json,
    /// The space, as a skew matrix of linear forms over a prime field
    Forms,
    /// The Cayley table, with elements numbered from 0 and no headers
    Table,
    /// The Cayley table with headers and commas, with words as labels
    Csv,
    /// A presentation as papers write it
    Presentation,
    /// The same in LaTeX
    Latex,
    /// GAP code for a pc group
    Gap,
    /// Magma code for a pc group
    Magma,
    /// Keyword input for ANUPQ's pq -k
    Anupq,
}

/// The option of its menu that ends `pq`.
pub(super) const ANUPQ_EXIT: &str = "0\n";

impl OutputFormat {
    /// What a text ends with, and a file of several groups should hold only once, after the last.
    pub fn ending(self) -> &'static str {
        if self == Self::Anupq { ANUPQ_EXIT } else { "" }
    }

    /// Whether texts of several groups, one after another, are a file of those groups.
    pub fn is_concatenable(self) -> bool {
        !matches!(self, Self::Table | Self::Csv)
    }
}

/// A name that GAP and Magma take as a new variable, whatever the user's name holds.
pub(super) fn identifier(name: Option<&str>) -> String {
    let name = name.unwrap_or("G");
    let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).join("_");
    let words: String = words.chars().take(64).collect();
    // One capital with digits, or a name with an underscore and a small letter, is none of theirs.
    let is_letter = words.starts_with(|c: char| c.is_ascii_uppercase() && !"EXZ".contains(c))
        && words[1..].bytes().all(|b| b.is_ascii_digit());
    let is_compound = words.contains('_')
        && words.starts_with(|c: char| c.is_ascii_lowercase() || c == 'G')
        && !words.starts_with("GAP");
    if is_letter || is_compound { words } else { format!("G_{words}") }
}
