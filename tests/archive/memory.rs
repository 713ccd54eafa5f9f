//! A limit on memory is met with fewer threads, or refused with the amount that would do.

use std::collections::HashSet;
use std::io::{self, Write};
use std::thread;

use hufz::{Encoder, Error, Window};

use crate::common::{random, skewed};
use crate::support::{Calling, EVERY_WAY_TO_READ, MIB, at_level, broken, plain};

fn needed<T: std::fmt::Debug>(result: Result<T, Error>) -> u64 {
    match result {
        Err(Error::MemoryLimit { needed, limit }) if needed > limit => needed,
        other => panic!("{other:?}"),
    }
}

#[test]
fn compressing_is_refused_before_the_first_read() {
    let limited = |bytes| at_level(9).max_memory(bytes);
    let least = needed(hufz::compress_stream(Calling(broken), io::sink(), &limited(0)));
    let written = Encoder::new(io::sink(), &limited(least - 1)).write(b"data");
    assert_eq!(needed(written.map_err(Error::from)), least);
    hufz::compress_stream(&b"data"[..], io::sink(), &limited(least)).unwrap();
}

#[test]
fn decoding_needs_what_the_blocks_do_and_not_their_header() {
    let large = skewed(2 * MIB, 2);
    let small = hufz::compress(b"data", &at_level(9));
    let file = [&small[..], &hufz::compress(&large, &at_level(4))].concat();
    for read in EVERY_WAY_TO_READ {
        let mut output = Vec::new();
        let enough = needed(read(&file, &mut output, &plain().max_memory(MIB as u64)));
        assert!(output == b"data" && enough < 32 << 20, "{enough}");
        output.clear();
        read(&file, &mut output, &plain().max_memory(enough)).unwrap();
        assert!(output[4..] == large);
    }
}

#[test]
fn blocks_shrink_on_request_and_only_where_the_input_needs_it() {
    let (input, limit) = (skewed(3 * MIB, 3), 20 << 20);
    let options = at_level(4).max_memory(limit).adapt_memory(true);
    let mut archive = Vec::new();
    let summary = hufz::compress_stream(&input[..], &mut archive, &options).unwrap();
    let size = summary.smaller_blocks.unwrap();
    assert_eq!(summary.blocks.values().sum::<u64>(), (input.len() as u64).div_ceil(size));
    assert!(hufz::decompress(&archive, &plain().max_memory(limit)).unwrap() == input);

    for options in [at_level(9), at_level(9).long(Window::DEFAULT)] {
        let (short, mut archive) = (&input[..10_000], Vec::new());
        let adapted = options.clone().max_memory(limit).adapt_memory(true);
        let summary = hufz::compress_stream(short, &mut archive, &adapted).unwrap();
        assert!(summary.smaller_blocks.is_none() && archive == hufz::compress(short, &options));
        let limited = plain().max_memory(limit).adapt_memory(true);
        assert!(hufz::decompress(&archive, &limited).unwrap() == short);
    }
}

#[test]
fn a_window_that_fills_is_refused_with_an_amount_that_does() {
    let input = random(6 * MIB, 4);
    let options = |bytes| at_level(3).long(Window::DEFAULT).max_memory(bytes).adapt_memory(true);
    let enough = needed(hufz::compress_stream(&input[..], io::sink(), &options(8 << 20)));
    let mut archive = Vec::new();
    hufz::compress_stream(&input[..], &mut archive, &options(enough)).unwrap();
    let read = |bytes| hufz::decompress(&archive, &plain().max_memory(bytes).adapt_memory(true));
    assert!(read(needed(read(6 << 20))).unwrap() == input);
}

#[test]
fn the_least_memory_means_one_thread() {
    let original = skewed(MIB, 1).repeat(8);
    let archive = hufz::compress(&original, &at_level(1));
    let mut threads = HashSet::new();
    let mut note = |bytes: &[u8]| {
        threads.insert(thread::current().id());
        Ok(bytes.len())
    };
    let packing = |bytes| at_level(1).threads(8).max_memory(bytes);
    let least = needed(hufz::compress_stream(io::empty(), io::sink(), &packing(0)));
    hufz::compress_stream(&original[..], Calling(&mut note), &packing(least)).unwrap();
    let unpacking = |bytes| plain().threads(8).max_memory(bytes);
    let least = needed(hufz::decompress(&archive, &unpacking(0)));
    hufz::decompress_stream(&archive[..], Calling(&mut note), &unpacking(least)).unwrap();
    assert_eq!(threads, [thread::current().id()].into());
}
