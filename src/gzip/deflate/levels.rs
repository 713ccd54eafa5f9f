//! What each level does.

use crate::level::Level;

/// How a chunk is coded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::gzip) enum Method {
    HuffmanOnly,
    Level(Level),
}

/// How matches are found and chosen.
#[derive(Clone, Copy)]
pub(super) enum Strategy {
    Greedy,
    Optimal(Effort),
}

/// How hard the optimal parser's matches are searched for.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// How many candidates of a hash chain are tried: 1, 2, or a multiple of 4.
    pub depth: u32,
    /// How many bytes before the end of the farthest match the next search starts. At 3, the four
    /// bytes that it hashes end one byte past that match.
    pub overlap: usize,
    /// The fewest bytes from one search to the next.
    pub stride: usize,
}

/// Levels 1 to 9.
const LEVELS: [Strategy; 9] = [
    Strategy::Greedy,
    Strategy::Optimal(Effort { depth: 1, overlap: 2, stride: 2 }),
    Strategy::Optimal(Effort { depth: 1, overlap: 3, stride: 1 }),
    Strategy::Optimal(Effort { depth: 2, overlap: 3, stride: 1 }),
    Strategy::Optimal(Effort { depth: 4, overlap: 3, stride: 3 }),
    Strategy::Optimal(Effort { depth: 4, overlap: 3, stride: 2 }),
    Strategy::Optimal(Effort { depth: 8, overlap: 3, stride: 1 }),
    Strategy::Optimal(Effort { depth: 20, overlap: 3, stride: 1 }),
    Strategy::Optimal(Effort { depth: 64, overlap: 3, stride: 1 }),
];

impl Strategy {
    pub fn of(level: Level) -> Self {
        LEVELS[usize::from(level.get() - 1)]
    }
}
