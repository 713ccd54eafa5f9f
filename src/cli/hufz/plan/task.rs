//! The tasks of a run: each is one input, and where its data goes.

use std::path::Path;

use crate::cli::common::escape::escaped;
use crate::cli::common::place::Place;

/// The complaint about an input that `--recompress` cannot decode.
pub const NOT_CONVERTIBLE: &str =
    "is in no compressed format that hufz reads; to compress it, leave out --recompress";

pub struct Plan {
    pub tasks: Vec<Task>,
    /// What the user should know about the run as a whole, such as the files that have no task.
    pub notes: Vec<String>,
}

pub struct Task {
    /// Absent for standard input.
    pub input: Option<Place>,
    pub target: Target,
}

impl Task {
    /// The input's path; `-` for standard input.
    pub fn name(&self) -> &Path {
        self.input.as_ref().map_or(Path::new("-"), Place::path)
    }

    /// What messages call the input.
    pub fn display_name(&self) -> String {
        self.input
            .as_ref()
            .map_or_else(|| "stdin".into(), |place| escaped(place.path()).to_string())
    }
}

/// Where one task's data goes, or why there will be none.
pub enum Target {
    Nowhere,
    Stdout,
    /// The user's own choice, which may be a device or a FIFO.
    Chosen(Place),
    /// A name made from the input's.
    Derived(Place),
    /// The input has no suffix to strip.
    Nameless,
    /// Why the input needs no work.
    Skipped(&'static str),
    /// Why the input cannot be worked on.
    Refused(String),
}

impl Target {
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::Chosen(place) | Self::Derived(place) => Some(place.path()),
            _ => None,
        }
    }
}
