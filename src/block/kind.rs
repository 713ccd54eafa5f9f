//! The numbered kinds of blocks.

/// How a block's payload is coded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum BlockKind {
    /// The bytes as they are.
    Stored = 0,
    /// Huffman coding alone.
    Huffman = 1,
    /// Byte planes, each Huffman-coded.
    Planes = 2,
    /// LZ77 streams, each Huffman-coded.
    Lz = 3,
    /// Parts with different transforms.
    Mixed = 4,
    /// Templates and columns of logs, CSV or JSON, in at least one part.
    Records = 5,
    /// A block of a long archive: copies from earlier blocks, and the rest as one of the other kinds.
    Far = 8,
    /// A block of a patch: copies from the old data, and the rest as one of the other kinds.
    Patch = 9,
}

impl BlockKind {
    /// The kind's name in listings.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Stored => "stored",
            Self::Huffman => "huffman",
            Self::Planes => "planes",
            Self::Lz => "lz",
            Self::Mixed => "mixed",
            Self::Records => "records",
            Self::Far => "far",
            Self::Patch => "patch",
        }
    }

    /// The kind with this number in the format, if this version knows it.
    pub(crate) fn from_number(number: u8) -> Option<Self> {
        [
            Self::Stored,
            Self::Huffman,
            Self::Planes,
            Self::Lz,
            Self::Mixed,
            Self::Records,
            Self::Far,
            Self::Patch,
        ]
        .into_iter()
        .find(|&kind| kind as u8 == number)
    }
}
