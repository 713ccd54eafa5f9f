//! The statistics of a chunk's segments so far, and what they suggest for the next one: which
//! matches to look for, and the prices of its tokens.

use super::matcher::Hashing;
use super::optimal::Prices;
use crate::entropy::{BIT, log2};
use crate::gzip::deflate::counts::Counts;
use crate::gzip::deflate::levels::{Effort, Strategy};
use crate::gzip::deflate::token::{
    DISTANCE_SYMBOLS, END_OF_BLOCK, LENGTH_SLOTS, MAIN_SYMBOLS, Slot, WINDOW,
};

/// The price of one bit.
const UNIT: u32 = 8;
/// The highest price. Without a cap, a symbol that is not in use would never come into use.
const MAX_PRICE: u32 = 12 * UNIT;

/// So many bytes ahead are sampled. The step is a prime, so that it meets every column of a table.
const SAMPLED: usize = 16 << 10;
const SAMPLE_STEP: usize = 23;
/// Matches of three bytes are tried in one of so many segments, even if they have not paid.
const TRIAL_PERIOD: usize = 8;
/// Below this entropy of a byte, as in UTF-16, digits or DNA, any four bytes are so common that
/// their chains hold few good candidates, and six are hashed.
const LOW_ENTROPY: u32 = 15 * UNIT / 4;
/// Below this entropy of a byte, the alphabet has about five letters or fewer. Even six of them
/// recur so often that the first few candidates of a chain cover only a sliver of the window.
const TINY_ALPHABET: u32 = 5 * UNIT / 2;
/// The levels' depths are meant for one search in about so many bytes.
const USUAL_TOKEN_LEN: usize = 4;
/// Tokens of this mean length are no longer the chance matches of random letters, as in DNA.
const LONG_TOKEN_LEN: usize = 12;
/// The symbol of a match of three bytes.
const LENGTH_THREE: usize = END_OF_BLOCK + 1;

pub(super) struct SegmentStatistics {
    /// Of the tokens so far. Each segment counts twice as much as the one before it.
    pub recent: Counts,
    /// Of sampled bytes that differ from their neighbour, so that runs do not count.
    /// Older ones weigh less.
    sample: [u32; 256],
    /// Of a byte of the sample, once that is large enough to tell.
    entropy: Option<u32>,
    segments: usize,
}

impl SegmentStatistics {
    /// Until there are tokens, a chunk's first `bytes` stand in as literals.
    pub fn new(bytes: &[u8]) -> Self {
        let recent = Counts::of_literals(&bytes[..bytes.len().min(SAMPLED)]);
        Self { recent, sample: [0; _], entropy: None, segments: 0 }
    }

    pub fn is_first(&self) -> bool {
        self.segments == 0
    }

    #[inline(always)]
    pub fn record(&mut self, segment: &Counts) {
        match self.is_first() {
            true => self.recent = Counts::EMPTY,
            false => self.recent.halve(),
        }
        self.recent += segment;
        self.segments += 1;
    }

    /// What to hash in the segment that begins `rest`.
    #[inline(always)]
    pub fn hashing(&mut self, rest: &[u8], strategy: Strategy) -> Hashing {
        self.sample.iter_mut().for_each(|count| *count -= *count / 4);
        for &[byte, next, ..] in rest[..rest.len().min(SAMPLED)].as_chunks::<SAMPLE_STEP>().0 {
            self.sample[usize::from(byte)] += u32::from(byte != next);
        }
        let sampled: u32 = self.sample.iter().sum();
        let Counts { main, bytes, .. } = &self.recent;
        let once_in = |count: u32, len: usize| count as usize * len > *bytes;

        let entropy = mean_price(&self.sample, &symbol_prices(&self.sample));
        self.entropy = (sampled >= 256).then_some(entropy);
        let has_low_entropy = self.entropy.is_some_and(|entropy| entropy < LOW_ENTROPY);
        let needs_short = (self.is_first() || once_in(main[LENGTH_THREE], 200))
            && !matches!(self.entropy, Some(..TINY_ALPHABET));
        let hash_len = if has_low_entropy && !needs_short { 6 } else { 4 };

        // Matches of three bytes save several per cent of programs and tables, and little of text.
        let is_binary = 128 * self.sample[..usize::from(b'\t')].iter().sum::<u32>() > sampled;
        let may_pay =
            once_in(main[LENGTH_THREE], 500) || self.segments.is_multiple_of(TRIAL_PERIOD);
        let wants_triples = once_in(main[..END_OF_BLOCK].iter().sum(), 16)
            && match strategy {
                Strategy::Greedy => is_binary && may_pay,
                Strategy::Optimal(_) => is_binary || may_pay,
            };
        Hashing {
            hash_len,
            max_triple_distance: wants_triples.then(|| self.max_triple_distance(strategy)),
        }
    }

