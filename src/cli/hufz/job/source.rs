//! An open input, and what is known about it.

use std::fs::File;
use std::io::{self, ErrorKind, Seek, SeekFrom};

use anyhow::{Context, Result, ensure};

use crate::cli::common::place::{Entry, Place};
use crate::cli::sys::{self, Kind, Links, Status};

/// The files of `/proc` and `/sys`, which state sizes that are not theirs, state no more than this.
const LARGEST_FALSE_SIZE: u64 = 64 << 10;

pub struct Source<'a> {
    /// Absent for standard input.
    entry: Option<Entry<'a>>,
    links: Links,
    file: File,
    /// As it was on opening.
    status: Status,
    /// Where the data begins: standard input may be a file that is partly read.
    start: u64,
}

impl<'a> Source<'a> {
    /// Opens `place`, or else standard input.
    pub fn open(place: Option<&'a Place>) -> Result<Self> {
        let entry = place.map(Place::reach).transpose()?;
        let (mut file, status) = match place {
            Some(place) => place.open()?,
            None => sys::stdin().and_then(|file| Status::of(&file).map(|status| (file, status)))?,
        };
        ensure!(status.kind() != Kind::Folder, "is a folder");
        let start = if place.is_none() && status.is_file() { file.stream_position()? } else { 0 };
        let links = place.map_or(Links::Follow, Place::links);
        Ok(Self { entry, links, file, status, start })
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    pub fn status(&self) -> &Status {
        &self.status
    }

    pub fn start(&self) -> u64 {
        self.start
    }

    /// Whether it is a regular file that was opened by name, and so has metadata to hand on.
    pub fn is_named_file(&self) -> bool {
        self.status.is_file() && self.entry.is_some()
    }

    /// Whether its name is a symbolic link.
    pub fn is_link(&self) -> bool {
        let status = self.entry.as_ref().map(|it| it.folder.status(it.name, Links::Refuse));
        matches!(status, Some(Ok(status)) if status.kind() == Kind::Link)
    }

    /// Whether its permissions protect stored data, as a pipe's do not.
    pub fn has_own_permissions(&self) -> bool {
        self.is_named_file() || self.status.kind() == Kind::Disk
    }

    /// Whether it is a regular file whose stated size can be relied on.
    pub fn has_true_size(&self) -> bool {
        self.status.is_file() && self.status.size() > LARGEST_FALSE_SIZE
    }

    /// Whether writing to the file that `other` describes would change this source.
    /// A terminal or a socket can well be input and output at once.
    pub fn is_stored_in(&self, other: &Status) -> bool {
        matches!(other.kind(), Kind::File | Kind::Disk) && other.may_be(&self.status)
    }

    /// The file at the beginning of its data, if it can be read again.
    pub fn rewound(&self) -> io::Result<Option<&File>> {
        if !self.status.is_file() {
            return Ok(None);
        }
        (&self.file).seek(SeekFrom::Start(self.start))?;
        Ok(Some(&self.file))
    }

    /// Whether a regular file has been written to since it was opened.
    pub fn was_modified(&self) -> bool {
        self.status.is_file()
            && Status::of(&self.file).is_ok_and(|now| now.was_modified_since(&self.status))
    }

    /// Fails unless its name still leads to the very data that was opened.
    pub fn ensure_unchanged(&self) -> Result<&Entry<'a>> {
        let (entry, then) = (self.entry.as_ref().context("has no name")?, &self.status);
        let changed = match entry.folder.status(entry.name, self.links) {
            Err(error) if error.kind() == ErrorKind::NotFound => true,
            now => {
                let now = now.context("kept, because it cannot be checked for changes")?;
                // Removing another of the file's names touches it too.
                let touched = !then.has_several_names() && now.was_touched_since(then);
                now.id() != then.id() || now.was_modified_since(then) || touched
            }
        };
        ensure!(!changed, "changed while it was being read, so it is kept");
        Ok(entry)
    }

    /// Removes it, if it is unchanged.
    pub fn remove(&self) -> Result<()> {
        let Entry { folder, name } = self.ensure_unchanged()?;
        folder.remove(name).context("cannot remove it")
    }
}
