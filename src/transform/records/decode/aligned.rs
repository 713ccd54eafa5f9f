//! Printing a list of plain decimals, each flush right in a cell of one to three words.
//!
//! No number waits for the length of the one before, and no step has a branch, so the loops become
//! vector code. A cell first gets all digits, with leading zeros. Then its point and its sign are
//! put in, and its span leaves out the zeros at either end.

use std::ops::{Range, RangeInclusive};

use super::Stack;
use crate::transform::records::format::{
    Decimal, POWERS_OF_TEN, SLACK, Span, Style, ZEROS, digit_count, four_digits,
};

/// A number, with its most and its fewest places.
pub(super) type Row = (i64, u8, u8);

/// The words that hold any of `numbers` with up to `most` places, unless `decimal` spells them with
/// more than a sign, digits and a point.
pub(super) fn words_for(
    decimal: &Decimal,
    numbers: RangeInclusive<i64>,
    most: u8,
) -> Option<usize> {
    if decimal.style != Style::Plain || decimal.prefix.len() + decimal.suffix.len() > 0 {
        return None;
    }
    let value = |n: &i64| decimal.step.checked_mul(*n)?.checked_add(decimal.origin);
    let (one, other) = (value(numbers.start())?, value(numbers.end())?);
    let digits = digit_count(one.unsigned_abs().max(other.unsigned_abs()));
    let marks = usize::from(one.min(other) < 0) + usize::from(most > 0);
    Some((digits.max(usize::from(decimal.width + most)) + marks).div_ceil(8))
}

/// Fills `spans` for `rows`, for which [`words_for`] gave `WORDS`.
#[inline(always)]
pub(super) fn print<const WORDS: usize>(
    decimal: Decimal,
    rows: impl Iterator<Item = Row> + Clone,
    text: &mut Stack<u8>,
    spans: &mut [Span],
) {
    let (earlier, room) = text.push(8 * WORDS * spans.len() + SLACK);
    let cells = &mut room.as_chunks_mut::<8>().0.as_chunks_mut::<WORDS>().0[..spans.len()];
    for (cell, (n, ..)) in cells.iter_mut().zip(rows.clone()) {
        let mut rest = decimal.value(n).unsigned_abs();
        for (index, word) in cell.iter_mut().enumerate().rev() {
            let eight = if index == 0 { rest } else { rest % POWERS_OF_TEN[8] } as u32;
            *word = (u64::from(eight / 10_000) | u64::from(eight % 10_000) << 32).to_le_bytes();
            rest /= POWERS_OF_TEN[8];
        }
    }
    for half in cells.as_flattened_mut().as_flattened_mut().as_chunks_mut().0 {
        *half = four_digits(u32::from_le_bytes(*half)).to_le_bytes();
    }
    let mut offset = earlier.len() as u64;
    for ((span, cell), row) in spans.iter_mut().zip(cells).zip(rows) {
        let Range { start, end } = punctuate(&decimal, row, cell);
        *span = Span { start: (offset + start) as u32, len: (end - start) as u32 };
        offset += 8 * WORDS as u64;
    }
}

/// Puts the point and the sign among the digits of `cell`, and tells which bytes are the number.
#[inline(always)]
fn punctuate<const WORDS: usize>(
    decimal: &Decimal,
    (n, most, fewest): Row,
    cell: &mut [[u8; 8]; WORDS],
) -> Range<u64> {
    let mut words = [0; WORDS];
    words.iter_mut().zip(&*cell).for_each(|(word, bytes)| *word = u64::from_le_bytes(*bytes));
    // The zeros at one end of a word, and those beyond it if it has nothing else.
    let add = |beyond: u64, bits: u32| u64::from(bits / 8) + if bits == 64 { beyond } else { 0 };
    let leading = words.iter().rfold(0, |sum, word| add(sum, (word ^ ZEROS).trailing_zeros()));
    let trailing = words.iter().fold(0, |sum, word| add(sum, (word ^ ZEROS).leading_zeros()));

    let (len, most, is_negative) = (8 * WORDS as u64, u64::from(most), decimal.value(n) < 0);
    let (point, has_point) = (len - most - u64::from(most > 0), u64::from(most > 0));
    let start =
        leading.min(len - most - u64::from(decimal.width)) - has_point - u64::from(is_negative);
    let sign = if is_negative { b'0' ^ b'-' } else { 0 };
    for (index, bytes) in cell.iter_mut().enumerate() {
        let in_word = |byte: u8, at: u64| match at.wrapping_sub(8 * index as u64) {
            at @ ..8 => u64::from(byte) << (8 * at),
            _ => 0,
        };
        // The digits before the point move one byte to the left.
        let moved = words[index] >> 8 | words.get(index + 1).map_or(0, |next| next << 56);
        let moved_len = has_point * point.saturating_sub(8 * index as u64);
        let kept = u64::MAX.unbounded_shl(8 * moved_len as u32);
        let digits = (words[index] & kept | moved & !kept) & !in_word(u8::MAX, point);
        *bytes = ((digits | in_word(decimal.point, point)) ^ in_word(sign, start)).to_le_bytes();
    }
    let places = most.saturating_sub(trailing).max(fewest.into());
    start..point + u64::from(places > 0) + places
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;
    use crate::transform::records::format::{Affix, Places};

    #[test]
    fn agrees_with_printing_each_number_alone() {
        let (mut random, mut counts) = (Random::new(28), [0; 3]);
        for _ in 0..20_000 {
            let mut below = |end: u64| random.below(end as usize) as i64;
            let (width, most) = (1 + (below(4) * below(7)) as u8, (below(3) * below(12)) as u8);
            let (fewest, origin, step) = (below(u64::from(most) + 1) as u8, below(3), below(7) - 3);
            let (prefix, suffix, places) = (Affix::default(), Affix::default(), Places::Each);
            let (style, point) = (Style::Plain, b',');
            let decimal = Decimal { style, prefix, suffix, width, point, places, origin, step };
            let [digits, zeros] = [0; 2].map(|_| POWERS_OF_TEN[below(10) as usize]);
            let numbers = [0, below(digits) * zeros as i64, digits as i64 - 1];

            let highest = numbers[1].max(numbers[2]);
            let Some(words @ 1..=3) = words_for(&decimal, 0..=highest, most) else { continue };
            let (mut text, mut spans) = (Stack::default(), [Span::default(); 3]);
            let rows = numbers.map(|n| (n, most, fewest)).into_iter();
            [print::<1>, print::<2>, print::<3>][words - 1](decimal, rows, &mut text, &mut spans);
            for (n, span) in numbers.into_iter().zip(spans) {
                let mut cell = [0; _];
                let len = decimal.print(n, most, fewest, &mut cell);
                assert_eq!(span.of(text.items()), &cell[..len], "{n} as {decimal:?}");
            }
            counts[words - 1] += 1;
        }
        assert!(counts.iter().all(|&count| count > 1000), "{counts:?}");
    }
}
