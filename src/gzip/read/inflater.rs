//! Turning a gzip file into batches of its original.

use std::io::Read;

use zlib_rs::{Inflate, InflateFlush, Status};

use super::header;
use super::source::{BUFFER_LEN, Source};
use crate::error::{Damage, Error};
use crate::gzip::member::{Crc32, Summary, Trailer};
use crate::options::DecompressOptions;
use crate::pipeline::{Buffer, Needs};

/// Long enough to make handing a batch over cheap, and short enough to stay in the cache.
const BATCH_LEN: usize = 256 << 10;
const WINDOW_BITS: u8 = 15;

/// The inflater's window and tables take less than twice the window.
pub(super) const NEEDS: Needs =
    Needs { shared: BUFFER_LEN as u64 + (2 << WINDOW_BITS), codec: 0, job: BATCH_LEN as u64 };

/// Another member joins a batch only if so much input is at hand, which holds any usual header.
/// Waiting for more would hold back the members before it.
const INPUT_FOR_A_MEMBER: usize = 1 << 10;

/// Decoded bytes: any number of whole members, and then perhaps a stretch of a longer one.
#[derive(Default)]
pub(super) struct Batch {
    decoded: Buffer,
    /// The length of the whole members, which the inflater has checked.
    checked_len: usize,
    /// If the longer member ends with this batch: its trailer, and the offset of its header.
    end: Option<(Trailer, u64)>,
}

impl Batch {
    pub fn bytes(&self) -> &[u8] {
        self.decoded.bytes()
    }

    /// The stretch of the longer member.
    pub fn unchecked(&self) -> &[u8] {
        &self.bytes()[self.checked_len..]
    }

    /// Adds that stretch to its member's `checksum`, which is checked and reset where the member
    /// ends. It is apart from inflating so that another thread can do it meanwhile.
    pub fn check(&self, checksum: &mut Crc32) -> Result<(), Error> {
        checksum.update(self.unchecked());
        let Some((trailer, offset)) = self.end else { return Ok(()) };
        trailer.check(&std::mem::take(checksum), offset)
    }
}

enum State {
    BetweenMembers,
    InMember {
        offset: u64,
    },
    /// Met after some bytes were decoded, which go out first.
    Failed(Error),
    Ended,
}

pub(super) struct Inflater<R> {
    pub source: Source<R>,
    options: DecompressOptions,
    inflate: Inflate,
    state: State,
    summary: Summary,
}

impl<R: Read> Inflater<R> {
    pub fn new(reader: R, options: &DecompressOptions) -> Self {
        Self {
            source: Source::new(reader),
            options: options.clone(),
            inflate: Inflate::new(false, WINDOW_BITS),
            state: State::BetweenMembers,
            summary: Summary::default(),
        }
    }

    /// The totals so far.
    pub fn summary(&self) -> Summary {
        Summary { compressed_bytes: self.source.offset(), ..self.summary }
    }

    /// Fills `batch`, perhaps with no bytes, and tells whether there was one to come.
    pub fn next(&mut self, batch: &mut Batch) -> Result<bool, Error> {
        if let State::Failed(_) | State::Ended = self.state {
            let State::Failed(error) = std::mem::replace(&mut self.state, State::Ended) else {
                return Ok(false);
            };
            return Err(error);
        }
        (batch.checked_len, batch.end) = (0, None);
        batch.decoded.reset(BATCH_LEN)?;
        let mut len = 0;
        if let Err(error) = self.fill(batch, &mut len) {
            self.state = State::Failed(error);
        }
        batch.decoded.truncate(len);
        self.summary.original_bytes += len as u64;
        self.options.allow_output(self.summary.original_bytes).map(|()| true)
    }

    /// Inflates into `batch`, and keeps `len` at the number of bytes to hand out.
    fn fill(&mut self, batch: &mut Batch, len: &mut usize) -> Result<(), Error> {
        loop {
            let (offset, begins_here) = match self.state {
                State::InMember { offset } => (offset, false),
                _ => match self.start_member()? {
                    Some(offset) => (offset, true),
                    None => {
                        self.state = State::Ended;
                        return Ok(());
                    }
                },
            };
            let before = self.inflate.total_out();
            let trailer = self.inflate_into(&mut batch.decoded.bytes_mut()[*len..], offset);
            *len += (self.inflate.total_out() - before) as usize;
            let Some(trailer) = trailer? else {
                self.state = State::InMember { offset };
                return Ok(());
            };
            self.state = State::BetweenMembers;
            if !begins_here {
                batch.end = Some((trailer, offset));
                return Ok(());
            }
            let mut checksum = Crc32::default();
            checksum.update(&batch.bytes()[batch.checked_len..*len]);
            trailer.check(&checksum, offset).inspect_err(|_| *len = batch.checked_len)?;
            batch.checked_len = *len;
            let input = self.source.buffered();
            if *len > BATCH_LEN / 2 || input.len() < INPUT_FOR_A_MEMBER || input[0] == 0 {
                return Ok(());
            }
        }
    }

    /// Consumes the next member's header and returns its offset, unless the file has ended.
    fn start_member(&mut self) -> Result<Option<u64>, Error> {
        if self.summary.members == 0 {
            NEEDS.check(self.options.max_memory)?;
            self.source.peek()?.first().ok_or(Error::NotGzip)?;
        } else if !self.source.skip_zeros()? {
            return Ok(None);
        }
        let offset = self.source.offset();
        header::skip(&mut self.source)?;
        self.inflate.reset(false);
        self.summary.members += 1;
        Ok(Some(offset))
    }

    /// Inflates what the buffered input holds, and reads more only if that gives nothing: a stalled
    /// pipe holds nothing back. Returns the trailer if the member at `offset` has ended.
    fn inflate_into(&mut self, room: &mut [u8], offset: u64) -> Result<Option<Trailer>, Error> {
        loop {
            let (read, written) = (self.inflate.total_in(), self.inflate.total_out());
            let status =
                self.inflate.decompress(self.source.buffered(), room, InflateFlush::NoFlush);
            self.source.consume((self.inflate.total_in() - read) as usize);
            match status {
                Ok(Status::StreamEnd) => {
                    return Ok(Some(Trailer::from_bytes(self.source.array()?)));
                }
                Ok(_) if self.inflate.total_out() > written => return Ok(None),
                Ok(_) => self.source.require()?,
                Err(error) => {
                    let reason = self.inflate.error_message().unwrap_or(error.as_str());
                    return Err(Damage::Deflate(reason).at(offset));
                }
            };
        }
    }
}
