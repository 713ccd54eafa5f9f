//! Reading strings of one shape, such as dates and times, as pictures.

use std::ops::Range;

use super::{EXCEPTION, LIMIT, Reading, Spelling, are_few};
use crate::transform::records::format::{
    Group, Picture, Span, eight_to_number, not_digits, word_at,
};

/// A model string, and which of its bytes are digits.
struct Layout {
    text: [u8; Picture::MAX_LEN],
    len: usize,
    /// For each word of the text, all ones in the bytes that are digits, and in the others.
    masks: Vec<[u64; 2]>,
    /// The runs of digits. A long one counts as several.
    runs: Vec<Range<usize>>,
}

/// Reads `list`, if most of `sample` has the shape of `model`.
#[inline(always)]
pub(super) fn read(text: &[u8], model: &[u8], sample: &[Span], list: &[Span]) -> Option<Reading> {
    let other_lens = sample.iter().filter(|span| span.len as usize != model.len()).count();
    let layout = are_few(other_lens, sample.len()).then(|| Layout::of(model))??;
    let stride = 8 * layout.masks.len();
    let mut scratch = [0; Picture::MAX_LEN];
    let exceptions =
        sample.iter().filter(|&&span| !layout.take(text, span, &mut scratch[..stride]));
    if !are_few(exceptions.count(), sample.len()) {
        return None;
    }

    // The digits of the strings that fit, side by side, so that the text is read only once.
    let alike = list.iter().filter(|span| span.len as usize == model.len()).count();
    let (mut digits, mut fit_count) = (vec![0; (alike + 1) * stride], 0);
    let mut values = vec![EXCEPTION; list.len()];
    for (&span, value) in list.iter().zip(&mut values) {
        if layout.take(text, span, &mut digits[fit_count * stride..][..stride]) {
            (*value, fit_count) = (0, fit_count + 1);
        }
    }
    let words_at = |at: usize| {
        (0..fit_count).map({
            let digits = &digits[..];
            move |row| word_at(digits, row * stride + at)
        })
    };
    let mut varying = [0; Picture::MAX_LEN / 8];
    for (index, [mask, _]) in layout.masks.iter().enumerate() {
        let model = word_at(&layout.text, 8 * index) & mask;
        varying[index] = words_at(8 * index).fold(0, |varying, word| varying | word ^ model);
    }
    let varies = |at: usize| varying[at / 8] >> (at % 8 * 8) & 0xFF != 0;

    let (mut numbers, mut parts) = (vec![0; fit_count], vec![0; fit_count]);
    let (mut groups, mut range) = (Vec::new(), 1u64);
    for run in layout.runs.iter().filter(|&run| run.clone().any(varies)) {
        let pairs = parts.iter_mut().zip(words_at(run.start));
        if run.len() == 2 {
            pairs
                .for_each(|(part, word)| *part = 10 * (word as u32 & 15) + (word as u32 >> 8 & 15));
        } else {
            let unused = (64 - 8 * run.len()) % 64;
            pairs.for_each(|(part, word)| *part = eight_to_number(word << unused) as u32);
        }
        let bounds = |(low, high): (u32, u32), &part: &u32| (low.min(part), high.max(part));
        let (lowest, highest) = parts.iter().fold((u32::MAX, 0), bounds);
        let radix = highest - lowest + 1;
        range = range.checked_mul(radix.into()).filter(|&range| range < LIMIT)?;
        for (number, part) in numbers.iter_mut().zip(&parts) {
            *number = *number * i64::from(radix) + i64::from(part - lowest);
        }
        groups.push(Group { start: run.start as u8, width: run.len() as u8, lowest, radix });
    }
    let fitting = values.iter_mut().filter(|value| **value != EXCEPTION);
    fitting.zip(numbers).for_each(|(value, number)| *value = number);
    let picture = Picture { text: layout.text, len: layout.len, groups };
    Some((Spelling::Picture(picture), values, Vec::new()))
}

impl Layout {
    fn of(model: &[u8]) -> Option<Self> {
        let mut text = [0; _];
        text.get_mut(..model.len())?.copy_from_slice(model);
        let mut masks = vec![[0; 2]; model.len().div_ceil(8)];
        let mut runs: Vec<Range<usize>> = Vec::new();
        for (at, byte) in model.iter().enumerate() {
            masks[at / 8][usize::from(!byte.is_ascii_digit())] |= 0xFF << (at % 8 * 8);
            match runs.last_mut() {
                _ if !byte.is_ascii_digit() => {}
                Some(run) if run.end == at && run.len() < Picture::MAX_GROUP_WIDTH.into() => {
                    run.end += 1
                }
                _ => runs.push(at..at + 1),
            }
        }
        (!runs.is_empty()).then_some(Self { text, len: model.len(), masks, runs })
    }

    /// Whether a string has this layout. If so, `out` gets its digits, with zeros between them.
    #[inline(always)]
    fn take(&self, text: &[u8], span: Span, out: &mut [u8]) -> bool {
        let mut wrong = (span.len as usize ^ self.len) as u64;
        let string = text[span.start as usize..][..Picture::MAX_LEN].as_chunks().0;
        let pairs = string.iter().zip(self.text.as_chunks().0);
        for ((out, &[digits, others]), (&word, &model)) in
            out.as_chunks_mut().0.iter_mut().zip(&self.masks).zip(pairs)
        {
            let word = u64::from_le_bytes(word);
            wrong |= not_digits(word) & digits | (word ^ u64::from_le_bytes(model)) & others;
            *out = (word & digits).to_le_bytes();
        }
        wrong == 0
    }
}
