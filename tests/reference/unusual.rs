//! Valid payloads that hufz's encoders never write.

use crate::common::{self, Dice};
use crate::decoders::assert_restores;
use crate::forge::{Block, archive};
use crate::payload::kind::{HUFFMAN, LZ, MIXED, PLANES};
use crate::payload::{Layout, Payload, Sequence, part};

const MIB: usize = 1 << 20;

/// All decoders turn parts of one transform into `data`, at the start of a block and at its end.
///
/// The rest of the block is a long run, since a payload must be shorter than its data.
pub fn accept(name: &str, payload: Payload, data: &[u8]) {
    let kind = if payload.0[0] == HUFFMAN { HUFFMAN } else { MIXED };
    let run = vec![0xEE; payload.0.len().saturating_sub(data.len()) + 16];
    let filler = part(HUFFMAN, run.len()).repeated(0xEE, run.len());
    let (leading, trailing) = ([data, &run].concat(), [&run, data].concat());
    let blocks = [
        Block::new(kind, payload.clone().bytes(&filler.0), &leading),
        Block::new(kind, filler.bytes(&payload.0), &trailing),
    ];
    assert_restores(name, &archive(&blocks), &[leading, trailing].concat());
}

fn accept_code(name: &str, lengths: &[u8], symbols: &[u8]) {
    let name = format!("{name}: {} symbols, lengths {lengths:?}", symbols.len());
    accept(&name, part(HUFFMAN, symbols.len()).huffman(lengths, symbols), symbols);
}

/// Tries a code on `count` symbols: spread evenly, all the same, and the same but for one of each.
fn exercise_code(name: &str, lengths: &[u8], count: usize, dice: &mut Dice) {
    let present = (0..=255).zip(lengths).filter(|&(_, &length)| length != 0);
    let present = Vec::from_iter(present.map(|(symbol, _)| symbol));
    accept_code(name, lengths, &Vec::from_iter((0..count).map(|_| dice.pick(&present))));

    let deepest = present.iter().max_by_key(|&&symbol| lengths[usize::from(symbol)]).unwrap();
    let mut symbols = vec![dice.pick(&present); count];
    accept_code(name, lengths, &symbols);
    symbols.fill(*deepest);
    for symbol in present {
        symbols[dice.below(count)] = symbol;
    }
    accept_code(name, lengths, &symbols);
}

/// Each example in the specification is a row of a table: a part in hex, and what it decodes to.
#[test]
fn the_examples_of_the_specification() {
    let (_, examples) =
        include_str!("../../docs/payload-format.md").split_once("## Examples").unwrap();
    let section = examples.lines().take_while(|line| !line.starts_with('#'));
    let rows = Vec::from_iter(section.filter(|line| line.starts_with("| `")));
    assert!(rows.len() >= 5);
    for row in rows {
        let mut cells = row.split('`').skip(1).step_by(2).map(|cell| {
            cell.split(' ').map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect()
        });
        accept(row, Payload(cells.next().unwrap()), &cells.next().unwrap());
    }
}

#[test]
fn extreme_trees() {
    // The number of symbols of each length. No complete code has more than these 49 leaves.
    let most_leaves = [0, 1, 1, 3, 3, 7, 15, 15, 7, 15, 31, 31, 31, 31, 62];
    let most_leaves = (1..).zip(most_leaves).flat_map(|(length, count)| vec![length; count]);
    let chain_then = |depth, bits: u8| (1..=depth).chain(vec![depth + bits; 1 << bits]).collect();
    let codes: [(&str, Vec<u8>); 6] = [
        ("deepest", chain_then(14, 1)),
        ("deepest, backwards", [15].into_iter().chain((1..=15).rev()).collect()),
        ("a wide leaf far down", chain_then(8, 7)),
        ("most leaves", most_leaves.collect()),
        ("the first and last symbol", [&[1][..], &[0; 254], &[1]].concat()),
        ("the last two symbols", [&[0; 254][..], &[1, 1]].concat()),
    ];
    let dice = &mut Dice::new(1);
    for (name, lengths) in codes {
        for count in [1, 63, 64, 65, 1000, 65_536, 65_537] {
            exercise_code(name, &lengths, count, dice);
        }
    }
}

#[test]
fn a_root_leaf_of_each_width() {
    let dice = &mut Dice::new(2);
    for width in 1..=8 {
        for count in [1, 7, 8, 63, 64, 65, 129, 32_769] {
            exercise_code("root leaf", &vec![width; 1 << width], count, dice);
        }
    }
}

