//! Compressing behind [`Write`].

use std::fmt;
use std::io::{self, Write};

use super::coder::{Coder, Packed};
use super::framer::Framer;
use super::plan;
use super::prepass::Prepass;
use crate::error::Error;
use crate::options::CompressOptions;
use crate::pipeline::{Cutter, reserve_up_to};

/// Compresses what is written to it, on the calling thread whatever the options say. For threads,
/// use [`compress_stream`](crate::compress_stream).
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
pub struct Encoder<W> {
    sink: Sink<W>,
    cutter: Cutter,
    /// The start of the next block.
    pending: Vec<u8>,
}

struct Sink<W> {
    writer: W,
    prepass: Prepass,
    coder: Coder,
    packed: Packed,
    framer: Framer,
    /// A write that fails may have taken part of a block, so nothing can follow it.
    failure: Option<Error>,
}

impl<W: Write> Sink<W> {
    fn check(&self) -> Result<(), Error> {
        self.failure.as_ref().map_or(Ok(()), |error| Err(error.duplicate()))
    }

    fn write_block(&mut self, input: &[u8]) -> Result<(), Error> {
        let shape = self.prepass.analyze(input);
        let packed = shape.and_then(|shape| self.coder.pack(input, shape, &mut self.packed));
        let written = packed.and_then(|()| self.framer.write(&mut self.packed, &mut self.writer));
        written.inspect_err(|error| self.failure = Some(error.duplicate()))
    }
}

impl<W: Write> Encoder<W> {
    /// Starts an archive. Nothing is written until the first block ends.
    pub fn new(writer: W, options: &CompressOptions) -> Self {
        let sink = Sink {
            writer,
            prepass: Prepass::new(options),
            coder: Coder::new(options),
            packed: Packed::default(),
            framer: Framer::new(options),
            failure: plan::needs(options).check(options.max_memory).err(),
        };
        Self { sink, cutter: plan::cutter(options), pending: Vec::new() }
    }

    /// The writer that the archive goes to.
    pub fn get_ref(&self) -> &W {
        &self.sink.writer
    }

    /// Ends the archive, flushes the writer and returns it.
    ///
    /// # Errors
    /// If this or an earlier write failed, or there is too little memory.
    pub fn finish(mut self) -> Result<W, Error> {
        self.end_block()?;
        self.sink.framer.write_end(&mut self.sink.writer)?;
        Ok(self.sink.writer)
    }

    fn end_block(&mut self) -> Result<(), Error> {
        self.sink.check()?;
        if !self.pending.is_empty() {
            self.sink.write_block(&self.pending)?;
            self.pending.clear();
        }
        Ok(())
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.sink.check()?;
        let held = self.pending.len();
        if held == 0
            && let Some(len) = self.cutter.find(bytes, 0)
        {
            self.sink.write_block(&bytes[..len])?;
            return Ok(len);
        }
        let taken = bytes.len().min(self.cutter.longest() - held);
        reserve_up_to(&mut self.pending, held + taken)?;
        self.pending.extend_from_slice(&bytes[..taken]);
        let Some(len) = self.cutter.find(&self.pending, held) else { return Ok(taken) };
        self.pending.truncate(len);
        self.end_block()?;
        Ok(len - held)
    }

    /// Ends the current block, so that a reader can decode all that was written so far.
    fn flush(&mut self) -> io::Result<()> {
        self.end_block()?;
        Ok(self.sink.writer.flush().map_err(Error::Write)?)
    }
}

impl<W> fmt::Debug for Encoder<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").field("pending", &self.pending.len()).finish_non_exhaustive()
    }
}
