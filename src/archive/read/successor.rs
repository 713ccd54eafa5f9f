//! Finding an archive that was appended to one that stops inside a frame.
//!
//! The successor then begins among the bytes that were read as the rest of that frame. But so does
//! an archive that is mere data in a damaged block. The two differ at the frame's stated end: only
//! a successor has an intact frame across it, where the outer archive would have its next head.

use std::io::Read;

use memchr::memchr;

use crate::archive::format::frame::{Fields, Head, MAX_HEAD_LEN};
use crate::archive::format::header::{HEADER_LEN, Header, MAGIC};
use crate::error::Error;
use crate::pipeline::{read_fully, reserve_up_to};

/// The bytes of a frame that has failed, and as many after them as the search has needed.
pub(super) struct Search<R> {
    pub bytes: Vec<u8>,
    reader: R,
    frame_len: usize,
    /// Whole archives that end with the input count as successors too.
    trusts_the_end: bool,
}

enum Verdict {
    Successor,
    /// The search goes on from here, so that no byte is checked twice.
    FailsAt(usize),
}

impl<R: Read> Search<R> {
    pub fn new(frame: &[u8], reader: R, trusts_the_end: bool) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        reserve_up_to(&mut bytes, frame.len())?;
        bytes.extend_from_slice(frame);
        Ok(Self { bytes, reader, frame_len: frame.len(), trusts_the_end })
    }

    /// Where the successor begins. It reads more only behind something that looks like a header.
    pub fn find(&mut self) -> Result<Option<usize>, Error> {
        let mut from = 0;
        while let Some(rest) = self.bytes.get(from..self.frame_len)
            && let Some(index) = memchr(MAGIC[0], rest)
        {
            let start = from + index;
            let may_be_header = rest[index..].iter().zip(MAGIC).all(|(&got, magic)| got == magic);
            from = match if may_be_header { self.follow(start)? } else { Verdict::FailsAt(start) } {
                Verdict::Successor => return Ok(Some(start)),
                Verdict::FailsAt(at) => at.max(start + 1),
            };
        }
        Ok(None)
    }

    /// Checks the archives from `at` on, up to the first frame that ends behind the failed one.
    fn follow(&mut self, mut at: usize) -> Result<Verdict, Error> {
        while Header::parse(self.get(at, HEADER_LEN)?, 0).is_ok() {
            at += HEADER_LEN;
            let base = at;
            loop {
                let head = Head::parse(self.get(at, MAX_HEAD_LEN)?);
                let Some(head) = head.filter(|head| head.place.position == (at - base) as u64)
                else {
                    return Ok(Verdict::FailsAt(at));
                };
                let body = self.get(at + head.len(), head.frame_len() - head.len())?;
                at += head.frame_len();
                if !head.accepts_body(body) {
                    return Ok(Verdict::FailsAt(at));
                } else if at > self.frame_len {
                    return Ok(Verdict::Successor);
                } else if matches!(head.fields, Fields::End { .. }) {
                    break;
                }
            }
            if self.trusts_the_end && self.get(at, 1)?.is_empty() {
                return Ok(Verdict::Successor);
            }
        }
        Ok(Verdict::FailsAt(at))
    }

    /// `len` bytes from `at` on, or fewer where the input ends.
    fn get(&mut self, at: usize, len: usize) -> Result<&[u8], Error> {
        let held = self.bytes.len();
        if held < at + len {
            reserve_up_to(&mut self.bytes, at + len)?;
            self.bytes.resize(at + len, 0);
            let got = read_fully(&mut self.reader, &mut self.bytes[held..]).map_err(Error::Read)?;
            self.bytes.truncate(held + got);
        }
        Ok(&self.bytes[at..self.bytes.len().min(at + len)])
    }
}
