//! Fields in free text: runs of digits, or words that hold a digit.

use super::Text;
use super::scan::{Carry, Marks, Positions, Spread};
use crate::kernels::{LANE, mask_where};
use crate::transform::records::format::is_digit;

/// Whether a byte that is no digit belongs to a word.
#[inline(always)]
fn is_in_word(byte: u8) -> bool {
    let letter = (byte | 0x20).wrapping_sub(b'a') < 26;
    letter | (byte == b'_') | (byte == b'.') | (byte == b'-')
}

/// Whether the byte belongs to a word if it stands between digits, as in a time or a date.
#[inline(always)]
fn joins_digits(byte: u8) -> bool {
    (b'+'..=b':').contains(&byte)
}

/// Finds the runs of digits in strings that end with the unused byte.
#[inline(always)]
pub(super) fn scan_digits(text: Text<'_>, marks: &mut Marks) {
    let mut digits = Carry::default();
    for (index, lane) in text.lanes().iter().enumerate() {
        marks.edges.push(index, digits.edges(mask_where(lane, is_digit)));
        marks.ends.push(index, mask_where(lane, |byte| byte == text.unused));
    }
}

/// Finds the words that hold a digit. No terminator may be part of a word.
#[inline(always)]
pub(super) fn scan_words(text: Text<'_>, terminators: [u8; 2], marks: &mut Marks) {
    let (mut earlier_digits, mut tails) = (Carry::default(), Spread::default());
    let lanes = text.lanes();
    marks.find_edges(
        lanes.len(),
        #[inline(always)]
        |index, ends: &mut Positions| {
            let lane = &lanes[index];
            let digits = mask_where(lane, is_digit);
            let digit_next = u64::from(is_digit(text.padded[LANE * index + LANE]));
            let between = earlier_digits.after(digits) & (digits >> 1 | digit_next << 63);
            let words =
                digits | mask_where(lane, is_in_word) | mask_where(lane, joins_digits) & between;
            ends.push_few(
                index,
                mask_where(lane, |byte| (byte == terminators[0]) | (byte == terminators[1])),
            );
            (words, tails.through(words, digits))
        },
        |_, with_digits| with_digits,
    );
}
