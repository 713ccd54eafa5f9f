//! How hard the encoder looks for the best forms.

use crate::entropy::BIT;

#[derive(Clone, Copy)]
pub struct Effort {
    /// The most rows on which a plan is judged.
    longest_sample: usize,
    /// One row in this many is sampled, in an array that is not long.
    sample_step: usize,
    /// How many earlier arrays are tried as keys and addends.
    pub reach: usize,
    /// How many plans with them are judged on the whole sample.
    pub shortlist: usize,
    /// How many of the best plans are then written out and compared. With 0, estimates decide.
    pub trials: usize,
    /// Arrays of fewer bytes put their tokens in the pool.
    pooled_size: u64,
    /// A list of this many bytes of text gets its own chunks of the heap.
    pub own_chunk_len: usize,
}

impl Effort {
    pub const FAST: Self = Self {
        longest_sample: 96,
        sample_step: 32,
        reach: 0,
        shortlist: 1,
        trials: 0,
        pooled_size: 800,
        own_chunk_len: 64 << 10,
    };

    pub const THOROUGH: Self = Self {
        longest_sample: 4096,
        sample_step: 1,
        reach: 64,
        shortlist: 6,
        trials: 3,
        pooled_size: 32,
        own_chunk_len: 4 << 10,
    };

    /// Whether sizes are found by trial.
    pub fn tries(self) -> bool {
        self.trials > 0
    }

    /// Whether an array of this `cost` is large enough to be worth a search for a better form.
    pub fn looks_further(self, cost: u64) -> bool {
        cost > self.pooled_size * 8 * BIT / 4
    }

    /// Whether an array's tokens go to the pool, since a Huffman table of their own would cost more
    /// bytes or time than it saves.
    pub fn pools(self, cost: u64, len: usize) -> bool {
        cost < self.pooled_size * 8 * BIT && len < 16 * self.pooled_size as usize
    }

    /// The rows on which the plans for an array of `len` integers are judged.
    pub fn sample_len(self, len: usize) -> usize {
        (len / self.sample_step).clamp(24, self.longest_sample)
    }
}
