//! What the bytes of an archive mean, as `docs/format.md` specifies them.
//!
//! `header` and `frame` give the bytes, `payload` ties a block to its head, and `index` knows which
//! frame must come next. Nothing here reads or writes a stream.

pub(super) mod field;
pub(super) mod frame;
pub(super) mod header;
pub(super) mod index;
pub(super) mod numbers;
pub(super) mod payload;
pub(super) mod summary;
