//! How much memory a run takes, and how many threads fit.

use std::hint::black_box;
use std::num::NonZero;
use std::thread;

use crate::error::Error;

/// One job to work on, and one to park behind a slower worker's.
pub(super) const JOBS_PER_THREAD: usize = 2;
/// More threads than this would only cost memory.
const MAX_THREADS: usize = 256;
/// Address space that a new thread claims and hardly touches: its stack, and a heap of its own
/// from glibc.
const THREAD_RESERVE: u64 = 66 << 20;

/// The most bytes that each part of a run takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Needs {
    /// Once, whatever the number of threads.
    pub shared: u64,
    pub codec: u64,
    pub job: u64,
}

impl Needs {
    /// On one thread, which never parks a job.
    pub fn least(self) -> u64 {
        self.shared + self.codec + self.job
    }

    fn per_thread(self) -> u64 {
        self.codec + JOBS_PER_THREAD as u64 * self.job
    }

    /// Refuses a run that is over `limit` even on one thread.
    pub fn check(self, limit: Option<u64>) -> Result<(), Error> {
        match limit {
            Some(limit) if self.least() > limit => {
                Err(Error::MemoryLimit { needed: self.least(), limit })
            }
            _ => Ok(()),
        }
    }

    /// Makes a failed allocation name all that the run needs.
    pub fn explain(self, error: Error) -> Error {
        match error {
            Error::OutOfMemory { needed } => {
                Error::OutOfMemory { needed: needed.max(self.least()) }
            }
            error => error,
        }
    }
}

/// How many threads a run may have.
pub(super) struct ThreadCount {
    /// 0 means one for each core.
    wanted: usize,
    needs: Needs,
    limit: Option<u64>,
    /// Unknown until a second thread is called for, which small inputs never do.
    settled: Option<usize>,
}

impl ThreadCount {
    pub fn new(wanted: usize) -> Self {
        Self { wanted, needs: Needs::default(), limit: None, settled: None }
    }

    /// Returns whether the terms differ from the earlier ones.
    pub fn set_terms(&mut self, needs: Needs, limit: Option<u64>) -> bool {
        let differ = (needs, limit) != (self.needs, self.limit);
        if differ {
            *self = Self { needs, limit, ..Self::new(self.wanted) };
        }
        differ
    }

    pub fn get(&mut self) -> usize {
        let threads = self.settled.unwrap_or_else(|| self.count());
        *self.settled.insert(threads)
    }

    /// The system has refused to start any more than `threads`.
    pub fn cap(&mut self, threads: usize) {
        self.settled = Some(threads);
    }

    fn count(&self) -> usize {
        let wanted = match self.wanted {
            0 => thread::available_parallelism().map_or(1, NonZero::get),
            wanted => wanted,
        };
        let Needs { shared, .. } = self.needs;
        let each = self.needs.per_thread();
        let within_limit = self.limit.unwrap_or(u64::MAX).saturating_sub(shared) / each.max(1);
        let threads = (wanted.min(MAX_THREADS) as u64).min(within_limit) as usize;
        if threads <= 1 {
            return 1;
        }
        // All claims are held at once, so they meet a limit on address space as the threads would.
        let claims = (0..threads).map_while(|thread| {
            Claim::new(each + if thread == 0 { shared } else { THREAD_RESERVE })
        });
        Vec::from_iter(claims).len().max(1)
    }
}

/// Fails unless the system would grant `bytes` more.
pub(crate) fn ensure_available(bytes: u64) -> Result<(), Error> {
    /// A process that cannot get this much is lost anyway, and small inputs are spared the asking.
    const TRIFLE: u64 = 256 << 10;
    if bytes <= TRIFLE || Claim::new(bytes).is_some() {
        Ok(())
    } else {
        Err(Error::OutOfMemory { needed: bytes })
    }
}

/// Memory that is asked for and never touched.
struct Claim(Vec<u8>);

impl Claim {
    fn new(bytes: u64) -> Option<Self> {
        let mut memory = Vec::new();
        memory.try_reserve_exact(bytes.try_into().ok()?).ok()?;
        Some(Self(black_box(memory)))
    }
}

impl Drop for Claim {
    /// After freeing a large mapping, glibc serves that size from its heap, and clears it by hand.
    fn drop(&mut self) {
        self.0.shrink_to(1);
        black_box(&self.0);
    }
}
