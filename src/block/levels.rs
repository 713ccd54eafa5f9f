//! The table of levels. The layers below get these parameters, and never a [`Level`].

use crate::entropy::Tuning;
use crate::level::Level;
use crate::matching::{HashParams, Strategy};
use crate::transform::lz::{Head, Lookback, LzParams};
use crate::transform::planes::PlanesParams;
use crate::transform::records::{Effort, RecordsParams};

/// All that a level decides. A transform without parameters is no candidate.
#[derive(Clone, Copy)]
pub(crate) struct Preset {
    /// The base-2 logarithm of the input bytes in a full block.
    pub block_size_log: u8,
    pub(super) tuning: Tuning,
    /// Whether machine code is looked for, and filtered.
    pub(super) filters: bool,
    pub(super) planes: Option<PlanesParams>,
    /// Whether arrays are tried as decimals and with linear prediction too.
    pub(super) numbers: bool,
    pub(super) lz: Option<LzParams>,
    pub(super) records: Option<RecordsParams>,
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
const DOUBLE_FAST: Strategy = Strategy::DoubleFast([dense(4, 16), dense(8, 17)]);
const DOUBLE_WIDE: Strategy = Strategy::DoubleWide([dense(4, 17), dense(8, 18)]);
const LAZY: Strategy = Strategy::Lazy([dense(4, 18), sampled(8, 19, 1)]);
const LAZY2: Strategy = Strategy::Lazy2([dense(4, 19), dense(8, 20), sampled(24, 18, 2)]);
const LAZY2_SMALL: Strategy =
    Strategy::Lazy2([dense(4, 17), sampled(8, 17, 1), sampled(24, 16, 2)]);
const LAZY2_WIDE: Strategy = Strategy::Lazy2Wide([dense(4, 21), dense(8, 21), sampled(24, 19, 2)]);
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

/// For the start of a short block.
const HEAD: Strategy = Strategy::Lazy2Wide([dense(3, 15), dense(6, 15), dense(12, 14)]);

const LEVEL_1: Preset = Preset {
    block_size_log: 20,
    tuning: Tuning::FAST,
    filters: false,
    planes: None,
    numbers: false,
    lz: None,
    records: None,
};

/// Each row after the first answers a level of zstd: 1, 3, 5, 7, 9, 12, 16 and 19.
#[rustfmt::skip]
const LEVELS: [Preset; 9] = [
    LEVEL_1,
    Preset { planes: planes(12), lz: FASTEST_LZ, ..LEVEL_1 },
    //  block  planes      LZ77: strategy, head KiB, margins  records: draft, thorough, handicap
    preset(22, planes(12), lz(DOUBLE_FAST, 128, [ 0, 25]), records(FAST,        None,                  11)),
    preset(23, planes(25), lz(DOUBLE_WIDE, 128, [ 2, 30]), records(DOUBLE_FAST, None,                  0)),
    preset(23, planes(50), lz(LAZY,        128, [ 5, 33]), records(DOUBLE_WIDE, None,                  0)),
    preset(23, planes(50), lz(LAZY2,       128, [ 5, 33]), records(FAST,        moderate(LAZY2_SMALL), 0)),
    preset(23, planes(50), lz(LAZY2_WIDE,  128, [ 5, 45]), records(DOUBLE_WIDE, thorough(LAZY2_WIDE),  0)),
    preset(23, planes(50), lz(OPTIMAL,       2, [20, 55]), records(LAZY,        exhaustive(OPTIMAL),   0)),
    preset(23, planes(50), lz(ULTRA,         2, [35, 60]), records(LAZY,        exhaustive(ULTRA),     0)),
];

const FASTEST_LZ: Option<LzParams> = Some(LzParams {
    strategy: FAST,
    head: None,
    differences: false,
    lookback: Lookback::Sample,
    margins: [0, 10],
});

/// A level with every filter and transform.
const fn preset(
    block_size_log: u8,
    planes: Option<PlanesParams>,
    lz: Option<LzParams>,
    records: Option<RecordsParams>,
) -> Preset {
    Preset {
        block_size_log,
        tuning: Tuning::SMALL,
        filters: true,
        planes,
        numbers: true,
        lz,
        records,
    }
}

const fn planes(margin: usize) -> Option<PlanesParams> {
    Some(PlanesParams { margin })
}

const fn lz(strategy: Strategy, head_kib: usize, margins: [usize; 2]) -> Option<LzParams> {
    let head = Some(Head { strategy: HEAD, max_len: head_kib << 10 });
    Some(LzParams { strategy, head, differences: true, lookback: Lookback::Block, margins })
}

const fn records(
    draft: Strategy,
    thorough: Option<(Effort, Strategy)>,
    handicap: usize,
) -> Option<RecordsParams> {
    Some(RecordsParams { draft, thorough, handicap })
}

const fn moderate(strategy: Strategy) -> Option<(Effort, Strategy)> {
    Some((Effort::MODERATE, strategy))
}

const fn thorough(strategy: Strategy) -> Option<(Effort, Strategy)> {
    Some((Effort::THOROUGH, strategy))
}

const fn exhaustive(strategy: Strategy) -> Option<(Effort, Strategy)> {
    Some((Effort::EXHAUSTIVE, strategy))
}
