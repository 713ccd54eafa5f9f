//! Decompressing a slice or a whole stream.

use std::fmt;
use std::io::{Read, Write};

use super::inflater::{Batch, Inflater, NEEDS};
use crate::error::Error;
use crate::gzip::member::{Crc32, Summary};
use crate::options::DecompressOptions;
use crate::pipeline::{Loaded, Pipeline, Stages, decompress_into};

/// No second thread starts until there is this much output.
const LARGE_OUTPUT: u64 = 1 << 20;
/// Nor does one for a shorter stretch of a member, which is checked sooner than it is handed over.
const LARGE_STRETCH: usize = 32 << 10;

/// Restores the original of a gzip file, which may have several members.
///
/// # Errors
/// If the file is not whole and intact, or its original is too large.
pub fn decompress(file: &[u8], options: &DecompressOptions) -> Result<Vec<u8>, Error> {
    let mut original = Vec::new();
    Decompressor::new(options).decompress_into(file, &mut original)?;
    Ok(original)
}

/// Writes the original of the gzip file in `reader`. See [`Decompressor::decompress_stream`].
///
/// # Errors
/// If reading or writing fails, the file is not whole and intact, or its original is too large.
pub fn decompress_stream(
    reader: impl Read + Send,
    writer: impl Write + Send,
    options: &DecompressOptions,
) -> Result<Summary, Error> {
    Decompressor::new(options).decompress_stream(reader, writer)
}

/// Sums up a gzip file. It inflates and checks all of it, since nothing else shows where a member
/// ends, or how often its stated length has wrapped around.
///
/// ```
/// let file = hufz::gzip::compress(b"twelve bytes", &Default::default());
/// let summary = hufz::gzip::list(&file.repeat(2)[..])?;
/// assert_eq!((summary.members, summary.original_bytes), (2, 24));
/// # Ok::<(), hufz::Error>(())
/// ```
///
/// # Errors
/// If reading fails, or the file is not whole and intact.
pub fn list(reader: impl Read) -> Result<Summary, Error> {
    let mut inflater = Inflater::new(reader, &DecompressOptions::default());
    let (mut batch, mut checksum) = (Batch::default(), Crc32::default());
    while inflater.next(&mut batch)? {
        batch.check(&mut checksum)?;
    }
    Ok(inflater.summary())
}

/// Decompresses one gzip file after another, keeping its buffers between them.
///
/// DEFLATE is inflated in order, so it uses at most two threads: while one inflates a batch, the
/// other checks and writes the batch before.
pub struct Decompressor {
    options: DecompressOptions,
    pipeline: Pipeline<(), Batch>,
}

impl Decompressor {
    /// Allocates nothing until it is used.
    pub fn new(options: &DecompressOptions) -> Self {
        let threads = match options.threads {
            0 => std::thread::available_parallelism().map_or(1, std::num::NonZero::get),
            threads => threads,
        };
        let mut pipeline = Pipeline::new(threads.min(2));
        pipeline.budget(NEEDS, options.max_memory);
        Self { options: options.clone(), pipeline }
    }

    /// Has `hook` called as soon as a stream has failed.
    /// See [`hufz::Decompressor::on_failure`](crate::Decompressor::on_failure).
    #[must_use]
    pub fn on_failure(mut self, hook: impl Fn(&Error) + Send + Sync + 'static) -> Self {
        self.pipeline.on_failure = Some(Box::new(hook));
        self
    }

    /// Replaces the contents of `original` with the original of `file`.
    ///
    /// # Errors
    /// As for [`decompress`]. What `original` then holds has not been checked.
    pub fn decompress_into(&mut self, file: &[u8], original: &mut Vec<u8>) -> Result<(), Error> {
        decompress_into(original, |writer| self.decompress_stream(file, writer))
    }

    /// Writes the original of the gzip file in `reader`. Bytes are written and flushed as soon as
    /// they are inflated, without waiting for more input. Neither side gains from a buffer.
    ///
    /// Zeros may follow any member. Any other trailing bytes are [`Error::TrailingBytes`], after all
    /// members have been checked and written.
    ///
    /// # Errors
    /// As for [`decompress_stream`]. Every member before the failure has been written, and some of
    /// the failed one, unchecked.
    pub fn decompress_stream(
        &mut self,
        reader: impl Read + Send,
        mut writer: impl Write + Send,
    ) -> Result<Summary, Error> {
        let mut inflater = Inflater::new(reader, &self.options);
        let mut checksum = Crc32::default();
        self.pipeline.run(Stages {
            new_codec: &|| (),
            read: &mut |batch| {
                Ok(match inflater.next(batch)? {
                    false => Loaded::Nothing,
                    true if inflater.summary().original_bytes < LARGE_OUTPUT => Loaded::Small,
                    true if batch.unchecked().len() < LARGE_STRETCH => Loaded::Small,
                    true => Loaded::Large,
                })
            },
            code: |(), _| Ok(()),
            write: &mut |batch| {
                batch.check(&mut checksum)?;
                if batch.bytes().is_empty() {
                    return Ok(());
                }
                writer.write_all(batch.bytes()).and_then(|()| writer.flush()).map_err(Error::Write)
            },
        })?;
        Ok(inflater.summary())
    }
}

impl fmt::Debug for Decompressor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decompressor").field("options", &self.options).finish_non_exhaustive()
    }
}
