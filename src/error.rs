//! The library's typed errors.

/// What is wrong inside a block's payload.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// The payload ends before all of its data.
    #[error("the payload ends too early")]
    PayloadTooShort,
    /// Bytes are left over after the last decoded byte.
    #[error("the payload has unused bytes")]
    PayloadTooLong,
    /// A length or count is zero where it may not be, too large, or not in its shortest form.
    #[error("a length is out of range")]
    BadLength,
    /// The code lengths ask for more code words than exist.
    #[error("a code table is over-full")]
    OverfullCode,
    /// The code lengths leave some bit strings without a symbol.
    #[error("a code table is incomplete")]
    IncompleteCode,
    /// Bits that only fill up a byte are not zero.
    #[error("padding bits are not zero")]
    BadPadding,
    /// A segment or a set of byte planes names a mode that the format does not have.
    #[error("a coding mode is invalid")]
    BadMode,
    /// The transforms in a block are not those that its header names.
    #[error("the block's kind does not match its contents")]
    WrongKind,
    /// A match starts before the block does.
    #[error("a match reaches back before its block")]
    BadOffset,
    /// The literals and matches do not add up to the stated length, or leave a stream unused.
    #[error("the literals and matches do not add up")]
    BadSequences,
}
