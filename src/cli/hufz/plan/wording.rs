//! The wording of notes and hints that speak of many files.

use std::collections::BTreeSet;
use std::fmt;
use std::path::Path;

use crate::cli::common::escape::escaped;
use crate::cli::common::units::counted;
use crate::cli::formats::Format;

/// Counts files for one note on them all. It displays as `3 files in gzip or xz format`.
#[derive(Default)]
pub struct FileCount {
    files: u64,
    formats: BTreeSet<Format>,
}

impl FileCount {
    pub fn add(&mut self, format: Format) {
        self.files += 1;
        self.formats.insert(format);
    }

    pub fn is_empty(&self) -> bool {
        self.files == 0
    }

    /// The flags that would have had these files decoded.
    pub fn flags(&self) -> &'static str {
        if self.formats.iter().eq([&Format::GZIP]) { "--any or --gzip" } else { "--any" }
    }
}

impl From<Format> for FileCount {
    fn from(format: Format) -> Self {
        Self { files: 1, formats: [format].into() }
    }
}

impl fmt::Display for FileCount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = Vec::from_iter(self.formats.iter().map(|format| format.name()));
        write!(f, "{} in {} format", counted(self.files, "file"), names.join(" or "))
    }
}

/// The command that packs `folder` into one archive in `format`, ready to paste into a shell.
pub fn tar_command(folder: &Path, format: Format) -> String {
    let program = if format == Format::GZIP { "'hufz --gzip'" } else { "hufz" };
    let name = escaped(folder.file_name().unwrap_or("folder".as_ref()));
    let archive = format!("{name}.tar{}", format.suffixes()[0].0);
    format!("tar -I {program} -cf {} {}", quoted(&archive), quoted(&escaped(folder).to_string()))
}

/// `name` as one word of a shell, which tar does not take for a flag.
fn quoted(name: &str) -> String {
    let prefix = if name.starts_with('-') { "./" } else { "" };
    if name.chars().all(|c| c.is_alphanumeric() || "._-+,/@".contains(c)) {
        format!("{prefix}{name}")
    } else {
        format!("'{prefix}{}'", name.replace('\'', r"'\''"))
    }
}
