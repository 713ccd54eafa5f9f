//! The DEFLATE encoder (RFC 1951).
//!
//! `parse` turns a `chunk` into tokens, and takes `counts` of their `symbol`s. By those, `block`
//! cuts them into blocks and writes each. The `joiner` puts the chunks together.
//!
//! May import `matching`, `entropy`, `huffman`, `kernels` and `pipeline`'s buffers.

mod block;
mod chunk;
mod counts;
mod joiner;
mod method;
mod parse;
mod symbol;

pub(super) use chunk::{ChunkEncoder, Coded, Ending};
pub(super) use joiner::Joiner;
pub(super) use method::Method;

#[allow(unused_imports)]
pub(super) use crate::matching::window::{MAX_CHUNK, MAX_LEN, WINDOW};
