//! A real records part with some bytes changed: all decoders do the same with it.

#![no_main]

use hufz::{CompressOptions, Level};
use hufz_fuzz::{END_LEN, FRONT_LEN, agreed_outcome, records};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&[level, style, count], rest)) = input.split_first_chunk() else { return };
    let Some((changes, recipe)) = rest.split_at_checked(3 * usize::from(1 + count % 8)) else {
        return;
    };
    let options =
        CompressOptions::default().level(Level::new([3, 6, 8][usize::from(level % 3)]).unwrap());
    let mut archive = hufz::compress(&records::text(style, recipe), &options);

    // Checksums are not compared in a fuzz build.
    let end = archive.len() - END_LEN;
    let payload = &mut archive[FRONT_LEN..end];
    for &[low, high, byte] in changes.as_chunks().0 {
        payload[usize::from(u16::from_le_bytes([low, high])) % payload.len()] = byte;
    }
    agreed_outcome(&archive);
});
