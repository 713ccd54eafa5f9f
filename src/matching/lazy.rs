//! The lazy parser: the best match that starts at the next position with a candidate, or just after.
//!
//! All candidates are scored without a branch between them, since that would be mispredicted.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::finder::Finder;
use super::parse::{Parse, Parser};
use super::search::Match;
use super::table::HashParams;
use crate::entropy::BIT;
use crate::kernels::{Haystack, Kernel, LOOKAHEAD, MIN_MATCH, specialize};

/// A score is a rough saving, in quarters of a bit.
const QUARTERS: i64 = 4;
/// What each byte of a match adds to its score.
const BYTE_SCORE: i64 = 5 * QUARTERS;
/// What each literal before it takes away.
const SKIP_COST: i64 = 7 * QUARTERS / 2;
/// The [`offset_score`] of one of the last two offsets.
const RECENT_OFFSET_SCORE: i64 = 30 * QUARTERS;

/// Longer matches all count as this long.
const LONGEST_WEIGHED: usize = 4095;

/// The bits that `offset` saves over one of 32 bits.
#[inline(always)]
fn offset_score(offset: u32) -> i64 {
    i64::from(offset.leading_zeros()) * QUARTERS
}

/// A match packed so that the greater is the better: its score is in the top bits, and below it
/// are its length, the literals skipped before it, and its offset.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Scored(i64);

impl Scored {
    const NONE: Self = Self(i64::MIN);
    const SCORE: i64 = 1 << 44;

    #[inline(always)]
    fn new(skip: usize, found: Match, bonus: i64) -> Self {
        let (per_byte, per_skip) =
            (BYTE_SCORE * Self::SCORE + (1 << 32), (1 << 24) - SKIP_COST * Self::SCORE);
        Self(
            found.len as i64 * per_byte
                + (skip as i64 * per_skip + bonus * Self::SCORE + found.offset as i64),
        )
    }

    /// How many literals come before it.
    #[inline(always)]
    fn skip(self) -> usize {
        usize::from((self.0 >> 24) as u8)
    }

    #[inline(always)]
    fn found(self) -> Match {
        Match {
            len: (self.0 >> 32) as usize & LONGEST_WEIGHED,
            offset: self.0 as usize & 0xFF_FFFF,
        }
    }
}

/// The best match so far for the position `at`. Unless `THOROUGH`, only 32 bytes are compared.
struct BestMatch<'a, const THOROUGH: bool> {
    haystack: Haystack<'a>,
    at: usize,
    best: Scored,
}

impl<const THOROUGH: bool> BestMatch<'_, THOROUGH> {
    #[inline(always)]
    fn consider(&mut self, skip: usize, offset: usize, bonus: i64) {
        let len = match THOROUGH {
            true => self.haystack.match_len(self.at + skip, offset).min(LONGEST_WEIGHED),
            false => self.haystack.agreement(self.at + skip, offset).trailing_ones() as usize,
        };
        let scored = Scored::new(skip, Match { len, offset }, bonus);
        self.best = select_unpredictable(scored > self.best, scored, self.best);
    }

    /// Considers an offset from a hash table. One out of range is clamped, which is harmless.
    #[inline(always)]
    fn consider_entry(&mut self, skip: usize, offset: u32, bonus: i64) {
        let offset = offset.min(self.at as u32);
        self.consider(skip, offset as usize, offset_score(offset) + bonus);
    }
}

/// A parser that looks `AHEAD` positions past the first one with a candidate.
pub(crate) struct Lazy<const TABLES: usize, const WAYS: usize, const AHEAD: usize> {
    finder: Finder<TABLES, WAYS>,
}

impl<const TABLES: usize, const WAYS: usize, const AHEAD: usize> Parser
    for Lazy<TABLES, WAYS, AHEAD>
{
    fn start_block(&mut self, len: usize) {
        self.finder.reset(len);
    }

    fn index(&mut self, kernel: Kernel, haystack: Haystack<'_>, range: Range<usize>) {
        self.finder.index(kernel, haystack, range);
    }

    fn parse(&mut self, parse: &mut Parse<'_>, at: usize) -> usize {
        self.finder.set_min_prefix(parse.min_match);
        specialize!(parse.kernel, self.run(parse, at))
    }
}

