//! Whole processes on two threads: from file to file, between pipes, against one thread, and on
//! input that does not compress.

use std::fs;

use anyhow::{Context, Result};

use super::MIXED_LEN;
use crate::corpus::{Corpus, noise};
use crate::options::Options;
use crate::race::{Score, interleave};
use crate::report::Bound::{AtLeast, AtMost};
use crate::report::{Table, Targets, heading, megabytes_per_second, skipped, speed, speedup};
use crate::shell::Shell;
use crate::tool::Tool;

pub fn run(options: &Options, corpus: &Corpus, shell: &Shell) -> Result<()> {
    heading(
        "Whole processes",
        "256 MiB of the files end to end, on tmpfs, with no repeat within a compressor's reach. \
         Two threads where a program can use them. Speeds count original bytes.",
    );
    let len = options.scaled(MIXED_LEN);
    shell.write("input", &corpus.mixed(len))?;
    let mut targets = Targets::new();
    file_to_file(options, shell, &mut targets)?;
    shell.run("hufz -1 -c input > 1.hufz; hufz -3 -c input > 3.hufz")?;
    pipes(options.rounds.get(), shell, len)?;
    threads(options.rounds.get(), shell, len, &mut targets)?;
    own_benchmark(options.rounds.get(), shell, len, &mut targets)?;
    incompressible(options, corpus, shell, &mut targets)?;
    targets.print();
    Ok(())
}

fn file_to_file(options: &Options, shell: &Shell, targets: &mut Targets) -> Result<()> {
    const ZSTD: &str = "zstd -3 -T2";
    let peers = [
        Tool::peer(ZSTD, "zstd -d", "zst"),
        Tool::peer("lz4 -1", "lz4 -d", "lz4"),
        Tool::peer("igzip -1 -T2", "igzip -d", "gz"),
        Tool::peer("pigz -H -p2", "pigz -d -p2", "gz"),
        Tool::peer("gzip -1", "gzip -d", "gz"),
    ];
    let kernels = options.vector_kernels()?;
    let mut tools = vec![Tool::cp(), Tool::hufz(3, options.kernel()?)];
    tools.extend(kernels.iter().map(|&kernel| Tool::hufz(1, kernel)));
    tools.extend(peers.into_iter().filter(|peer| shell.has(&peer.name)));
    let scores = interleave(options.rounds.get(), &mut tools, |tool| tool.round_trip(shell))?;

    let mut table = Table::new(["file to file"].into_iter().chain(Score::COLUMNS));
    tools.iter().zip(&scores).for_each(|(tool, score)| table.row(&tool.name, score.cells()));
    table.print();

    let (cp, default) = (scores[0], scores[1]);
    let cp_time = cp.compress.min(cp.decompress);
    for (kernel, fast) in kernels.iter().zip(&scores[2..]) {
        for (way, time) in [("compress", fast.compress), ("decompress", fast.decompress)] {
            let what = format!("hufz -1, {} ÷ cp, {way} speed", kernel.instruction_set().name());
            targets.check(what, speedup(time, cp_time), AtLeast(1.0));
        }
    }
    if let Some(index) = tools.iter().position(|tool| tool.name == ZSTD) {
        let compress = speedup(default.compress, scores[index].compress);
        let decompress = speedup(default.decompress, scores[index].decompress);
        targets.check("hufz -3 ÷ zstd -3 -T2, compress speed", compress, AtLeast(1.1));
        targets.check("hufz -3 ÷ zstd -d, decompress speed", decompress, AtLeast(2.5));
    }
    Ok(())
}

/// Races hufz between two pipes against `cat`, having checked its output once.
fn pipes(rounds: usize, shell: &Shell, len: usize) -> Result<()> {
    let mut table = Table::new(["between pipes", "MB/s", "cat, MB/s"]);
    for (job, from, to) in [("hufz -1", "input", "1.hufz"), ("hufz -d", "1.hufz", "input")] {
        let piped = format!("cat {from} | {job} -T2 | cat");
        shell.run(&format!("{piped} | cmp - {to}"))?;
        let times = shell.race(rounds, [&piped, "cat input | cat | cat"])?;
        table.row(job, times.map(|time| speed(megabytes_per_second(len, time))));
    }
    table.print();
    Ok(())
}

/// Races two threads against one. Two processes that share nothing show what the machine allows.
fn threads(rounds: usize, shell: &Shell, len: usize, targets: &mut Targets) -> Result<()> {
    let mut table = Table::new(["output discarded, MB/s", "-T1", "-T2", "two -T1 at once"]);
    for level in [1, 3] {
        let (flag, archive) = (format!("-{level}"), format!("{level}.hufz"));
        for (way, flag, from, to) in [
            ("compress", &flag[..], "input", &archive[..]),
            ("decompress", "-d", &archive, "input"),
        ] {
            let [one, two] = [1, 2].map(|threads| format!("hufz {flag} -T{threads} -c {from}"));
            shell.run(&format!("{two} | cmp - {to}; {one} | cmp - {to}"))?;
            let pair = format!("{one} & {one}; wait $!");
            let [one, two, pair] = shell.race(rounds, [&one, &two, &pair])?;
            let what = format!("level {level}, {way}");
            table.row(
                &what,
                [one, two, pair / 2].map(|time| speed(megabytes_per_second(len, time))),
            );
            targets.check(format!("-T2 ÷ -T1, {what}, speed"), speedup(two, one), AtLeast(1.7));
        }
    }
    table.print();
    Ok(())
}

/// `-b` should promise no more than the same work on a file gives.
fn own_benchmark(rounds: usize, shell: &Shell, len: usize, targets: &mut Targets) -> Result<()> {
    shell.run("hufz -b -1 --json input > speeds")?;
    let speeds = fs::read_to_string(shell.path("speeds"))?;
    let times = shell.race(rounds, ["hufz -1 -T1 -c input", "hufz -d -T1 -c 1.hufz"])?;
    for (way, time) in ["compress", "decompress"].into_iter().zip(times) {
        let value = speeds.split_once(&format!("\"{way}_bytes_per_second\":"));
        let value = value.and_then(|(_, rest)| rest.split([',', '}']).next());
        let claimed: f64 = value.context("hufz -b names no speed")?.trim().parse()?;
        let what = format!("hufz -b -1 ÷ the same from a file, output discarded, {way} speed");
        targets.check(what, claimed * time.as_secs_f64() / len as f64, AtMost(1.25));
    }
    Ok(())
}

/// Races random bytes at the fast levels against text at level 1.
fn incompressible(
    options: &Options,
    corpus: &Corpus,
    shell: &Shell,
    targets: &mut Targets,
) -> Result<()> {
    let (text, len) = (corpus.text(), options.scaled(MIXED_LEN));
    if text.is_empty() {
        skipped("no file has text to set beside random bytes");
        return Ok(());
    }
    shell.write("text", &text.repeat(len.div_ceil(text.len()))[..len])?;
    shell.write("random", &noise(len))?;
    let lines = ["-1 text", "-1 random", "-2 random", "-3 random"];
    let lines = lines.map(|job| format!("hufz -T2 -c {job}"));
    let times = shell.race(options.rounds.get(), lines.each_ref().map(String::as_str))?;

    let mut table = Table::new(["output discarded", "MB/s"]);
    for (line, time) in lines.iter().zip(times) {
        table.row(line, [speed(megabytes_per_second(len, time))]);
    }
    table.print();
    for level in 1..times.len() {
        let what = format!("random bytes at -{level} ÷ text at -1, speed");
        targets.check(what, speedup(times[level], times[0]), AtLeast(1.0));
    }
    Ok(())
}
