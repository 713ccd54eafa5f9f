//! How hard the encoder looks for the best forms, and how much memory it may take for that.

use crate::entropy::BIT;
use crate::transform::records::chunks::ChunkEffort;
use crate::transform::records::split::Limits;

const KIB: usize = 1 << 10;
const MIB: usize = 1 << 20;

/// The parameters of the search for the forms of lists and the plans of arrays.
#[derive(Clone, Copy)]
pub struct Effort {
    /// How many dialects are drafted, to search in the best of them.
    pub dialects: usize,
    /// The most rows on which a plan's cost is estimated.
    pub(super) longest_sample: usize,
    /// One row in this many is sampled, in an array that is not long.
    sample_step: usize,
    /// How many earlier arrays of the same length are tried as keys and addends.
    pub(super) reach: usize,
    /// How many earlier arrays of any length are tried, with rows paired by their origins.
    pub(super) aligned_reach: usize,
    /// How many earlier columns are tried as the source of a derived one.
    pub(super) derived_reach: usize,
    /// A plan that refers to another array decodes more slowly. It must save this percentage.
    pub(super) link_gain: u64,
    /// How many such plans are estimated on the whole sample.
    pub(super) shortlist: usize,
    /// How many of the best plans are then written out and compared. With 0, estimates decide.
    pub(super) trials: usize,
    /// Whether the forms of a list are written out and compared too, and contexts are sought.
    pub(super) is_exhaustive: bool,
    /// Arrays of fewer bytes put their tokens in the pool.
    pooled_size: u64,
    /// A list of this many bytes of text gets its own chunks of the heap.
    pub(super) own_chunk_len: usize,
    pub(super) chunks: ChunkEffort,
    /// A part is halved if it has more fields, or half as many records.
    most_fields: usize,
    /// A part is halved if the lists and arrays that are being written would take more bytes.
    working_memory: usize,
    /// The bytes for earlier arrays. The oldest are forgotten.
    history_memory: usize,
}

impl Effort {
    /// Forms and plans are chosen on small samples.
    pub const FAST: Self = Self {
        dialects: 1,
        longest_sample: 96,
        sample_step: 32,
        reach: 8,
        aligned_reach: 0,
        derived_reach: 2,
        link_gain: 30,
        shortlist: 1,
        trials: 0,
        is_exhaustive: false,
        pooled_size: 800,
        own_chunk_len: 64 * KIB,
        chunks: ChunkEffort {
            longest: 128 * KIB,
            compares: false,
            shortest_rearranged: 32 * KIB,
            context_gain: 10,
        },
        most_fields: 1 << 17,
        working_memory: 3584 * KIB,
        history_memory: 512 * KIB,
    };

    /// Plans are chosen by trial.
    pub const THOROUGH: Self = Self {
        longest_sample: 4096,
        sample_step: 1,
        reach: 64,
        derived_reach: 8,
        link_gain: 3,
        shortlist: 6,
        trials: 3,
        pooled_size: 32,
        own_chunk_len: 4 * KIB,
        chunks: ChunkEffort {
            longest: 256 * KIB,
            compares: true,
            shortest_rearranged: KIB,
            context_gain: 3,
        },
        most_fields: 1 << 18,
        working_memory: 10 * MIB,
        history_memory: 3 * MIB,
        ..Self::FAST
    };

    /// Only the likeliest plan is tried, beside the plain one. That is under a percent larger than
    /// [`THOROUGH`](Self::THOROUGH), in about half the time.
    pub const MODERATE: Self = Self {
        longest_sample: 1024,
        reach: 32,
        shortlist: 3,
        trials: 1,
        chunks: ChunkEffort { shortest_rearranged: 2 * KIB, ..Self::THOROUGH.chunks },
        ..Self::THOROUGH
    };

    /// Forms are chosen by trial too, and columns of different lengths may refer to each other.
    pub const EXHAUSTIVE: Self =
        Self { dialects: 3, aligned_reach: 24, is_exhaustive: true, ..Self::THOROUGH };

    /// The limits for a part of a text of `len` bytes. Like all memory, they grow with `len`.
    pub(super) fn limits(self, len: usize) -> Limits {
        Limits { fields: self.most_fields.min(len), records: self.most_fields.min(len) / 2 }
    }

    pub(super) fn working_memory(self, len: usize) -> usize {
        self.working_memory.min(self.working_memory / (96 * KIB) * len)
    }

    pub(super) fn history_memory(self, len: usize) -> usize {
        self.history_memory.min(8 * len)
    }

    /// Whether sizes are found by trial.
    pub(super) fn tries(self) -> bool {
        self.trials > 0
    }

    /// Whether an array of this `cost` is large enough to be worth a search for a better form.
    pub(super) fn looks_further(self, cost: u64) -> bool {
        cost > self.pooled_size * 8 * BIT / 4
    }

    /// Whether an array's tokens go to the pool, since a Huffman table of their own would cost more
    /// bytes or time than it saves.
    pub(super) fn pools(self, cost: u64, len: usize) -> bool {
        cost < self.pooled_size * 8 * BIT && len < 16 * self.pooled_size as usize
    }

    /// The rows on which the plans for an array of `len` integers are judged.
    pub(super) fn sample_len(self, len: usize) -> usize {
        (len / self.sample_step).clamp(24, self.longest_sample)
    }
}
