//! The list of sequences that a parser fills.

use std::ops::Range;

use super::search::Match;
use crate::kernels::{Haystack, Kernel, LOOKAHEAD, MIN_MATCH};

/// Some literal bytes, then a match.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sequence {
    pub literal_len: u32,
    pub match_len: u32,
    pub offset: u32,
}

impl Sequence {
    /// The bytes that it stands for.
    #[inline(always)]
    pub fn len(&self) -> usize {
        (self.literal_len + self.match_len) as usize
    }
}

/// A way to choose matches where they are common. Where they are rare, the sparse parser takes over.
pub(crate) trait Parser: Send + Sync {
    /// Forgets the last block.
    fn start_block(&mut self, len: usize);

    /// Inserts positions of `range` without parsing it, so that later matches can start there.
    fn index(&mut self, kernel: Kernel, haystack: Haystack<'_>, range: Range<usize>);

    /// Parses from `at` until the part ends or matches become rare. Returns where it stopped.
    fn parse(&mut self, parse: &mut Parse<'_>, at: usize) -> usize;
}

/// A match is dropped for a later one that covers all but this many of its bytes.
const LEFTOVER: usize = 3;

/// Matches are counted over this many bytes, to tell whether a full search is worth its time.
const COUNTED_LEN: usize = 512;

/// A part being parsed.
pub(crate) struct Parse<'a> {
    pub kernel: Kernel,
    /// The block up to the part's end.
    pub haystack: Haystack<'a>,
    /// The length below which a match at a new offset is not worth looking up.
    pub min_match: u32,
    /// Where the literals of the next sequence start.
    pub anchor: usize,
    /// What a byte costs without matches, in [`BIT`](crate::entropy::BIT)s.
    pub literal_cost: u64,
    /// Whether literals may be written as differences, which the optimal parser then weighs.
    pub differences: bool,
    pub sequences: Vec<Sequence>,
    /// Where matches were last counted, and how many sequences there were then.
    pub counted: (usize, usize),
}

impl Parse<'_> {
    /// No search starts from here on, so that whole chunks can be loaded a few positions ahead.
    #[inline(always)]
    pub fn limit(&self) -> usize {
        self.haystack.last().saturating_sub(3)
    }

    /// Makes [`is_unproductive`](Self::is_unproductive) forget all before `at`.
    pub fn start_counting(&mut self, at: usize) {
        self.counted = (at, self.sequences.len());
    }

    /// Whether the matches in the last few hundred bytes before `at` were not worth looking for.
    #[inline(always)]
    pub fn is_unproductive(&mut self, at: usize) -> bool {
        let (since, first) = self.counted;
        if at - since < COUNTED_LEN {
            return false;
        }
        self.start_counting(at);
        // Extending a match backwards may have removed sequences since.
        let found = &self.sequences[first.min(self.sequences.len())..];
        found.len() < 4
            && found.iter().map(|sequence| sequence.match_len).sum::<u32>() < 16
            && (!found.is_empty() || self.anchor <= since)
    }

    /// Ends a sequence with the match at `at`.
    #[inline(always)]
    pub fn push(&mut self, at: usize, found: Match) {
        self.sequences.push(Sequence {
            literal_len: (at - self.anchor) as u32,
            match_len: found.len as u32,
            offset: found.offset as u32,
        });
        self.anchor = at + found.len;
    }

    /// Cuts off what the sequences have from `end` on.
    pub fn truncate(&mut self, end: usize) {
        while self.anchor > end
            && let Some(last) = self.sequences.pop()
        {
            let start = self.anchor - last.match_len as usize;
            self.anchor -= last.len();
            if start + MIN_MATCH <= end {
                self.push(start, Match { len: end - start, offset: last.offset as usize });
            }
        }
    }

    /// Like [`push`](Self::push), after extending the match backwards over the literals, and over
    /// earlier matches that it makes needless.
    #[inline(always)]
    pub fn push_extended(&mut self, at: usize, found: Match) {
        // One word settles most matches, and seldom reaches into another cache line.
        let word_before = |at: usize| self.haystack.word(at - 8);
        let agreeing = match at - found.offset {
            source @ 8.. => (word_before(at) ^ word_before(source)).leading_zeros() as usize / 8,
            _ => 8,
        };
        let last_len = self.sequences.last().map_or(LOOKAHEAD, |last| last.match_len as usize);
        let start = if agreeing < 8 && agreeing + LEFTOVER < at - self.anchor + last_len {
            self.anchor.max(at - agreeing)
        } else {
            self.extend_over_sequences(at, found.offset)
        };
        self.push(start, Match { len: at + found.len - start, ..found });
    }

    /// How many of the bytes before `at`, up to a chunk, equal those `offset` before them.
    #[inline(always)]
    fn agreeing_before(&self, at: usize, offset: usize) -> usize {
        let before = LOOKAHEAD.min(at - offset);
        let equal = self.haystack.agreement(at - before, offset);
        equal.unbounded_shl((LOOKAHEAD - before) as u32).leading_ones() as usize
    }

    /// Drops the sequences that a match at `at` covers when it is extended, and returns its new start.
    #[inline(always)]
    fn extend_over_sequences(&mut self, mut at: usize, offset: usize) -> usize {
        /// How far the extension may reach into earlier sequences. Without a bound, a long run
        /// would be compared again for each match, in quadratic time.
        const LONGEST: usize = 256;
        loop {
            let agreeing = self.agreeing_before(at, offset);
            at -= agreeing;
            while let Some(last) =
                self.sequences.pop_if(|last| at + last.match_len as usize <= self.anchor + LEFTOVER)
            {
                self.anchor -= last.len();
            }
            let reach = if self.sequences.is_empty() { 0 } else { LONGEST };
            if agreeing < LOOKAHEAD || at + reach <= self.anchor {
                return at.max(self.anchor);
            }
        }
    }
}
