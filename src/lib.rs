//! A fast compressor built on Huffman coding.
//!
//! An archive is a series of independent, checksummed blocks. So it can be coded on many threads,
//! read from the middle, and saved when it is damaged. No byte is handed out before it is checked.
//!
//! ```
//! use hufz::{CompressOptions, DecompressOptions, Level};
//!
//! let original = "abracadabra ".repeat(1000);
//! let archive = hufz::compress(original.as_bytes(), &CompressOptions::default().level(Level::FAST));
//! assert!(archive.len() < original.len() / 2);
//!
//! let restored = hufz::decompress(&archive, &DecompressOptions::default().max_output(1 << 20))?;
//! assert_eq!(restored, original.as_bytes());
//! # Ok::<(), hufz::Error>(())
//! ```
//!
//! | to work on | compress | decompress | threads |
//! |---|---|---|---|
//! | a slice | [`compress`] | [`decompress`] | yes |
//! | a reader and a writer | [`compress_stream`] | [`decompress_stream`] | yes |
//! | many inputs, reusing memory | [`Compressor`] | [`Decompressor`] | yes |
//! | a `Write` or a `Read` of your own | [`Encoder`] | [`Decoder`] | yes |
//! | part of a file | | [`SeekableDecoder`] | no |
//! | part of a pipe | | [`decompress_range`] | yes |
//! | a damaged archive | | [`recover`] | no |
//! | sizes alone | | [`list`], [`list_stream`] | no |
//!
//! Every way of compressing writes the same bytes for the same input and options, unless it is
//! flushed on the way. Every way of decompressing takes joined archives as one. All of them make
//! and apply patches, given [`OldData`] in their options.
//!
//! # Streams
//!
//! Files, pipes and sockets need no buffering. An [`Error`] says where the trouble lies.
//!
//! ```
//! use hufz::{CompressOptions, DecompressOptions, Error};
//! use std::io::{self, Read};
//!
//! let source = io::repeat(b'x').take(3 << 20);
//! let mut archive = Vec::new();
//! let summary = hufz::compress_stream(source, &mut archive, &CompressOptions::default().threads(0))?;
//! assert_eq!(summary.original_bytes, 3 << 20);
//!
//! let result = hufz::decompress_stream(&archive[..40], io::sink(), &DecompressOptions::default());
//! assert!(matches!(result, Err(Error::Truncated { offset: 40 })));
//! # Ok::<(), Error>(())
//! ```
//!
//! # Features
//!
//! The default feature `cli` builds the programs. For the library alone, set
//! `default-features = false`.

mod archive;
mod block;
mod checksum;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod entropy;
mod error;
pub mod gzip;
pub mod huffman;
mod kernels;
mod level;
mod matching;
mod options;
mod pipeline;
pub mod reference;
pub mod search;
#[cfg(test)]
mod testing;
mod transform;

pub use archive::{
    Compressor, Decoder, Decompressor, Encoder, Recovery, SIGNATURE_LEN, SeekableDecoder,
    Signature, Summary, compress, compress_stream, decompress, decompress_range, decompress_stream,
    list, list_stream, recover, sniff,
};
pub use block::BlockKind;
pub use error::{Damage, Error, Fault, Feature, OldId};
pub use kernels::{InstructionSet, Kernel, UnsupportedKernel};
pub use level::Level;
pub use options::{CompressOptions, DecompressOptions, OldData, Window};
pub use pipeline::SparseRead;
#[cfg(feature = "stage-times")]
#[doc(hidden)]
pub use pipeline::take_stage_times;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
