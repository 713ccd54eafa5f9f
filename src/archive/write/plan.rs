//! What the options mean for the blocks and for memory.

use crate::archive::format::header::Header;
use crate::archive::format::payload;
use crate::block::{BlockEncoder, Preset};
use crate::level::Level;
use crate::matching::far::FarMatcher;
use crate::options::CompressOptions;
use crate::pipeline::{Cutter, Needs};

/// A change costs `rsync` the block that it is in, so these stay small at every level.
const LONGEST_RSYNCABLE_LOG: u8 = 22;

/// A long archive is asked for to be small, and each start of a block costs some of that.
const LONG_BLOCK_LOG: u8 = 22;

pub(super) fn header(options: &CompressOptions) -> Header {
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

pub(super) fn cutter(options: &CompressOptions) -> Cutter {
    let longest = header(options).block_size;
    if options.rsyncable { Cutter::by_content(longest) } else { Cutter::fixed(longest) }
}

/// The level for a block with many copies. What they save in time pays for a closer look at the rest.
pub(super) fn level_after_copies(level: Level) -> Level {
    level.max(Level::new(4).expect("there are nine levels"))
}

/// The memory for compressing blocks of any length.
pub(super) fn needs(options: &CompressOptions) -> Needs {
    let Header { block_size, window } = header(options);
    let codec = block_encoder(options).memory(block_size);
    let (block, job) = (block_size as u64, (block_size + payload::room(block_size)) as u64);
    let Some(window) = window else { return Needs { shared: 0, codec, job } };
    let level = level_after_copies(options.level);
    let second_codec = if level == options.level {
        0
    } else {
        block_encoder(&options.clone().level(level)).memory(block_size)
    };
    Needs {
        shared: FarMatcher::memory(window.bytes(), block_size),
        // A codec also has a block's fresh bytes, and a job its copies.
        codec: codec + second_codec + block,
        job: job + block / 2,
    }
}

pub(super) fn block_encoder(options: &CompressOptions) -> BlockEncoder {
    let preset = Preset::of(options.level);
    BlockEncoder::new(
        if options.records { preset } else { preset.without_records() },
        options.kernel,
    )
}
