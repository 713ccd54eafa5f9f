//! Which files are searched, and in what order: the operands, the walks below them, and
//! `--include` and its like.

use std::ffi::OsStr;
use std::io;
use std::path::{Path, PathBuf};
use std::vec;

use super::source::{List, Source};
use crate::cli::common::place::Place;
use crate::cli::common::walk::{Found, Walk};
use crate::cli::grep::args::{Args, Devices, Directories, NameRule, Selection};
use crate::cli::grep::encoding::Locale;
use crate::cli::grep::pattern::Glob;
use crate::cli::sys::{FileId, Folder, Kind, Links};

/// What stands at a name.
pub enum Entry {
    /// The only operand.
    Alone(Source),
    /// It has other operands beside it, or was found in a directory.
    OneOfMany(Source),
    Unreadable(io::Error),
    /// A link to a directory that is being searched already.
    Loop,
}

/// What the operands stand for, each with the name to print for it.
pub struct Sources<'a> {
    args: &'a Args,
    filter: Filter,
    operands: vec::IntoIter<PathBuf>,
    operand_count: usize,
    /// The walk of an operand, and then one for each link that `-R` has followed.
    walks: Vec<Walk>,
    /// With `-R`: the latest directory, and those above it.
    ancestors: Vec<(PathBuf, FileId)>,
}

impl<'a> Sources<'a> {
    pub fn new(args: &'a Args, locale: Locale) -> anyhow::Result<Self> {
        let (mut operands, mut walks) = (args.files(), Vec::new());
        let operand_count = operands.len();
        match (operand_count, args.selection.directories()) {
            (0, Directories::Recurse) => walks.push(Walk::new(Path::new("."))),
            (0, _) => operands.push("-".into()),
            _ => {}
        }
        let (filter, operands) = (Filter::new(&args.selection, locale)?, operands.into_iter());
        Ok(Self { args, filter, operands, operand_count, walks, ancestors: Vec::new() })
    }

    fn operand(&mut self, word: &OsStr) -> Option<(PathBuf, Entry)> {
        let source = Source::named(word);
        let name = source.path().unwrap_or(self.args.label.as_ref()).to_owned();
        let selection = &self.args.selection;
        // Whatever keeps its kind from being known will be reported when it is opened.
        match source.path().map(kind_at) {
            Some(Ok(Kind::Folder)) if !self.filter.admits_directory(word) => return None,
            Some(Ok(Kind::Folder)) => match selection.directories() {
                Directories::Read => {}
                Directories::Skip => return None,
                Directories::Recurse => {
                    self.ancestors.clear();
                    self.walks.push(Walk::new(&name));
                    return None;
                }
            },
            Some(Ok(Kind::Disk | Kind::Stream)) if selection.devices == Some(Devices::Skip) => {
                return None;
            }
            Some(Ok(_)) if !self.filter.admits_file(word) => return None,
            _ => {}
        }
        let entry = if self.operand_count > 1 { Entry::OneOfMany } else { Entry::Alone };
        Some((name, entry(source)))
    }

    fn found(&mut self, found: Found) -> Option<(PathBuf, Entry)> {
        let follows_links = self.args.selection.dereference_recursive;
        let (path, entry) = match found {
            Found::File(place) => self.file(place)?,
            Found::Link(path) if follows_links => match kind_at(&path) {
                Ok(Kind::Folder) => {
                    self.walks.push(Walk::new(&path));
                    return None;
                }
                Ok(Kind::File) | Err(_) => self.file(Place::named(path))?,
                Ok(_) => return None,
            },
            Found::Link(_) => return None,
            Found::Folder(path, _) if self.is_excluded(&path) => {
                self.walks.last_mut()?.skip_folder();
                return None;
            }
            Found::Folder(path, folder) if follows_links => {
                let refusal = self.descend(&path, &folder)?;
                self.walks.last_mut()?.skip_folder();
                (path, refusal)
            }
            Found::Folder(..) => return None,
            Found::Unreadable(path, _) if self.is_excluded(&path) => return None,
            Found::Unreadable(path, error) => (path, Entry::Unreadable(error)),
        };
        let name = if self.operand_count == 0 { without_leading_dot(&path) } else { &path };
        Some((name.to_owned(), entry))
    }

