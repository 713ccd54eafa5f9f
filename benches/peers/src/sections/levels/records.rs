//! Logs, CSV and JSON: the records transform beside zstd and xz.

use anyhow::Result;

use super::field::{Field, Row};
use crate::corpus::{Corpus, File};
use crate::options::Options;
use crate::race::Score;
use crate::report::Bound::{AtLeast, AtMost};
use crate::report::{Table, Targets, heading, skipped};
use crate::shell::Shell;

const NAMES: [&str; 8] = [
    "hufz -3",
    "hufz -3 --no-records",
    "hufz -6",
    "hufz -9",
    "zstd -3",
    "zstd -9",
    "zstd -19",
    "xz -6",
];

/// A level, its peer, and the least ratios of their speeds in compressing and in decompressing.
const TARGETS: [(&str, &str, [f64; 2]); 3] = [
    ("hufz -3", "zstd -3", [1.0, 0.9]),
    ("hufz -6", "zstd -9", [0.6, 0.7]),
    ("hufz -9", "xz -6", [1.0, 1.0]),
];

/// `general` has the files on which looking for records is pure cost.
pub fn run(options: &Options, general: &Corpus, shell: &Shell) -> Result<()> {
    let Some(folder) = &options.records else {
        skipped("the section on records, since --records names no folder");
        return Ok(());
    };
    heading(
        "Records",
        "Logs, CSV and JSON on one thread, as geometric means. hufz and zstd run in memory, with \
         checksums. xz is the program, from file to file on tmpfs.",
    );
    let corpus = Corpus::load(folder, &[])?;
    let files = Vec::from_iter(corpus.files());
    let rows = Field::named(&NAMES, options, shell)?.race(options, &files, shell)?;
    let mut means = Table::new(["compressor"].into_iter().chain(Score::COLUMNS));
    rows.iter().for_each(|row| means.row(&row.name, row.means().cells()));
    means.print();
    if options.per_file {
        print_sizes(&files, &rows);
    }

    let mut targets = Targets::new();
    check_peers(&rows, &mut targets);
    let others = Vec::from_iter(general.files());
    let on_others = Field::named(&NAMES[..2], options, shell)?.race(options, &others, shell)?;
    let [with, without] = [0, 1].map(|at| on_others[at].means().speeds[0]);
    targets.check("hufz -3 ÷ --no-records, time on other files", without / with, AtMost(1.03));
    let sizes = size_ratios(&files, &rows).chain(size_ratios(&others, &on_others));
    targets.check_worst("hufz -3 ÷ --no-records, size", sizes, 1.01);
    targets.print();
    Ok(())
}

fn print_sizes(files: &[&File], rows: &[Row]) {
    let mut table = Table::new(["size"].into_iter().chain(rows.iter().map(|row| &row.name[..])));
    for (index, file) in files.iter().enumerate() {
        table.row(&file.name, rows.iter().map(|row| format!("{:.4}", row.scores[index].size())));
    }
    table.print();
}

fn check_peers(rows: &[Row], targets: &mut Targets) {
    let find = |name: &str| rows.iter().find(|row| row.name == name).map(Row::means);
    for (name, peer, bounds) in TARGETS {
        let Some((ours, theirs)) = find(name).zip(find(peer)) else { continue };
        for (index, way) in ["compress", "decompress"].into_iter().enumerate() {
            let ratio = ours.speeds[index] / theirs.speeds[index];
            targets.check(format!("{name} ÷ {peer}, {way} speed"), ratio, AtLeast(bounds[index]));
        }
    }
}

/// For each file, the first row's size ÷ the second's.
fn size_ratios<'a>(files: &'a [&File], rows: &'a [Row]) -> impl Iterator<Item = (&'a str, f64)> {
    files.iter().map(|file| &file.name[..]).zip(rows[0].size_ratios(&rows[1]))
}
