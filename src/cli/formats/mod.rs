//! The input formats that the programs know, and the limits under which they are decoded.
//!
//! [`Format`] tells a file's format from its first bytes or its name, and [`Decoders`] decodes it
//! within [`Limits`]. A new format is a file with its decoder, and a row in `table.rs`.

mod bzip2;
mod decoder;
mod decoders;
mod failure;
mod layers;
mod limits;
mod lz4;
mod members;
mod native;
mod old_file;
mod pipe;
mod session;
mod table;
mod write_behind;
mod xz;
mod zstd;

pub use decoder::Totals;
pub use decoders::Decoders;
pub use failure::Failure;
pub use layers::{LayerFailure, Layers};
pub use limits::{LimitFlags, Limits, Metered};
pub use old_file::open_old_file;
pub use table::{Format, HEAD_LEN};
