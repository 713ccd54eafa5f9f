//! Recognising logs: lines that repeat, but for their numbers.

use super::{Sample, WINDOWS, count, first_lines, total_len};
use crate::kernels::common_prefix;
use crate::transform::records::format::{Span, is_digit};
use crate::transform::records::split::{Dialect, Limits, Rows, Splitter, Subfields, Text, pad};

/// Only so many bytes of a line are judged.
const JUDGED_LEN: usize = 256;

/// Records code a changing field better than LZ77 does, and novel text worse. One such field makes
/// up for about this many novel bytes.
const NEW_BYTES_PER_FIELD: usize = 40;

pub(super) fn lines(sample: &mut Sample<'_>) -> Option<Dialect> {
    sample.enough_lines()?;
    is_log(&sample.lines, sample.splitter).then_some(Dialect::Log { end: b'\n' })
}

/// Long lines that are lists of like items, each of which ends with the same mark.
pub(super) fn items(sample: &mut Sample<'_>) -> Option<Dialect> {
    /// Items in each stretch that are judged.
    const WANTED: usize = 8;
    if !sample.most_windows(|window| !window.contains(&b'\n')) {
        return None;
    }
    let ends_items =
        |&end: &u8| sample.most_windows(|it| (2..=16).contains(&count(it, |byte| byte == end)));
    let end = [b')', b'}', b']', b';'].into_iter().find(ends_items)?;
    let items = Vec::from_iter(sample.stretches.iter().flat_map(|it| first_lines(it, end, WANTED)));
    (items.len() >= WINDOWS && is_log(&items, sample.splitter)).then_some(Dialect::Log { end })
}

/// Whether fields make up a good share of what LZ77 would spend on `lines`.
fn is_log(lines: &[&[u8]], splitter: &mut Splitter) -> bool {
    if 48 * lines.iter().map(|line| count(line, is_digit)).sum::<usize>() < total_len(lines) {
        return false;
    }
    let mut joined = Vec::with_capacity((lines.len() + 1) * (JUDGED_LEN + 1));
    for line in lines {
        joined.extend(&line[..line.len().min(JUDGED_LEN)]);
        joined.push(b'\n');
    }
    pad(&mut joined);
    let limits = Limits { fields: joined.len() / 2, records: joined.len() / 4 };
    let Ok(rows) =
        splitter.strings(Text { padded: &joined, unused: b'\n' }, Subfields::Words, limits)
    else {
        return false;
    };
    // One-digit fields cost as much time as any, and save next to nothing.
    let lone = rows.fields.iter().filter(|field| field.len == 1).count();
    let (changing, new_bytes) = compare_alike(&rows, &joined);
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
