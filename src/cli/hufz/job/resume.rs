//! Finishing a `--recompress` whose output an earlier run has written.
//!
//! A run without `--rm`, or one that is stopped just after naming an output, leaves a source beside
//! its conversion. The next run accepts that output once it has checked it, rather than refuse it as
//! any other file that exists.

use std::fs::File;

use anyhow::{Context, Result};

use super::source::Source;
use crate::cli::common::escape::escaped;
use crate::cli::common::place::{Entry, Place, folder_of};
use crate::cli::sys::{self, Links, Status};

/// A regular file under the output's name with the source's modification time, as a conversion has.
pub struct EarlierOutput<'a> {
    place: &'a Place,
    entry: Entry<'a>,
    pub file: File,
    pub size: u64,
}

impl<'a> EarlierOutput<'a> {
    pub fn find(place: &'a Place, source: &Source) -> Option<Self> {
        let fits = |status: &Status| {
            status.is_file()
                && status.has_modification_time_of(source.status())
                && !source.is_stored_in(status)
        };
        let entry = place.reach().ok()?;
        // Opening a FIFO or a device could have effects.
        entry.folder.status(entry.name, Links::Refuse).ok().filter(fits)?;
        let file = entry.folder.open_file(entry.name, Links::Refuse).ok()?;
        let size = Status::of(&file).ok().filter(fits)?.size();
        Some(Self { place, entry, file, size })
    }

    /// Waits until it and its name are on disk.
    pub fn sync(&self) -> Result<()> {
        let Entry { folder, name } = &self.entry;
        // Windows syncs only a file that is open for writing.
        sys::sync(&self.file)
            .or_else(|error| {
                if cfg!(windows) { sys::sync(&folder.open_for_writing(name)?) } else { Err(error) }
            })
            .and_then(|()| folder.sync(folder_of(name)))
            .with_context(|| {
                format!("kept, because {} cannot be synced", escaped(self.place.path()))
            })
    }
}
