//! Finding the files that each name stands for, and naming their outputs.

use std::collections::HashSet;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use anyhow::{Context, Error, Result};

use super::task::{Target, Task};
use crate::cli::common::escape::escaped;
use crate::cli::common::place::{Place, folder_of};
use crate::cli::common::walk::{Found, Walk};
use crate::cli::hufz::args::{Destination, Settings};
use crate::cli::sys::{FileId, Folder, Kind, Links, Status};

pub struct Planner<'a> {
    settings: &'a Settings,
    tasks: Vec<Task>,
    /// The folder of `--output-dir`, which no walk enters.
    output_folder: Option<FileId>,
    /// The names given to outputs so far.
    claimed: HashSet<PathBuf>,
}

impl<'a> Planner<'a> {
    pub fn new(settings: &'a Settings) -> Result<Self> {
        let mut planner =
            Self { settings, tasks: Vec::new(), output_folder: None, claimed: HashSet::new() };
        if let Destination::Folder(folder) = &settings.destination {
            planner.create_folder(folder, None)?;
            planner.output_folder = Some(status(folder)?.id());
        }
        Ok(planner)
    }

    pub fn finish(self) -> Vec<Task> {
        self.tasks
    }

    pub fn add_stdin(&mut self) {
        let target = self.fixed_target().unwrap_or(Target::Stdout);
        self.tasks.push(Task { input: None, target });
    }

    pub fn add_named(&mut self, name: &Path) {
        let input = Place::named(name);
        let target = match status(name).map(|status| status.kind()) {
            Err(error) => match self.archive_of(name, &error) {
                Some(archive) => return self.add_named(&archive),
                None => Target::Refused(error.to_string()),
            },
            Ok(Kind::Folder) if self.settings.inputs.recursive => return self.add_tree(name),
            Ok(Kind::Folder) => Target::Refused("is a folder; use -r for the files in it".into()),
            Ok(Kind::File) => self.target(&input, last_part(name)),
            Ok(_) => self.fixed_target().unwrap_or_else(|| {
                Target::Refused("is not a regular file; use -c or -o to read it".into())
            }),
        };
        self.tasks.push(Task { input: Some(input), target });
    }

    /// The archive that is meant where `hufz -d f` finds no `f`.
    fn archive_of(&self, name: &Path, error: &io::Error) -> Option<PathBuf> {
        let is_missing = error.kind() == ErrorKind::NotFound && name.file_name().is_some();
        let mut candidates = self.settings.suffix.archive_names(name);
        (is_missing && self.settings.action.reads_archives())
            .then(|| candidates.find(|it| status(it).is_ok_and(|status| status.is_file())))?
    }

    fn add_tree(&mut self, root: &Path) {
        let mirrored = |path: &Path| last_part(root).join(path.strip_prefix(root).unwrap_or(path));
        let mut walk = Walk::new(root);
        while let Some(found) = walk.next() {
            match found {
                Found::File(input) if self.is_wanted(input.path()) => {
                    let target = self.target(&input, &mirrored(input.path()));
                    self.tasks.push(Task { input: Some(input), target });
                }
                Found::File(_) | Found::Link(_) => {}
                Found::Folder(path, folder) => {
                    match self.mirror(&folder, &mirrored(&path), path == root) {
                        Ok(true) => continue,
                        Ok(false) => {}
                        Err(error) => self.refuse(path, error),
                    }
                    walk.skip_folder();
                }
                Found::Unreadable(path, error) => self.refuse(path, error.into()),
            }
        }
    }

    /// Whether `-r` takes a file of this name.
    fn is_wanted(&self, path: &Path) -> bool {
        let Settings { action, suffix, coding, .. } = self.settings;
        if action.reads_archives() {
            suffix.format_of(path) == Some(coding.format)
        } else {
            !suffix.is_compressed(path)
        }
    }

    /// Mirrors `folder` under `--output-dir`, and says whether the walk goes into it.
    fn mirror(&self, folder: &Folder, mirrored: &Path, is_root: bool) -> Result<bool> {
        let Destination::Folder(output) = &self.settings.destination else { return Ok(true) };
        if !is_root && Some(folder.own_status()?.id()) == self.output_folder {
            return Ok(false);
        }
        self.create_folder(&output.join(mirrored), Some(folder))?;
        Ok(true)
    }

    /// Creates the folder `path` and its missing parents, no more open than `model`.
    fn create_folder(&self, path: &Path, model: Option<&Folder>) -> Result<()> {
        if path.is_dir() {
            return Ok(());
        }
        let parent = folder_of(path);
        if parent != path {
            self.create_folder(parent, None)?;
        }
        match Folder::CURRENT.create_folder(path, model) {
            // Another process may have been quicker.
            Err(error) if error.kind() == ErrorKind::AlreadyExists && path.is_dir() => Ok(()),
            Ok(()) if self.settings.syncs(self.settings.remove) => Folder::CURRENT.sync(parent),
            created => created,
        }
        .with_context(|| format!("cannot create the folder {}", escaped(path)))
    }

    fn refuse(&mut self, path: PathBuf, error: Error) {
        let target = Target::Refused(format!("{error:#}"));
        self.tasks.push(Task { input: Some(Place::named(path)), target });
    }

    /// The target, where it does not depend on the input's name.
    fn fixed_target(&self) -> Option<Target> {
        match &self.settings.destination {
            Destination::Nowhere => Some(Target::Nowhere),
            Destination::Stdout => Some(Target::Stdout),
            Destination::File(path) => Some(Target::Chosen(Place::named(path))),
            Destination::Beside | Destination::Folder(_) => None,
        }
    }

    /// The target of a regular file. `mirrored` is its place inside `--output-dir`.
    fn target(&mut self, input: &Place, mirrored: &Path) -> Target {
        let derived = match (self.fixed_target(), &self.settings.destination) {
            (Some(target), _) => return target,
            (_, Destination::Folder(folder)) => self.renamed(&Place::named(folder.join(mirrored))),
            _ => self.renamed(input),
        };
        match derived.path() {
            Some(path) if !self.claimed.insert(path.to_owned()) => {
                Target::Refused(format!("{} is the output of another input", escaped(path)))
            }
            _ => derived,
        }
    }

    fn renamed(&self, place: &Place) -> Target {
        let (suffix, path) = (&self.settings.suffix, place.path());
        let derived = |path| Target::Derived(place.beside(path));
        if self.settings.action.reads_archives() {
            suffix.strip_from(path).map_or(Target::Nameless, derived)
        } else if suffix.is_compressed(path) {
            Target::Skipped
        } else {
            derived(suffix.add_to(path))
        }
    }
}

fn status(path: &Path) -> io::Result<Status> {
    Folder::CURRENT.status(path, Links::Follow)
}

/// The last name in `path`; empty for `.`, `..` and `/`.
fn last_part(path: &Path) -> &Path {
    Path::new(path.file_name().unwrap_or_default())
}
