//! Reading a stream block by block.

use std::io::{self, Read};

use super::buffer::Buffer;
use super::cutter::{Cut, Cutter};
use crate::error::Error;

/// How much is read at a time where a block may end. What follows the end is copied twice.
const SEARCH_STEP: usize = 64 << 10;

/// A reader that knows of zeros without reading them, as a sparse file does of its holes.
/// See [`Compressor::compress_sparse`](crate::Compressor::compress_sparse).
pub trait SparseRead: Read {
    /// Passes over the next `len` bytes and returns `true`, if all are there and known to be zeros.
    /// Otherwise it stays where it is.
    ///
    /// # Errors
    /// If finding out or moving on fails.
    fn skip_zeros(&mut self, len: usize) -> io::Result<bool>;
}

impl<R: SparseRead + ?Sized> SparseRead for &mut R {
    fn skip_zeros(&mut self, len: usize) -> io::Result<bool> {
        R::skip_zeros(self, len)
    }
}

/// A reader that knows of no zeros.
pub(crate) struct Dense<R>(pub R);

impl<R: Read> Read for Dense<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl<R: Read> SparseRead for Dense<R> {
    fn skip_zeros(&mut self, _: usize) -> io::Result<bool> {
        Ok(false)
    }
}

/// Cuts what a reader yields into blocks. Only a pause makes them depend on the sizes of the reads.
pub(crate) struct Blocks<R> {
    reader: R,
    cutter: Cutter,
    /// [`io::ErrorKind::WouldBlock`] is a pause, not a failure.
    heeds_pauses: bool,
    /// What was read beyond the last block.
    carried: Vec<u8>,
    /// Why reading has stopped. A terminal would block if it were read again after its end.
    stop: Option<Cut>,
}

impl<R: SparseRead> Blocks<R> {
    pub fn new(reader: R, cutter: Cutter, heeds_pauses: bool) -> Self {
        Self { reader, cutter, heeds_pauses, carried: Vec::new(), stop: None }
    }

    /// Puts the next block into `block`.
    pub fn next(&mut self, block: &mut Buffer) -> Result<Cut, Error> {
        let is_in_step = self.carried.is_empty() && self.stop.is_none();
        let longest = self.cutter.longest();
        let (len, cut) = match is_in_step && self.reader.skip_zeros(longest).map_err(Error::Read)? {
            true => (0, Cut::Hole),
            false => self.read_into(block.reset(longest)?)?,
        };
        block.truncate(len);
        Ok(cut)
    }

    fn read_into(&mut self, room: &mut [u8]) -> Result<(usize, Cut), Error> {
        let (mut searched, mut filled) = (0, self.carried.len());
        room[..filled].copy_from_slice(&self.carried);
        self.carried.clear();
        loop {
            if let Some(len) = self.cutter.find(&room[..filled], searched) {
                self.carried.extend_from_slice(&room[len..filled]);
                return Ok((len, Cut::Rule));
            }
            if self.stop == Some(Cut::End) {
                return Ok((filled, Cut::End));
            }
            if self.stop.take().is_some() && filled > 0 {
                return Ok((filled, Cut::Pause));
            }
            searched = filled;
            let wanted = self.cutter.shortest().max(filled + SEARCH_STEP);
            match self.reader.read(&mut room[filled..wanted.min(self.cutter.longest())]) {
                Ok(0) => self.stop = Some(Cut::End),
                Ok(len) => filled += len,
                Err(error) => match error.kind() {
                    io::ErrorKind::Interrupted => {}
                    io::ErrorKind::WouldBlock if self.heeds_pauses => self.stop = Some(Cut::Pause),
                    _ => return Err(Error::Read(error)),
                },
            }
        }
    }
}
