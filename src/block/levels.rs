//! The table of levels. The layers below get these parameters, and never a [`Level`].

use crate::entropy::Tuning;
use crate::level::Level;
use crate::matching::{HashParams, Strategy};
use crate::transform::lz::{Lookback, LzParams};
use crate::transform::planes::PlanesParams;
use crate::transform::records::RecordsParams;

/// All that a level decides. A transform without parameters is no candidate.
#[derive(Clone, Copy)]
pub(crate) struct Preset {
    /// The base-2 logarithm of the input bytes in a full block.
    pub block_size_log: u8,
    pub(super) tuning: Tuning,
    pub(super) planes: Option<PlanesParams>,
    pub(super) lz: Option<LzParams>,
    pub(super) records: Option<RecordsParams>,
    /// Whether machine code is looked for, and filtered.
    pub(super) filters: bool,
}

impl Preset {
    pub fn of(level: Level) -> Self {
        LEVELS[usize::from(level.get()) - 1]
    }

    pub fn without_records(self) -> Self {
        Self { records: None, ..self }
    }
}

/// Shorthand for the strategies below: the bytes that are hashed, and the log of the entries.
const fn dense(prefix: u32, size_log: u32) -> HashParams {
    HashParams::dense(prefix, size_log)
}

const fn sampled(prefix: u32, size_log: u32, sampling_log: u32) -> HashParams {
    HashParams::sampled(prefix, size_log, sampling_log)
}

const FAST: Strategy = Strategy::Fast([dense(7, 15)]);
const DOUBLE_FAST: Strategy = Strategy::DoubleFast([dense(5, 16), dense(8, 17)]);
const LAZY: Strategy = Strategy::Lazy([dense(5, 19), sampled(12, 18, 2)]);
const LAZY2: Strategy = Strategy::Lazy2([dense(5, 19), dense(8, 20), sampled(24, 18, 2)]);
const LAZY2_WIDE: Strategy = Strategy::Lazy2Wide([dense(5, 21), dense(8, 21), sampled(24, 19, 2)]);
const OPTIMAL: Strategy =
    Strategy::Optimal([dense(4, 18), dense(6, 21), dense(10, 22), sampled(24, 20, 1)]);
const ULTRA: Strategy = Strategy::Ultra([
    dense(3, 14),
    dense(4, 18),
    dense(5, 20),
    dense(7, 22),
    dense(10, 22),
    dense(16, 22),
    dense(32, 21),
]);

const LEVELS: [Preset; 9] = [
    // 1
    Preset {
        block_size_log: 20,
        tuning: Tuning::FAST,
        planes: None,
        lz: None,
        records: None,
        filters: false,
    },
    // 2
    Preset {
        block_size_log: 20,
        tuning: Tuning::FAST,
        planes: Some(PlanesParams { margin: 12 }),
        lz: None,
        records: None,
        filters: false,
    },
    // 3
    Preset {
        block_size_log: 20,
        tuning: Tuning::FAST,
        planes: Some(PlanesParams { margin: 12 }),
        lz: Some(LzParams { strategy: FAST, lookback: Lookback::Block, margin: 15 }),
        records: Some(RecordsParams { draft: FAST, thorough: None, handicap: 11 }),
        filters: true,
    },
    // 4
    Preset {
        block_size_log: 23,
        tuning: Tuning::BALANCED,
        planes: Some(PlanesParams { margin: 12 }),
        lz: Some(LzParams { strategy: DOUBLE_FAST, lookback: Lookback::Block, margin: 25 }),
        records: Some(RecordsParams { draft: DOUBLE_FAST, thorough: None, handicap: 0 }),
        filters: true,
    },
    // 5
    Preset {
        block_size_log: 23,
        tuning: Tuning::SMALL,
        planes: Some(PlanesParams { margin: 50 }),
        lz: Some(LzParams { strategy: LAZY, lookback: Lookback::Block, margin: 35 }),
        records: Some(RecordsParams { draft: LAZY, thorough: None, handicap: 0 }),
        filters: true,
    },
    // 6
    Preset {
        block_size_log: 23,
        tuning: Tuning::SMALL,
        planes: Some(PlanesParams { margin: 50 }),
        lz: Some(LzParams { strategy: LAZY2, lookback: Lookback::Block, margin: 40 }),
        records: Some(RecordsParams { draft: LAZY, thorough: Some(LAZY2), handicap: 0 }),
        filters: true,
    },
    // 7
    Preset {
        block_size_log: 23,
        tuning: Tuning::SMALL,
        planes: Some(PlanesParams { margin: 50 }),
        lz: Some(LzParams { strategy: LAZY2_WIDE, lookback: Lookback::Block, margin: 40 }),
        records: Some(RecordsParams { draft: LAZY, thorough: Some(LAZY2_WIDE), handicap: 0 }),
        filters: true,
    },
    // 8
    Preset {
        block_size_log: 23,
        tuning: Tuning::SMALL,
        planes: Some(PlanesParams { margin: 50 }),
        lz: Some(LzParams { strategy: OPTIMAL, lookback: Lookback::Block, margin: 50 }),
        records: Some(RecordsParams { draft: LAZY, thorough: Some(OPTIMAL), handicap: 0 }),
        filters: true,
    },
    // 9
    Preset {
        block_size_log: 23,
        tuning: Tuning::SMALL,
        planes: Some(PlanesParams { margin: 50 }),
        lz: Some(LzParams { strategy: ULTRA, lookback: Lookback::Block, margin: 50 }),
        records: Some(RecordsParams { draft: LAZY, thorough: Some(ULTRA), handicap: 0 }),
        filters: true,
    },
];
