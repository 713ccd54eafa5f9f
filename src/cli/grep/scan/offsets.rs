//! `--offsets`: every occurrence of a byte string, with no regard for lines.

use anyhow::{Context as _, bail, ensure};

use super::Findings;
use super::Scan;
use super::Stop;
use crate::cli::grep::args::{Args, Report};
use crate::cli::grep::output::Output;
use crate::search::StreamSearch;

/// A search for occurrences in one file.
pub struct OffsetScan<'a> {
    search: StreamSearch,
    output: &'a mut Output,
    report: Report,
    enough: u64,
    count: u64,
}

impl<'a> OffsetScan<'a> {
    pub fn new(search: StreamSearch, args: &Args, output: &'a mut Output) -> Self {
        Self { search, output, report: args.report(), enough: args.enough(), count: 0 }
    }
}

impl Scan for OffsetScan<'_> {
    fn feed(&mut self, mut chunk: &[u8]) -> Result<(), Stop> {
        while self.count < self.enough {
            let Some(offset) = self.search.find_next(&mut chunk) else {
                return self.output.flush().map_err(Stop::Output);
            };
            self.count += 1;
            if self.report == Report::Each {
                self.output.number(offset).map_err(Stop::Output)?;
            }
        }
        Err(Stop::Satisfied)
    }

    fn finish(&mut self) -> Result<(), Stop> {
        Ok(())
    }

    fn findings(&self) -> Findings {
        Findings { count: self.count, ..Findings::default() }
    }
}

/// Prepares the search that the command line asks for.
pub fn byte_search(args: &Args) -> anyhow::Result<StreamSearch> {
    let [typed] = args.patterns()[..] else { bail!("--offsets takes one pattern") };
    let pattern = if args.hex { from_hex(typed)? } else { typed.to_vec() };
    StreamSearch::new(&pattern).context("--offsets needs a pattern of at least one byte")
}

/// Reads pairs of digits. Groups of them may stand apart, and start with `0x`.
fn from_hex(typed: &[u8]) -> anyhow::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    for group in String::from_utf8_lossy(typed).to_ascii_lowercase().split_whitespace() {
        let digits = group.strip_prefix("0x").unwrap_or(group).chars().map(|digit| {
            digit
                .to_digit(16)
                .with_context(|| format!("--hex: {digit:?} is not a hexadecimal digit"))
        });
        let digits = digits.collect::<anyhow::Result<Vec<_>>>()?;
        let (pairs, odd) = digits.as_chunks();
        ensure!(odd.is_empty(), "--hex: {group:?} has an odd number of digits; a byte takes two");
        bytes.extend(pairs.iter().map(|[high, low]| (high << 4 | low) as u8));
    }
    Ok(bytes)
}
