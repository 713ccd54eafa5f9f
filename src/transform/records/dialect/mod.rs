//! Telling from a small sample whether a text holds records, and in which dialect.
//!
//! All data passes here, and splitting a text in vain costs several times what LZ77 does. So the
//! cheapest tests come first, and doubtful cases are refused.

mod json;
mod lines;
mod log;
mod markup;
mod separator;

use memchr::memchr_iter;

use crate::checksum::crc32c;
use crate::kernels::mask_where;
use crate::transform::records::format::Span;
use crate::transform::records::split::{Dialect, Limits, Rows, Splitter, Text};

/// The tests for dialects, from the most particular to the most general.
const TESTS: [fn(&mut Sample<'_>) -> Option<Dialect>; 11] = [
    json::dialect,
    markup::dialect,
    separator::tuples,
    separator::cells,
    lines::keys,
    lines::cycle,
    separator::tables,
    separator::table,
    lines::fixed_columns,
    log::items,
    log::lines,
];

/// Up to `most` dialects that `text` may be in, the likeliest first. A caller that asks for several
/// can afford to try them, so it is given doubtful ones too.
pub fn detect(text: &[u8], most: usize, splitter: &mut Splitter) -> Vec<Dialect> {
    let Some(mut sample) = Sample::of(text, most > 1, splitter) else { return Vec::new() };
    // JSON has lines with commas, keys and numbers, but no other splitter knows its strings.
    let tests = if most == 1 && json::is_json(&sample) { &TESTS[..1] } else { &TESTS };
    tests.iter().filter_map(|test| test(&mut sample)).take(most).collect()
}

/// In shorter texts, the columns' heads cost more than they save.
const SHORTEST: usize = 4 << 10;

/// The places that are sampled.
const WINDOWS: usize = 8;

/// The bytes at a window that are judged without regard to lines.
const WINDOW_LEN: usize = 256;

/// Longer lines are not records.
const LONGEST_LINE: usize = 32 << 10;

/// A few places from all over a text.
struct Sample<'a> {
    text: &'a [u8],
    /// The text from each place on, up to the next.
    stretches: [&'a [u8]; WINDOWS],
    /// The start of each stretch.
    windows: [&'a [u8]; WINDOWS],
    /// None is blank.
    lines: Vec<&'a [u8]>,
    is_lenient: bool,
    splitter: &'a mut Splitter,
}

impl<'a> Sample<'a> {
    /// The sample of `text`, unless it is short or binary. Text may have some binary bytes between
    /// its records, as in a tar or a database's dump.
    fn of(text: &'a [u8], is_lenient: bool, splitter: &'a mut Splitter) -> Option<Self> {
        if text.len() < SHORTEST {
            return None;
        }
        let step = text.len() / (2 * WINDOWS + 1);
        let stretches: [_; WINDOWS] =
            std::array::from_fn(|at| &text[(2 * at + 1) * step..][..2 * step]);
        let windows = stretches.map(|stretch| &stretch[..WINDOW_LEN]);
        let is_binary = |window: &&&[u8]| {
            let controls = count(window, |byte| byte < b'\t');
            controls > 2
                && (controls > WINDOW_LEN / 4 || controls > 5 * count(window, |byte| byte == b'\n'))
        };
        if windows.iter().filter(is_binary).nth(WINDOWS / 4).is_some() {
            return None;
        }
        let wanted = (text.len() >> 16).clamp(3, 8);
        let mut lines = Vec::with_capacity(WINDOWS * wanted);
        lines.extend(stretches.iter().flat_map(|stretch| first_lines(stretch, b'\n', wanted)));
        Some(Self { text, stretches, windows, lines, is_lenient, splitter })
    }

    /// The lines, if they are enough to judge by.
    fn enough_lines(&self) -> Option<&[&'a [u8]]> {
        (self.lines.len() >= WINDOWS).then_some(&self.lines)
    }

    /// Whether more than half of the windows pass `test`.
    fn most_windows(&self, test: impl Fn(&[u8]) -> bool) -> bool {
        2 * self.windows.iter().filter(|window| test(window)).count() > WINDOWS
    }

    /// `dialect`, if it finds many fields for the prose and the novel skeletons around them. LZ77
    /// does as well on those, and sees more of the block.
    fn if_mostly_fields(&mut self, dialect: Dialect) -> Option<Dialect> {
        const TRIED_LEN: usize = 6 << 10;
        /// A longer field counts as prose, the first time that it appears.
        const LONGEST_VALUE: u32 = 24;
        const NOVEL_BYTES_PER_FIELD: usize = 14;
        if self.is_lenient {
            return Some(dialect);
        }
        let (mut rows, mut seen, mut fields, mut novel) = (Rows::default(), [0; 1024], 0, 0);
        let mut novel_len = |string: &[u8]| {
            let hash = crc32c(string);
            if std::mem::replace(&mut seen[hash as usize % 1024], hash) == hash {
                0
            } else {
                string.len()
            }
        };
        for start in [self.text.len() / 4, self.text.len() * 5 / 8] {
            let padded = &self.text[start..self.text.len().min(start + TRIED_LEN)];
            let limits = Limits { fields: padded.len() / 2, records: padded.len() / 4 };
            self.splitter.part(Text { padded, unused: 0 }, dialect, limits, &mut rows).ok()?;
            let prose = rows.fields.iter().filter(|field| field.len > LONGEST_VALUE);
            novel += prose.map(|field| novel_len(field.of(padded))).sum::<usize>();
            novel += rows
                .records
                .iter()
                .map(|it: &Span| novel_len(it.of(&rows.skeletons)))
                .sum::<usize>();
            fields += rows.fields.len();
        }
        (novel <= NOVEL_BYTES_PER_FIELD * fields).then_some(dialect)
    }
}

/// Up to `wanted` whole lines that end with `end` and are not blank, and fewer if they are long.
fn first_lines(text: &[u8], end: u8, wanted: usize) -> impl Iterator<Item = &[u8]> {
    let text = &text[..text.len().min(2 * LONGEST_LINE)];
    let mut ends = memchr_iter(end, text);
    let mut start = ends.next().map_or(0, |end| end + 1);
    let limit = start + 256 * wanted;
    let next_line = move || {
        let end = if start < limit { ends.next()? } else { return None };
        Some(&text[std::mem::replace(&mut start, end + 1)..end])
    };
    std::iter::from_fn(next_line).filter(|line| !matches!(line, [] | [b'\r'])).take(wanted)
}

/// How many bytes of `text` pass `test`.
fn count(text: &[u8], test: impl Fn(u8) -> bool + Copy) -> usize {
    let (lanes, tail) = text.as_chunks();
    let in_lanes: u32 = lanes.iter().map(|lane| mask_where(lane, test).count_ones()).sum();
    let in_tail = tail.iter().fold(0, |sum, &byte| sum + u8::from(test(byte)));
    in_lanes as usize + usize::from(in_tail)
}

/// The bytes in all `lines`.
fn total_len(lines: &[&[u8]]) -> usize {
    lines.iter().map(|line| line.len()).sum()
}

fn is_indented(line: &[u8]) -> bool {
    matches!(line, [b' ' | b'\t', ..])
}
