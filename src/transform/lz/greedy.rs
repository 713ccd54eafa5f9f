//! The greedy matcher: one candidate for each hash, and the first match is taken.
//!
//! Its time goes into mispredicted branches, a few for each sequence. So it hashes seven bytes,
//! which finds fewer and longer matches.

use super::search::{Match, Parse, common_len, hash, stride, word};

const HASHED_LEN: u32 = 7;
const TABLE_BITS: u32 = 15;
const TABLE_LEN: usize = 1 << TABLE_BITS;

/// The latest position of each hash.
#[derive(Default)]
pub(super) struct Greedy {
    table: Vec<u32>,
    /// A short block uses the start of the table only, and has less to clear.
    mask: usize,
}

impl Greedy {
    pub fn reset(&mut self, block_len: usize) {
        self.mask = block_len.next_power_of_two().min(TABLE_LEN) - 1;
        match self.table.get_mut(..=self.mask) {
            Some(used) => used.fill(0),
            None => self.table = vec![0; TABLE_LEN],
        }
    }

    #[inline(always)]
    pub fn parse(&mut self, parse: &mut Parse<'_>) {
        let (bytes, searchable) = (parse.bytes, parse.searchable());
        let (table, mask) = (&mut self.table[..TABLE_LEN], self.mask);
        let mut enter = |at: usize, word: u64| {
            let slot = &mut table[hash(word, HASHED_LEN, TABLE_BITS) & mask];
            std::mem::replace(slot, at as u32) as usize
        };
        let agrees = |earlier: usize, here: u64| word(bytes, earlier) as u32 == here as u32;

        let (mut offset, mut offset_before) = (1, 1);
        let (mut at, mut misses) = (searchable.start, 0);
        while at < searchable.end {
            // Two positions at a time, so that their look-ups overlap.
            let (here, next) = (word(bytes, at), word(bytes, at + 1));
            let candidates = [enter(at, here), enter(at + 1, next)];
            let earlier;
            (at, earlier) = if agrees(at + 2 - offset, here >> 16) {
                (at + 2, at + 2 - offset)
            } else if agrees(candidates[0], here) {
                offset_before = offset;
                (at, candidates[0])
            } else if agrees(candidates[1], next) {
                offset_before = offset;
                (at + 1, candidates[1])
            } else {
                misses += 2;
                at += 1 + stride(misses, 6);
                continue;
            };
            offset = at - earlier;
            parse.push_grown(at, Match { len: common_len(bytes, earlier, at), offset });
            (at, misses) = (parse.anchor, 0);

            // In records, the offset before the last one often goes on right here.
            while at < searchable.end {
                enter(at - 2, word(bytes, at - 2));
                if !agrees(at - offset_before, word(bytes, at)) {
                    break;
                }
                (offset, offset_before) = (offset_before, offset);
                parse.push(at, Match { len: common_len(bytes, at - offset, at), offset });
                at = parse.anchor;
            }
        }
    }
}
