//! Reading, coding and writing blocks on several threads, in order.
//!
//! All workers are alike, and the calling thread is one of them. A worker reads a block under the
//! input's lock and codes it while it is still in its cache. If that block is the next one due, the
//! worker writes it, and any that are parked behind it. Otherwise it parks the block and reads on.
//! Buffers always go back to the worker that filled them, since moving them between the caches of
//! two cores can cost more than the coding.
//!
//! A failure travels like a block, so everything before it is written and nothing after it, and the
//! error is the same for any number of threads.

use std::collections::BTreeMap;
use std::io;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError, TryLockError};
use std::thread::{self, Scope};
use std::time::{Duration, Instant};

use super::memory::{JOBS_PER_THREAD, Needs, ThreadCount};
use super::spread::Core;
use super::stage_times::Stage;
use crate::error::Error;

/// Is told of a failure at once, while other workers may still be blocked in a read.
pub(crate) type FailureHook = Box<dyn Fn(&Error) + Send + Sync>;

/// What a read put into its job.
pub(crate) enum Loaded {
    /// Nothing: the input has ended.
    Nothing,
    /// A block that does not justify another thread.
    Small,
    /// A block so large that more are likely to follow.
    Large,
}

/// The three steps that each block takes.
pub(crate) struct Stages<'a, Codec, Job> {
    pub new_codec: &'a (dyn Fn() -> Codec + Sync),
    pub read: &'a mut ReadStage<'a, Job>,
    pub code: fn(&mut Codec, &mut Job) -> Result<(), Error>,
    pub write: &'a mut WriteStage<'a, Job>,
}

type ReadStage<'a, Job> = dyn FnMut(&mut Job) -> Result<Loaded, Error> + Send + 'a;
type WriteStage<'a, Job> = dyn FnMut(&mut Job) -> Result<(), Error> + Send + 'a;

/// Keeps codecs and jobs, with their buffers, from one run to the next.
pub(crate) struct Pipeline<Codec, Job> {
    threads: ThreadCount,
    codecs: Vec<Codec>,
    jobs: Vec<Job>,
    pub on_failure: Option<FailureHook>,
}

impl<Codec: Send, Job: Default + Send> Pipeline<Codec, Job> {
    pub fn new(threads: usize) -> Self {
        let threads = ThreadCount::new(threads);
        Self { threads, codecs: Vec::new(), jobs: Vec::new(), on_failure: None }
    }

    /// Keeps later runs to as many threads as fit `limit` and the memory that the system grants.
    /// One thread runs in any case: see [`Needs::check`].
    pub fn budget(&mut self, needs: Needs, limit: Option<u64>) {
        if self.threads.set_terms(needs, limit) {
            self.codecs.clear();
            self.jobs.clear();
        }
    }

    /// Tells the hook of a failure outside a run.
    pub fn announce(&self, error: &Error) {
        if let Some(hook) = &self.on_failure {
            hook(error);
        }
    }

    /// A codec and a job for work on the calling thread alone.
    pub fn first_worker(&mut self, new_codec: impl FnOnce() -> Codec) -> (&mut Codec, &mut Job) {
        if self.codecs.is_empty() {
            self.codecs.push(new_codec());
        }
        if self.jobs.is_empty() {
            self.jobs.push(Job::default());
        }
        (&mut self.codecs[0], &mut self.jobs[0])
    }

    /// Takes every block through `stages`. A worker's panic stops the others and is passed on.
    pub fn run(&mut self, stages: Stages<'_, Codec, Job>) -> Result<(), Error> {
        let run = Run {
            new_codec: stages.new_codec,
            code: stages.code,
            on_failure: self.on_failure.as_deref(),
            input: Mutex::new(Input { read: stages.read, next: 0, threads: &mut self.threads }),
            write: Mutex::new(stages.write),
            state: Mutex::new(State {
                codecs: &mut self.codecs,
                spare_jobs: &mut self.jobs,
                workers: vec![Worker::default()],
                parked: BTreeMap::new(),
                due: 0,
                writing: false,
                draining: false,
                error: None,
            }),
            changed: Condvar::new(),
        };
        thread::scope(|scope| run.work(0, scope));
        let state = &mut *lock(&run.state);
        state.spare_jobs.extend(state.workers.drain(..).flat_map(|worker| worker.free_jobs));
        state.error.take().map_or(Ok(()), Err)
    }
}

