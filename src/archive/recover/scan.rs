//! Finding headers and frames by their markers and checksums alone.

use std::io::Read;

use crate::archive::format::frame::{Head, MARKER, MAX_HEAD_LEN};
use crate::archive::format::header::{HEADER_LEN, Header, MAGIC, Signature, sniff};
use crate::error::Error;
use crate::pipeline::reserve_up_to;

const MIN_READ: usize = 256 << 10;
/// A body that fails its checksum is searched for more heads, so forged heads could have the same
/// bytes checked over and over. Failed checks may cover this many bytes, and this many times the
/// input so far. Past that, bodies count as damaged unchecked.
const WASTE_ALLOWANCE: u64 = 256 << 20;
const WASTE_FACTOR: u64 = 16;

/// A header or a frame, with its offset in the input.
pub(super) struct Found {
    pub at: u64,
    /// Where the zeros in front of it begin.
    pub zeros_from: u64,
    pub item: Item,
}

pub(super) enum Item {
    /// What [`Header::parse`] makes of it.
    Header(Result<Header, Error>),
    /// A head, and its body if that is intact.
    Frame(Head, Option<Vec<u8>>),
}

impl Found {
    /// Where it ends in the input, if nothing was inserted or deleted.
    pub fn end(&self) -> u64 {
        self.at
            + match &self.item {
                Item::Header(_) => HEADER_LEN,
                Item::Frame(head, _) => head.frame_len(),
            } as u64
    }

    /// Where its archive starts in the input, if nothing was inserted or deleted since.
    pub fn origin(&self) -> i128 {
        i128::from(self.at)
            - match &self.item {
                Item::Header(_) => 0,
                Item::Frame(head, _) => i128::from(head.place.position) + HEADER_LEN as i128,
            }
    }

    pub fn head(&self) -> Option<Head> {
        match self.item {
            Item::Header(_) => None,
            Item::Frame(head, _) => Some(head),
        }
    }

    pub fn is_intact(&self) -> bool {
        !matches!(self.item, Item::Frame(_, None))
    }
}

/// Searches everywhere but inside intact frames.
pub(super) struct Scanner<R> {
    window: Window<R>,
    wasted: u64,
    passed_junk: bool,
    zeros_from: u64,
}

impl<R: Read> Scanner<R> {
    pub fn new(reader: R) -> Self {
        let window = Window { reader, bytes: Vec::new(), start: 0, offset: 0, ended: false };
        Self { window, wasted: 0, passed_junk: false, zeros_from: 0 }
    }

    /// How far the search has come.
    pub fn offset(&self) -> u64 {
        self.window.offset
    }

    /// Whether there were bytes, other than zeros, outside of all that was found.
    pub fn passed_junk(&self) -> bool {
        self.passed_junk
    }

    /// Where the zeros that were passed last begin.
    pub fn zeros_from(&self) -> u64 {
        self.zeros_from
    }

    pub fn next(&mut self) -> Result<Option<Found>, Error> {
        self.zeros_from = self.offset();
        loop {
            let (at, zeros_from) = (self.offset(), self.zeros_from);
            let bytes = self.window.at_least(MAX_HEAD_LEN)?;
            if bytes.is_empty() {
                return Ok(None);
            }
            if bytes.starts_with(&MAGIC) && sniff(bytes) == Signature::Archive {
                let item = Item::Header(Header::parse(bytes, at));
                self.window.advance(HEADER_LEN);
                return Ok(Some(Found { at, zeros_from, item }));
            }
            if let Some(head) = Head::parse(bytes) {
                self.window.advance(head.len());
                let item = Item::Frame(head, self.take_body(&head)?);
                return Ok(Some(Found { at, zeros_from, item }));
            }
            let skip = memchr::memchr2(MAGIC[0], MARKER[0], &bytes[1..]);
            let skip = skip.map_or(bytes.len(), |index| index + 1);
            if let Some(last) = bytes[..skip].iter().rposition(|&byte| byte != 0) {
                (self.passed_junk, self.zeros_from) = (true, at + last as u64 + 1);
            }
            self.window.advance(skip);
        }
    }

    /// Passes the body and returns it, if it is intact.
    fn take_body(&mut self, head: &Head) -> Result<Option<Vec<u8>>, Error> {
        let len = head.frame_len() - head.len();
        if len > 0 && self.wasted > WASTE_ALLOWANCE + WASTE_FACTOR * self.offset() {
            return Ok(None);
        }
        let Some(body) = self.window.at_least(len)?.get(..len) else { return Ok(None) };
        if !head.accepts_body(body) {
            self.wasted += len as u64;
            return Ok(None);
        }
        let mut copy = Vec::new();
        reserve_up_to(&mut copy, len)?;
        copy.extend_from_slice(body);
        self.window.advance(len);
        Ok(Some(copy))
    }
}

/// The part of the input that has been read and not yet passed.
struct Window<R> {
    reader: R,
    bytes: Vec<u8>,
    /// The window is `bytes[start..]`, and begins at `offset` in the input.
    start: usize,
    offset: u64,
    ended: bool,
}

impl<R: Read> Window<R> {
    /// The window, which is shorter than `len` only at the end of the input.
    fn at_least(&mut self, len: usize) -> Result<&[u8], Error> {
        let held = self.bytes.len() - self.start;
        if held < len && !self.ended {
            // Moving bytes down is paid for by those that were passed.
            if self.start >= held / 2 {
                self.bytes.drain(..self.start);
                self.start = 0;
            }
            let wanted = MIN_READ.max(len - held);
            let needed = (self.bytes.len() + wanted) as u64;
            self.bytes.try_reserve_exact(wanted).map_err(|_| Error::OutOfMemory { needed })?;
            let got = self.reader.by_ref().take(wanted as u64).read_to_end(&mut self.bytes);
            self.ended = got.map_err(Error::Read)? < wanted;
        }
        Ok(&self.bytes[self.start..])
    }

    fn advance(&mut self, len: usize) {
        self.start += len;
        self.offset += len as u64;
    }
}
