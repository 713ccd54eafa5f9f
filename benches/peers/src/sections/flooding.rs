//! Time per byte on inputs that flood a match finder, at two sizes.

use anyhow::{Context, Result};

use crate::codecs::Hufz;
use crate::corpus::{KIB, MIB};
use crate::options::Options;
use crate::race::{Cache, Track};
use crate::report::{Table, Targets, heading};

const SIZES: [usize; 2] = [128 * KIB, 2 * MIB];

/// Gives the byte at each position of an input.
type Pattern = fn(usize) -> u8;

const PATTERNS: [(&str, Pattern); 7] = [
    ("one run", |_| 0),
    ("period 3", |at| b"abc"[at % 3]),
    ("period 259", |at| noise(at % 259)),
    // Many candidates, each of which matches for long and then fails.
    ("broken runs", |at| if noise(at) == 0 { noise(!at) } else { 0 }),
    // Every hash chain is full, and no match is long.
    ("two symbols", |at| noise(at) & 1),
    // Records that all start with the same bytes.
    ("one prefix", |at| *b"prefix: ".get(at % 12).unwrap_or(&noise(at))),
    // Repeats at every scale, with no period.
    ("Thue–Morse", |at| (at.count_ones() & 1) as u8),
];

pub fn run(options: &Options) -> Result<()> {
    heading(
        "Inputs that flood a match finder",
        "Nanoseconds per byte to compress 128 KiB → 2 MiB, in memory, on one thread, in one round. \
         Quadratic time would grow 16 times; up to 3 is put down to caches and filling tables.",
    );
    let inputs = PATTERNS.map(|(name, pattern)| {
        (name, SIZES.map(|len| (0..options.scaled(len)).map(pattern).collect::<Vec<_>>()))
    });
    let mut table = Table::new(["level"].into_iter().chain(PATTERNS.map(|(name, _)| name)));
    let mut targets = Targets::new();
    let mut track = Track::default();
    for level in options.chosen_levels() {
        let flag = format!("-{}", level.get());
        let mut codec = Hufz::new(level, options.kernel()?);
        let mut cost = |input: &[u8]| -> Result<f64> {
            let score = track.round_trip(&mut codec, input, Cache::Warm)?;
            Ok(score.compress.as_secs_f64() * 1e9 / input.len() as f64)
        };
        let (mut cells, mut growths) = (Vec::new(), Vec::new());
        for (name, [small, large]) in &inputs {
            let case = || format!("hufz {flag} on {name}");
            let (small, large) = (cost(small).with_context(case)?, cost(large).with_context(case)?);
            cells.push(format!("{small:.2} → {large:.2}"));
            growths.push((name, large / small));
        }
        targets.check_worst(&format!("{flag}, growth of the time per byte"), growths, 3.0);
        table.row(flag, cells);
    }
    table.print();
    targets.print();
    Ok(())
}

/// A byte that looks random and depends only on `at`.
fn noise(at: usize) -> u8 {
    let stir = |bits: u64| (bits ^ (bits >> 32)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (stir(stir(stir(at as u64))) >> 56) as u8
}
