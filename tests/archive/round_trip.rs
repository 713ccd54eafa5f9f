//! What goes in comes out, and every way of compressing writes the same bytes.

use std::io::{self, Read};

use hufz::{Compressor, Decoder, Decompressor, Encoder, Kernel};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::common::{fibonacci, is_full_sweep, numeric, periodic, random, skewed, sweep, text};
use crate::support::{Choppy, MIB, at_level, by_reference, plain};

/// Every kernel writes the same archive and reads it back. So does the reference, for input that
/// is small enough for its pace.
fn check(name: &str, input: &[u8], levels: impl IntoIterator<Item = u8>) {
    for level in levels {
        let archive = hufz::compress(input, &at_level(level));
        let case = format!("{name}, {} bytes, level {level}", input.len());
        for kernel in Kernel::available() {
            assert!(
                hufz::compress(input, &at_level(level).kernel(kernel)) == archive,
                "{case}, {kernel:?}"
            );
            assert!(
                hufz::decompress(&archive, &plain().kernel(kernel)).unwrap() == input,
                "{case}, {kernel:?}"
            );
        }
        if input.len() < 70_000 {
            assert!(by_reference(&archive).unwrap() == input, "{case}, reference");
        }
    }
}

#[test]
fn degenerate_inputs() {
    check("empty", b"", 1..=9);
    check("one byte", b"x", 1..=9);
    check("one symbol", &[7; 100_000], 1..=9);
    check("all symbols", &Vec::from_iter((0..=255).cycle().take(256 * 40)), 1..=9);
    check("all symbols, skewed", &[Vec::from_iter(0..=255), skewed(9000, 1)].concat(), 1..=9);
}

#[test]
fn sizes_around_vectors() {
    for len in sweep(1..=200, 3).chain([255, 256, 257, 511, 512, 513, 4095, 4096, 4097]) {
        check("skewed", &skewed(len, 2), [1]);
        check("text", &text(len, 2), [3, 6]);
        check("numeric", &numeric(len, 2), [2]);
    }
}

#[test]
fn sizes_around_runs_and_blocks() {
    let (text, numeric) = (text(MIB + 65, 3), numeric(MIB + 65, 3));
    let edges = [16 << 10, 32 << 10, 64 << 10, 256 << 10, MIB];
    for len in sweep(edges.map(|edge| [edge - 1, edge, edge + 1, edge + 65]).concat(), 2) {
        check("text", &text[..len], [1, 3]);
        check("numeric", &numeric[..len], [2]);
    }
}

#[test]
fn sizes_around_the_largest_block() {
    for (len, blocks) in [(8 * MIB, 1), (8 * MIB + 1, 2)] {
        let input = periodic(len, 1000);
        let archive = hufz::compress(&input, &at_level(8));
        assert_eq!(hufz::list_stream(&archive[..]).unwrap().blocks.values().sum::<u64>(), blocks);
        assert!(hufz::decompress(&archive, &plain()).unwrap() == input);
    }
}

#[test]
fn every_level_on_every_kind_of_data() {
    let parts = [text(40_000, 4), numeric(40_000, 4), random(40_000, 4), skewed(40_000, 4)];
    parts.iter().for_each(|part| check("one kind", part, 1..=9));
    check("all kinds", &parts.concat(), 1..=9);
}

#[test]
fn counts_that_force_the_length_limit() {
    for symbols in [12, 13, 17, 22, 26] {
        check("fibonacci", &fibonacci(symbols, 5), 1..=3);
    }
}

#[test]
fn one_rare_byte() {
    for at in [0, 63, 64, 449, 32 << 10, 150_001, 299_999] {
        for mut input in [vec![b'a'; 300_000], skewed(300_000, 6)] {
            input[at] = 0xFF;
            check("rare byte", &input, 1..=3);
        }
    }
}

#[test]
fn periodic_data() {
    for period in [2, 3, 7, 64, 448, 512, 4096] {
        check("periodic", &periodic(280_000, period), 1..=4);
    }
}

