//! The blocks of long archives, which copy from earlier ones.
//!
//! A `payload` holds a block's fresh bytes, coded like any other block, and then its `copies`.
//! A reader keeps the fresh bytes of the blocks in the `window`, and assembles a block from
//! `extents` of them.

pub(super) mod block;
mod copies;
pub(super) mod extents;
pub(super) mod payload;
pub(super) mod window;
