//! The tables of `-l` and `-b`. Columns have fixed widths, so that rows appear as they are known.

use std::collections::BTreeMap;

use crate::Window;
use crate::cli::common::units::{ratio, size_to_type};
use crate::cli::hufz::args::{Action, Settings, Verbosity};
use crate::cli::hufz::job::{Detail, Sizes};

pub struct Table {
    columns: ExtraColumns,
    /// Whether there is a column for the window. It comes with the first archive that has one, so
    /// that other listings keep the columns that scripts know.
    has_windows: bool,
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
            has_windows: false,
            has_header,
            header_due: true,
            block_totals: BTreeMap::new(),
        })
    }

    /// One file's row, after the header if that is due.
    pub fn add(&mut self, name: &str, sizes: Sizes, detail: &Detail) -> String {
        let mut text = String::new();
        let window = match detail {
            Detail::Listing { window, .. } => *window,
            _ => None,
        };
        if window.is_some() && !self.has_windows {
            (self.has_windows, self.header_due) = (true, true);
        }
        if std::mem::take(&mut self.header_due) && self.has_header {
            let extra = match self.columns {
                ExtraColumns::Speeds => ["compress", "decompress"],
                _ => ["blocks", "kinds"],
            };
            text = self.layout(["compressed", "original", "ratio", "window"], extra, "name");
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
        text + &self.row(name, sizes, window, extra)
    }

    pub fn total_row(self, total: Sizes) -> String {
        let extra = match self.columns {
            ExtraColumns::Blocks => block_cells(self.block_totals.clone()),
            _ => Default::default(),
        };
        self.row("(total)", total, None, extra)
    }

    fn row(&self, name: &str, sizes: Sizes, window: Option<Window>, extra: [String; 2]) -> String {
        let Sizes { compressed, original } = sizes;
        let window = window.map_or_else(|| "-".into(), |window| size_to_type(window.bytes()));
        let cells =
            [compressed.to_string(), original.to_string(), ratio(compressed, original), window];
        self.layout(cells, extra, name)
    }

    fn layout<T: std::fmt::Display>(&self, cells: [T; 4], extra: [T; 2], name: &str) -> String {
        let ([compressed, original, ratio, window], [first, second]) = (cells, extra);
        let window = if self.has_windows { format!(" {window:>6}") } else { String::new() };
        let extra = match self.columns {
            ExtraColumns::None => String::new(),
            ExtraColumns::Blocks => format!(" {first:>7}  {second:<24}"),
            ExtraColumns::Speeds => format!(" {first:>13} {second:>13}"),
        };
        format!("{compressed:>13} {original:>13} {ratio:>7}{window}{extra}  {name}\n")
    }
}

/// The number of blocks, and their kinds as one word: `huffman:3,stored:1`.
fn block_cells(kinds: BTreeMap<&str, u64>) -> [String; 2] {
    let parts: Vec<_> = kinds.iter().map(|(kind, count)| format!("{kind}:{count}")).collect();
    let word = if parts.is_empty() { "-".into() } else { parts.join(",") };
    [kinds.values().sum::<u64>().to_string(), word]
}
