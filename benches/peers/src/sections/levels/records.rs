//! Logs, CSV and JSON: the records transform beside zstd and xz.

use anyhow::Result;

use super::field::{Field, Row};
use crate::corpus::{Corpus, File};
use crate::options::Options;
use crate::race::{Means, Score};
use crate::report::Bound::{AtLeast, AtMost};
use crate::report::{Table, Targets, heading, skipped};
use crate::shell::Shell;

const NAMES: [&str; 6] =
    ["hufz -3", "hufz -3 --no-records", "hufz -9", "zstd -3", "zstd -19", "xz -6"];

/// For each level: its size ÷ xz's, the peer and the share of its speed in compressing, and the
/// share of `zstd -3`'s speed in decompressing.
const TARGETS: [(&str, f64, (&str, f64), f64); 2] =
    [("hufz -3", 0.85, ("zstd -3", 0.8), 0.5), ("hufz -9", 0.72, ("xz -6", 1.0), 0.4)];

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
    print_sizes(&files, &rows);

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
    for (name, size, (pacer, compress), decompress) in TARGETS {
        let mut check = |peer, what, figure: fn(Means) -> f64, bound| {
            if let Some((ours, theirs)) = find(name).zip(find(peer)) {
                let ratio = figure(ours) / figure(theirs);
                targets.check(format!("{name} ÷ {peer}, {what}"), ratio, bound);
            }
        };
        check("xz -6", "size", |means| means.size, AtMost(size));
        check(pacer, "compress speed", |means| means.speeds[0], AtLeast(compress));
        check("zstd -3", "decompress speed", |means| means.speeds[1], AtLeast(decompress));
    }
}

/// For each file, the first row's size ÷ the second's.
fn size_ratios<'a>(files: &'a [&File], rows: &'a [Row]) -> impl Iterator<Item = (&'a str, f64)> {
    files.iter().map(|file| &file.name[..]).zip(rows[0].size_ratios(&rows[1]))
}
