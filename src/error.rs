//! The library's typed errors.

use std::{fmt, io};

/// Why compressing or decompressing failed.
///
/// Every `offset` counts bytes from the start of the compressed input. The `Read` and `Write`
/// adapters wrap this type in an [`io::Error`], and [`Error::from`] takes it out again.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The reader failed.
    #[error("cannot read: {0}")]
    Read(io::Error),
    /// The writer failed.
    #[error("cannot write: {0}")]
    Write(io::Error),
    /// The input is empty, or does not begin like an archive.
    #[error("not a hufz archive: no header at offset 0")]
    NotAnArchive,
    /// The input is empty, or does not begin like a gzip file.
    #[error("not in gzip format: no header at offset 0")]
    NotGzip,
    /// The archive is intact as far as it was read, but uses something that this version lacks.
    #[error("made by a newer hufz: {feature} at offset {offset}")]
    NewerVersion {
        /// Where the header or frame starts.
        offset: u64,
        /// What this version lacks.
        feature: Feature,
    },
    /// The input ends inside an archive.
    #[error("truncated archive: it ends at offset {offset}")]
    Truncated {
        /// Where the input ends.
        offset: u64,
    },
    /// An archive stops short of its end, and another follows it. All of their whole blocks have
    /// been decoded. See [`past_unfinished`](crate::DecompressOptions::past_unfinished).
    #[error("an archive was left unfinished at offset {offset}, where another begins{}", more(*others))]
    Unfinished {
        /// Where the first such archive stops.
        offset: u64,
        /// How many later archives are unfinished too.
        others: u64,
    },
    /// The archive breaks a rule of the format.
    #[error("corrupt archive at offset {offset}: {damage}")]
    Corrupt {
        /// Where the header or frame starts.
        offset: u64,
        /// The rule that it breaks.
        damage: Damage,
    },
    /// A whole archive is followed by bytes that are neither zeros nor another archive. All
    /// before them has been checked and handed out, from a gzip file too.
    #[error("trailing bytes after the archive, at offset {offset}")]
    TrailingBytes {
        /// Where they start.
        offset: u64,
    },
    /// The output would be longer than [`max_output`](crate::DecompressOptions::max_output).
    #[error("the output would exceed the max_output limit of {limit} bytes")]
    OutputLimit {
        /// The limit in bytes.
        limit: u64,
    },
    /// Recovery would have to write far more zeros than the damaged bytes can account for. Setting
    /// [`max_output`](crate::DecompressOptions::max_output) allows any gap within that limit.
    #[error("the frame at offset {offset} claims that {len} bytes before it are lost")]
    GapTooLarge {
        /// Where the frame after the gap starts.
        offset: u64,
        /// The gap's length in the original.
        len: u64,
    },
    /// The system has no memory for the work, or for the original.
    #[error("out of memory: {needed} bytes are needed")]
    OutOfMemory {
        /// What one thread needs, or the length that the output could not grow to.
        needed: u64,
    },
    /// Even one thread needs more than `max_memory`.
    #[error("{needed} bytes of memory are needed, over the max_memory limit of {limit}")]
    MemoryLimit {
        /// A limit that would do.
        needed: u64,
        /// The limit in bytes.
        limit: u64,
    },
    /// A long archive's window is over [`max_window`](crate::DecompressOptions::max_window).
    #[error("the archive's window of {window} bytes is over the max_window limit of {limit}")]
    WindowLimit {
        /// The window in bytes.
        window: u64,
        /// The limit in bytes.
        limit: u64,
        /// All the memory that decoding on one thread needs.
        needed: u64,
    },
    /// The archive is a patch, and [`patch_from`](crate::DecompressOptions::patch_from) is not set.
    #[error("the archive is a patch, and needs its old data: {expected}")]
    OldMissing {
        /// What the patch was made against.
        expected: OldId,
    },
    /// The archive is a patch against other data than that given.
    #[error("wrong old data: the patch needs {expected}, not {got}")]
    OldMismatch {
        /// What the patch was made against.
        expected: OldId,
        /// What was given.
        got: OldId,
    },
    /// The old data is itself a patch. Decompress it with its own old data first.
    #[error("the old data is itself a patch")]
    OldIsPatch,
    /// The old data cannot be read, or is an archive that cannot be decoded.
    #[error("in the old data: {0}")]
    Old(Box<Error>),
}

/// How a patch names its old data. For an archive, these are of its original.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct OldId {
    /// The length in bytes.
    pub len: u64,
    /// The CRC-32C.
    pub checksum: u32,
}

impl fmt::Display for OldId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} bytes with checksum {:08x}", self.len, self.checksum)
    }
}

fn more(others: u64) -> String {
    if others == 0 { String::new() } else { format!("; {others} more unfinished after it") }
}

impl Error {
    /// Marks an error as met in a patch's old data. A lack of memory is not that data's fault.
    pub(crate) fn in_old(self) -> Self {
        if let Self::OutOfMemory { .. } = self { self } else { Self::Old(Box::new(self)) }
    }

