//! Which files are searched, and how their original bytes reach a scan.

mod reader;
mod source;
mod sources;

pub use reader::Reader;
pub use source::{List, Source};
pub use sources::{Entry, Sources};
