//! Finding the files that each name stands for, and naming their outputs.

use std::collections::HashSet;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Error, Result};

use super::task::{NOT_CONVERTIBLE, Plan, Target, Task};
use super::wording::{FileCount, tar_command};
use crate::cli::common::escape::escaped;
use crate::cli::common::place::{Place, folder_of};
use crate::cli::common::units::counted;
use crate::cli::common::walk::{Found, Walk};
use crate::cli::formats::{Format, HEAD_LEN};
use crate::cli::hufz::args::{Action, Destination, Settings};
use crate::cli::sys::{FileId, Folder, Kind, Links, Status};

pub struct Planner<'a> {
    settings: &'a Settings,
    tasks: Vec<Task>,
    /// The folder of `--output-dir`, which no walk enters.
    output_folder: Option<FileId>,
    /// The names given to outputs so far.
    claimed: HashSet<PathBuf>,
    /// The files that `-r` did not decode: those named like other formats, and all the rest.
    other_formats: FileCount,
    other_files: u64,
}

impl<'a> Planner<'a> {
    pub fn new(settings: &'a Settings) -> Result<Self> {
        let mut planner = Self {
            settings,
            tasks: Vec::new(),
            output_folder: None,
            claimed: HashSet::new(),
            other_formats: FileCount::default(),
            other_files: 0,
        };
        if let Destination::Folder(folder) = &settings.destination {
            planner.create_folder(folder, None)?;
            planner.output_folder = Some(status(folder)?.id());
        }
        Ok(planner)
    }

    pub fn finish(self) -> Plan {
        let old_note = self.note_on_old_file();
        let Self { tasks, other_formats, other_files, .. } = self;
        let note = if other_formats.is_empty() {
            let files = counted(other_files, "file");
            (tasks.is_empty() && other_files > 0).then(|| {
                format!("passed over {files}, and found none that is named like an archive")
            })
        } else {
            let flags = other_formats.flags();
            Some(format!("passed over {other_formats}; -r takes those with {flags}"))
        };
        Plan { tasks, notes: old_note.into_iter().chain(note).collect() }
    }

    /// Only a hufz archive stands for its original, which users of other formats would not expect.
    fn note_on_old_file(&self) -> Option<String> {
        let Settings { action, coding, .. } = self.settings;
        let old = coding.limits.old.as_ref().filter(|_| action.compresses())?;
        let format = Format::surely_of(&first_bytes(&Place::named(&old.path)).ok()?)?;
        (format != Format::HUFZ && format.is_readable()).then(|| {
            let name = escaped(&old.path);
            format!("--patch-from {name} is in {format} format, and was taken as it is, not decoded; convert it first with --recompress")
        })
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
            Ok(Kind::Folder) => Target::Refused(self.folder_refusal(name)),
            Ok(Kind::File) => match self.file_target(&input, last_part(name)) {
                Some(target) => target,
                None => return,
            },
            Ok(_) => self.fixed_target().unwrap_or_else(|| {
                Target::Refused("is not a regular file; use -c or -o to read it".into())
            }),
        };
        self.tasks.push(Task { input: Some(input), target });
    }

    fn folder_refusal(&self, folder: &Path) -> String {
        if self.settings.action != Action::Compress {
            return "is a folder; use -r for the files in it".into();
        }
        let tar = tar_command(folder, self.settings.coding.format);
        format!("is a folder; pack it with {tar}, or use -r for an archive beside each file in it")
    }

    /// The archive that is meant where `hufz -d f` finds no `f`.
    fn archive_of(&self, name: &Path, error: &io::Error) -> Option<PathBuf> {
        let settings = self.settings;
        let is_missing = error.kind() == ErrorKind::NotFound && name.file_name().is_some();
        if !is_missing || !settings.action.reads_archives() || settings.action == Action::Recompress
        {
            return None;
        }
        // Whoever names the original does not want an archive passed through.
        let is_cat = settings.passes_plain_through() && settings.destination == Destination::Stdout;
        let candidates = settings.suffix.archive_names(name);
        candidates
            .filter(|&(format, _)| !is_cat || format == Format::HUFZ || settings.takes(format))
            .find_map(|(_, path)| status(&path).is_ok_and(|it| it.is_file()).then_some(path))
    }

    fn add_tree(&mut self, root: &Path) {
        let mirrored = |path: &Path| last_part(root).join(path.strip_prefix(root).unwrap_or(path));
        let mut walk = Walk::new(root);
        while let Some(found) = walk.next() {
            match found {
                Found::File(input) => {
                    if let Some(target) = self.file_target(&input, &mirrored(input.path())) {
                        self.tasks.push(Task { input: Some(input), target });
                    }
                }
                Found::Link(_) => {}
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

    /// The target of a regular file, or none if `-r` passes it over. `mirrored` is its place inside
    /// `--output-dir`.
    fn file_target(&mut self, input: &Place, mirrored: &Path) -> Option<Target> {
        let Settings { action, suffix, .. } = self.settings;
        match action {
            Action::Recompress => return self.conversion_target(input, mirrored),
            _ if !input.was_found() => {}
            Action::Compress | Action::Benchmark if suffix.is_compressed(input.path()) => {
                return None;
            }
            Action::Compress | Action::Benchmark => {}
            Action::Decompress(_) | Action::List => match suffix.format_of(input.path()) {
                Some(format) if self.settings.takes(format) => {}
                other => {
                    other.into_iter().for_each(|format| self.other_formats.add(format));
                    self.other_files += 1;
                    return None;
                }
            },
        }
        Some(self.target(input, mirrored))
    }

    /// For `--recompress`, the first bytes decide. They are read here, so that a file which is not
    /// converted claims no output's name.
    fn conversion_target(&mut self, input: &Place, mirrored: &Path) -> Option<Target> {
        let Settings { suffix, coding, destination, .. } = self.settings;
        let found = match first_bytes(input) {
            Ok(head) => Format::surely_of(&head),
            Err(error) => return Some(Target::Refused(error.to_string())),
        };
        let promised = suffix.format_of(input.path()).filter(|&format| format != coding.format);
        Some(match (found, promised) {
            (Some(format), _) if format == coding.format && input.was_found() => return None,
            (Some(format), _) if format == coding.format && *destination == Destination::Beside => {
                Target::Skipped("is in the target format already; left alone")
            }
            (Some(format), _) if format.is_readable() => self.target(input, mirrored),
            (_, Some(format)) => {
                Target::Refused(format!("not in {format} format: no header at offset 0"))
            }
            _ if input.was_found() => return None,
            _ => Target::Refused(NOT_CONVERTIBLE.into()),
        })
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

    /// The target of a regular file that is worked on.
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
        if self.settings.action == Action::Recompress {
            derived(suffix.add_to(suffix.strip_from(path).as_deref().unwrap_or(path)))
        } else if self.settings.action.reads_archives() {
            suffix.strip_from(path).map_or(Target::Nameless, derived)
        } else if suffix.is_compressed(path) {
            Target::Skipped("is named like an archive already; left alone")
        } else {
            derived(suffix.add_to(path))
        }
    }
}

fn first_bytes(input: &Place) -> io::Result<Vec<u8>> {
    let mut head = Vec::with_capacity(HEAD_LEN);
    input.open()?.0.take(HEAD_LEN as u64).read_to_end(&mut head)?;
    Ok(head)
}

fn status(path: &Path) -> io::Result<Status> {
    Folder::CURRENT.status(path, Links::Follow)
}

/// The last name in `path`; empty for `.`, `..` and `/`.
fn last_part(path: &Path) -> &Path {
    Path::new(path.file_name().unwrap_or_default())
}
