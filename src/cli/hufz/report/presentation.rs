//! Deciding what may appear on standard error besides errors and notes.

use std::io::{self, IsTerminal};

use crate::cli::common::escape::escaped;
use crate::cli::common::program;
use crate::cli::hufz::args::{Action, Extent, Settings, Verbosity};
use crate::cli::hufz::job::leads_to_stdout;
use crate::cli::hufz::plan::{Target, Task};
use crate::cli::hufz::progress::Progress;
use crate::cli::sys::{self, Folder, Links, Status};

#[derive(Clone, Copy)]
pub struct Presentation {
    /// The data has standard output, so the JSON has standard error, and nothing else does.
    pub(super) stderr_is_json: bool,
    pub(super) summary: bool,
    bar: bool,
}

impl Presentation {
    pub fn new(tasks: &[Task], settings: &Settings) -> Self {
        let data_on_stdout = tasks.iter().any(|task| leads_to_stdout(&task.target));
        let stderr_is_json = settings.json && data_on_stdout;
        // In a pipeline the terminal belongs to another program, such as a pager or tar.
        let in_pipeline = || {
            let is_file = |status: io::Result<Status>| status.is_ok_and(|it| it.is_file());
            data_on_stdout
                && !(is_file(sys::stdout().and_then(|stdout| Status::of(&stdout)))
                    && tasks.iter().all(|task| is_file(input_status(task))))
        };
        let watched = settings.verbosity > Verbosity::Quiet
            && !stderr_is_json
            && io::stderr().is_terminal()
            && !in_pipeline();
        let verbose = settings.verbosity == Verbosity::Verbose && !stderr_is_json;
        let streams_data = !matches!(settings.action, Action::List | Action::Benchmark);
        Self {
            stderr_is_json,
            summary: streams_data && (verbose || (watched && !settings.json)),
            bar: streams_data && settings.progress.unwrap_or(watched),
        }
    }

    pub fn progress(self, tasks: &[Task], settings: &Settings) -> Progress {
        if !self.bar {
            return Progress::hidden();
        }
        let reads_all = !matches!(settings.action, Action::Decompress(Extent::Range(_)));
        let total = tasks
            .iter()
            .filter(|task| !matches!(task.target, Target::Refused(_) | Target::Skipped(_)))
            .filter_map(|task| input_status(task).ok())
            .try_fold(0_u64, |total, input| {
                total.checked_add(input.size()).filter(|_| input.is_file())
            });
        Progress::shown(total.filter(|_| reads_all))
    }
}

/// Says at once if `--flush-timeout` cannot do what it is for. The run may never end by itself.
pub fn warn_of_hidden_output(tasks: &[Task], settings: &Settings) {
    if let [task @ Task { target: Target::Chosen(output), .. }] = tasks
        && settings.coding.flush_timeout.is_some()
        && settings.action == Action::Compress
        && settings.verbosity > Verbosity::Quiet
        && input_status(task).is_ok_and(|input| !input.is_file())
        && (output.path().is_file() || !output.path().exists())
        && !leads_to_stdout(&task.target)
    {
        let name = escaped(output.path());
        program::say(format_args!(
            "{name}: appears only when the input ends; use > to see it grow"
        ));
    }
}

fn input_status(task: &Task) -> io::Result<Status> {
    match &task.input {
        None => Status::of(&sys::stdin()?),
        Some(place) => Folder::CURRENT.status(place.path(), Links::Follow),
    }
}
