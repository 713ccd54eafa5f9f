//! Decompressing behind [`Read`].

use std::fmt;
use std::io::{self, BufRead, Read};
use std::ops::Range;

use super::blocks::{BlockReader, Job};
use crate::archive::far::block::Decoders;
use crate::error::Error;
use crate::options::DecompressOptions;
use crate::pipeline::read_buffered;

/// Yields the original of the archives in a reader, on the calling thread whatever the options say.
/// For threads, hand [`decompress_stream`](crate::decompress_stream) a writer that consumes the
/// blocks.
///
/// Only checked bytes are yielded. After an error, every later read repeats it.
///
/// ```
/// use std::io::BufRead;
///
/// let archive = hufz::compress(b"one\ntwo\n", &Default::default());
/// let decoder = hufz::Decoder::new(&archive[..], &Default::default());
/// assert_eq!(decoder.lines().collect::<Result<Vec<_>, _>>()?, ["one", "two"]);
/// # Ok::<(), hufz::Error>(())
/// ```
pub struct Decoder<R> {
    blocks: BlockReader<R>,
    decoders: Decoders,
    job: Job,
    /// The part of the current block that has not been consumed.
    unread: Range<usize>,
    failure: Option<Error>,
}

impl<R: Read> Decoder<R> {
    /// Reads nothing until the first byte is asked for.
    pub fn new(reader: R, options: &DecompressOptions) -> Self {
        Self {
            blocks: BlockReader::new(reader, 0..u64::MAX, options),
            decoders: Decoders::new(options.kernel),
            job: Job::default(),
            unread: 0..0,
            failure: None,
        }
    }

    /// The reader that the archives come from.
    pub fn get_ref(&self) -> &R {
        self.blocks.parser.get_ref()
    }

    /// Returns the reader, which may have been read past the last block that was yielded.
    pub fn into_inner(self) -> R {
        self.blocks.parser.into_inner()
    }

    fn next_block(&mut self) -> Result<(), Error> {
        self.blocks.forget_end();
        if let Some(block) = self.blocks.peek()? {
            self.blocks.load(block, &mut self.job)?;
            self.job.decode(&mut self.decoders)?;
            self.unread = 0..block.fields.data_len;
        }
        Ok(())
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if let Some(error) = &self.failure {
            return Err(error.duplicate().into());
        }
        if self.unread.is_empty() {
            self.next_block().inspect_err(|error| self.failure = Some(error.duplicate()))?;
        }
        Ok(&self.job.data()[self.unread.clone()])
    }

    fn consume(&mut self, amount: usize) {
        self.unread.start += amount.min(self.unread.len());
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        read_buffered(self, buffer)
    }
}

impl<R> fmt::Debug for Decoder<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("options", &self.blocks.options).finish_non_exhaustive()
    }
}
