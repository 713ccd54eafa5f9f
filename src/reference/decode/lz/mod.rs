//! LZ77, in its three layouts.

mod compact;
mod first;
mod second;
mod sequences;

pub(super) use compact::decode as decode_compact;
pub(super) use first::decode as decode_first;
pub(super) use second::{decode, decode_differences};
