//! `--long` beside zstd's, on tars with repeats that lie far apart and on data without any.

use std::path::Path;

use anyhow::Result;

use crate::corpus::{Corpus, noise};
use crate::options::Options;
use crate::race::{Score, interleave};
use crate::report::Bound::{AtLeast, AtMost};
use crate::report::{Table, Targets, heading, skipped, speedup};
use crate::sections::MIXED_LEN;
use crate::shell::Shell;
use crate::tool::Tool;

pub fn run(options: &Options, corpus: &Corpus, shell: &Shell) -> Result<()> {
    heading(
        "Far repeats",
        "Whole processes on all cores, from file to file. The tars are made of this machine's C \
         headers, of the crates that Cargo has unpacked, and of hufz's release build.",
    );
    let cargo_home = std::env::var("CARGO_HOME")
        .or_else(|_| std::env::var("HOME").map(|home| home + "/.cargo"))?;
    let folders = [
        ("C headers", Path::new("/usr/include").to_owned()),
        ("crate sources", Path::new(&cargo_home).join("registry/src")),
        ("build folder", Path::new(env!("CARGO_MANIFEST_DIR")).join("../../target/release")),
    ];
    let mut targets = Targets::new();
    for (name, folder) in folders {
        if !folder.is_dir() {
            skipped(format!("there is no {}", folder.display()));
        } else if shell.has("zstd") {
            std::os::unix::fs::symlink(folder, shell.path("folder"))?;
            shell.run("tar -cf input -C folder .; rm folder")?;
            shell.run(&format!("truncate -s '<{}' input", options.scaled(MIXED_LEN)))?;
            beside_zstd(name, options, shell, &mut targets)?;
        }
    }

    let len = options.scaled(MIXED_LEN);
    shell.write("input", &corpus.without_repeats(len))?;
    beside_itself("no far repeats", options, shell, &mut targets)?;
    shell.write("input", &noise(len))?;
    beside_itself("random bytes", options, shell, &mut targets)?;
    targets.print();
    Ok(())
}

/// What `--long` costs where it finds nothing.
fn beside_itself(
    name: &str,
    options: &Options,
    shell: &Shell,
    targets: &mut Targets,
) -> Result<()> {
    let tools = ["hufz", "hufz --long"].map(|line| Tool::peer(line, "hufz -d", "hufz"));
    let [usual, long] = race(name, tools, options, shell)?;
    let what = |measure| format!("{name}: hufz --long ÷ hufz, {measure}");
    targets.check(what("size"), size_ratio(long, usual), AtMost(1.01));
    let time = long.compress.div_duration_f64(usual.compress);
    targets.check(what("compress time"), time, AtMost(1.25));
    let time = long.decompress.div_duration_f64(usual.decompress);
    targets.check(what("decompress time"), time, AtMost(1.3));
    Ok(())
}

fn beside_zstd(name: &str, options: &Options, shell: &Shell, targets: &mut Targets) -> Result<()> {
    let tools = [
        Tool::peer("hufz --long", "hufz -d", "hufz"),
        Tool::peer("hufz -4 --long", "hufz -d", "hufz"),
        Tool::peer("zstd -3 -T0", "zstd -d", "zst"),
        Tool::peer("zstd -3 -T0 --long=27", "zstd -d", "zst"),
    ];
    let [default, ours, plain, peer] = race(name, tools, options, shell)?;
    let what = |measure| format!("{name}: hufz -4 --long ÷ zstd -3 --long=27, {measure}");
    targets.check(what("size"), size_ratio(ours, peer), AtMost(1.0));
    targets.check(what("compress speed"), speedup(ours.compress, peer.compress), AtLeast(1.0));
    targets.check(
        what("decompress speed"),
        speedup(ours.decompress, peer.decompress),
        AtLeast(1.5),
    );
    targets.check(
        format!("{name}: hufz --long ÷ zstd -3, size"),
        size_ratio(default, plain),
        AtMost(1.0),
    );
    Ok(())
}

/// Takes the file `input` through each of `tools`, and prints their scores.
pub(super) fn race<const N: usize>(
    title: &str,
    mut tools: [Tool; N],
    options: &Options,
    shell: &Shell,
) -> Result<[Score; N]> {
    let scores = interleave(options.rounds.get(), &mut tools, |tool| tool.round_trip(shell))?;
    let mut table = Table::new([title].into_iter().chain(Score::COLUMNS));
    tools.iter().zip(&scores).for_each(|(tool, score)| table.row(&tool.name, score.cells()));
    table.print();
    Ok(std::array::from_fn(|index| scores[index]))
}

pub(super) fn size_ratio(ours: Score, peer: Score) -> f64 {
    ours.compressed as f64 / peer.compressed as f64
}
