//! What is known about a file.

use std::fs::File;
use std::io;

use rustix::fs::{FileType, Stat};

use crate::cli::sys::types::{FileId, Kind};

/// A file's metadata. Unlike the standard library's, it can be had by a name in an open folder.
#[derive(Clone, Copy)]
pub struct Status(pub(super) Stat);

#[allow(clippy::unnecessary_cast, reason = "the fields' types differ between systems")]
impl Status {
    pub fn of(file: &File) -> io::Result<Self> {
        Ok(Self(rustix::fs::fstat(file)?))
    }

    pub fn kind(&self) -> Kind {
        kind_of(FileType::from_raw_mode(self.0.st_mode))
    }

    pub fn is_file(&self) -> bool {
        self.kind() == Kind::File
    }

    pub fn id(&self) -> FileId {
        FileId { device: self.0.st_dev as u64, inode: self.0.st_ino as u128 }
    }

    /// Whether both may describe one file.
    pub fn may_be(&self, other: &Self) -> bool {
        self.id() == other.id()
    }

    /// The length that it states, which is wrong for the files of `/proc` and `/sys`.
    pub fn size(&self) -> u64 {
        self.0.st_size as u64
    }

    /// Whether it takes less room than its size, as a file with holes does.
    pub fn may_have_holes(&self) -> bool {
        self.is_file() && (self.0.st_blocks as u64) < self.size() / 512
    }

    /// Whether even its owner may not write to it.
    pub fn is_read_only(&self) -> bool {
        self.0.st_mode & 0o200 == 0
    }

    pub fn has_several_names(&self) -> bool {
        self.0.st_nlink > 1
    }

    /// Whether the data may have been written to since `earlier`.
    pub fn was_modified_since(&self, earlier: &Self) -> bool {
        self.size() != earlier.size() || !self.has_modification_time_of(earlier)
    }

    pub fn has_modification_time_of(&self, other: &Self) -> bool {
        (self.0.st_mtime, self.0.st_mtime_nsec) == (other.0.st_mtime, other.0.st_mtime_nsec)
    }

    /// Whether anything changed since `earlier`. No program can hide that by setting the times.
    pub fn was_touched_since(&self, earlier: &Self) -> bool {
        let state = |Self(it): &Self| (it.st_ctime, it.st_ctime_nsec);
        state(self) != state(earlier)
    }
}

pub(super) fn kind_of(file_type: FileType) -> Kind {
    match file_type {
        FileType::RegularFile => Kind::File,
        FileType::Directory => Kind::Folder,
        FileType::Symlink => Kind::Link,
        FileType::BlockDevice => Kind::Disk,
        _ => Kind::Stream,
    }
}
