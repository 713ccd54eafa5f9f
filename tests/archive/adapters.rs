//! `Encoder` and `Decoder` as `std::io` expects them.

use std::io::{self, BufRead, Read, Write};

use hufz::{Decoder, Encoder, Error};

use crate::support::{Calling, archive_of, at_level, broken, plain};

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
