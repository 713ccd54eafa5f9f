//! Writing gzip: the input is cut into chunks, each is coded knowing the 32 KiB before it, and
//! together they make one member.

mod compress;
mod encoder;
mod format;

pub use compress::{Compressor, compress, compress_stream};
pub use encoder::Encoder;
