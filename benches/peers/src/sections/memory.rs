//! Peak resident memory: at each level, and on a long stream beside a short one.

use std::fs;

use anyhow::Result;

use super::MIXED_LEN;
use crate::corpus::{Corpus, MIB};
use crate::options::Options;
use crate::report::Bound::AtMost;
use crate::report::{Table, Targets, heading};
use crate::shell::Shell;

/// The levels with a limit at `-T2`, and that limit in MiB.
const LIMITS: [(u8, f64); 2] = [(1, 32.0), (3, 64.0)];

/// Prefixes that make GNU time record a command's peak in the file `peak0` or `peak1`. Asking the
/// kernel from here would not do: a child's peak starts at that of the process that spawned it.
const RECORD: [&str; 2] = ["env time -f %M -o peak0", "env time -f %M -o peak1"];

const WAYS: [&str; 2] = ["compress", "decompress"];

pub fn run(options: &Options, corpus: &Corpus, shell: &Shell) -> Result<()> {
    heading(
        "Memory",
        "Peak resident MiB, in one run. Levels 1 to 4 read a file of 256 MiB, the slower ones \
         48 MiB. Streams go through pipes at the default level with `-T2`.",
    );
    if !shell.has("time") {
        return Ok(());
    }
    let mixed = corpus.mixed(options.scaled(MIXED_LEN));
    shell.write("long", &mixed)?;
    shell.write("short", &mixed[..options.scaled(48 * MIB)])?;

    let mut targets = Targets::new();
    levels(options, shell, &mut targets)?;
    if options.wants_level(3) {
        streams(options, shell, &mut targets)?;
    }
    targets.print();
    Ok(())
}

fn levels(options: &Options, shell: &Shell, targets: &mut Targets) -> Result<()> {
    let mut table =
        Table::new(["level", "compress -T1", "decompress -T1", "compress -T2", "decompress -T2"]);
    let [first, second] = RECORD;
    for level in options.chosen_levels().map(hufz::Level::get) {
        let input = if level <= 4 { "long" } else { "short" };
        let round_trip = |threads: u8| {
            let compress = format!("{first} hufz -{level} -T{threads} -c {input} > archive");
            let decompress = format!("{second} hufz -dc -T{threads} archive | cmp - {input}");
            peaks(shell, &format!("{compress}; {decompress}"))
        };
        let (one, two) = (round_trip(1)?, round_trip(2)?);
        table.row(format!("-{level}"), one.into_iter().chain(two).map(mebibytes));
        if let Some(&(_, limit)) = LIMITS.iter().find(|&&(limited, _)| limited == level) {
            for (way, peak) in WAYS.into_iter().zip(two) {
                targets.check(format!("level {level}, -T2, {way}, MiB"), peak, AtMost(limit));
            }
        }
    }
    table.print();
    Ok(())
}

fn streams(options: &Options, shell: &Shell, targets: &mut Targets) -> Result<()> {
    let [first, second] = RECORD;
    let round_trip = |source: &str| {
        let both_ways = format!("{first} hufz -T2 | {second} hufz -d -T2");
        peaks(shell, &format!("{source} | {both_ways} | cmp - <({source})"))
    };
    let short = round_trip(&format!("head -c {} long", options.scaled(50 * MIB)))?;
    let long = round_trip(&format!("cat{}", " long".repeat(20)))?;

    let mut table = Table::new(["stream"].into_iter().chain(WAYS));
    table.row("50 MiB", short.map(mebibytes));
    table.row("5 GiB", long.map(mebibytes));
    table.print();
    for (index, way) in WAYS.into_iter().enumerate() {
        // The same, but for the tenth by which peaks differ with the threads' timing.
        targets.check(format!("5 GiB ÷ 50 MiB, {way}"), long[index] / short[index], AtMost(1.1));
    }
    Ok(())
}

/// Runs a line that uses both of [`RECORD`], and returns the two peaks in MiB.
fn peaks(shell: &Shell, line: &str) -> Result<[f64; 2]> {
    shell.run(line)?;
    let read = |name| -> Result<f64> {
        Ok(fs::read_to_string(shell.path(name))?.trim().parse::<f64>()? / 1024.0)
    };
    Ok([read("peak0")?, read("peak1")?])
}

fn mebibytes(peak: f64) -> String {
    format!("{peak:.1}")
}
