//! The buffered input and output of one file, for the decoders that work on slices.

use std::io::{ErrorKind, Read};
use std::ops::Range;

use super::failure::Failure;
use super::write_behind::{SPARE_BUFFERS, Sink};
use crate::Error;

/// Long enough to make system calls rare, and short enough to stay in the cache.
const BUFFER_LEN: usize = 256 << 10;

/// What the buffers take, unless [`Session::take`] is asked for more.
pub const BUFFER_MEMORY: u64 = ((2 + SPARE_BUFFERS) * BUFFER_LEN) as u64;

/// The memory of a [`Session`], which outlives it.
#[derive(Default)]
pub struct Buffers {
    input: Vec<u8>,
    output: Vec<u8>,
}

/// A file being decoded. Output is written before each read, so a stalled pipe holds nothing back.
pub struct Session<'a> {
    reader: &'a mut (dyn Read + Send),
    sink: &'a mut Sink<'a>,
    buffers: &'a mut Buffers,
    /// The part of the input buffer that is not yet consumed.
    unread: Range<usize>,
    /// A terminal would not report its end twice.
    has_ended: bool,
    /// How much of the output buffer waits to be written.
    unwritten: usize,
    /// How many bytes have been consumed.
    pub offset: u64,
    /// How many have been produced.
    pub produced: u64,
    /// The offset of the current member, which messages name.
    pub member_start: u64,
}

impl<'a> Session<'a> {
    pub fn new(
        reader: &'a mut (dyn Read + Send),
        sink: &'a mut Sink<'a>,
        buffers: &'a mut Buffers,
    ) -> Result<Self, Error> {
        grow(&mut buffers.input, BUFFER_LEN)?;
        grow(&mut buffers.output, BUFFER_LEN)?;
        Ok(Self {
            reader,
            sink,
            buffers,
            unread: 0..0,
            has_ended: false,
            unwritten: 0,
            offset: 0,
            produced: 0,
            member_start: 0,
        })
    }

    /// The unread input: at least `len` bytes, unless the file ends sooner.
    pub fn peek(&mut self, len: usize) -> Result<&[u8], Error> {
        if self.unread.len() < len && !self.has_ended {
            self.refill(len)?;
        }
        Ok(&self.buffers.input[self.unread.clone()])
    }

    fn refill(&mut self, len: usize) -> Result<(), Error> {
        self.flush()?;
        let input = &mut self.buffers.input;
        input.copy_within(self.unread.clone(), 0);
        self.unread = 0..self.unread.len();
        grow(input, len)?;
        // What is read beyond `len` may have to be moved to the front next time.
        let room = len.max(BUFFER_LEN);
        while self.unread.end < len && !self.has_ended {
            match self.reader.read(&mut input[self.unread.end..room]) {
                Ok(0) => self.has_ended = true,
                Ok(count) => self.unread.end += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(Error::Read(error)),
            }
        }
        Ok(())
    }

    /// The unread input, where the file may not end within `len` bytes.
    pub fn require(&mut self, len: usize) -> Result<&[u8], Error> {
        let offset = self.offset;
        match self.peek(len)? {
            rest if rest.len() < len => {
                Err(Error::Truncated { offset: offset + rest.len() as u64 })
            }
            bytes => Ok(bytes),
        }
    }

    fn consume(&mut self, len: usize) {
        self.unread.start += len;
        self.offset += len as u64;
    }

    /// Consumes the next `len` bytes. The buffer grows to hold them, so the caller bounds `len`.
    pub fn take(&mut self, len: usize) -> Result<&[u8], Error> {
        self.require(len)?;
        self.consume(len);
        Ok(&self.buffers.input[self.unread.start - len..][..len])
    }

    pub fn take_array<const LEN: usize>(&mut self) -> Result<[u8; LEN], Error> {
        self.take(LEN).map(|bytes| std::array::from_fn(|index| bytes[index]))
    }

    pub fn take_u32(&mut self) -> Result<u32, Error> {
        self.take_array().map(u32::from_le_bytes)
    }

    /// Consumes `len` bytes in constant memory.
    pub fn skip(&mut self, mut len: usize) -> Result<(), Error> {
        while len > 0 {
            let available = self.require(1)?.len().min(len);
            self.consume(available);
            len -= available;
        }
        Ok(())
    }

    /// Consumes zeros, and tells whether anything follows them.
    pub fn skip_zeros(&mut self) -> Result<bool, Error> {
        loop {
            let bytes = self.peek(1)?;
            match bytes.iter().take_while(|&&byte| byte == 0).count() {
                0 => return Ok(!bytes.is_empty()),
                zeros => self.consume(zeros),
            }
        }
    }

    /// Calls a streaming decoder with the unread input and room for output, until it has finished.
    /// More is read only once it makes no progress with what there is.
    pub fn pump(
        &mut self,
        mut decode: impl FnMut(&[u8], &mut [u8]) -> Step,
    ) -> Result<(), Failure> {
        loop {
            let Buffers { input, output } = self.buffers;
            let step = decode(&input[self.unread.clone()], &mut output[self.unwritten..]);
            self.consume(step.consumed);
            self.advance(step.produced)?;
            match step.end {
                Some(end) => return end,
                None if step.consumed > 0 || step.produced > 0 => {}
                None if self.unread.is_empty() => drop(self.require(1)?),
                None => return Err(self.damaged("the decoder makes no progress")),
            }
        }
    }

    /// Adds `bytes` to the output.
    pub fn emit(&mut self, mut bytes: &[u8]) -> Result<(), Error> {
        while !bytes.is_empty() {
            let len = bytes.read(&mut self.buffers.output[self.unwritten..])?;
            self.advance(len)?;
        }
        Ok(())
    }

    /// Counts `len` more bytes of the output buffer as filled, and leaves room in it.
    fn advance(&mut self, len: usize) -> Result<(), Error> {
        self.unwritten += len;
        self.produced += len as u64;
        if self.unwritten == BUFFER_LEN { self.flush() } else { Ok(()) }
    }

    /// Writes the output that is waiting.
    pub fn flush(&mut self) -> Result<(), Error> {
        match std::mem::take(&mut self.unwritten) {
            0 => Ok(()),
            len => (self.sink)(&mut self.buffers.output, len).map_err(Error::Write),
        }
    }

    /// The failure for damage in the current member.
    pub fn damaged(&self, cause: impl ToString) -> Failure {
        Failure::damaged(self.member_start, cause)
    }
}

/// What one call of a streaming decoder has done.
#[derive(Default)]
pub struct Step {
    pub consumed: usize,
    pub produced: usize,
    /// Set by its last call.
    pub end: Option<Result<(), Failure>>,
}

/// Makes `buffer` at least `len` bytes long, or fails where allocating would abort.
pub fn grow(buffer: &mut Vec<u8>, len: usize) -> Result<(), Error> {
    if let Some(more) = len.checked_sub(buffer.len()) {
        buffer.try_reserve_exact(more).map_err(|_| Error::OutOfMemory { needed: len as u64 })?;
        buffer.resize(len, 0);
    }
    Ok(())
}
