//! Opening the place where one task's data goes, and refusing the places that would cost data.

mod sparse;
mod temporary;
mod transaction;

use std::fs::File;
use std::io::{self, ErrorKind, IoSlice, IsTerminal, Write};

use anyhow::{Context, Result, bail, ensure};

use super::pipe::Traffic;
use super::source::Source;
use crate::cli::common::escape::escaped;
use crate::cli::common::place::{Entry, Place};
use crate::cli::common::streams::Blocking;
use crate::cli::hufz::args::Settings;
use crate::cli::hufz::plan::Target;
use crate::cli::sys::{self, Folder, Kind, Links, Status};
use sparse::Sparse;
pub use transaction::{Ending, already_exists};
use transaction::{Overwrite, Transaction};

const OLD_FILE: &str = "the old file of --patch-from, which is never overwritten";

pub enum Output<'a> {
    Nowhere,
    InPlace(InPlace),
    New(Transaction<'a>),
}

impl<'a> Output<'a> {
    pub fn open(target: &'a Target, source: &'a Source<'a>, settings: &Settings) -> Result<Self> {
        match target {
            Target::Stdout => {
                Self::in_place(sys::stdout().context("cannot write to stdout")?, source, settings)
            }
            Target::Chosen(place) => match sys::descriptor_named(place.path()) {
                Some(file) => {
                    let file =
                        file.with_context(|| format!("cannot open {}", escaped(place.path())))?;
                    Self::in_place(file, source, settings)
                }
                // The user named it, and may mean a link to a device.
                None => Self::at(place, Links::Follow, source, settings),
            },
            // Anyone may have put a link where the output's name falls.
            Target::Derived(place) => Self::at(place, Links::Refuse, source, settings),
            _ => Ok(Self::Nowhere),
        }
    }

    /// `links` is about links to devices and FIFOs. A link to a regular file is always replaced.
    fn at(
        place: &'a Place,
        links: Links,
        source: &'a Source<'a>,
        settings: &Settings,
    ) -> Result<Self> {
        let (path, shown) = (place.path(), escaped(place.path()));
        let output = place.reach().with_context(|| format!("cannot create {shown}"))?;
        let Entry { folder, name } = &output;
        let entry = match folder.status(name, Links::Refuse) {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                let policy = if settings.force { Overwrite::Unneeded } else { Overwrite::Never };
                return Transaction::begin(output, path, policy, source).map(Self::New);
            }
            entry => entry.with_context(|| format!("cannot create {shown}"))?,
        };
        // A dangling link leads nowhere, and is replaced like a file.
        if let Ok(existing) = folder.status(name, Links::Follow) {
            ensure!(!source.is_stored_in(&existing), "the output {shown} is the input itself");
            ensure!(!settings.is_old_file(&existing), "the output {shown} is {OLD_FILE}");
            let kind = existing.kind();
            ensure!(kind != Kind::Folder, "{shown} is a folder; --output-dir writes into one");
            let (follow, is_link) = (links == Links::Follow, entry.kind() == Kind::Link);
            if follow
                && is_link
                && let Some(stream) = standard_stream(&existing)
            {
                return Self::in_place(stream, source, settings);
            }
            if kind != Kind::File && (follow || !is_link) {
                let harmless = follow && kind != Kind::Disk;
                ensure!(
                    harmless || settings.force,
                    "{shown} already exists; use -f to write to it"
                );
                let file = folder.open_for_writing(name);
                let file = file.with_context(|| format!("cannot open {shown}"))?;
                let expected = if follow { existing } else { entry };
                let opened = Status::of(&file)?;
                let is_same = opened.id() == expected.id() && opened.kind() == kind;
                ensure!(is_same, "{shown} was replaced while it was being opened");
                return Self::in_place(file, source, settings);
            }
        }
        if !settings.force {
            return Err(already_exists(path));
        }
        Transaction::begin(output, path, Overwrite::Existing(entry.id()), source).map(Self::New)
    }

    fn in_place(file: File, source: &Source, settings: &Settings) -> Result<Self> {
        let status = Status::of(&file)?;
        ensure!(!source.is_stored_in(&status), "the output is the input itself");
        ensure!(!settings.is_old_file(&status), "the output is {OLD_FILE}");
        ensure!(!settings.verify, "--verify can read back only a regular output file");
        ensure!(!settings.skip_larger, "--skip-larger can take back only a regular output file");
        if settings.action.compresses() && !settings.force && file.is_terminal() {
            bail!("compressed data is not written to a terminal; redirect it, or use -f");
        }
        Ok(Self::InPlace(InPlace { file, status }))
    }

    /// Whether it is a new file that takes no other's place.
    pub fn has_free_name(&self) -> bool {
        matches!(self, Self::New(transaction) if !transaction.replaces())
    }

    /// An unbuffered writer, which must be flushed. With `holes`, it makes them where it can.
    pub fn writer(&self, holes: bool) -> Box<dyn Write + Send + '_> {
        let (file, position) = match self {
            Self::Nowhere => return Box::new(io::sink()),
            Self::New(transaction) => (transaction.file(), holes.then_some(0)),
            Self::InPlace(InPlace { file, status }) => {
                (file, holes.then(|| sys::position_for_holes(file, status)).flatten())
            }
        };
        match position {
            Some(position) => Box::new(Sparse::new(file, position)),
            None => Box::new(Plain(file, Traffic::default())),
        }
    }
}

/// Standard output, a FIFO or a device: written in place, and never replaced or changed.
pub struct InPlace {
    file: File,
    status: Status,
}

impl InPlace {
    /// Brings out the write errors that are still to come. With `sync`, waits for the disk.
    pub fn close(self, sync: bool) -> io::Result<()> {
        if sync && self.status.kind() != Kind::Stream {
            sys::sync(&self.file)?;
        }
        sys::close(self.file)
    }
}

/// Writes every byte, to what may be a pipe.
struct Plain<'a>(&'a File, Traffic);

impl Write for Plain<'_> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        Blocking(self.0).write(data).inspect(|&len| self.1.count(self.0, len))
    }

    fn write_vectored(&mut self, parts: &[IoSlice<'_>]) -> io::Result<usize> {
        Blocking(self.0).write_vectored(parts).inspect(|&len| self.1.count(self.0, len))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Whether the data for `target` would end up on standard output.
pub fn leads_to_stdout(target: &Target) -> bool {
    let Target::Chosen(place) = target else { return matches!(target, Target::Stdout) };
    let status = match sys::descriptor_named(place.path()) {
        Some(file) => file.and_then(|file| Status::of(&file)),
        None if place.path().is_symlink() => Folder::CURRENT.status(place.path(), Links::Follow),
        None => return false,
    };
    status.is_ok_and(|file| sys::stdout().is_ok_and(|stdout| is_open_on(&stdout, &file)))
}

/// Standard output or error, if it is open on `file`. A link may lead to either.
fn standard_stream(file: &Status) -> Option<File> {
    [sys::stdout(), sys::stderr().try_clone()].into_iter().flatten().find(|it| is_open_on(it, file))
}

fn is_open_on(stream: &File, file: &Status) -> bool {
    Status::of(stream).is_ok_and(|stream| stream.id() == file.id())
}
