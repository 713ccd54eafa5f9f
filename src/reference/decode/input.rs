//! Reading a file's headers, heads and padding.

use std::io::{BufRead, BufReader, ErrorKind, Read};

use crate::checksum::crc32c;
use crate::error::{Damage, Error, Feature};
use crate::reference::container::{
    HEADER_SIZE, LONG_VERSION, MAGIC, MARKER, PATCH_VERSION, VERSION, head_size, read_up_to,
};

/// Fuzz builds take every checksum as right, so that changed bytes reach the rules behind it.
pub(super) fn checksum_holds(expected: u32, got: u32) -> bool {
    cfg!(fuzzing) || expected == got
}

/// A file that is being read from front to back.
pub(super) struct Input<R> {
    reader: BufReader<R>,
    /// How many bytes have been read.
    pub(super) offset: u64,
}

impl<R: Read> Input<R> {
    pub(super) fn new(reader: R) -> Self {
        Self { reader: BufReader::new(reader), offset: 0 }
    }

    /// The next `size` bytes, which an archive needs.
    pub(super) fn bytes(&mut self, size: usize) -> Result<Vec<u8>, Error> {
        let bytes = read_up_to(&mut self.reader, size)?;
        self.offset += bytes.len() as u64;
        if bytes.len() < size { Err(Error::Truncated { offset: self.offset }) } else { Ok(bytes) }
    }

    /// The next byte, left unread, unless the file ends here.
    fn peek(&mut self) -> Result<Option<u8>, Error> {
        loop {
            match self.reader.fill_buf() {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                buffered => return Ok(buffered.map_err(Error::Read)?.first().copied()),
            }
        }
    }

    /// Passes over zeros, and tells whether anything follows them.
    pub(super) fn goes_on_after_padding(&mut self) -> Result<bool, Error> {
        while let Some(byte) = self.peek()? {
            if byte != 0 {
                return Ok(true);
            }
            self.bytes(1)?;
        }
        Ok(false)
    }

    /// Reads an archive's header, and gives its version, its block size and the log of its window.
    pub(super) fn header(&mut self) -> Result<(u8, usize, Option<u8>), Error> {
        let offset = self.offset;
        if offset == 0 && self.peek()?.is_none() {
            return Err(Error::NotAnArchive);
        }
        for byte in MAGIC {
            if self.bytes(1)? != [byte] {
                return Err(match offset {
                    0 => Error::NotAnArchive,
                    _ => Error::TrailingBytes { offset },
                });
            }
        }
        let mut fields = Fields(self.bytes(HEADER_SIZE - MAGIC.len())?);
        let (version, sizes) = (fields.number(1) as u8, fields.number(1) as u8);
        let checksum = crc32c(&[&MAGIC[..], &[version, sizes]].concat());
        let is_intact = checksum_holds(fields.checksum(), checksum);

        if is_intact && version > PATCH_VERSION {
            Err(Error::NewerVersion { offset, feature: Feature::Version(version) })
        } else if is_intact
            && matches!(version, VERSION | PATCH_VERSION)
            && (10..=23).contains(&sizes)
        {
            Ok((version, 1 << sizes, None))
        } else if is_intact && version == LONG_VERSION && sizes % 16 <= 13 && sizes / 16 <= 11 {
            Ok((version, 1 << (10 + sizes % 16), Some(20 + sizes / 16)))
        } else {
            Err(Error::Corrupt { offset, damage: Damage::Header })
        }
    }

    /// Reads a frame's head, and checks its marker and its checksum.
    pub(super) fn head(&mut self) -> Result<Head, Error> {
        let start = self.offset;
        let damaged = Error::Corrupt { offset: start, damage: Damage::Head };
        let opening = self.bytes(3)?;
        let (kind, w) = (opening[2] / 16, usize::from(opening[2] % 16));
        if opening[..2] != MARKER || w > 8 {
            return Err(damaged);
        }
        let mut fields = Fields(self.bytes(head_size(kind, w) - opening.len())?);
        let checksum = fields.checksum();
        if !checksum_holds(checksum, crc32c(&[&opening[..], &[0; 4], &fields.0].concat())) {
            return Err(damaged);
        }
        let (tag, history) = (fields.checksum(), fields.checksum());
        let (offset, position) = (fields.number(w), fields.number(w));
        Ok(Head { start, kind, w, tag, history, offset, position, fields })
    }
}

/// A frame's head.
pub(super) struct Head {
    /// Where it stands in the file.
    pub(super) start: u64,
    pub(super) kind: u8,
    pub(super) w: usize,
    pub(super) tag: u32,
    pub(super) history: u32,
    pub(super) offset: u64,
    pub(super) position: u64,
    /// Those that depend on the kind.
    pub(super) fields: Fields,
}

impl Head {
    /// Refuses the frame for `damage`, unless a rule `holds`.
    pub(super) fn require(&self, holds: bool, damage: Damage) -> Result<(), Error> {
        if holds { Ok(()) } else { Err(Error::Corrupt { offset: self.start, damage }) }
    }
}

/// The unread numbers of a header or a head.
pub(super) struct Fields(Vec<u8>);

impl Fields {
    /// The next little-endian number of `size` bytes.
    pub(super) fn number(&mut self, size: usize) -> u64 {
        self.0.drain(..size).rfold(0, |high, byte| high << 8 | u64::from(byte))
    }

    pub(super) fn checksum(&mut self) -> u32 {
        self.number(4) as u32
    }
}
