//! What literals and matches cost in a part's streams, going by the sequences chosen so far.

use super::symbols::{LITERAL_BITS, LONG_LITERALS, LONG_MATCH, OFFSET_BIAS, RECENT, token};
use crate::entropy::{BIT, Histogram, log2};
use crate::kernels::{MIN_MATCH, SATURATED};
use crate::matching::{CostModel, LONGEST_PRICED, Origin};

/// Prices are in sixteenths of a bit.
const PER_BIT: u32 = 16;

/// Each sequence takes time to decode, so it must save a little more than it costs.
const DECODING_COST: u32 = PER_BIT / 2;

/// What differences must save on each literal before the parser counts on them. A part takes them
/// only for a clear gain, and a parse that was made for them is then the worse.
const DIFFERENCES_MARGIN: u64 = BIT / 8;

/// A zero difference may stand in for a matched byte. At its true price it would grow ever more
/// common, until it had replaced short matches that cost less.
const LEAST_DIFFERENCE_PRICE: u32 = 3 * PER_BIT;

const LITERAL_CLASSES: usize = LONG_LITERALS as usize + 1;

/// The price of each symbol of a stream, and how often each was used, with older uses fading.
struct Symbols {
    counts: Histogram,
    prices: [u32; 256],
}

impl Symbols {
    fn guessed(count: impl Fn(usize) -> usize) -> Self {
        Self {
            counts: Histogram(std::array::from_fn(|symbol| count(symbol) as u32)),
            prices: [0; _],
        }
    }

    fn count(&mut self, symbol: impl Into<usize>) {
        self.counts.0[symbol.into()] += 1;
    }

    fn mean_cost(&self) -> u64 {
        self.counts.cost() / u64::from(self.counts.total().max(1))
    }

    /// Sets the prices, and fades the counts if they go back far enough.
    #[inline(always)]
    fn update(&mut self, memory: u32) {
        // An unused symbol counts as half a use.
        let all = log2(2 * self.counts.total() + 2);
        let price = |count| (all - log2(2 * count + 1)) * PER_BIT / BIT as u32;
        // No code word is shorter than a bit.
        self.prices = self.counts.0.map(|count| price(count).max(PER_BIT));
        while self.counts.total() > memory {
            self.counts.0 = self.counts.0.map(|count| count - count.div_ceil(4));
        }
    }
}

/// The [`CostModel`] of transform 4.
pub(crate) struct Prices {
    literals: Symbols,
    /// The same literals as differences, if the part may have those.
    differences: Option<Symbols>,
    /// All ones while differences are the cheaper, and otherwise zero.
    reference_mask: u8,
    tokens: Symbols,
    long_literals: Symbols,
    long_matches: Symbols,
    /// Ages and magnitudes, for sequences with literals and for those without.
    offsets: [Symbols; 2],
    low_bits: Symbols,
    /// The share of a token's price that its literal length accounts for, and a long length's price.
    literal_lens: [u32; 256],
    /// The rest of a token's price, by literal length and match length.
    match_lens: [[u32; LONGEST_PRICED + 1]; LITERAL_CLASSES],
}

/// The symbol that stands for the age or the magnitude of an offset.
#[inline(always)]
fn offset_class(origin: Origin) -> usize {
    match origin {
        Origin::Recent { age } => age,
        Origin::New { offset } => RECENT + (offset + OFFSET_BIAS).ilog2() as usize,
    }
}

impl CostModel for Prices {
    const PER_BIT: u32 = PER_BIT;

    /// Short lengths and recent offsets are likelier.
    fn guess(bytes: &[u8], differences: bool) -> Self {
        let counts = Histogram::of(&bytes[..bytes.len().min(2048)]);
        let offsets = || {
            Symbols::guessed(|class| {
                if class < RECENT {
                    16 >> class.min(4)
                } else if class < 32 {
                    4
                } else {
                    0
                }
            })
        };
        Self {
            literals: Symbols::guessed(|byte| (counts.0[byte] as usize).div_ceil(4)),
            differences: differences.then(|| Symbols::guessed(|_| 2)),
            reference_mask: 0,
            tokens: Symbols::guessed(|token| {
                128 / (1 + token % LITERAL_CLASSES) / (4 + token / LITERAL_CLASSES)
                    + usize::from(token >= 248) * 4
            }),
            long_literals: Symbols::guessed(|len| 48 / len.max(7)),
            long_matches: Symbols::guessed(|len| 96 / len.max(31)),
            offsets: [offsets(), offsets()],
            low_bits: Symbols::guessed(|bits| if bits < 8 { 16 } else { 0 }),
            literal_lens: [0; _],
            match_lens: [[0; _]; _],
        }
    }

