//! Far repeats are found, and come back by every way of reading.

use std::io::{self, Cursor, Read, Seek, SeekFrom};

use hufz::{BlockKind, Compressor, Encoder, Error, Kernel, SeekableDecoder, Window};

use super::{long, long_archive_of};
use crate::common::{Dice, is_full_sweep, random, sweep, text};
use crate::forge::records;
use crate::support::{
    Choppy, EVERY_WAY_TO_READ, MIB, at_level, by_reference, plain, recovered, seek_and_read,
};

/// The length of the archive, which is checked.
fn checked_len(input: &[u8], options: &hufz::CompressOptions) -> usize {
    let archive = hufz::compress(input, options);
    assert!(hufz::decompress(&archive, &plain().threads(2)).unwrap() == input);
    archive.len()
}

#[test]
fn eighty_copies_cost_little_more_than_one() {
    assert!(checked_len(&random(100_000, 1).repeat(80), &long(3)) <= 103_000);
}

/// Comparing all the way back from each anchor would take minutes here.
#[test]
fn a_short_period_is_no_trouble() {
    for period in sweep(1..40, 13).map(|step| 64 * step + 1).chain([1000, 5000]) {
        let input = random(period, 1).repeat(6 * MIB / period);
        let len = checked_len(&input, &long(4));
        assert!(len < input.len() / 400, "{period}: {len}");
    }
}

#[test]
fn genomes_that_differ_in_one_letter() {
    let mut dice = Dice::new(2);
    let genome = Vec::from_iter((0..30_000).map(|_| b"ACGT"[dice.below(4)]));
    let mutants = (0..200).map(|_| {
        let at = dice.below(genome.len());
        [&genome[..at], b"N", &genome[at + 1..], b"\n"].concat()
    });
    let len = checked_len(&Vec::from_iter(mutants).concat(), &long(3));
    assert!(len <= 12_000, "{len}");
}

/// A text of 9000 words, `count` times over, each time with one more word changed.
fn revisions(count: usize) -> Vec<u8> {
    let mut dice = Dice::new(10);
    let mut words = Vec::from_iter((0..9000).map(|_| format!(" w{}", dice.below(99_999))));
    let revision = |_| {
        let at = dice.below(words.len());
        words[at] = format!(" w{}", dice.below(99_999));
        words.concat() + "\n"
    };
    String::from_iter((0..count).map(revision)).into_bytes()
}

#[test]
fn a_chain_of_revisions_costs_each_edit_about_once() {
    let len = checked_len(&revisions(600), &long(3));
    assert!(len <= 41_854, "{len}");
}

#[test]
fn revisions_come_back_by_every_way_and_by_range() {
    let input = revisions(24);
    let archive = long_archive_of(&Vec::from_iter(input.chunks(1_000_000)));
    let frames = records(&archive);
    assert!(
        frames[..2].iter().all(|block| archive[block.head.end + 1] >= 16),
        "no copy of own data"
    );
    assert!(by_reference(&archive).unwrap() == input);
    for read in EVERY_WAY_TO_READ {
        let mut output = Vec::new();
        read(&archive, &mut output, &plain()).unwrap();
        assert!(output == input);
    }
    let mut skipped = Vec::new();
    hufz::decompress_range(&archive[..], &mut skipped, 1_400_000, Some(99), &plain()).unwrap();
    assert!(
        skipped == input[1_400_000..][..99]
            && seek_and_read(&archive, 1_400_000, 99).unwrap() == skipped
    );

    let mut damaged = archive.clone();
    damaged[frames[0].whole.end - 1] ^= 1;
    let (saved, recovery) = recovered(&damaged);
    let mut expected = input;
    recovery.lost.iter().for_each(|lost| expected[lost.start as usize..lost.end as usize].fill(0));
    assert!(saved == expected);
}

#[test]
fn lines_that_recur_at_random_are_stored_once() {
    let mut dice = Dice::new(11);
    let line = |_| String::from_iter((0..60).map(|_| format!("{},", dice.below(1_000_000)))) + "\n";
    let lines = Vec::from_iter((0..2000).map(line));
    let input = String::from_iter((0..50_000).map(|_| &lines[dice.below(2000)][..]));
    let len = checked_len(input.as_bytes(), &long(3));
    assert!(len <= 812_768, "{len}");
}

#[test]
fn a_repeat_after_much_noise_and_out_of_step() {
    let unit = if is_full_sweep() { 30 * MIB } else { 2 * MIB };
    let twice = random(unit, 3);
    let input = [&twice[..], &random(2 * unit, 4), b"x", &twice].concat();
    assert!(checked_len(&input, &long(3)) <= 3 * unit + unit / 300);
}

#[test]
fn the_window_is_filled_by_fresh_bytes_alone() {
    let options = at_level(3).long(Window::new(4 << 20).unwrap());
    let (recurring, noise) = (random(4 * MIB - 1, 5), random(8 * MIB, 6));
    assert!(checked_len(&recurring.repeat(4), &options) < 4 * MIB + 1000);
    assert!(checked_len(&[&recurring[..], &noise, &recurring].concat(), &options) > 16 * MIB);
}

#[test]
fn without_far_repeats_it_costs_next_to_nothing() {
    for input in [text(2 * MIB, 7), random(2 * MIB, 7)] {
        let usual = hufz::compress(&input, &at_level(3)).len();
        assert!(checked_len(&input, &long(3)) <= usual + usual / 200);
    }
    assert_eq!(hufz::compress(b"data", &long(2)), hufz::compress(b"data", &at_level(2)));
}

