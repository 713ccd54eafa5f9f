//! Compressing behind [`Write`].

use std::fmt;
use std::io::{self, Write};

use super::plan::Plan;
use crate::error::Error;
use crate::options::CompressOptions;
use crate::pipeline;

/// Compresses what is written to it.
///
/// If the options allow several [`threads`](CompressOptions::threads), so many full blocks are
/// coded in the background, and reach the writer during later calls. Only the calling thread uses
/// the writer, and no thread outlives its block or the encoder.
///
/// Call [`finish`](Self::finish) at the end. Dropping an encoder leaves a truncated archive, so
/// that work which was abandoned never passes for complete.
///
/// ```
/// use std::io::Write;
///
/// let mut encoder = hufz::Encoder::new(Vec::new(), &Default::default());
/// writeln!(encoder, "one line")?;
/// let archive = encoder.finish()?;
/// assert_eq!(hufz::decompress(&archive, &Default::default())?, b"one line\n");
/// # Ok::<(), hufz::Error>(())
/// ```
pub struct Encoder<W>(pipeline::Encoder<Plan, W>);

impl<W: Write> Encoder<W> {
    /// Starts an archive. Nothing is written until the first block ends.
    pub fn new(writer: W, options: &CompressOptions) -> Self {
        Self(pipeline::Encoder::new(writer, Plan::new(options)))
    }

    /// The writer that the archive goes to.
    pub fn get_ref(&self) -> &W {
        &self.0.writer
    }

    /// The same, to change. Writing to it spoils the archive.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.0.writer
    }

    /// Ends the archive, flushes the writer and returns it.
    ///
    /// # Errors
    /// If this or an earlier write failed, or there is too little memory.
    pub fn finish(self) -> Result<W, Error> {
        self.0.finish()
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    /// Ends the current block, so that a reader can decode all that was written so far.
    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl<W> fmt::Debug for Encoder<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").finish_non_exhaustive()
    }
}
