//! Markdown tables, and targets with their verdicts.

use std::fmt::{self, Display};
use std::time::Duration;

/// How a cell ends that misses its target.
const MISSED: &str = "missed**";

/// Prints a line of the report.
pub fn say(line: impl Display) {
    println!("{line}");
}

/// A table whose first column names the row and whose others hold figures.
pub struct Table(Vec<Vec<String>>);

impl Table {
    pub fn new(header: impl IntoIterator<Item = impl Display>) -> Self {
        Self(vec![header.into_iter().map(escape).collect()])
    }

    pub fn row(&mut self, name: impl Display, cells: impl IntoIterator<Item = String>) {
        self.0.push([escape(name)].into_iter().chain(cells).collect());
    }

    /// Prints the table, padded to read as plain text too, unless it has no rows.
    pub fn print(&self) {
        let [header, rows @ ..] = &self.0[..] else { return };
        if rows.is_empty() {
            return;
        }
        let widest = |column: usize| self.0.iter().map(|row| row[column].chars().count()).max();
        let widths: Vec<_> = (0..header.len()).filter_map(widest).map(|w| w.max(3)).collect();
        let mut rule: Vec<_> = widths.iter().map(|width| "-".repeat(width - 1) + ":").collect();
        rule[0] = "-".repeat(widths[0]);

        say("");
        for row in [header, &rule].into_iter().chain(rows) {
            let mut line = format!("| {:<1$} |", row[0], widths[0]);
            line.extend(
                row.iter().zip(&widths).skip(1).map(|(cell, width)| format!(" {cell:>width$} |")),
            );
            say(line);
        }
    }
}

/// Keeps a file's name from breaking out of its cell.
fn escape(text: impl Display) -> String {
    let mut escaped = String::new();
    for character in text.to_string().chars() {
        match character {
            '|' | '\\' | '<' | '*' | '`' | '[' => escaped.extend(['\\', character]),
            _ if character.is_control() => escaped.extend(character.escape_default()),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// What a measured figure should be.
#[derive(Clone, Copy)]
pub enum Bound {
    AtLeast(f64),
    AtMost(f64),
}

impl Bound {
    /// The figure as a cell, in bold and marked if it misses.
    pub fn cell(self, figure: f64) -> String {
        if self.admits(figure) { format!("{figure:.3}") } else { format!("**{figure:.3} {MISSED}") }
    }

    fn admits(self, figure: f64) -> bool {
        match self {
            Self::AtLeast(bound) => figure >= bound,
            Self::AtMost(bound) => figure <= bound,
        }
    }
}

impl Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::AtLeast(bound) => write!(f, "≥ {bound}"),
            Self::AtMost(bound) => write!(f, "≤ {bound}"),
        }
    }
}

/// A table of figures beside their targets.
pub struct Targets(Table);

impl Targets {
    pub fn new() -> Self {
        Self(Table::new(["figure", "measured", "target", "result"]))
    }

    pub fn check(&mut self, what: impl Display, figure: f64, bound: Bound) {
        let verdict = if bound.admits(figure) { "met".into() } else { format!("**{MISSED}") };
        self.0.row(what, [format!("{figure:.3}"), bound.to_string(), verdict]);
    }

    /// Checks the largest of some named figures, if there are any.
    pub fn check_worst(
        &mut self,
        what: &str,
        figures: impl IntoIterator<Item = (impl Display, f64)>,
        at_most: f64,
    ) {
        if let Some((name, worst)) = figures.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)) {
            self.check(format!("{what} (worst: {name})"), worst, Bound::AtMost(at_most));
        }
    }

    pub fn print(&self) {
        self.0.print();
    }
}

pub fn heading(title: &str, method: &str) {
    say(format!("\n## {title}\n\n{method}"));
}

pub fn skipped(reason: impl Display) {
    say(format!("\nSkipped: {reason}."));
}

/// How many times as fast the job that took `ours` is as the one that took `theirs`.
pub fn speedup(ours: Duration, theirs: Duration) -> f64 {
    theirs.div_duration_f64(ours)
}

pub fn megabytes_per_second(bytes: usize, time: Duration) -> f64 {
    bytes as f64 / 1e6 / time.as_secs_f64()
}

/// A speed in MB/s, with a decimal only where it matters.
pub fn speed(megabytes_per_second: f64) -> String {
    format!("{megabytes_per_second:.*}", usize::from(megabytes_per_second < 100.0))
}

pub fn megabytes(bytes: usize) -> String {
    format!("{:.1} MB", bytes as f64 / 1e6)
}

pub fn milliseconds(time: Duration) -> String {
    format!("{:.2} ms", time.as_secs_f64() * 1e3)
}

pub fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
