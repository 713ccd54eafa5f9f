//! One run, from the command line to the exit status.

use std::ffi::OsString;
use std::process::ExitCode;

use anyhow::Result;
use clap::Command;

use super::args::{self, Request, Settings, UsageError};
use super::plan::Plan;
use super::report::{Presentation, Report, warn_of_hidden_output};
use super::{batch, plan};
use crate::cli::common::program;
use crate::cli::common::usage::WRONG_USAGE;

/// Does what `words` ask of `command`.
pub fn run(command: fn() -> Command, words: impl IntoIterator<Item = OsString>) -> ExitCode {
    let status = args::parse(command, words).and_then(|request| match request {
        Request::Work(settings) => work(&settings),
        Request::Answered(status) => Ok(status.into()),
    });
    status.unwrap_or_else(|error| {
        program::say(format_args!("{error:#}"));
        if error.is::<UsageError>() { WRONG_USAGE.into() } else { ExitCode::FAILURE }
    })
}

fn work(settings: &Settings) -> Result<ExitCode> {
    let Plan { tasks, notes } = plan::new(settings)?;
    warn_of_hidden_output(&tasks, settings);
    let presentation = Presentation::new(&tasks, settings);
    let progress = presentation.progress(&tasks, settings);
    let mut report = Report::new(settings, presentation, &progress);
    progress.during(|| batch::run(&tasks, settings, &progress, &mut report));
    report.finish(notes)
}
