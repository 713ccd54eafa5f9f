//! Fields between punctuation marks, in records that may be shorter than lines: rows of SQL, cells
//! of wide tables and their subfields, long arrays of numbers, and `key=value` pairs.

use super::Text;
use super::scan::{Marks, Positions, Quotes};
use crate::kernels::{LANE, mask_where};

/// A syntax. A field is a run of bytes that are neither separators nor ends of records or lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Punctuation {
    /// One may stand several times, to fill the array.
    pub separators: [u8; 5],
    /// It ends a record, as the end of a line does.
    pub end: Option<u8>,
    /// Between two of these, no mark counts. A backslash escapes one.
    pub quote: Option<u8>,
    /// A run that this follows is a key, and stays in the skeleton.
    pub key: Option<u8>,
    /// The first record of a line goes on to this many `end` marks, if that is not 0.
    pub lead: usize,
    /// Any other record goes on to this many.
    pub group: usize,
}

impl Punctuation {
    /// Records are lines, and no mark but `separators` counts.
    pub const fn between(separators: [u8; 5]) -> Self {
        Self { separators, end: None, quote: None, key: None, lead: 0, group: 1 }
    }

    /// `(1,'a'),(2,'b')`
    pub const TUPLES: Self =
        Self { end: Some(b')'), quote: Some(b'\''), ..Self::between(*b",( ;;") };

    /// `a=1;b=2` and `a=1&b=2`
    pub const PAIRS: Self = Self { key: Some(b'='), ..Self::between(*b";&???") };

    /// `0/1:12,3:15`
    pub const ITEMS: Self = Self::between(*b":,|;;");
}

/// `terminator` ends each line.
#[inline(always)]
pub(super) fn scan(text: Text<'_>, syntax: &Punctuation, terminator: u8, marks: &mut Marks) {
    let &Punctuation { separators: [a, b, c, d, e], end, quote, key, lead, group } = syntax;
    let (end, first_group) = (end.unwrap_or(terminator), if lead > 0 { lead } else { group });
    let mut quotes = Quotes::new(starts_in_quotes(text.padded, syntax));
    let (lanes, mut left) = (text.lanes(), group);
    marks.find_edges(
        lanes.len(),
        #[inline(always)]
        |index, ends: &mut Positions| {
            let lane = &lanes[index];
            let line_ends = mask_where(lane, |byte| byte == terminator);
            let inside = quote.map_or(
                0,
                #[inline(always)]
                |quote| {
                    let escaped = quotes.escaped(mask_where(lane, |byte| byte == b'\\'));
                    quotes.inside(mask_where(lane, |byte| byte == quote) & !escaped, line_ends)
                },
            );
            let (key_marks, key_ends) = key.map_or(
                (0, 0),
                #[inline(always)]
                |key| {
                    let marks = mask_where(lane, |byte| byte == key);
                    (marks, marks >> 1 | u64::from(text.padded[LANE * index + LANE] == key) << 63)
                },
            );
            let apart = mask_where(lane, |x| {
                (x == a) | (x == b) | (x == c) | (x == d) | (x == e) | (x == b'\r')
            });
            let mut record_ends = mask_where(lane, |byte| byte == end) & !inside | line_ends;
            let runs = inside | !(apart | record_ends | key_marks);
            if first_group == 1 && group == 1 {
                ends.push(index, record_ends);
                record_ends = 0;
            }
            while record_ends != 0 {
                let place = record_ends.trailing_zeros();
                let ends_line = line_ends >> place & 1 != 0;
                (record_ends, left) = (record_ends & (record_ends - 1), left - 1);
                if left == 0 || ends_line {
                    ends.push_one(LANE * index + place as usize);
                    left = if ends_line { first_group } else { group };
                }
            }
            (runs, key_ends & runs & !inside)
        },
        |runs, keys| runs & !keys,
    );
}

/// Whether an odd number of quotation marks stands before the first line end or `),(`. A part may
/// start anywhere in a long line of rows.
fn starts_in_quotes(text: &[u8], syntax: &Punctuation) -> bool {
    /// How far the end of a row is looked for.
    const REACH: usize = 16 << 10;
    let Some(quote) = syntax.quote else { return false };
    let (mut is_odd, mut is_escaped) = (false, false);
    for window in text.windows(3).take(REACH) {
        if window[0] == b'\n' || window == b"),(" {
            return is_odd;
        }
        is_odd ^= window[0] == quote && !is_escaped;
        is_escaped = window[0] == b'\\' && !is_escaped;
    }
    false
}