impl<const TABLES: usize, const WAYS: usize, const AHEAD: usize> Lazy<TABLES, WAYS, AHEAD> {
    /// See [`Finder::new`].
    pub fn new(tables: [HashParams; TABLES], backfill: usize) -> Self {
        Self { finder: Finder::new(tables, backfill) }
    }

    #[inline(always)]
    fn run(&mut self, parse: &mut Parse<'_>, mut at: usize) -> usize {
        let (haystack, limit) = (parse.haystack, parse.limit());
        let literal_cost =
            (parse.literal_cost * QUARTERS as u64 / BIT).max(2 * QUARTERS as u64) as i64;
        // Literals between matches cost more than the average byte, which favours matches. That is
        // not so in a small alphabet, such as digits or DNA, where a sequence must save more.
        let sequence_cost = if literal_cost > 9 * QUARTERS / 2 { QUARTERS } else { 6 * QUARTERS };
        let mut recent = [1, 1];
        while at < limit {
            if at >= self.finder.end() {
                if parse.is_unproductive(at) {
                    break;
                }
                self.finder.reach(parse.kernel, haystack, at, limit);
            }
            let repeats = [
                run_starts(haystack.agreement(at, recent[0])),
                run_starts(haystack.agreement(at, recent[1])),
            ];
            let step = (self.finder.promising(at) | u64::from(repeats[0] | repeats[1]))
                .trailing_zeros() as usize;
            let furthest = (self.finder.end() - at).min(LOOKAHEAD - 8);
            if step >= furthest {
                at += furthest;
                continue;
            }
            at += step;
            let skip_to = |starts: u32| (starts >> step | 1 << AHEAD).trailing_zeros() as usize;
            let repeats = [(skip_to(repeats[0]), recent[0]), (skip_to(repeats[1]), recent[1])];

            let mut best = self.best_match::<false>(haystack, at, repeats);
            if best.found().len >= LOOKAHEAD - 2 {
                best = self.best_match::<true>(haystack, at, repeats);
            } else if best.skip() == AHEAD {
                // The last position was the best, so the next ones may be better still.
                at += AHEAD;
                continue;
            }
            let mut found = best.found();
            if found.len == LONGEST_WEIGHED {
                found.len = haystack.match_len(at + best.skip(), found.offset);
            }
            let is_recent = (found.offset == recent[0]) | (found.offset == recent[1]);
            let offset_cost = select_unpredictable(
                is_recent,
                0,
                31 * QUARTERS - offset_score(found.offset as u32),
            );
            if found.len < MIN_MATCH
                || found.len as i64 * literal_cost <= offset_cost + sequence_cost
            {
                at += 1;
                continue;
            }
            parse.push_extended(at + best.skip(), found);
            recent = [
                found.offset,
                select_unpredictable(found.offset == recent[0], recent[1], recent[0]),
            ];
            at = parse.anchor;
        }
        at
    }

    /// `repeats` has the last two offsets, each after the literals that it must skip.
    #[inline(always)]
    fn best_match<const THOROUGH: bool>(
        &self,
        haystack: Haystack<'_>,
        at: usize,
        repeats: [(usize, usize); 2],
    ) -> Scored {
        let mut search = BestMatch::<THOROUGH> { haystack, at, best: Scored::NONE };
        for (skip, offset) in repeats {
            search.consider(skip, offset, RECENT_OFFSET_SCORE);
        }
        if THOROUGH {
            // A prefix that spans the end of the last match may lead to one that covers it too.
            for &offset in
                self.finder.offsets(TABLES - 1, self.finder.start().max(at.saturating_sub(24)), 0)
            {
                search.consider_entry(0, offset, 4 * QUARTERS);
            }
        }
        for skip in 0..AHEAD + 1 {
            for table in 0..TABLES {
                let ways = match (table + 1 == TABLES, skip) {
                    _ if THOROUGH => WAYS,
                    (false, 0) => WAYS,
                    (false, _) => WAYS / 2,
                    (true, 0) => 1,
                    (true, _) => 0,
                };
                for way in 0..ways {
                    search.consider_entry(skip, self.finder.offsets(table, at, skip)[way], 0);
                }
            }
        }
        search.best
    }
}

/// The bits of `equal` that begin three set ones.
#[inline(always)]
fn run_starts(equal: u32) -> u32 {
    equal & equal >> 1 & equal >> 2
}
