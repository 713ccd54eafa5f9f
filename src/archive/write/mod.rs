//! Making archives. Each block passes the `prepass` in order, a `coder` on any thread, and the
//! `framer` in order again.

mod coder;
mod compress;
mod encoder;
mod framer;
mod plan;
mod prepass;

pub use compress::{Compressor, compress, compress_stream};
pub use encoder::Encoder;
