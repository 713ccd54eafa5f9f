//! Recognising rows of delimited fields.

use memchr::{memchr, memchr_iter};

use super::{count, is_indented, total_len};
use crate::transform::records::split::Dialect;

/// The most fields in a row.
const WIDEST: usize = 2048;

/// The separator that cuts most of `lines` alike, and into how many fields.
pub(super) fn dialect(lines: &[&[u8]]) -> Option<Dialect> {
    let separators = [b'\t', b'|', b';', b',', b' '].into_iter();
    let candidates = separators.filter_map(|separator| Some((separator, width(lines, separator)?)));
    // Decimal commas and spaces may be regular by chance, so rarer separators weigh more.
    let weight = |&(separator, width): &(u8, usize)| match separator {
        b' ' => width,
        b',' => 4 * width,
        _ => 12 * width,
    };
    let (separator, width) = candidates.max_by_key(weight)?;
    Some(Dialect::Delimited { separator, width })
}

/// The width of the rows, if `separator` makes `lines` regular.
fn width(lines: &[&[u8]], separator: u8) -> Option<usize> {
    let few = lines.iter().step_by(lines.len() / 8).take(8);
    if few.filter(|line| memchr(separator, line).is_some()).count() < 3 {
        return None;
    }
    // An indented line between rows with spaces is part of a stack trace or the like.
    let rows = lines.iter().filter(|line| separator != b' ' || !is_indented(line));
    let mut widths: Vec<_> = rows.map(|line| field_count(line, separator)).collect();
    widths.sort_unstable();
    let usual = widths
        .chunk_by(|a, b| a == b)
        .filter(|alike| alike[0] > 1)
        .max_by_key(|alike| alike.len())?;
    let (width, field_len) = (usual[0], total_len(lines) / lines.len() / usual[0]);
    let near = widths.iter().filter(|&&other| 2 * other >= width).count();

    let is_regular = match separator {
        b' ' => {
            16 * usual.len() >= 15 * near && 2 * usual.len() >= widths.len().max(lines.len() / 2)
        }
        // Ragged rows are accepted only with many short fields, which prose does not have.
        _ if width >= 4 && field_len < 24 => 2 * usual.len() >= near && 2 * near >= lines.len(),
        _ => 4 * usual.len() >= 3 * lines.len(),
    };
    // One or two separators in a long line are punctuation, as in a log's timestamp.
    let is_dense = width > 3 || field_len < 24 || separator == b'\t';
    let widest = widths[widths.len() - 1 - widths.len() / 8].clamp(width, 2 * width);
    (is_regular && is_dense && widest <= WIDEST).then_some(if separator == b' ' {
        width
    } else {
        widest
    })
}

/// The number of fields, where a separator within quotation marks does not count.
fn field_count(line: &[u8], separator: u8) -> usize {
    let ends = memchr_iter(b'"', line).chain([line.len()]);
    let stretches = ends.scan(0, |start, end| Some(&line[std::mem::replace(start, end + 1)..end]));
    1 + stretches.step_by(2).map(|outside| count(outside, |byte| byte == separator)).sum::<usize>()
}
