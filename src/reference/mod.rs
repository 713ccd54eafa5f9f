//! A slow, plain coder that is meant to be read beside `docs/format.md`.
//!
//! It handles one bit at a time, on one thread, and shares no decoding code with the rest of the
//! crate. Each of the two reads the other's archives, and both refuse the same ones, so this coder
//! can settle what the format means and give a second opinion on an archive.
//!
//! ```
//! use hufz::{DecompressOptions, reference};
//!
//! let text = "abracadabra ".repeat(100).into_bytes();
//! let options = DecompressOptions::default();
//!
//! let mut archive = Vec::new();
//! reference::compress(text.as_slice(), &mut archive)?;
//! assert_eq!(hufz::decompress(&archive, &options)?, text);
//!
//! let archive = hufz::compress(&text, &Default::default());
//! let mut restored = Vec::new();
//! reference::decompress(archive.as_slice(), &mut restored, &options)?;
//! assert_eq!(restored, text);
//! # Ok::<(), hufz::Error>(())
//! ```

mod container;
mod decode;
mod encode;
mod tree;

pub use decode::decompress;
pub use encode::compress;
