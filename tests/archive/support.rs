//! Building archives, taking them apart, and readers that misbehave.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use hufz::{
    CompressOptions, Decoder, DecompressOptions, Encoder, Error, Level, Recovery, SeekableDecoder,
};

use crate::common::Dice;

pub const MIB: usize = 1 << 20;
pub const HEADER_LEN: usize = 10;

pub fn at_level(level: u8) -> CompressOptions {
    CompressOptions::default().level(Level::new(level).unwrap())
}

pub fn plain() -> DecompressOptions {
    DecompressOptions::default()
}

/// A level-1 archive with one block for each of `blocks`.
pub fn archive_of<'a>(blocks: impl IntoIterator<Item = &'a [u8]>) -> Vec<u8> {
    let mut encoder = Encoder::new(Vec::new(), &at_level(1));
    for block in blocks {
        encoder.write_all(block).unwrap();
        encoder.flush().unwrap();
    }
    encoder.finish().unwrap()
}

/// A record, found by the rules of `docs/format.md`.
#[derive(Clone, Debug)]
pub struct Record {
    pub kind: u8,
    pub width: usize,
    pub head: Range<usize>,
    pub whole: Range<usize>,
}

impl Record {
    /// Where the fields of its own kind begin.
    pub fn fields(&self) -> usize {
        self.head.start + 15 + 2 * self.width
    }
}

/// The records of one intact archive.
pub fn records(archive: &[u8]) -> Vec<Record> {
    let number = |at: usize, len: usize| {
        archive[at..at + len].iter().rfold(0, |sum, &byte| sum << 8 | usize::from(byte))
    };
    let (mut records, mut at) = (Vec::new(), HEADER_LEN);
    while at < archive.len() {
        let (kind, width) = (archive[at + 2] >> 4, usize::from(archive[at + 2] & 15));
        let (head_len, body_len) = match kind {
            14 => (21 + 3 * width, 20 * number(at + 15 + 3 * width, 2)),
            15 => (16 + 3 * width, 0),
            _ => (29 + 2 * width, number(at + 18 + 2 * width, 3)),
        };
        records.push(Record {
            kind,
            width,
            head: at..at + head_len,
            whole: at..at + head_len + body_len,
        });
        at += head_len + body_len;
    }
    records
}

pub fn crc(bytes: &[u8]) -> [u8; 4] {
    crc_fast::crc32_iscsi(bytes).to_le_bytes()
}

/// Makes the checksum of a changed head hold again.
pub fn seal(head: &mut [u8]) {
    head[3..7].fill(0);
    let checksum = crc(head);
    head[3..7].copy_from_slice(&checksum);
}

/// A head for an archive with tag and history 0.
pub fn forge_head(
    kind: u8,
    offset: u64,
    position: u64,
    fields: impl Fn(usize) -> Vec<u8>,
) -> Vec<u8> {
    let width = 8 - (offset | position).leading_zeros() as usize / 8;
    let mut head = vec![0xF7, 0xB5, kind << 4 | width as u8];
    head.extend([0; 12]);
    head.extend(&offset.to_le_bytes()[..width]);
    head.extend(&position.to_le_bytes()[..width]);
    head.extend(fields(width));
    seal(&mut head);
    head
}

/// Asserts that every way of reading from the front refuses `archive` alike, having yielded nothing
/// but a beginning of `original`.
pub fn refusal(archive: &[u8], original: &[u8]) -> Error {
    let error = hufz::decompress(archive, &plain()).map(|bytes| bytes.len()).unwrap_err();
    let (mut pushed, mut pulled) = (Vec::new(), Vec::new());
    let streamed = hufz::decompress_stream(archive, &mut pushed, &plain().threads(3)).unwrap_err();
    let read = Decoder::new(archive, &plain()).read_to_end(&mut pulled).unwrap_err();
    assert_eq!(streamed.to_string(), error.to_string());
    assert_eq!(Error::from(read).to_string(), error.to_string());
    assert!(pushed == pulled && original.starts_with(&pushed), "wrong bytes before: {error}");
    assert!(error.to_string().contains("offset"), "{error}");
    assert!(by_reference(archive).is_err(), "the reference accepts: {error}");
    error
}

/// Reads a range through the index.
pub fn seek_and_read(archive: &[u8], offset: u64, len: u64) -> Result<Vec<u8>, Error> {
    let mut decoder = SeekableDecoder::new(Cursor::new(archive), &plain())?;
    decoder.seek(SeekFrom::Start(offset))?;
    let mut bytes = Vec::new();
    decoder.take(len).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub fn recovered(archive: &[u8]) -> (Vec<u8>, Recovery) {
    let mut output = Vec::new();
    let recovery = hufz::recover(archive, &mut output, &plain().max_output(64 << 20)).unwrap();
    assert_eq!(recovery.original_bytes, output.len() as u64);
    assert_eq!(recovery.compressed_bytes, archive.len() as u64);
    (output, recovery)
}

/// Yields its bytes in pieces of arbitrary size, and is interrupted now and then.
pub struct Choppy<'a> {
    bytes: &'a [u8],
    largest: usize,
    dice: Dice,
}

impl<'a> Choppy<'a> {
    pub fn new(bytes: &'a [u8], largest: usize) -> Self {
        Self { bytes, largest, dice: Dice::new(largest as u64) }
    }
}

impl Read for Choppy<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.dice.below(5) == 0 {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let len = buffer.len().min(1 + self.dice.below(self.largest));
        self.bytes.read(&mut buffer[..len])
    }
}

/// A reader or a writer that calls a function in place of doing its job.
pub struct Calling<F>(pub F);

impl<F: FnMut(&[u8]) -> io::Result<usize>> Read for Calling<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0(buffer)
    }
}

impl<F: FnMut(&[u8]) -> io::Result<usize>> Write for Calling<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn broken(_: &[u8]) -> io::Result<usize> {
    Err(io::Error::new(io::ErrorKind::BrokenPipe, "it broke"))
}

/// What the reference decoder makes of `archive`.
pub fn by_reference(archive: &[u8]) -> Result<Vec<u8>, Error> {
    let mut original = Vec::new();
    hufz::reference::decompress(archive, &mut original, &plain())?;
    Ok(original)
}
