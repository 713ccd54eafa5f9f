//! Compression levels.

/// How hard the compressor works, from 1 to 9.
///
/// | level | in front of Huffman coding |
/// |---|---|
/// | 1 | nothing |
/// | 2 | byte planes for arrays of numbers, or the fastest LZ77; answers `zstd -1` |
/// | 3 (default) | the best of planes, columns for records, and LZ77; answers `zstd -3` and `gzip -6` |
/// | 4 to 9 | deeper search in larger blocks, to answer zstd's 5, 7, 9, 12, 16 and 19 |
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(u8);

impl Level {
    /// Level 1: Huffman coding alone.
    pub const FAST: Self = Self(1);
    /// Level 3.
    pub const DEFAULT: Self = Self(3);
    /// Level 9: the smallest archives.
    pub const BEST: Self = Self(9);

    /// The level with this number, if it is from 1 to 9.
    pub const fn new(number: u8) -> Option<Self> {
        match number {
            1..=9 => Some(Self(number)),
            _ => None,
        }
    }

    /// The level's number.
    pub const fn get(self) -> u8 {
        self.0
    }
}

impl Default for Level {
    fn default() -> Self {
        Self::DEFAULT
    }
}
