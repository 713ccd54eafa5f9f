//! The tables of `-l` and `-b`. Columns have fixed widths, so that rows appear as they are known.

use std::collections::BTreeMap;

use crate::cli::common::units::{ratio, size_to_type};
use crate::cli::hufz::args::{Action, Settings, Verbosity};
use crate::cli::hufz::job::{Detail, Sizes};

/// The headings and widths of the columns for the window of `--long`, and for a patch's old data.
const OPTIONAL_COLUMNS: [(&str, usize); 2] = [("window", 6), ("needs", 26)];

pub struct Table {
    columns: ExtraColumns,
    /// Which of [`OPTIONAL_COLUMNS`] there are. Each comes with the first archive that has a value for
    /// it, so that other listings keep the columns that scripts know.
    has_optional: [bool; 2],
    has_header: bool,
    header_due: bool,
    block_totals: BTreeMap<&'static str, u64>,
}

/// What stands between the ratio and the name.
#[derive(Clone, Copy)]
enum ExtraColumns {
    None,
    Blocks,
    Speeds,
}

impl Table {
    /// The table that `settings` ask for, if any.
    pub fn for_settings(settings: &Settings) -> Option<Self> {
        let columns = match settings.action {
            _ if settings.json => return None,
            Action::List if settings.verbosity == Verbosity::Verbose => ExtraColumns::Blocks,
            Action::List => ExtraColumns::None,
            Action::Benchmark => ExtraColumns::Speeds,
            _ => return None,
        };
        let has_header = settings.verbosity > Verbosity::Quiet;
        Some(Self {
            columns,
            has_optional: [false; 2],
            has_header,
            header_due: true,
            block_totals: BTreeMap::new(),
        })
    }

    /// One file's row, after the header if that is due.
    pub fn add(&mut self, name: &str, sizes: Sizes, detail: &Detail) -> String {
        let mut text = String::new();
        let optional = match detail {
            Detail::Listing { window, old, .. } => [
                window.map(|window| size_to_type(window.bytes())),
                old.map(|old| format!("patch:{}:{:08x}", old.len, old.checksum)),
            ],
            _ => [None, None],
        };
        for (has_column, cell) in self.has_optional.iter_mut().zip(&optional) {
            if cell.is_some() && !*has_column {
                (*has_column, self.header_due) = (true, true);
            }
        }
        if std::mem::take(&mut self.header_due) && self.has_header {
            let extra = match self.columns {
                ExtraColumns::Speeds => ["compress", "decompress"],
                _ => ["blocks", "kinds"],
            };
            let optional = OPTIONAL_COLUMNS.map(|(heading, _)| heading);
            text = self.layout(["compressed", "original", "ratio"], optional, extra, "name");
        }
        let extra = match detail {
            Detail::Listing { kinds, .. } => {
                for &(kind, count) in kinds {
                    *self.block_totals.entry(kind).or_default() += count;
                }
                block_cells(kinds.iter().copied().collect())
            }
            Detail::Speeds { compress, decompress } => {
                [compress, decompress].map(|speed| format!("{:.1} MB/s", speed / 1e6))
            }
            _ => Default::default(),
        };
        text + &self.row(name, sizes, optional, extra)
    }

    pub fn total_row(self, total: Sizes) -> String {
        let extra = match self.columns {
            ExtraColumns::Blocks => block_cells(self.block_totals.clone()),
            _ => Default::default(),
        };
        self.row("(total)", total, [None, None], extra)
    }

    fn row(
        &self,
        name: &str,
        sizes: Sizes,
        optional: [Option<String>; 2],
        extra: [String; 2],
    ) -> String {
        let Sizes { compressed, original } = sizes;
        let cells = [compressed.to_string(), original.to_string(), ratio(compressed, original)];
        self.layout(cells, optional.map(|cell| cell.unwrap_or_else(|| "-".into())), extra, name)
    }

    fn layout<T: std::fmt::Display>(
        &self,
        cells: [T; 3],
        optional: [T; 2],
        extra: [T; 2],
        name: &str,
    ) -> String {
        let ([compressed, original, ratio], [first, second]) = (cells, extra);
        let shown = optional.iter().zip(OPTIONAL_COLUMNS).zip(self.has_optional).filter(|it| it.1);
        let optional =
            String::from_iter(shown.map(|((cell, (_, width)), _)| format!(" {cell:>width$}")));
        let extra = match self.columns {
            ExtraColumns::None => String::new(),
            ExtraColumns::Blocks => format!(" {first:>7}  {second:<24}"),
            ExtraColumns::Speeds => format!(" {first:>13} {second:>13}"),
        };
        format!("{compressed:>13} {original:>13} {ratio:>7}{optional}{extra}  {name}\n")
    }
}

/// The number of blocks, and their kinds as one word: `huffman:3,stored:1`.
fn block_cells(kinds: BTreeMap<&str, u64>) -> [String; 2] {
    let parts: Vec<_> = kinds.iter().map(|(kind, count)| format!("{kind}:{count}")).collect();
    let word = if parts.is_empty() { "-".into() } else { parts.join(",") };
    [kinds.values().sum::<u64>().to_string(), word]
}
