//! Every level on one thread, beside the general-purpose compressors.

mod field;
mod pairs;
pub mod records;
pub mod sizes;

use std::fs;

use anyhow::{Context, Result};

use self::field::{Field, Row};
use crate::corpus::{Corpus, File};
use crate::options::Options;
use crate::plot;
use crate::race::Score;
use crate::report::{Table, heading};
use crate::shell::Shell;

/// The compressors that meet the numeric files.
const FOR_NUMBERS: [&str; 5] = ["hufz -2", "hufz -3", "zstd -3", "zstd -9", "xz -6"];

pub fn run(options: &Options, corpus: &Corpus, shell: &Shell) -> Result<()> {
    let (numeric, general): (Vec<_>, Vec<_>) =
        corpus.files().iter().partition(|file| options.numeric.contains(&file.name));
    if !general.is_empty() {
        on_general_files(options, &general, shell)?;
    }
    if !numeric.is_empty() && options.levels.is_empty() {
        heading(
            "Arrays of numbers",
            "The files that are numeric or compressed already: size, then MB/s to compress and to \
             decompress, on one thread.",
        );
        let field = Field::named(&FOR_NUMBERS, options, shell)?;
        print_files("", &numeric, &field.race(options, &numeric, shell)?, |score| {
            score.cells().join(", ")
        });
    }
    Ok(())
}

fn on_general_files(options: &Options, files: &[&File], shell: &Shell) -> Result<()> {
    heading(
        "General files",
        "One thread each; geometric means over the files that are neither numeric nor compressed \
         already. hufz, zstd, OpenZL and lz4 run in memory, all but lz4 with checksums. gzip and \
         xz are the programs, from file to file on tmpfs.",
    );
    let rows = Field::new(options, shell)?.race(options, files, shell)?;
    let mut means = Table::new(["compressor"].into_iter().chain(Score::COLUMNS));
    rows.iter().for_each(|row| means.row(row.label(), row.means().cells()));
    means.print();
    if options.per_file {
        for (column, title) in Score::COLUMNS.into_iter().enumerate() {
            print_files(title, files, &rows, |score| score.cells()[column].clone());
        }
    }
    pairs::print(files, &rows);

    let Some(path) = &options.plot else { return Ok(()) };
    // The plot shows the last kernel, which is the one that the most machines have.
    let kernel = rows.iter().rev().find_map(|row| row.kernel);
    let shown = rows.iter().filter(|row| row.kernel.is_none() || row.kernel == kernel);
    let points = Vec::from_iter(shown.map(|row| (&row.name[..], row.means())));
    fs::write(path, plot::draw(&points)).with_context(|| format!("cannot write {}", path.display()))
}

fn print_files(corner: &str, files: &[&File], rows: &[Row], cell: impl Fn(&Score) -> String) {
    let mut table = Table::new([corner.into()].into_iter().chain(rows.iter().map(Row::label)));
    for (index, file) in files.iter().enumerate() {
        table.row(&file.name, rows.iter().map(|row| cell(&row.scores[index])));
    }
    table.print();
}
