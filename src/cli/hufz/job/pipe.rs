//! Pipes: waiting for their data, and enlarging one that proves busy.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use crate::cli::sys;

/// After so many bytes, a pipe gets this size, which saves wake-ups.
///
/// All of a user's pipes share an allowance, 64 MiB on Linux, beyond which new ones are tiny. A
/// hundred runs with two pipes each stay within it, and larger pipes gain little more.
const STEPS: [(u64, usize); 2] = [(16 << 20, 128 << 10), (256 << 20, 256 << 10)];

/// Counts the bytes that pass through what may be a pipe.
#[derive(Default)]
pub struct Traffic(u64);

impl Traffic {
    pub fn count(&mut self, file: &File, len: usize) {
        let before = self.0;
        self.0 += len as u64;
        for (bytes, size) in STEPS {
            if before < bytes && self.0 >= bytes {
                sys::enlarge_pipe(file, size);
            }
        }
    }
}

/// How soon a reader that waits on an idle pipe notices that its job has failed.
const POLL_INTERVAL: Duration = Duration::from_millis(100);

/// The wait before each read of a pipe. It ends early for `--flush-timeout`, or if the job fails.
pub struct Waiter<'a> {
    flush_timeout: Option<Duration>,
    /// When the bytes that have come since the last flush must be written out.
    flush_due: Option<Instant>,
    abandoned: &'a AtomicBool,
    /// If not, a poll is used only while a flush is due, and the read itself does the waiting.
    poll_is_exact: bool,
}

impl<'a> Waiter<'a> {
    pub fn new(flush_timeout: Option<Duration>, abandoned: &'a AtomicBool) -> Self {
        Self { flush_timeout, flush_due: None, abandoned, poll_is_exact: sys::POLL_IS_EXACT }
    }

    pub fn data_arrived(&mut self) {
        if self.flush_due.is_none() {
            self.flush_due = self.flush_timeout.and_then(|it| Instant::now().checked_add(it));
        }
    }

    /// Returns when it is time to read. One `WouldBlock` asks the compressor for a flush, which
    /// input that is always ready never needs: it fills whole blocks.
    ///
    /// `poll` waits for data up to a limit, and says whether there is any.
    pub fn wait(&mut self, mut poll: impl FnMut(Duration) -> io::Result<bool>) -> io::Result<()> {
        if self.flush_due.is_none() && !self.poll_is_exact {
            return Ok(());
        }
        loop {
            let left = self.flush_due.map(|due| due.saturating_duration_since(Instant::now()));
            let limit = left.unwrap_or(POLL_INTERVAL).min(POLL_INTERVAL);
            if poll(limit)? {
                return Ok(());
            } else if self.abandoned.load(Relaxed) {
                return Err(io::Error::other("the job has failed"));
            } else if left == Some(limit) {
                self.flush_due = None;
                return Err(ErrorKind::WouldBlock.into());
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// As on macOS, for a named FIFO whose writer has gone.
    #[test]
    fn the_read_is_reached_where_polls_never_report_the_end() {
        let abandoned = AtomicBool::new(false);
        let timeout = Some(Duration::from_millis(1));
        let mut waiter = Waiter { poll_is_exact: false, ..Waiter::new(timeout, &abandoned) };
        waiter.data_arrived();
        assert_eq!(waiter.wait(|_| Ok(false)).unwrap_err().kind(), ErrorKind::WouldBlock);
        waiter.wait(|_| panic!("this poll would never end")).unwrap();
    }
}
