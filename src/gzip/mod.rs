//! Standard gzip (RFC 1951 and 1952), for files that others must open.
//!
//! ```
//! use hufz::{DecompressOptions, gzip};
//!
//! let original = "abracadabra ".repeat(1000);
//! let file = gzip::compress(original.as_bytes(), &gzip::CompressOptions::default().threads(0));
//! assert!(file.starts_with(&gzip::MAGIC));
//! assert_eq!(gzip::decompress(&file, &DecompressOptions::default())?, original.as_bytes());
//! # Ok::<(), hufz::Error>(())
//! ```
//!
//! | to work on | compress | decompress | threads |
//! |---|---|---|---|
//! | a slice | [`compress`] | [`decompress`] | yes |
//! | a reader and a writer | [`compress_stream`] | [`decompress_stream`] | yes |
//! | many inputs, reusing memory | [`Compressor`] | [`Decompressor`] | yes |
//! | a `Write` or a `Read` of your own | [`Encoder`] | [`Decoder`] | to compress |
//! | sizes alone | | [`list`] | no |
//!
//! The output is one member with no name and no time. Its bytes depend neither on the threads nor
//! on the CPU. Any gzip file can be read, but gzip's only checksum comes at the end of a member:
//! unlike an archive's, **its bytes are handed out before they are checked**.

// `member` is the container, `deflate` the encoder, and `write` and `read` the public ways in.

mod deflate;
mod member;
mod options;
mod read;
mod write;

pub use member::{MAGIC, Summary};
pub use options::CompressOptions;
pub use read::{Decoder, Decompressor, decompress, decompress_stream, list};
pub use write::{Compressor, Encoder, compress, compress_stream};
