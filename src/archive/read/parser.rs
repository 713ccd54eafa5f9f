//! Reading archives from front to back, and refusing every frame that is not the one due.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read, Seek};

use super::successor::Search;
use crate::archive::format::frame::{self, Fields, Head, MAX_HEAD_LEN, PREFIX_LEN};
use crate::archive::format::header::{HEADER_LEN, Header, MAGIC};
use crate::archive::format::index::IndexState;
use crate::archive::format::payload::Block;
use crate::archive::format::summary::Summary;
use crate::archive::patch::stated_old;
use crate::error::{Damage, Error};
use crate::kernels::Kernel;
use crate::options::DecompressOptions;
use crate::pipeline::{Buffer, read_fully};

/// Heads and tiny blocks come through a buffer of this size. Large payloads bypass it.
const READ_AHEAD: usize = 4096;

/// Finds the blocks of joined archives. After each one, the caller takes or skips its payload.
///
/// If the options allow it to pass unfinished archives, taking a payload can fail with
/// [`Error::Unfinished`]. That block is then void, and the parser stands before the next archive.
pub(super) struct Parser<R> {
    pub reader: R,
    /// Bytes that were read too far, and come before the reader's.
    put_back: VecDeque<u8>,
    kernel: Kernel,
    past_unfinished: bool,
    /// The archive that has begun and not yet ended.
    archive: Option<Archive>,
    /// Its `compressed_bytes` is the offset of the next unread byte.
    summary: Summary,
    /// Where the first unfinished archive stops, and how many others have been passed.
    unfinished: Option<(u64, u64)>,
}

struct Archive {
    header: Header,
    index: IndexState,
}

impl<R: Read> Parser<BufReader<R>> {
    pub fn buffered(reader: R, options: &DecompressOptions) -> Self {
        Self::new(BufReader::with_capacity(READ_AHEAD, reader), options)
    }

    /// Whether the head of another block has begun to arrive. Writers send blocks whole, so reading
    /// that one will not wait for long.
    pub fn next_block_has_begun(&self) -> bool {
        let prefix = self.reader.buffer().first_chunk();
        self.put_back.is_empty() && prefix.is_some_and(|&prefix| frame::begins_block(prefix))
    }
}

impl<R: BufRead> Parser<R> {
    pub fn new(reader: R, options: &DecompressOptions) -> Self {
        let DecompressOptions { kernel, past_unfinished, .. } = *options;
        let (put_back, archive, summary, unfinished) = Default::default();
        Self { reader, put_back, kernel, past_unfinished, archive, summary, unfinished }
    }

