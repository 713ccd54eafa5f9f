//! The input formats that the programs know, and the limits under which they are decoded.
//!
//! [`Format`] tells a file's format from its first bytes or its name, and [`Decoders`] decodes it
//! within [`Limits`]. A new format is a file with its decoder, and a row in `table.rs`.

mod decoder;
mod decoders;
mod failure;
mod limits;
mod native;
mod pipe;
mod table;

pub use decoder::Totals;
pub use decoders::Decoders;
pub use failure::Failure;
pub use limits::{LimitFlags, Limits, Metered};
pub use table::{Format, HEAD_LEN};
