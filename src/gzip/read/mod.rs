//! Reading gzip: the container is parsed here, and zlib-rs inflates what is inside.

mod decoder;
mod decompress;
mod header;
mod inflater;
mod source;

pub use decoder::Decoder;
pub use decompress::{Decompressor, decompress, decompress_stream, list};
