//! The blocks of a stream that a range of the original needs.

use std::io::{BufReader, Read};
use std::ops::Range;

use super::buffers::{BlockBuffers, Checked};
use super::parser::Parser;
use crate::archive::decoders::Decoders;
use crate::archive::far::window::{FreshBytes, WindowBlocks};
use crate::archive::format::payload::Block;
use crate::archive::memory::{self, Fit};
use crate::error::Error;
use crate::options::DecompressOptions;
use crate::pipeline::Loaded;

/// Blocks below this size are decoded sooner than another thread could take one.
const LARGE_BLOCK: usize = 64 << 10;
/// No thread starts until this much output is certain.
const LARGE_OUTPUT: u64 = 1 << 20;

/// One block on its way from the input to the output.
#[derive(Default)]
pub(super) struct Job {
    buffers: BlockBuffers,
    /// The block and the part of it that is wanted, until it is decoded. There is none where an
    /// unfinished archive stops inside the block.
    task: Option<(Checked, Range<usize>)>,
    fit: Fit,
}

impl Job {
    pub fn decode(decoders: &mut Decoders, job: &mut Self) -> Result<(), Error> {
        let Some((block, wanted)) = job.task.take() else { return Ok(()) };
        if job.fit == Fit::Tight {
            decoders.reset();
        }
        job.buffers.decode(&block, wanted, decoders)
    }

    /// The wanted bytes, once they are decoded.
    pub fn data(&self) -> &[u8] {
        self.buffers.data()
    }

    /// Is due when those are done with, if the job may lie idle.
    pub fn release(&mut self) {
        self.buffers.release();
    }
}

pub(super) struct BlockReader<R> {
    pub parser: Parser<BufReader<R>>,
    pub options: DecompressOptions,
    earlier: WindowBlocks,
    /// For the payloads of far blocks before the range.
    passed: BlockBuffers,
    range: Range<u64>,
    /// What [`Self::peek`] has found, until it is loaded.
    next: Option<Option<Block>>,
}

impl<R: Read> BlockReader<R> {
    pub fn new(reader: R, range: Range<u64>, options: &DecompressOptions) -> Self {
        Self {
            parser: Parser::buffered(reader, options),
            options: options.clone(),
            earlier: WindowBlocks::default(),
            passed: BlockBuffers::default(),
            range,
            next: None,
        }
    }

    /// The next block that is needed, with its payload unread.
    pub fn peek(&mut self) -> Result<Option<Block>, Error> {
        if self.next.is_none() {
            self.next = Some(match self.find() {
                Ok(Some(block)) => Some(block),
                ended => self.parser.conclude(ended.map(drop)).map(|()| None)?,
            });
        }
        Ok(self.next.flatten())
    }

    /// Makes the next [`Self::peek`] ask the reader again, which may have grown since its end.
    pub fn forget_end(&mut self) {
        self.next.take_if(|next| next.is_none());
    }

    fn find(&mut self) -> Result<Option<Block>, Error> {
        // Even an empty range is refused if the input is no archive.
        while self.parser.summary().original_bytes < self.range.end.max(1)
            && let Some(block) = self.parser.next_block()?
        {
            memory::admit(&block, &self.options)?;
            if block.start == 0 {
                self.earlier = WindowBlocks::default();
            }
            if !self.wanted_of(&block).is_empty() {
                return Ok(Some(block));
            }
            self.pass(&block)?;
        }
        Ok(None)
    }

    /// Passes a block before the range. A far one is kept undecoded, in case the range copies from
    /// it, and damage to it matters only then.
    fn pass(&mut self, block: &Block) -> Result<(), Error> {
        // Only its checksum tells whether an archive stops inside a payload.
        if block.header.window.is_none() && !self.options.past_unfinished {
            return self.parser.skip_payload(block);
        }
        let arena = Some(&mut self.earlier.arena);
        let loaded =
            self.passed.load(block, arena, |payload| self.parser.read_payload(block, payload));
        let fresh = match loaded {
            Ok(Checked::Far(far)) => far.own,
            Ok(_) | Err(Error::Unfinished { .. }) => return Ok(()),
            Err(error @ (Error::Corrupt { .. } | Error::NewerVersion { .. })) => {
                FreshBytes::lost(error)
            }
            Err(error) => return Err(error),
        };
        if let Some(window) = block.header.window {
            self.earlier.push(block.start, fresh, window);
        }
        Ok(())
    }

    /// The part of the range that the latest block holds.
    fn wanted_of(&self, block: &Block) -> Range<u64> {
        let end = self.parser.summary().original_bytes;
        self.range.start.max(end - block.fields.data_len as u64)..self.range.end.min(end)
    }

    /// Reads the payload of the block that was peeked at.
    pub fn load(&mut self, block: Block, job: &mut Job) -> Result<Loaded, Error> {
        (self.next, job.task) = (None, None);
        let wanted = self.wanted_of(&block);
        let output_len = wanted.end - self.range.start;
        self.options.allow_output(output_len)?;
        job.fit = memory::admit(&block, &self.options)?;
        if job.fit == Fit::Tight {
            (job.buffers, self.passed) = Default::default();
        }
        let arena = Some(&mut self.earlier.arena);
        // Checked before the next read begins, so that damage never waits on a stalled pipe.
        let read = |payload: &mut [u8]| self.parser.read_payload(&block, payload);
        let checked = match job.buffers.load(&block, arena, read) {
            Ok(checked) => checked,
            Err(Error::Unfinished { .. }) => return Ok(Loaded::Small),
            Err(error) => return self.parser.conclude(Err(error)).map(|()| Loaded::Nothing),
        };
        let start = self.parser.summary().original_bytes - block.fields.data_len as u64;
        let wanted = (wanted.start - start) as usize..(wanted.end - start) as usize;
        let is_large = wanted.len() >= LARGE_BLOCK && output_len >= LARGE_OUTPUT;
        job.task = Some((checked.join(&mut self.earlier), wanted));
        Ok(if is_large { Loaded::Large } else { Loaded::Small })
    }
}
