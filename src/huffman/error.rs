//! What can go wrong in building or using a code.

/// Why a code could not be built or used. Indexes and positions count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A tree needs at least one leaf.
    #[error("there are no symbols")]
    NoSymbols,
    /// A symbol that never occurs has no place in the tree.
    #[error("symbol {index} has weight zero")]
    ZeroWeight {
        /// Which weight.
        index: usize,
    },
    /// The sum of the weights does not fit in their type.
    #[error("the sum of the weights is too large")]
    WeightOverflow,
    /// The length limit leaves fewer code words than there are symbols.
    #[error("a length limit of {max_length} leaves fewer code words than symbols ({symbols})")]
    LimitTooLow {
        /// How many symbols need a code word.
        symbols: usize,
        /// The limit.
        max_length: u8,
    },
    /// No prefix code has these lengths: their Kraft sum is above 1.
    #[error("the code lengths ask for more code words than exist")]
    Overfull,
    /// A code word has no bits.
    #[error("code word {index} is empty")]
    EmptyWord {
        /// Which code word.
        index: usize,
    },
    /// A symbol has two code words.
    #[error("symbol {index} repeats an earlier one")]
    RepeatedSymbol {
        /// Its second occurrence.
        index: usize,
    },
    /// One code word is the start of another, or equal to it.
    #[error("code word {prefix} is a prefix of code word {word}")]
    NotPrefixFree {
        /// The index of the shorter code word.
        prefix: usize,
        /// The index of the code word that starts with it.
        word: usize,
    },
    /// A message holds a symbol that the code lacks.
    #[error("the symbol at position {position} has no code word")]
    UnknownSymbol {
        /// How many symbols come before it.
        position: usize,
    },
    /// Bits take a branch that an incomplete code lacks.
    #[error("no code word starts with bits {start}..{end}")]
    UnknownWord {
        /// Where the last whole code word ended.
        start: usize,
        /// Just past the first bit that fits no code word.
        end: usize,
    },
    /// The bits stop inside a code word.
    #[error("the bits stop inside the code word that starts at bit {start}")]
    UnfinishedWord {
        /// Where the last whole code word ended.
        start: usize,
    },
}
