//! Small readers and writers that every format needs.

use std::io::{self, BufRead, Read, Write};

use crate::error::Error;

/// Reads until `buffer` is full or the input ends, and returns how many bytes came.
pub(crate) fn read_fully(reader: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        match reader.read(&mut buffer[filled..]) {
            Ok(0) => break,
            Ok(len) => filled += len,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(filled)
}

/// [`Read::read`] in terms of [`BufRead`].
pub(crate) fn read_buffered(reader: &mut impl BufRead, buffer: &mut [u8]) -> io::Result<usize> {
    if buffer.is_empty() {
        return Ok(0);
    }
    let len = reader.fill_buf()?.read(buffer)?;
    reader.consume(len);
    Ok(len)
}

/// Makes room for `len` bytes in all, and fails where the vector itself would abort.
pub(crate) fn reserve_up_to(vector: &mut Vec<u8>, len: usize) -> Result<(), Error> {
    vector.try_reserve(len - vector.len()).map_err(|_| Error::OutOfMemory { needed: len as u64 })
}

/// Replaces the contents of `original` with what `decompress` writes.
pub(crate) fn decompress_into<T>(
    original: &mut Vec<u8>,
    decompress: impl FnOnce(Growing<'_>) -> Result<T, Error>,
) -> Result<(), Error> {
    original.clear();
    match decompress(Growing(original)) {
        Err(Error::Write(cause)) => Err(cause.into()),
        result => result.map(drop),
    }
}

/// Appends to a vector, and fails where the vector itself would abort.
pub(crate) struct Growing<'a>(&'a mut Vec<u8>);

impl Write for Growing<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        reserve_up_to(self.0, self.0.len() + bytes.len())?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Decodes one block after another, in any format.
pub(crate) trait BlockSource {
    /// Moves on to the next block, which may be empty, and tells whether there is one.
    fn advance(&mut self) -> Result<bool, Error>;

    /// The bytes of the current block.
    fn block(&self) -> &[u8];
}

/// Yields the blocks of a source. After an error, every later read repeats it.
pub(crate) struct Decoder<S> {
    pub source: S,
    /// How many bytes at the end of the current block have not been consumed.
    unread: usize,
    failure: Option<Error>,
}

impl<S: BlockSource> Decoder<S> {
    pub fn new(source: S) -> Self {
        Self { source, unread: 0, failure: None }
    }

    pub fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if let Some(error) = &self.failure {
            return Err(error.duplicate().into());
        }
        while self.unread == 0
            && self.source.advance().inspect_err(|error| self.failure = Some(error.duplicate()))?
        {
            self.unread = self.source.block().len();
        }
        let block = self.source.block();
        Ok(&block[block.len() - self.unread..])
    }

    pub fn consume(&mut self, amount: usize) {
        self.unread -= amount.min(self.unread);
    }
}
