//! Replacing one file by another, so that a whole copy exists at every moment.
//!
//! The steps: create the output privately, write it, check it, copy the metadata, sync, name it,
//! sync its folder, and only then remove the source. Dropping a [`Transaction`] undoes it.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, BufReader, ErrorKind, Seek, Write};
use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Error, Result, anyhow, ensure};

use super::sparse::Sparse;
use super::temporary::TemporaryName;
use crate::cli::common::escape::escaped;
use crate::cli::common::place::{Entry, folder_of};
use crate::cli::hufz::job::source::Source;
use crate::cli::sys::{self, Access, FileId, Handover, Status};

/// The outputs of this run that `-f` could otherwise replace under a second spelling.
static WRITTEN: Mutex<BTreeSet<FileId>> = Mutex::new(BTreeSet::new());

/// Whether a file system has made a file without a name, and then refused to name it.
static LINK_WAS_REFUSED: AtomicBool = AtomicBool::new(false);

/// An output file that does not have its name yet.
pub struct Transaction<'a> {
    file: File,
    /// Absent where the system has files without any name.
    temporary: Option<TemporaryName<'a>>,
    output: Entry<'a>,
    /// What messages call the output.
    path: &'a Path,
    source: &'a Source<'a>,
    policy: Overwrite,
}

/// What to do about a file that has the output's name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Overwrite {
    Never,
    /// `-f`, and the name was free at the start. It is still not taken from a file that came since.
    Unneeded,
    Existing(FileId),
}

/// What is done besides naming the output.
#[derive(Clone, Copy)]
pub struct Ending {
    /// Wait until the output and its name are on disk.
    pub sync: bool,
    pub remove_source: bool,
}

impl<'a> Transaction<'a> {
    pub fn begin(
        output: Entry<'a>,
        path: &'a Path,
        policy: Overwrite,
        source: &'a Source<'a>,
    ) -> Result<Self> {
        if let Overwrite::Existing(id) = policy {
            let written = WRITTEN.lock().unwrap_or_else(PoisonError::into_inner);
            ensure!(!written.contains(&id), "{} is the output of another input", escaped(path));
        }
        let (file, temporary) =
            create(&output, source).with_context(|| format!("cannot create {}", escaped(path)))?;
        Ok(Self { file, temporary, output, path, source, policy })
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    pub fn replaces(&self) -> bool {
        matches!(self.policy, Overwrite::Existing(_))
    }

    /// Gives the finished output its name, if it passes `check`. Returns a note if the output's
    /// file system refused the source's mode or times.
    pub fn commit(
        mut self,
        ending: Ending,
        mut check: impl FnMut(&File) -> Result<()>,
    ) -> Result<Option<String>> {
        let (path, source) = (self.path, self.source);
        let cannot_write = || format!("cannot write {}", escaped(path));
        let metadata_copied = loop {
            check(&self.file)?;
            let handover = self.copy_metadata();
            self.settle(ending).with_context(cannot_write)?;
            if ending.remove_source {
                source.ensure_unchanged()?;
            }
            match self.give_name() {
                Ok(Naming::Done) => break handover.and_then(|it| it.finish(&self.file)),
                Ok(Naming::LinkRefused) => self.copy_to_named_file().with_context(cannot_write)?,
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                    return Err(already_exists(path));
                }
                Err(error) => return Err(Error::new(error).context(cannot_write())),
            }
        };
        if ending.sync {
            let kept = if ending.remove_source { "kept, because " } else { "" };
            // Naming changed the file's link count, which a sync of the folder need not cover.
            sys::sync(&self.file)
                .and_then(|()| self.output.folder.sync(folder_of(self.output.name)))
                .with_context(|| format!("{kept}{} cannot be synced", escaped(path)))?;
        }
        if ending.remove_source {
            source.remove()?;
        }
        let note = |error| format!("cannot copy its mode and times to {}: {error}", escaped(path));
        Ok(metadata_copied.err().map(note))
    }

    fn copy_metadata(&self) -> io::Result<Handover> {
        if !self.source.is_named_file() {
            return Ok(Handover::default());
        }
        let times_copied = sys::copy_times(self.source.status(), &self.file);
        let handover = sys::copy_access(self.source.file(), self.source.status(), &self.file)?;
        times_copied.map(|()| handover)
    }

    /// Brings out the write errors that are still to come.
    fn settle(&self, ending: Ending) -> io::Result<()> {
        if ending.sync {
            sys::sync(&self.file)?;
        }
        sys::close(self.file.try_clone()?)
    }

    fn give_name(&mut self) -> io::Result<Naming> {
        let status = Status::of(&self.file)?;
        self.remember_as_written(&status);
        let replaces = self.replaces();
        let Entry { folder, name } = &self.output;
        let link = |name: &Path| folder.link_unnamed(&self.file, name);
        let temporary = match self.temporary.take() {
            Some(temporary) => Ok(temporary),
            // A link cannot replace a file, nor be announced if the file is read-only. A rename can.
            None if replaces || status.is_read_only() => {
                TemporaryName::beside(&self.output, link).map(|((), temporary)| temporary)
            }
            None => match link(name) {
                Ok(()) => {
                    folder.announce(name);
                    return Ok(Naming::Done);
                }
                Err(error) => Err(error),
            },
        };
        match temporary {
            Ok(temporary) if replaces => temporary.replace_output()?,
            Ok(temporary) => temporary.become_output()?,
            Err(error) if error.kind() == ErrorKind::AlreadyExists => return Err(error),
            Err(_) => return Ok(Naming::LinkRefused),
        }
        // Where a file is identified by its path, renaming has changed its id.
        self.remember_as_written(&Status::of(&self.file)?);
        Ok(Naming::Done)
    }

    fn remember_as_written(&self, status: &Status) {
        if self.policy != Overwrite::Never {
            WRITTEN.lock().unwrap_or_else(PoisonError::into_inner).insert(status.id());
        }
    }

    /// Starts over with a copy, and spares the later outputs that detour.
    fn copy_to_named_file(&mut self) -> io::Result<()> {
        LINK_WAS_REFUSED.store(true, Relaxed);
        let (copy, temporary) = create(&self.output, self.source)?;
        self.file.rewind()?;
        let mut data = BufReader::with_capacity(1 << 20, &self.file);
        if Status::of(&self.file)?.may_have_holes() {
            let mut sparse = Sparse::new(&copy, 0);
            io::copy(&mut data, &mut sparse)?;
            sparse.flush()?;
        } else {
            io::copy(&mut data, &mut &copy)?;
        }
        (self.file, self.temporary) = (copy, temporary);
        Ok(())
    }
}

enum Naming {
    Done,
    LinkRefused,
}

/// A new file for `output`, without a name if that can be had.
fn create<'a>(
    output: &Entry<'a>,
    source: &Source,
) -> io::Result<(File, Option<TemporaryName<'a>>)> {
    let access = if source.has_own_permissions() { Access::Private } else { Access::Usual };
    if !LINK_WAS_REFUSED.load(Relaxed)
        && let Some(file) = output.folder.create_unnamed(folder_of(output.name), access)
    {
        return Ok((file, None));
    }
    let (file, name) =
        TemporaryName::beside(output, |name| output.folder.create_new(name, access))?;
    Ok((file, Some(name)))
}

pub fn already_exists(path: &Path) -> Error {
    anyhow!("{} already exists; use -f to replace it", escaped(path))
}
