//! LZ77: a matcher's sequences to and from byte streams.
//!
//! A [`Packer`] turns sequences into the streams of transform 4, and [`prices`] tells the optimal
//! parser what they cost. An [`Unpacker`] reads that layout and transform 3's. It unpacks all
//! lengths and a batch of [`offsets`] by vector code, so that [`execute`] follows plain arrays.
//! Short parts have a [`compact`] layout, and a long one may have [`differences`] for literals.

mod candidate;
pub(crate) mod compact;
mod differences;
mod estimate;
mod execute;
mod merge;
mod offset_codes;
mod offsets;
mod pack;
mod prices;
mod symbols;
mod unpack;

pub(crate) use candidate::{COMPACT_LZ, Head, LZ, LZ_DIFFERENCES, LzCandidate, LzParams};
pub(crate) use estimate::Lookback;
pub(crate) use pack::Packer;
pub(crate) use prices::Prices;
pub(crate) use unpack::{Revision, Unpacker};