/// Blocks this large are decoded into slabs: stored, compressed, and with copies.
#[test]
fn large_blocks_of_each_sort_in_the_default_window() {
    let (noise, words) = (random(100_000, 8), text(100_000, 8));
    let blocks = [&noise[..], &words, &[&words[9..], &noise[9..]].concat(), &random(70_000, 9)];
    let (original, archive) = (blocks.concat(), long_archive_of(&blocks));
    assert!(archive.len() < 250_000);
    for read in EVERY_WAY_TO_READ {
        let mut output = Vec::new();
        read(&archive, &mut output, &plain().threads(2)).unwrap();
        assert!(output == original);
    }
    let mut part = Vec::new();
    hufz::decompress_range(&archive[..], &mut part, 250_000, Some(200_000), &plain()).unwrap();
    assert!(part == original[250_000..450_000]);
}

/// New bytes, runs, and repeats of any length from any distance.
fn patchwork(len: usize, seed: u64) -> Vec<u8> {
    let (mut dice, mut bytes) = (Dice::new(seed), random(1, seed));
    while bytes.len() < len {
        let scale = dice.below(18);
        let (piece, from) = (1 + dice.below(1 << scale), dice.below(bytes.len()));
        match dice.below(6) {
            0 => bytes.extend(text(piece, dice.roll())),
            1 => bytes.extend(random(piece, dice.roll())),
            2 => bytes.resize(bytes.len() + piece, dice.below(3) as u8),
            _ => bytes.extend_from_within(from..bytes.len().min(from + piece)),
        }
    }
    bytes
}

#[test]
fn threads_kernels_and_read_sizes_change_nothing() {
    for seed in sweep(0..8, 8) {
        let input = [patchwork(3 * MIB, seed), vec![0; 2 * MIB], patchwork(MIB, seed)].concat();
        let options = at_level(3 + seed as u8 % 3).long(Window::new(1 << (22 - seed % 3)).unwrap());
        let options = options.rsyncable(seed == 7);
        let archive = hufz::compress(&input, &options);
        for kernel in Kernel::available() {
            let (options, mut streamed) = (options.clone().kernel(kernel).threads(3), Vec::new());
            hufz::compress_stream(Choppy::new(&input, 70_000), &mut streamed, &options).unwrap();
            assert!(streamed == archive, "{seed}, {kernel:?}");
        }
        let mut encoder = Encoder::new(Vec::new(), &options);
        io::copy(&mut &input[..], &mut encoder).unwrap();
        let mut room = vec![0; Compressor::room_for(input.len())];
        let len = Compressor::new(&options).compress_to_slice(&input, &mut room);
        assert!(encoder.finish().unwrap() == archive && room[..len] == archive, "{seed}");
        for read in EVERY_WAY_TO_READ {
            let mut output = Vec::new();
            read(&archive, &mut output, &plain().threads(3)).unwrap();
            assert!(output == input, "{seed}");
        }
    }
}

#[test]
fn small_blocks_agree_with_the_reference() {
    for seed in sweep(0..60, 10) {
        let input = patchwork(30_000, seed);
        let blocks = Vec::from_iter(input.chunks([7001, 129, 40_000][seed as usize % 3]));
        assert!(by_reference(&long_archive_of(&blocks)).unwrap() == input, "{seed}");
    }
}

#[test]
fn any_range_of_joined_archives() {
    let part = patchwork(400_000, 9);
    let one = long_archive_of(&Vec::from_iter(part.chunks(9000)));
    let file = [&one[..], &hufz::compress(&part, &at_level(1)), &one].concat();
    let summary = hufz::list(Cursor::new(&file)).unwrap();
    assert_eq!(summary.window, Some(Window::DEFAULT));
    assert_eq!(summary.blocks[&BlockKind::Far], 2 * part.len().div_ceil(9000) as u64);

    let (original, mut dice) = (part.repeat(3), Dice::new(9));
    assert!(hufz::decompress(&file, &plain()).unwrap() == original);
    let mut decoder = SeekableDecoder::new(Cursor::new(&file), &plain()).unwrap();
    for _ in 0..100 {
        let (offset, len) = (dice.below(original.len()), [1, 300, 40_000][dice.below(3)]);
        let (mut sought, mut skipped) = (Vec::new(), Vec::new());
        decoder.seek(SeekFrom::Start(offset as u64)).unwrap();
        decoder.by_ref().take(len).read_to_end(&mut sought).unwrap();
        hufz::decompress_range(&file[..], &mut skipped, offset as u64, Some(len), &plain())
            .unwrap();
        let expected = &original[offset..original.len().min(offset + len as usize)];
        assert!(sought == expected && skipped == expected, "{offset}:{len}");
    }
}

#[test]
fn a_window_over_the_limit_is_refused_before_any_output() {
    let archive = hufz::compress(b"data", &at_level(3).long(Window::MAX));
    assert!(matches!(by_reference(&archive), Err(Error::WindowLimit { .. })));
    for read in EVERY_WAY_TO_READ {
        let mut output = Vec::new();
        let Err(Error::WindowLimit { window, needed, .. }) = read(&archive, &mut output, &plain())
        else {
            panic!("not refused")
        };
        assert!(output.is_empty() && window == 2 << 30 && needed < window + window / 7);
        let within = |bytes| plain().max_window(window).max_memory(bytes);
        let result = read(&archive, &mut output, &within(needed - 1));
        assert!(matches!(result, Err(Error::MemoryLimit { .. })));
        read(&archive, &mut output, &within(needed)).unwrap();
        assert_eq!(output, b"data");
    }
}

#[test]
fn a_window_is_rounded_up() {
    let bytes = [0, 1 << 20, (1 << 20) + 1, 1 << 31, (1 << 31) + 1, u64::MAX];
    let expected = [Some(1 << 20), Some(1 << 20), Some(1 << 21), Some(1 << 31), None, None];
    assert_eq!(bytes.map(|bytes| Window::new(bytes).map(Window::bytes)), expected);
}
