//! Reading and writing groups and spaces.
//!
//! A [`Reader`] recognises the format of its input and yields a [`Record`] for each group or space in it.
//! [`write()`] gives the text of a space or of its group, and [`write_isomorphism`] that of a map.

mod claim;
mod clean;
mod codes;
mod constructors;
mod decode;
mod definition;
mod dialect;
mod error;
mod gap;
mod graph6;
mod json;
mod lie_ring;
mod limits;
mod lookup;
mod maps;
mod names;
mod output;
mod pc_json;
mod polar;
mod reader;
mod recognise;
mod relations;
mod small_groups;
mod table;
mod text;
mod transcript;
mod write;

pub use claim::Claim;
pub(crate) use codes::{read_code, write_code};
pub use error::ReadError;
pub use gap::Gap;
pub use maps::{Language, write_automorphisms, write_isomorphism};
pub(crate) use maps::{write_higher_automorphisms, write_higher_isomorphism};
pub use output::OutputFormat;
pub(crate) use reader::Content;
pub use reader::{InputFormat, ReadOptions, Reader, Record, read_group};
pub(crate) use small_groups::{SmallGroup, of_order as small_groups_of_order};
pub(crate) use write::write_higher;
pub use write::{write, write_to};
