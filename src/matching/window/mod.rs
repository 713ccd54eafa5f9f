//! DEFLATE's limits, until their last user takes them from `gzip::deflate`.

pub(crate) const MAX_CHUNK: usize = 512 << 10;
pub(crate) const MAX_LEN: usize = 258;
pub(crate) const WINDOW: usize = 32 << 10;
