//! From an original's name to its archive's, and back.

use std::ffi::{OsStr, OsString};
use std::iter;
use std::path::{Path, PathBuf, is_separator};

use crate::cli::formats::Format;
use crate::cli::sys;

/// The suffix that new archives get. Each format's customary ones are recognised beside it.
pub struct Suffix {
    chosen: OsString,
    format: Format,
}

impl Suffix {
    pub fn new(chosen: Option<OsString>, format: Format) -> Result<Self, &'static str> {
        let chosen = chosen.unwrap_or_else(|| format.suffixes()[0].0.into());
        if chosen.is_empty() {
            Err("the suffix cannot be empty")
        } else if chosen.to_string_lossy().contains(is_separator) {
            Err("the suffix cannot hold a slash")
        } else {
            Ok(Self { chosen, format })
        }
    }

    pub fn as_os_str(&self) -> &OsStr {
        &self.chosen
    }

    /// The name of the archive of `original`.
    pub fn add_to(&self, original: &Path) -> PathBuf {
        with_suffix(original, &self.chosen)
    }

    /// The names that an archive of `original` may have, each with its format, the likeliest first.
    pub fn archive_names(&self, original: &Path) -> impl Iterator<Item = (Format, PathBuf)> {
        let usual = iter::once(self.format)
            .chain(Format::readable())
            .map(|format| (format, with_suffix(original, format.suffixes()[0].0.as_ref())));
        iter::once((self.format, self.add_to(original))).chain(usual)
    }

    /// The name of the original of `archive`, if that is named like any readable format.
    pub fn strip_from(&self, archive: &Path) -> Option<PathBuf> {
        self.strip_chosen(archive).or_else(|| Format::named_by(archive)?.original_name(archive))
    }

    /// The format that the name `path` promises.
    pub fn format_of(&self, path: &Path) -> Option<Format> {
        self.strip_chosen(path).map(|_| self.format).or_else(|| Format::named_by(path))
    }

    /// Whether `path` is named like an archive in the chosen format or in hufz's. A file in another
    /// format is compressed like any other.
    pub fn is_compressed(&self, path: &Path) -> bool {
        self.format_of(path).is_some_and(|format| format == self.format || format == Format::HUFZ)
    }

    fn strip_chosen(&self, archive: &Path) -> Option<PathBuf> {
        let name = archive.file_name()?.as_encoded_bytes();
        let (stem, end) = name.split_at(name.len().checked_sub(self.chosen.len())?);
        (!stem.is_empty() && sys::is_same_suffix(end, self.chosen.as_encoded_bytes()))
            .then(|| archive.with_file_name(sys::path_from_bytes(stem)))
    }
}

fn with_suffix(path: &Path, suffix: &OsStr) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}