struct Run<'a, 'stages, Codec, Job> {
    new_codec: &'a (dyn Fn() -> Codec + Sync),
    code: fn(&mut Codec, &mut Job) -> Result<(), Error>,
    on_failure: Option<&'a (dyn Fn(&Error) + Send + Sync)>,
    input: Mutex<Input<'a, 'stages, Job>>,
    write: Mutex<&'a mut WriteStage<'stages, Job>>,
    /// Never held during a stage.
    state: Mutex<State<'a, Codec, Job>>,
    /// Signals that a job came free, or that draining began.
    changed: Condvar,
}

struct Input<'a, 'stages, Job> {
    read: &'a mut ReadStage<'stages, Job>,
    /// The number of the next block.
    next: u64,
    threads: &'a mut ThreadCount,
}

struct State<'a, Codec, Job> {
    codecs: &'a mut Vec<Codec>,
    /// Left from earlier runs.
    spare_jobs: &'a mut Vec<Job>,
    workers: Vec<Worker<Job>>,
    /// Coded blocks by number.
    parked: BTreeMap<u64, Coded<Job>>,
    /// The block to write next. It does not advance past a failure.
    due: u64,
    /// The block that is due is being written.
    writing: bool,
    /// No more blocks are to be read.
    draining: bool,
    error: Option<Error>,
}

#[derive(Default)]
struct Worker<Job> {
    free_jobs: Vec<Job>,
    jobs_in_use: usize,
}

struct Coded<Job> {
    worker: usize,
    job: Job,
    result: Result<(), Error>,
}

impl<Codec, Job> State<'_, Codec, Job> {
    fn free_job(&mut self, worker: usize, job: Job) {
        self.workers[worker].free_jobs.push(job);
        self.workers[worker].jobs_in_use -= 1;
    }
}

