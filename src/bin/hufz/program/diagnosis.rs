//! The library's errors in the program's words, each with the way out.

use anyhow::anyhow;
use hufz::Error;

use super::escape::escaped;
use super::plan::{Target, Task};
use super::settings::Settings;

/// Other compressors' first bytes, their format's name, and the command that unpacks it.
const OTHER_FORMATS: &[(&[u8], &str, &str)] = &[
    (b"\x1f\x8b", "gzip", "gzip -d"),
    (b"\x28\xb5\x2f\xfd", "zstd", "zstd -d"),
    (b"\xfd7zXZ\0", "xz", "xz -d"),
    (b"BZh", "bzip2", "bzip2 -d"),
    (b"\x04\x22\x4d\x18", "lz4", "lz4 -d"),
    (b"\x02\x21\x4c\x18", "lz4", "lz4 -d"),
    (b"PK\x03\x04", "zip", "unzip"),
    (b"PK\x05\x06", "zip", "unzip"),
    (b"LZIP", "lzip", "lzip -d"),
    (b"7z\xbc\xaf\x27\x1c", "7z", "7z x"),
];

const RECOVER: &str = "hufz -d --recover saves what is intact";

/// Explains `error`, met in an input that begins with `head`.
pub fn explain(error: Error, head: &[u8], task: &Task, settings: &Settings) -> anyhow::Error {
    match error {
        Error::Write(cause) => match cause.downcast::<Error>() {
            Ok(ours) => explain(ours, head, task, settings),
            Err(cause) => match (&task.target, task.target.path()) {
                (_, Some(path)) => anyhow!("cannot write {}: {cause}", escaped(path)),
                (Target::Stdout, _) => anyhow!("cannot write to stdout: {cause}"),
                _ => anyhow!("cannot write: {cause}"),
            },
        },
        Error::NotAnArchive => other_format(head).unwrap_or_else(|| {
            if head.is_empty() {
                anyhow!("is empty: not a hufz archive, which has a header at offset 0")
            } else if settings.suffix.ends(&task.input) && !settings.recovers() {
                anyhow!("{error}; if it is a damaged one, {RECOVER}")
            } else {
                error.into()
            }
        }),
        Error::Corrupt { .. } | Error::Truncated { .. } | Error::TrailingBytes { .. } => {
            anyhow!("{error}; {RECOVER}")
        }
        Error::OutputLimit { limit } => {
            anyhow!("the output would exceed {limit} bytes, the limit set by --max-output")
        }
        Error::GapTooLarge { .. } => anyhow!("{error}; set --max-output to allow that many zeros"),
        _ => error.into(),
    }
}

/// The complaint about an input that begins like another compressor's file, if it does.
pub fn other_format(head: &[u8]) -> Option<anyhow::Error> {
    let (_, format, command) = OTHER_FORMATS.iter().find(|(magic, ..)| head.starts_with(magic))?;
    Some(anyhow!("is in {format} format, not a hufz archive; try {command}"))
}
