//! The container around the blocks.
//!
//! `format` says what the bytes mean. `far` adds the blocks of long archives and `patch` those of
//! patches; `decoders` and `memory` say what decoding takes. `write`, `read` and `recover` each
//! build on those, and not on one another.

mod decoders;
mod far;
mod format;
mod memory;
mod patch;
mod read;
mod recover;
mod write;

#[cfg(feature = "cli")]
pub(crate) use format::frame::{MAX_HEAD_LEN, holds_head_in_place};
pub use format::header::{SIGNATURE_LEN, Signature, sniff};
pub use format::summary::Summary;
pub use read::{
    Decoder, Decompressor, SeekableDecoder, decompress, decompress_range, decompress_stream, list,
    list_stream,
};
pub use recover::{Recovery, recover};
pub use write::{Compressor, Encoder, compress, compress_stream};
