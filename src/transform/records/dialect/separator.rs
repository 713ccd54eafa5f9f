//! Recognising rows of fields with separators between them.

use memchr::{memchr, memchr_iter, memmem};

use super::{Sample, WINDOW_LEN, WINDOWS, count, is_indented, total_len};
use crate::transform::records::format::is_digit;
use crate::transform::records::split::{Dialect, Punctuation};

/// The most fields in a row.
const WIDEST: usize = 2048;

/// Rows of SQL in parentheses, with any number of them in a line.
pub(super) fn tuples(sample: &mut Sample<'_>) -> Option<Dialect> {
    let is_row = |line: &&&[u8]| {
        let line = line.trim_ascii();
        (line.starts_with(b"(")
            || line.get(..6).is_some_and(|it| it.eq_ignore_ascii_case(b"insert")))
            && matches!(line, [.., b')', b',' | b';'])
    };
    let are_rows = |lines: &[&[u8]]| 3 * lines.iter().filter(is_row).count() > lines.len();
    let joins_rows =
        |window: &[u8]| memchr(b')', window).is_some() && memmem::find(window, b"),(").is_some();
    (sample.enough_lines().is_some_and(are_rows) || sample.most_windows(joins_rows))
        .then_some(Dialect::Punctuated(Punctuation::TUPLES))
}

/// Very long rows or arrays of numbers, or of cells that hold several numbers each, as in VCF.
pub(super) fn cells(sample: &mut Sample<'_>) -> Option<Dialect> {
    /// With fewer cells in a line, a part has enough rows for each to have a column of its own.
    const FEWEST_PLAIN: usize = 512;
    const FEWEST_COMPOUND: usize = 32;
    /// The cells in a record. More save time for each record, and make more templates.
    const GROUP: usize = 16;
    let is_numeric = |byte| is_digit(byte) | (b'+'..=b':').contains(&byte) | (byte <= b' ');
    if !sample
        .most_windows(|window| 8 * count(window, is_numeric) > 7 * WINDOW_LEN - WINDOW_LEN / 2)
    {
        return None;
    }
    let is_frequent = |&mark: &u8| sample.most_windows(|it| count(it, |byte| byte == mark) >= 4);
    let separator = [b'\t', b';', b',', b' '].into_iter().find(is_frequent)?;
    let is_compound = separator == b'\t' && is_frequent(&b':');

    let later = &sample.text[sample.text.len() / 2..];
    let mut newlines = memchr_iter(b'\n', later);
    let line = newlines.next().zip(newlines.next()).map_or(&[][..], |(a, b)| &later[a + 1..b]);
    let width = 1 + count(line, |byte| byte == separator);
    let fewest = if is_compound || sample.is_lenient { FEWEST_COMPOUND } else { FEWEST_PLAIN };
    if width < fewest && !sample.most_windows(|window| line.len() < 2 && !window.contains(&b'\n')) {
        return None;
    }
    let first_cells = line.split(|&byte| byte == separator).take(GROUP - 1).enumerate();
    let named = first_cells
        .filter(|(_, cell)| cell.iter().any(|it| it.is_ascii_alphabetic() && it | 0x20 != b'e'));
    let (lead, end) = (named.last().map_or(0, |(at, _)| at + 1), Some(separator));
    Some(match is_compound {
        true => Dialect::Punctuated(Punctuation {
            end,
            key: Some(b'='),
            lead,
            ..Punctuation::between(*b":,;;;")
        }),
        false => {
            let syntax =
                Punctuation { end, lead, group: GROUP, ..Punctuation::between(*b" []\"\"") };
            Dialect::Cells { syntax, period: if width < fewest { 0 } else { width - lead } }
        }
    })
}

/// Tables of different widths, one after another, with tabs between fields: a database's dump.
pub(super) fn tables(sample: &mut Sample<'_>) -> Option<Dialect> {
    let lines = sample.enough_lines()?;
    let tabs = |line: &&[u8]| count(line, |byte| byte == b'\t');
    if tabs(&lines[0]) + tabs(&lines[lines.len() / 2]) == 0 {
        return None;
    }
    let widths = Vec::from_iter(
        lines.iter().filter(|line| !is_indented(line)).map(tabs).filter(|&it| it > 0),
    );
    let tables = Vec::from_iter(widths.chunk_by(|a, b| a == b).map(<[_]>::len));
    // A ragged table changes its width from line to line, and a dump only between stretches.
    let is_dump = (2..=WINDOWS).contains(&tables.len()) && tables.iter().all(|&rows| rows > 1);
    (is_dump && 4 * widths.len() >= 3 * lines.len())
        .then_some(Dialect::Punctuated(Punctuation::between([b'\t'; 5])))
}

/// A table: a separator cuts most lines into the same number of fields.
pub(super) fn table(sample: &mut Sample<'_>) -> Option<Dialect> {
    let lines = sample.enough_lines()?;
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
