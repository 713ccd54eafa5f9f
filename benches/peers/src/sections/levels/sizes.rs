//! Sizes alone, on many kinds of data: the default beside what `gzip` and `zstd` do with no flags,
//! and the default and the best level beside xz.

use anyhow::Result;

use super::field::{Field, Row};
use crate::corpus::{Corpus, File, KIB};
use crate::options::Options;
use crate::report::Bound::AtMost;
use crate::report::{Table, Targets, heading, say, skipped};
use crate::shell::Shell;

/// The columns of each race.
const NAMES: [&str; 5] = ["hufz -3", "gzip -6", "zstd -3", "hufz -9", "xz -6"];
const DEFAULT: usize = 0;
const GZIP: usize = 1;
const ZSTD: usize = 2;
const BEST: usize = 3;
const XZ: usize = 4;

/// The lengths to which each file is cut, to stand for small files.
const SMALL_LENS: [usize; 5] = [256, KIB, 4 * KIB, 16 * KIB, 64 * KIB];

pub fn run(options: &Options, corpus: &Corpus, shell: &Shell) -> Result<()> {
    if !shell.has("gzip") || !shell.has("xz") {
        skipped("the section on sizes");
        return Ok(());
    }
    heading("Sizes", "Geometric means over each folder, with the least and the most of any file.");
    // Each folder with the targets for the default and the best level ÷ xz, if it has any.
    let mut folders = vec![("FOLDER", corpus, None)];
    let load = |folder: &Option<_>| folder.as_deref().map(|it| Corpus::load(it, &[])).transpose();
    let (structured, other) = (load(&options.structured)?, load(&options.other)?);
    folders.extend(structured.iter().map(|it| ("--structured", it, Some([0.92, 0.76]))));
    folders.extend(other.iter().map(|it| ("--other", it, Some([1.15, 0.98]))));

    let pairs = [(DEFAULT, GZIP), (DEFAULT, ZSTD), (DEFAULT, XZ), (BEST, XZ)];
    let titles = pairs.map(|(ours, peer)| format!("{} ÷ {}", NAMES[ours], NAMES[peer]));
    let mut table = Table::new(["files".into()].into_iter().chain(titles));
    let (mut targets, mut beside_the_smaller, mut all) = (Targets::new(), Vec::new(), Vec::new());
    for (name, folder, bounds) in folders {
        let files = Vec::from_iter(folder.files());
        let rows = Field::named(&NAMES, options, shell)?.race_once(&files, shell)?;
        table.row(name, pairs.map(|(ours, peer)| mean_and_range(&rows[ours], &rows[peer])));
        for (ours, bound) in [DEFAULT, BEST].into_iter().zip(bounds.into_iter().flatten()) {
            let ratio = rows[ours].means().size / rows[XZ].means().size;
            targets.check(format!("{name}: {} ÷ xz -6", NAMES[ours]), ratio, AtMost(bound));
        }
        let ratios = rows[DEFAULT].size_ratios(&rows[GZIP]);
        let ratios = ratios.zip(rows[DEFAULT].size_ratios(&rows[ZSTD])).map(|(a, b)| a.max(b));
        beside_the_smaller.extend(files.iter().map(|file| &file.name).zip(ratios));
        all.extend(files);
    }
    table.print();

    report_losses("The default is larger than with gzip -6 or zstd -3", &beside_the_smaller);
    let lost = beside_the_smaller.iter().filter(|(_, ratio)| *ratio > 1.0).count();
    targets.check("the share of those files", lost as f64 / all.len() as f64, AtMost(0.05));
    targets.check_worst("the default ÷ the smaller of the two", beside_the_smaller, 1.03);
    let small = small_files(options, &all, shell)?;
    report_losses("Cut short, it is over 1% and 48 bytes larger than with gzip", &small);
    targets.check_worst("a small file ÷ that allowance", small, 1.0);
    targets.print();
    Ok(())
}

fn mean_and_range(ours: &Row, peer: &Row) -> String {
    let least = ours.size_ratios(peer).fold(f64::INFINITY, f64::min);
    let most = ours.size_ratios(peer).fold(0.0, f64::max);
    format!("{:.3} ({least:.2} to {most:.2})", ours.means().size / peer.means().size)
}

/// Counts and lists the ratios above 1.
fn report_losses(claim: &str, ratios: &[(impl AsRef<str>, f64)]) {
    let losses = Vec::from_iter(ratios.iter().filter(|(_, ratio)| *ratio > 1.0));
    say(format!("\n{claim} on {} of {} files.", losses.len(), ratios.len()));
    let mut table = Table::new(["file", "ratio"]);
    losses.iter().for_each(|(name, ratio)| table.row(name.as_ref(), [format!("{ratio:.4}")]));
    table.print();
}

/// For the starts of `files`: the default's size ÷ 1% and 48 bytes more than gzip's.
fn small_files(options: &Options, files: &[&File], shell: &Shell) -> Result<Vec<(String, f64)>> {
    let start_of = |file: &File, len: usize| {
        let bytes = file.bytes.get(..len)?.to_vec();
        Some(File { name: format!("{len} bytes of {}", file.name), bytes })
    };
    let starts = files.iter().flat_map(|file| SMALL_LENS.map(|len| start_of(file, len)));
    let starts = Vec::from_iter(starts.flatten());
    let field = Field::named(&NAMES[..=GZIP], options, shell)?;
    let rows = field.race_once(&Vec::from_iter(&starts), shell)?;
    let sizes = rows[DEFAULT].scores.iter().zip(&rows[GZIP].scores);
    let ratios =
        sizes.map(|(ours, gzip)| ours.compressed as f64 / (1.01 * gzip.compressed as f64 + 48.0));
    Ok(starts.into_iter().map(|file| file.name).zip(ratios).collect())
}
