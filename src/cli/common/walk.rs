//! Walking a tree by descriptor: no link below its root is followed, whenever it appears.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::place::{FolderPath, Place};
use crate::cli::sys::{Folder, Kind, Links};

/// One step of a [`Walk`]. FIFOs and devices are passed over.
pub enum Found {
    File(Place),
    /// A folder, the root included. Its contents come next, unless [`Walk::skip_folder`] is called.
    Folder(PathBuf, Arc<Folder>),
    /// A symbolic link, which is not followed.
    Link(PathBuf),
    Unreadable(PathBuf, io::Error),
}

/// What is in a tree, depth first and sorted by name. It keeps one folder open, at any depth.
pub struct Walk {
    unopened_root: Option<PathBuf>,
    levels: Vec<Level>,
    /// The folder of the latest step, so that the files in it are reached for free.
    held: Option<Arc<Folder>>,
}

struct Level {
    path: PathBuf,
    folder_path: Arc<FolderPath>,
    /// What is yet to be visited, from last to first.
    names: Vec<(OsString, Kind)>,
}

impl Walk {
    /// `root` itself may be a link to a folder.
    pub fn new(root: &Path) -> Self {
        Self { unopened_root: Some(root.to_owned()), levels: Vec::new(), held: None }
    }

    /// Leaves out the contents of the folder that was just found.
    pub fn skip_folder(&mut self) {
        self.levels.pop();
    }

    fn enter(&mut self, path: PathBuf) -> Found {
        match self.open(&path) {
            Ok((folder, level)) => {
                self.levels.push(level);
                self.held = Some(Arc::clone(&folder));
                Found::Folder(path, folder)
            }
            Err(error) => Found::Unreadable(path, error),
        }
    }

    fn open(&self, path: &Path) -> io::Result<(Arc<Folder>, Level)> {
        let (folder, folder_path);
        if let Some(above) = self.levels.last() {
            let name = Path::new(path.file_name().unwrap_or_default());
            folder = Arc::new(above.folder_path.open()?.open_folder(name, Links::Refuse)?);
            folder_path = above.folder_path.extend(name, &folder);
        } else {
            folder = Arc::new(Folder::CURRENT.open_folder(path, Links::Follow)?);
            folder_path = FolderPath::start(path, &folder)?;
        }
        let mut names = folder.list()?;
        names.sort_unstable_by(|(a, _), (b, _)| b.cmp(a));
        Ok((folder, Level { path: path.to_owned(), folder_path, names }))
    }
}

impl Iterator for Walk {
    type Item = Found;

    fn next(&mut self) -> Option<Found> {
        if let Some(root) = self.unopened_root.take() {
            return Some(self.enter(root));
        }
        loop {
            let level = self.levels.last_mut()?;
            match level.names.pop() {
                Some((name, Kind::File)) => {
                    // A failure comes up again when the file is opened.
                    self.held = level.folder_path.open().ok();
                    return Some(Found::File(Place::found(
                        level.path.join(name),
                        &level.folder_path,
                    )));
                }
                Some((name, Kind::Folder)) => {
                    let path = level.path.join(name);
                    return Some(self.enter(path));
                }
                Some((name, Kind::Link)) => return Some(Found::Link(level.path.join(name))),
                Some(_) => {}
                None => drop(self.levels.pop()),
            }
        }
    }
}
