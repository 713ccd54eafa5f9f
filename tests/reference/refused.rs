//! Payloads whose checksums hold, but which break one rule of docs/payload-format.md.

use hufz::{Damage, Error, Fault, Feature};

use crate::decoders::{assert_fails, assert_restores};
use crate::forge::{Archive, Block, archive};
use crate::payload::kind::{HUFFMAN, LZ, MIXED, PLANES};
use crate::payload::{Layout, Payload, Sequence, part};

/// The length that most blocks here claim. It is above that of their payloads, as it must be.
pub const N: usize = 1000;

/// Where the first block starts.
const FIRST: u64 = 10;

fn corrupt(offset: u64, fault: Fault) -> Error {
    Error::Corrupt { offset, damage: Damage::Payload(fault) }
}

/// The block is refused for `fault`, and none of it is written.
pub fn refuse_block(name: &str, kind: u8, length: usize, payload: Payload, fault: Fault) {
    let file = archive(&[Block::new(kind, payload, &vec![0; length])]);
    assert_eq!(assert_fails(name, &file, &corrupt(FIRST, fault)), []);
}

/// The same for a block of `N` bytes, whose kind is that of its first part.
fn refuse(name: &str, payload: Payload, fault: Fault) {
    refuse_block(name, payload.0[0], N, payload, fault);
}

/// A valid part of zeros.
fn zeros(transform: u8, length: usize) -> Payload {
    match transform {
        HUFFMAN => part(HUFFMAN, length).repeated(0, length),
        PLANES => part(PLANES, length).bytes(&[1]).repeated(0, length / 2).repeated(0, length / 2),
        _ => Payload::default().lz(length, &[0], &[Sequence::new(1, length - 1, 1)]),
    }
}

#[test]
fn parts_fill_the_block_exactly() {
    for transform in [HUFFMAN, PLANES, LZ] {
        let whole = Block::new(transform, zeros(transform, N), &[0; N]);
        assert_restores("the unbroken part", &archive(&[whole]), &[0; N]);

        refuse("a byte left over", zeros(transform, N).bytes(&[0]), Fault::PayloadTooLong);
        refuse("too few parts", zeros(transform, N - 2), Fault::PayloadTooShort);
        refuse("longer than the block", zeros(transform, N + 2), Fault::BadLength);
        let second_too_long = zeros(transform, 500).bytes(&zeros(transform, 502).0);
        refuse("longer than the rest", second_too_long, Fault::BadLength);
        refuse("empty", part(transform, 0).bytes(&zeros(transform, N).0), Fault::BadLength);
        let over = (1 << 20) + 2;
        refuse_block("over 1 MiB", transform, over, zeros(transform, over), Fault::BadLength);
    }
    let over = (1 << 20) + 1;
    refuse_block("a byte over 1 MiB", HUFFMAN, over, zeros(HUFFMAN, over), Fault::BadLength);
}

#[test]
fn a_payload_cut_anywhere_is_too_short() {
    let sequences = [Sequence::new(300, 400, 290), Sequence::new(8, 40, 1)];
    let payload = part(HUFFMAN, 20)
        .stored(b"abc")
        .repeated(7, 8)
        .huffman(&[1, 0, 3, 3, 2], &[0, 2, 3, 4, 0, 0, 4, 3, 2])
        .planes(Layout { width: 4, phase: 3, filter: 2 }, b"thirteen byte")
        .lz(750, &[1; 310], &sequences);
    for length in 1..payload.0.len() {
        let cut = Payload(payload.0[..length].to_vec());
        refuse_block(&format!("cut at {length}"), MIXED, 783, cut, Fault::PayloadTooShort);
    }
}

#[test]
fn the_kind_names_the_transforms() {
    for kind in [HUFFMAN, PLANES, LZ, MIXED] {
        for first in [HUFFMAN, PLANES, LZ] {
            for second in [HUFFMAN, PLANES, LZ] {
                let name = format!("kind {kind} with transforms {first} and {second}");
                let payload = zeros(first, 500).bytes(&zeros(second, 500).0);
                if kind == if first == second { first } else { MIXED } {
                    assert_restores(
                        &name,
                        &archive(&[Block::new(kind, payload, &[0; N])]),
                        &[0; N],
                    );
                } else {
                    refuse_block(&name, kind, N, payload, Fault::WrongKind);
                }
            }
        }
    }
    refuse_block("one part is not mixed", MIXED, N, zeros(LZ, N), Fault::WrongKind);
}

#[test]
fn an_unknown_transform_is_newer_whatever_the_kind() {
    for kind in [HUFFMAN, PLANES, LZ, MIXED] {
        for number in [0, 64, 65, 255] {
            let newer = Error::NewerVersion { offset: FIRST, feature: Feature::Transform(number) };
            for before in [Payload::default(), zeros(HUFFMAN, 500)] {
                let file = archive(&[Block::new(kind, before.bytes(&[number]), &[0; N])]);
                assert_eq!(assert_fails("unknown transform", &file, &newer), []);
            }
        }
    }
}

