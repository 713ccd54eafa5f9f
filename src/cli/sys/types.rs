//! The types that mean the same on every system.

/// The same for two paths or descriptors exactly when they lead to one file.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct FileId {
    pub(super) device: u64,
    pub(super) inode: u128,
}

#[cfg(any(windows, test))]
impl FileId {
    /// The identity of a file on Windows, from the id that its file system states and from its
    /// final path. WebDAV states 0 for every file, and some shares state another id at each opening,
    /// so there the path decides.
    pub(super) fn on_windows(stated: Self, final_path: Option<&str>) -> Self {
        use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
        /// No volume has this number, as theirs have 32 bits.
        const BY_PATH: u64 = u64::MAX;
        match final_path {
            Some(path) if stated.inode == 0 || path.starts_with(r"\\?\UNC\") => {
                let hasher = BuildHasherDefault::<DefaultHasher>::default();
                Self { device: BY_PATH, inode: hasher.hash_one(path.to_uppercase()).into() }
            }
            _ => stated,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A regular file.
    File,
    Folder,
    /// A symbolic link, or a junction of Windows.
    Link,
    /// A block device.
    #[cfg_attr(windows, allow(dead_code, reason = "raw disks are not opened there"))]
    Disk,
    /// A pipe, a socket, a terminal or another device that stores nothing.
    Stream,
}

/// What to do if the last name in a path is a symbolic link.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Links {
    Follow,
    Refuse,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Read,
    Write,
}

/// Who may read a new file while it is being written.
#[derive(Clone, Copy)]
pub enum Access {
    /// Its owner alone.
    Private,
    /// Whoever the umask allows.
    Usual,
}

#[cfg(test)]
mod tests {
    use super::FileId;

    #[test]
    fn final_paths_decide_where_windows_has_no_reliable_id() {
        let id = |inode, path| FileId::on_windows(FileId { device: 7, inode }, Some(path));
        assert!(id(0, r"\\?\W:\a") != id(0, r"\\?\W:\a.hufz"));
        assert!(id(0, r"\\?\W:\a") == id(0, r"\\?\W:\A"));
        assert!(id(1, r"\\?\UNC\host\share\a") == id(2, r"\\?\UNC\host\share\a"));
        assert!(id(1, r"\\?\C:\a") == id(1, r"\\?\C:\hard link"));
        assert!(id(1, r"\\?\C:\a") != id(2, r"\\?\C:\a"));
    }
}
