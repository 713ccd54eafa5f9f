//! From tokens to `bits`. `split` says where blocks end, and each gets a `code`, a `header` that
//! describes it, and its `words`.
//!
//! May import `counts`, `symbol`, `matching`, `entropy`, `huffman` and `kernels`.

mod code;
mod header;
mod split;
#[cfg(test)]
mod tests;
mod words;
mod write;

pub(super) use write::{Contents, Place, room_for, write_blocks};
