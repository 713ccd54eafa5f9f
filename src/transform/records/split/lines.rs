//! Lines that have one field each, after a label that stays in the skeleton: YAML, settings,
//! records of several lines, and tables of fixed columns. The field's list may be split further.

use memchr::{memchr_iter, memchr2};

use super::Text;
use super::scan::Marks;

/// A longer start of a line is no key.
const LONGEST_KEY: usize = 48;

/// What starts a line, and tells in which column its field belongs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Label {
    /// Indentation, and a key with a colon or an equals sign if there is one.
    Key,
    /// The letters at the start.
    Word,
    /// Nothing: a record has `lines` lines, and their place in it tells.
    Place { lines: usize },
}

impl Label {
    /// Where the field of `line` starts, if it has one.
    #[inline(always)]
    fn field_start(self, line: &[u8]) -> Option<usize> {
        let start = match self {
            Self::Place { .. } => return Some(0),
            Self::Word => {
                line.iter().take(LONGEST_KEY).take_while(|it| it.is_ascii_alphabetic()).count()
            }
            Self::Key => {
                let rest = without_indentation(line);
                line.len() - key_and_value(rest).map_or(rest, |(_, value)| value).len()
            }
        };
        (start < line.len()).then_some(start)
    }
}

/// `line` without the blanks and the dashes of list items at its start.
#[inline(always)]
pub fn without_indentation(mut line: &[u8]) -> &[u8] {
    while let [b' ' | b'\t', rest @ ..] | [b'-', b' ', rest @ ..] = line {
        line = rest;
    }
    line
}

/// The two sides of `key: value`, `key:`, `key = value` or `key=value`.
#[inline(always)]
pub fn key_and_value(line: &[u8]) -> Option<(&[u8], &[u8])> {
    let (key, rest) = line.split_at(memchr2(b':', b'=', &line[..line.len().min(LONGEST_KEY)])?);
    match rest {
        [_, b' ', value @ ..] | [b'=', value @ ..] => Some((key, value)),
        [_] => Some((key, &[])),
        _ => None,
    }
}

#[inline(always)]
pub(super) fn scan(text: Text<'_>, label: Label, marks: &mut Marks) {
    let lines = if let Label::Place { lines } = label { lines } else { 1 };
    let (mut start, mut left) = (0, lines);
    for newline in memchr_iter(b'\n', &text.padded[..text.len()]) {
        let line = &text.padded[start..newline];
        let line = line.strip_suffix(b"\r").unwrap_or(line);
        if let Some(field) = label.field_start(line) {
            marks.edges.push_one(start + field);
            marks.edges.push_one(start + line.len());
        }
        (start, left) = (newline + 1, left - 1);
        if left == 0 {
            marks.ends.push_one(newline);
            left = lines;
        }
    }
}
