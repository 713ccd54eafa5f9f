//! The share of the work that only one thread at a time can do, and what that leaves to more cores.

use std::fs::File;
use std::time::Duration;

use anyhow::Result;
use hufz::{CompressOptions, DecompressOptions, Kernel, Window, gzip};

use super::MIXED_LEN;
use crate::corpus::Corpus;
use crate::options::Options;
use crate::report::{Table, heading, megabytes_per_second, speed};
use crate::shell::Shell;

#[derive(Clone, Copy)]
enum Mode {
    Default,
    Long,
    Gzip,
}

impl Mode {
    const ALL: [(&str, Self); 3] =
        [("default", Self::Default), ("--long", Self::Long), ("--gzip", Self::Gzip)];

    fn compress(self, kernel: Kernel, from: File, to: File) -> Result<(), hufz::Error> {
        let options = CompressOptions::default().kernel(kernel).threads(1);
        let gzip_options = gzip::CompressOptions::default().kernel(kernel).threads(1);
        match self {
            Self::Default => hufz::compress_stream(from, to, &options).map(drop),
            Self::Long => hufz::compress_stream(from, to, &options.long(Window::DEFAULT)).map(drop),
            Self::Gzip => gzip::compress_stream(from, to, &gzip_options).map(drop),
        }
    }

    fn decompress(self, kernel: Kernel, from: File, to: File) -> Result<(), hufz::Error> {
        let options = DecompressOptions::default().kernel(kernel).threads(1);
        match self {
            Self::Default | Self::Long => hufz::decompress_stream(from, to, &options).map(drop),
            Self::Gzip => gzip::decompress_stream(from, to, &options).map(drop),
        }
    }
}

type Step = fn(Mode, Kernel, File, File) -> Result<(), hufz::Error>;

/// Each step with the files that it reads and writes.
const STEPS: [(&str, Step, &str, &str); 2] = [
    ("compress", Mode::compress, "input", "archive"),
    ("decompress", Mode::decompress, "archive", "output"),
];

pub fn run(options: &Options, corpus: &Corpus, shell: &Shell) -> Result<()> {
    heading(
        "Serial work",
        "256 MiB of the files without far repeats, from file to file on tmpfs, on one thread: the \
         shares of the time under the reader's lock, which the far pass is part of, and under the \
         writer's. The last two columns are calculated from the larger share.",
    );
    let len = options.scaled(MIXED_LEN);
    shell.write("input", &corpus.without_repeats(len))?;
    let mut table =
        Table::new(["work", "MB/s", "reading", "writing", "most speed-up", "most MB/s"]);
    for (name, mode) in Mode::ALL {
        for (way, step, from, to) in STEPS {
            let mut best = [Duration::MAX; 3];
            for _ in 0..options.rounds.get() {
                shell.remove(to)?;
                let (from, to) = (File::open(shell.path(from))?, File::create(shell.path(to))?);
                hufz::take_stage_times();
                step(mode, options.kernel()?, from, to)?;
                let times = hufz::take_stage_times();
                best = std::array::from_fn(|stage| best[stage].min(times[stage]));
            }
            table.row(format!("{name}, {way}"), cells(len, best));
        }
        shell.run("cmp input output")?;
    }
    table.print();
    Ok(())
}

/// One thread may read while another writes, so only the longer of the two limits the speed.
fn cells(len: usize, [read, code, write]: [Duration; 3]) -> [String; 5] {
    let (total, serial) = (read + code + write, read.max(write));
    let share = |time: Duration| format!("{:.1}%", 100.0 * time.div_duration_f64(total));
    [
        speed(megabytes_per_second(len, total)),
        share(read),
        share(write),
        format!("{:.1}", total.div_duration_f64(serial)),
        speed(megabytes_per_second(len, serial)),
    ]
}
