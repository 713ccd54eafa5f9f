//! Getting past a member's header. No field is kept, so a stored name can never become a path.

use std::io::Read;

use super::source::Source;
use crate::error::{Damage, Error};
use crate::gzip::member::{Crc32, DEFLATE, MAGIC};

const HAS_CHECKSUM: u8 = 1 << 1;
const HAS_EXTRA: u8 = 1 << 2;
const HAS_NAME: u8 = 1 << 3;
const HAS_COMMENT: u8 = 1 << 4;
const RESERVED: u8 = 0b111 << 5;

/// Checks and consumes a header, in constant memory however long its fields are.
pub(super) fn skip(source: &mut Source<impl Read>) -> Result<(), Error> {
    let offset = source.offset();
    let mut header = Header { source, checksum: Crc32::default() };
    for wanted in MAGIC {
        if header.array()? != [wanted] {
            return Err(if offset == 0 { Error::NotGzip } else { Error::TrailingBytes { offset } });
        }
    }
    // The rest is the time, a hint of the level, and the operating system.
    let [method, flags, ..] = header.array::<8>()?;
    if method != DEFLATE || flags & RESERVED != 0 {
        return Err(Damage::Header.at(offset));
    }
    if flags & HAS_EXTRA != 0 {
        let len = u16::from_le_bytes(header.array()?);
        header.skip_bytes(len.into())?;
    }
    for text in [HAS_NAME, HAS_COMMENT] {
        if flags & text != 0 {
            header.skip_text()?;
        }
    }
    if flags & HAS_CHECKSUM != 0 {
        let got = header.checksum.value as u16;
        if u16::from_le_bytes(header.array()?) != got {
            return Err(Damage::Header.at(offset));
        }
    }
    Ok(())
}

struct Header<'a, R> {
    source: &'a mut Source<R>,
    /// Covers all that was consumed.
    checksum: Crc32,
}

impl<R: Read> Header<'_, R> {
    fn array<const LEN: usize>(&mut self) -> Result<[u8; LEN], Error> {
        self.source.array().inspect(|bytes| self.checksum.update(bytes))
    }

    fn skip_bytes(&mut self, mut len: usize) -> Result<(), Error> {
        while len > 0 {
            let available = self.source.require()?.len().min(len);
            self.consume(available);
            len -= available;
        }
        Ok(())
    }

    /// Consumes up to and including a zero byte.
    fn skip_text(&mut self) -> Result<(), Error> {
        loop {
            let bytes = self.source.require()?;
            let (end, available) = (memchr::memchr(0, bytes), bytes.len());
            self.consume(end.map_or(available, |end| end + 1));
            if end.is_some() {
                return Ok(());
            }
        }
    }

    fn consume(&mut self, len: usize) {
        self.checksum.update(&self.source.buffered()[..len]);
        self.source.consume(len);
    }
}
