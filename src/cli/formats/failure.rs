//! Why a file could not be decoded, and how every program words that.

use std::fmt::Display;

use super::limits::Limits;
use crate::Error;
use crate::cli::common::escape::escaped;
use crate::cli::common::units::{size, size_to_type};

/// Why a file could not be decoded. Offsets count its compressed bytes.
#[derive(Debug)]
pub enum Failure {
    /// What the library has a name for. Every format reports I/O, truncation, trailing bytes and
    /// the limits this way.
    Library(Error),
    /// The file is empty, or does not begin as the format does.
    WrongFormat,
    /// The frame or stream at `offset` breaks a rule of its format, or fails a checksum.
    Damaged { offset: u64, cause: String },
    /// The file may be intact, but needs what cannot be given. The text follows "but".
    Unsupported(String),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::NotAnArchive | Error::NotGzip => Self::WrongFormat,
            // A limit that a writer has applied.
            Error::Write(cause) => Self::Library(cause.downcast().unwrap_or_else(Error::Write)),
            error => Self::Library(error),
        }
    }
}

impl Failure {
    pub(super) fn damaged(offset: u64, cause: impl ToString) -> Self {
        Self::Damaged { offset, cause: cause.to_string() }
    }

    /// Whether the output is the checked original of whole members, which other bytes follow.
    pub fn left_output_whole(&self) -> bool {
        matches!(self, Self::Library(Error::TrailingBytes { .. }))
    }

    /// Whether a larger budget, or fewer threads beside this one, could help.
    pub fn is_shortage(&self) -> bool {
        matches!(self, Self::Library(Error::MemoryLimit { .. } | Error::OutOfMemory { .. }))
    }

    /// In words, for a file in the format of this name.
    pub(super) fn explain(&self, format: &str, limits: &Limits) -> String {
        match self {
            Self::Library(error) => explain(error, format, limits),
            Self::WrongFormat if format == OWN => Error::NotAnArchive.to_string(),
            Self::WrongFormat => format!("not in {format} format: no header at offset 0"),
            Self::Damaged { offset, cause } => {
                not_intact(format, format_args!("corrupt archive at offset {offset}: {cause}"))
            }
            Self::Unsupported(cause) => format!("is in {format} format, but {cause}"),
        }
    }
}

/// The name of hufz's own format, which the library's messages take for granted.
const OWN: &str = "hufz";

fn not_intact(format: &str, damage: impl Display) -> String {
    format!("is in {format} format, but not intact: {damage}")
}

fn explain(error: &Error, format: &str, limits: &Limits) -> String {
    let allow = |needed| format!("allow that with --memory={}", size_to_type(needed));
    let old_name =
        || escaped(limits.old.as_ref().map_or("the old file".as_ref(), |old| old.path.as_os_str()));
    match *error {
        Error::Truncated { .. } | Error::Corrupt { .. } | Error::TrailingBytes { .. }
            if format != OWN =>
        {
            not_intact(format, error)
        }
        Error::OutputLimit { limit } => {
            format!("the output would exceed {limit} bytes, the limit set by --max-output")
        }
        Error::MemoryLimit { needed, limit } if Some(limit) == limits.memory => {
            format!("needs {} of memory, over the limit; {}", size(needed), allow(needed))
        }
        Error::MemoryLimit { needed, limit } => {
            let (needs, left) = (size(needed), size(limit));
            format!("needs {needs} of memory, but the system leaves {left}; {}", allow(needed))
        }
        Error::WindowLimit { window, needed, .. } => {
            let made = match format {
                OWN => format!("was made with --long={}", size_to_type(window)),
                _ => format!("is in {format} format with a window of {}", size(window)),
            };
            format!("{made}, and needs {} of memory; {}", size(needed), allow(needed))
        }
        Error::OutOfMemory { needed } => {
            format!("needs {} of memory, more than the system grants", size(needed))
        }
        Error::OldMissing { expected } => {
            format!("is a patch against {expected}; name that old file with --patch-from")
        }
        Error::OldMismatch { expected, got } => {
            format!("is a patch against {expected}, but --patch-from {} has {got}", old_name())
        }
        Error::Old(_) => {
            format!("--patch-from {}: {}", old_name(), explain_in_old_file(error, limits))
        }
        _ => error.to_string(),
    }
}

/// What to say after the name of the old file, in which `error` was met.
pub(super) fn explain_in_old_file(error: &Error, limits: &Limits) -> String {
    match error {
        Error::OldIsPatch => "is itself a patch; decompress it first, with its own --patch-from, \
                              and name the result"
            .into(),
        Error::Old(cause) => explain(cause, OWN, limits),
        _ => explain(error, OWN, limits),
    }
}
