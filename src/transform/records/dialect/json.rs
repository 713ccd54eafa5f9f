//! Recognising JSON.

use memchr::memchr2_iter;

use super::{Sample, is_indented};
use crate::transform::records::split::Dialect;

/// Whether most windows have keys or arrays of arrays, and most lines are not something else.
pub(super) fn is_json(sample: &Sample<'_>) -> bool {
    let starts_well = |line: &&&[u8]| is_indented(line) || b"{[\"}],".contains(&line[0]);
    let mostly = |lines: &[&[u8]]| 4 * lines.iter().filter(starts_well).count() >= 3 * lines.len();
    sample.enough_lines().is_none_or(mostly) && sample.most_windows(has_structure)
}

fn has_structure(text: &[u8]) -> bool {
    let next = |at: usize| text[at + 1..].trim_ascii_start().first();
    let is_sign =
        |&at: &usize| matches!((text[at], next(at)), (b'"', Some(b':')) | (b']', Some(b',')));
    memchr2_iter(b'"', b']', text).filter(is_sign).nth(1).is_some()
}

pub(super) fn dialect(sample: &mut Sample<'_>) -> Option<Dialect> {
    if !is_json(sample) {
        return None;
    }
    let is_object = |line: &&&[u8]| {
        line.len() > 16 && b"{[,".contains(line.trim_ascii_start().first().unwrap_or(&0))
    };
    let are_objects = |lines: &[&[u8]]| 4 * lines.iter().filter(is_object).count() >= lines.len();
    let lined = sample.enough_lines().is_some_and(are_objects);
    Some(Dialect::Json { lined })
}
