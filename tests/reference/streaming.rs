//! How the reference coder treats its reader and its writer.

use std::cell::Cell;
use std::io::{self, Cursor, ErrorKind, Read, Write};

use hufz::{DecompressOptions, Error, reference};

use crate::common;
use crate::forge::{Archive, Block};

/// A reader that is a function.
struct Device<F>(F);

impl<F: FnMut(&mut [u8]) -> io::Result<usize>> Read for Device<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0(buffer)
    }
}

/// Gives one byte at a time, and is interrupted before each.
fn trickle(mut bytes: &[u8]) -> impl Read {
    let mut interrupted = false;
    Device(move |buffer: &mut [u8]| {
        interrupted = !interrupted;
        if interrupted { Err(ErrorKind::Interrupted.into()) } else { bytes.read(&mut buffer[..1]) }
    })
}

fn broken() -> impl Read {
    Device(|_: &mut [u8]| Err(ErrorKind::TimedOut.into()))
}

#[test]
fn the_sizes_of_reads_do_not_matter() {
    let text = common::text(3000, 1);
    let (mut archive, mut trickled) = (Vec::new(), Vec::new());
    reference::compress(text.as_slice(), &mut archive).unwrap();
    reference::compress(trickle(&text), &mut trickled).unwrap();
    assert_eq!(trickled, archive);

    archive.extend([0; 5]);
    let mut restored = Vec::new();
    reference::decompress(trickle(&archive.repeat(2)), &mut restored, &Default::default()).unwrap();
    assert_eq!(restored, text.repeat(2));
}

#[test]
fn failed_reads_and_writes_are_told_apart() {
    let (text, options) = (common::text(300, 2), DecompressOptions::default());
    let mut archive = Vec::new();
    reference::compress(text.as_slice(), &mut archive).unwrap();

    let result = reference::compress(text.chain(broken()), io::sink());
    assert!(matches!(result, Err(Error::Read(_))), "{result:?}");
    for length in 0..=archive.len() {
        let result = reference::decompress(archive[..length].chain(broken()), io::sink(), &options);
        assert!(matches!(result, Err(Error::Read(_))), "{result:?}");
    }

    // The buffer hides the lack of room until it is flushed.
    let full = || io::BufWriter::new(Cursor::new([0; 20]));
    let result = reference::compress(text.as_slice(), full());
    assert!(matches!(result, Err(Error::Write(_))), "{result:?}");
    let result = reference::decompress(archive.as_slice(), full(), &options);
    assert!(matches!(result, Err(Error::Write(_))), "{result:?}");
}

/// Counts the bytes that it is given.
struct Counter<'a>(&'a Cell<usize>);

impl Write for Counter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.update(|count| count + bytes.len());
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_block_is_written_before_more_input_is_asked_for() {
    let (written, written_at_the_end) = (Cell::new(0), Cell::new(0));
    let end = Device(|_: &mut [u8]| {
        written_at_the_end.set(written.get());
        Ok(0)
    });
    let begun = Archive::new(1, 10).block(&Block::stored(b"early")).bytes;
    let result = reference::decompress(begun.chain(end), Counter(&written), &Default::default());
    assert!(matches!(result, Err(Error::Truncated { .. })), "{result:?}");
    assert_eq!(written_at_the_end.get(), 5);
}

#[test]
fn the_index_of_a_long_input_comes_in_pieces() {
    let length = (1024 << 20) + 1;
    let mut archive = Vec::new();
    let summary = reference::compress(io::repeat(7).take(length), &mut archive).unwrap();
    assert_eq!(summary.original_bytes, length);
    assert_eq!(hufz::list_stream(archive.as_slice()).unwrap(), summary);
}
