//! Creating, naming and removing files in an open folder.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::os::windows::fs::OpenOptionsExt;
use std::path::Path;

use windows_sys::Win32::Foundation::{
    ERROR_ACCESS_DENIED, ERROR_INVALID_FUNCTION, ERROR_INVALID_PARAMETER, ERROR_NOT_SUPPORTED,
};
use windows_sys::Win32::Storage::FileSystem::{FILE_FLAG_BACKUP_SEMANTICS, FILE_SHARE_DELETE};

use super::calls;
use super::folder::Folder;
use super::names::verbatim;
use crate::cli::sys::types::Access;

impl Folder {
    /// Creates `name`, which must be free, for writing and reading back. While it is open, nobody
    /// else can read or write it, whatever the `Access`; but it can be renamed and removed.
    pub fn create_new(&self, name: &Path, _access: Access) -> io::Result<File> {
        let mut options = File::options();
        options.read(true).write(true).create_new(true).share_mode(FILE_SHARE_DELETE);
        options.open(self.path_of(name))
    }

    /// Windows has no files without a name.
    pub fn create_unnamed(&self, _within: &Path, _access: Access) -> Option<File> {
        None
    }

    pub fn link_unnamed(&self, _file: &File, _name: &Path) -> io::Result<()> {
        Err(ErrorKind::Unsupported.into())
    }

    pub fn announce(&self, _name: &Path) {}

    /// Opens a pipe or a device that exists.
    pub fn open_for_writing(&self, name: &Path) -> io::Result<File> {
        File::options().write(true).open(self.path_of(name))
    }

    pub fn rename(&self, old: &Path, new: &Path) -> io::Result<()> {
        let (old, new) = (self.path_of(old), self.path_of(new));
        even_if_read_only(&new, || fs::rename(&old, &new))
    }

    /// Renames, and fails if `new` exists.
    pub fn rename_unless_taken(&self, old: &Path, new: &Path) -> io::Result<()> {
        let (old, new) = (verbatim(&self.path_of(old))?, verbatim(&self.path_of(new))?);
        calls::move_unless_taken(old.as_os_str(), new.as_os_str())
    }

    pub fn remove(&self, name: &Path) -> io::Result<()> {
        let path = self.path_of(name);
        even_if_read_only(&path, || fs::remove_file(&path))
    }

    /// Creates a folder, which takes its permissions from the one above it.
    pub fn create_folder(&self, name: &Path, _model: Option<&Self>) -> io::Result<()> {
        fs::create_dir(self.path_of(name))
    }

    /// Waits until the names in the folder `within` are on disk, where that can be asked for.
    /// Windows promises only that flushing a file covers its metadata, which callers do as well.
    pub fn sync(&self, within: &Path) -> io::Result<()> {
        const REFUSALS: [u32; 4] = [
            ERROR_ACCESS_DENIED,
            ERROR_INVALID_FUNCTION,
            ERROR_INVALID_PARAMETER,
            ERROR_NOT_SUPPORTED,
        ];
        let mut options = File::options();
        options.write(true).custom_flags(FILE_FLAG_BACKUP_SEMANTICS);
        let Ok(folder) = options.open(self.path_of(within)) else { return Ok(()) };
        match folder.sync_all() {
            Err(error) if REFUSALS.iter().any(|&it| error.raw_os_error() == Some(it as i32)) => {
                Ok(())
            }
            synced => synced,
        }
    }
}

/// Runs `unlink`, which takes the name `path` from its file. The read-only attribute forbids that
/// on Windows, so it is lifted if need be, and put back after a failure.
fn even_if_read_only(path: &Path, unlink: impl Fn() -> io::Result<()>) -> io::Result<()> {
    let refusal = match unlink() {
        Err(error) if error.kind() == ErrorKind::PermissionDenied => error,
        settled => return settled,
    };
    let before = match fs::symlink_metadata(path) {
        Ok(file) if file.is_file() && file.permissions().readonly() => file.permissions(),
        _ => return Err(refusal),
    };
    let mut writable = before.clone();
    #[allow(clippy::permissions_set_readonly_false, reason = "it lets nobody in on Windows")]
    writable.set_readonly(false);
    fs::set_permissions(path, writable)?;
    unlink().inspect_err(|_| drop(fs::set_permissions(path, before)))
}
