//! How a dynamic block describes its codes: their lengths, run-length coded, then Huffman-coded.

use super::code::{Code, Codes};
use crate::gzip::deflate::token::END_OF_BLOCK;
use crate::kernels::BitWriter;

const SYMBOLS: usize = 19;
const MAX_WORD_LEN: u8 = 7;
/// The order in which this alphabet's own lengths are sent, so that the likeliest zeros come last.
const ORDER: [usize; SYMBOLS] = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
const MIN_SENT: usize = 4;

/// A symbol for several equal lengths.
struct Run {
    symbol: u8,
    shortest: usize,
    extra_bits: u8,
}

const SAME_AGAIN: Run = Run { symbol: 16, shortest: 3, extra_bits: 2 };
const FEW_ZEROS: Run = Run { symbol: 17, shortest: 3, extra_bits: 3 };
const MANY_ZEROS: Run = Run { symbol: 18, shortest: 11, extra_bits: 7 };

struct Item {
    symbol: u8,
    extra: u8,
    extra_bits: u8,
}

pub(super) struct Header {
    main_extent: usize,
    distance_extent: usize,
    items: Vec<Item>,
    code: Code<SYMBOLS>,
}

impl Header {
    pub fn new(Codes { main, distances }: &Codes) -> Self {
        let (main_extent, distance_extent) = (main.extent(), distances.extent());
        let items = items(&[&main.0[..main_extent], &distances.0[..distance_extent]].concat());
        let mut counts = [0; SYMBOLS];
        items.iter().for_each(|item| counts[usize::from(item.symbol)] += 1);
        Self { main_extent, distance_extent, items, code: Code::optimal(&counts, MAX_WORD_LEN) }
    }

    /// Its length in bits.
    pub fn cost(&self) -> u32 {
        let bits = |item: &Item| u32::from(self.code.0[usize::from(item.symbol)] + item.extra_bits);
        5 + 5 + 4 + 3 * self.sent().len() as u32 + self.items.iter().map(bits).sum::<u32>()
    }

    pub fn write(&self, out: &mut BitWriter<'_>) {
        out.put((self.main_extent - (END_OF_BLOCK + 1)) as u64, 5);
        out.put((self.distance_extent - 1) as u64, 5);
        out.put((self.sent().len() - MIN_SENT) as u64, 4);
        for &symbol in self.sent() {
            out.put(self.code.0[symbol].into(), 3);
        }
        let words = self.code.words();
        for &Item { symbol, extra, extra_bits } in &self.items {
            let (word, len) = (words[usize::from(symbol)], self.code.0[usize::from(symbol)]);
            out.put(u64::from(extra) << len | u64::from(word), (len + extra_bits).into());
        }
    }

    fn sent(&self) -> &'static [usize] {
        let unused = ORDER.iter().rev().take_while(|&&symbol| self.code.0[symbol] == 0).count();
        &ORDER[..MIN_SENT.max(SYMBOLS - unused)]
    }
}

fn items(lengths: &[u8]) -> Vec<Item> {
    let mut items = Vec::with_capacity(lengths.len());
    for equal in lengths.chunk_by(|a, b| a == b) {
        let (len, mut left) = (equal[0], equal.len());
        let single = || Item { symbol: len, extra: 0, extra_bits: 0 };
        let runs: &[Run] = if len == 0 { &[MANY_ZEROS, FEW_ZEROS] } else { &[SAME_AGAIN] };
        if len > 0 {
            items.push(single());
            left -= 1;
        }
        for &Run { symbol, shortest, extra_bits } in runs {
            while left >= shortest {
                let extra = (left - shortest).min((1 << extra_bits) - 1);
                items.push(Item { symbol, extra: extra as u8, extra_bits });
                left -= shortest + extra;
            }
        }
        items.extend((0..left).map(|_| single()));
    }
    items
}
