//! The cost of a process and of a file, beside gzip.

use std::fs;
use std::time::Duration;

use anyhow::Result;

use crate::corpus::{Corpus, KIB};
use crate::options::Options;
use crate::report::{Bound, Table, Targets, heading, milliseconds};
use crate::shell::Shell;

const STARTS_PER_ROUND: usize = 100;
const SMALL_FILES: usize = 10_000;
const SMALL_FILE_LEN: usize = 4 * KIB;

pub fn run(options: &Options, corpus: &Corpus, shell: &Shell) -> Result<()> {
    heading(
        "Start-up and small files",
        "hufz with its defaults, on tmpfs. The tree has 10,000 files of 4 KiB in 100 folders.",
    );
    if !shell.has("gzip") {
        return Ok(());
    }
    shell.write("small", &corpus.mixed(KIB))?;
    shell.run("hufz small; gzip -k small; hufz -dc small.hufz | cmp - small")?;
    let starts = options.rounds.get() * options.scaled(STARTS_PER_ROUND);
    let compress = shell.race(starts, ["hufz -c small", "gzip -c small"])?;
    let decompress = shell.race(starts, ["hufz -dc small.hufz", "gzip -dc small.gz"])?;

    let mut table = Table::new(["job", "hufz", "gzip"]);
    let mut targets = Targets::new();
    for (job, [ours, gzip], at_most) in [
        ("compress 1 KiB", compress, 1.5),
        ("decompress 1 KiB", decompress, 1.5),
        ("-r on the tree, beside gzip -1 -rk", race_on_tree(options, corpus, shell)?, 1.0),
    ] {
        table.row(job, [ours, gzip].map(milliseconds));
        let ratio = ours.div_duration_f64(gzip);
        targets.check(format!("hufz ÷ gzip, time: {job}"), ratio, Bound::AtMost(at_most));
    }
    table.print();
    targets.print();
    Ok(())
}

fn race_on_tree(options: &Options, corpus: &Corpus, shell: &Shell) -> Result<[Duration; 2]> {
    let contents = corpus.mixed(options.scaled(SMALL_FILES) * SMALL_FILE_LEN);
    shell.write("contents", &contents)?;
    for (index, bytes) in contents.chunks(SMALL_FILE_LEN).enumerate() {
        let folder = format!("tree/{:02}", index / 100);
        fs::create_dir_all(shell.path(&folder))?;
        shell.write(&format!("{folder}/{index:04}"), bytes)?;
    }

    let mut times = [Duration::MAX; 2];
    for _ in 0..options.rounds.get() {
        let tools = [("hufz", "-r", "hufz"), ("gzip", "-1 -rk", "gz")];
        for ((program, flags, suffix), time) in tools.into_iter().zip(&mut times) {
            *time = shell.run(&format!("{program} {flags} tree"))?.min(*time);
            let archives = format!("tree/*/*.{suffix}");
            shell.run(&format!("{program} -dc {archives} | cmp - contents; rm {archives}"))?;
        }
    }
    Ok(times)
}
