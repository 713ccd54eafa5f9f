//! Text as people save it: with a byte-order mark, in UTF-16 or UTF-32, with CRLF line ends.

use std::fmt;
use std::io::{self, Read};

const CHUNK_SIZE: usize = 1 << 16;

/// Decodes a stream of any size into clean text, a chunk at a time.
pub struct TextReader<R> {
    source: R,
    encoding: Encoding,
    /// Bytes read but not decoded, and the offset of the first.
    pending: Vec<u8>,
    offset: u64,
    at_end: bool,
    /// Whether the last chunk ended in a CR, which waits to see if an LF follows.
    held_return: bool,
    saw_crlf: bool,
}

impl<R: Read> TextReader<R> {
    /// Looks for a byte-order mark. Without one the text is UTF-8.
    pub fn new(mut source: R) -> Result<Self, TextError> {
        let mut pending = Vec::new();
        let at_end = source.by_ref().take(4).read_to_end(&mut pending)? < 4;
        let (encoding, mark_size) = match pending[..] {
            [0xef, 0xbb, 0xbf, ..] => (Encoding::Utf8, 3),
            [0xff, 0xfe, 0, 0] => (Encoding::Utf32(u32::from_le_bytes), 4),
            [0, 0, 0xfe, 0xff] => (Encoding::Utf32(u32::from_be_bytes), 4),
            [0xff, 0xfe, ..] => (Encoding::Utf16(u16::from_le_bytes), 2),
            [0xfe, 0xff, ..] => (Encoding::Utf16(u16::from_be_bytes), 2),
            _ => (Encoding::Utf8, 0),
        };
        pending.drain(..mark_size);
        let offset = mark_size as u64;
        Ok(Self { source, encoding, pending, offset, at_end, held_return: false, saw_crlf: false })
    }

    /// The next chunk, with LF for each CRLF; `None` at the end.
    pub fn next_chunk(&mut self) -> Result<Option<String>, TextError> {
        if !self.at_end {
            let mut chunk = self.source.by_ref().take(CHUNK_SIZE as u64);
            self.at_end = chunk.read_to_end(&mut self.pending)? < CHUNK_SIZE;
        } else if self.pending.is_empty() {
            return Ok(None);
        }

        let mut chunk = String::from(if self.held_return { "\r" } else { "" });
        let used = self.encoding.decode(&self.pending, &mut chunk);
        self.pending.drain(..used);
        self.offset += used as u64;
        // Up to three bytes may be the start of a character that the next chunk completes.
        if self.pending.len() > if self.at_end { 0 } else { 3 } {
            return Err(TextError::Invalid { encoding: self.encoding.name(), offset: self.offset });
        }

        self.held_return = !self.at_end && chunk.ends_with('\r');
        chunk.truncate(chunk.len() - usize::from(self.held_return));
        if chunk.contains("\r\n") {
            self.saw_crlf = true;
            chunk = chunk.replace("\r\n", "\n");
        }
        Ok(Some(chunk))
    }

    /// Whether any line so far ended in CRLF.
    pub fn saw_crlf(&self) -> bool {
        self.saw_crlf
    }
}

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
    Utf32(fn([u8; 4]) -> u32),
}

impl Encoding {
    fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "UTF-8",
            Self::Utf16(_) => "UTF-16",
            Self::Utf32(_) => "UTF-32",
        }
    }

    /// Appends the longest valid start of `bytes` to `text`, and returns its size in bytes.
    fn decode(self, bytes: &[u8], text: &mut String) -> usize {
        let start = text.len();
        match self {
            Self::Utf8 => {
                text.extend(bytes.utf8_chunks().next().map(|chunk| chunk.valid()));
                text.len() - start
            }
            Self::Utf16(unit) => {
                let units = bytes.as_chunks().0.iter().copied().map(unit);
                text.extend(char::decode_utf16(units).map_while(Result::ok));
                2 * text[start..].encode_utf16().count()
            }
            Self::Utf32(unit) => {
                let units = bytes.as_chunks().0.iter().copied().map(unit);
                text.extend(units.map_while(char::from_u32));
                4 * text[start..].chars().count()
            }
        }
    }
}

/// Why a stream could not be read as text.
#[derive(Debug)]
pub enum TextError {
    /// Reading failed.
    Io(io::Error),
    /// The bytes at `offset` are no character of `encoding`.
    Invalid { encoding: &'static str, offset: u64 },
}

impl From<io::Error> for TextError {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl fmt::Display for TextError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => error.fmt(f),
            Self::Invalid { encoding, offset } => write!(
                f,
                "invalid {encoding} at byte offset {offset}; use --symbols bytes to count bytes"
            ),
        }
    }
}

impl std::error::Error for TextError {}
