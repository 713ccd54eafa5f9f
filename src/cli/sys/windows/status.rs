//! What is known about a file.

use std::fs::File;
use std::io;

use windows_sys::Win32::Foundation::ERROR_INVALID_HANDLE;
use windows_sys::Win32::Storage::FileSystem::{
    FILE_ATTRIBUTE_DIRECTORY, FILE_ATTRIBUTE_READONLY, FILE_ATTRIBUTE_REPARSE_POINT,
    FILE_BASIC_INFO,
};

use super::calls;
use crate::cli::sys::types::{FileId, Kind};

/// A file's metadata. The standard library's lacks the identity and the number of names.
#[derive(Clone, Copy)]
pub struct Status {
    kind: Kind,
    id: FileId,
    /// What the file system gives as the id, reliable or not.
    stated_id: FileId,
    size: u64,
    names: u32,
    pub(super) basic: FILE_BASIC_INFO,
}

impl Status {
    pub fn of(file: &File) -> io::Result<Self> {
        if !calls::is_on_disk(file)? {
            return Ok(Self::of_stream());
        }
        let facts = match calls::file_information(file) {
            // The handle is valid, as it has a type. This is Wine, and a Unix shell opened the file.
            Err(error) if error.raw_os_error() == Some(ERROR_INVALID_HANDLE as i32) => {
                return Ok(Self::of_stream());
            }
            facts => facts?,
        };
        let basic = calls::basic_information(file)?;
        let has = |attribute| facts.dwFileAttributes & attribute != 0;
        // Junctions count as links. Other reparse points, such as files in a cloud, do not.
        let kind = if has(FILE_ATTRIBUTE_REPARSE_POINT) && file.metadata()?.is_symlink() {
            Kind::Link
        } else if has(FILE_ATTRIBUTE_DIRECTORY) {
            Kind::Folder
        } else {
            Kind::File
        };
        let joined = |high, low| (u64::from(high) << 32) | u64::from(low);
        // Only the long identifier is unique on ReFS, and FAT has only the short one.
        let inode = match calls::long_id(file).map(|it| u128::from_le_bytes(it.FileId.Identifier)) {
            Ok(0) | Err(_) => joined(facts.nFileIndexHigh, facts.nFileIndexLow).into(),
            Ok(long) => long,
        };
        let stated_id = FileId { device: facts.dwVolumeSerialNumber.into(), inode };
        Ok(Self {
            kind,
            id: FileId::on_windows(stated_id, calls::final_path(file).as_deref()),
            stated_id,
            size: joined(facts.nFileSizeHigh, facts.nFileSizeLow),
            names: facts.nNumberOfLinks,
            basic,
        })
    }

    /// Pipes, consoles and `NUL` have no metadata, and so all look alike.
    pub(super) fn of_stream() -> Self {
        let id = FileId { device: 0, inode: 0 };
        Self {
            kind: Kind::Stream,
            id,
            stated_id: id,
            size: 0,
            names: 1,
            basic: FILE_BASIC_INFO::default(),
        }
    }

    pub fn kind(&self) -> Kind {
        self.kind
    }

    pub fn is_file(&self) -> bool {
        self.kind == Kind::File
    }

    pub fn id(&self) -> FileId {
        self.id
    }

    /// Whether both may describe one file. A share can be reached by several final paths, so equal
    /// stated ids count too.
    pub fn may_be(&self, other: &Self) -> bool {
        self.id == other.id || (self.stated_id.inode != 0 && self.stated_id == other.stated_id)
    }

    pub fn size(&self) -> u64 {
        self.size
    }

    pub fn may_have_holes(&self) -> bool {
        false
    }

    pub fn is_read_only(&self) -> bool {
        self.basic.FileAttributes & FILE_ATTRIBUTE_READONLY != 0
    }

    pub(super) fn is_reparse_point(&self) -> bool {
        self.basic.FileAttributes & FILE_ATTRIBUTE_REPARSE_POINT != 0
    }

    pub fn has_several_names(&self) -> bool {
        self.names > 1
    }

    /// Whether the data may have been written to since `earlier`.
    pub fn was_modified_since(&self, earlier: &Self) -> bool {
        self.size != earlier.size || !self.has_modification_time_of(earlier)
    }

    pub fn has_modification_time_of(&self, other: &Self) -> bool {
        self.basic.LastWriteTime == other.basic.LastWriteTime
    }

    /// Whether anything changed since `earlier`.
    pub fn was_touched_since(&self, earlier: &Self) -> bool {
        self.basic.ChangeTime != earlier.basic.ChangeTime
    }
}
