//! Standard gzip: one thread beside libdeflate, sizes beside gzip's, and whole processes.

use std::thread::available_parallelism;

use anyhow::{Context, Result};
use hufz::gzip::{self, CompressOptions};

use crate::codecs::{Codec, HufzGzip, Libdeflate};
use crate::corpus::{Corpus, MIB};
use crate::options::Options;
use crate::race::{Cache, Score, Track, interleave};
use crate::report::Bound::{AtLeast, AtMost};
use crate::report::{Table, Targets, heading, megabytes_per_second, speed, speedup};
use crate::shell::Shell;
use crate::tool::Tool;

const PROCESS_LEN: usize = 128 * MIB;

pub fn run(options: &Options, corpus: &Corpus, shell: &Shell) -> Result<()> {
    heading(
        "gzip",
        "In memory: one thread, with total size and total time over the files. Whole processes: \
         128 MiB of the files end to end, from file to file on tmpfs, on all cores where a program \
         can use them.",
    );
    let mut targets = Targets::new();
    in_memory(options, corpus, &mut targets)?;
    if ["gzip", "pigz", "igzip"].map(|program| shell.has(program)) == [true; 3] {
        sizes(options, corpus, shell, &mut targets)?;
        let len = options.scaled(PROCESS_LEN);
        shell.write("input", &corpus.mixed(len))?;
        compressing(options, shell, &mut targets)?;
        decompressing(options.rounds.get(), shell, len, &mut targets)?;
    }
    targets.print();
    Ok(())
}

fn in_memory(options: &Options, corpus: &Corpus, targets: &mut Targets) -> Result<()> {
    let mut table = Table::new(["in memory"].into_iter().chain(Score::COLUMNS));
    let mut track = Track::default();
    for level in options.chosen_levels().filter(|level| [1, 6, 9].contains(&level.get())) {
        let [name, peer] =
            ["hufz --gzip", "libdeflate"].map(|name| format!("{name} -{}", level.get()));
        let mut codecs: [Box<dyn Codec>; 2] = [
            Box::new(HufzGzip::new(level, options.kernel()?)),
            Box::new(Libdeflate::new(level.get())?),
        ];
        let mut by_file = Vec::new();
        for file in corpus.files() {
            let turn = |codec: &mut Box<dyn Codec>| {
                track.round_trip(&mut **codec, &file.bytes, Cache::Warm)
            };
            let scores = interleave(options.rounds.get(), &mut codecs, turn)
                .with_context(|| format!("level {} on {:?}", level.get(), file.name))?;
            if options.per_file {
                table.row(format!("{name}, {}", file.name), scores[0].cells());
                table.row(format!("{peer}, {}", file.name), scores[1].cells());
            }
            by_file.push(scores);
        }
        let [ours, theirs]: [Score; 2] =
            [0, 1].map(|codec| by_file.iter().map(|scores| &scores[codec]).sum());
        table.row(&name, ours.cells());
        table.row(&peer, theirs.cells());
        targets.check(format!("{name} ÷ {peer}, size"), ours.size() / theirs.size(), AtMost(1.01));
        targets.check(
            format!("{name} ÷ {peer}, speed"),
            speedup(ours.compress, theirs.compress),
            AtLeast(1.0),
        );
    }
    table.print();
    Ok(())
}

/// Each level against gzip's of the same number, file by file.
fn sizes(options: &Options, corpus: &Corpus, shell: &Shell, targets: &mut Targets) -> Result<()> {
    let mut ratios = Vec::new();
    for file in corpus.files() {
        shell.write("input", &file.bytes)?;
        for level in options.chosen_levels() {
            shell.run(&format!("gzip -{} -nc input > output", level.get()))?;
            let theirs = shell.path("output").metadata()?.len();
            let ours =
                gzip::compress(&file.bytes, &CompressOptions::default().level(level).threads(0));
            ratios.push((
                format!("-{} on {}", level.get(), file.name),
                ours.len() as f64 / theirs as f64,
            ));
        }
    }
    targets.check_worst("hufz --gzip ÷ gzip at the same level, size", ratios, 1.0);
    Ok(shell.remove("output")?)
}

fn compressing(options: &Options, shell: &Shell, targets: &mut Targets) -> Result<()> {
    let kernel = options.kernel()?.instruction_set().name();
    let ours = |flags: &str| {
        let mut tool =
            Tool::peer(&format!("hufz --gzip{flags} --kernel {kernel}"), "hufz -d", "gz");
        tool.name = format!("hufz --gzip{flags}");
        tool
    };
    let mut tools = [
        ours(""),
        Tool::peer("pigz -6", "pigz -d", "gz"),
        ours(" -1"),
        Tool::peer(&format!("igzip -1 -T{}", available_parallelism()?), "igzip -d", "gz"),
        ours(" --huffman-only"),
        Tool::peer("pigz -H", "pigz -d", "gz"),
    ];
    let scores = interleave(options.rounds.get(), &mut tools, |tool| tool.round_trip(shell))?;
    let mut table = Table::new(["whole processes"].into_iter().chain(Score::COLUMNS));
    tools.iter().zip(&scores).for_each(|(tool, score)| table.row(&tool.name, score.cells()));
    table.print();

    let pair = |ours: usize| format!("{} ÷ {}", tools[ours].name, tools[ours + 1].name);
    for (ours, factor) in [(0, 3.0), (2, 1.0)] {
        let figure = speedup(scores[ours].compress, scores[ours + 1].compress);
        targets.check(format!("{}, speed", pair(ours)), figure, AtLeast(factor));
    }
    targets.check(format!("{}, size", pair(2)), scores[2].size() / scores[3].size(), AtMost(1.0));
    Ok(())
}

/// Every program reads the same file, which a peer wrote.
fn decompressing(rounds: usize, shell: &Shell, len: usize, targets: &mut Targets) -> Result<()> {
    const PROGRAMS: [&str; 4] = ["hufz -d", "gzip -d", "pigz -d", "igzip -d"];
    shell.run("pigz -6 -c input > input.gz; hufz -dc input.gz | cmp - input")?;
    let lines = PROGRAMS.map(|program| format!("{program} -c input.gz > output"));
    let times = shell.race(rounds, lines.each_ref().map(String::as_str))?;
    let mut table = Table::new(["reading the file of pigz -6", "MB/s"]);
    for (program, time) in PROGRAMS.iter().zip(times) {
        table.row(program, [speed(megabytes_per_second(len, time))]);
    }
    table.print();
    let [ours, gzip, pigz, _] = times;
    targets.check("hufz -d ÷ gzip -d, speed", speedup(ours, gzip), AtLeast(3.0));
    targets.check("hufz -d ÷ pigz -d, speed", speedup(ours, pigz), AtLeast(1.0));
    Ok(())
}
