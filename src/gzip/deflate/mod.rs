//! The DEFLATE encoder (RFC 1951).
//!
//! [`parse`] turns a [`chunk`] into [`token`]s, as hard as the [`levels`] say. By the [`counts`] of
//! their symbols, [`block`] cuts them into DEFLATE blocks and writes each.

mod block;
mod chunk;
mod counts;
mod levels;
mod parse;
mod token;

pub(super) use chunk::{ChunkEncoder, Coded, Ending, Joiner};
pub(super) use levels::Method;
pub(super) use parse::MAX_CHUNK;
pub(super) use token::{MAX_LEN, WINDOW};