    /// A level's `effort`, adapted to the segment that [`hashing`](Self::hashing) was asked about.
    ///
    /// Long matches need few searches. With a tiny alphabet, each search then goes deeper in
    /// proportion, which keeps the candidates tried for each byte at the level's usual number.
    pub fn effort(&self, effort: Effort) -> Effort {
        let token_len = self.recent.bytes / self.recent.tokens.max(1);
        match (self.entropy, token_len) {
            (Some(..TINY_ALPHABET), LONG_TOKEN_LEN..) => {
                let depth = effort.depth * (token_len / USUAL_TOKEN_LEN) as u32;
                Effort { depth: depth.next_multiple_of(4), stride: 1, ..effort }
            }
            _ => effort,
        }
    }

    /// The farthest distance at which a match of three bytes is cheaper than its literals.
    #[inline(always)]
    fn max_triple_distance(&self, strategy: Strategy) -> u32 {
        // The optimal parser weighs each match. The greedy one takes all that it is shown.
        let Strategy::Greedy = strategy else { return WINDOW as u32 };
        let prices = symbol_prices(&self.recent.main);
        let as_literals = 3 * mean_price(&self.recent.main[..END_OF_BLOCK], &prices);
        let symbols = prices[LENGTH_THREE].min(5 * UNIT) + 4 * UNIT;
        1 << (as_literals.saturating_sub(symbols) / UNIT).min(WINDOW.ilog2())
    }
}

#[inline(always)]
fn mean_price(counts: &[u32], prices: &[u32]) -> u32 {
    let total: u32 = counts.iter().zip(prices).map(|(count, price)| count * price).sum();
    total / counts.iter().sum::<u32>().max(1)
}

/// For a chunk's first tokens, given the counts of its first bytes. It favours matches: if they
/// start out too dear they are not chosen, and so stay dear.
pub(super) fn first_prices(bytes: &Counts) -> Prices {
    let mut main = symbol_prices(&bytes.main).map(|price| price + 2 * UNIT);
    main[END_OF_BLOCK..].fill(5 * UNIT);
    with_extra_bits(&main, &[4 * UNIT; DISTANCE_SYMBOLS])
}

/// Prices for tokens that follow those with these counts.
#[inline(always)]
pub(super) fn prices_after(recent: &Counts) -> Prices {
    with_extra_bits(&symbol_prices(&recent.main), &symbol_prices(&recent.distances))
}

#[inline(always)]
fn symbol_prices<const SYMBOLS: usize>(counts: &[u32; SYMBOLS]) -> [u32; SYMBOLS] {
    // Each symbol is given half a count more, so that an unseen one has a price too.
    let all = log2(2 * counts.iter().sum::<u32>() + 2);
    counts.map(|count| ((all - log2(2 * count + 1)) * UNIT / BIT as u32).clamp(UNIT, MAX_PRICE))
}

#[inline(always)]
fn with_extra_bits(main: &[u32; MAIN_SYMBOLS], distances: &[u32; DISTANCE_SYMBOLS]) -> Prices {
    let price = |prices: &[u32], slot: Slot| (prices[slot.symbol] + slot.extra_bits * UNIT) as u8;
    Prices {
        literals: std::array::from_fn(|byte| main[byte] as u8),
        lengths: std::array::from_fn(|excess| price(main, LENGTH_SLOTS[excess])),
        distances: std::array::from_fn(|symbol| price(distances, Slot::of_distance_symbol(symbol))),
    }
}
