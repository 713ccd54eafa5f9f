//! The lines of `--json`. docs/usage.md lists the keys; each is a promise.

use std::path::Path;

use crate::cli::common::cause::without_error_number;
use crate::cli::common::json::{Value, object};
use crate::cli::hufz::job::{Detail, Outcome};
use crate::cli::hufz::plan::Task;

type Fields = Vec<(&'static str, Value)>;

pub fn line(task: &Task, outcome: &Outcome) -> String {
    let mut fields = path_fields("file", "file_hex", task.name());
    fields.push(("compressed_bytes", outcome.sizes.map(|sizes| sizes.compressed).into()));
    fields.push(("original_bytes", outcome.sizes.map(|sizes| sizes.original).into()));
    if let Some(path) = task.target.path().filter(|_| outcome.written) {
        fields.extend(path_fields("output", "output_hex", path));
    }
    fields.extend(detail_fields(&outcome.detail));
    if !outcome.notes.is_empty() {
        fields.push(("notes", outcome.notes.iter().map(|it| without_error_number(it)).collect()));
    }
    if let Some(error) = &outcome.error {
        fields.push(("error", without_error_number(&format!("{error:#}")).into()));
    }
    format!("{}\n", Value::Object(fields))
}

fn detail_fields(detail: &Detail) -> Fields {
    match detail {
        Detail::None => Vec::new(),
        Detail::Listing { kinds, window, old } => {
            let counts = kinds.iter().map(|&(kind, count)| (kind, count.into()));
            let mut fields = vec![
                ("blocks", kinds.iter().map(|(_, count)| count).sum::<u64>().into()),
                ("block_kinds", Value::Object(counts.collect())),
            ];
            fields.extend(window.map(|window| ("window_bytes", window.bytes().into())));
            fields.extend(old.map(|old| {
                (
                    "patch_from",
                    object! { "bytes": old.len, "checksum": format!("{:08x}", old.checksum) },
                )
            }));
            fields
        }
        Detail::Recovery(recovery) => {
            let lost = recovery.lost.iter();
            let lost = lost.map(|it| object! { "offset": it.start, "length": it.end - it.start });
            vec![
                ("lost", lost.collect()),
                ("end_lost", recovery.tail_unknown.into()),
                ("unknown_gaps", recovery.unknown_gaps[..].into()),
            ]
        }
        Detail::Source { format, bytes } => {
            vec![("source_format", format.name().into()), ("source_bytes", (*bytes).into())]
        }
        Detail::Speeds { compress, decompress } => vec![
            ("compress_bytes_per_second", (*compress as u64).into()),
            ("decompress_bytes_per_second", (*decompress as u64).into()),
        ],
    }
}

/// JSON cannot hold a name that is not UTF-8, so such a name gets its exact bytes beside it.
fn path_fields(key: &'static str, hex_key: &'static str, path: &Path) -> Fields {
    let mut fields = vec![(key, path.to_string_lossy().as_ref().into())];
    if path.to_str().is_none() {
        let bytes = path.as_os_str().as_encoded_bytes().iter();
        fields.push((hex_key, bytes.map(|byte| format!("{byte:02x}")).collect::<String>().into()));
    }
    fields
}
