//! The search through one file, whose bytes arrive in chunks of any size.
//!
//! A [`Scan`] either reports `offsets`, or splits the text into `lines` for `select` to judge.

mod lines;
mod offsets;
mod select;

use std::io;

use crate::cli::formats::LayerFailure;
pub use lines::{BomScan, LineScan, WINDOW};
pub use offsets::{OffsetScan, byte_search};
pub use select::Selector;

/// The longest line, and the most context that waits to be printed before a line.
pub const MAX_HELD_BYTES: usize = 256 << 20;

/// A search through one file. Whichever thread has decoded the next block feeds it.
pub trait Scan: Send {
    /// Searches the next bytes of the original.
    fn feed(&mut self, chunk: &[u8]) -> Result<(), Stop>;

    /// Deals with what is left at the end of the file.
    fn finish(&mut self) -> Result<(), Stop>;

    /// What has been found so far.
    fn findings(&self) -> Findings;
}

/// The result of a search through one file.
#[derive(Clone, Copy, Debug, Default)]
pub struct Findings {
    /// How many lines were selected, or how many occurrences there were.
    pub count: u64,
    /// Whether something was left unprinted for being binary data.
    pub withheld: bool,
}

/// Why a search ends before its file does.
#[derive(Debug)]
pub enum Stop {
    /// The rest of the file cannot change the output.
    Satisfied,
    /// The file is at fault, and the next can still be searched.
    Input(InputError),
    /// Standard output cannot be written.
    Output(io::Error),
}

/// Why a file cannot be searched to its end.
#[derive(Debug, thiserror::Error)]
pub enum InputError {
    #[error(transparent)]
    Unreadable(io::Error),
    #[error("is a directory; -r searches the files in it")]
    Directory,
    #[error("input file is also the output")]
    IsOutput,
    #[error(transparent)]
    Undecodable(LayerFailure),
    #[error("the archive is damaged: zeros stand in place of its start; try hufz --recover")]
    ZeroedStart,
    #[error(
        "the line at offset {offset} is longer than {} MiB; --offsets searches data without lines",
        MAX_HELD_BYTES >> 20
    )]
    LongLine { offset: u64 },
    #[error("the context before a line is longer than {} MiB", MAX_HELD_BYTES >> 20)]
    LongContext,
}

impl InputError {
    /// Whether all of the file's text was searched nonetheless, so that a count is true.
    pub fn left_search_whole(&self) -> bool {
        match self {
            // It has no lines.
            Self::Directory => true,
            Self::Undecodable(failure) => failure.wrote_all,
            _ => false,
        }
    }

    /// Whether the file could not be got at, which is all that `-s` keeps quiet about.
    pub fn is_about_access(&self) -> bool {
        matches!(self, Self::Unreadable(_) | Self::Directory | Self::IsOutput)
    }
}

impl From<InputError> for Stop {
    fn from(error: InputError) -> Self {
        Self::Input(error)
    }
}
