//! What the command line asks for, with its flags resolved against one another.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::format::Format;
use super::suffix::Suffix;
use super::values::Range;
use crate::{Kernel, Level, Window};

/// What is done to each input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Compress,
    Decompress(Extent),
    List,
    Benchmark,
}

impl Action {
    /// Whether the inputs are archives.
    pub fn reads_archives(self) -> bool {
        matches!(self, Self::Decompress(_) | Self::List)
    }
}

/// How much of an archive is decoded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Whole,
    Range(Range),
    /// Whatever is intact.
    Salvage,
}

/// Where the data goes.
#[derive(PartialEq, Eq)]
pub enum Destination {
    /// Next to each input; standard input goes to standard output.
    Beside,
    Stdout,
    File(PathBuf),
    Folder(PathBuf),
    Nowhere,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verbosity {
    Quiet,
    Normal,
    Verbose,
}

/// Which files are worked on.
pub struct Inputs {
    pub names: Vec<PathBuf>,
    /// Files that hold more names.
    pub lists: Vec<PathBuf>,
    pub nul_separated: bool,
    pub recursive: bool,
}

/// How hard to work.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    Level(Level),
    HuffmanOnly,
}

/// How the library is set up.
pub struct Coding {
    /// What is written. What is read has the format that it is found to have.
    pub format: Format,
    pub effort: Effort,
    /// How far back `--long` looks, or allows an archive to.
    pub window: Option<Window>,
    pub records: bool,
    pub rsyncable: bool,
    pub flush_timeout: Option<Duration>,
    pub kernel: Kernel,
    pub reference: bool,
    /// 0 is all cores.
    pub threads: usize,
    /// The bound that `--memory` sets.
    pub memory: Option<u64>,
    pub max_output: Option<u64>,
}

pub struct Settings {
    pub action: Action,
    pub inputs: Inputs,
    pub destination: Destination,
    pub suffix: Suffix,
    pub coding: Coding,
    pub force: bool,
    /// Whether an input goes once its output is complete.
    pub remove: bool,
    /// Whether to wait for the disk. `None` waits only before removing an input.
    pub sync: Option<bool>,
    pub verify: bool,
    /// Whether `-z` asked for compressing. On zlib data, it is pigz's `-dz` that was meant.
    pub by_z: bool,
    pub skip_larger: bool,
    /// Whether the holes of inputs are skipped, and zeros are restored as holes.
    pub sparse: bool,
    pub verbosity: Verbosity,
    pub json: bool,
    /// `None` leaves it to the surroundings.
    pub progress: Option<bool>,
}

impl Settings {
    pub fn recovers(&self) -> bool {
        self.action == Action::Decompress(Extent::Salvage)
    }

    /// Whether to wait until an output is on disk.
    pub fn syncs(&self, removes_input: bool) -> bool {
        self.sync.unwrap_or(removes_input)
    }
}

/// Whether `path` stands for a standard stream.
pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}
