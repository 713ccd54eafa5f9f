//! Forged parts of transform 9: each addition decodes as specified, and only under that number.

use hufz::Fault::{BadLength, BadMode, BadOffset};

use super::forged::{accept, around_list, refuse};
use crate::common::{Dice, records as texts};
use crate::decoders::decode;
use crate::forge::{Block, archive};
use crate::mutated::{decoders_agree_on_mutants, real_block};
use crate::payload::kind::RECORDS;
use crate::payload::records::{EXTENDED, lines, records};
use crate::payload::{Payload, part};

/// Checks that `payload`, a part of transform 5, is corrupt as such and gives `text` as one of 9.
fn accept_addition(payload: Payload, origins: u8, text: &str) {
    let file = archive(&[Block::new(RECORDS, payload.clone(), text.as_bytes())]);
    assert!(decode(text, &file).result.is_err());
    accept(payload.extended(origins), text);
}

fn accept_list(list: impl Fn(Payload) -> Payload, strings: &[&str]) {
    let (start, text) = around_list(&[], strings);
    accept_addition(list(start), 0, &text);
}

#[test]
fn every_style_of_decimals() {
    let counting = |head: &'static [u8], origin, step| {
        move |start: Payload| start.bytes(&[2, 0]).bytes(head).wide(origin).wide(step).counting()
    };
    accept_list(counting(b"\x01\x04\xC1.\x01\x01", -1000, 950), &["-5.0", "90.0", "185.0"]);
    accept_list(counting(b"\x01\x06\xA1\x01$\x00", 8, 1), &["    $9", "   $10"]);
    accept_list(counting(b"\x02\x00\x83", 0xF9, 3), &["0fc", "0ff", "102"]);
    accept_list(counting(b"\x02\x01\x81", -2, 1), &["FFFFFFFFFFFFFFFF", "0"]);
    let significant = counting(b"\x03\x11\xC1.\x01\x00", -2, 1);
    accept_list(
        significant,
        &[
            "-0.10000000000000001",
            "0",
            "0.10000000000000001",
            "0.20000000000000001",
            "0.29999999999999999",
        ],
    );
    accept_list(counting(b"\x04\x0F\xC1.\x02\x02", 4500, 25), &["45.250000000000000"]);
    accept_list(
        counting(b"\x04\x0F\xC1.\x02\x01", 4500, 10),
        &["45.100000000000001", "45.200000000000003"],
    );
    // Ties go to the even digit, and a carry reaches the whole part.
    accept_list(counting(b"\x04\x01\xC1.\x02\x02", -25, 50), &["0.2", "0.8"]);
    accept_list(counting(b"\x04\x01\xC1.\x02\x02", 998, 1), &["10.0"]);
}

#[test]
fn every_item_of_times() {
    let times = |places: u8, pattern: &'static [u8], origin, step| {
        move |start: Payload| {
            start
                .bytes(&[8, places, pattern.len() as u8])
                .bytes(pattern)
                .wide(origin)
                .wide(step)
                .counting()
        }
    };
    // 1 March 2024 began 19,783 days after 1970 did.
    let morning = (19_783 * 86_400 + 9 * 3600 + 5 * 60 + 7) * 100 + 25;
    let date = times(
        2,
        b"\x00 \x01 \x02 \x03 \x04 \x05 \x06 \x07 \x08 \x09 \x0A",
        morning + 8_640_000,
        -8_640_000,
    );
    accept_list(
        date,
        &[
            "2024 24 03 3 Mar March 01 1  1 Fri Friday",
            "2024 24 02 2 Feb February 29 29 29 Thu Thursday",
        ],
    );
    let clock = times(2, b"\x0B \x0C \x0D \x0E\x0F \x10:\x11.\x12", morning - 1_080_000, 1_080_000);
    accept_list(
        clock,
        &["09 9 09 9AM 05:07.25", "12 12 12 12PM 05:07.25", "15 15 03 3PM 05:07.25"],
    );
    // 1900 had no leap day.
    accept_list(times(0, b"\x00\x02\x06\x12", -25_510 * 86_400, 86_400), &["19000228", "19000301"]);
}

