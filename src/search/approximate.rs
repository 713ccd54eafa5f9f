//! Search for text that is within an edit distance of a pattern.

use std::iter;
use std::ops::Range;

use super::character::{Character, backwards, forwards};
use super::myers::{Column, Masks, Start};

/// A literal pattern of any length that matches despite a number of errors.
///
/// An error is the insertion, deletion or substitution of a character. Pattern and text are UTF-8,
/// and a byte that is part of no character counts as one. The search is Myers' bit-parallel
/// algorithm: a character of the text costs one step for every 64 of the pattern.
///
/// ```
/// let pattern = hufz::search::ApproximatePattern::new("żółw".as_bytes(), 1);
/// assert!(pattern.is_match("stary żołw".as_bytes()));
/// assert!(!pattern.is_match(b"stary zolw"));
/// ```
#[derive(Clone, Debug)]
pub struct ApproximatePattern {
    characters: Vec<Character>,
    max_errors: usize,
    ignore_case: bool,
    whole_words: bool,
    masks: Masks,
    reversed_masks: Masks,
}

impl ApproximatePattern {
    /// Prepares to find `pattern` with at most `max_errors` errors.
    pub fn new(pattern: &[u8], max_errors: usize) -> Self {
        let characters: Vec<_> = forwards(pattern, 0).map(|(character, _)| character).collect();
        let (masks, reversed_masks) = masks_both_ways(characters.clone());
        Self {
            characters,
            max_errors,
            ignore_case: false,
            whole_words: false,
            masks,
            reversed_masks,
        }
    }

    /// Whether capital and small letters are the same. By default they differ.
    #[must_use]
    pub fn ignore_case(mut self, ignore: bool) -> Self {
        self.ignore_case = ignore;
        let compared = self.characters.iter().map(|&character| self.compared(character)).collect();
        (self.masks, self.reversed_masks) = masks_both_ways(compared);
        self
    }

    /// Whether a match must have no letter, digit or underscore on either side. By default it may.
    #[must_use]
    pub fn whole_words(mut self, whole: bool) -> Self {
        self.whole_words = whole;
        self
    }

    /// Whether some part of `text` matches. An empty part counts.
    pub fn is_match(&self, text: &[u8]) -> bool {
        let any_part = self.characters.len() <= self.max_errors
            || self.errors_by_end(text, 0, Start::Anywhere).any(|(n, _)| n <= self.max_errors);
        any_part && (!self.whole_words || self.find_words(text, 0).is_some())
    }

    /// The byte ranges of matches from left to right, none empty and none overlapping.
    ///
    /// A match seldom has sharp edges, so each is fitted to have the fewest errors and then the
    /// fewest characters.
    pub fn find_iter(&self, text: &[u8]) -> impl Iterator<Item = Range<usize>> {
        let mut from = 0;
        iter::from_fn(move || {
            loop {
                let found = if self.whole_words {
                    self.find_words(text, from)?
                } else {
                    self.find_anywhere(text, from)?
                };
                if !found.is_empty() {
                    from = found.end;
                    return Some(found);
                }
                from = forwards(text, found.end).next()?.1;
            }
        })
    }

    fn find_anywhere(&self, text: &[u8], from: usize) -> Option<Range<usize>> {
        // A match is first within reach while its last characters still count as errors. Its best
        // end lies at most that many characters further on, and as many again for insertions.
        let lookahead = 2 * self.max_errors.min(self.characters.len());
        let (errors, end) = self
            .errors_by_end(text, from, Start::Anywhere)
            .skip_while(|&(errors, _)| errors > self.max_errors)
            .take(1 + lookahead)
            .min()?;
        if errors == self.characters.len() {
            return Some(end..end);
        }
        let mut column = Column::new(&self.reversed_masks, Start::Anchored);
        let (_, start) = backwards(&text[from..end])
            .find(|&(character, _)| column.advance(self.compared(character)) == errors)?;
        Some(from + start..end)
    }

    fn find_words(&self, text: &[u8], from: usize) -> Option<Range<usize>> {
        let longest = self.characters.len().saturating_add(self.max_errors);
        iter::once(from)
            .chain(forwards(text, from).map(|(_, end)| end))
            .filter(|&start| !Character::last_of(&text[..start]).is_some_and(Character::is_word))
            .find_map(|start| {
                let (errors, end) = iter::once((self.characters.len(), start))
                    .chain(self.errors_by_end(text, start, Start::Anchored).take(longest))
                    .filter(|&(_, end)| {
                        !Character::first_of(&text[end..]).is_some_and(Character::is_word)
                    })
                    .min()?;
                (errors <= self.max_errors).then_some(start..end)
            })
    }

    /// For each character from `from` on: the fewest errors of a match that ends with it, and the
    /// offset of that end.
    #[inline]
    fn errors_by_end(
        &self,
        text: &[u8],
        from: usize,
        start: Start,
    ) -> impl Iterator<Item = (usize, usize)> {
        let mut column = Column::new(&self.masks, start);
        forwards(text, from)
            .map(move |(character, end)| (column.advance(self.compared(character)), end))
    }

    #[inline]
    fn compared(&self, character: Character) -> Character {
        if self.ignore_case { character.fold_case() } else { character }
    }
}

fn masks_both_ways(mut pattern: Vec<Character>) -> (Masks, Masks) {
    let masks = Masks::new(&pattern);
    pattern.reverse();
    (masks, Masks::new(&pattern))
}
