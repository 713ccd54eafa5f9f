//! How one task went.

use anyhow::Error;

use crate::cli::formats::{Format, Totals};
use crate::{OldId, Recovery, Summary, Window, gzip};

#[derive(Default)]
pub struct Outcome {
    /// Absent if the work did not reach its end.
    pub sizes: Option<Sizes>,
    pub detail: Detail,
    /// Whether the task's output path now holds the data.
    pub written: bool,
    /// What the user should know, though nothing failed.
    pub notes: Vec<String>,
    /// The format that the input was in before it was compressed once more.
    pub compressed_twice: Option<Format>,
    pub error: Option<Error>,
}

impl Outcome {
    /// The listing of a file in another format, whose members count as blocks.
    pub fn of_members(format: Format, totals: Totals) -> Self {
        let detail = Detail::Listing {
            kinds: vec![(format.name(), totals.members)],
            window: None,
            old: None,
        };
        Self { sizes: Some(totals.into()), detail, ..Self::default() }
    }

    pub fn lacked_memory(&self) -> bool {
        self.error.as_ref().is_some_and(Error::is::<Shortage>)
    }
}

/// A listing.
impl From<Summary> for Outcome {
    fn from(summary: Summary) -> Self {
        let kinds = summary.blocks.iter().map(|(kind, &count)| (kind.name(), count));
        let detail =
            Detail::Listing { kinds: kinds.collect(), window: summary.window, old: summary.old };
        Self { sizes: Some(summary.into()), detail, ..Self::default() }
    }
}

/// The error of a task that would succeed with more memory.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Shortage(pub String);

#[derive(Clone, Copy, Default)]
pub struct Sizes {
    pub compressed: u64,
    pub original: u64,
}

impl Sizes {
    pub fn add(&mut self, other: Self) {
        self.compressed = self.compressed.saturating_add(other.compressed);
        self.original = self.original.saturating_add(other.original);
    }
}

impl From<Summary> for Sizes {
    fn from(summary: Summary) -> Self {
        Self { compressed: summary.compressed_bytes, original: summary.original_bytes }
    }
}

/// What compressing has written.
pub struct Encoded {
    pub sizes: Sizes,
    /// The size of its blocks, if memory did not allow the level's own.
    pub smaller_blocks: Option<u64>,
}

impl From<Summary> for Encoded {
    fn from(summary: Summary) -> Self {
        Self { smaller_blocks: summary.smaller_blocks, sizes: summary.into() }
    }
}

impl From<gzip::Summary> for Encoded {
    fn from(summary: gzip::Summary) -> Self {
        let sizes =
            Sizes { compressed: summary.compressed_bytes, original: summary.original_bytes };
        Self { sizes, smaller_blocks: None }
    }
}

impl From<Totals> for Sizes {
    fn from(totals: Totals) -> Self {
        Self { compressed: totals.compressed, original: totals.original }
    }
}

/// What only some actions find out.
#[derive(Default)]
pub enum Detail {
    #[default]
    None,
    Listing {
        /// The number of blocks of each kind.
        kinds: Vec<(&'static str, u64)>,
        /// That of `--long`.
        window: Option<Window>,
        /// The old data that a patch needs.
        old: Option<OldId>,
    },
    Recovery(Recovery),
    /// The source of `--recompress`. The outcome's sizes are those of the new archive.
    Source {
        format: Format,
        bytes: u64,
    },
    /// Bytes of the original a second.
    Speeds {
        compress: f64,
        decompress: f64,
    },
}

impl Detail {
    /// What a recovery found, in one line, if anything was wrong.
    pub fn damage(&self) -> Option<String> {
        let Self::Recovery(recovery) = self else { return None };
        let lost: u64 = recovery.lost.iter().map(|lost| lost.end - lost.start).sum();
        let (saved, end) = (recovery.original_bytes - lost, recovery.original_bytes);
        let mut losses = Vec::new();
        if lost > 0 {
            losses.push(format!("{lost} lost bytes are zeros"));
        }
        if !recovery.unknown_gaps.is_empty() {
            losses.push("joined archives may have left gaps of unknown length".into());
        }
        if recovery.tail_unknown {
            losses.push(format!(
                "the end is missing or damaged, so any bytes from {end} on are lost"
            ));
        }
        if losses.is_empty() {
            losses.push("none is lost".into());
        }
        recovery
            .damaged
            .then(|| format!("damaged: {saved} bytes are intact; {}", losses.join("; ")))
    }
}