#[test]
fn varints_are_short() {
    let places = [
        ("a part's length", Payload(vec![HUFFMAN])),
        ("a segment's header", part(HUFFMAN, N)),
        ("the number of sequences", part(LZ, N)),
        ("the number of literals", part(LZ, N).varint(1)),
        ("an excess length", one_sequence(&[0], 1 + 8 * 31).stored(&[255]).stored(&[0])),
    ];
    for (name, before) in places {
        for varint in [&[0x85, 0][..], &[0x85, 0x80, 0], &[0x85, 0x80, 0x80, 0]] {
            refuse(name, before.clone().bytes(varint), Fault::BadLength);
        }
        refuse(name, before.bytes(&[0x85, 0x80, 0x80, 0x80, 1]), Fault::BadLength);
    }
}

#[test]
fn segments_fill_the_stream_exactly() {
    for mode in 0..3 {
        let segment = |count| part(HUFFMAN, N).repeated(0, 990).segment(mode, count);
        refuse("empty", segment(0).bytes(&[0x11; 20]), Fault::BadLength);
        refuse("a byte too long", segment(11).bytes(&[0x11; 20]), Fault::BadLength);
        refuse("the longest", segment((1 << 26) - 1).bytes(&[0x11; 20]), Fault::BadLength);
    }
    refuse("mode 3", part(HUFFMAN, N).segment(3, N).bytes(&[0]), Fault::BadMode);
    let across = part(PLANES, N).bytes(&[1]).repeated(0, N);
    refuse("one segment for two streams", across, Fault::BadLength);
}

#[test]
fn code_tables_are_complete() {
    // Each zero byte after the values skips a symbol.
    let table = |values: &[u8]| part(HUFFMAN, N).segment(2, N).table(values).bytes(&[0; 256]);
    let skip_240 = [0, 15].repeat(15);
    let all_but_the_last = Vec::from_iter(1..=15);

    refuse("1/4 + 1/2 + 1/2", table(&[2, 1, 1]), Fault::OverfullCode);
    refuse("over by 2^-15", table(&[&all_but_the_last[..], &[14]].concat()), Fault::OverfullCode);
    refuse("over at the last symbol", table(&[&[8; 255][..], &[7]].concat()), Fault::OverfullCode);

    refuse("no symbols", table(&[0, 15].repeat(16)), Fault::IncompleteCode);
    refuse("one symbol", table(&[1]), Fault::IncompleteCode);
    refuse("short by 2^-15", table(&all_but_the_last), Fault::IncompleteCode);
    refuse("256 symbols of 9 bits", table(&[9; 512]), Fault::IncompleteCode);
    let symbol_256 = [&skip_240[..], &[0, 14, 1, 1]].concat();
    refuse("completed by symbol 256", table(&symbol_256), Fault::IncompleteCode);
    let skip_past = [&skip_240[..], &[1, 0, 15, 1]].concat();
    refuse("a skip past the last symbol", table(&skip_past), Fault::IncompleteCode);
}

#[test]
fn padding_is_zero() {
    let segment = |count| part(HUFFMAN, N).repeated(0, N - count).segment(2, count);
    refuse("a table", segment(8).table(&[1, 2, 2, 1]).bytes(&[0]), Fault::BadPadding);

    // Each of these has a field of 9 bits, so its second byte has seven of padding.
    for bit in 1..8 {
        let field = [0, 1 << bit];
        refuse("an inner node", segment(9).table(&[1, 2, 2]).bytes(&field), Fault::BadPadding);
        refuse("a leaf", segment(3).table(&[3; 8]).bytes(&field), Fault::BadPadding);
        let below_the_root = segment(9).table(&[1, 2, 2]).bytes(&[0xFF, 1]).bytes(&field);
        refuse("a leaf below the root", below_the_root, Fault::BadPadding);
        let extra_bits = one_sequence(&[0], 1).stored(&[80]).bytes(&field);
        refuse("extra bits", extra_bits, Fault::BadPadding);
    }

    let count = 65_536 + 1;
    let two_runs = part(HUFFMAN, count).huffman(&[1, 1], &vec![0; count]).with_top_bit_set();
    refuse_block("a second run", HUFFMAN, count, two_runs, Fault::BadPadding);
}

#[test]
fn plane_layouts_are_those_listed() {
    for byte in (0..=255).filter(|&byte| Layout::all().all(|layout| layout.byte() != byte)) {
        let payload = part(PLANES, N).bytes(&[byte]).repeated(0, 500).repeated(0, 500);
        refuse(&format!("layout {byte:#010b}"), payload, Fault::BadMode);
    }
    for layout in Layout::all().filter(|layout| layout.phase > 1) {
        let payload = part(PLANES, layout.phase - 1).bytes(&[layout.byte()]).bytes(&[0; 8]);
        refuse("a phase above the length", payload, Fault::BadLength);
    }
}

/// An LZ77 part of `N` bytes and one sequence, up to its tokens.
fn one_sequence(literals: &[u8], token: u8) -> Payload {
    part(LZ, N).varint(1).varint(literals.len()).stored(literals).stored(&[token])
}

fn lz(literals: usize, sequences: &[Sequence]) -> Payload {
    Payload::default().lz(N, &vec![0; literals], sequences)
}

