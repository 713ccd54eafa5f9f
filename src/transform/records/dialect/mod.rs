//! Telling from a small sample whether a text holds records, and in which dialect.
//!
//! All data passes here, and splitting a text in vain costs several times what LZ77 does. So the
//! cheapest tests come first, and doubtful cases are refused.

mod json;
mod log;
mod separator;

use memchr::memchr_iter;

use crate::kernels::mask_where;
use crate::transform::records::split::{Dialect, Rows, Splitter};

/// The likeliest dialect of `text`, if it looks like records at all. `rows` is scratch.
pub fn detect(text: &[u8], splitter: &mut Splitter, rows: &mut Rows) -> Option<Dialect> {
    let sample = Sample::of(text)?;
    if json::is_json(&sample) {
        return json::dialect(&sample);
    }
    let lines = sample.enough_lines()?;
    separator::dialect(lines).or_else(|| log::is_log(lines, splitter, rows).then_some(Dialect::Log))
}

/// In shorter texts, the columns' heads cost more than they save.
const SHORTEST: usize = 4 << 10;

/// The places that are sampled.
const WINDOWS: usize = 8;

/// The bytes at a window that are judged without regard to lines.
const WINDOW_LEN: usize = 256;

/// Longer lines are not records.
const LONGEST_LINE: usize = 32 << 10;

struct Sample<'a> {
    windows: [&'a [u8]; WINDOWS],
    /// None is blank.
    lines: Vec<&'a [u8]>,
}

impl<'a> Sample<'a> {
    /// The sample of `text`, unless it is short or binary.
    fn of(text: &'a [u8]) -> Option<Self> {
        if text.len() < SHORTEST {
            return None;
        }
        let step = text.len() / (2 * WINDOWS + 1);
        let starts: [_; WINDOWS] = std::array::from_fn(|window| &text[(2 * window + 1) * step..]);
        let windows = starts.map(|start| &start[..WINDOW_LEN]);
        if windows.iter().any(|window| count(window, |byte| byte < b'\t') > 2) {
            return None;
        }
        let wanted = (text.len() >> 16).clamp(3, 8);
        let mut lines = Vec::with_capacity(WINDOWS * wanted);
        for start in starts {
            lines.extend(first_lines(&start[..start.len().min(2 * step)], wanted));
        }
        Some(Self { windows, lines })
    }

    /// The lines, if they are enough to judge by.
    fn enough_lines(&self) -> Option<&[&'a [u8]]> {
        (self.lines.len() >= WINDOWS).then_some(&self.lines)
    }
}

/// Up to `wanted` whole lines that are not blank, and fewer if they are long.
fn first_lines(text: &[u8], wanted: usize) -> impl Iterator<Item = &[u8]> {
    let text = &text[..text.len().min(2 * LONGEST_LINE)];
    let mut ends = memchr_iter(b'\n', text);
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
