//! Reading archives from front to back, and refusing every frame that is not the one due.

use std::io::{self, BufRead, BufReader, Read, Seek};

use crate::archive::format::frame::{self, Fields, Head, MAX_HEAD_LEN, PREFIX_LEN};
use crate::archive::format::header::{HEADER_LEN, Header};
use crate::archive::format::index::IndexState;
use crate::archive::format::payload::Block;
use crate::archive::format::summary::Summary;
use crate::error::{Damage, Error};
use crate::pipeline::read_fully;

/// Heads and tiny blocks come through a buffer of this size. Large payloads bypass it.
const READ_AHEAD: usize = 4096;

/// Finds the blocks of joined archives. After each one, the caller takes or skips its payload.
pub(super) struct Parser<R> {
    pub reader: R,
    /// The archive that has begun and not yet ended.
    archive: Option<Archive>,
    /// Its `compressed_bytes` is the offset of the next unread byte.
    summary: Summary,
}

struct Archive {
    header: Header,
    index: IndexState,
}

impl<R: Read> Parser<BufReader<R>> {
    pub fn buffered(reader: R) -> Self {
        Self::new(BufReader::with_capacity(READ_AHEAD, reader))
    }

    /// Whether the head of another block has begun to arrive. Writers send blocks whole, so reading
    /// that one will not wait for long.
    pub fn next_block_has_begun(&self) -> bool {
        self.reader.buffer().first_chunk().is_some_and(|&prefix| frame::begins_block(prefix))
    }
}

impl<R: BufRead> Parser<R> {
    pub fn new(reader: R) -> Self {
        Self { reader, archive: None, summary: Summary::default() }
    }

    /// The totals so far, the latest block included.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    pub fn into_summary(self) -> Summary {
        self.summary
    }

    fn offset(&self) -> u64 {
        self.summary.compressed_bytes
    }

    /// Reads up to the next payload, or to a proper end of the input.
    pub fn next_block(&mut self) -> Result<Option<Block>, Error> {
        loop {
            let mut archive = match self.archive.take() {
                Some(archive) => archive,
                None if self.summary.archives > 0 && !self.skip_padding()? => return Ok(None),
                None => self.begin_archive()?,
            };
            if let Some(block) = self.next_block_of(&mut archive)? {
                self.summary.count_block(block.kind, block.fields.data_len);
                self.archive = Some(archive);
                return Ok(Some(block));
            }
        }
    }

    /// Passes zeros, and tells whether anything follows them.
    fn skip_padding(&mut self) -> Result<bool, Error> {
        loop {
            let bytes = match self.reader.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                result => result.map_err(Error::Read)?,
            };
            let zeros = bytes.iter().take_while(|&&byte| byte == 0).count();
            if zeros == 0 {
                return Ok(!bytes.is_empty());
            }
            self.reader.consume(zeros);
            self.summary.compressed_bytes += zeros as u64;
        }
    }

    fn begin_archive(&mut self) -> Result<Archive, Error> {
        let mut bytes = [0; HEADER_LEN];
        let len = read_fully(&mut self.reader, &mut bytes).map_err(Error::Read)?;
        let header = Header::parse(&bytes[..len], self.offset())?;
        self.summary.compressed_bytes += len as u64;
        self.summary.archives += 1;
        self.summary.window = self.summary.window.max(header.window);
        Ok(Archive { header, index: IndexState::default() })
    }

    /// Returns `None` once it has read the end frame.
    fn next_block_of(&mut self, archive: &mut Archive) -> Result<Option<Block>, Error> {
        loop {
            let offset = self.offset();
            let head = self.read_head()?;
            let entries = archive.index.admit(head).map_err(|damage| damage.at(offset))?;
            match head.fields {
                Fields::Block(fields) => {
                    return Block::new(fields, archive.header, head.place.offset, offset).map(Some);
                }
                Fields::Index { .. } => {
                    let mut got = vec![0; entries.len()];
                    self.read_exact(&mut got)?;
                    if got != entries {
                        return Err(Damage::Index.at(offset));
                    }
                }
                Fields::End { .. } => return Ok(None),
            }
        }
    }

    fn read_head(&mut self) -> Result<Head, Error> {
        let offset = self.offset();
        let mut bytes = [0; MAX_HEAD_LEN];
        self.read_exact(&mut bytes[..PREFIX_LEN])?;
        let len = frame::len_from_prefix([bytes[0], bytes[1], bytes[2]]);
        self.read_exact(&mut bytes[PREFIX_LEN..len.ok_or_else(|| Damage::Head.at(offset))?])?;
        Head::parse(&bytes).ok_or_else(|| Damage::Head.at(offset))
    }

    pub fn read_exact(&mut self, buffer: &mut [u8]) -> Result<(), Error> {
        // The last byte never bypasses the reader's buffer, which so gets what has come behind it.
        let (most, last) = buffer.split_at_mut(buffer.len().saturating_sub(1));
        let mut len = read_fully(&mut self.reader, most).map_err(Error::Read)?;
        if len == most.len() {
            len += read_fully(&mut self.reader, last).map_err(Error::Read)?;
        }
        self.advance(len as u64, buffer.len())
    }

    pub fn skip_payload(&mut self, block: &Block) -> Result<(), Error> {
        let wanted = block.fields.payload_len;
        let len = io::copy(&mut self.reader.by_ref().take(wanted as u64), &mut io::sink());
        self.advance(len.map_err(Error::Read)?, wanted)
    }

    /// Accounts for a read that got `len` of the `wanted` bytes.
    fn advance(&mut self, len: u64, wanted: usize) -> Result<(), Error> {
        self.summary.compressed_bytes += len;
        if len < wanted as u64 { Err(Error::Truncated { offset: self.offset() }) } else { Ok(()) }
    }
}

impl<'a> Parser<&'a [u8]> {
    pub fn borrow_payload(&mut self, block: &Block) -> Result<&'a [u8], Error> {
        let wanted = block.fields.payload_len;
        let (payload, rest) = self.reader.split_at(wanted.min(self.reader.len()));
        self.reader = rest;
        self.advance(payload.len() as u64, wanted).map(|()| payload)
    }
}

impl<R: Read + Seek> Parser<BufReader<R>> {
    /// Skips a payload without reading it, in an input of `input_len` bytes.
    pub fn seek_past_payload(&mut self, block: &Block, input_len: u64) -> Result<(), Error> {
        let wanted = block.fields.payload_len;
        self.reader.seek_relative(wanted as i64).map_err(Error::Read)?;
        self.advance(input_len.saturating_sub(self.offset()).min(wanted as u64), wanted)
    }
}