    fn count_literal(&mut self, byte: u8, reference: u8) {
        self.literals.count(byte);
        if let Some(differences) = &mut self.differences {
            differences.count(byte.wrapping_sub(reference));
        }
    }

    fn count_sequence(&mut self, literal_len: u32, match_len: u32, origin: Origin) {
        let saturated = |len: u32| len.min(SATURATED.into()) as u8;
        self.tokens.count(token(literal_len, match_len));
        if saturated(literal_len) >= LONG_LITERALS {
            self.long_literals.count(saturated(literal_len));
        }
        if saturated(match_len - MIN_MATCH as u32) >= LONG_MATCH {
            self.long_matches.count(saturated(match_len - MIN_MATCH as u32));
        }
        self.offsets[usize::from(literal_len == 0)].count(offset_class(origin));
        if let Origin::New { offset } = origin {
            self.low_bits.count(offset as usize % 8);
        }
    }

    #[inline(always)]
    fn update(&mut self) {
        let Self {
            literals,
            differences,
            tokens,
            long_literals,
            long_matches,
            offsets: [with, without],
            low_bits,
            ..
        } = self;
        literals.update(4096);
        if let Some(differences) = differences {
            differences.update(4096);
            self.reference_mask = 0;
            if differences.mean_cost() + DIFFERENCES_MARGIN < literals.mean_cost() {
                literals.prices = differences.prices.map(|price| price.max(LEAST_DIFFERENCE_PRICE));
                self.reference_mask = u8::MAX;
            }
        }
        tokens.update(8192);
        for symbols in [long_literals, long_matches, with, without, low_bits] {
            symbols.update(4096);
        }
        // The extra bits, less the three lowest.
        for prices in self.offsets.each_mut().map(|offsets| &mut offsets.prices) {
            (0..).zip(&mut prices[RECENT + 3..]).for_each(|(bits, price)| *price += bits * PER_BIT);
        }

        let counts = &self.tokens.counts;
        let all = log2(counts.total() + LITERAL_CLASSES as u32);
        let shares: [u32; LITERAL_CLASSES] = std::array::from_fn(|class| {
            let count = counts.0[class..].iter().step_by(1 << LITERAL_BITS).sum::<u32>();
            (all - log2(count + 1)) * PER_BIT / BIT as u32
        });
        // Very long runs all cost the same, or one more literal could seem to save bits.
        let long_literals = &self.long_literals.prices;
        self.literal_lens =
            std::array::from_fn(|len| match shares[..LITERAL_CLASSES - 1].get(len) {
                Some(&share) => share,
                None => shares[LITERAL_CLASSES - 1] + long_literals[len.min(32)],
            });
        for (class, prices) in self.match_lens.iter_mut().enumerate() {
            for (stored, price) in prices[MIN_MATCH..].iter_mut().enumerate() {
                let token = self.tokens.prices
                    [usize::from(token(class as u32, (stored + MIN_MATCH) as u32))];
                let long =
                    if stored >= LONG_MATCH.into() { self.long_matches.prices[stored] } else { 0 };
                *price = token.saturating_sub(shares[class]) + long + DECODING_COST;
            }
        }
    }

    #[inline(always)]
    fn literal(&self, byte: u8, reference: u8) -> u32 {
        self.literals.prices[usize::from(byte.wrapping_sub(reference & self.reference_mask))]
    }

    #[inline(always)]
    fn literal_len(&self, len: u32) -> u32 {
        self.literal_lens[len.min(SATURATED.into()) as usize]
    }

    #[inline(always)]
    fn match_lens(&self, literal_len: u32) -> &[u32; LONGEST_PRICED + 1] {
        &self.match_lens[literal_len.min(LONG_LITERALS.into()) as usize]
    }

    #[inline(always)]
    fn offset(&self, literal_len: u32, origin: Origin) -> u32 {
        let class = self.offsets[usize::from(literal_len == 0)].prices[offset_class(origin) % 256];
        match origin {
            Origin::Recent { .. } => class,
            Origin::New { offset } => class + self.low_bits.prices[offset as usize % 8],
        }
    }
}