    fn file(&self, place: Place) -> Option<(PathBuf, Entry)> {
        let is_admitted = self.filter.admits_file(place.path().file_name()?);
        is_admitted.then(|| (place.path().to_owned(), Entry::OneOfMany(Source::File(place))))
    }

    fn is_excluded(&self, directory: &Path) -> bool {
        directory.file_name().is_some_and(|name| !self.filter.admits_directory(name))
    }

    /// Makes `folder` the latest directory, or gives the reason to stay out of it.
    fn descend(&mut self, path: &Path, folder: &Folder) -> Option<Entry> {
        let id = match folder.own_status() {
            Ok(status) => status.id(),
            Err(error) => return Some(Entry::Unreadable(error)),
        };
        self.ancestors.retain(|(above, _)| path.starts_with(above));
        if self.ancestors.iter().any(|&(_, above)| above == id) {
            return Some(Entry::Loop);
        }
        self.ancestors.push((path.to_owned(), id));
        None
    }
}

impl Iterator for Sources<'_> {
    type Item = (PathBuf, Entry);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let next = match self.walks.last_mut().map(Walk::next) {
                Some(Some(found)) => self.found(found),
                Some(None) => self.walks.pop().and(None),
                None => self.operands.next().map(|word| self.operand(word.as_os_str()))?,
            };
            if next.is_some() {
                return next;
            }
        }
    }
}

/// The kind of file that `path` leads to, through any links.
fn kind_at(path: &Path) -> io::Result<Kind> {
    Ok(Folder::CURRENT.status(path, Links::Follow)?.kind())
}

fn without_leading_dot(path: &Path) -> &Path {
    path.strip_prefix(".").ok().filter(|rest| !rest.as_os_str().is_empty()).unwrap_or(path)
}

/// Picks files and directories by their names.
struct Filter {
    /// In the order typed.
    files: Vec<(NameRule, Glob)>,
    excluded_directories: Vec<Glob>,
}

impl Filter {
    fn new(selection: &Selection, locale: Locale) -> anyhow::Result<Self> {
        let mut files = Vec::new();
        for (rule, value) in &selection.name_rules {
            if *rule == NameRule::ExcludeFrom {
                // As in grep, white space at the end of a line does not count, and so no CR does.
                for line in List::read(value)?.lines() {
                    files.push((*rule, Glob::new(line.trim_ascii_end(), locale)?));
                }
            } else {
                files.push((*rule, Glob::new(value.as_encoded_bytes(), locale)?));
            }
        }
        let excluded_directories = selection
            .exclude_dir
            .iter()
            .map(|glob| Glob::new(without_last_slashes(glob.as_encoded_bytes()), locale))
            .collect::<Result<_, _>>()?;
        Ok(Self { files, excluded_directories })
    }

    /// The last rule that matches decides. If none does, the first rule's opposite holds.
    fn admits_file(&self, name: &OsStr) -> bool {
        match self.files.iter().rfind(|(_, glob)| glob.matches(name)) {
            Some((rule, _)) => *rule == NameRule::Include,
            None => self.files.first().is_none_or(|(rule, _)| *rule != NameRule::Include),
        }
    }

    fn admits_directory(&self, name: &OsStr) -> bool {
        !self.excluded_directories.iter().any(|glob| glob.matches(name))
    }
}

fn without_last_slashes(mut glob: &[u8]) -> &[u8] {
    while let [rest @ .., b'/'] = glob
        && !rest.is_empty()
    {
        glob = rest;
    }
    glob
}
