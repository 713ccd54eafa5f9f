//! Reading, coding and writing blocks on several threads, in order.
//!
//! All workers are alike, and the calling thread is one of them. A worker reads a block under the
//! input's lock and codes it while it is still in its cache. If that block is the next one due, the
//! worker writes it, and any that are parked behind it. Otherwise it parks the block and reads on.
//!
//! A failure travels like a block, so everything before it is written and nothing after it, and the
//! error is the same for any number of threads.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope};

use crate::Error;

/// More threads than this would only cost memory.
const MAX_THREADS: usize = 256;
/// One job to work on, and one to park behind a slower worker's.
const JOBS_PER_THREAD: usize = 2;

/// Is told of a failure at once, while other workers may still be blocked in a read.
pub(super) type FailureHook = Box<dyn Fn(&Error) + Send + Sync>;

/// What a read put into its job.
pub(super) enum Loaded {
    /// Nothing: the input has ended.
    Nothing,
    /// A block that does not justify another thread.
    Small,
    /// A block so large that more are likely to follow.
    Large,
}

/// The three steps that each block takes.
pub(super) struct Stages<'a, Codec, Job> {
    pub new_codec: &'a (dyn Fn() -> Codec + Sync),
    pub read: &'a mut ReadStage<'a, Job>,
    pub code: fn(&mut Codec, &mut Job) -> Result<(), Error>,
    pub write: &'a mut WriteStage<'a, Job>,
}

type ReadStage<'a, Job> = dyn FnMut(&mut Job) -> Result<Loaded, Error> + Send + 'a;
type WriteStage<'a, Job> = dyn FnMut(&mut Job) -> Result<(), Error> + Send + 'a;

/// Keeps codecs and jobs, with their buffers, from one run to the next.
pub(super) struct Pipeline<Codec, Job> {
    /// 0 until the cores have been counted, which small inputs never need.
    threads: usize,
    codecs: Vec<Codec>,
    jobs: Vec<Job>,
    pub on_failure: Option<FailureHook>,
}

impl<Codec: Send, Job: Default + Send> Pipeline<Codec, Job> {
    pub fn new(threads: usize) -> Self {
        Self { threads, codecs: Vec::new(), jobs: Vec::new(), on_failure: None }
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
                free_jobs: &mut self.jobs,
                jobs_in_use: 0,
                workers: 1,
                parked: BTreeMap::new(),
                due: 0,
                draining: false,
                error: None,
            }),
            changed: Condvar::new(),
        };
        thread::scope(|scope| run.work(scope));
        lock(&run.state).error.take().map_or(Ok(()), Err)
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
    threads: &'a mut usize,
}

struct State<'a, Codec, Job> {
    codecs: &'a mut Vec<Codec>,
    free_jobs: &'a mut Vec<Job>,
    jobs_in_use: usize,
    workers: usize,
    /// Coded blocks by number.
    parked: BTreeMap<u64, (Job, Result<(), Error>)>,
    /// The block to write next. It does not advance past a failure.
    due: u64,
    /// No more blocks are to be read.
    draining: bool,
    error: Option<Error>,
}

impl<Codec: Send, Job: Default + Send> Run<'_, '_, Codec, Job> {
    fn work<'scope>(&'scope self, scope: &'scope Scope<'scope, '_>) {
        // However a worker leaves, by a panic too, none may be left waiting for it.
        let _drain = OnDrop(|| self.drain());
        let mut codec = lock(&self.state).codecs.pop().unwrap_or_else(self.new_codec);
        while let Some(mut job) = self.take_job() {
            let Some((number, loaded)) = self.read(&mut job, scope) else {
                self.free_job(&mut lock(&self.state), job);
                break;
            };
            let coded = loaded.and_then(|()| (self.code)(&mut codec, &mut job));
            if coded.is_err() {
                self.drain();
            }
            self.deliver(number, job, coded);
        }
        lock(&self.state).codecs.push(codec);
    }

    fn drain(&self) {
        lock(&self.state).draining = true;
        self.changed.notify_all();
    }

    fn take_job(&self) -> Option<Job> {
        let all_in_use = |state: &mut State<'_, Codec, Job>| {
            !state.draining && state.jobs_in_use >= JOBS_PER_THREAD * state.workers
        };
        let state = self.changed.wait_while(lock(&self.state), all_in_use);
        let mut state = state.unwrap_or_else(PoisonError::into_inner);
        if state.draining {
            return None;
        }
        state.jobs_in_use += 1;
        Some(state.free_jobs.pop().unwrap_or_default())
    }

    fn free_job(&self, state: &mut State<'_, Codec, Job>, job: Job) {
        state.free_jobs.push(job);
        state.jobs_in_use -= 1;
        if state.workers > 1 {
            self.changed.notify_one();
        }
    }

    /// Loads the next block and returns its number, unless there is none to load.
    fn read<'scope>(
        &'scope self,
        job: &mut Job,
        scope: &'scope Scope<'scope, '_>,
    ) -> Option<(u64, Result<(), Error>)> {
        let mut input = self.input.lock().ok()?;
        if lock(&self.state).draining {
            return None;
        }
        let loaded = (input.read)(job);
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

    fn add_worker<'scope>(&'scope self, threads: &mut usize, scope: &'scope Scope<'scope, '_>) {
        if *threads == 0 {
            *threads = thread::available_parallelism().map_or(1, NonZero::get);
        }
        let mut state = lock(&self.state);
        if state.workers < MAX_THREADS.min(*threads) {
            match thread::Builder::new().spawn_scoped(scope, || self.work(scope)) {
                Ok(_) => state.workers += 1,
                Err(_) => *threads = state.workers,
            }
        }
    }

    /// Parks a block, then writes blocks for as long as the one that is due is parked.
    fn deliver(&self, number: u64, job: Job, coded: Result<(), Error>) {
        let mut state = lock(&self.state);
        state.parked.insert(number, (job, coded));
        loop {
            let due = state.due;
            // Whoever removes the block that is due is the only writer until `due` advances.
            let Some((mut job, coded)) = state.parked.remove(&due) else { return };
            drop(state);
            if let Err(error) = coded.and_then(|()| lock(&self.write)(&mut job)) {
                return self.fail(error);
            }
            state = lock(&self.state);
            state.due += 1;
            self.free_job(&mut state, job);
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

struct OnDrop<F: Fn()>(F);

impl<F: Fn()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        self.0();
    }
}
