//! Turning names, lists and folders into tasks, each with one input and one output.
//!
//! The plan is complete before any file is written, so a run never meets its own outputs.

mod name_list;
mod planner;
mod task;
mod wording;

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use super::args::{Action, Destination, Extent, Settings, UsageError, is_dash};
use crate::cli::common::escape::escaped;
use planner::Planner;
pub use task::{NOT_CONVERTIBLE, Plan, Target, Task};
pub use wording::FileCount;

/// Every task that the command line asks for, in order.
pub fn new(settings: &Settings) -> Result<Plan> {
    let (names, lists) = (&settings.inputs.names, &settings.inputs.lists);
    let reads_stdin =
        names.iter().any(|name| is_dash(name)) || (names.is_empty() && lists.is_empty());
    ensure!(
        !(reads_stdin && lists.iter().any(|list| is_dash(list))),
        UsageError::new("standard input cannot hold both data and the list of names")
    );
    let mut listed = Vec::new();
    for list in lists {
        let read = name_list::read(list, settings.inputs.nul_separated);
        listed.extend(read.with_context(|| escaped(list).to_string())?);
    }
    check_usage(settings, names.iter().chain(&listed), reads_stdin)?;

    let mut planner = Planner::new(settings)?;
    if reads_stdin && names.is_empty() {
        planner.add_stdin();
    }
    for name in names {
        if is_dash(name) { planner.add_stdin() } else { planner.add_named(name) }
    }
    for name in &listed {
        planner.add_named(name);
    }
    let plan = planner.finish();
    let joins = matches!(settings.destination, Destination::Stdout | Destination::File(_));
    let promises_archive = joins && settings.action.compresses();
    ensure!(
        !promises_archive || !plan.tasks.is_empty(),
        "no input files, so no archive is written"
    );
    Ok(plan)
}

/// The usage errors that depend on the inputs.
fn check_usage<'a>(
    settings: &Settings,
    mut names: impl Iterator<Item = &'a PathBuf> + Clone,
    reads_stdin: bool,
) -> Result<(), UsageError> {
    let is_part = matches!(settings.action, Action::Decompress(Extent::Range(_)));
    let count = names.clone().count().max(usize::from(reads_stdin));
    let to_stdout = settings.destination == Destination::Stdout
        || (settings.destination == Destination::Beside && reads_stdin);
    let has_output = matches!(settings.destination, Destination::File(_));
    let tree = names.find(|name| has_output && settings.inputs.recursive && name.is_dir());
    if let Some(folder) = tree.filter(|_| settings.action == Action::Compress) {
        let tar = wording::tar_command(folder, settings.coding.format);
        return Err(UsageError::new(format!(
            "-o takes one input, and an archive holds no names: pack the folder with {tar}, or use --output-dir for an archive of each file (-c joins their data)"
        )));
    }
    let problem = match settings.destination {
        Destination::File(_) if count > 1 || tree.is_some() => {
            "-o takes one input: join several with -c, or use --output-dir"
        }
        Destination::Folder(_) if reads_stdin => {
            "standard input has no name to put in --output-dir: use -o"
        }
        // Under the original's name, a part would pass for the whole.
        Destination::Beside | Destination::Folder(_)
            if is_part && count > usize::from(reads_stdin) =>
        {
            "--range writes only a part: say where with -c or -o"
        }
        _ if to_stdout && settings.verify => {
            "--verify cannot read standard output back: write to a file with -o"
        }
        _ if to_stdout && settings.skip_larger => {
            "--skip-larger cannot take back what goes to standard output: write to files"
        }
        _ => return Ok(()),
    };
    Err(UsageError::new(problem))
}
