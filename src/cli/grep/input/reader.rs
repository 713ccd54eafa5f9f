//! Feeds a file's original bytes to a search, decoding them if the file is compressed.

use std::fs::File;
use std::io::{self, Read, Write};

use super::source::Source;
use crate::SIGNATURE_LEN;
use crate::archive::{MAX_HEAD_LEN, holds_head_in_place};
use crate::cli::common::allocator::OnRefusal;
use crate::cli::common::streams::Blocking;
use crate::cli::formats::{Format, Layers, Limits, open_old_file};
use crate::cli::grep::args::{Args, Report};
use crate::cli::grep::scan::{InputError, Scan, Stop, WINDOW};
use crate::cli::sys::{self, FileId, Kind, Status};

/// Reads one file after another, with the same buffers.
pub struct Reader<'a> {
    args: &'a Args,
    limits: Limits,
    buffer: Vec<u8>,
    // Made when a file first needs them, since asking the system for its limits takes time.
    for_files: Option<Layers>,
    for_pipes: Option<Layers>,
    /// Standard output, if a search of it would find its own findings, without end.
    output: Option<FileId>,
    /// The format of the bytes that were searched last, if they were still compressed.
    pub undecoded: Option<Format>,
}

/// An open file, whose first bytes are in the reader's buffer.
pub struct Input {
    file: Blocking<File>,
    status: Status,
    filled: usize,
    /// The format to decode it from, unless it is searched as it is.
    format: Option<Format>,
}

impl Input {
    /// The number of bytes to search, where that is known without reading them.
    pub fn original_size(&self) -> Option<u64> {
        (self.format.is_none() && self.status.is_file()).then(|| self.status.size())
    }
}

impl<'a> Reader<'a> {
    pub fn new(args: &'a Args) -> anyhow::Result<Self> {
        let could_match_own_output = args.report() == Report::Each && args.enough() > 1;
        let mut limits = args.limits.limits()?;
        if let Some(path) = &args.patch_from {
            limits = limits.within_system();
            limits.old = Some(OnRefusal::Fail.during(|| open_old_file(path, &limits))?);
        }
        Ok(Self {
            args,
            limits,
            buffer: vec![0; WINDOW],
            for_files: None,
            for_pipes: None,
            output: could_match_own_output.then(output_file).flatten(),
            undecoded: None,
        })
    }

    /// Opens `source`, and reads enough to tell its format.
    pub fn open(&mut self, source: &Source) -> Result<Input, InputError> {
        self.undecoded = None;
        let (mut file, status) = source.open().map_err(InputError::Unreadable)?;
        if status.kind() == Kind::Folder {
            return Err(InputError::Directory);
        }
        if self.output == Some(status.id()) {
            return Err(InputError::IsOutput);
        }
        let filled = read_head(&mut file, &mut self.buffer).map_err(InputError::Unreadable)?;
        let found = Format::surely_of(&self.buffer[..filled]);
        // Other formats' suffixes are not trusted: logs keep them when they are unpacked in place.
        let named = source.path().and_then(Format::named_by).filter(|&it| it == Format::HUFZ);
        let format = found.filter(|&format| self.args.decodes(format)).or(named);
        Ok(Input { file, status, filled, format })
    }

    /// Runs `scan` over `input`, which is the latest to be opened.
    pub fn read(&mut self, input: Input, scan: &mut dyn Scan) -> Result<(), Stop> {
        match input.format {
            Some(format) => self.read_decoded(format, input, scan),
            None => self.read_plain(input, scan),
        }
    }

    fn read_plain(&mut self, input: Input, scan: &mut dyn Scan) -> Result<(), Stop> {
        let Input { mut file, mut filled, .. } = input;
        self.undecoded = Format::of(&self.buffer[..filled]);
        let mut zeroed = ZeroedStart::suspect(&self.buffer[..filled]);
        while filled > 0 {
            let chunk = &self.buffer[..filled];
            zeroed.as_mut().map_or(Ok(()), |zeroed| zeroed.check(chunk))?;
            scan.feed(chunk)?;
            filled = file.read(&mut self.buffer).map_err(InputError::Unreadable)?;
        }
        scan.finish()
    }

    fn read_decoded(
        &mut self,
        format: Format,
        input: Input,
        scan: &mut dyn Scan,
    ) -> Result<(), Stop> {
        // A thread that reads ahead in a stalled pipe would hold up a search that has its answer.
        let (layers, threads) = if input.status.is_file() || self.args.enough() == u64::MAX {
            (&mut self.for_files, self.limits.threads)
        } else {
            (&mut self.for_pipes, 1)
        };
        let layers = layers.get_or_insert_with(|| {
            let limits = Limits { threads, ..self.limits.clone().within_system() };
            if self.args.looks_through_layers() { Layers::all(limits) } else { Layers::one(limits) }
        });
        let mut writer = ScanWriter { scan, stop: None };
        let file = self.buffer[..input.filled].chain(input.file);
        let decoded = OnRefusal::Fail.during(|| layers.decode(format, file, &mut writer));
        writer.stop.map_or(Ok(()), Err)?;
        match decoded {
            Ok(undecoded) => {
                self.undecoded = undecoded;
                scan.finish()
            }
            Err(failure) => {
                if failure.wrote_all {
                    scan.finish()?;
                }
                Err(InputError::Undecodable(failure).into())
            }
        }
    }
}

/// The regular file that standard output goes to.
fn output_file() -> Option<FileId> {
    let status = Status::of(&sys::stdout().ok()?).ok()?;
    status.is_file().then(|| status.id())
}

/// Reads enough to tell the file's format, and gives the length.
fn read_head(file: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    let mut filled = 0;
    while !Format::is_told_by(&buffer[..filled]) {
        match file.read(&mut buffer[filled..])? {
            0 => break,
            length => filled += length,
        }
    }
    Ok(filled)
}

/// Stands where the decoder expects a writer, so that a block is searched without a copy while
/// other threads decode the next ones.
struct ScanWriter<'a> {
    scan: &'a mut dyn Scan,
    /// Why the decoder was told that a write failed.
    stop: Option<Stop>,
}

impl Write for ScanWriter<'_> {
    fn write(&mut self, block: &[u8]) -> io::Result<usize> {
        if self.stop.is_none() {
            self.stop = OnRefusal::Exit.during(|| self.scan.feed(block)).err();
        }
        if self.stop.is_none() { Ok(block.len()) } else { Err(io::ErrorKind::Other.into()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Notices, in a file that is searched as plain data, an archive whose start has been overwritten
/// with zeros, as by a crash or a bad sector.
///
/// Disk images start with zeros too, and may hold archives. But every frame states its distance
/// from its archive's start, so one that agrees with its offset belongs to the file as a whole.
#[derive(Default)]
struct ZeroedStart {
    /// The latest bytes: a frame's head may have begun in the chunk before.
    recent: Vec<u8>,
    /// Where `recent` starts in the file.
    offset: u64,
}

impl ZeroedStart {
    /// There is none unless the file begins with zeros.
    fn suspect(start: &[u8]) -> Option<Self> {
        start.starts_with(&[0; SIGNATURE_LEN]).then(Self::default)
    }

    /// Looks at the next bytes of the file.
    fn check(&mut self, chunk: &[u8]) -> Result<(), InputError> {
        let old = self.recent.len().saturating_sub(MAX_HEAD_LEN);
        self.recent.drain(..old);
        self.offset += old as u64;
        self.recent.extend_from_slice(chunk);
        if holds_head_in_place(&self.recent, self.offset) {
            Err(InputError::ZeroedStart)
        } else {
            Ok(())
        }
    }
}
