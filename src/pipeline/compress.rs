//! Compressing in any format: from a slice, from a reader, or behind [`Write`].

use std::io::{self, Write};

use super::adapters::reserve_up_to;
use super::background::Background;
use super::blocks::{Blocks, Dense, SparseRead};
use super::buffer::Buffer;
use super::cutter::{Cut, Cutter};
use super::memory::Needs;
use super::workers::{Loaded, Pipeline, Stages};
use crate::error::Error;

/// What the calls that return no `Result` expect.
pub(crate) const ENOUGH_MEMORY: &str =
    "there is memory to compress with, and any old data is readable";

/// A format with its options: the three steps that it takes each block through.
///
/// A block may be empty unless it is cut by [`Cut::Rule`]. The last one has [`Cut::End`].
pub(crate) trait Format: Sync {
    /// What [`prepare`](Self::prepare) keeps from block to block.
    type Prepass: Send;
    /// What one thread codes with.
    type Coder: Send + 'static;
    /// What the steps hand on about one block.
    type Coded: Default + Send + 'static;
    /// What [`write`](Self::write) keeps from block to block.
    type Framer: Send;
    type Summary;

    fn settings(&self) -> Settings;

    /// Refuses to take the first `len` bytes of an input, if that would need too much memory.
    fn admit(&self, len: u64) -> Result<(), Error>;

    fn start(&self) -> (Self::Prepass, Self::Framer);

    fn new_coder(&self) -> Self::Coder;

    /// Sees the blocks in order.
    fn prepare(
        prepass: &mut Self::Prepass,
        block: &[u8],
        cut: Cut,
        coded: &mut Self::Coded,
    ) -> Result<(), Error>;

    /// Runs on any thread.
    fn code(coder: &mut Self::Coder, block: &[u8], coded: &mut Self::Coded) -> Result<(), Error>;

    /// Sees the blocks in order.
    fn write(
        framer: &mut Self::Framer,
        coded: &mut Self::Coded,
        writer: &mut impl Write,
    ) -> Result<(), Error>;

    /// Writes what follows the last block.
    fn finish(framer: Self::Framer, writer: &mut impl Write) -> Result<Self::Summary, Error>;
}

/// How a format's blocks are cut and shared among threads.
#[derive(Clone, Copy)]
pub(crate) struct Settings {
    pub cutter: Cutter,
    pub flush_on_pause: bool,
    pub needs: Needs,
    pub threads: usize,
    pub max_memory: Option<u64>,
}

/// Compresses one input after another, keeping its buffers between them.
pub(crate) struct Compressor<F: Format> {
    pub format: F,
    pub pipeline: Pipeline<F::Coder, (Buffer, F::Coded)>,
}

impl<F: Format> Compressor<F> {
    pub fn new(format: F) -> Self {
        let Settings { needs, threads, max_memory, .. } = format.settings();
        let mut pipeline = Pipeline::new(threads);
        pipeline.budget(needs, max_memory);
        Self { format, pipeline }
    }

    /// Replaces the contents of `output`. A limit on memory bounds only the threads.
    pub fn compress_into(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        output.clear();
        let Settings { cutter, threads, .. } = self.format.settings();
        if threads != 1 && input.len() > cutter.longest() {
            return self.run(Dense(input), output, |_, _| Ok(())).map(drop);
        }
        let (coder, (_, coded)) = self.pipeline.first_worker(|| self.format.new_coder());
        let (mut prepass, mut framer) = self.format.start();
        for (block, cut) in cutter.split(input) {
            F::prepare(&mut prepass, block, cut, coded)?;
            F::code(coder, block, coded)?;
            F::write(&mut framer, coded, output)?;
        }
        F::finish(framer, output).map(drop)
    }

    /// Compresses all that `reader` yields, and flushes `writer` after each block.
    pub fn compress_stream(
        &mut self,
        reader: impl SparseRead + Send,
        writer: impl Write + Send,
    ) -> Result<F::Summary, Error> {
        self.format.admit(0)?;
        let needs = self.format.settings().needs;
        self.run(reader, writer, F::admit).map_err(|error| needs.explain(error))
    }

    fn run(
        &mut self,
        reader: impl SparseRead + Send,
        mut writer: impl Write + Send,
        admit: fn(&F, u64) -> Result<(), Error>,
    ) -> Result<F::Summary, Error> {
        let format = &self.format;
        let Settings { cutter, flush_on_pause, .. } = format.settings();
        let mut blocks = Blocks::new(reader, cutter, flush_on_pause);
        let (mut prepass, mut framer) = format.start();
        let (mut total_len, mut cut) = (0, Cut::Rule);
        self.pipeline.run(Stages {
            new_codec: &|| format.new_coder(),
            read: &mut |(block, coded)| {
                if cut == Cut::End {
                    return Ok(Loaded::Nothing);
                }
                cut = blocks.next(block)?;
                total_len += if cut == Cut::Hole { cutter.longest() } else { block.len() } as u64;
                admit(format, total_len)?;
                F::prepare(&mut prepass, block.bytes(), cut, coded)?;
                Ok(if cut == Cut::Rule { Loaded::Large } else { Loaded::Small })
            },
            code: |coder, (block, coded)| F::code(coder, block.bytes(), coded),
            write: &mut |(_, coded)| {
                F::write(&mut framer, coded, &mut writer)?;
                writer.flush().map_err(Error::Write)
            },
        })?;
        let summary = F::finish(framer, &mut writer)?;
        writer.flush().map(|()| summary).map_err(Error::Write)
    }
}

