//! The threads and the memory that a codec may use.

use std::sync::LazyLock;

use crate::cli::hufz::args::{Action, Coding, Settings};
use crate::cli::hufz::job::source::Source;
use crate::cli::sys;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Allowance {
    /// 0 is all cores.
    pub threads: usize,
    pub memory: Option<u64>,
}

impl Allowance {
    /// All that the command line allows.
    pub fn asked_for(coding: &Coding) -> Self {
        Self { threads: coding.threads, memory: coding.memory }
    }

    /// What `--memory` allows, or else the system.
    pub fn whole(settings: &Settings) -> Self {
        static SYSTEM: LazyLock<Option<u64>> = LazyLock::new(sys::memory_left);
        let memory = settings.coding.memory.or_else(|| *SYSTEM);
        Self { threads: settings.coding.threads, memory }
    }

    /// The same, but a small file is compressed under any limit of the system's: it leaves most of
    /// the memory that its level asks for untouched.
    pub fn for_source(source: &Source, settings: &Settings) -> Self {
        if settings.action == Action::Compress && source.is_small() {
            return Self::asked_for(&settings.coding);
        }
        Self::whole(settings)
    }

    /// What each of several workers gets.
    pub fn share(self, workers: usize) -> Self {
        Self { threads: 1, memory: self.memory.map(|memory| memory / workers as u64) }
    }
}
