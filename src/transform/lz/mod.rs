//! LZ77: bytes that occurred earlier in the block become a length and an offset.
//!
//! A [`Matcher`] parses a part into sequences, a [`Packer`] turns those into byte streams, and an
//! [`Unpacker`] turns the streams back into bytes.

mod greedy;
mod lazy;
mod matcher;
mod pack;
mod priced;
mod prices;
mod rows;
mod search;
mod symbols;
mod unpack;

pub(crate) use matcher::{Attention, Matcher};
pub(crate) use pack::Packer;
pub(crate) use unpack::Unpacker;

/// Some literal bytes, then a match.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sequence {
    pub literal_len: u32,
    pub match_len: u32,
    pub offset: u32,
}
