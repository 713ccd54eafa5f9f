//! What the optimal parser asks of an output format.

use super::parse::Sequence;

/// Matches up to this length have a price, and longer ones are taken at once. With more, a parser
/// cuts long matches in two to avoid a length that it has not seen lately.
pub(crate) const LONGEST_PRICED: usize = 128;

/// How a sequence names its offset.
#[derive(Clone, Copy)]
pub(crate) enum Origin {
    /// As that of the sequence `age` before the last.
    Recent {
        age: usize,
    },
    New {
        offset: u32,
    },
}

/// Prices that follow what has been chosen so far.
pub(crate) trait CostModel: Send + Sync + 'static {
    /// The price of one bit.
    const PER_BIT: u32;

    /// A first guess for a block that starts with `bytes`. With `differences`, a literal may be
    /// written as the difference from its *reference*: the byte at the last match's offset.
    fn guess(bytes: &[u8], differences: bool) -> Self;
    fn count_literal(&mut self, byte: u8, reference: u8);
    fn count_sequence(&mut self, literal_len: u32, match_len: u32, origin: Origin);
    /// Makes the prices reflect the counts.
    fn update(&mut self);

    fn literal(&self, byte: u8, reference: u8) -> u32;
    /// For saying that a sequence has `len` literals.
    fn literal_len(&self, len: u32) -> u32;
    /// By match length, for a match after `literal_len` literals.
    fn match_lens(&self, literal_len: u32) -> &[u32; LONGEST_PRICED + 1];
    fn offset(&self, literal_len: u32, origin: Origin) -> u32;
}

/// The offsets of the last sequences, latest first.
#[derive(Clone, Copy)]
pub(super) struct Recent(pub [u32; 8]);

impl Recent {
    /// Where there are too few sequences it has 1, which is valid wherever a match may start.
    pub fn after_all(sequences: &[Sequence]) -> Self {
        let mut latest_first = sequences.iter().rev();
        Self(std::array::from_fn(|_| latest_first.next().map_or(1, |sequence| sequence.offset)))
    }

    #[inline(always)]
    pub fn after(self, offset: u32) -> Self {
        Self(std::array::from_fn(|age| if age == 0 { offset } else { self.0[age - 1] }))
    }

    pub fn origin(self, offset: u32) -> Origin {
        let age = self.0.iter().position(|&recent| recent == offset);
        age.map_or(Origin::New { offset }, |age| Origin::Recent { age })
    }
}
