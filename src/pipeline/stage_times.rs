//! The time that blocks spend in each stage, for the benchmark.
//!
//! Only one thread at a time reads, and one writes. So those two shares bound what any number of
//! cores can gain. Without the feature `stage-times`, nothing is measured.

/// The steps that each block takes.
#[derive(Clone, Copy)]
pub(super) enum Stage {
    Read,
    Code,
    Write,
}

#[cfg(not(feature = "stage-times"))]
impl Stage {
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }
}

#[cfg(feature = "stage-times")]
pub use measured::take_stage_times;

#[cfg(feature = "stage-times")]
mod measured {
    use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
    use std::time::{Duration, Instant};

    static NANOSECONDS: [AtomicU64; 3] = [const { AtomicU64::new(0) }; 3];

    impl super::Stage {
        pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
            let (start, result) = (Instant::now(), work());
            NANOSECONDS[self as usize].fetch_add(start.elapsed().as_nanos() as u64, Relaxed);
            result
        }
    }

    /// The times for reading, coding and writing streams in this process, since the last call.
    pub fn take_stage_times() -> [Duration; 3] {
        NANOSECONDS.each_ref().map(|total| Duration::from_nanos(total.swap(0, Relaxed)))
    }
}
