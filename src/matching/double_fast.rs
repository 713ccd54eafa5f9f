//! The double-fast parser: the best match among a few candidates from four positions.
//!
//! Each step looks up four positions in a table of short prefixes and in one of long prefixes.
//! Its time goes into waiting for those entries and then for the candidates' bytes, so all loads
//! of a step are independent of each other, and candidates are compared without a branch.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::parse::{Parse, Parser};
use super::search::Match;
use super::table::{HashParams, NO_OFFSET, OpenTable, Table};
use crate::entropy::BIT;
use crate::kernels::{Haystack, Kernel, LOOKAHEAD, MIN_MATCH, specialize};

/// The positions of one step. A match of four bytes that starts at any of them covers the last,
/// the *pivot*, so one comparison from the first position measures every candidate both ways.
const STEP: usize = 4;
const PIVOT: usize = STEP - 1;

/// Scores are rough savings, in quarters of a bit: for a matched byte from the pivot on, for one
/// before it, which also leaves a literal fewer, and for an offset that was used just before.
const AHEAD_SCORE: i64 = 20;
const BEHIND_SCORE: i64 = 38;
const RECENT_SCORE: i64 = 128;

/// What a sequence costs beside the bits of its offset.
const SEQUENCE_BITS: u32 = 3;

/// A match around the pivot, packed so that the greater is the better: its score is in the top
/// bits, and below it are its bytes from the pivot on, its bytes before the pivot, and its offset.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Scored(i64);

impl Scored {
    const NONE: Self = Self(0);
    const SCORE: i64 = 1 << 40;

    /// The match of the step at `at` with this `offset`, whose score is raised by `bonus`.
    #[inline(always)]
    fn new(haystack: Haystack<'_>, at: usize, offset: usize, bonus: i64) -> Self {
        let unequal = !haystack.agreement(at, offset);
        let ahead = (unequal >> PIVOT | 1 << (LOOKAHEAD - PIVOT)).trailing_zeros();
        let behind = (unequal << (LOOKAHEAD - PIVOT) | u32::MAX >> PIVOT).leading_zeros();
        Self(
            i64::from(ahead) * (AHEAD_SCORE * Self::SCORE + (1 << 32))
                + i64::from(behind) * (BEHIND_SCORE * Self::SCORE + (1 << 24))
                + (bonus * Self::SCORE + offset as i64),
        )
    }

    #[inline(always)]
    fn ahead(self) -> usize {
        usize::from((self.0 >> 32) as u8)
    }

    #[inline(always)]
    fn behind(self) -> usize {
        usize::from((self.0 >> 24) as u8)
    }

    #[inline(always)]
    fn len(self) -> usize {
        self.ahead() + self.behind()
    }

    #[inline(always)]
    fn offset(self) -> usize {
        self.0 as usize & 0xFF_FFFF
    }

    #[inline(always)]
    fn or_better(self, other: Self) -> Self {
        select_unpredictable(other > self, other, self)
    }
}

/// A parser that takes `PICKS` candidates from each table, and as many recent offsets: 1 or 2.
pub(crate) struct DoubleFast<const PICKS: usize> {
    tables: [Table<1>; 2],
}

impl<const PICKS: usize> Parser for DoubleFast<PICKS> {
    fn start_block(&mut self, len: usize) {
        self.tables.iter_mut().for_each(|table| table.reset(len));
    }

    fn index(&mut self, _: Kernel, haystack: Haystack<'_>, range: Range<usize>) {
        self.tables.iter_mut().for_each(|table| table.index(haystack, range.clone()));
    }

    fn parse(&mut self, parse: &mut Parse<'_>, at: usize) -> usize {
        self.tables[0].set_min_prefix(parse.min_match);
        specialize!(parse.kernel, self.run(parse, at))
    }
}

impl<const PICKS: usize> DoubleFast<PICKS> {
    /// Each prefix fits a word.
    pub fn new(tables: [HashParams; 2]) -> Self {
        Self { tables: tables.map(Table::new) }
    }