    /// A copy, for an adapter to repeat. An I/O error keeps its kind and its message.
    pub(crate) fn duplicate(&self) -> Self {
        let copy = |error: &io::Error| io::Error::new(error.kind(), error.to_string());
        match *self {
            Self::Read(ref error) => Self::Read(copy(error)),
            Self::Write(ref error) => Self::Write(copy(error)),
            Self::NotAnArchive => Self::NotAnArchive,
            Self::NotGzip => Self::NotGzip,
            Self::NewerVersion { offset, feature } => Self::NewerVersion { offset, feature },
            Self::Truncated { offset } => Self::Truncated { offset },
            Self::Unfinished { offset, others } => Self::Unfinished { offset, others },
            Self::Corrupt { offset, damage } => Self::Corrupt { offset, damage },
            Self::TrailingBytes { offset } => Self::TrailingBytes { offset },
            Self::OutputLimit { limit } => Self::OutputLimit { limit },
            Self::GapTooLarge { offset, len } => Self::GapTooLarge { offset, len },
            Self::MemoryLimit { needed, limit } => Self::MemoryLimit { needed, limit },
            Self::WindowLimit { window, limit, needed } => {
                Self::WindowLimit { window, limit, needed }
            }
            Self::OutOfMemory { needed } => Self::OutOfMemory { needed },
            Self::OldMissing { expected } => Self::OldMissing { expected },
            Self::OldMismatch { expected, got } => Self::OldMismatch { expected, got },
            Self::OldIsPatch => Self::OldIsPatch,
            Self::Old(ref cause) => Self::Old(Box::new(cause.duplicate())),
        }
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match &error {
            Error::Read(cause) | Error::Write(cause) => cause.kind(),
            Error::Truncated { .. } | Error::Unfinished { .. } => io::ErrorKind::UnexpectedEof,
            Error::NewerVersion { .. } => io::ErrorKind::Unsupported,
            Error::OutputLimit { .. } => io::ErrorKind::FileTooLarge,
            Error::OutOfMemory { .. } | Error::MemoryLimit { .. } | Error::WindowLimit { .. } => {
                io::ErrorKind::OutOfMemory
            }
            _ => io::ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}

/// Unwraps an error that came from an adapter. Any other becomes [`Error::Read`].
impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Self::Read)
    }
}

/// A number in an archive that only a newer version knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Feature {
    /// The version in an archive's header.
    #[error("format version {0}")]
    Version(u8),
    /// The kind of a block.
    #[error("block kind {0}")]
    BlockKind(u8),
    /// A transform inside a block.
    #[error("transform {0}")]
    Transform(u8),
}

/// What is wrong with a header or a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Damage {
    /// The archive's header fails its checksum, or holds an impossible value.
    #[error("the archive's header is damaged")]
    Header,
    /// A frame's head lacks its marker, fails its checksum or is not in its shortest form.
    #[error("a frame's head is damaged")]
    Head,
    /// A frame belongs to another archive, or follows other blocks than those before it.
    #[error("a block comes from another archive")]
    Foreign,
    /// A frame belongs elsewhere in the original: a block was dropped, repeated or moved.
    #[error("a block is missing or out of order: expected original byte {expected}, got {got}")]
    OutOfOrder {
        /// The offset in the original that should come next.
        expected: u64,
        /// The offset that the frame states.
        got: u64,
    },
    /// A frame belongs elsewhere in its archive.
    #[error("a frame is misplaced: expected position {expected}, got {got}")]
    Misplaced {
        /// The position where it lies.
        expected: u64,
        /// The position that it states.
        got: u64,
    },
    /// A block's lengths do not suit its kind or the archive's block size.
    #[error("a block cannot hold {data_len} bytes in a payload of {payload_len}")]
    Lengths {
        /// The stated length of the decoded bytes.
        data_len: usize,
        /// The stated length of the payload.
        payload_len: usize,
    },
    /// A block's payload fails its checksum.
    #[error("a block's checksum is wrong: expected {expected:08x}, got {got:08x}")]
    PayloadChecksum {
        /// The stated checksum.
        expected: u32,
        /// The checksum of the payload.
        got: u32,
    },
    /// A block's decoded bytes fail their checksum.
    #[error("the decoded bytes' checksum is wrong: expected {expected:08x}, got {got:08x}")]
    DataChecksum {
        /// The stated checksum.
        expected: u32,
        /// The checksum of the decoded bytes.
        got: u32,
    },
    /// A block's payload passes its checksum but does not decode.
    #[error("{0}")]
    Payload(Fault),
    /// An index frame is missing, damaged, or at odds with the blocks.
    #[error("the index does not match the blocks")]
    Index,
    /// A gzip member's data is not valid DEFLATE.
    #[error("the DEFLATE data is invalid: {0}")]
    Deflate(&'static str),
    /// A gzip member decodes to another length than it states. Both are modulo 2³².
    #[error("the decoded length is wrong: expected {expected}, got {got}")]
    DataLength {
        /// The stated length.
        expected: u32,
        /// The length of the decoded bytes.
        got: u32,
    },
}

impl Damage {
    /// The error for this damage in the header or frame that starts at `offset`.
    pub(crate) fn at(self, offset: u64) -> Error {
        Error::Corrupt { offset, damage: self }
    }
}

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
    /// A far block states another window than its archive's header.
    #[error("the block's window is not its archive's")]
    WrongWindow,
    /// A far block copies from a block that is not in the window, or not the one that it means.
    #[error("a block copies from one that is not in reach")]
    BadSource,
    /// A far copy or that of a patch lies outside its source, or the list of copies fails its checksum.
    #[error("a copy is invalid")]
    BadCopy,
}
