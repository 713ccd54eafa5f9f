//! Spreading tasks over threads and memory: small files side by side, a large one alone with all.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{LazyLock, Mutex, PoisonError, RwLock};
use std::thread;

use super::args::{Action, Settings};
use super::job::{self, Codec, Outcome, Source};
use super::plan::{Target, Task};
use super::progress::Progress;
use super::report::Report;
use crate::cli::common::place::Entry;
use crate::cli::formats::{Format, Limits};
use crate::cli::sys::{self, Folder, Links};

/// A smaller file has too few blocks to keep many threads busy.
const LARGE_FILE: u64 = 8 << 20;

/// The descriptors that a worker may need at once, with room for those inherited.
const FILES_PER_WORKER: usize = 10;

/// The addresses that a worker may claim at any level, its stack and its own heap included.
const ADDRESSES_PER_WORKER: u64 = 512 << 20;

/// Runs every task, and reports them in their order.
pub fn run(tasks: &[Task], settings: &Settings, progress: &Progress, report: &mut Report) {
    let limits = settings.coding.limits.clone().within_system();
    let workers = worker_count(tasks, settings, &limits);
    if workers > 1 {
        return run_side_by_side(tasks, workers, settings, &limits, progress, report);
    }
    let mut codec = Codec::new(&settings.coding, limits.clone());
    let mut open_folder = None;
    for task in tasks {
        keep_folder_open(task, &mut open_folder);
        let outcome = match job::open(task) {
            Ok(source) => job::run(task, &source, settings, &mut codec, progress),
            Err(outcome) => *outcome,
        };
        report.add(task, outcome);
    }
}

/// Holds the folder of `task` open, so that the next task in it need not walk there from the root.
fn keep_folder_open<'a>(task: &'a Task, holder: &mut Option<Entry<'a>>) {
    *holder = task.input.as_ref().and_then(|place| place.reach().ok());
}

fn thread_count(limits: &Limits) -> usize {
    let threads = NonZero::new(limits.threads).or_else(|| thread::available_parallelism().ok());
    threads.map_or(1, NonZero::get)
}

fn total_size(tasks: &[Task]) -> u64 {
    let status = |task: &Task| Folder::CURRENT.status(task.name(), Links::Follow).ok();
    tasks.iter().filter_map(status).map(|status| status.size()).fold(0, u64::saturating_add)
}

fn worker_count(tasks: &[Task], settings: &Settings, limits: &Limits) -> usize {
    let order_matters = |task: &Task| match &task.target {
        _ if task.input.is_none() => true,
        Target::Stdout => true,
        // The output of `a.hufz.hufz` may be another task's input.
        Target::Derived(place) => {
            !settings.action.compresses() && settings.suffix.strip_from(place.path()).is_some()
        }
        _ => false,
    };
    if tasks.len() < 2 || settings.action == Action::Benchmark || tasks.iter().any(order_matters) {
        return 1;
    }
    let by_memory = limits.budget.map(|it| it / Codec::usual_need(settings));
    let by_addresses = sys::address_space_limit().map(|limit| limit / ADDRESSES_PER_WORKER);
    let workers = thread_count(limits).min(tasks.len());
    let workers = workers.min(sys::open_file_limit() / FILES_PER_WORKER) as u64;
    by_memory.into_iter().chain(by_addresses).fold(workers, u64::min) as usize
}

fn run_side_by_side(
    tasks: &[Task],
    workers: usize,
    settings: &Settings,
    whole: &Limits,
    progress: &Progress,
    report: &mut Report,
) {
    let next_task = AtomicUsize::new(0);
    let codec_with = |limits| Codec::new(&settings.coding, limits);
    let budget = whole.budget.map(|budget| budget / workers as u64);
    let threads = match settings.action {
        // Here large files share the machine too, so the threads left over are worth having.
        Action::Recompress if budget.is_none() && sys::address_space_limit().is_none() => {
            thread_count(whole) / workers
        }
        _ => 1,
    };
    // Other formats decode on one thread, so even their large files gain from sharing. The exception
    // is a file so far over a worker's share of the run that it would be left to finish alone.
    let straggler = LazyLock::new(|| total_size(tasks) / workers as u64 / 2 * 3);
    let is_large = |task: &Task, source: &Source| {
        let is_serial = settings.action.reads_archives()
            && settings.suffix.format_of(task.name()).is_some_and(|format| format != Format::HUFZ);
        let size = source.status().size();
        size >= LARGE_FILE && (!is_serial || size > *straggler)
    };
    // Small files share the machine, each worker with a codec. A large one takes it all.
    let share = || Mutex::new(codec_with(Limits { threads, budget, ..whole.clone() }));
    let machine = RwLock::new(Vec::from_iter((0..workers).map(|_| share())));
    let run_shared = |worker: usize, task, source: &Source| {
        let codecs = machine.read().unwrap_or_else(PoisonError::into_inner);
        let mut codec = codecs[worker].lock().unwrap_or_else(PoisonError::into_inner);
        job::run(task, source, settings, &mut codec, progress)
    };
    let run_alone = |task, source: &Source| {
        let mut codecs = machine.write().unwrap_or_else(PoisonError::into_inner);
        codecs.fill_with(share);
        job::run(task, source, settings, &mut codec_with(whole.clone()), progress)
    };
    let finished = Mutex::new(InOrder { report, tasks, next: 0, early: BTreeMap::new() });
    let work_through_tasks = |worker| {
        let mut open_folder = None;
        loop {
            let index = next_task.fetch_add(1, Relaxed);
            let Some(task) = tasks.get(index) else { break };
            keep_folder_open(task, &mut open_folder);
            let outcome = match job::open(task) {
                Ok(ref source) if is_large(task, source) => run_alone(task, source),
                Ok(ref source) => match run_shared(worker, task, source) {
                    outcome
                        if outcome.lacked_memory() && matches!(source.rewound(), Ok(Some(_))) =>
                    {
                        run_alone(task, source)
                    }
                    outcome => outcome,
                },
                Err(outcome) => *outcome,
            };
            finished.lock().unwrap_or_else(PoisonError::into_inner).add(index, outcome);
        }
    };
    thread::scope(|scope| {
        for worker in 1..workers {
            // If the system refuses a thread, the others take its share.
            let _ = thread::Builder::new().spawn_scoped(scope, move || work_through_tasks(worker));
        }
        work_through_tasks(0);
    });
}

/// Holds outcomes back until those of all earlier tasks are reported.
struct InOrder<'a, 'b> {
    report: &'a mut Report<'b>,
    tasks: &'a [Task],
    next: usize,
    early: BTreeMap<usize, Outcome>,
}

impl InOrder<'_, '_> {
    fn add(&mut self, index: usize, outcome: Outcome) {
        self.early.insert(index, outcome);
        while let Some(outcome) = self.early.remove(&self.next) {
            self.report.add(&self.tasks[self.next], outcome);
            self.next += 1;
        }
    }
}
