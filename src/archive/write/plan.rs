//! What the options mean for the blocks and for memory, and the steps that each block takes.

use std::io::Write;
use std::sync::Arc;

use super::coder::{Coded, Coder};
use super::framer::Framer;
use super::prepass::{LazyOld, Prepass, sampler};
use crate::archive::format::header::Header;
use crate::archive::format::payload::{self, PayloadEncoder};
use crate::archive::format::summary::Summary;
use crate::archive::patch::{IndexedOld, PatchEncoder};
use crate::block::Preset;
use crate::error::Error;
use crate::kernels::HUGE_PAGE;
use crate::level::Level;
use crate::matching::far::FarMatcher;
use crate::options::{CompressOptions, Window};
use crate::pipeline::{Cut, Cutter, Format, Needs, Settings, ensure_available};

/// A change costs `rsync` the block that it is in, so these stay small at every level.
const LONGEST_RSYNCABLE_LOG: u8 = 22;

/// Each block of a patch starts its code tables anew, which counts for much where little else is
/// stored.
const PATCH_BLOCK_LOG: u8 = 22;

/// Each block of a long archive restates the edits that set its data apart from the stored bytes,
/// so fewer blocks make a chain of revisions smaller.
const LONG_BLOCK_LOG: u8 = 23;

/// Where memory is short, blocks shrink to this size at the least. Smaller ones would save little
/// beside the program's own memory, and cost much in size.
const SMALLEST_BLOCK_SIZE: usize = 64 << 10;

/// The archive's format, with the options to write it by.
pub(super) struct Plan {
    pub options: CompressOptions,
    header: Header,
    settings: Settings,
    /// For a patch.
    old: Option<Arc<LazyOld>>,
}

impl Plan {
    pub fn new(options: &CompressOptions) -> Self {
        let header = header(options);
        let CompressOptions { flush_on_pause, threads, max_memory, .. } = *options;
        let block_size =
            if options.adapt_memory { fitting_size(options, header) } else { header.block_size };
        let cutter = match options.rsyncable {
            true => Cutter::by_content(block_size),
            false => Cutter::fixed(block_size),
        };
        let needs = needs(options, block_size, header.window.map(Window::bytes));
        let settings = Settings { cutter, flush_on_pause, needs, threads, max_memory };
        Self {
            options: options.clone(),
            header,
            settings,
            old: options.old.as_ref().map(|data| LazyOld::new(data, options)),
        }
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

    fn admit(&self, len: u64) -> Result<(), Error> {
        let Self { options, header, settings, .. } = self;
        settings.needs.check(options.max_memory).or_else(|refusal| {
            let block_size = len.min(settings.cutter.longest() as u64) as usize;
            let window = header.window.map(|window| window.bytes().min(len.next_power_of_two()));
            let fits_so_far =
                || needs(options, block_size, window).check(options.max_memory).is_ok();
            if options.adapt_memory && fits_so_far() { Ok(()) } else { Err(refusal) }
        })
    }

    fn start(&self) -> (Prepass, Framer) {
        let block_size = self.settings.cutter.longest();
        let prepass =
            Prepass::new(block_size, self.header.window, self.old.clone(), self.options.kernel);
        (prepass, Framer::new(self.header, self.settings.cutter))
    }

    fn new_coder(&self) -> Coder {
        Coder::new(&self.options, self.header.window, self.old.clone())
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

    fn write(framer: &mut Framer, coded: &mut Coded, writer: &mut impl Write) -> Result<(), Error> {
        framer.write(coded, writer)
    }

    fn finish(framer: Framer, writer: &mut impl Write) -> Result<Summary, Error> {
        let (tail, summary) = framer.finish();
        writer.write_all(&tail).map(|()| summary).map_err(Error::Write)
    }
}

fn header(options: &CompressOptions) -> Header {
    let is_patch = options.old.is_some();
    let window = options.window.filter(|_| !is_patch && options.level >= Level::DEFAULT);
    let usual = Preset::of(options.level).block_size_log;
    let log = match window {
        // Blocks that end by content are at least half as long as they may be.
        _ if options.rsyncable => (usual + 1).min(LONGEST_RSYNCABLE_LOG),
        Some(window) => usual.max(LONG_BLOCK_LOG.min(window.log() - 4)),
        None if is_patch => usual.max(PATCH_BLOCK_LOG),
        None => usual,
    };
    Header { block_size: 1 << log, window, is_patch }
}

/// The largest block size up to the header's with which one thread fits the memory.
fn fitting_size(options: &CompressOptions, header: Header) -> usize {
    let halvings = std::iter::successors(Some(header.block_size), |size| Some(size / 2));
    let sizes = halvings.take_while(|&size| size >= SMALLEST_BLOCK_SIZE);
    let fits = |size: usize, need: u64| {
        // Large buffers are aligned to huge pages, which takes address space.
        let alignment = 2 * (size as u64).min(HUGE_PAGE as u64) + (1 << 20);
        options.max_memory.is_none_or(|limit| need <= limit)
            && ensure_available(need + alignment).is_ok()
    };
    let window = header.window.map(Window::bytes);
    let with_full_window = |&size: &usize| fits(size, needs(options, size, window).least());
    // An input that will not fill the window may still fit, so it gets half of the memory.
    let with_half = |&size: &usize| fits(size, 2 * needs(options, size, window.map(|_| 0)).least());
    let size = sizes.clone().find(with_full_window).or_else(|| sizes.clone().find(with_half));
    size.unwrap_or(SMALLEST_BLOCK_SIZE)
}

/// The memory for compressing blocks of up to `block_size` bytes, with so many in the `window`.
fn needs(options: &CompressOptions, block_size: usize, window: Option<u64>) -> Needs {
    let codec = PayloadEncoder::new(options).memory(block_size);
    let (block, job) = (block_size as u64, (block_size + payload::room(block_size)) as u64);
    if let Some(old) = &options.old {
        let codec = codec + PatchEncoder::memory(options.level, block_size);
        return Needs { shared: IndexedOld::memory(old, options), codec, job };
    }
    let Some(window) = window else { return Needs { shared: 0, codec, job } };
    Needs {
        shared: FarMatcher::memory(window, block_size)
            + sampler(options.kernel).memory(block_size.min(FarMatcher::SAMPLE_LEN)),
        // A codec also has a block's fresh bytes, and a job its copies.
        codec: codec + block,
        job: job + block / 2,
    }
}
