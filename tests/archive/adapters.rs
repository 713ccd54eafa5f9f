//! `Encoder` and `Decoder` as `std::io` expects them.

use std::io::{self, BufRead, Read, Write};

use hufz::{Decoder, Encoder, Error};

use crate::common::skewed;
use crate::forge::records;
use crate::support::{Calling, MIB, archive_of, at_level, broken, plain};

#[test]
fn what_was_flushed_can_be_read_without_more_input() {
    let mut encoder = Encoder::new(Vec::new(), &at_level(3));
    encoder.write_all(b"so far").unwrap();
    encoder.flush().unwrap();
    encoder.flush().unwrap();
    let mut decoder = Decoder::new(encoder.get_ref().chain(Calling(broken)), &plain());
    assert_eq!(decoder.fill_buf().unwrap(), b"so far");
    decoder.consume(6);
    let error = decoder.fill_buf().unwrap_err();
    assert_eq!(error.kind(), io::ErrorKind::BrokenPipe);
    assert!(matches!(Error::from(error), Error::Read(_)));
}

#[test]
fn a_dropped_encoder_leaves_a_truncated_archive() {
    let mut archive = Vec::new();
    let mut encoder = Encoder::new(&mut archive, &at_level(1));
    encoder.write_all(b"abandoned").and_then(|()| encoder.flush()).unwrap();
    drop(encoder);
    assert!(matches!(hufz::decompress(&archive, &plain()), Err(Error::Truncated { .. })));
}

#[test]
fn an_encoder_does_not_go_on_after_a_failed_write() {
    let mut has_failed = false;
    let fails_once = |bytes: &[u8]| {
        if std::mem::replace(&mut has_failed, true) { Ok(bytes.len()) } else { broken(bytes) }
    };
    let mut encoder = Encoder::new(Calling(fails_once), &at_level(1));
    encoder.write_all(b"lost").unwrap();
    assert_eq!(encoder.flush().unwrap_err().kind(), io::ErrorKind::BrokenPipe);
    assert!(encoder.write(b"more").is_err());
    assert!(matches!(encoder.finish(), Err(Error::Write(_))));
}

#[test]
fn a_decoder_repeats_its_error() {
    let mut archive = archive_of([&b"one"[..], b"two"]);
    archive[40] ^= 1;
    let mut decoder = Decoder::new(&archive[..], &plain());
    for _ in 0..3 {
        let error = decoder.read(&mut [0; 8]).unwrap_err();
        assert_eq!(error.kind(), io::ErrorKind::InvalidData);
        assert!(matches!(Error::from(error), Error::Corrupt { offset: 10, .. }));
    }
}

#[test]
fn threads_change_neither_the_bytes_nor_who_uses_the_streams() {
    let original = skewed(MIB + 1, 1).repeat(9);
    let archive = hufz::compress(&original, &at_level(1));
    // No other thread could hold this.
    let written = std::rc::Rc::new(std::cell::RefCell::new(Vec::new()));
    let writer = Calling(|bytes: &[u8]| written.borrow_mut().write(bytes));
    let mut encoder = Encoder::new(writer, &at_level(1).threads(3));
    original.chunks(700_000).try_for_each(|chunk| encoder.write_all(chunk)).unwrap();
    assert!(written.borrow().len() > archive.len() / 2, "at most three blocks are held");
    encoder.finish().unwrap();
    assert!(*written.borrow() == archive);

    let (mut decoder, mut restored) = (Decoder::new(&archive[..], &plain().threads(3)), Vec::new());
    let blocks_read = |decoder: &Decoder<&[u8]>| {
        let read = archive.len() - decoder.get_ref().len();
        records(&archive).iter().filter(|frame| frame.whole.end <= read).count()
    };
    decoder.by_ref().take(MIB as u64).read_to_end(&mut restored).unwrap();
    assert_eq!(blocks_read(&decoder), 1);
    decoder.by_ref().take(4 * MIB as u64).read_to_end(&mut restored).unwrap();
    assert_eq!(blocks_read(&decoder), 5 + 3);
    decoder.read_to_end(&mut restored).unwrap();
    assert!(restored == original);
}

#[test]
fn decoding_ahead_neither_waits_for_input_nor_reports_early() {
    let original = skewed(MIB, 2).repeat(6);
    let mut archive = hufz::compress(&original, &at_level(1));
    let end = records(&archive)[4].whole.end;
    let stalled = archive[..end].chain(Calling(|_: &[u8]| panic!("this read would stall")));
    let mut five_blocks = vec![0; 5 * MIB];
    Decoder::new(stalled, &plain().threads(3)).read_exact(&mut five_blocks).unwrap();

    archive[end + 100] ^= 1;
    let mut restored = Vec::new();
    Decoder::new(&archive[..], &plain().threads(3)).read_to_end(&mut restored).unwrap_err();
    assert!(restored == five_blocks && original.starts_with(&restored));
}
