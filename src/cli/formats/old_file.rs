//! Opening the file that `--patch-from` names.

use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};

use super::failure::explain_in_old_file;
use super::limits::{Limits, OldFile};
use crate::OldData;
use crate::cli::common::escape::escaped;
use crate::cli::common::place::Place;
use crate::cli::sys::Kind;

/// Opens a plain file, or a hufz archive that stands for its original and is decoded within
/// `limits`. An error names the flag and the file.
pub fn open_old_file(path: &Path, limits: &Limits) -> Result<OldFile> {
    let open = || {
        let (file, status) = Place::named(path).open()?;
        ensure!(status.kind() != Kind::Folder, "is a folder");
        ensure!(
            matches!(status.kind(), Kind::File | Kind::Disk),
            "the old file is read by position, so it cannot be a pipe; save it to a file"
        );
        let data = OldData::new(file, &limits.options())
            .map_err(|error| anyhow!(explain_in_old_file(&error, limits)))?;
        Ok(OldFile { path: path.to_owned(), status, data })
    };
    open().with_context(|| format!("--patch-from {}", escaped(path)))
}
