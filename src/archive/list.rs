//! Sizes and block counts, without decoding.

use std::collections::BTreeMap;
use std::io::{BufReader, Read, Seek, SeekFrom};

use super::parser::Parser;
use crate::{BlockKind, Error};

/// The totals of an archive, or of several joined ones.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The length of the archives, zero padding included.
    pub compressed_bytes: u64,
    /// The length of the original.
    pub original_bytes: u64,
    /// How many blocks there are of each kind that occurs.
    pub blocks: BTreeMap<BlockKind, u64>,
    /// How many archives are joined.
    pub archives: u64,
}

impl Summary {
    pub(super) fn count_block(&mut self, kind: BlockKind, data_len: usize) {
        *self.blocks.entry(kind).or_default() += 1;
        self.original_bytes += data_len as u64;
    }
}

/// Sums up the archives that fill `reader`, from its start. It reads only their framing, and seeks
/// past the payloads.
///
/// ```
/// let archive = hufz::compress(b"twelve bytes", &Default::default());
/// let summary = hufz::list(std::io::Cursor::new(archive.repeat(2)))?;
/// assert_eq!((summary.archives, summary.original_bytes), (2, 24));
/// # Ok::<(), hufz::Error>(())
/// ```
///
/// # Errors
/// If reading fails or the framing is damaged. Damage inside a payload goes unnoticed.
pub fn list(mut reader: impl Read + Seek) -> Result<Summary, Error> {
    let input_len = reader.seek(SeekFrom::End(0)).map_err(Error::Read)?;
    reader.rewind().map_err(Error::Read)?;
    let mut parser = Parser::buffered(reader);
    while let Some(block) = parser.next_block()? {
        parser.seek_past_payload(&block, input_len)?;
    }
    Ok(parser.into_summary())
}

/// Like [`list`], for a reader that cannot seek.
///
/// # Errors
/// As for [`list`].
pub fn list_stream(reader: impl Read) -> Result<Summary, Error> {
    let mut parser = Parser::new(BufReader::with_capacity(64 << 10, reader));
    while let Some(block) = parser.next_block()? {
        parser.skip_payload(&block)?;
    }
    Ok(parser.into_summary())
}
