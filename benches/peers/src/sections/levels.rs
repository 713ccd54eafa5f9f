//! Every level on one thread, beside the general-purpose compressors.

use std::fs;

use anyhow::{Context, Result};

use crate::codecs::{Codec, Hufz, Lz4, Zstd};
use crate::corpus::Corpus;
use crate::options::Options;
use crate::plot;
use crate::race::{Cache, Score, Track, interleave};
use crate::report::Bound::{AtLeast, AtMost};
use crate::report::{Table, Targets, heading, speedup};
use crate::shell::Shell;
use crate::tool::Tool;

/// The size that level 2 should reach on each of these files, where the folder has them.
const PLANE_SIZES: [(&str, f64); 4] =
    [("gpt2.bf16", 0.695), ("gpt2.f32", 0.85), ("mr", 0.35), ("geo", 0.56)];

enum Engine {
    Library(Box<dyn Codec>),
    Program(Tool),
}

/// What one compressor at one level did.
struct Row {
    name: String,
    files: Vec<Score>,
    total: Score,
    without_numeric: Score,
}

pub fn run(options: &Options, corpus: &Corpus, shell: &Shell) -> Result<()> {
    heading(
        "Levels",
        "One thread each; total size and total time over the files. hufz, zstd and lz4 run in \
         memory, and only hufz computes checksums there. gzip, pigz and igzip are the programs, \
         from file to file on tmpfs, start-up included.",
    );
    let rows = measure(options, corpus, shell)?;
    print_rows(options, corpus, &rows);
    check_targets(corpus, &rows).print();
    if let Some(path) = &options.plot {
        let points: Vec<_> = rows.iter().map(|row| (&row.name[..], row.total)).collect();
        fs::write(path, plot::draw(&points))
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(())
}

/// The chosen levels, lowest first, and then whatever their targets name.
fn entrants(options: &Options, shell: &Shell) -> Result<Vec<(String, Engine)>> {
    let wants = |level| options.wants_level(level);
    let everything = options.levels.is_empty();
    let mut entrants = Vec::new();
    let mut library = |name, codec: Box<dyn Codec>| entrants.push((name, Engine::Library(codec)));

    let baseline = (wants(2) && !wants(1)).then_some(hufz::Level::FAST);
    for level in baseline.into_iter().chain(options.chosen_levels()) {
        library(format!("hufz -{}", level.get()), Box::new(Hufz::new(level, options.kernel()?)));
    }
    for level in [1, 3, 9].into_iter().filter(|&level| level == 1 || wants(6) || wants(9)) {
        library(format!("zstd -{level}"), Box::new(Zstd::new(level)));
    }
    if everything {
        library("lz4 -1".into(), Box::new(Lz4));
    }
    for (wanted, name, flags, decompress) in [
        (everything, "gzip -1", "-n", "gzip -d"),
        (wants(6), "gzip -6", "-n", "gzip -d"),
        (wants(9), "gzip -9", "-n", "gzip -d"),
        (everything, "pigz -H", "-n -p1", "pigz -d -p1"),
        (everything, "igzip -1", "-n", "igzip -d"),
    ] {
        if wanted && shell.has(name) {
            let tool = Tool::peer(&format!("{name} {flags}"), decompress, "gz");
            entrants.push((name.into(), Engine::Program(tool)));
        }
    }
    Ok(entrants)
}

fn measure(options: &Options, corpus: &Corpus, shell: &Shell) -> Result<Vec<Row>> {
    let mut entrants = entrants(options, shell)?;
    let mut track = Track::default();
    let mut by_file = Vec::new();
    for file in corpus.files() {
        shell.write("input", &file.bytes)?;
        by_file.push(interleave(options.rounds.get(), &mut entrants, |(name, engine)| {
            let score = match engine {
                Engine::Library(codec) => track.round_trip(&mut **codec, &file.bytes, Cache::Warm),
                Engine::Program(tool) => tool.round_trip(shell),
            };
            score.with_context(|| format!("{name} on {:?}", file.name))
        })?);
    }
    let row = |(index, (name, _))| {
        let files: Vec<Score> = by_file.iter().map(|scores: &Vec<Score>| scores[index]).collect();
        let named = corpus.files().iter().zip(&files);
        let others = named.filter(|(file, _)| !options.numeric.contains(&file.name));
        let without_numeric = others.map(|(_, score)| score).sum();
        Row { name, total: files.iter().sum(), without_numeric, files }
    };
    Ok(entrants.into_iter().enumerate().map(row).collect())
}

fn print_rows(options: &Options, corpus: &Corpus, rows: &[Row]) {
    let header = ["compressor", "bytes", "without numeric"].into_iter().chain(Score::COLUMNS);
    let mut totals = Table::new(header);
    for row in rows {
        let bytes = [row.total, row.without_numeric].map(|score| score.compressed.to_string());
        totals.row(&row.name, bytes.into_iter().chain(row.total.cells()));
    }
    totals.print();

    if options.per_file {
        for (column, title) in Score::COLUMNS.into_iter().enumerate() {
            let mut table = Table::new([title].into_iter().chain(rows.iter().map(|r| &r.name[..])));
            for (index, file) in corpus.files().iter().enumerate() {
                table.row(&file.name, rows.iter().map(|r| r.files[index].cells()[column].clone()));
            }
            table.print();
        }
    }
}

/// Checks every target of which both sides were measured.
fn check_targets(corpus: &Corpus, rows: &[Row]) -> Targets {
    let find = |name: &str| rows.iter().find(|row| row.name == name);
    let family = |name| rows.iter().filter(move |row| row.name.starts_with(name));
    let names = || corpus.files().iter().map(|file| &file.name);
    let fastest_zstd = family("zstd").min_by_key(|row| row.total.decompress);
    let fastest_zstd = fastest_zstd.map_or("zstd", |row| &row.name);

    let mut targets = Targets::new();
    for (name, score) in find("hufz -2").into_iter().flat_map(|row| names().zip(&row.files)) {
        if let Some(&(_, size)) = PLANE_SIZES.iter().find(|(numeric, _)| numeric == name) {
            targets.check(format!("hufz -2, size of {name}"), score.size(), AtMost(size));
        }
    }
    for (ours, peer, figure, bound) in [
        ("hufz -2", "hufz -1", Figure::CompressSpeed, AtLeast(0.5)),
        ("hufz -2", "hufz -1", Figure::DecompressSpeed, AtLeast(0.5)),
        ("hufz -3", "zstd -1", Figure::Size, AtMost(1.0)),
        ("hufz -3", "zstd -1", Figure::SizeWithoutNumeric, AtMost(1.0)),
        ("hufz -3", "zstd -1", Figure::CompressSpeed, AtLeast(1.0)),
        ("hufz -3", "zstd -1", Figure::DecompressSpeed, AtLeast(1.5)),
        ("hufz -6", "gzip -6", Figure::Size, AtMost(0.95)),
        ("hufz -6", "gzip -6", Figure::CompressSpeed, AtLeast(3.0)),
        ("hufz -6", fastest_zstd, Figure::DecompressSpeed, AtLeast(1.5)),
        ("hufz -9", "zstd -9", Figure::Size, AtMost(1.0)),
        ("hufz -9", "zstd -9", Figure::SizeWithoutNumeric, AtMost(1.0)),
        ("hufz -9", "gzip -9", Figure::CompressSpeed, AtLeast(1.0)),
        ("hufz -9", fastest_zstd, Figure::DecompressSpeed, AtLeast(1.5)),
    ] {
        if let Some((what, ratio)) =
            find(ours).zip(find(peer)).and_then(|(a, b)| figure.ratio(a, b))
        {
            targets.check(format!("{ours} ÷ {peer}, {what}"), ratio, bound);
        }
    }

    if let Some((ours, zstd)) = find("hufz -3").zip(find("zstd -1")) {
        let files = ours.files.iter().zip(&zstd.files);
        let shares = files.map(|(ours, zstd)| ours.size() / (1.08 * zstd.size() + 0.003));
        targets.check_worst(
            "hufz -3 ÷ (1.08 × zstd -1 + 0.3% of the file)",
            names().zip(shares),
            1.0,
        );
    }
    let mut inversions = Vec::new();
    for (rank, higher) in family("hufz").enumerate() {
        for lower in family("hufz").take(rank) {
            for (name, (high, low)) in names().zip(higher.files.iter().zip(&lower.files)) {
                let case = format!("{} over {} on {name}", higher.name, lower.name);
                inversions.push((case, 100.0 * (high.size() - low.size())));
            }
        }
    }
    targets.check_worst("a level's excess over a lower one, % of the file", inversions, 0.5);
    targets
}

#[derive(Clone, Copy)]
enum Figure {
    Size,
    SizeWithoutNumeric,
    CompressSpeed,
    DecompressSpeed,
}

impl Figure {
    /// The figure's name, and ours divided by the peer's; `None` if no file counts towards it.
    fn ratio(self, ours: &Row, peer: &Row) -> Option<(&'static str, f64)> {
        let (total, peer_total) = (ours.total, peer.total);
        Some(match self {
            Self::Size => ("size", total.size() / peer_total.size()),
            Self::SizeWithoutNumeric if ours.without_numeric.original == 0 => return None,
            Self::SizeWithoutNumeric => {
                ("size without numeric", ours.without_numeric.size() / peer.without_numeric.size())
            }
            Self::CompressSpeed => ("compress speed", speedup(total.compress, peer_total.compress)),
            Self::DecompressSpeed => {
                ("decompress speed", speedup(total.decompress, peer_total.decompress))
            }
        })
    }
}
