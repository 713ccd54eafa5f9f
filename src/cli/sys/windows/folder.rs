//! Working on names in an open folder.
//!
//! Windows looks names up by whole paths. But a folder that is open without `FILE_SHARE_DELETE`
//! can be neither renamed nor removed, so its path goes on leading to it.

use std::borrow::Cow;
use std::ffi::OsString;
use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind};
use std::os::windows::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use windows_sys::Win32::Storage::FileSystem::{
    FILE_FLAG_BACKUP_SEMANTICS, FILE_FLAG_OPEN_REPARSE_POINT, FILE_SHARE_READ, FILE_SHARE_WRITE,
};

use super::names::{has_wildcards, is_stream, verbatim};
use super::status::Status;
use crate::cli::sys::types::{Kind, Links};

/// A folder that stays the same while this exists.
pub struct Folder(Option<Arc<Pinned>>);

struct Pinned {
    path: PathBuf,
    handle: File,
    /// Keeps the folders on the way here in their places too.
    _above: Option<Arc<Pinned>>,
}

impl Folder {
    /// The working folder, in which any path can be looked up.
    pub const CURRENT: Self = Self(None);

    pub(super) fn path_of<'a>(&self, name: &'a Path) -> Cow<'a, Path> {
        self.0.as_ref().map_or(name.into(), |folder| folder.path.join(name).into())
    }

    /// Opens a file or a folder. Where links are refused, it opens a link itself.
    fn open(&self, name: &Path, options: &mut OpenOptions, links: Links) -> io::Result<File> {
        let itself = if links == Links::Refuse { FILE_FLAG_OPEN_REPARSE_POINT } else { 0 };
        match options.custom_flags(FILE_FLAG_BACKUP_SEMANTICS | itself).open(self.path_of(name)) {
            Err(error) if error.kind() == ErrorKind::InvalidFilename && has_wildcards(name) => {
                Err(io::Error::new(ErrorKind::NotFound, "no file matches"))
            }
            opened => opened,
        }
    }

    /// A link that is refused gives [`ErrorKind::NotADirectory`].
    pub fn open_folder(&self, name: &Path, links: Links) -> io::Result<Self> {
        let mut options = File::options();
        options.read(true).share_mode(FILE_SHARE_READ | FILE_SHARE_WRITE);
        let handle = self.open(name, &mut options, links)?;
        if Status::of(&handle)?.kind() != Kind::Folder {
            return Err(ErrorKind::NotADirectory.into());
        }
        let path = self.path_of(name);
        let path = match links {
            // A link on the way could be changed later. Not every driver can resolve one.
            Links::Follow => fs::canonicalize(&path).or_else(|_| verbatim(&path))?,
            Links::Refuse => path.into_owned(),
        };
        Ok(Self(Some(Arc::new(Pinned { path, handle, _above: self.0.clone() }))))
    }

    /// Opens `name` for reading.
    pub fn open_file(&self, name: &Path, links: Links) -> io::Result<File> {
        let file = self.open(name, File::options().read(true), links)?;
        if links == Links::Follow {
            return Ok(file);
        }
        let status = Status::of(&file)?;
        if !status.is_file() || !status.is_reparse_point() {
            return Ok(file);
        }
        // This is the stub of a file that is deduplicated or in a cloud, and may lack the data.
        let whole = self.open_file(name, Links::Follow)?;
        if Status::of(&whole)?.id() != status.id() {
            return Err(io::Error::other("was replaced while it was being opened"));
        }
        Ok(whole)
    }

    /// Where links are refused, that of a link is its own.
    pub fn status(&self, name: &Path, links: Links) -> io::Result<Status> {
        if is_stream(&self.path_of(name)) {
            return Ok(Status::of_stream());
        }
        // Asking for no access conflicts with no other program's.
        Status::of(&self.open(name, File::options().access_mode(0), links)?)
    }

    pub fn own_status(&self) -> io::Result<Status> {
        match &self.0 {
            Some(folder) => Status::of(&folder.handle),
            None => self.status(Path::new("."), Links::Follow),
        }
    }

    /// Its names, in no order.
    pub fn list(&self) -> io::Result<Vec<(OsString, Kind)>> {
        let mut names = Vec::new();
        for entry in fs::read_dir(self.0.as_ref().map_or(Path::new("."), |it| &it.path))? {
            let entry = entry?;
            let kind = match entry.file_type()? {
                kind if kind.is_symlink() => Kind::Link,
                kind if kind.is_dir() => Kind::Folder,
                _ => Kind::File,
            };
            names.push((entry.file_name(), kind));
        }
        Ok(names)
    }
}
