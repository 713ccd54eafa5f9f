//! Turns the chunks of a file into whole lines of UTF-8 or bytes, and notices binary data.

use std::mem;

use memchr::{memchr, memrchr};

use super::Findings;
use super::InputError;
use super::MAX_HELD_BYTES;
use super::Scan;
use super::Stop;
use super::select::Selector;
use crate::cli::grep::args::{Args, BinaryFiles, LineEnd};
use crate::cli::grep::encoding::{Wide, is_part_of_mark};

/// Text is tested for NUL bytes in windows of this length, and is binary from the first that holds
/// one. It is the size of GNU grep's buffer, and is still in the cache when it is searched.
pub const WINDOW: usize = 96 << 10;

/// What a NUL byte means.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Nul {
    Ordinary,
    NotYetSeen,
    /// `-I`: the file is of no interest.
    EndsSearch,
    /// The file is binary. NULs end its lines, which keeps them short.
    EndsLine,
}

/// A search for lines. Text is searched where it lies, but for a line that straddles two windows.
pub struct LineScan<'a> {
    selector: Selector<'a>,
    line_end: LineEnd,
    nul: Nul,
    /// The start of a line whose end is still to come.
    unfinished: Vec<u8>,
    /// How many bytes have been fed.
    offset: u64,
}

impl<'a> LineScan<'a> {
    pub fn new(selector: Selector<'a>, args: &Args) -> Self {
        let line_end = args.matching.line_end();
        let nul = match (args.binary_files(), line_end) {
            (BinaryFiles::Text, _) | (_, LineEnd::Nul) => Nul::Ordinary,
            (BinaryFiles::Binary, _) => Nul::NotYetSeen,
            (BinaryFiles::WithoutMatch, _) => Nul::EndsSearch,
        };
        Self { selector, line_end, nul, unfinished: Vec::new(), offset: 0 }
    }

    fn feed_window(&mut self, window: &[u8]) -> Result<(), Stop> {
        if self.nul == Nul::EndsSearch && memchr(0, window).is_some() {
            return Err(self.selector.abandon());
        }
        if self.nul == Nul::NotYetSeen && memchr(0, window).is_some() {
            self.nul = Nul::EndsLine;
            self.selector.enter_binary_data();
        }
        if self.nul != Nul::EndsLine {
            return self.split(window);
        }
        let lines: Vec<_> =
            window.iter().map(|&byte| if byte == 0 { b'\n' } else { byte }).collect();
        self.split(&lines)
    }

    fn split(&mut self, mut text: &[u8]) -> Result<(), Stop> {
        let line_end = self.line_end as u8;
        if !self.unfinished.is_empty()
            && let Some(end) = memchr(line_end, text)
        {
            self.keep(&text[..end])?;
            self.end_line()?;
            text = &text[end + 1..];
        }
        let (lines, rest) = text.split_at(memrchr(line_end, text).map_or(0, |end| end + 1));
        self.selector.search(lines)?;
        self.keep(rest)
    }

    fn keep(&mut self, part: &[u8]) -> Result<(), Stop> {
        if self.unfinished.len() + part.len() > MAX_HELD_BYTES {
            return Err(InputError::LongLine { offset: self.selector.offset() }.into());
        }
        self.unfinished.extend_from_slice(part);
        Ok(())
    }

    fn end_line(&mut self) -> Result<(), Stop> {
        self.unfinished.push(self.line_end as u8);
        self.selector.search(&self.unfinished)?;
        self.unfinished.clear();
        Ok(())
    }
}

impl Scan for LineScan<'_> {
    fn feed(&mut self, mut chunk: &[u8]) -> Result<(), Stop> {
        while !chunk.is_empty() {
            let room = WINDOW - (self.offset % WINDOW as u64) as usize;
            let (window, rest) = chunk.split_at(room.min(chunk.len()));
            self.feed_window(window)?;
            self.offset += window.len() as u64;
            chunk = rest;
        }
        self.selector.flush()
    }

    fn finish(&mut self) -> Result<(), Stop> {
        if self.unfinished.is_empty() { Ok(()) } else { self.end_line() }
    }

    fn findings(&self) -> Findings {
        self.selector.findings()
    }
}

#[derive(Clone, Copy)]
enum Encoding {
    NotYetKnown,
    Unmarked,
    Marked(Wide),
}

/// Looks for a byte-order mark, and hands UTF-16 and UTF-32 on as UTF-8, and all else as it is.
pub struct BomScan<S> {
    inner: S,
    encoding: Encoding,
    /// Element of a mark, or of a character.
    pending: Vec<u8>,
    text: String,
}

impl<S: Scan> BomScan<S> {
    pub fn new(inner: S) -> Self {
        Self { inner, encoding: Encoding::NotYetKnown, pending: Vec::new(), text: String::new() }
    }

    /// Feeds the first bytes, which settle the encoding.
    fn begin(&mut self, start: &[u8]) -> Result<(), Stop> {
        let marked = Wide::of(start).map(|(wide, rest)| (Encoding::Marked(wide), rest));
        let (encoding, rest) = marked.unwrap_or((Encoding::Unmarked, start));
        self.encoding = encoding;
        self.feed(rest)
    }
}

impl<S: Scan> Scan for BomScan<S> {
    fn feed(&mut self, chunk: &[u8]) -> Result<(), Stop> {
        let mut joined = mem::take(&mut self.pending);
        let chunk = if joined.is_empty() {
            chunk
        } else {
            joined.extend_from_slice(chunk);
            &joined
        };
        match self.encoding {
            Encoding::NotYetKnown if is_part_of_mark(chunk) => {
                self.pending = chunk.to_vec();
                Ok(())
            }
            Encoding::NotYetKnown => self.begin(chunk),
            Encoding::Unmarked => self.inner.feed(chunk),
            Encoding::Marked(wide) => {
                self.text.clear();
                self.pending = wide.decode(chunk, &mut self.text).to_vec();
                self.inner.feed(self.text.as_bytes())
            }
        }
    }

    fn finish(&mut self) -> Result<(), Stop> {
        if let Encoding::NotYetKnown = self.encoding {
            let start = mem::take(&mut self.pending);
            self.begin(&start)?;
        }
        if let Encoding::Marked(wide) = self.encoding {
            self.inner.feed(wide.decode_last(&self.pending).as_bytes())?;
        }
        self.inner.finish()
    }

    fn findings(&self) -> Findings {
        self.inner.findings()
    }
}
