//! Where a payload is written.

/// The payload has reached its limit, so this way of coding does not pay.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Full;

/// A payload that may grow up to a limit, in a buffer with scratch room after that limit.
pub(crate) struct Sink<'a> {
    buffer: &'a mut [u8],
    len: usize,
    limit: usize,
}

impl<'a> Sink<'a> {
    /// The buffer that a sink needs to code up to `len` bytes into at most as many. A kernel may
    /// write one tree node past the limit, and a node is smaller than its run.
    pub fn room(len: usize) -> usize {
        len.saturating_add(len.min(super::RUN_LEN) + 256)
    }

    pub fn new(buffer: &'a mut [u8], limit: usize) -> Self {
        Self { buffer, len: 0, limit }
    }

    pub fn into_written(self) -> &'a [u8] {
        &self.buffer[..self.len]
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// Forgets all that was written after the first `len` bytes.
    pub fn rewind(&mut self, len: usize) {
        self.len = len;
    }

    pub fn put(&mut self, bytes: &[u8]) -> Result<(), Full> {
        let start = self.len;
        self.advance(bytes.len())?;
        self.buffer[start..self.len].copy_from_slice(bytes);
        Ok(())
    }

    /// Seven bits to a byte, lowest first; the top bit says that another byte follows.
    pub fn put_varint(&mut self, mut value: usize) -> Result<(), Full> {
        while value >= 0x80 {
            self.put(&[value as u8 | 0x80])?;
            value >>= 7;
        }
        self.put(&[value as u8])
    }

    /// The unwritten rest of the buffer. [`advance`](Self::advance) keeps what is put there.
    pub fn spare(&mut self) -> &mut [u8] {
        &mut self.buffer[self.len..]
    }

    pub fn advance(&mut self, count: usize) -> Result<(), Full> {
        if self.len + count > self.limit {
            return Err(Full);
        }
        self.len += count;
        Ok(())
    }
}
