//! Decompressing a slice, a whole stream, or a range of one.

use std::fmt;
use std::io::{Read, Write};
use std::ops::Range;

use super::blocks::{BlockReader, Job};
use super::parser::Parser;
use crate::archive::decoders::Decoders;
use crate::archive::far::block::FarBlock;
use crate::archive::far::window::WindowBlocks;
use crate::archive::format::summary::Summary;
use crate::archive::memory::{self, Fit};
use crate::block::BlockKind;
use crate::error::Error;
use crate::options::DecompressOptions;
use crate::pipeline::{Loaded, Pipeline, Stages, decompress_into, reserve_up_to};

/// Restores the original of `archive`, which may be several archives joined.
///
/// # Errors
/// If the archive is not whole and intact, or its original is too large.
pub fn decompress(archive: &[u8], options: &DecompressOptions) -> Result<Vec<u8>, Error> {
    let mut original = Vec::new();
    Decompressor::new(options).decompress_into(archive, &mut original)?;
    Ok(original)
}

/// Writes the original of the archives in `reader`. See [`Decompressor::decompress_stream`].
///
/// # Errors
/// If reading or writing fails, the archive is not whole and intact, or its original is too large.
pub fn decompress_stream(
    reader: impl Read + Send,
    writer: impl Write + Send,
    options: &DecompressOptions,
) -> Result<Summary, Error> {
    Decompressor::new(options).decompress_stream(reader, writer)
}

/// Writes `length` bytes of the original from `offset` on, or all from there if `length` is `None`.
/// A range past the end is cut short. Returns how many bytes were written.
///
/// Earlier blocks are read but not decoded, and later ones are not read. For a reader that can
/// seek, [`SeekableDecoder`](crate::SeekableDecoder) avoids reading the earlier ones too.
///
/// ```
/// let archive = hufz::compress(b"one two three", &Default::default());
/// let mut part = Vec::new();
/// hufz::decompress_range(&archive[..], &mut part, 4, Some(3), &Default::default())?;
/// assert_eq!(part, b"two");
/// # Ok::<(), hufz::Error>(())
/// ```
///
/// # Errors
/// As for [`decompress_stream`], in the framing up to the range's end and the blocks that it meets.
pub fn decompress_range(
    reader: impl Read + Send,
    writer: impl Write + Send,
    offset: u64,
    length: Option<u64>,
    options: &DecompressOptions,
) -> Result<u64, Error> {
    let end = length.map_or(u64::MAX, |length| offset.saturating_add(length));
    let passed = Decompressor::new(options).run(reader, writer, offset..end)?;
    Ok(passed.original_bytes.min(end).saturating_sub(offset))
}

/// Decompresses one input after another, keeping its buffers between them.
pub struct Decompressor {
    options: DecompressOptions,
    pipeline: Pipeline<Decoders, Job>,
}

impl Decompressor {
    /// Allocates nothing until it is used.
    pub fn new(options: &DecompressOptions) -> Self {
        Self { options: options.clone(), pipeline: Pipeline::new(options.threads) }
    }

    /// Has `hook` called, on any thread, as soon as a stream has failed and all the blocks before
    /// the failure have been written.
    ///
    /// The call that failed returns the same error, but only once every thread is out of the
    /// reader, and one may be waiting on a stalled pipe or socket. The hook is the place to wake
    /// that reader, or to end the process. It is also called if a thread panics, and must not panic
    /// itself.
    #[must_use]
    pub fn on_failure(mut self, hook: impl Fn(&Error) + Send + Sync + 'static) -> Self {
        self.pipeline.on_failure = Some(Box::new(hook));
        self
    }

    /// Replaces the contents of `original` with the original of `archive`.
    ///
    /// Pass the same vector again without clearing it: on one thread, blocks are decoded straight
    /// into it, and only the part by which it grows is zeroed first.
    ///
    /// # Errors
    /// As for [`decompress`]. `original` then holds the blocks before the failure.
    pub fn decompress_into(&mut self, archive: &[u8], original: &mut Vec<u8>) -> Result<(), Error> {
        if self.options.threads != 1 || self.options.past_unfinished {
            return decompress_into(original, |writer| self.decompress_stream(archive, writer));
        }
        let (decoders, _) = self.pipeline.first_worker(|| Decoders::new(&self.options));
        let mut parser = Parser::new(archive, &self.options);
        let (mut earlier, mut len) = (WindowBlocks::default(), 0);
        let mut decode_all = || {
            while let Some(block) = parser.next_block()? {
                let end = len + block.fields.data_len;
                if memory::admit(&block, &self.options)? == Fit::Tight {
                    decoders.reset();
                }
                self.options.allow_output(end as u64)?;
                let payload = parser.borrow_payload(&block)?;
                if original.len() < end {
                    reserve_up_to(original, end)?;
                    original.resize(end, 0);
                }
                if block.start == 0 {
                    earlier = WindowBlocks::default();
                }
                let output = &mut original[len..end];
                if block.kind == BlockKind::Far {
                    let mut far = FarBlock::open(&block, payload, Some(&mut earlier.arena))?;
                    far.join(&mut earlier);
                    if !far.decode_in_passing(|| Ok(&mut *output), decoders)? {
                        far.decode(0..output.len(), output, decoders)?;
                    }
                } else {
                    decoders.decode(&block, payload, output)?;
                }
                len = end;
            }
            Ok(())
        };
        let result = decode_all();
        original.truncate(len);
        result
    }

    /// Writes the original of the archives in `reader`. Each block is written and flushed as soon
    /// as it has been checked, without waiting for more input.
    ///
    /// Neither the reader nor the writer gains from a buffer. Threads start as large blocks arrive.
    ///
    /// # Errors
    /// As for [`decompress_stream`]. Every block before the failure has been written.
    pub fn decompress_stream(
        &mut self,
        reader: impl Read + Send,
        writer: impl Write + Send,
    ) -> Result<Summary, Error> {
        self.run(reader, writer, 0..u64::MAX)
    }

    /// Writes `range` of the original, and sums up what was read.
    fn run(
        &mut self,
        reader: impl Read + Send,
        mut writer: impl Write + Send,
        range: Range<u64>,
    ) -> Result<Summary, Error> {
        let options = &self.options;
        let mut blocks = BlockReader::new(reader, range, options);
        // The threads that fit depend on the archive, so unlike archives get a run each.
        while let Some(first) = blocks.peek().inspect_err(|error| self.pipeline.announce(error))? {
            self.pipeline.budget(memory::needs(first.header, options), options.max_memory);
            let stages = Stages {
                new_codec: &|| Decoders::new(options),
                read: &mut |job| match blocks.peek()? {
                    Some(block) if block.header == first.header => blocks.load(block, job),
                    _ => Ok(Loaded::Nothing),
                },
                code: Job::decode,
                write: &mut |job| {
                    let written = writer.write_all(job.data()).and_then(|()| writer.flush());
                    job.release();
                    written.map_err(Error::Write)
                },
            };
            self.pipeline
                .run(stages)
                .map_err(|error| memory::address_space(first.header, options).explain(error))?;
        }
        Ok(blocks.parser.into_summary())
    }
}

impl fmt::Debug for Decompressor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decompressor").field("options", &self.options).finish_non_exhaustive()
    }
}