    /// The totals so far, the latest block included.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    pub fn into_summary(self) -> Summary {
        self.summary
    }

    /// Where the next unread byte lies in the input.
    pub fn offset(&self) -> u64 {
        self.summary.compressed_bytes
    }

    /// What to report once reading has ended with `result`, given the unfinished archives passed.
    pub fn conclude(&self, result: Result<(), Error>) -> Result<(), Error> {
        match (self.unfinished, result) {
            (Some((offset, others)), Ok(())) => Err(Error::Unfinished { offset, others }),
            (Some((offset, others)), Err(Error::Truncated { .. })) => {
                Err(Error::Unfinished { offset, others: others + 1 })
            }
            (_, result) => result,
        }
    }

    /// Reads up to the next payload, or to a proper end of the input.
    pub fn next_block(&mut self) -> Result<Option<Block>, Error> {
        loop {
            let archive = match self.archive.take() {
                Some(archive) => Ok(archive),
                None if self.summary.archives > 0 && !self.skip_padding()? => return Ok(None),
                None => self.begin_archive(),
            };
            match archive.and_then(|archive| self.next_block_of(archive)) {
                Ok(None) | Err(Error::Unfinished { .. }) => {}
                result => return result,
            }
        }
    }

    fn input(&mut self) -> impl BufRead {
        (&mut self.put_back).chain(&mut self.reader)
    }

    /// Passes zeros, and tells whether anything follows them.
    fn skip_padding(&mut self) -> Result<bool, Error> {
        loop {
            let mut input = self.input();
            let bytes = match input.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                result => result.map_err(Error::Read)?,
            };
            let zeros = bytes.iter().take_while(|&&byte| byte == 0).count();
            if zeros == 0 {
                return Ok(!bytes.is_empty());
            }
            input.consume(zeros);
            drop(input);
            self.summary.compressed_bytes += zeros as u64;
        }
    }

    fn begin_archive(&mut self) -> Result<Archive, Error> {
        let (offset, mut bytes) = (self.offset(), [0; HEADER_LEN]);
        let len = self.read(&mut bytes)?;
        let header = Header::parse(&bytes[..len], offset)
            .map_err(|error| self.resume_or(error, &bytes[..len], true))?;
        self.summary.archives += 1;
        self.summary.window = self.summary.window.max(header.window);
        Ok(Archive { header, index: IndexState::default() })
    }

    /// Returns `None` once it has read the end frame.
    fn next_block_of(&mut self, mut archive: Archive) -> Result<Option<Block>, Error> {
        loop {
            let offset = self.offset();
            let head = self.read_head()?;
            let entries = archive.index.admit(head).map_err(|damage| damage.at(offset))?;
            match head.fields {
                Fields::Block(fields) => {
                    let block = Block::new(fields, archive.header, head.place.offset, offset)?;
                    self.summary.count_block(block.kind, fields.data_len);
                    self.archive = Some(archive);
                    return Ok(Some(block));
                }
                Fields::Index { .. } => {
                    self.read_checked(&mut vec![0; entries.len()], true, |got| {
                        if got == entries { Ok(()) } else { Err(Damage::Index.at(offset)) }
                    })?
                }
                Fields::End { .. } => return Ok(None),
            }
        }
    }

    fn read_head(&mut self) -> Result<Head, Error> {
        let (offset, mut bytes) = (self.offset(), [0; MAX_HEAD_LEN]);
        let mut len = self.read(&mut bytes[..PREFIX_LEN])?;
        if self.past_unfinished && bytes[..PREFIX_LEN] == MAGIC[..PREFIX_LEN] {
            self.put_back(&MAGIC[..PREFIX_LEN]);
            self.summary.compressed_bytes = offset;
            return Err(self.note_unfinished());
        }
        let wanted = frame::len_from_prefix([bytes[0], bytes[1], bytes[2]]).unwrap_or(PREFIX_LEN);
        if len == PREFIX_LEN {
            len += self.read(&mut bytes[PREFIX_LEN..wanted])?;
        }
        Head::parse(&bytes[..len]).ok_or_else(|| {
            let truncated = Error::Truncated { offset: self.offset() };
            let error = if len < wanted { truncated } else { Damage::Head.at(offset) };
            self.resume_or(error, &bytes[..len], true)
        })
    }

    /// Fills `payload` with that of `block`, and checks it.
    pub fn read_payload(&mut self, block: &Block, payload: &mut [u8]) -> Result<(), Error> {
        // A stored block that is cut short may well end with an archive that it holds.
        let trusts_the_end = !block.may_store_its_data();
        let kernel = self.kernel;
        let result =
            self.read_checked(payload, trusts_the_end, |got| block.check_payload(got, kernel));
        match result {
            Ok(()) => self.note_old(block, payload),
            Err(Error::Unfinished { .. }) => {
                self.summary.original_bytes -= block.fields.data_len as u64
            }
            Err(_) => {}
        }
        result
    }

    fn note_old(&mut self, block: &Block, payload: &[u8]) {
        if block.header.is_patch && self.summary.old.is_none() {
            self.summary.old = stated_old(payload);
        }
    }

    /// Reads the payload if it is the first to name old data, and returns whether it has.
    pub fn read_old_id(&mut self, block: &Block) -> Result<bool, Error> {
        if !block.header.is_patch || self.summary.old.is_some() {
            return Ok(false);
        }
        self.read_payload(block, Buffer::default().reset(block.fields.payload_len)?).map(|()| true)
    }

    pub fn skip_payload(&mut self, block: &Block) -> Result<(), Error> {
        let wanted = block.fields.payload_len;
        let len = io::copy(&mut self.input().take(wanted as u64), &mut io::sink());
        self.advance(len.map_err(Error::Read)?, wanted)
    }

    fn read_checked(
        &mut self,
        body: &mut [u8],
        trusts_the_end: bool,
        check: impl FnOnce(&[u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let len = self.read(body)?;
        let truncated = Error::Truncated { offset: self.offset() };
        let checked = if len < body.len() { Err(truncated) } else { check(body) };
        checked.map_err(|error| self.resume_or(error, &body[..len], trusts_the_end))
    }

    /// Reads until `buffer` is full or the input ends, and returns how many bytes came.
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Error> {
        // The last byte never bypasses the reader's buffer, which so gets what has come behind it.
        let (most, last) = buffer.split_at_mut(buffer.len().saturating_sub(1));
        let mut len = read_fully(&mut self.input(), most).map_err(Error::Read)?;
        if len == most.len() {
            len += read_fully(&mut self.input(), last).map_err(Error::Read)?;
        }
        self.summary.compressed_bytes += len as u64;
        Ok(len)
    }

    /// Accounts for a read that got `len` of the `wanted` bytes.
    fn advance(&mut self, len: u64, wanted: usize) -> Result<(), Error> {
        self.summary.compressed_bytes += len;
        if len < wanted as u64 { Err(Error::Truncated { offset: self.offset() }) } else { Ok(()) }
    }

    /// The latest bytes, `failed`, have caused `error`. Returns that, unless another archive begins
    /// among them and may be read: then it goes back there, and returns [`Error::Unfinished`].
    fn resume_or(&mut self, error: Error, failed: &[u8], trusts_the_end: bool) -> Error {
        if !self.past_unfinished
            || !matches!(error, Error::Truncated { .. } | Error::Corrupt { .. })
        {
            return error;
        }
        let searched = Search::new(failed, self.input(), trusts_the_end)
            .and_then(|mut search| Ok((search.find()?, search.bytes)));
        let (start, bytes) = match searched {
            Ok(searched) => searched,
            Err(error) => return error,
        };
        self.put_back(&bytes[start.unwrap_or(failed.len())..]);
        let Some(start) = start else { return error };
        self.summary.compressed_bytes -= (failed.len() - start) as u64;
        self.note_unfinished()
    }

    fn put_back(&mut self, bytes: &[u8]) {
        self.put_back.extend(bytes);
        self.put_back.rotate_right(bytes.len());
    }

    /// The current archive stops here.
    fn note_unfinished(&mut self) -> Error {
        let (offset, others) =
            self.unfinished.map_or((self.offset(), 0), |(offset, others)| (offset, others + 1));
        (self.archive, self.unfinished) = (None, Some((offset, others)));
        Error::Unfinished { offset, others }
    }
}

impl<'a> Parser<&'a [u8]> {
    /// The payload of `block`, checked. It is for a parser that passes no unfinished archives.
    pub fn borrow_payload(&mut self, block: &Block) -> Result<&'a [u8], Error> {
        let wanted = block.fields.payload_len;
        let (payload, rest) = self.reader.split_at(wanted.min(self.reader.len()));
        self.reader = rest;
        self.advance(payload.len() as u64, wanted)?;
        block.check_payload(payload, self.kernel).map(|()| payload)
    }
}

impl<R: Read + Seek> Parser<BufReader<R>> {
    /// Skips a payload without reading it, if the head that is due follows it. Returns whether it has.
    pub fn seek_past_payload(&mut self, block: &Block) -> Result<bool, Error> {
        if !self.put_back.is_empty() {
            return Ok(false);
        }
        let len = block.fields.payload_len;
        self.reader.seek_relative(len as i64).map_err(Error::Read)?;
        let next = self.reader.fill_buf().ok().and_then(Head::parse);
        if next
            .zip(self.archive.as_ref())
            .is_some_and(|(head, open)| head.place == open.index.place())
        {
            return self.advance(len as u64, len).map(|()| true);
        }
        self.reader.seek_relative(-(len as i64)).map(|()| false).map_err(Error::Read)
    }
}
