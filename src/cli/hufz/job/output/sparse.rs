//! Writing long runs of zeros as holes.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};

/// Zeros become a hole in aligned chunks of this size, a multiple of file systems' blocks.
const CHUNK: usize = 32 << 10;

/// Appends to a regular file that is positioned at its end, seeking over zeros.
/// The file has its full length only after a flush.
pub struct Sparse<'a> {
    file: &'a File,
    /// Where the next byte belongs.
    end: u64,
    /// Whether zeros before `end` have been passed over, but the file does not hold them yet.
    in_hole: bool,
}

impl<'a> Sparse<'a> {
    pub fn new(file: &'a File, end: u64) -> Self {
        Self { file, end, in_hole: false }
    }

    fn leave_hole(&mut self) -> io::Result<()> {
        if self.in_hole {
            self.file.seek(SeekFrom::Start(self.end))?;
            self.in_hole = false;
        }
        Ok(())
    }
}

impl Write for Sparse<'_> {
    /// Takes a series of chunks: all of them zeros, or none.
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        let to_boundary = CHUNK - (self.end % CHUNK as u64) as usize;
        let (first, rest) = data.split_at(to_boundary.min(data.len()));
        let zeros = is_zero(first);
        let alike = rest.chunks(CHUNK).take_while(|chunk| is_zero(chunk) == zeros);
        let mut len = first.len() + alike.map(<[u8]>::len).sum::<usize>();
        if zeros {
            self.in_hole |= len > 0;
        } else {
            self.leave_hole()?;
            len = self.file.write(&data[..len])?;
        }
        self.end += len as u64;
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.in_hole {
            self.file.set_len(self.end)?;
        }
        self.leave_hole()
    }
}

/// Ordinary data costs one cache line a chunk; the inner loop has no branch, so it vectorises.
fn is_zero(bytes: &[u8]) -> bool {
    bytes.chunks(64).all(|line| line.iter().fold(0, |any, byte| any | byte) == 0)
}
