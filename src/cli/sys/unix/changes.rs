//! Creating, naming and removing files relative to an open folder.

use std::fs::File;
use std::io;
use std::path::Path;

use rustix::fs::{self, AtFlags, Mode, OFlags};
use rustix::io::Errno;

use super::folder::Folder;
use super::{access, extras, streams};
use crate::cli::sys::types::{Access, Links};

fn creation_mode(access: Access) -> Mode {
    Mode::from_raw_mode(match access {
        Access::Private => 0o600,
        Access::Usual => 0o666,
    })
}

impl Folder {
    /// Creates `name`, which must be free, for writing and reading back.
    pub fn create_new(&self, name: &Path, access: Access) -> io::Result<File> {
        let flags = OFlags::RDWR | OFlags::CREATE | OFlags::EXCL;
        Ok(self.open(name, flags, creation_mode(access))?.into())
    }

    /// A file without a name in the folder `within`, if the system can make one. However the
    /// process dies, such a file leaves nothing behind.
    pub fn create_unnamed(&self, within: &Path, access: Access) -> Option<File> {
        let flags = extras::unnamed_file_flag()? | OFlags::RDWR;
        self.open(within, flags, creation_mode(access)).ok().map(File::from)
    }

    /// Gives a file from [`Folder::create_unnamed`] the name `name`, which must be free.
    pub fn link_unnamed(&self, file: &File, name: &Path) -> io::Result<()> {
        Ok(extras::link_unnamed(file, self.descriptor(), name)?)
    }

    /// Tells whoever watches the folder that `name` has been written and closed, which linking
    /// does not. It works only if the file is writable, and changes nothing.
    pub fn announce(&self, name: &Path) {
        let _ =
            self.open(name, OFlags::WRONLY | OFlags::NOFOLLOW | OFlags::NONBLOCK, Mode::empty());
    }

    /// Opens a FIFO or a device that exists.
    pub fn open_for_writing(&self, name: &Path) -> io::Result<File> {
        Ok(self.open(name, OFlags::WRONLY, Mode::empty())?.into())
    }

    pub fn rename(&self, old: &Path, new: &Path) -> io::Result<()> {
        Ok(fs::renameat(self.descriptor(), old, self.descriptor(), new)?)
    }

    /// Renames by the safest way that the file system has, and fails if `new` exists.
    pub fn rename_unless_taken(&self, old: &Path, new: &Path) -> io::Result<()> {
        let folder = self.descriptor();
        let exclusive = match extras::rename_unless_taken(folder, old, new) {
            Err(refusal) if refusal != Errno::EXIST => {
                fs::linkat(folder, old, folder, new, AtFlags::empty())
            }
            settled => return Ok(settled?),
        };
        match exclusive {
            Ok(()) => self.remove(old),
            Err(_) => match self.status(new, Links::Refuse) {
                Ok(_) => Err(Errno::EXIST.into()),
                Err(error) if error.kind() == io::ErrorKind::NotFound => self.rename(old, new),
                Err(error) => Err(error),
            },
        }
    }

    pub fn remove(&self, name: &Path) -> io::Result<()> {
        Ok(fs::unlinkat(self.descriptor(), name, AtFlags::empty())?)
    }

    /// Creates a folder that is closed to whoever `model` is closed to, but for this user.
    pub fn create_folder(&self, name: &Path, model: Option<&Self>) -> io::Result<()> {
        let make = |mode| fs::mkdirat(self.descriptor(), name, Mode::from_raw_mode(mode));
        let Some(model) = model else { return Ok(make(0o777)?) };
        let status = model.own_status()?;
        make((status.0.st_mode & 0o777) | 0o700)?;
        let folder = self.open_folder(name, Links::Refuse)?;
        let (created, new) = (folder.own_status()?.0, folder.descriptor());
        let same_group = created.st_gid == status.0.st_gid || access::join_group(new, &status);
        match access::share(model.descriptor(), new, created.st_mode & 0o7777, same_group) {
            // The file system has no permissions to set, as with FAT.
            Err(error)
                if matches!(Errno::from_io_error(&error), Some(Errno::PERM | Errno::NOTSUP)) =>
            {
                Ok(())
            }
            shared => shared.map(drop),
        }
    }

    /// Waits until the names in the folder `within` are on disk.
    pub fn sync(&self, within: &Path) -> io::Result<()> {
        let folder = File::from(self.open(within, OFlags::DIRECTORY, Mode::empty())?);
        match streams::sync(&folder) {
            // Some file systems have no such operation, and need none.
            Err(error) if Errno::from_io_error(&error) == Some(Errno::INVAL) => Ok(()),
            synced => synced,
        }
    }
}
