//! Random access to the original, through the index.

mod catalog;
mod sources;

use std::fmt;
use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::ops::Range;

use self::catalog::Catalog;
use self::sources::{Cache, Current};
use super::buffers::{BlockBuffers, Checked};
use crate::archive::decoders::Decoders;
use crate::archive::format::header::Header;
use crate::archive::memory;
use crate::checksum::RunningChecksum;
use crate::error::Error;
use crate::options::DecompressOptions;
use crate::pipeline::read_buffered;

/// Reads and seeks in the original of the archives that fill a reader.
///
/// It reads the two ends of each archive, and then only the index and the blocks that it needs.
/// Each block is checked, but damage elsewhere goes unnoticed. It works on the calling thread, and
/// [`max_output`](DecompressOptions::max_output) limits the sum of all reads.
///
/// ```
/// use std::io::{Cursor, Read, Seek, SeekFrom};
///
/// let archive = hufz::compress(b"one two three", &Default::default());
/// let mut original = hufz::SeekableDecoder::new(Cursor::new(archive), &Default::default())?;
/// original.seek(SeekFrom::End(-5))?;
/// assert_eq!(std::io::read_to_string(original)?, "three");
/// # Ok::<(), hufz::Error>(())
/// ```
pub struct SeekableDecoder<R> {
    catalog: Catalog<R>,
    decoders: Decoders,
    buffers: BlockBuffers,
    far: Option<Current>,
    cache: Cache,
    /// The part of the original that the buffers hold.
    loaded: Range<u64>,
    cursor: u64,
    yielded: u64,
}

impl<R: Read + Seek> SeekableDecoder<R> {
    /// Finds the archives, working back from the reader's end to its start. If that fails and the
    /// options allow [unfinished archives](DecompressOptions::past_unfinished), it reads the head of
    /// every block from the start instead.
    ///
    /// # Errors
    /// If reading fails, or the input is not a series of whole archives, or one needs too much
    /// memory.
    pub fn new(reader: R, options: &DecompressOptions) -> Result<Self, Error> {
        let catalog = Catalog::open(reader, options)?;
        catalog.headers().try_for_each(|header| memory::admit_window(header, options))?;
        Ok(Self {
            catalog,
            decoders: Decoders::new(options),
            far: None,
            cache: Cache::default(),
            buffers: BlockBuffers::default(),
            loaded: 0..0,
            cursor: 0,
            yielded: 0,
        })
    }

    /// The length of the original.
    pub fn len(&self) -> u64 {
        self.catalog.original_len()
    }

    /// The error that reading the input from the front would end with, if an archive in it is
    /// unfinished. The original then has the blocks that were whole when it was opened.
    pub fn unfinished(&self) -> Option<Error> {
        self.catalog.unfinished.as_ref().map(Error::duplicate)
    }

    /// Whether the original is empty.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The reader, which is at an unspecified position, and may be moved.
    pub fn get_mut(&mut self) -> &mut R {
        self.catalog.get_mut()
    }

    /// Returns the reader, at an unspecified position.
    pub fn into_inner(self) -> R {
        self.catalog.into_inner()
    }

    /// Those of the archives that are not empty.
    pub(super) fn headers(&self) -> impl Iterator<Item = Header> {
        self.catalog.headers()
    }

    /// The CRC-32C of the original, joined from those that the index has for its blocks.
    pub(super) fn checksum(&mut self) -> Result<u32, Error> {
        /// A shorter block is decoded sooner than its checksum is joined.
        const LEAST_JOINED: u64 = 128 << 10;

        let mut checksum = RunningChecksum::with(self.catalog.options.kernel);
        self.cursor = 0;
        while self.cursor < self.len() {
            let (block, stated) = self.catalog.checksum_at(self.cursor)?;
            if block.start == self.cursor && block.end - block.start >= LEAST_JOINED {
                checksum.join(stated, block.end - block.start);
                self.cursor = block.end;
            } else {
                let bytes = self.fill_buf()?;
                checksum.update(bytes);
                self.cursor += bytes.len() as u64;
            }
        }
        Ok(checksum.value())
    }

    fn load_at_cursor(&mut self) -> Result<(), Error> {
        self.loaded = 0..0;
        self.far.take_if(|far| !far.range.contains(&self.cursor));
        let far = match &mut self.far {
            Some(far) => far,
            None => match self.catalog.load(self.cursor, &mut self.buffers)? {
                (Checked::Far(far), range) => {
                    self.far.insert(Current::new(far, range, &mut self.cache, &mut self.decoders)?)
                }
                (block, range) => {
                    let whole = 0..(range.end - range.start) as usize;
                    self.buffers.decode(&block, whole, &mut self.decoders)?;
                    self.loaded = range;
                    return Ok(());
                }
            },
        };
        let others = (&mut self.catalog, &mut self.cache);
        let start = far.read_from(self.cursor, others, &mut self.buffers, &mut self.decoders)?;
        self.loaded = start..start + self.buffers.data().len() as u64;
        Ok(())
    }
}

impl<R: Read + Seek> BufRead for SeekableDecoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.cursor >= self.len() {
            return Ok(&[]);
        }
        self.catalog.options.allow_output(self.yielded + 1)?;
        if !self.loaded.contains(&self.cursor) {
            self.load_at_cursor().map_err(|error| {
                let needs = self
                    .catalog
                    .headers()
                    .map(|header| memory::address_space(header, &self.catalog.options));
                needs.fold(error, |error, needs| needs.explain(error))
            })?;
        }
        let rest = &self.buffers.data()[(self.cursor - self.loaded.start) as usize..];
        let allowed =
            self.catalog.options.max_output.map_or(u64::MAX, |limit| limit - self.yielded);
        Ok(&rest[..allowed.min(rest.len() as u64) as usize])
    }

    fn consume(&mut self, amount: usize) {
        self.cursor += amount as u64;
        self.yielded += amount as u64;
    }
}

impl<R: Read + Seek> Read for SeekableDecoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        read_buffered(self, buffer)
    }
}

/// As in a file, seeking past the end is allowed and seeking before the start is not.
impl<R: Read + Seek> Seek for SeekableDecoder<R> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.cursor = resolve(target, self.cursor, self.len())?;
        Ok(self.cursor)
    }
}

/// The position that `target` means, seen from `cursor` in `len` bytes.
pub(super) fn resolve(target: SeekFrom, cursor: u64, len: u64) -> io::Result<u64> {
    let position = match target {
        SeekFrom::Start(offset) => Some(offset),
        SeekFrom::End(delta) => len.checked_add_signed(delta),
        SeekFrom::Current(delta) => cursor.checked_add_signed(delta),
    };
    position.ok_or_else(|| io::Error::new(io::ErrorKind::InvalidInput, "seek out of range"))
}

impl<R> fmt::Debug for SeekableDecoder<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SeekableDecoder").field("cursor", &self.cursor).finish_non_exhaustive()
    }
}
