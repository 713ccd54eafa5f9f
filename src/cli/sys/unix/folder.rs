//! Working on names relative to an open folder.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::time::Duration;
use std::{io, thread};

use rustix::fs::{self, AtFlags, CWD, Dir, FileType, Mode, OFlags};
use rustix::io::{Errno, retry_on_intr};

use super::status::{Status, kind_of};
use crate::cli::sys::types::{Kind, Links};

/// The pause between attempts to open a file on which another process holds a lease.
const LEASE_PATIENCE: Duration = Duration::from_millis(10);

/// A folder that stays the same whatever happens to its path.
pub struct Folder(Option<OwnedFd>);

impl Folder {
    /// The working folder, in which any path can be looked up.
    pub const CURRENT: Self = Self(None);

    pub(super) fn descriptor(&self) -> BorrowedFd<'_> {
        self.0.as_ref().map_or(CWD, AsFd::as_fd)
    }

    pub(super) fn open(&self, name: &Path, flags: OFlags, mode: Mode) -> Result<OwnedFd, Errno> {
        let flags = flags | OFlags::CLOEXEC | OFlags::NOCTTY;
        retry_on_intr(|| fs::openat(self.descriptor(), name, flags, mode))
    }

    /// A link that is refused gives [`io::ErrorKind::NotADirectory`].
    pub fn open_folder(&self, name: &Path, links: Links) -> io::Result<Self> {
        let no_link = if links == Links::Refuse { OFlags::NOFOLLOW } else { OFlags::empty() };
        match self.open(name, OFlags::RDONLY | OFlags::DIRECTORY | no_link, Mode::empty()) {
            Err(Errno::LOOP | Errno::MLINK) if links == Links::Refuse => Err(Errno::NOTDIR.into()),
            opened => Ok(Self(Some(opened?))),
        }
    }

    /// Opens `name` for reading. Where links are refused, it does not wait for a FIFO's writer.
    pub fn open_file(&self, name: &Path, links: Links) -> io::Result<File> {
        let flags = match links {
            Links::Follow => OFlags::RDONLY,
            Links::Refuse => OFlags::RDONLY | OFlags::NOFOLLOW | OFlags::NONBLOCK,
        };
        loop {
            match self.open(name, flags, Mode::empty()) {
                // The attempt has asked the holder of a lease to give it up, and the kernel sees
                // to it that this happens.
                Err(Errno::WOULDBLOCK)
                    if links == Links::Refuse && self.status(name, links)?.is_file() =>
                {
                    thread::sleep(LEASE_PATIENCE)
                }
                opened => return Ok(opened?.into()),
            }
        }
    }

    /// Where links are refused, that of a link is its own.
    pub fn status(&self, name: &Path, links: Links) -> io::Result<Status> {
        let flags = match links {
            Links::Follow => AtFlags::empty(),
            Links::Refuse => AtFlags::SYMLINK_NOFOLLOW,
        };
        Ok(Status(fs::statat(self.descriptor(), name, flags)?))
    }

    pub fn own_status(&self) -> io::Result<Status> {
        match &self.0 {
            Some(descriptor) => Ok(Status(fs::fstat(descriptor)?)),
            None => self.status(Path::new("."), Links::Follow),
        }
    }

    /// Its names, in no order.
    pub fn list(&self) -> io::Result<Vec<(OsString, Kind)>> {
        let mut names = Vec::new();
        for entry in Dir::new(self.open(Path::new("."), OFlags::DIRECTORY, Mode::empty())?)? {
            let entry = entry?;
            let name = OsStr::from_bytes(entry.file_name().to_bytes());
            let kind = match entry.file_type() {
                _ if name == "." || name == ".." => continue,
                // Some file systems do not say. If the name has gone, opening it will report that.
                FileType::Unknown => {
                    self.status(name.as_ref(), Links::Refuse).map_or(Kind::File, |it| it.kind())
                }
                known => kind_of(known),
            };
            names.push((name.to_owned(), kind));
        }
        Ok(names)
    }
}
