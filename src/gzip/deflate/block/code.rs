//! Huffman codes as DEFLATE wants them.

use crate::gzip::deflate::counts::Counts;
use crate::gzip::deflate::token::{DISTANCE_SYMBOLS, MAIN_SYMBOLS};
use crate::huffman::code_lengths;

/// The longest code word of any alphabet.
const MAX_WORD_LEN: u8 = 15;

/// A canonical code, by the length of each symbol's word. An unused symbol has length 0.
pub(super) struct Code<const SYMBOLS: usize>(pub [u8; SYMBOLS]);

impl<const SYMBOLS: usize> Code<SYMBOLS> {
    /// The cheapest complete code with no word over `limit` bits. It has two words even if fewer
    /// symbols occur: the RFC allows less for distances, but not every decoder does.
    pub fn optimal(counts: &[u32; SYMBOLS], limit: u8) -> Self {
        let (mut symbols, mut weights, mut used) = ([0; SYMBOLS], [0; SYMBOLS], 0);
        for (symbol, &count) in counts.iter().enumerate() {
            (symbols[used], weights[used]) = (symbol, count);
            used += usize::from(count > 0);
        }
        let mut lengths = [0; SYMBOLS];
        if used < 2 {
            let only = if used == 1 { symbols[0] } else { 0 };
            (lengths[only], lengths[usize::from(only == 0)]) = (1, 1);
        } else {
            let found = code_lengths(&weights[..used], limit).expect("the alphabet fits the limit");
            symbols.iter().zip(found).for_each(|(&symbol, len)| lengths[symbol] = len);
        }
        Self(lengths)
    }

    /// The bits that the words of symbols with these counts take.
    fn cost(&self, counts: &[u32; SYMBOLS]) -> u32 {
        self.0.iter().zip(counts).map(|(&len, count)| u32::from(len) * count).sum()
    }

    /// Each symbol's word, with its first bit lowest.
    pub fn words(&self) -> [u16; SYMBOLS] {
        // Words count up from the top of 16 bits, so that they need no shift as they grow longer.
        let step = |len: u8| 1 << (16 - len);
        let mut next = [0u32; MAX_WORD_LEN as usize + 2];
        for &len in self.0.iter().filter(|&&len| len > 0) {
            next[usize::from(len) + 1] += step(len);
        }
        for len in 1..next.len() {
            next[len] += next[len - 1];
        }
        self.0.map(|len| {
            let word = next[usize::from(len)] as u16;
            next[usize::from(len)] += step(len);
            word.reverse_bits()
        })
    }

    /// How many symbols there are up to the last that is used.
    pub fn extent(&self) -> usize {
        self.0.iter().rposition(|&len| len > 0).map_or(0, |last| last + 1)
    }
}

/// The two codes of a block.
pub(super) struct Codes {
    pub main: Code<MAIN_SYMBOLS>,
    pub distances: Code<DISTANCE_SYMBOLS>,
}

impl Codes {
    pub fn optimal(counts: &Counts) -> Self {
        Self {
            main: Code::optimal(&counts.main, MAX_WORD_LEN),
            distances: Code::optimal(&counts.distances, MAX_WORD_LEN),
        }
    }

    pub fn fixed() -> Self {
        let mut main = [8; MAIN_SYMBOLS];
        main[144..256].fill(9);
        main[256..280].fill(7);
        Self { main: Code(main), distances: Code([5; DISTANCE_SYMBOLS]) }
    }

    /// The bits that symbols with these counts take, with their extra bits.
    pub fn cost(&self, counts: &Counts) -> u32 {
        self.main.cost(&counts.main) + self.distances.cost(&counts.distances) + counts.extra_bits
    }
}
