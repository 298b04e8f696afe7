//! Reading and writing groups and spaces.

mod claim;
mod decode;
mod error;
mod json;
mod limits;
mod reader;
mod write;

pub use claim::Claim;
pub use error::ReadError;
pub use reader::{InputFormat, ReadOptions, Reader, Record};
pub use write::{OutputFormat, write};