    #[inline(always)]
    fn run(&mut self, parse: &mut Parse<'_>, mut at: usize) -> usize {
        let (haystack, limit) = (parse.haystack, parse.limit().saturating_sub(STEP));
        let literal_cost = parse.literal_cost.max(2 * BIT);
        let [short, long] = &mut self.tables;
        // In long text a short match pays only at a short offset, so a quarter of the table serves.
        let mut tables =
            [short.open_fraction(if parse.min_match > 4 { 2 } else { 0 }), long.open()];
        let mut recent = [1; 2];
        while at < limit {
            let mut picks = [[NO_OFFSET; PICKS]; 2];
            for (table, picks) in tables.iter_mut().zip(&mut picks) {
                *picks = look_up(table, haystack, at);
            }
            let mut best = Scored::NONE;
            for &offset in &recent[..PICKS] {
                let scored = Scored::new(haystack, at, offset, RECENT_SCORE);
                best =
                    best.or_better(select_unpredictable(scored.len() >= MIN_MATCH, scored, best));
            }
            let picks = picks.as_flattened_mut();
            if picks.iter().fold(NO_OFFSET, |it, &pick| it.min(pick)) < NO_OFFSET
                || best > Scored::NONE
            {
                for pick in &mut *picks {
                    // An offset out of range is clamped, which is harmless.
                    *pick = pick.wrapping_sub(1).min(at as u32 - 1) + 1;
                    let bonus = 4 * i64::from(pick.leading_zeros());
                    best = best.or_better(Scored::new(haystack, at, *pick as usize, bonus));
                }
                let is_recent = (best.offset() == recent[0]) | (best.offset() == recent[1]);
                let bits = (best.offset() | 1).ilog2() + SEQUENCE_BITS;
                let cost = u64::from(select_unpredictable(is_recent, 0, bits)) * BIT;
                if (best.len() >= MIN_MATCH) & (best.len() as u64 * literal_cost > cost) {
                    let (start, found) = measure(haystack, at, best, picks);
                    parse.push_extended(start, found);
                    let older =
                        select_unpredictable(found.offset == recent[0], recent[1], recent[0]);
                    recent = [found.offset, older];
                    if parse.anchor < limit {
                        insert_within::<PICKS>(&mut tables, haystack, at + STEP, parse.anchor);
                    }
                    at = parse.anchor;
                    continue;
                }
            }
            let unmatched = at - parse.anchor;
            at += STEP + unmatched.min(256) / 64;
            if unmatched > 256 && parse.is_unproductive(at) {
                return at;
            }
        }
        at.max(parse.limit())
    }
}

/// Inserts the positions of the step at `at`. Each pick is the offset that the first of its share
/// of them found, if any did.
#[inline(always)]
fn look_up<const PICKS: usize>(
    table: &mut OpenTable<'_, 1>,
    haystack: Haystack<'_>,
    at: usize,
) -> [u32; PICKS] {
    let (window, mut offsets) = (haystack.chunk(at), [0; STEP]);
    for (skip, offset) in offsets.iter_mut().enumerate() {
        [*offset] = table.insert::<1>(at + skip, &window[skip..]);
    }
    for skip in (0..STEP - PICKS).rev() {
        let (own, later) = (offsets[skip], offsets[skip + PICKS]);
        offsets[skip] = select_unpredictable(own < NO_OFFSET, own, later);
    }
    *offsets.first_chunk().expect("no more picks than positions")
}

/// The start of the `best` match of the step at `at`, and the whole of it. If it is longer than
/// one comparison shows, so may the other `picks` be, and one that goes clearly further wins.
#[inline(always)]
fn measure(haystack: Haystack<'_>, at: usize, best: Scored, picks: &[u32]) -> (usize, Match) {
    let pivot = at + PIVOT;
    if best.ahead() < LOOKAHEAD - PIVOT {
        return (pivot - best.behind(), Match { len: best.len(), offset: best.offset() });
    }
    let mut longest =
        Match { len: haystack.match_len(pivot, best.offset()), offset: best.offset() };
    for offset in picks.iter().map(|&pick| pick as usize) {
        // Eight bytes across the end tell without a loop whether another may go further.
        let across = pivot + longest.len - 3;
        if across <= haystack.last() && haystack.word(across) == haystack.word(across - offset) {
            let len = haystack.match_len(pivot, offset);
            if len > longest.len {
                longest = Match { len, offset };
            }
        }
    }
    (pivot, longest)
}

/// Inserts some of the positions from `start` to the `end` of a match. A prefix that spans the end
/// may lead to a longer match next time.
#[inline(always)]
fn insert_within<const PICKS: usize>(
    tables: &mut [OpenTable<'_, 1>; 2],
    haystack: Haystack<'_>,
    start: usize,
    end: usize,
) {
    let [short, long] = tables;
    let insert = |table: &mut OpenTable<'_, 1>, at| _ = table.insert::<1>(at, haystack.chunk(at));
    if PICKS > 1 {
        insert(short, start.min(end - 3));
        insert(long, start.min(end - 3));
        insert(short, end - 2);
    }
    insert(long, end - 2);
    insert(short, end - 1);
    if PICKS > 1 {
        insert(long, end - 1);
    }
}