#[test]
fn reused_values_and_vectors_carry_nothing_over() {
    let inputs =
        [random(3 * MIB, 7), text(2 * MIB + 9, 7), vec![], skewed(500, 7), numeric(3 * MIB, 7)];
    for threads in [1, 2] {
        let mut compressor = Compressor::new(&at_level(2).threads(threads));
        let mut decompressor = Decompressor::new(&plain().threads(threads));
        let (mut archive, mut output) = (vec![0xAA; 77], vec![0xBB; 99]);
        for input in &inputs {
            compressor.compress_into(input, &mut archive);
            assert!(archive == hufz::compress(input, &at_level(2)));
            let mut room = vec![0xCC; Compressor::room_for(input.len())];
            let len = compressor.compress_to_slice(input, &mut room);
            assert!(room[..len] == archive);
            decompressor.decompress_into(&archive[..archive.len() - 1], &mut output).unwrap_err();
            assert!(output == *input, "the blocks before a failure are kept");
            decompressor.decompress_into(&archive, &mut output).unwrap();
            assert!(output == *input);
        }
    }
}

fn any_input() -> impl Strategy<Value = Vec<u8>> {
    let generator = prop::sample::select(&[random, skewed, text, numeric][..]);
    let len = prop_oneof![3 => 0..300_usize, 3 => 0..70_000_usize, 1 => MIB / 2..2 * MIB];
    let part = (generator, len, any::<u64>()).prop_map(|(generate, len, seed)| generate(len, seed));
    prop::collection::vec(part, 0..5).prop_map(|parts| parts.concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: if is_full_sweep() { 40 } else { 12 },
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    #[test]
    fn threads_kernels_and_read_sizes_change_nothing(
        input in any_input(),
        level in 1..=4_u8,
        threads in 0..6_usize,
        largest_read in prop_oneof![20..200_usize, 1..2 * MIB],
        kernel in prop::sample::select(Vec::from_iter(Kernel::available())),
    ) {
        let archive = hufz::compress(&input, &at_level(level));
        let options = at_level(level).threads(threads).kernel(kernel);
        let mut streamed = Vec::new();
        let written = hufz::compress_stream(Choppy::new(&input, largest_read), &mut streamed, &options)?;
        let mut encoder = Encoder::new(Vec::new(), &options);
        io::copy(&mut Choppy::new(&input, largest_read), &mut encoder)?;
        prop_assert!(streamed == archive && encoder.finish()? == archive);

        let options = plain().threads(threads).kernel(kernel);
        let (mut pushed, mut pulled) = (Vec::new(), Vec::new());
        let read = hufz::decompress_stream(Choppy::new(&archive, largest_read), &mut pushed, &options)?;
        Decoder::new(Choppy::new(&archive, largest_read), &options).read_to_end(&mut pulled)?;
        prop_assert!(pushed == input && pulled == input);
        prop_assert_eq!((read.compressed_bytes, read.original_bytes), (archive.len() as u64, input.len() as u64));
        prop_assert_eq!(&read, &written);
        prop_assert_eq!(&read, &hufz::list(io::Cursor::new(&archive))?);
        prop_assert_eq!(&read, &hufz::list_stream(Choppy::new(&archive, largest_read))?);
    }
}

/// Members of a tar, and changes of stride, each end a span at places of their own.
#[test]
fn tars_of_text_and_arrays() {
    for seed in crate::common::sweep(0..40, 8) {
        let (mut dice, mut tar) = (crate::common::Dice::new(seed), Vec::new());
        while tar.len() < 1 << 20 {
            let mut header = [0; 512];
            header[257..262].copy_from_slice(b"ustar");
            tar.extend(header);
            // Each member changes its kind midway, sometimes shortly before its end.
            for longest in [320_000, 90_000] {
                let kind = [crate::common::numeric, crate::common::text][dice.below(2)];
                tar.extend(kind(dice.below(longest), dice.roll() / 2));
            }
            tar.resize(tar.len().next_multiple_of(512), 0);
        }
        let archive = hufz::compress(&tar, &Default::default());
        assert!(hufz::decompress(&archive, &Default::default()).unwrap() == tar, "seed {seed}");
    }
}