impl<Codec: Send, Job: Default + Send> Run<'_, '_, Codec, Job> {
    fn work<'scope>(&'scope self, worker: usize, scope: &'scope Scope<'scope, '_>) {
        // However a worker leaves, by a panic too, none may be left waiting for it.
        let _drain = OnDrop(|| match thread::panicking() {
            true => self.fail(Error::Read(io::Error::other("a worker has panicked"))),
            false => self.drain(),
        });
        let mut codec = lock(&self.state).codecs.pop().unwrap_or_else(self.new_codec);
        while let Some(mut job) = self.take_job(worker) {
            let Some((number, loaded)) = self.read(&mut job, scope) else {
                lock(&self.state).free_job(worker, job);
                break;
            };
            let result =
                loaded.and_then(|()| Stage::Code.run(|| (self.code)(&mut codec, &mut job)));
            if result.is_err() {
                self.drain();
            }
            self.deliver(number, Coded { worker, job, result });
        }
        lock(&self.state).codecs.push(codec);
    }

    fn drain(&self) {
        let mut state = lock(&self.state);
        state.draining = true;
        self.announce_change(&state);
    }

    fn announce_change(&self, state: &State<'_, Codec, Job>) {
        if state.workers.len() > 1 {
            self.changed.notify_all();
        }
    }

    fn take_job(&self, worker: usize) -> Option<Job> {
        let all_in_use = |state: &mut State<'_, Codec, Job>| {
            !state.draining && state.workers[worker].jobs_in_use == JOBS_PER_THREAD
        };
        let state = self.changed.wait_while(lock(&self.state), all_in_use);
        let state = &mut *state.unwrap_or_else(PoisonError::into_inner);
        if state.draining {
            return None;
        }
        let worker = &mut state.workers[worker];
        worker.jobs_in_use += 1;
        Some(worker.free_jobs.pop().or_else(|| state.spare_jobs.pop()).unwrap_or_default())
    }

    /// Loads the next block and returns its number, unless there is none to load.
    fn read<'scope>(
        &'scope self,
        job: &mut Job,
        scope: &'scope Scope<'scope, '_>,
    ) -> Option<(u64, Result<(), Error>)> {
        let input = poll_briefly(|| match self.input.try_lock() {
            Err(TryLockError::WouldBlock) => None,
            locked => Some(locked.ok()),
        });
        let mut input = input.unwrap_or_else(|| self.input.lock().ok())?;
        if lock(&self.state).draining {
            return None;
        }
        let loaded = Stage::Read.run(|| (input.read)(job));
        match loaded {
            Ok(Loaded::Small) => {}
            Ok(Loaded::Large) => self.add_worker(input.threads, scope),
            Err(_) => self.drain(),
            Ok(Loaded::Nothing) => {
                self.drain();
                return None;
            }
        }
        input.next += 1;
        Some((input.next - 1, loaded.map(drop)))
    }

    fn add_worker<'scope>(
        &'scope self,
        threads: &mut ThreadCount,
        scope: &'scope Scope<'scope, '_>,
    ) {
        let most = threads.get();
        let mut state = lock(&self.state);
        let worker = state.workers.len();
        if worker < most {
            let parent = Core::current();
            let started = thread::Builder::new().spawn_scoped(scope, move || {
                parent.leave();
                self.work(worker, scope);
            });
            match started {
                Ok(_) => state.workers.push(Worker::default()),
                Err(_) => threads.cap(worker),
            }
            drop(state);
            // A thread that is queued behind this one must run before it can leave.
            thread::yield_now();
        }
    }

    /// Parks a block, then writes blocks for as long as the one that is due is parked.
    fn deliver(&self, number: u64, coded: Coded<Job>) {
        // A block that is about to be due is best written from the cache that it is in.
        let about_to_be_due = |state: &State<'_, _, _>| state.writing && state.due + 1 == number;
        let state =
            poll_briefly(|| Some(lock(&self.state)).filter(|state| !about_to_be_due(state)));
        let mut state = state.unwrap_or_else(|| lock(&self.state));
        state.parked.insert(number, coded);
        loop {
            let due = state.due;
            // Whoever removes the block that is due is the only writer until `due` advances.
            let Some(Coded { worker, mut job, result }) = state.parked.remove(&due) else { return };
            state.writing = true;
            drop(state);
            let write = |()| Stage::Write.run(|| lock(&self.write)(&mut job));
            if let Err(error) = result.and_then(write) {
                return self.fail(error);
            }
            state = lock(&self.state);
            (state.due, state.writing) = (due + 1, false);
            state.free_job(worker, job);
            self.announce_change(&state);
        }
    }

    fn fail(&self, error: Error) {
        self.drain();
        if let Some(hook) = self.on_failure {
            hook(&error);
        }
        lock(&self.state).error = Some(error);
    }
}

/// Locks in spite of a panic elsewhere, which the scope passes on when all workers have left.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Tries `attempt` for about as long as it takes to read or write a block, staying awake, since
/// waking a thread can take as long again.
fn poll_briefly<T>(mut attempt: impl FnMut() -> Option<T>) -> Option<T> {
    const AWAKE: Duration = Duration::from_micros(600);
    attempt().or_else(|| {
        let start = Instant::now();
        let mut pauses = std::iter::from_fn(|| (start.elapsed() < AWAKE).then(thread::yield_now));
        pauses.find_map(|()| attempt())
    })
}

struct OnDrop<F: Fn()>(F);

impl<F: Fn()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        self.0();
    }
}
