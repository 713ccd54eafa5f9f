//! Finding a file again without trusting its path.
//!
//! While a tree is worked on, anyone who may write in it can put a link where a folder was. So a
//! file that a walk has found is reached one folder at a time from the walk's root, through no link.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use crate::cli::sys::{FileId, Folder, Links, Status};

/// Where a file is, or will be. It holds nothing open, so a program may keep any number.
#[derive(Clone)]
pub struct Place {
    path: PathBuf,
    /// Absent for a path that the user gave, which means whatever it leads to.
    folder_path: Option<Arc<FolderPath>>,
}

impl Place {
    pub fn named(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), folder_path: None }
    }

    pub(super) fn found(path: PathBuf, folder_path: &Arc<FolderPath>) -> Self {
        Self { path, folder_path: Some(Arc::clone(folder_path)) }
    }

    /// The place of `path`, which differs from this one's in its last name only.
    pub fn beside(&self, path: PathBuf) -> Self {
        Self { path, folder_path: self.folder_path.clone() }
    }

    /// What messages call it.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether it comes from a walk, not from the user.
    pub fn was_found(&self) -> bool {
        self.folder_path.is_some()
    }

    /// Whether its name may be a link.
    pub fn links(&self) -> Links {
        if self.was_found() { Links::Refuse } else { Links::Follow }
    }

    /// Opens the folder that holds it.
    pub fn reach(&self) -> io::Result<Entry<'_>> {
        Ok(match &self.folder_path {
            None => Entry { folder: Arc::new(Folder::CURRENT), name: &self.path },
            Some(folder_path) => Entry {
                folder: folder_path.open()?,
                name: Path::new(self.path.file_name().unwrap_or_default()),
            },
        })
    }

    /// Opens it for reading. One that a walk found must still be a regular file.
    pub fn open(&self) -> io::Result<(File, Status)> {
        let Entry { folder, name } = self.reach()?;
        let file = folder.open_file(name, self.links())?;
        let status = Status::of(&file)?;
        if self.was_found() && !status.is_file() {
            return Err(io::Error::other("is no longer a regular file"));
        }
        Ok((file, status))
    }
}

/// A name in an open folder. While one exists, other places in that folder are reached for free.
#[derive(Clone)]
pub struct Entry<'a> {
    pub folder: Arc<Folder>,
    pub name: &'a Path,
}

/// The folder that holds `path`.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The path from the root of a walk to one of its folders, by which that can be opened again.
pub(super) struct FolderPath {
    root: Arc<(PathBuf, FileId)>,
    below: PathBuf,
    open: Mutex<Weak<Folder>>,
}

impl FolderPath {
    /// The path of a walk's root `folder`, which is open at `path`.
    pub fn start(path: &Path, folder: &Arc<Folder>) -> io::Result<Arc<Self>> {
        let root = Arc::new((path.to_owned(), folder.own_status()?.id()));
        Ok(Arc::new(Self { root, below: PathBuf::new(), open: Arc::downgrade(folder).into() }))
    }

    /// The path of `folder`, which is open at `name` in this path's folder.
    pub fn extend(&self, name: &Path, folder: &Arc<Folder>) -> Arc<Self> {
        let (root, below) = (Arc::clone(&self.root), self.below.join(name));
        Arc::new(Self { root, below, open: Arc::downgrade(folder).into() })
    }

    /// The open folder, which is shared while anybody holds it.
    pub fn open(&self) -> io::Result<Arc<Folder>> {
        let mut open = self.open.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(folder) = open.upgrade() {
            return Ok(folder);
        }
        let folder = Arc::new(self.reopen().map_err(|error| match error.kind() {
            io::ErrorKind::NotADirectory => io::Error::other("its folder has been replaced"),
            _ => error,
        })?);
        *open = Arc::downgrade(&folder);
        Ok(folder)
    }

    fn reopen(&self) -> io::Result<Folder> {
        let (path, id) = &*self.root;
        let root = Folder::CURRENT.open_folder(path, Links::Follow)?;
        if root.own_status()?.id() != *id {
            return Err(io::ErrorKind::NotADirectory.into());
        }
        self.below
            .iter()
            .try_fold(root, |above, name| above.open_folder(name.as_ref(), Links::Refuse))
    }
}
