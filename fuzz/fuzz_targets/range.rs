//! Any bytes as an archive to list and to seek in: a valid one gives the bytes of a full decode.

#![no_main]

use std::io::{Cursor, Read, Seek, SeekFrom};

use hufz::SeekableDecoder;
use hufz_fuzz::{bounded, outcome};

libfuzzer_sys::fuzz_target!(|archive: &[u8]| {
    let (whole, valid) = outcome(|out| hufz::decompress_stream(archive, out, &bounded()));
    let listed = [hufz::list(Cursor::new(archive)), hufz::list_stream(archive)].map(Result::ok);
    let mut seekable = SeekableDecoder::new(Cursor::new(archive), &bounded()).ok();
    let len = seekable.as_ref().map_or(whole.len() as u64, SeekableDecoder::len);
    if valid {
        assert!(listed.iter().all(|summary| summary.as_ref().unwrap().original_bytes == len));
        assert!(seekable.is_some() && len == whole.len() as u64);
    }

    for (offset, length) in [(len / 2, 300), (0, 7), (len.saturating_sub(5), 9), (len / 3, 0)] {
        let streamed =
            outcome(|out| hufz::decompress_range(archive, out, offset, Some(length), &bounded()));
        let mut sought = Vec::new();
        let found = seekable.as_mut().is_some_and(|reader| {
            reader.seek(SeekFrom::Start(offset)).is_ok()
                && reader.take(length).read_to_end(&mut sought).is_ok()
        });
        if valid {
            let expected =
                (whole[offset as usize..len.min(offset + length) as usize].to_vec(), true);
            assert!(streamed == expected && (sought, found) == expected);
        }
    }
});
