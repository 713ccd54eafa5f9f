//! Decompressing behind [`Read`].

use std::fmt;
use std::io::{self, BufRead, Read};

use super::inflater::{Batch, Inflater};
use crate::error::Error;
use crate::gzip::member::Crc32;
use crate::options::DecompressOptions;
use crate::pipeline::{self, BlockSource, read_buffered};

/// Yields the original of a gzip file, on the calling thread whatever the options say:
/// DEFLATE is inflated in order.
///
/// The bytes are known to be right only once the end has been reached without an error. After an
/// error, every later read repeats it.
///
/// ```
/// use std::io::BufRead;
///
/// let file = hufz::gzip::compress(b"one\ntwo\n", &Default::default());
/// let decoder = hufz::gzip::Decoder::new(&file[..], &Default::default());
/// assert_eq!(decoder.lines().collect::<Result<Vec<_>, _>>()?, ["one", "two"]);
/// # Ok::<(), hufz::Error>(())
/// ```
pub struct Decoder<R>(pipeline::Decoder<Batches<R>>);

struct Batches<R> {
    inflater: Inflater<R>,
    batch: Batch,
    checksum: Crc32,
}

impl<R: Read> BlockSource for Batches<R> {
    fn advance(&mut self) -> Result<bool, Error> {
        Ok(self.inflater.next(&mut self.batch)?
            && self.batch.check(&mut self.checksum).map(|()| true)?)
    }

    fn block(&self) -> &[u8] {
        self.batch.bytes()
    }
}

impl<R: Read> Decoder<R> {
    /// Reads nothing until the first byte is asked for.
    pub fn new(reader: R, options: &DecompressOptions) -> Self {
        let (inflater, (batch, checksum)) = (Inflater::new(reader, options), Default::default());
        Self(pipeline::Decoder::new(Batches { inflater, batch, checksum }))
    }

    /// The reader that the file comes from.
    pub fn get_ref(&self) -> &R {
        self.0.source.inflater.source.reader.get_ref()
    }

    /// The same, to change. Reading from it spoils the decoding.
    pub fn get_mut(&mut self) -> &mut R {
        self.0.source.inflater.source.reader.get_mut()
    }

    /// Returns the reader, which may have been read past the last byte that was yielded.
    pub fn into_inner(self) -> R {
        self.0.source.inflater.source.reader.into_inner()
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.0.fill_buf()
    }

    fn consume(&mut self, amount: usize) {
        self.0.consume(amount);
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        read_buffered(self, buffer)
    }
}

impl<R> fmt::Debug for Decoder<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").finish_non_exhaustive()
    }
}
