//! Reading intact archives. `parser` accepts only the frame that is due, and everything is built
//! on it except `seek`, which enters an archive in the middle.

mod blocks;
mod buffers;
mod decoder;
mod decompress;
mod list;
mod old;
mod parser;
mod seek;
mod successor;

pub use decoder::Decoder;
pub use decompress::{Decompressor, decompress, decompress_range, decompress_stream};
pub use list::{list, list_stream};
pub use seek::SeekableDecoder;
