//! Compressing a slice or a whole stream.

use std::fmt;
use std::io::{Read, Write};

use super::format::Gzip;
use crate::error::Error;
use crate::gzip::member::Summary;
use crate::gzip::options::CompressOptions;
use crate::pipeline::{self, Dense, ENOUGH_MEMORY};

/// Makes a gzip file of `input`.
pub fn compress(input: &[u8], options: &CompressOptions) -> Vec<u8> {
    let mut file = Vec::new();
    Compressor::new(options).compress_into(input, &mut file);
    file
}

/// Writes a gzip file of all that `reader` yields. See [`Compressor::compress_stream`].
///
/// # Errors
/// If reading or writing fails.
pub fn compress_stream(
    reader: impl Read + Send,
    writer: impl Write + Send,
    options: &CompressOptions,
) -> Result<Summary, Error> {
    Compressor::new(options).compress_stream(reader, writer)
}

/// Makes one gzip file after another, keeping its buffers between them.
pub struct Compressor(pipeline::Compressor<Gzip>);

impl Compressor {
    /// Allocates nothing until it is used.
    pub fn new(options: &CompressOptions) -> Self {
        Self(pipeline::Compressor::new(Gzip(options.clone())))
    }

    /// Has `hook` called as soon as a chunk cannot be read or written.
    /// See [`hufz::Decompressor::on_failure`](crate::Decompressor::on_failure).
    #[must_use]
    pub fn on_failure(mut self, hook: impl Fn(&Error) + Send + Sync + 'static) -> Self {
        self.0.pipeline.on_failure = Some(Box::new(hook));
        self
    }

    /// Replaces the contents of `file` with a gzip file of `input`.
    ///
    /// # Panics
    /// If memory runs out.
    pub fn compress_into(&mut self, input: &[u8], file: &mut Vec<u8>) {
        self.0.compress_into(input, file).expect(ENOUGH_MEMORY);
    }

    /// Writes a gzip file of all that `reader` yields, and flushes `writer` after each chunk.
    ///
    /// Both are used a chunk at a time, so neither gains from a buffer. Threads start as full
    /// chunks arrive.
    ///
    /// # Errors
    /// If reading or writing fails, or one thread's memory is over the limit or not to be had.
    /// What was written then lacks its trailer.
    pub fn compress_stream(
        &mut self,
        reader: impl Read + Send,
        writer: impl Write + Send,
    ) -> Result<Summary, Error> {
        self.0.compress_stream(Dense(reader), writer)
    }
}

impl fmt::Debug for Compressor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Compressor").field("options", &self.0.format.0).finish_non_exhaustive()
    }
}
