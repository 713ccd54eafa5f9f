//! Each level beside the level of zstd that it answers.

use super::field::{PAIRS, Row};
use crate::corpus::File;
use crate::report::Bound::{AtLeast, AtMost};
use crate::report::{Table, Targets, say};

pub fn print(files: &[&File], rows: &[Row]) {
    say(
        "\nhufz ÷ zstd. The targets: no larger, 1.1 times as fast to compress (-9: 0.8), and twice as \
         fast to decompress (-8 and -9: 1.2).",
    );
    let mut table = Table::new([
        "pair",
        "size",
        "worst file",
        "compress speed",
        "decompress speed",
        "decompress speed ÷ OpenZL's",
    ]);
    for ours in rows {
        let pair = PAIRS.into_iter().find(|(level, _)| ours.name == format!("hufz -{level}"));
        let Some((level, zstd_level)) = pair else { continue };
        let zstd = rows.iter().find(|row| row.name == format!("zstd -{zstd_level}"));
        let zstd = zstd.expect("a level brings its peer");
        table.row(format!("{} ÷ {}", ours.label(), zstd.name), cells(level, ours, zstd, rows));
    }
    table.print();
    check_order(files, rows);
}

fn cells(level: u8, ours: &Row, zstd: &Row, rows: &[Row]) -> [String; 5] {
    let (mine, theirs) = (ours.means(), zstd.means());
    let openzl = rows.iter().filter(|row| row.name.starts_with("OpenZL")).map(Row::means);
    let distance = |size: f64| (size - mine.size).abs();
    let openzl = openzl.min_by(|a, b| distance(a.size).total_cmp(&distance(b.size)));
    let size = mine.size / theirs.size;
    let [compress, decompress] = [0, 1].map(|way| mine.speeds[way] / theirs.speeds[way]);
    [
        AtMost(1.0).cell(size),
        format!("{:.3}", ours.size_ratios(zstd).fold(0.0, f64::max)),
        AtLeast(if level == 9 { 0.8 } else { 1.1 }).cell(compress),
        AtLeast(if level >= 8 { 1.2 } else { 2.0 }).cell(decompress),
        format!("{:.3}", mine.speeds[1] / openzl.expect("it always takes part").speeds[1]),
    ]
}

/// No level should be 2% larger than one below it.
fn check_order(files: &[&File], rows: &[Row]) {
    let ours = Vec::from_iter(rows.iter().filter(|row| row.kernel == rows[0].kernel));
    let mut ratios = Vec::new();
    for (rank, higher) in ours.iter().enumerate() {
        for lower in &ours[..rank] {
            let case = |file: &&File| format!("{} ÷ {} on {}", higher.name, lower.name, file.name);
            ratios.extend(files.iter().map(case).zip(higher.size_ratios(lower)));
        }
    }
    let mut targets = Targets::new();
    targets.check_worst("a level's size ÷ that of a lower one", ratios, 1.02);
    targets.print();
}
