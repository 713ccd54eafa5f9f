//! What the bytes of a file depend on, and what they do not.

use std::io::{self, Write};

use hufz::gzip::{self, Compressor, Encoder};
use hufz::{Error, Kernel};

use crate::common::{random, text};
use crate::support::{CHUNK, KIB, Trickle, at_level, packed, patchwork};

#[test]
fn every_kernel_writes_the_same_bytes() {
    for level in 0..=9 {
        let input = patchwork(200 * KIB, level.into());
        let file = packed(&input, &at_level(level));
        for kernel in Kernel::available() {
            let same = gzip::compress(&input, &at_level(level).kernel(kernel)) == file;
            assert!(same, "level {level}, {kernel:?}");
        }
    }
}

#[test]
fn threads_and_the_sizes_of_reads_and_writes_change_nothing() {
    let input = [patchwork(CHUNK + 99, 1), vec![0; 3 * CHUNK], patchwork(CHUNK, 2)].concat();
    for options in [at_level(0), at_level(1), at_level(6), at_level(3).rsyncable(true)] {
        let file = packed(&input, &options);
        for threads in [2, 5] {
            let (reader, mut streamed) = (Trickle::new(&input, 9999 * threads), Vec::new());
            let options = options.clone().threads(threads);
            let summary = gzip::compress_stream(reader, &mut streamed, &options).unwrap();
            assert!(streamed == file, "{options:?}");
            assert_eq!(summary, gzip::list(&file[..]).unwrap());
        }
        let mut encoder = Encoder::new(Vec::new(), &options);
        input.chunks(7777).for_each(|piece| encoder.write_all(piece).unwrap());
        assert!(encoder.finish().unwrap() == file, "{options:?}");
    }
}

#[test]
fn a_compressor_remembers_nothing_of_earlier_inputs() {
    for level in [1, 4, 8] {
        let (mut compressor, mut file) = (Compressor::new(&at_level(level)), Vec::new());
        for (seed, len) in [(1, 200 * KIB), (1, 70 * KIB), (2, 3), (2, 0), (1, 500), (3, 90 * KIB)]
        {
            let input = patchwork(len, seed);
            compressor.compress_into(&input, &mut file);
            assert!(file == packed(&input, &at_level(level)), "level {level}, {len} bytes");
        }
    }
}

#[test]
fn an_insertion_changes_an_rsyncable_file_only_nearby() {
    let before = text(3 * CHUNK, 1);
    let after = [&before[..1000], b"inserted", &before[1000..]].concat();
    let shared_share = |options| {
        let [before, after] = [&before, &after].map(|input| packed(input, options));
        let pairs = before.iter().rev().zip(after.iter().rev()).skip(8);
        100 * pairs.take_while(|(a, b)| a == b).count() / before.len()
    };
    let (usual, rsyncable) = (at_level(1), at_level(1).rsyncable(true));
    assert_eq!(shared_share(&usual), 0);
    assert!(shared_share(&rsyncable) > 70);
}

#[test]
fn too_little_memory_is_refused_with_the_amount_that_would_do() {
    let input = random(KIB, 1);
    let attempt =
        |bytes| gzip::compress_stream(&input[..], io::sink(), &at_level(6).max_memory(bytes));
    let Err(Error::MemoryLimit { needed, limit: 0 }) = attempt(0) else { panic!("not refused") };
    assert!(attempt(needed - 1).is_err() && attempt(needed).is_ok());
}

#[test]
fn long_matches_in_a_tiny_alphabet_are_found() {
    // The Thue-Morse sequence. `gzip -6` makes 78,260 bytes of eight times as much.
    let input = Vec::from_iter((0u32..1 << 20).map(|at| b'a' + at.count_ones() as u8 % 2));
    let len = packed(&input, &at_level(6)).len();
    assert!(len <= 78_260 / 8, "{len}");
}
