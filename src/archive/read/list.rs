//! Sizes and block counts, without decoding.

use std::io::{BufReader, Read, Seek};

use super::parser::Parser;
use crate::archive::format::summary::Summary;
use crate::error::Error;
use crate::options::DecompressOptions;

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
/// If reading fails or the framing is damaged. Damage inside a payload goes unnoticed, but for the
/// first one of a patch, which names the old data.
pub fn list(mut reader: impl Read + Seek) -> Result<Summary, Error> {
    reader.rewind().map_err(Error::Read)?;
    let mut parser = Parser::buffered(reader, &DecompressOptions::default());
    while let Some(block) = parser.next_block()? {
        if !parser.read_old_id(&block)? && !parser.seek_past_payload(&block)? {
            parser.skip_payload(&block)?;
        }
    }
    Ok(parser.into_summary())
}

/// Like [`list`], for a reader that cannot seek.
///
/// # Errors
/// As for [`list`].
pub fn list_stream(reader: impl Read) -> Result<Summary, Error> {
    let mut parser =
        Parser::new(BufReader::with_capacity(64 << 10, reader), &DecompressOptions::default());
    while let Some(block) = parser.next_block()? {
        if !parser.read_old_id(&block)? {
            parser.skip_payload(&block)?;
        }
    }
    Ok(parser.into_summary())
}