#[test]
fn planes_and_more_terms() {
    accept_list(
        |start| start.bytes(&[7, 3]).stored(b"ad").repeated(b'-', 2).stored(b"cf"),
        &["a-c", "d-f"],
    );
    // The array before is that of the dictionary, which counts from 0.
    accept_list(|start| start.integers().coded(&[3 | 16, 4, 1, 1], &[5, 5, 5]), &["5", "7", "9"]);
    accept_list(|start| start.integers().coded(&[3, 4 | 8, 1], &[5, 5, 5]), &["5", "4", "3"]);
    let by_context = |start: Payload| {
        start.integers().bytes(&[3 | 64, 16, 1, 1]).wide(0).bytes(&[8]).stored(&[1, 2]).stored(&[9])
    };
    accept_list(by_context, &["1", "9", "2"]);
    let offsets = |start: Payload| {
        start.integers().coded(&[3, 32, 2], &[1, 2, 3, 4, 5]).coded(&[0], &[10, 20])
    };
    accept_list(offsets, &["11", "22", "13", "24", "15"]);
}

/// The start of a part of 20 times the lines `a_`, `b_`, `b_`, where each `_` is from a column.
fn two_columns(length: usize, strings: &[&str]) -> Payload {
    let start = records(length, &[&["a", "\n", "b", "\n"], strings].concat(), &[]).varint(60);
    start.varint(4).coded(&[0], &[1, 0, 2, 0]).text().coded(&[0], &[0, 1, 1].repeat(20))
}

#[test]
fn origins_pair_columns_of_different_lengths() {
    for (direction, ahead) in [(0, 0), (1, 1)] {
        let text =
            String::from_iter((1..=20).map(|a| format!("a{a}\nb{0}\nb{0}\n", (a + ahead).min(20))));
        let start = two_columns(text.len(), &[]).integers().counting();
        accept_addition(start.integers().bytes(&[16, 0, 2 + direction]).wide(0), 1, &text);
    }
    let text = "a'x y z'\nb<x--y--z>*\nbnone\n".repeat(20);
    let start =
        two_columns(text.len(), &["'x y z'", "<*>*", "none"]).bytes(&[1, 1]).constant(0).text();
    let derived = start.bytes(b"\x09\x00\x02*\x01 \x02--").varint(20 * 14);
    accept_addition(derived.bytes(&[1, 2]).coded(&[0], &[0, 1].repeat(20)).text(), 1, &text);
}

/// A part whose heap of 7 bytes is `chunk`. It has 50 lines of the third string between the others.
fn with_heap(chunk: Payload) -> Payload {
    let start = part(RECORDS, 200).bytes(&[0, 7]).bytes(&chunk.0).varint(0).varint(50);
    start.single_gap().bytes(&[1, 1]).constant(0).text()
}

#[test]
fn rearranged_chunks() {
    let chunk = |head: &[u8]| Payload(head.to_vec());
    let by_context = chunk(b"\x00\x07\x01a\x02").stored(b"b\0").varint(5).stored(b"\0\n\0aa");
    accept_addition(with_heap(by_context), 0, &"aba\n".repeat(50));
    let tuples = chunk(b"\x01\x07\x03\x04\0\nab").stored(&[4, 2 + 3 * 4 + 2 * 16, 255 - 3]);
    accept_addition(with_heap(tuples), 0, &"aba\n".repeat(50));
    for (name, chunk) in [
        ("longer than the heap", chunk(b"\x00\x08")),
        ("streams longer than the chunk", chunk(b"\x00\x07\x00\x08")),
        (
            "a stream used up",
            chunk(b"\x00\x07\x01a\x01").stored(b"b").varint(6).stored(b"\0\n\0aa\0"),
        ),
        ("streams too short", chunk(b"\x00\x07\x00\x06").stored(b"\0\n\0aba")),
        ("tuples of nothing", chunk(b"\x01\x07\x00\x01")),
        ("tuples of nine", chunk(b"\x01\x07\x09\x01")),
        ("no letters", chunk(b"\x01\x07\x01\x00")),
    ] {
        refuse(name, 200, with_heap(chunk).extended(0), BadLength);
    }
}

