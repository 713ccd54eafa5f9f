//! Myers' bit-parallel edit distance.
//!
//! Give the distance table a row for each character of the pattern and a column for each of the
//! text. Neighbouring cells differ by at most one, so two bits describe a cell by the one above it,
//! and a dozen word operations work out 64 cells of the next column.

use std::collections::BTreeMap;

use super::character::Character;

const WORD_BITS: usize = u64::BITS as usize;

/// Each ASCII character's mask has the index of its code. This one, all zeros, follows them.
const ABSENT: usize = 128;

/// For each character, a mask of the places where it stands in a pattern.
#[derive(Clone, Debug)]
pub(super) struct Masks {
    pattern_length: usize,
    words_per_mask: usize,
    words: Vec<u64>,
    beyond_ascii: BTreeMap<Character, usize>,
}

impl Masks {
    pub(super) fn new(pattern: &[Character]) -> Self {
        let words_per_mask = pattern.len().div_ceil(WORD_BITS).max(1);
        let mut masks = Self {
            pattern_length: pattern.len(),
            words_per_mask,
            words: vec![0; (ABSENT + 1) * words_per_mask],
            beyond_ascii: BTreeMap::new(),
        };
        for (place, &character) in pattern.iter().enumerate() {
            if masks.index_of(character) == ABSENT {
                masks.beyond_ascii.insert(character, masks.words.len() / words_per_mask);
                masks.words.resize(masks.words.len() + words_per_mask, 0);
            }
            let word = masks.index_of(character) * words_per_mask + place / WORD_BITS;
            masks.words[word] |= 1 << (place % WORD_BITS);
        }
        masks
    }

    #[inline]
    fn index_of(&self, character: Character) -> usize {
        match character {
            Character::Valid(ascii) if ascii.is_ascii() => ascii as usize,
            _ => self.beyond_ascii.get(&character).copied().unwrap_or(ABSENT),
        }
    }

    #[inline]
    fn of(&self, character: Character) -> &[u64] {
        &self.words[self.index_of(character) * self.words_per_mask..][..self.words_per_mask]
    }
}

/// Where in the text a match may begin.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Start {
    /// Skipping text is free: the table's top row is all zeros.
    Anywhere,
    /// Skipped characters are errors: the top row counts up.
    Anchored,
}

/// One column of the distance table.
pub(super) struct Column<'a> {
    masks: &'a Masks,
    along_top_row: Deltas,
    /// Empty for a pattern that fits a word, which then needs no allocation.
    upper_words: Vec<Deltas>,
    bottom_word: Deltas,
    bottom_cell: usize,
}

impl<'a> Column<'a> {
    /// The column for no text at all, which counts up from 0 to the pattern's length.
    #[inline]
    pub(super) fn new(masks: &'a Masks, start: Start) -> Self {
        let counting_up = Deltas { plus: u64::MAX, minus: 0 };
        Self {
            masks,
            along_top_row: Deltas { plus: u64::from(start == Start::Anchored), minus: 0 },
            upper_words: vec![counting_up; masks.words_per_mask - 1],
            bottom_word: counting_up,
            bottom_cell: masks.pattern_length,
        }
    }

    /// Moves past one character, and gives the fewest errors of any match that ends with it.
    #[inline(always)]
    pub(super) fn advance(&mut self, character: Character) -> usize {
        let mask = self.masks.of(character);
        let mut carry = self.along_top_row;
        for (word, &equal) in self.upper_words.iter_mut().zip(mask) {
            carry = word.advance(equal, carry).at(WORD_BITS - 1);
        }
        if let Some(last_place) = self.masks.pattern_length.checked_sub(1) {
            let equal = mask[mask.len() - 1];
            carry = self.bottom_word.advance(equal, carry).at(last_place % WORD_BITS);
        }
        self.bottom_cell = self.bottom_cell + carry.plus as usize - carry.minus as usize;
        self.bottom_cell
    }
}

/// Which of 64 cells are one more than their neighbour, and which are one less.
#[derive(Clone, Copy)]
struct Deltas {
    plus: u64,
    minus: u64,
}

impl Deltas {
    /// Turns these vertical deltas into those of the next column, and gives the horizontal deltas
    /// between the two. `above` is the horizontal delta of the row above this word.
    #[inline]
    fn advance(&mut self, equal: u64, above: Self) -> Self {
        // A cell equals its diagonal neighbour where the characters match, or where the cell to the
        // left or above is lower than that. The addition carries the last case down the column.
        let seeds = equal | self.minus | above.minus;
        let same_as_diagonal = ((seeds & self.plus).wrapping_add(self.plus) ^ self.plus) | seeds;
        let horizontal = self.across(same_as_diagonal);
        let of_row_above = Self {
            plus: horizontal.plus << 1 | above.plus,
            minus: horizontal.minus << 1 | above.minus,
        };
        *self = of_row_above.across(same_as_diagonal);
        horizontal
    }

    /// A diagonal step adds 0 or 1. Given the deltas of its first leg, gives those of the second.
    #[inline]
    fn across(self, same_as_diagonal: u64) -> Self {
        Self {
            plus: self.minus | !(same_as_diagonal | self.plus),
            minus: self.plus & same_as_diagonal,
        }
    }

    #[inline]
    fn at(self, bit: usize) -> Self {
        Self { plus: self.plus >> bit & 1, minus: self.minus >> bit & 1 }
    }
}
