//! Compressed input that knows its offset.

use std::io::{self, BufRead, BufReader, Read};

use crate::error::Error;

pub(super) const BUFFER_LEN: usize = 256 << 10;

pub(super) struct Source<R> {
    pub reader: BufReader<R>,
    offset: u64,
}

impl<R: Read> Source<R> {
    pub fn new(reader: R) -> Self {
        Self { reader: BufReader::with_capacity(BUFFER_LEN, reader), offset: 0 }
    }

    /// How many bytes have been consumed.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// The bytes that can be had without a read.
    pub fn buffered(&self) -> &[u8] {
        self.reader.buffer()
    }

    /// The next bytes. There are none only at the end of the input.
    pub fn peek(&mut self) -> Result<&[u8], Error> {
        loop {
            match self.reader.fill_buf() {
                Ok(_) => return Ok(self.buffered()),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(Error::Read(error)),
            }
        }
    }

    /// The next bytes, where the input may not end.
    pub fn require(&mut self) -> Result<&[u8], Error> {
        let truncated = Error::Truncated { offset: self.offset };
        Some(self.peek()?).filter(|bytes| !bytes.is_empty()).ok_or(truncated)
    }

    pub fn consume(&mut self, len: usize) {
        self.reader.consume(len);
        self.offset += len as u64;
    }

    pub fn array<const LEN: usize>(&mut self) -> Result<[u8; LEN], Error> {
        let mut bytes = [0; LEN];
        for byte in &mut bytes {
            *byte = self.require()?[0];
            self.consume(1);
        }
        Ok(bytes)
    }

    /// Consumes zeros, and tells whether anything follows them.
    pub fn skip_zeros(&mut self) -> Result<bool, Error> {
        loop {
            let bytes = self.peek()?;
            match bytes.iter().take_while(|&&byte| byte == 0).count() {
                0 => return Ok(!bytes.is_empty()),
                zeros => self.consume(zeros),
            }
        }
    }
}
