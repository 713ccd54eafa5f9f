//! The container around the blocks, as `docs/format.md` specifies it.
//!
//! `header`, `record` and `index` give the bytes. A `ledger` knows which record must come next:
//! `framer` writes that record and `parser` insists on it. Everything public is built on those two,
//! except for `seek` and `recover`, which enter an archive in the middle.

mod buffer;
mod compress;
mod decoder;
mod decompress;
mod encoder;
mod framer;
mod header;
mod index;
mod ledger;
mod list;
mod parser;
mod payload;
mod pipeline;
mod record;
mod recover;
mod seek;
mod spread;

pub use compress::{Compressor, compress, compress_stream};
pub use decoder::Decoder;
pub use decompress::{Decompressor, decompress, decompress_range, decompress_stream};
pub use encoder::Encoder;
pub use header::{SIGNATURE_LEN, Signature, sniff};
pub use list::{Summary, list, list_stream};
pub use recover::{Recovery, recover};
pub use seek::SeekableDecoder;

/// Compares two checksums. Fuzz builds accept any, so that mutations reach the parsers behind them.
fn checksums_agree(expected: u32, got: u32) -> bool {
    cfg!(fuzzing) || expected == got
}
