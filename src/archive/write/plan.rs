//! What the options mean for the blocks and for memory, and the steps that each block takes.

use std::io::Write;

use super::coder::{Coded, Coder};
use super::framer::Framer;
use super::prepass::Prepass;
use crate::archive::format::header::Header;
use crate::archive::format::payload::{self, PayloadEncoder};
use crate::archive::format::summary::Summary;
use crate::block::Preset;
use crate::error::Error;
use crate::level::Level;
use crate::matching::far::FarMatcher;
use crate::options::CompressOptions;
use crate::pipeline::{Cut, Cutter, Format, Needs, Settings};

/// A change costs `rsync` the block that it is in, so these stay small at every level.
const LONGEST_RSYNCABLE_LOG: u8 = 22;

/// Each block of a long archive starts its code tables and its list of sources anew, so larger
/// blocks make it smaller.
const LONG_BLOCK_LOG: u8 = 22;

/// The archive's format, with the options to write it by.
pub(super) struct Plan {
    pub options: CompressOptions,
    header: Header,
    settings: Settings,
}

impl Plan {
    pub fn new(options: &CompressOptions) -> Self {
        let header = header(options);
        let CompressOptions { flush_on_pause, threads, max_memory, .. } = *options;
        let block_size = header.block_size;
        let cutter = match options.rsyncable {
            true => Cutter::by_content(block_size),
            false => Cutter::fixed(block_size),
        };
        let needs = needs(options, header);
        let settings = Settings { cutter, flush_on_pause, needs, threads, max_memory };
        Self { options: options.clone(), header, settings }
    }
}

impl Format for Plan {
    type Prepass = Prepass;
    type Coder = Coder;
    type Coded = Coded;
    type Framer = Framer;
    type Summary = Summary;

    fn settings(&self) -> Settings {
        self.settings
    }

    fn admit(&self, _: u64) -> Result<(), Error> {
        self.settings.needs.check(self.options.max_memory)
    }

    fn start(&self) -> (Prepass, Framer) {
        let block_size = self.settings.cutter.longest();
        let prepass = Prepass::new(block_size, self.header.window, self.options.kernel);
        (prepass, Framer::new(self.header))
    }

    fn new_coder(&self) -> Coder {
        Coder::new(&self.options, self.header.window)
    }

    fn prepare(
        prepass: &mut Prepass,
        block: &[u8],
        cut: Cut,
        coded: &mut Coded,
    ) -> Result<(), Error> {
        coded.shape = if cut == Cut::Hole { prepass.zeros() } else { prepass.analyze(block) }?;
        Ok(())
    }

    fn code(coder: &mut Coder, block: &[u8], coded: &mut Coded) -> Result<(), Error> {
        coder.code(block, coded)
    }

    fn write(
        framer: &mut Framer,
        _: &[u8],
        coded: &mut Coded,
        writer: &mut impl Write,
    ) -> Result<(), Error> {
        framer.write(coded, writer)
    }

    fn finish(framer: Framer, writer: &mut impl Write) -> Result<Summary, Error> {
        let (tail, summary) = framer.finish();
        writer.write_all(&tail).map(|()| summary).map_err(Error::Write)
    }
}

fn header(options: &CompressOptions) -> Header {
    let window = options.window.filter(|_| options.level >= Level::DEFAULT);
    let usual = Preset::of(options.level).block_size_log;
    let log = match window {
        // Blocks that end by content are at least half as long as they may be.
        _ if options.rsyncable => (usual + 1).min(LONGEST_RSYNCABLE_LOG),
        Some(window) => usual.max(LONG_BLOCK_LOG.min(window.log() - 4)),
        None => usual,
    };
    Header { block_size: 1 << log, window }
}

/// The memory for compressing blocks of any length that `header` allows.
fn needs(options: &CompressOptions, Header { block_size, window }: Header) -> Needs {
    let codec = PayloadEncoder::new(options).memory(block_size);
    let (block, job) = (block_size as u64, (block_size + payload::room(block_size)) as u64);
    let Some(window) = window else { return Needs { shared: 0, codec, job } };
    Needs {
        shared: FarMatcher::memory(window.bytes(), block_size),
        // A codec also has a block's fresh bytes, and a job its copies.
        codec: codec + block,
        job: job + block / 2,
    }
}
