//! The filters for machine code.

use hufz::{CompressOptions, Damage, Error, Fault, Kernel, Level};

use crate::arrays::{ARM64, X86, X86_64, program};
use crate::common::{self, Dice};
use crate::decoders::{assert_restores, decode};
use crate::forge::{Block, archive};
use crate::mutated::decoders_agree_on_mutants;
use crate::payload::Payload;
use crate::payload::kind::HUFFMAN;
use crate::refused::{N, refuse_block};

const FILTERS: [u8; 3] = [X86_64, ARM64, X86];

fn head(filter: u8, gap: usize, len: usize, address: usize) -> Payload {
    Payload::default().bytes(&[filter]).varint(gap).varint(len).varint(address)
}

/// A block whose parts give `filtered` and then [`N`] zeros, and which claims to be `original`.
fn block(heads: Payload, filtered: &[u8], original: &[u8]) -> Block {
    let payload = heads.part(HUFFMAN, filtered.len() + N).stored(filtered).repeated(0, N);
    Block::new(HUFFMAN, payload, &[original, &[0; N]].concat())
}

#[test]
fn addresses_become_distances() {
    let check = |filter, filtered: &[u8], original: &[u8]| {
        let file = archive(&[block(head(filter, 0, filtered.len(), 0x2000), filtered, original)]);
        assert_restores("worked example", &file, &[original, &[0; N]].concat());
    };
    check(X86, &[0xE8, 0x00, 0x20, 0, 0], &[0xE8, 0xFB, 0xFF, 0xFF, 0xFF]);
    check(X86_64, &[0x8D, 0x3D, 0x16, 0x20, 0, 0], &[0x8D, 0x3D, 0x10, 0, 0, 0]);
    check(ARM64, &[0x01, 0x08, 0, 0x94, 0x20, 0, 0, 0x90], &[0x01, 0, 0, 0x94, 0, 0, 0, 0xD0]);
    // A far operand, an opcode inside one, one that is cut off, and one of 64-bit code stay.
    for same in [&[0xE8, 0xE8, 0, 0, 1, 0][..], &[0xE8, 0, 0, 0], &[0x8D, 0x3D, 0x16, 0x20, 0, 0]] {
        check(X86, same, same);
    }
}

#[test]
fn decoders_agree_on_bytes_that_are_dense_with_opcodes() {
    let dice = &mut Dice::new(1);
    for round in 0..600 {
        let letters = [0xE8, 0x8B, 0xFF, 0x05, 0x00, 0x94, 0x90, dice.roll() as u8];
        let bytes = Vec::from_iter((0..5 + dice.below(300)).map(|_| dice.pick(&letters)));
        let (gap, address) = (dice.below(4), dice.below(1 << 28));
        let first = 1 + dice.below(bytes.len() - gap - 1);
        let second = head(dice.pick(&FILTERS), 0, bytes.len() - gap - first, address / 3);
        let forged =
            block(head(FILTERS[round % 3], gap, first, address).bytes(&second.0), &bytes, &bytes);
        // The decoders must agree on the checksum of what they made of it.
        let result = decode(&format!("round {round}"), &archive(&[forged])).result;
        assert!(matches!(
            result,
            Ok(_) | Err(Error::Corrupt { damage: Damage::DataChecksum { .. }, .. })
        ));
    }
}

#[test]
fn broken_filters() {
    let refuse = |name, heads: Payload, fault| {
        refuse_block(name, HUFFMAN, N, heads.part(HUFFMAN, N).repeated(0, N), fault);
    };
    refuse("empty", head(X86, 0, 0, 0), Fault::BadLength);
    refuse("beyond the block", head(ARM64, 1, N, 0), Fault::BadLength);
    refuse("a second beyond it", head(X86, 0, N, 0).bytes(&head(X86, 0, 1, 0).0), Fault::BadLength);
    let late = Payload::default().part(HUFFMAN, 1).repeated(0, 1).bytes(&head(X86, 0, 1, 0).0);
    refuse("after a part", late, Fault::BadMode);
}

#[test]
fn code_is_found_at_any_offset_among_other_data() {
    for (seed, filter) in (0..).zip(FILTERS.repeat(4)) {
        let before = common::text(50_000 + seed as usize, seed);
        let data = [before, program(filter, 60_001, seed), common::random(9000, seed)].concat();
        assert_eq!(Block::encoded(&data, Level::DEFAULT).payload[0], filter, "seed {seed}");
        let files = Vec::from_iter(
            Kernel::available()
                .map(|kernel| hufz::compress(&data, &CompressOptions::default().kernel(kernel))),
        );
        assert!(files.iter().all(|file| *file == files[0]), "seed {seed}");
        assert_restores("a program", &files[0], &data);
    }
}

#[test]
fn what_only_looks_like_calls_is_left_alone() {
    let unlinked = [0x55, 0xE8, 0, 0, 0, 0, 0xC3].repeat(9000);
    let thousands = Vec::from_iter((0..9000u64).flat_map(|index| (1000 + index % 3).to_le_bytes()));
    for data in [unlinked, thousands] {
        assert!(!FILTERS.contains(&Block::encoded(&data, Level::DEFAULT).payload[0]));
    }
}

#[test]
fn a_second_copy_of_a_program_costs_little() {
    let file = [b"\x7FELF\x02\x01\x01", &program(X86_64, 200_000, 1)[..]].concat();
    // Every eight bytes of this program recur nearby, so it takes longer prefixes to find the copy.
    let options = CompressOptions::default().level(Level::new(6).unwrap());
    let size = |data: &[u8]| hufz::compress(data, &options).len();
    let (once, twice) = (size(&file), size(&[&file[..], &[0; 777], &file].concat()));
    assert!(twice < once + once / 4, "{twice} against {once}");
}

#[test]
fn mutated_programs() {
    let [block, earlier] =
        [1, 2].map(|seed| Block::encoded(&program(X86_64, 9000, seed), Level::DEFAULT));
    assert_eq!(block.payload[0], X86_64);
    decoders_agree_on_mutants(&block, &earlier, 1);
}