#[test]
fn each_broken_rule_is_refused() {
    let start = || lines(200, 100, &[]).extended(0);
    let digits = || start().integers();
    let second = |origins| two_columns(200, &["x"]).extended(origins).integers().constant(1);
    let derived = |head: &[u8]| second(1).bytes(&[9]).bytes(head).bytes(&[1, 1]).constant(0).text();
    for (name, payload, fault) in [
        ("byte for origins", lines(200, 100, &[]).extended(2), BadMode),
        ("too many origins", lines(200, 500, &[]).extended(1), BadLength),
        ("kind of list", start().bytes(&[10]), BadMode),
        ("style", start().bytes(&[2, 0, 5, 1]), BadMode),
        ("padding", start().bytes(&[2, 0, 1, 65]), BadMode),
        ("places of a double", start().bytes(&[2, 0, 4, 20]), BadMode),
        ("style twice", start().bytes(&[2, 0, 2, 0, 0]), BadLength),
        ("places of a time", start().bytes(&[8, 10, 0, 0, 0]), BadLength),
        ("long pattern", start().bytes(&[8, 0, 13]).bytes(&[5; 13]).bytes(&[0, 0]), BadLength),
        ("planes past the budget", start().bytes(&[7, 48]), BadLength),
        ("coding 3 again", digits().bytes(&[3, 3]), BadMode),
        ("unknown flag", digits().bytes(&[3, 64]), BadMode),
        ("context without streams", digits().bytes(&[3, 16, 1, 1, 0]), BadMode),
        ("context of 7 bits", digits().bytes(&[67, 16, 1, 7]), BadLength),
        ("period 0", digits().bytes(&[3, 32, 0]), BadLength),
        ("long period", digits().bytes(&[3, 32, 51]), BadLength),
        ("pairing without origins", second(0).integers().bytes(&[16, 0, 2, 0]), BadOffset),
        ("pairing with the targets", second(1).integers().bytes(&[16, 0, 6, 0]), BadOffset),
        ("derived from itself", derived(b"\x00\x00x\x00 \x01 \x28"), BadOffset),
        ("derived from a shorter column", derived(b"\x01x\x00 \x01 \x28"), BadOffset),
        ("empty replacement", derived(b"\x00\x02x\x00 \x00\x28"), BadLength),
        ("derived text too long", derived(b"\x00\x02x\x00 \x01 \x27"), BadLength),
        ("derived text too short", derived(b"\x00\x02x\x00 \x01 \x29"), BadLength),
    ] {
        refuse(name, 200, payload, fault);
    }
}

#[test]
fn only_parts_with_an_addition_have_the_new_number() {
    let mut dice = Dice::new(1);
    let counting = String::from_iter((0..3000).map(|row| format!("{row},{}\n", dice.below(900))));
    assert_eq!(real_block(RECORDS, counting.as_bytes(), 3).payload[0], RECORDS);
    let spelled = texts::spellings(200, |bound| dice.below(bound));
    assert_eq!(real_block(RECORDS, spelled.as_bytes(), 3).payload[0], EXTENDED);
}

#[test]
fn decoders_agree_on_changed_parts() {
    let mut dice = Dice::new(2);
    let mut below = |bound| dice.below(bound);
    let texts = [
        texts::yaml(260, &mut below),
        texts::fastq(80, &mut below),
        texts::spellings(30, &mut below),
    ];
    let blocks = texts.map(|text| real_block(RECORDS, text.as_bytes(), 8));
    for (seed, block) in blocks.iter().enumerate() {
        assert_eq!(block.payload[0], EXTENDED, "{seed}");
        decoders_agree_on_mutants(block, &Block::stored(b"earlier"), seed as u64);
    }
}
