//! Telling the user how each task went: messages, summaries, tables and JSON.

mod json;
mod presentation;
mod table;

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::{Context, Result};

use super::args::{Action, Destination, Settings, Verbosity};
use super::job::{Detail, Outcome, Sizes};
use super::plan::{FileCount, Task};
use super::progress::Progress;
use crate::cli::common::escape::escaped;
use crate::cli::common::program;
use crate::cli::common::streams::{self, Stdout};
use crate::cli::common::units::{counted, ratio, size};
pub use presentation::{Presentation, warn_of_hidden_output};
use table::Table;

pub struct Report<'a> {
    settings: &'a Settings,
    presentation: Presentation,
    progress: &'a Progress,
    stdout: Stdout,
    table: Option<Table>,
    done: u64,
    failed: u64,
    total: Sizes,
    /// The bytes of all that `--recompress` has converted.
    total_source: u64,
    compressed_twice: FileCount,
    /// The summary of the only file done so far, where a summary is wanted.
    only_summary: Option<String>,
    /// The first failure to print a table or JSON.
    print_error: Option<io::Error>,
}

impl<'a> Report<'a> {
    pub fn new(settings: &'a Settings, presentation: Presentation, progress: &'a Progress) -> Self {
        Self {
            settings,
            presentation,
            progress,
            stdout: Stdout::default(),
            table: Table::for_settings(settings),
            done: 0,
            failed: 0,
            total: Sizes::default(),
            total_source: 0,
            compressed_twice: FileCount::default(),
            only_summary: None,
            print_error: None,
        }
    }

    pub fn add(&mut self, task: &Task, outcome: Outcome) {
        if !self.presentation.stderr_is_json {
            self.print_messages(task, &outcome);
        }
        if self.settings.json {
            self.print(&json::line(task, &outcome));
        }
        match (outcome.sizes, &outcome.error) {
            (_, Some(_)) => self.failed += 1,
            (Some(sizes), None) => self.add_success(task, sizes, &outcome),
            (None, None) => {}
        }
    }

    /// Prints the notes on the whole run and the totals, and returns the exit status.
    pub fn finish(mut self, plan_notes: Vec<String>) -> Result<ExitCode> {
        let twice = (!self.compressed_twice.is_empty()).then(|| {
            let files = &self.compressed_twice;
            format!("compressed {files} a second time; --recompress converts such files, and --exclude-compressed skips them")
        });
        if self.settings.verbosity > Verbosity::Quiet && !self.presentation.stderr_is_json {
            plan_notes.into_iter().chain(twice).for_each(program::say);
        }
        let converts = self.settings.action == Action::Recompress;
        if let Some(table) = self.table.take() {
            if self.done > 1 {
                self.print(&table.total_row(self.total));
            }
        } else if self.presentation.summary && (self.done > 1 || converts) {
            let mut line = self.summary(&counted(self.done, "file"), self.total, self.total_source);
            if self.failed > 0 {
                line += &format!("; {} failed", self.failed);
            }
            if converts {
                line += &savings(self.total_source, self.total.compressed);
            }
            tell(&line);
        } else if let Some(summary) = &self.only_summary {
            tell(summary);
        }
        self.print_error
            .map_or_else(|| self.stdout.close(), Err)
            .context("cannot print the report")?;
        Ok(if self.failed > 0 { ExitCode::FAILURE } else { ExitCode::SUCCESS })
    }

    fn add_success(&mut self, task: &Task, sizes: Sizes, outcome: &Outcome) {
        self.done += 1;
        self.total.add(sizes);
        let source = if let Detail::Source { bytes, .. } = outcome.detail { bytes } else { 0 };
        self.total_source += source;
        if let Some(format) = outcome.compressed_twice {
            self.compressed_twice.add(format);
        }
        if let Some(table) = &mut self.table {
            let rows = table.add(&task.display_name(), sizes, &outcome.detail);
            self.print(&rows);
        } else if self.presentation.summary {
            let mut line = self.summary(&task.display_name(), sizes, source);
            if let Some(path) = task.target.path() {
                line += &format!(", {}", escaped(path));
            }
            if self.settings.verbosity == Verbosity::Verbose {
                self.progress.suspend(|| tell(&line));
            } else {
                self.only_summary = Some(line);
            }
        }
    }

    fn print_messages(&self, task: &Task, outcome: &Outcome) {
        let say_about_task = |message: &str| {
            self.progress
                .suspend(|| program::say(format_args!("{}: {message}", task.display_name())));
        };
        if self.settings.verbosity > Verbosity::Quiet {
            for note in &outcome.notes {
                say_about_task(note);
            }
        }
        if let Detail::Recovery(recovery) = &outcome.detail {
            for lost in &recovery.lost {
                let (first, last, len) = (lost.start, lost.end - 1, lost.end - lost.start);
                say_about_task(&format!("lost bytes {first} to {last} ({})", size(len)));
            }
            for offset in &recovery.unknown_gaps {
                say_about_task(&format!("any number of bytes may be missing before byte {offset}"));
            }
        }
        if let Some(error) = &outcome.error {
            say_about_task(&format!("{error:#}"));
        }
    }

    fn summary(&self, subject: &str, sizes: Sizes, source_bytes: u64) -> String {
        let (compressed, original) = (size(sizes.compressed), size(sizes.original));
        match self.settings.action {
            Action::Compress => {
                let ratio = ratio(sizes.compressed, sizes.original);
                format!("{subject}: {original} -> {compressed} (ratio {ratio})")
            }
            Action::Recompress => format!("{subject}: {} -> {compressed}", size(source_bytes)),
            _ if self.settings.destination == Destination::Nowhere => {
                format!("{subject}: OK, {compressed} -> {original}")
            }
            _ => format!("{subject}: {compressed} -> {original}"),
        }
    }

    /// Prints what was asked for, as opposed to messages: failing to is an error.
    fn print(&mut self, text: &str) {
        let printed = self.progress.suspend(|| {
            if self.presentation.stderr_is_json {
                streams::print_on_stderr(text)
            } else {
                self.stdout.write_all(text.as_bytes())
            }
        });
        self.print_error = self.print_error.take().or(printed.err());
    }
}

fn savings(before: u64, after: u64) -> String {
    let change = before.abs_diff(after);
    let verb = if after > before { "saved nothing, and grew by" } else { "saved" };
    format!("; {verb} {} ({})", counted(change, "byte"), size(change))
}

fn tell(line: &str) {
    streams::tell(&format!("{line}\n"));
}
