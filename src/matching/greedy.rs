//! The greedy parser: a few positions are looked up at once, and the first match is taken.
//!
//! Its time goes into cache misses and mispredicted branches, a few for each sequence. So it
//! hashes long prefixes, which finds fewer and longer matches; it rejects a false candidate by the
//! tag in its table entry, without loading its bytes; and it takes one branch for several positions.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::parse::{Parse, Parser};
use super::search::{Match, word};
use super::table::{HashParams, NO_OFFSET, Table};
use crate::kernels::{Haystack, Kernel, specialize};

/// The places that are looked up together. A match that starts between them is found at the next
/// one and extended backwards.
const PROBES: [usize; 4] = [0, 1, 3, 5];

pub(crate) struct Greedy {
    table: Table<1>,
}

impl Parser for Greedy {
    fn start_block(&mut self, len: usize) {
        self.table.reset(len);
    }

    fn index(&mut self, _: Kernel, haystack: Haystack<'_>, range: Range<usize>) {
        self.table.index(haystack, range);
    }

    fn parse(&mut self, parse: &mut Parse<'_>, at: usize) -> usize {
        specialize!(parse.kernel, self.run(parse, at))
    }
}

impl Greedy {
    /// The prefix fits a word.
    pub fn new(params: HashParams) -> Self {
        Self { table: Table::new(params) }
    }

    #[inline(always)]
    fn run(&mut self, parse: &mut Parse<'_>, mut at: usize) -> usize {
        let haystack = parse.haystack;
        let limit = parse.limit().saturating_sub(PROBES[3]);
        let mut table = self.table.open();
        let mut last_offset = 1;
        while at < limit {
            let window = haystack.chunk(at);
            let mut offsets = [0; 4];
            for (offset, &skip) in offsets.iter_mut().zip(&PROBES) {
                [*offset] = table.insert::<1>(at + skip, &window[skip..]);
            }
            let mut first = (0, NO_OFFSET);
            for (&offset, &skip) in offsets.iter().zip(&PROBES).rev() {
                first = select_unpredictable(offset < NO_OFFSET, (skip, offset), first);
            }
            // The last offset is cheaper to write, so it wins even from a little further on.
            let goes_on = haystack.word(at + 2 - last_offset) as u32 == word(window, 2) as u32;
            let (skip, offset) =
                select_unpredictable(goes_on, (2, last_offset), (first.0, first.1 as usize));
            let start = at + skip;
            let len =
                if (1..=start).contains(&offset) { haystack.match_len(start, offset) } else { 0 };
            if len < 4 {
                let unmatched = at - parse.anchor;
                at += PROBES[3] + 2 + unmatched.min(256) / 32;
                if unmatched > 256 && parse.is_unproductive(at) {
                    return at;
                }
                continue;
            }
            parse.push_extended(start, Match { len, offset });
            (at, last_offset) = (start + len, offset);
            // What spans the match's end may lead to a longer one next time.
            if at < limit {
                table.insert::<1>(at - 2, haystack.chunk(at - 2));
            }
        }
        at.max(parse.limit())
    }
}