#[test]
fn random_trees() {
    let dice = &mut Dice::new(3);
    for _ in 0..300 {
        // Splitting a code word in two keeps the code complete. Splitting new ones makes it deep.
        let mut lengths = vec![1, 1];
        let reach = dice.pick(&[2, 8, 256]);
        for _ in 0..dice.below(255) {
            let at = lengths.len() - 1 - dice.below(lengths.len().min(reach));
            if lengths[at] < 15 {
                lengths[at] += 1;
                lengths.push(lengths[at]);
            }
        }
        lengths.resize(256, 0);
        dice.shuffle(&mut lengths);
        exercise_code("random", &lengths, 1 + dice.below(700), dice);
    }
}

#[test]
fn skips_of_every_size() {
    for skip in 0..16 {
        let symbol = skip + 2;
        let segment = part(HUFFMAN, 3).segment(2, 3).table(&[1, 0, skip, 1]).bytes(&[0b101]);
        accept("skip", segment, &[symbol, 0, symbol]);
    }
}

#[test]
fn many_tiny_segments() {
    let dice = &mut Dice::new(4);
    let data = Vec::from_iter((0..5000).map(|_| dice.below(3) as u8));
    let payload =
        data.iter().fold(part(HUFFMAN, data.len()), |payload, &byte| match dice.below(3) {
            0 => payload.stored(&[byte]),
            1 => payload.repeated(byte, 1),
            _ => payload.huffman(&[1, 2, 2], &[byte]),
        });
    accept("segments of one byte", payload, &data);
}

#[test]
fn many_tiny_parts() {
    let dice = &mut Dice::new(5);
    let layouts = Vec::from_iter(Layout::all().filter(|layout| layout.phase <= 1));
    let (mut payload, mut data) = (Payload::default().planes(layouts[0], b"?"), b"?".to_vec());
    for _ in 0..5000 {
        let byte = dice.bytes(1);
        payload = match dice.below(3) {
            0 => payload.part(HUFFMAN, 1).stored(&byte),
            1 => payload.planes(dice.pick(&layouts), &byte),
            _ => {
                let offset = 1 + dice.below(data.len());
                repeat(&mut data, offset, 3);
                payload.lz(4, &byte, &[Sequence::new(0, 3, offset)])
            }
        };
        data.extend(byte);
    }
    accept("parts of one to four bytes", payload, &data);
}

#[test]
fn the_largest_parts() {
    let bits = Vec::from_iter(common::random(MIB, 6).iter().map(|byte| byte % 2));
    let one_segment = Block::new(HUFFMAN, part(HUFFMAN, MIB).huffman(&[1, 1], &bits), &bits);
    assert_restores("one segment", &archive(&[one_segment]), &bits);

    let planes = part(PLANES, MIB).bytes(&[1]).repeated(1, MIB / 2).repeated(2, MIB / 2);
    let data = [1, 2].repeat(MIB / 2);
    assert_restores("planes", &archive(&[Block::new(PLANES, planes, &data)]), &data);

    // After the first, which takes the only literal, each sequence is a bare match of 3 bytes.
    let count = MIB / 3;
    let counts = part(LZ, MIB).varint(count).varint(1);
    let densest = counts.stored(b"z").stored(&[1]).repeated(0, count - 1).repeated(0, count);
    let data = vec![b'z'; MIB];
    assert_restores("most sequences", &archive(&[Block::new(LZ, densest, &data)]), &data);

    let fewest = Sequence::new(MIB - 3, 3, MIB - 3);
    let mut data = common::random(MIB - 3, 7);
    let payload = Payload::default().lz(MIB, &data, &[fewest]);
    repeat(&mut data, MIB - 3, 3);
    accept("most literals", payload, &data);
}

#[test]
fn every_layout_with_few_elements_or_none() {
    let dice = &mut Dice::new(8);
    for layout in Layout::all() {
        let (mut payload, mut data) = (Payload::default(), Vec::new());
        for elements in [0, 1, 2, 3, 31, 32, 33, 63, 64, 65, 130] {
            for trailing in 0..layout.width {
                // Extreme bytes make the deltas that wrap.
                let length = layout.phase + elements * layout.width + trailing;
                let bytes = match trailing % 2 {
                    0 => Vec::from_iter((0..length).map(|_| dice.pick(&[0, 0, 0x80, 0xFF]))),
                    _ => dice.bytes(length),
                };
                if length > 0 {
                    payload = payload.planes(layout, &bytes);
                    data.extend(bytes);
                }
            }
        }
        accept(&format!("{layout:?}"), payload, &data);
    }
}

