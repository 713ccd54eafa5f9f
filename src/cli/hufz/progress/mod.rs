//! The progress bar: one for the whole run, counting the bytes of input.
//!
//! It is drawn by hand because indicatif links the maths library. Loading that takes 0.1 ms at
//! every start, which is nearly a tenth of the time for a small file.

mod line;

use std::collections::{HashMap, VecDeque};
use std::io::{self, IsTerminal};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::thread::ThreadId;
use std::time::{Duration, Instant};

use crate::cli::common::program;
use crate::cli::common::streams::tell;
use crate::cli::sys;
use line::Reading;

/// Quicker work shows no bar.
const DELAY: Duration = Duration::from_millis(500);
const BETWEEN_DRAWS: Duration = Duration::from_millis(100);
/// Without a terminal, each report is a line of its own.
const BETWEEN_LINES: Duration = Duration::from_secs(2);
/// The rate is the mean over this many reports.
const RATE_WINDOW: usize = 100;

const ERASE_REST_OF_LINE: &str = "\x1b[K";

#[derive(Default)]
pub struct Progress {
    shown: bool,
    total: Option<u64>,
    bytes_done: AtomicU64,
    /// Whether the bar stands on the screen. Whoever prints holds this lock.
    drawn: Mutex<bool>,
}

impl Progress {
    pub fn hidden() -> Self {
        Self::default()
    }

    /// `total` is the number of bytes to read, if that is known.
    pub fn shown(total: Option<u64>) -> Self {
        Self { shown: true, total, ..Self::default() }
    }

    pub fn tally(&self) -> Tally<'_> {
        Tally { progress: self, in_work: HashMap::new() }
    }

    /// Runs `print` with the bar out of its way.
    pub fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        let mut drawn = self.screen();
        if std::mem::take(&mut *drawn) {
            tell(&format!("\r{ERASE_REST_OF_LINE}"));
        }
        print()
    }

    /// Runs `work`, and keeps the bar moving meanwhile.
    pub fn during<T>(&self, work: impl FnOnce() -> T) -> T {
        if !self.shown {
            return work();
        }
        thread::scope(|scope| {
            let (_working, finished) = mpsc::channel();
            // If the system refuses the thread, the work goes on without a bar.
            let _ = thread::Builder::new().spawn_scoped(scope, move || self.draw(&finished));
            work()
        })
    }

    fn draw(&self, finished: &Receiver<()>) {
        let in_place = io::stderr().is_terminal() && sys::terminal_obeys_escapes();
        let mut earlier = VecDeque::from([(Instant::now(), 0)]);
        let mut pause = DELAY;
        while finished.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
            let read = self.bytes_done.load(Relaxed);
            let (since, read_then) = earlier[0];
            let reading = Reading {
                read,
                // A file may grow, or state a wrong size.
                total: self.total.filter(|&total| total >= read),
                per_second: ((read - read_then) as f64 / since.elapsed().as_secs_f64()) as u64,
            };
            earlier.push_back((Instant::now(), read));
            earlier.drain(..earlier.len().saturating_sub(RATE_WINDOW));

            let mut drawn = self.screen();
            if in_place {
                let bar = reading.bar(sys::terminal_width().unwrap_or(80));
                tell(&format!("\r{bar}{ERASE_REST_OF_LINE}"));
                (*drawn, pause) = (true, BETWEEN_DRAWS);
            } else {
                tell(&format!("{}: {}\n", program::name(), reading.sentence()));
                pause = BETWEEN_LINES;
            }
        }
        self.suspend(|| ());
    }

    fn screen(&self) -> MutexGuard<'_, bool> {
        self.drawn.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Counts one input. A thread reads again when it is done with its last block, so that is when
/// the block counts: at the slow levels, seconds after it was read.
pub struct Tally<'a> {
    progress: &'a Progress,
    in_work: HashMap<ThreadId, u64>,
}

impl Tally<'_> {
    pub fn count_read(&mut self, bytes: u64) {
        if self.progress.shown {
            let done = self.in_work.insert(thread::current().id(), bytes);
            self.progress.bytes_done.fetch_add(done.unwrap_or(0), Relaxed);
        }
    }
}

impl Drop for Tally<'_> {
    fn drop(&mut self) {
        self.progress.bytes_done.fetch_add(self.in_work.values().sum(), Relaxed);
    }
}
