//! Making letters that differ only in case the same, as the regex engine has them under `-i`.

use std::ops::ControlFlow;

use crate::cli::grep::encoding::Locale;

/// Which letters lose their case.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Folding {
    None,
    Ascii,
    Unicode,
}

impl Folding {
    pub fn new(ignore_case: bool, locale: Locale) -> Self {
        match ignore_case {
            false => Self::None,
            true if locale.is_multibyte() => Self::Unicode,
            true => Self::Ascii,
        }
    }

    pub fn apply(self, text: &[u8]) -> Vec<u8> {
        let mut folded = Vec::with_capacity(text.len());
        let _ = self.for_each_byte(text, |byte, _| {
            folded.push(byte);
            ControlFlow::Continue(())
        });
        folded
    }

    /// Visits the folded bytes, each with the offset in `text` at which its character ends.
    #[inline]
    pub fn for_each_byte(
        self,
        text: &[u8],
        mut visit: impl FnMut(u8, usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut end = 0;
        while let Some(&byte) = text.get(end) {
            if self == Self::Unicode
                && !byte.is_ascii()
                && let Some(letter) = first_char(&text[end..])
            {
                end += letter.len_utf8();
                small(letter).encode_utf8(&mut [0; 4]).bytes().try_for_each(|it| visit(it, end))?;
            } else {
                end += 1;
                visit(if self == Self::None { byte } else { byte.to_ascii_lowercase() }, end)?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Where the end of `text` that folds to `folded` begins. Folding keeps the number of
    /// characters, but not that of bytes.
    pub fn start_of(self, folded: &[u8], text: &[u8]) -> usize {
        if self != Self::Unicode {
            return text.len() - folded.len();
        }
        let begins_char = |byte: &u8| !(0x80..0xc0).contains(byte);
        let starts = (0..text.len()).rev().filter(|&at| begins_char(&text[at]));
        starts.take(folded.iter().copied().filter(begins_char).count()).last().unwrap_or(text.len())
    }
}

fn first_char(text: &[u8]) -> Option<char> {
    text[..text.len().min(4)].utf8_chunks().next()?.valid().chars().next()
}

/// The small form of a letter, where that is one character. Going by way of the capital joins σ
/// and ς; Turkish ı is the one letter that it would join wrongly.
pub fn small(letter: char) -> char {
    fn only(mut letters: impl ExactSizeIterator<Item = char>) -> Option<char> {
        letters.next().filter(|_| letters.len() == 0)
    }
    let capital = only(letter.to_uppercase()).filter(|_| letter != 'ı').unwrap_or(letter);
    only(capital.to_lowercase()).unwrap_or(letter)
}
