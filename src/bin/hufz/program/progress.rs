//! The progress bar: one for the whole run, counting the bytes read.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;
use std::{env, thread};

use indicatif::{HumanBytes, ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::{NAME, sys};

/// Quicker work shows no bar.
const DELAY: Duration = Duration::from_millis(500);
const BETWEEN_DRAWS: Duration = Duration::from_millis(100);
/// Without a terminal, each report is a line of its own.
const BETWEEN_LINES: Duration = Duration::from_secs(2);

pub struct Progress {
    bytes_read: AtomicU64,
    /// Absent when progress is not shown.
    bar: Option<ProgressBar>,
}

impl Progress {
    pub fn hidden() -> Self {
        Self { bytes_read: AtomicU64::new(0), bar: None }
    }

    /// `total` is the number of bytes to read, if that is known.
    pub fn shown(total: Option<u64>) -> Self {
        let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden());
        Self { bytes_read: AtomicU64::new(0), bar: Some(bar) }
    }

    pub fn advance(&self, bytes: u64) {
        if self.bar.is_some() {
            self.bytes_read.fetch_add(bytes, Relaxed);
        }
    }

    /// Runs `print` with the bar out of its way.
    pub fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        match &self.bar {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    /// Runs `work`, and keeps the bar moving meanwhile.
    pub fn during<T>(&self, work: impl FnOnce() -> T) -> T {
        let Some(bar) = &self.bar else { return work() };
        thread::scope(|scope| {
            let (_working, finished) = mpsc::channel();
            // If the system refuses the thread, the work goes on without a bar.
            let _ = thread::Builder::new().spawn_scoped(scope, move || self.draw(bar, &finished));
            work()
        })
    }

    fn draw(&self, bar: &ProgressBar, finished: &Receiver<()>) {
        let in_place = io::stderr().is_terminal() && env::var("TERM").is_ok_and(|t| t != "dumb");
        let mut pause = DELAY;
        while finished.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
            let bytes_read = self.bytes_read.load(Relaxed);
            // A file may grow, or state a wrong size.
            if bar.length().is_some_and(|total| total < bytes_read) {
                bar.unset_length();
            }
            if in_place {
                bar.set_style(style(bar.length().is_some(), sys::terminal_width().unwrap_or(80)));
                if bar.is_hidden() {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                }
                bar.update(|state| state.set_pos(bytes_read));
                pause = BETWEEN_DRAWS;
            } else {
                bar.update(|state| state.set_pos(bytes_read));
                let _ = io::stderr().write_all(plain_line(bar).as_bytes());
                pause = BETWEEN_LINES;
            }
        }
        bar.finish_and_clear();
    }
}

/// The most that fits on one line of `width` columns. It uses no colour.
fn style(total_is_known: bool, width: usize) -> ProgressStyle {
    let template = match (total_is_known, width) {
        (true, 76..) => {
            "{percent:>3}% [{wide_bar}] {bytes:>11} of {total_bytes} {bytes_per_sec:>13} {eta:>3} left"
        }
        (true, 40..) => "{percent:>3}% [{wide_bar}] {bytes_per_sec:>13} {eta:>3} left",
        (true, 28..) => "{percent:>3}% {bytes_per_sec:>13} {eta:>3} left",
        (true, _) => "{percent:>3}% {eta}",
        (false, 40..) => "{bytes:>11} read {bytes_per_sec:>13} {elapsed:>4}",
        (false, 26..) => "{bytes:>11} {bytes_per_sec:>13}",
        (false, _) => "{bytes}",
    };
    ProgressStyle::with_template(template).expect("the templates are valid").progress_chars("=> ")
}

fn plain_line(bar: &ProgressBar) -> String {
    let (read, rate) = (HumanBytes(bar.position()), HumanBytes(bar.per_sec() as u64));
    match bar.length().map(HumanBytes) {
        Some(total) => {
            format!("{NAME}: {read} of {total}, {rate}/s, {}s left\n", bar.eta().as_secs())
        }
        None => format!("{NAME}: {read}, {rate}/s\n"),
    }
}