#[test]
fn lz_counts_are_in_range() {
    let counts = |sequences, literals| part(LZ, N).varint(sequences).varint(literals);
    refuse("no sequences", counts(0, N).repeated(0, N), Fault::BadLength);
    refuse("too many sequences", counts(N / 3 + 1, 0), Fault::BadLength);
    refuse("too many literals", counts(1, N + 1), Fault::BadLength);
    let too_short = Payload::default().lz(2, &[], &[Sequence::new(0, 3, 1)]);
    refuse("no room for a match", too_short, Fault::BadLength);

    let long_lengths = one_sequence(&[0; 7], 7).stored(&[7, 7]);
    refuse("a long length too many", long_lengths, Fault::BadLength);
    let excess = lz(1, &[Sequence::new(1, N - 1, 1)]).varint(1);
    refuse("an excess length too many", excess, Fault::PayloadTooLong);
}

#[test]
fn offsets_stay_in_the_block() {
    for code in 176..=255 {
        let payload = one_sequence(&[0], 1).stored(&[code]).bytes(&[0; 4]);
        refuse(&format!("offset code {code}"), payload, Fault::BadOffset);
    }
    refuse("a match first", lz(0, &[Sequence::recent(0, N, 0)]), Fault::BadOffset);
    refuse("recent offset 4", lz(3, &[Sequence::recent(3, N - 3, 1)]), Fault::BadOffset);
    refuse("recent offset 8", lz(7, &[Sequence::recent(7, N - 7, 2)]), Fault::BadOffset);
    refuse("the largest", lz(1, &[Sequence::new(1, N - 1, (1 << 24) - 3)]), Fault::BadOffset);

    let after_a_part = zeros(LZ, 500).lz(500, &[], &[Sequence::new(0, 500, 501)]);
    refuse("before an earlier part", after_a_part, Fault::BadOffset);

    // The fast path treats the sequences near a part's end differently from the others.
    for bad in 0..100 {
        let mut sequences = [Sequence::new(4, 6, 1); 100];
        sequences[bad] = Sequence::new(4, 6, 10 * bad + 5);
        refuse(&format!("one byte too far in {bad}"), lz(400, &sequences), Fault::BadOffset);
    }
}

#[test]
fn sequences_add_up() {
    let most = (1 << 28) - 1 + 255;
    let cases = [
        ("a byte short", lz(1, &[Sequence::new(1, N - 2, 1)])),
        ("a match a byte too long", lz(1, &[Sequence::new(1, N, 1)])),
        ("a last literal too many", lz(2, &[Sequence::new(1, N - 1, 1)])),
        ("a literal that is not there", lz(1, &[Sequence::new(2, N - 2, 1)])),
        ("many that are not there", lz(1, &[Sequence::new(4, 6, 1); 100])),
        ("sequences after the end", lz(1, &[Sequence::new(1, N - 1, 1), Sequence::new(0, 3, 1)])),
        ("many short ones too many", lz(300, &[Sequence::new(1, 30, 1); 200])),
        ("the longest literal length", lz(1, &[Sequence::new(most, 3, 1)])),
        ("the longest match", lz(1, &[Sequence::new(1, most + 3, 1)])),
    ];
    for (name, payload) in cases {
        refuse(name, payload, Fault::BadSequences);
    }
    let spilling = Payload::default().lz(500, &[0], &[Sequence::new(1, 500, 1)]);
    refuse("a match into the next part", spilling.bytes(&zeros(LZ, 500).0), Fault::BadSequences);
}

/// Each second block claims the checksum that it would have if the first one's bytes showed in it.
#[test]
fn no_block_reaches_the_bytes_of_an_earlier_one() {
    let secret = [0xEE; N];
    let first = Payload::default().lz(N, &secret[..500], &[Sequence::new(500, 500, 1)]);
    let first = Archive::new(1, 20).block(&Block::new(LZ, first, &secret));
    let thefts = [
        (lz(0, &[Sequence::new(0, N, 1)]), Fault::BadOffset),
        (lz(0, &[Sequence::new(0, N, N)]), Fault::BadOffset),
        (lz(0, &[Sequence::new(10, N - 10, 1)]), Fault::BadSequences),
        (lz(0, &[Sequence::new(1, 9, 1); 100]), Fault::BadSequences),
        (Payload::default().lz(N, &[0xEE], &[Sequence::new(1, 3, 1)]), Fault::BadSequences),
        (part(HUFFMAN, N).repeated(0xEE, 1), Fault::PayloadTooShort),
        (part(HUFFMAN, N).segment(0, N), Fault::PayloadTooShort),
        (part(PLANES, N).bytes(&[1]).repeated(0xEE, N / 2), Fault::PayloadTooShort),
    ];
    for (number, (payload, fault)) in thefts.into_iter().enumerate() {
        let file = first.clone().block(&Block::new(payload.0[0], payload, &secret)).piece().end();
        let error = corrupt(first.bytes.len() as u64, fault);
        assert_eq!(assert_fails(&format!("case {number}"), &file.bytes, &error), secret);
    }
}
