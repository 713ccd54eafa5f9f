//! Archives that are live, cut, or were left unfinished before another was appended.

use std::io::{Cursor, Read, Seek, SeekFrom};

use hufz::{Decoder, DecompressOptions, Error, SeekableDecoder};

use crate::common::{random, skewed, sweep};
use crate::forge::records;
use crate::support::{archive_of, plain};

fn tolerant() -> DecompressOptions {
    plain().past_unfinished(true)
}

/// The bytes and the error, on which every way of reading must agree.
fn read(file: &[u8]) -> (Vec<u8>, Error) {
    let (mut pushed, mut pulled, mut tail) = (Vec::new(), Vec::new(), Vec::new());
    let error = hufz::decompress_stream(file, &mut pushed, &tolerant().threads(2)).unwrap_err();
    let other = Decoder::new(file, &tolerant()).read_to_end(&mut pulled).unwrap_err();
    assert!(pulled == pushed && other.to_string() == error.to_string(), "{error}; {other}");
    if !matches!(error, Error::Corrupt { .. }) {
        let start = pushed.len().saturating_sub(9);
        let other = hufz::decompress_range(file, &mut tail, start as u64, None, &tolerant());
        assert!(tail == pushed[start..] && other.unwrap_err().to_string() == error.to_string());

        let mut decoder = SeekableDecoder::new(Cursor::new(file), &tolerant()).unwrap();
        assert_eq!(decoder.unfinished().unwrap().to_string(), error.to_string());
        pulled.clear();
        decoder.read_to_end(&mut pulled).unwrap();
        assert!(pulled == pushed);
    }
    (pushed, error)
}

/// How many blocks of `archive` are whole in its first `len` bytes.
fn whole_blocks(archive: &[u8], len: usize) -> usize {
    records(archive).iter().filter(|frame| frame.kind < 14 && frame.whole.end <= len).count()
}

#[test]
fn a_cut_anywhere_loses_only_the_block_that_it_is_in() {
    let (first, second) = ([skewed(600, 1), random(300, 1)].concat(), random(400, 2));
    let (archive, successor) = (archive_of(first.chunks(300)), archive_of(second.chunks(150)));
    for len in sweep(4..archive.len(), 2) {
        let saved = &first[..300 * whole_blocks(&archive, len)];
        let (output, error) = read(&archive[..len]);
        assert!(output == saved && matches!(error, Error::Truncated { .. }), "{len}: {error}");

        let (output, error) = read(&[&archive[..len], &successor].concat());
        assert!(output == [saved, &second].concat(), "{len}: {error}");
        assert!(matches!(error, Error::Unfinished { offset, others: 0 } if offset == len as u64));
    }
}

#[test]
fn every_unfinished_archive_is_counted_and_none_is_passed_unasked() {
    let archive = archive_of([&b"line\n"[..]]);
    let live = &archive[..records(&archive)[0].whole.end];
    let file = [live, &archive, live, live].concat();
    let (output, error) = read(&file);
    assert_eq!(output, b"line\n".repeat(4));
    assert!(
        matches!(error, Error::Unfinished { offset, others: 2 } if offset == live.len() as u64)
    );
    assert!(matches!(hufz::decompress(&file, &plain()), Err(Error::Corrupt { .. })));
    assert!(SeekableDecoder::new(Cursor::new(live), &plain()).is_err());
}

#[test]
fn a_live_archive_is_sought_through_its_index_and_past_it() {
    let original = random(2 * 1024 + 5, 3);
    let archive = archive_of(original.chunks(1));
    for frames in [1024, 1025, 1026, 2 * 1025 + 5] {
        let len = records(&archive)[frames - 1].whole.end;
        let mut decoder = SeekableDecoder::new(Cursor::new(&archive[..len]), &tolerant()).unwrap();
        assert_eq!(decoder.len(), whole_blocks(&archive, len) as u64);
        for offset in [decoder.len() - 1, 1023, 0, decoder.len() / 2] {
            let mut byte = [0];
            decoder
                .seek(SeekFrom::Start(offset))
                .and_then(|_| decoder.read_exact(&mut byte))
                .unwrap();
            assert_eq!(byte[0], original[offset as usize]);
        }
    }
}

#[test]
fn an_archive_inside_a_cut_or_damaged_block_is_no_successor() {
    let original = [random(50, 4), archive_of(random(900, 5).chunks(100)).repeat(2)].concat();
    let outer = archive_of(original.chunks(1900));
    let first = records(&outer)[0].clone();
    for len in sweep(first.whole.clone(), 3) {
        assert_eq!(read(&outer[..len]).0, b"", "cut at {len}");
        let mut damaged = outer.clone();
        damaged[len..first.whole.end + 20].fill(0);
        assert!(original.starts_with(&read(&damaged).0), "zeros from {len}");
    }
}