#[test]
fn the_largest_delta_does_not_wrap_before_it_is_halved() {
    for width in [2, 4, 8] {
        let start = part(PLANES, width).bytes(&[Layout { width, phase: 0, filter: 2 }.byte()]);
        let all_ones = (0..width).fold(start, |payload, _| payload.stored(&[0xFF]));
        accept("delta", all_ones, &(1_u64 << (8 * width - 1)).to_le_bytes()[..width]);
    }
}

/// Adds a match to `data`.
pub fn repeat(data: &mut Vec<u8>, offset: usize, length: usize) {
    for _ in 0..length {
        data.push(data[data.len() - offset]);
    }
}

/// Accepts a part of random literals and `sequences`, whose matches must use `offsets`.
fn accept_sequences(name: &str, sequences: &[Sequence], offsets: &[usize], last_literals: usize) {
    let dice = &mut Dice::new(9);
    let (mut literals, mut data) = (Vec::new(), Vec::new());
    for (sequence, &offset) in sequences.iter().zip(offsets) {
        let fresh = dice.bytes(sequence.literals);
        literals.extend(&fresh);
        data.extend(fresh);
        repeat(&mut data, offset, sequence.matched);
    }
    let last = dice.bytes(last_literals);
    literals.extend(&last);
    data.extend(last);
    accept(name, Payload::default().lz(data.len(), &literals, sequences), &data);
}

#[test]
fn every_length_in_both_spellings() {
    for spelled_long in [false, true] {
        let lengths = (0..300).chain([255 + 127, 255 + 128, 255 + 16_383, 255 + 16_384]);
        let pairs = lengths.flat_map(|length| [(length, 3), (1, length + 3), (length, length + 3)]);
        let sequences = [(40, 3)].into_iter().chain(pairs).map(|(literals, matched)| Sequence {
            spelled_long,
            ..Sequence::new(literals, matched, 37)
        });
        let sequences = Vec::from_iter(sequences);
        accept_sequences("lengths", &sequences, &vec![37; sequences.len()], 0);
    }
}

#[test]
fn every_overlap() {
    let lengths = || (3..70).chain([256, 257, 258, 259]);
    for offset in 1..=66 {
        let sequences =
            Vec::from_iter(lengths().map(|length| Sequence::new(offset, length, offset)));
        for last_literals in [0, 1000] {
            accept_sequences("overlap", &sequences, &vec![offset; sequences.len()], last_literals);
        }
    }
}

#[test]
fn recent_offsets() {
    let recent = |index| Sequence::recent(12, 5, index);
    let new = |offset| Sequence::new(12, 5, offset);
    let steps = [
        (recent(2), 8), // 8 1 4
        (recent(2), 4), // 4 8 1
        (recent(1), 8), // 8 4 1
        (recent(0), 8), // 8 4 1
        (recent(2), 1), // 1 8 4
        (new(11), 11),  // 11 1 8
        (new(1), 1),    // 1 11 1
        (recent(2), 1), // 1 1 11
        (new(1), 1),    // 1 1 1
        (recent(2), 1),
    ];
    let (sequences, offsets): (Vec<_>, Vec<_>) = steps.into_iter().unzip();
    for last_literals in [0, 1000] {
        accept_sequences("recent offsets", &sequences, &offsets, last_literals);
    }

    let first = Payload::default().lz(9, b"abcdef", &[Sequence::new(6, 3, 6)]);
    accept("afresh in each part", first.lz(3, &[], &[Sequence::recent(0, 3, 1)]), b"abcdefabcfab");
}

/// Offsets of every code that a block has room for, up to its first byte from its last three.
#[test]
fn the_farthest_matches() {
    let dice = &mut Dice::new(10);
    let (mut payload, mut data) = (Payload::default(), Vec::new());
    let values = (1..20).flat_map(|bits| (0..8).map(move |low| (8 << bits) + low));
    let offsets = Vec::from_iter(values.map(|value| value - 2 + dice.below(value / 8 - 1) / 2 * 8));
    let matched = 3 * (offsets.len() + 1);

    // Noise makes a wrong offset show, and a short run keeps the payload below the data's length.
    for length in [MIB; 7].into_iter().chain([MIB - matched]) {
        let noise = dice.bytes(length - 100);
        payload = payload.part(HUFFMAN, length).stored(&noise).repeated(0, 100);
        data.extend(noise);
        data.extend([0; 100]);
    }
    let offsets = [offsets, vec![8 * MIB - 3]].concat();
    let sequences = Vec::from_iter(offsets.iter().map(|&offset| Sequence::new(0, 3, offset)));
    offsets.iter().for_each(|&offset| repeat(&mut data, offset, 3));
    let block = Block::new(MIXED, payload.lz(matched, &[], &sequences), &data);
    assert_restores("8 MiB", &archive(&[block]), &data);
}
