//! Reading and writing groups and spaces.

mod decode;
mod error;
mod json;
mod limits;
mod reader;
mod write;

pub use error::ReadError;
pub use reader::{InputFormat, ReadOptions, Reader, Record};
pub use write::{OutputFormat, write};
