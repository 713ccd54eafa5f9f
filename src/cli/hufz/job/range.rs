//! `--range`: cutting a part out of plain bytes.

use std::collections::VecDeque;
use std::io::{self, BufRead, Read, Seek, SeekFrom, Write};

use crate::Error;
use crate::cli::hufz::args::{Range, Start};

/// The most that a negative offset keeps in memory while it waits for a pipe's end.
const TAIL_LIMIT: usize = 64 << 20;

/// Copies `range` of `original`.
pub fn copy_seeking(
    range: Range,
    mut original: impl BufRead + Seek,
    out: impl Write,
) -> Result<(), Error> {
    let len = original.seek(SeekFrom::End(0))?;
    let offset = match range.start {
        Start::At(offset) => offset.min(len),
        Start::BeforeEnd(distance) => len.saturating_sub(distance),
    };
    original.seek(SeekFrom::Start(offset))?;
    copy(original.take(range.length), out)
}

/// Copies `range` of an `original` that can only be read forward.
pub fn copy_skipping(
    range: Range,
    mut original: impl BufRead,
    out: impl Write,
) -> Result<(), Error> {
    match range.start {
        Start::At(offset) => {
            copy(original.by_ref().take(offset), io::sink())?;
            copy(original.take(range.length), out)
        }
        Start::BeforeEnd(distance) => {
            let mut tail = VecDeque::new();
            match read_tail(original, distance, &mut tail).map_err(Error::from) {
                Err(error) if !is_unfinished(&error) => Err(error),
                ended => copy(tail.take(range.length), out).and(ended),
            }
        }
    }
}

/// Whether `error` comes after all the data that an archive holds so far.
pub fn is_unfinished(error: &Error) -> bool {
    matches!(error, Error::Truncated { .. } | Error::Unfinished { .. })
}

/// Unlike [`io::copy`], it says which side failed, and writes each chunk as soon as it has it.
fn copy(mut reader: impl BufRead, mut writer: impl Write) -> Result<(), Error> {
    loop {
        let chunk = reader.fill_buf()?;
        let len = chunk.len();
        if len == 0 {
            return Ok(());
        }
        writer.write_all(chunk).map_err(Error::Write)?;
        reader.consume(len);
    }
}

/// Leaves the last `len` bytes that `reader` yields in `kept`, even if it then fails.
fn read_tail(mut reader: impl BufRead, len: u64, kept: &mut VecDeque<u8>) -> io::Result<()> {
    let len = usize::try_from(len).unwrap_or(usize::MAX);
    let room = len.min(TAIL_LIMIT);
    kept.try_reserve_exact(room).map_err(|_| Error::OutOfMemory { needed: room as u64 })?;
    loop {
        let chunk = reader.fill_buf()?;
        let chunk_len = chunk.len();
        if chunk_len == 0 {
            return Ok(());
        }
        let wanted = &chunk[chunk_len.saturating_sub(len)..];
        kept.drain(..(kept.len() + wanted.len()).saturating_sub(len));
        if kept.len() + wanted.len() > TAIL_LIMIT {
            let limit = TAIL_LIMIT >> 20;
            let message =
                format!("--range reaches at most {limit} MiB back in a pipe; save it to a file");
            return Err(io::Error::other(message));
        }
        kept.extend(wanted);
        reader.consume(chunk_len);
    }
}
