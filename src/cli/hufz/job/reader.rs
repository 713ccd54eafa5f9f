//! Reading a source from start to end.

use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::atomic::AtomicBool;

use super::fingerprint::Fingerprint;
use super::pipe::{Traffic, Waiter};
use super::source::Source;
use crate::cli::common::streams::Blocking;
use crate::cli::formats::HEAD_LEN;
use crate::cli::hufz::args::{Action, Settings};
use crate::cli::hufz::progress::{Progress, Tally};
use crate::cli::sys::{self, Direction};
use crate::{SIGNATURE_LEN, SparseRead};

/// For the files of `/proc/sys`, Linux allocates as much as a read asks for, and refuses 4 MiB.
const LARGEST_KERNEL_READ: usize = 1 << 20;

/// Reads a [`Source`] without a buffer, and counts the bytes.
pub struct Reader<'a> {
    source: &'a Source<'a>,
    tally: Tally<'a>,
    traffic: Traffic,
    waiter: Waiter<'a>,
    /// Bytes that were peeked at, and come first.
    ahead: Vec<u8>,
    /// Peeking met the end, which a terminal would not report twice.
    ended: bool,
    count: u64,
    skips_holes: bool,
    /// In a file with holes, the data that was last found to come next.
    next_data: Range<u64>,
    /// For `--verify`: that of all that was read from a pipe.
    pub fingerprint: Option<Fingerprint>,
}

impl<'a> Reader<'a> {
    /// A reader that stops waiting for data once `abandoned` is set.
    pub fn new(
        source: &'a Source<'a>,
        settings: &Settings,
        progress: &'a Progress,
        abandoned: &'a AtomicBool,
    ) -> Self {
        let compresses = settings.action == Action::Compress;
        let flush_timeout = settings.coding.flush_timeout.filter(|_| compresses);
        Self {
            source,
            tally: progress.tally(),
            traffic: Traffic::default(),
            waiter: Waiter::new(flush_timeout, abandoned),
            ahead: Vec::new(),
            ended: false,
            count: 0,
            skips_holes: settings.sparse && source.status().may_have_holes(),
            next_data: 0..0,
            fingerprint: (compresses && settings.verify && !source.status().is_file())
                .then(Fingerprint::new),
        }
    }

    /// The bytes that tell the format, or all if there are fewer. They will still be read.
    pub fn head(&mut self) -> io::Result<Vec<u8>> {
        // Some files of /proc yield their data only to one read that has room for all of it.
        let mut page = [0; 4096];
        // A pipe is not kept waiting for the last bytes, which only tell pictures and videos.
        while self.ahead.len() < SIGNATURE_LEN && !self.ended {
            let len = self.read_source(&mut page)?;
            self.ahead.extend(&page[..len]);
            self.ended = len == 0;
        }
        Ok(self.ahead[..self.ahead.len().min(HEAD_LEN)].to_vec())
    }

    pub fn bytes_read(&self) -> u64 {
        self.count
    }

    /// Whether the source is a whole regular file, so that [`Seek`] works.
    pub fn is_seekable(&self) -> bool {
        self.source.status().is_file() && self.source.start() == 0
    }

    fn count_read(&mut self, len: usize) {
        self.count += len as u64;
        self.tally.count_read(len as u64);
    }

    fn read_source(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !self.source.status().is_file() {
            return self.read_pipe(buffer);
        }
        let room = if self.source.has_true_size() { usize::MAX } else { LARGEST_KERNEL_READ };
        let room = room.min(buffer.len());
        Blocking(self.source.file()).read(&mut buffer[..room]).inspect(|&len| self.count_read(len))
    }

    /// Reads from anything but a regular file.
    fn read_pipe(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let file = self.source.file();
        self.waiter.wait(|limit| sys::wait_until_ready(file, Direction::Read, Some(limit)))?;
        let len = Blocking(file).read(buffer)?;
        self.count_read(len);
        // A pipe sets the pace itself, and its next read may be long in coming.
        self.tally.count_read(0);
        self.traffic.count(file, len);
        if let Some(fingerprint) = &mut self.fingerprint {
            fingerprint.add(&buffer[..len]);
        }
        self.waiter.data_arrived();
        Ok(len)
    }
}

impl Read for Reader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !self.ahead.is_empty() || self.ended {
            let len = self.ahead.as_slice().read(buffer)?;
            self.ahead.drain(..len);
            Ok(len)
        } else {
            self.read_source(buffer)
        }
    }
}

impl SparseRead for Reader<'_> {
    fn skip_zeros(&mut self, len: usize) -> io::Result<bool> {
        if !self.skips_holes || !self.ahead.is_empty() {
            return Ok(false);
        }
        let mut file = self.source.file();
        let position = file.stream_position()?;
        if position >= self.next_data.end {
            self.next_data = sys::next_data(file, position).unwrap_or(position..u64::MAX);
        }
        let end = position + len as u64;
        let is_hole = end <= self.next_data.start;
        file.seek(SeekFrom::Start(if is_hole { end } else { position }))?;
        if is_hole {
            self.count_read(len);
        }
        Ok(is_hole)
    }
}

impl Seek for Reader<'_> {
    fn seek(&mut self, mut target: SeekFrom) -> io::Result<u64> {
        if let SeekFrom::Current(distance) = &mut target {
            *distance -= self.ahead.len() as i64;
        }
        self.ahead.clear();
        self.ended = false;
        self.source.file().seek(target)
    }
}
