//! Where blocks end: by content, at a pause, and around holes.

use std::collections::{HashSet, VecDeque};
use std::io::{self, Read};

use hufz::{CompressOptions, Compressor, Encoder, Error, SparseRead};

use crate::common::{random, skewed};
use crate::forge::records;
use crate::support::{Choppy, MIB, archive_of, at_level, plain};

fn rsyncable() -> CompressOptions {
    at_level(1).rsyncable(true)
}

fn payloads(archive: &[u8]) -> HashSet<&[u8]> {
    let blocks = records(archive).into_iter().filter(|record| record.kind < 14);
    blocks.map(|block| &archive[block.head.end..block.whole.end]).collect()
}

#[test]
fn an_edit_changes_one_block_of_an_rsyncable_archive() {
    let original = skewed(8 * MIB, 1);
    let archive = hufz::compress(&original, &rsyncable());
    assert!(payloads(&archive).len() >= 5);
    for (removed, inserted) in [(0, &b"x"[..]), (3000, b"")] {
        let edited = [&original[..1000], inserted, &original[1000 + removed..]].concat();
        let again = hufz::compress(&edited, &rsyncable());
        assert_eq!(payloads(&again).difference(&payloads(&archive)).count(), 1);
        assert!(hufz::decompress(&again, &plain()).unwrap() == edited);
    }
}

#[test]
fn every_way_of_compressing_cuts_alike() {
    let input = [random(3 * MIB, 2), vec![0; 5 * MIB], random(MIB, 3)].concat();
    let archive = hufz::compress(&input, &rsyncable());
    for largest_read in [5000, 3 * MIB] {
        let (reader, mut streamed) = (|| Choppy::new(&input, largest_read), Vec::new());
        hufz::compress_stream(reader(), &mut streamed, &rsyncable().threads(3)).unwrap();
        let mut encoder = Encoder::new(Vec::new(), &rsyncable());
        io::copy(&mut io::BufReader::with_capacity(largest_read, reader()), &mut encoder).unwrap();
        assert!(streamed == archive && encoder.finish().unwrap() == archive);
    }
    let mut room = vec![0; Compressor::room_for(input.len())];
    let len = Compressor::new(&rsyncable()).compress_to_slice(&input, &mut room);
    assert!(room[..len] == archive);
}

/// Yields each piece in one read. An empty one is a pause.
struct Halting(VecDeque<&'static [u8]>);

impl Read for Halting {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.0.pop_front() {
            Some([]) => Err(io::ErrorKind::WouldBlock.into()),
            piece => piece.unwrap_or_default().read(buffer),
        }
    }
}

#[test]
fn a_pause_ends_a_block_only_on_request() {
    let reader = || Halting([&b""[..], b"one ", b"two", b"", b"", b"three", b""].into());
    let mut archive = Vec::new();
    hufz::compress_stream(reader(), &mut archive, &at_level(1).flush_on_pause(true)).unwrap();
    assert_eq!(archive, archive_of([&b"one two"[..], b"three"]));
    let result = hufz::compress_stream(reader(), io::sink(), &at_level(1));
    assert!(matches!(result, Err(Error::Read(cause)) if cause.kind() == io::ErrorKind::WouldBlock));
}

/// Knows of all its zeros, and counts those that it skips.
struct Holey<'a>(&'a [u8], usize);

impl Read for Holey<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl SparseRead for Holey<'_> {
    fn skip_zeros(&mut self, len: usize) -> io::Result<bool> {
        let is_hole = self.0.starts_with(&vec![0; len]);
        if is_hole {
            (self.0, self.1) = (&self.0[len..], self.1 + len);
        }
        Ok(is_hole)
    }
}

#[test]
fn holes_are_not_read_and_change_nothing() {
    let input = [vec![0; 4 * MIB], skewed(MIB + 7, 4), vec![0; 7 * MIB + 9]].concat();
    for options in [at_level(3), at_level(1).threads(2), rsyncable()] {
        let (mut reader, mut archive) = (Holey(&input, 0), Vec::new());
        Compressor::new(&options).compress_sparse(&mut reader, &mut archive).unwrap();
        assert!(reader.1 >= 6 * MIB, "{options:?}");
        assert!(archive == hufz::compress(&input, &options), "{options:?}");
        assert!(hufz::decompress(&archive, &plain()).unwrap() == input);
    }
}
