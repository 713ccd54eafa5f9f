//! Compressing behind [`Write`].

use std::fmt;
use std::io::{self, Write};

use super::format::Gzip;
use crate::error::Error;
use crate::gzip::options::CompressOptions;
use crate::pipeline;

/// Makes a gzip file of what is written to it. It uses threads as [`hufz::Encoder`](crate::Encoder)
/// does.
///
/// Call [`finish`](Self::finish) at the end. Dropping an encoder leaves a truncated file, so that
/// work which was abandoned never passes for complete.
///
/// ```
/// use std::io::Write;
///
/// let mut encoder = hufz::gzip::Encoder::new(Vec::new(), &Default::default());
/// writeln!(encoder, "one line")?;
/// let file = encoder.finish()?;
/// assert_eq!(hufz::gzip::decompress(&file, &Default::default())?, b"one line\n");
/// # Ok::<(), hufz::Error>(())
/// ```
pub struct Encoder<W>(pipeline::Encoder<Gzip, W>);

impl<W: Write> Encoder<W> {
    /// Starts a file. Nothing is written until the first chunk ends.
    pub fn new(writer: W, options: &CompressOptions) -> Self {
        Self(pipeline::Encoder::new(writer, Gzip(options.clone())))
    }

    /// The writer that the file goes to.
    pub fn get_ref(&self) -> &W {
        &self.0.writer
    }

    /// The same, to change. Writing to it spoils the file.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.0.writer
    }

    /// Ends the file, flushes the writer and returns it.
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

    /// Ends the current chunk, so that a reader can decode all that was written so far.
    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl<W> fmt::Debug for Encoder<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").finish_non_exhaustive()
    }
}
