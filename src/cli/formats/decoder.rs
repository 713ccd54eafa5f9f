//! What a format supplies so that it can be read.

use std::io::{Read, Write};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::failure::Failure;
use super::limits::Limits;

/// Makes a format's decoder. One that has threads sets the flag as soon as one of them fails.
pub type NewDecoder = fn(&Limits, Arc<AtomicBool>) -> Box<dyn Decoder>;

/// Decodes one file after another, and may keep its buffers between them.
pub trait Decoder: Send {
    /// Writes the original of all that is joined in `input`, and flushes it before waiting for
    /// more input. The limit on output is the caller's to apply.
    fn decode(
        &mut self,
        input: &mut (dyn Read + Send),
        output: &mut (dyn Write + Send),
    ) -> Result<Totals, Failure>;
}

/// What a whole file held.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Totals {
    pub compressed: u64,
    pub original: u64,
    /// How many archives, members, frames or streams were joined, as the format calls them.
    pub members: u64,
}
