//! A fast compressor built on Huffman coding.

mod archive;
mod block;
mod checksum;

mod entropy;
mod error;
pub mod huffman;
mod kernels;
mod level;
mod options;
pub mod reference;
pub mod search;
#[cfg(test)]
mod testing;
mod transform;

pub use archive::{
    Compressor, Decoder, Decompressor, Encoder, SIGNATURE_LEN, SeekableDecoder, Signature, Summary,
    compress, compress_stream, decompress, decompress_range, decompress_stream, list, list_stream,
    sniff,
};
pub use block::BlockKind;
pub use error::{Damage, Error, Fault, Feature};
pub use kernels::{InstructionSet, Kernel, UnsupportedKernel};
pub use level::Level;
pub use options::{CompressOptions, DecompressOptions};
