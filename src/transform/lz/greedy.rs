//! The greedy matcher: one candidate for each hash, and the first match is taken.

use super::search::{Match, Parse, common_len, hash, stride, word};

const HASHED_LEN: u32 = 6;
const TABLE_BITS: u32 = 15;

/// The latest position of each hash.
#[derive(Default)]
pub(super) struct Greedy {
    table: Vec<u32>,
}

impl Greedy {
    pub fn reset(&mut self, block_len: usize) {
        self.table.clear();
        self.table.resize(block_len.next_power_of_two().min(1 << TABLE_BITS), 0);
    }

    #[inline(always)]
    pub fn parse(&mut self, parse: &mut Parse<'_>) {
        let (bytes, searchable) = (parse.bytes, parse.searchable());
        let table = &mut self.table[..];
        let mask = table.len() - 1;
        let mut replace = |at: usize| {
            let slot = &mut table[hash(word(bytes, at), HASHED_LEN, TABLE_BITS) & mask];
            std::mem::replace(slot, at as u32) as usize
        };
        let (mut at, mut misses, mut last_offset) = (searchable.start, 0, 1);
        while at < searchable.end {
            let (here, candidate) = (word(bytes, at), replace(at));
            let earlier = if word(bytes, at + 1 - last_offset) as u32 == (here >> 8) as u32 {
                at += 1;
                at - last_offset
            } else if word(bytes, candidate) as u32 == here as u32 {
                candidate
            } else {
                misses += 1;
                at += stride(misses, 5);
                continue;
            };
            last_offset = at - earlier;
            parse
                .push_grown(at, Match { len: common_len(bytes, earlier, at), offset: last_offset });
            if parse.anchor < searchable.end {
                replace(at + 1);
                replace(parse.anchor - 2);
            }
            (at, misses) = (parse.anchor, 0);
        }
    }
}
