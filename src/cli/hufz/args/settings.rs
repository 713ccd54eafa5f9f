//! What the command line asks for, with its flags resolved against one another.

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use super::suffix::Suffix;
use crate::Level;
use crate::cli::common::units::parse_size;
use crate::cli::formats::{Format, Limits};
use crate::cli::sys::Status;

/// A command line that makes no sense: nothing is done.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct UsageError(String);

impl UsageError {
    pub fn new(problem: impl Into<String>) -> Self {
        Self(problem.into())
    }
}

/// What is done to each input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Compress,
    /// From one compressed format to another.
    Recompress,
    Decompress(Extent),
    List,
    Benchmark,
}

impl Action {
    /// Whether the inputs are archives.
    pub fn reads_archives(self) -> bool {
        matches!(self, Self::Recompress | Self::Decompress(_) | Self::List)
    }

    /// Whether it is a `--range` that counts from the end.
    pub fn reads_tail(self) -> bool {
        matches!(self, Self::Decompress(Extent::Range(Range { start: Start::BeforeEnd(_), .. })))
    }

    /// Whether a compressor runs.
    pub fn compresses(self) -> bool {
        matches!(self, Self::Compress | Self::Recompress | Self::Benchmark)
    }
}

/// How much of an archive is decoded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Whole,
    Range(Range),
    /// What `--recover` can save.
    Intact,
}

/// The value of `--range`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Range {
    pub start: Start,
    /// `u64::MAX` reaches any end.
    pub length: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Start {
    At(u64),
    BeforeEnd(u64),
}

impl FromStr for Range {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (offset, length) = match text.split_once(':') {
            Some((offset, length)) => (offset, parse_size(length)?),
            None => (text, u64::MAX),
        };
        let start = match offset.strip_prefix('-') {
            Some(distance) => Start::BeforeEnd(parse_size(distance)?),
            None => Start::At(parse_size(offset)?),
        };
        Ok(Self { start, length })
    }
}

impl Range {
    pub const WHOLE: Self = Self { start: Start::At(0), length: u64::MAX };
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
    /// Whether every readable format counts as an archive under `-r` and `-dcf`.
    pub any_format: bool,
    pub exclude_compressed: bool,
}

/// How hard to work.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    Level(Level),
    HuffmanOnly,
}

/// How the library is set up.
pub struct Coding {
    /// What is written: hufz or gzip. What is read has the format that it is found to have.
    pub format: Format,
    pub effort: Effort,
    pub records: bool,
    pub rsyncable: bool,
    pub flush_timeout: Option<Duration>,
    pub reference: bool,
    /// They hold for compressing too, where the window is how far back `--long` looks.
    pub limits: Limits,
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
    /// Whether `-r` takes archives in `format`.
    pub fn takes(&self, format: Format) -> bool {
        self.inputs.any_format || format == self.coding.format
    }

    /// Whether this is `-dcf`, which copies what is no archive to standard output.
    pub fn passes_plain_through(&self) -> bool {
        self.force && matches!(self.action, Action::Decompress(Extent::Whole | Extent::Range(_)))
    }

    /// Whether `file` is the old file of `--patch-from`, which nothing may change or remove.
    pub fn is_old_file(&self, file: &Status) -> bool {
        self.coding.limits.old.as_ref().is_some_and(|old| old.status.may_be(file))
    }

    pub fn recovers(&self) -> bool {
        self.action == Action::Decompress(Extent::Intact)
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