/// Compresses what is written to it. Only the calling thread uses the writer.
pub(crate) struct Encoder<F: Format, W> {
    pub writer: W,
    format: F,
    prepass: F::Prepass,
    framer: F::Framer,
    background: Background<F::Coder, Job<F::Coded>>,
    /// Holds the start of the next block.
    pending: Job<F::Coded>,
    /// Of all blocks that have ended.
    total_len: u64,
    /// A write that fails may have taken part of a block, so nothing can follow it.
    failure: Option<Error>,
}

type Job<Coded> = (Vec<u8>, Coded);

impl<F: Format, W: Write> Encoder<F, W> {
    pub fn new(writer: W, format: F) -> Self {
        let Settings { needs, threads, max_memory, .. } = format.settings();
        let mut background = Background::new(threads, |coder, (block, coded): &mut Job<_>| {
            F::code(coder, block, coded)
        });
        background.budget(needs, max_memory);
        let ((prepass, framer), failure) = (format.start(), format.admit(0).err());
        let pending = Job::default();
        Self { writer, format, prepass, framer, background, pending, total_len: 0, failure }
    }

    pub fn finish(mut self) -> Result<W, Error> {
        self.attempt(|encoder| encoder.end_block(Cut::End))?;
        F::finish(self.framer, &mut self.writer)?;
        self.writer.flush().map(|()| self.writer).map_err(Error::Write)
    }

    /// Takes `step`, unless an earlier one has failed.
    fn attempt<T>(&mut self, step: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        if let Some(error) = &self.failure {
            return Err(error.duplicate());
        }
        step(self).inspect_err(|error| self.failure = Some(error.duplicate()))
    }

    /// Takes `bytes` up to the end of the current block, and returns how many those are.
    fn take(&mut self, bytes: &[u8]) -> Result<usize, Error> {
        let (cutter, (block, coded)) = (self.format.settings().cutter, &mut self.pending);
        let held = block.len();
        // On one thread, a whole block is coded where it lies.
        if held == 0
            && bytes.len() >= cutter.longest()
            && self.background.capacity() == 1
            && let Some(len) = cutter.find(bytes, 0)
        {
            self.total_len += len as u64;
            self.format.admit(self.total_len)?;
            F::prepare(&mut self.prepass, &bytes[..len], Cut::Rule, coded)?;
            F::code(self.background.idle_codec(|| self.format.new_coder()), &bytes[..len], coded)?;
            return F::write(&mut self.framer, coded, &mut self.writer).map(|()| len);
        }
        let taken = bytes.len().min(cutter.longest() - held);
        reserve_up_to(block, held + taken)?;
        block.extend_from_slice(&bytes[..taken]);
        let Some(len) = cutter.find(block, held) else { return Ok(taken) };
        block.truncate(len);
        self.end_block(Cut::Rule).map(|()| len - held)
    }

    /// Codes the pending block, and writes it unless it was worth a thread of its own.
    fn end_block(&mut self, cut: Cut) -> Result<(), Error> {
        let (block, coded) = &mut self.pending;
        self.total_len += block.len() as u64;
        self.format.admit(self.total_len)?;
        F::prepare(&mut self.prepass, block, cut, coded)?;
        let job = std::mem::take(&mut self.pending);
        let is_for_a_thread = cut == Cut::Rule && self.background.capacity() > 1;
        self.write_blocks(Background::is_full)?;
        if is_for_a_thread {
            self.background.start(job, || self.format.new_coder());
            return Ok(());
        }
        self.background.run_here(job, || self.format.new_coder());
        self.write_blocks(|_| true)
    }

    /// Writes blocks, oldest first, for as long as `goes_on`. The last one's memory is used again.
    fn write_blocks(
        &mut self,
        goes_on: impl Fn(&mut Background<F::Coder, Job<F::Coded>>) -> bool,
    ) -> Result<(), Error> {
        while goes_on(&mut self.background)
            && let Some((mut block, mut coded)) = self.background.finish()?
        {
            F::write(&mut self.framer, &mut coded, &mut self.writer)?;
            block.clear();
            self.pending = (block, coded);
        }
        Ok(())
    }
}

impl<F: Format, W: Write> Write for Encoder<F, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(self.attempt(|encoder| encoder.take(bytes))?)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt(|encoder| encoder.end_block(Cut::Pause))?;
        Ok(self.writer.flush().map_err(Error::Write)?)
    }
}
