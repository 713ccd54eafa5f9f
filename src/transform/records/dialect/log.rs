//! Recognising logs: lines that repeat, but for their numbers.

use super::{count, total_len};
use crate::kernels::common_prefix;
use crate::transform::records::format::{Span, is_digit};
use crate::transform::records::split::{Rows, Splitter, Subfields, Text, pad};

/// Only so many bytes of a line are judged.
const JUDGED_LEN: usize = 256;

/// Records code a changing field better than LZ77 does, and novel text worse. One such field makes
/// up for about this many novel bytes.
const NEW_BYTES_PER_FIELD: usize = 40;

/// Whether fields make up a good share of what LZ77 would spend on `lines`. `rows` is scratch.
pub(super) fn is_log(lines: &[&[u8]], splitter: &mut Splitter, rows: &mut Rows) -> bool {
    if 48 * lines.iter().map(|line| count(line, is_digit)).sum::<usize>() < total_len(lines) {
        return false;
    }
    let mut joined = Vec::with_capacity(total_len(lines) + 2 * JUDGED_LEN);
    for line in lines {
        joined.extend(&line[..line.len().min(JUDGED_LEN)]);
        joined.push(b'\n');
    }
    pad(&mut joined);
    if splitter.strings(Text { padded: &joined, unused: b'\n' }, Subfields::Words, rows).is_err() {
        return false;
    }
    // One-digit fields cost as much time as any, and save next to nothing.
    let lone = rows.fields.iter().filter(|field| field.len == 1).count();
    let (changing, new_bytes) = compare_alike(rows, &joined);
    let is_dense = joined.len() < 8 * rows.fields.len();
    !(is_dense && 5 * lone > 3 * rows.fields.len())
        && 3 * changing >= lines.len()
        && NEW_BYTES_PER_FIELD * changing >= new_bytes
}

/// Sorts the lines by skeleton, and compares neighbours. Counts the fields that differ within their
/// skeletons' common prefix, and the skeleton bytes after that prefix.
fn compare_alike(rows: &Rows, text: &[u8]) -> (usize, usize) {
    let gaps = |skeleton| count(skeleton, |byte| byte == b'\n');
    let mut fields = &rows.fields[..];
    let with_fields = |record: &Span| {
        let skeleton = record.of(&rows.skeletons);
        (skeleton, fields.split_off(..gaps(skeleton)).unwrap_or_default())
    };
    let mut lines: Vec<_> = rows.records.iter().map(with_fields).collect();
    lines.sort_by_key(|&(skeleton, _)| skeleton);

    let (mut changing, mut new_bytes) = (0, 0);
    for (&(earlier, earlier_fields), &(skeleton, fields)) in lines.iter().zip(&lines[1..]) {
        let shared = common_prefix(earlier, skeleton);
        let pairs = earlier_fields.iter().zip(fields).take(gaps(&skeleton[..shared]));
        changing += pairs.filter(|(a, b)| a.of(text) != b.of(text)).count();
        new_bytes += skeleton.len() - shared;
    }
    (changing, new_bytes)
}
