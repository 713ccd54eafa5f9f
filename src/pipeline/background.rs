//! Coding blocks in the background, for an adapter whose reader or writer must stay on the calling
//! thread.
//!
//! Each block gets a thread, which ends with it. Starting one takes a small part of a block's time,
//! and so there is no idle pool to shut down, or to lose in a `fork`.

use std::collections::VecDeque;
use std::sync::mpsc;
use std::thread::{self, JoinHandle};
use std::{io, panic, process};

use super::memory::{Needs, ThreadCount};
use crate::error::Error;

/// Jobs that are being coded, or wait to be collected in the order in which they came.
pub(crate) struct Background<Codec, Job> {
    threads: ThreadCount,
    code: fn(&mut Codec, &mut Job) -> Result<(), Error>,
    idle: Vec<Codec>,
    tasks: VecDeque<Task<Codec, Job>>,
}

type Outcome<Codec, Job> = (Codec, Job, Result<(), Error>);

enum Task<Codec, Job> {
    Running { thread: JoinHandle<Outcome<Codec, Job>>, process: u32 },
    Done(Outcome<Codec, Job>),
}

impl<Codec, Job> Task<Codec, Job> {
    /// Waits for the outcome. There is none in a forked child, which lacks the thread.
    fn join(self) -> Option<thread::Result<Outcome<Codec, Job>>> {
        match self {
            Self::Done(outcome) => Some(Ok(outcome)),
            Self::Running { thread, process } if process == process::id() => Some(thread.join()),
            Self::Running { thread, .. } => {
                std::mem::forget(thread);
                None
            }
        }
    }
}

impl<Codec: Send + 'static, Job: Send + 'static> Background<Codec, Job> {
    pub fn new(threads: usize, code: fn(&mut Codec, &mut Job) -> Result<(), Error>) -> Self {
        Self { threads: ThreadCount::new(threads), code, idle: Vec::new(), tasks: VecDeque::new() }
    }

    /// Keeps to as many threads as fit `limit` and the memory that the system grants.
    pub fn budget(&mut self, needs: Needs, limit: Option<u64>) {
        if self.threads.set_terms(needs, limit) {
            self.idle.clear();
        }
    }

    /// How many jobs may be under way. If that is 1, a thread would gain nothing.
    pub fn capacity(&mut self) -> usize {
        self.threads.get()
    }

    pub fn len(&self) -> usize {
        self.tasks.len()
    }

    pub fn is_full(&mut self) -> bool {
        !self.tasks.is_empty() && self.len() >= self.capacity()
    }

    /// A codec for work on the calling thread.
    pub fn idle_codec(&mut self, new_codec: impl FnOnce() -> Codec) -> &mut Codec {
        if self.idle.is_empty() {
            self.idle.push(new_codec());
        }
        &mut self.idle[0]
    }

    /// Adds `job`, and codes it on the calling thread.
    pub fn run_here(&mut self, mut job: Job, new_codec: impl FnOnce() -> Codec) {
        let mut codec = self.idle.pop().unwrap_or_else(new_codec);
        let result = (self.code)(&mut codec, &mut job);
        self.tasks.push_back(Task::Done((codec, job, result)));
    }

    /// Adds `job`, and codes it on a new thread if the system grants one.
    pub fn start(&mut self, job: Job, new_codec: impl FnOnce() -> Codec) {
        // The job follows by a channel, since a refusal would drop it with the closure.
        let ((sender, receiver), code) = (mpsc::channel(), self.code);
        let started = thread::Builder::new().spawn(move || {
            let (mut codec, mut job) = receiver.recv().expect("a thread that starts gets its job");
            let result = code(&mut codec, &mut job);
            (codec, job, result)
        });
        let Ok(thread) = started else { return self.run_here(job, new_codec) };
        let codec = self.idle.pop().unwrap_or_else(new_codec);
        sender.send((codec, job)).expect("the thread waits for its job");
        self.tasks.push_back(Task::Running { thread, process: process::id() });
    }

    /// Waits for the oldest job, if there is one. A panic in its thread is passed on.
    pub fn finish(&mut self) -> Result<Option<Job>, Error> {
        let Some(task) = self.tasks.pop_front() else { return Ok(None) };
        let forked = || Error::Read(io::Error::other("the stream was in use before a fork"));
        let joined = task.join().ok_or_else(forked)?;
        let (codec, job, result) = joined.unwrap_or_else(|cause| panic::resume_unwind(cause));
        self.idle.push(codec);
        result.map(|()| Some(job))
    }
}

impl<Codec, Job> Drop for Background<Codec, Job> {
    fn drop(&mut self) {
        self.tasks.drain(..).for_each(|task| drop(task.join()));
    }
}
