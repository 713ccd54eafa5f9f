//! Parts that no encoder writes: what the format allows is decoded, and the rest is refused.

use hufz::{Damage, Error, Fault};

use super::samples::each_kind;
use crate::decoders::{assert_fails, assert_restores};
use crate::forge::{Block, archive};
use crate::mutated::{decoders_agree_on_mutants, real_block};
use crate::payload::kind::{HUFFMAN, MIXED, RECORDS};
use crate::payload::records::{lines, records};
use crate::payload::{Payload, part};

/// Zeros after the part make its block longer than the payload, as a block must be.
const FILLING: usize = 2000;

fn file(payload: Payload, text: &[u8]) -> (Vec<u8>, Vec<u8>) {
    let data = [text, &[0; FILLING]].concat();
    let payload = payload.part(HUFFMAN, FILLING).repeated(0, FILLING);
    (archive(&[Block::new(RECORDS, payload, &data)]), data)
}

pub fn accept(payload: Payload, text: &str) {
    let (file, data) = file(payload, text.as_bytes());
    assert_restores(&text[..text.len().min(60)], &file, &data);
}

/// The part claims `length` bytes, and is refused for `fault`.
pub fn refuse(name: &str, length: usize, payload: Payload, fault: Fault) {
    let expected = Error::Corrupt { offset: 10, damage: Damage::Payload(fault) };
    assert_eq!(assert_fails(name, &file(payload, &vec![0; length]).0, &expected), []);
}

/// The start of a part, after which a list of `strings` makes them into lines, ten times over. Also
/// that text.
pub fn around_list(heap: &[&str], strings: &[&str]) -> (Payload, String) {
    let text = String::from_iter(strings.iter().map(|string| format!("{string}\n"))).repeat(10);
    let rows = Vec::from_iter((0..strings.len() as u8).cycle().take(10 * strings.len()));
    let start = lines(text.len(), rows.len(), heap).bytes(&[1]).varint(strings.len());
    (start.coded(&[0], &rows), text)
}

/// Checks that a `list` which is given the start of a part decodes to `strings`.
fn accept_list(heap: &[&str], list: impl Fn(Payload) -> Payload, strings: &[&str]) {
    let (start, text) = around_list(heap, strings);
    accept(list(start), &text);
}

#[test]
fn the_example_of_the_specification() {
    let page = include_str!("../../../docs/records-format.md");
    let dump = page.split("```hex\n").nth(1).unwrap().split("```").next().unwrap();
    let words = dump.lines().flat_map(|line| line.split('|').next().unwrap().split_whitespace());
    let bytes = words.map(|word| u8::from_str_radix(word, 16).unwrap());
    let text =
        String::from_iter((1..=40).map(|number| format!("t={}.{}\n", number / 2, number % 2 * 5)));
    accept(Payload(bytes.collect()), &text);
}

#[test]
fn every_spelling_of_numbers() {
    let counting = |head: &'static [u8]| move |start: Payload| start.bytes(head).counting();
    accept_list(&[], counting(b"\x02\x24\x01$\x02 k"), &["$0001 k", "$0002 k", "$0003 k"]);
    accept_list(&[], counting(b"\x02\x41,\x16\x00"), &["0,0000000000000000000001"]);
    let stepping = |origin, step, places: [u8; 2]| {
        move |start: Payload| {
            start.bytes(&[2, 0xC1, b'.']).bytes(&places).wide(origin).wide(step).counting()
        }
    };
    accept_list(&[], stepping(-150, 50, [2, 0]), &["-1", "-0.5", "0", "0.5", "1"]);
    accept_list(&[], stepping(-150, 50, [2, 1]), &["-1.0", "-0.5", "0.0", "0.5", "1.0"]);
    accept_list(
        &[],
        stepping(i64::MAX - 1, 1, [19, 0]),
        &["0.9223372036854775807", "-0.9223372036854775808"],
    );
    let own_places = |start: Payload| start.bytes(b"\x02\x41.\xFF").constant(120).counting();
    accept_list(&[], own_places, &["12.0", "1.20", "0.120", "0.0120"]);
    // The minutes run from 58 to 59, and the hours from 8 to 9, after which the number wraps.
    let clock = b"\x03\x06hh:mm!\x02\x00\x02\x08\x02\x03\x02\x3A\x02";
    accept_list(&[], counting(clock), &["08:59!", "09:58!", "09:59!", "08:58!"]);
}

#[test]
fn every_coding_and_guess() {
    let coded = |head: &'static [u8], codes: &'static [u8]| {
        move |start: Payload| start.integers().coded(head, codes)
    };
    accept_list(&[], coded(&[1 | 4], &[0, 0, 1, 9, 0, 2]), &["0", "1", "1", "7", "8", "0"]);
    accept_list(&[], coded(&[2], &[0, 0, 0, 3, 2, 1]), &["0", "1", "2", "1", "1", "0"]);
    accept_list(&[], coded(&[1 | 12, 4], &[0, 0, 0, 2, 1, 1]), &["0", "1", "2", "0", "1", "2"]);
    // The array before is that of the dictionary, which counts from 0.
    accept_list(&[], coded(&[8, 1, 1], &[5, 20, 1, 1, 1]), &["5", "25", "6", "26", "7"]);
    accept_list(&[], coded(&[16, 1], &[5, 5, 5]), &["5", "6", "7"]);
    // Signed tokens: 3 is the inverse of 1, and 6 is of rank 3, which has two extra bits.
    let scaled = |start: Payload| {
        start
            .integers()
            .bytes(&[64])
            .wide(100)
            .bytes(&[0x81])
            .stored(&[3, 6, 7])
            .bits([(1, 2), (2, 2)])
    };
    accept_list(&[], scaled, &["98", "105", "93"]);
}

#[test]
fn patches_and_nested_tables() {
    let patched = |kind| {
        move |start: Payload| start.bytes(&[kind, 2]).integers().counting().constant(1).text()
    };
    accept_list(&["NA", "none"], patched(4), &["1", "NA", "3", "none", "5"]);
    accept_list(&["NA", "none"], patched(5), &["1", "NA", "2", "none", "3"]);
    let nested = |start: Payload| start.bytes(&[6, 15]).single_gap().integers().counting();
    accept_list(&["<<", ">>"], nested, &["<<1>>", "<<2>>", "<<3>>"]);
}

/// A list of "x" within `depth` − 1 dictionaries.
fn nested(depth: usize) -> Payload {
    (1..depth).fold(lines(200, 100, &["x"]), |list, _| list.bytes(&[1, 1]).constant(0)).text()
}

#[test]
fn each_broken_rule_is_refused() {
    use Fault::{BadLength, BadMode, BadOffset};
    let start = || lines(200, 100, &[]);
    let digits = || start().integers();
    accept(digits().constant(7), &"7\n".repeat(100));
    accept(nested(12), &"x\n".repeat(100));
    let table = |targets: &[u8]| {
        records(200, &["", "\n"], &[]).varint(100).varint(2).coded(&[0], targets).text()
    };
    let picture = |groups: &[u8]| start().bytes(b"\x03\x01x").bytes(groups).constant(0);
    let patched = |kind, count, gap| {
        start().bytes(&[kind, count]).integers().constant(1).constant(gap).integers().constant(2)
    };
    for (name, payload, fault) in [
        ("too long", digits().constant(10), BadLength),
        ("too short", lines(200, 99, &[]).integers().constant(7), BadLength),
        ("too deep", nested(13), BadLength),
        ("no records", lines(200, 0, &[]), BadLength),
        ("heap left over", lines(200, 100, &["x"]).integers().constant(7), BadLength),
        ("heap used up", lines(200, 100, &["x"]).text(), BadLength),
        (
            "pool left over",
            records(200, &["", "\n"], &[0]).varint(100).single_gap().integers().constant(7),
            BadLength,
        ),
        ("pool used up", digits().bytes(&[192, 0, 8]), BadLength),
        ("kind of list", start().bytes(&[7]), BadMode),
        ("open template", table(&[0, 1]), BadOffset),
        ("unknown template", table(&[1, 0]).constant(1), BadOffset),
        ("empty column", table(&[2, 0]).constant(0).text(), BadLength),
        (
            "index past the entries",
            lines(200, 100, &["x"]).bytes(&[1, 1]).constant(1).text(),
            BadOffset,
        ),
        ("negative index", lines(200, 100, &["x"]).bytes(&[1, 1]).constant(-1).text(), BadOffset),
        ("patch past the end", patched(4, 1, 100), BadLength),
        ("negative gap", patched(5, 1, -1), BadLength),
        ("more patches than strings", patched(4, 101, 0), BadLength),
        ("width 0", start().bytes(&[2, 0]), BadLength),
        ("width 20", start().bytes(&[2, 20]), BadLength),
        ("long prefix", start().bytes(&[2, 33, 17]).bytes(&[b'x'; 17]), BadLength),
        ("23 places", start().bytes(b"\x02\x41.\x17\x00"), BadLength),
        ("23 own places", start().bytes(b"\x02\x41.\xFF").constant(0).constant(23), BadLength),
        ("group outside its picture", picture(&[1, 1, 1, 0, 2]), BadLength),
        ("group of radix 0", picture(&[1, 0, 1, 0, 0]), BadLength),
        ("group with too few digits", picture(&[1, 0, 1, 5, 6]), BadLength),
        ("coding 3", digits().bytes(&[3, 0]), BadMode),
        ("wide number of 9 bytes", digits().bytes(&[0, 9]), BadLength),
        ("key of 9 bits", digits().bytes(&[12, 9, 0]), BadLength),
        ("keys from before the part", digits().bytes(&[8, 3, 1, 0]), BadOffset),
        ("addend that is too short", digits().bytes(&[16, 2, 0]), BadOffset),
        ("its own addend", digits().bytes(&[16, 0, 0]), BadOffset),
        ("distance before the first row", digits().bytes(&[2]).wide(2), BadOffset),
        ("scale", digits().bytes(&[64, 0, 9]), BadMode),
        ("token of 65 bits", digits().bytes(&[64, 0, 0]).repeated(65, 100), BadMode),
    ] {
        refuse(name, 200, payload, fault);
    }
}

#[test]
fn a_few_bytes_cannot_ask_for_much_work() {
    const MIB: usize = 1 << 20;
    let many = (1 << 28) - 1;
    let long_word = "x".repeat(1000);
    for (name, length, payload) in [
        ("heap", 200, part(RECORDS, 200).bytes(&[0]).varint(24 * 200 + 1)),
        ("heap", MIB, part(RECORDS, MIB).bytes(&[0]).varint(4 * MIB + 1)),
        ("pool", MIB, part(RECORDS, MIB).bytes(&[0, 0]).varint(393_217)),
        ("steps", MIB, records(MIB, &[], &[]).varint(1).varint(many)),
        ("records", MIB, lines(MIB, many, &[])),
        ("records", 200, lines(200, 800, &[])),
        ("entries", MIB, lines(MIB, 1, &[]).bytes(&[1]).varint(many).constant(0).text()),
        ("numbers", MIB, lines(MIB, 1, &[]).bytes(&[1]).varint(300_000).constant(0).integers()),
        ("nested text", MIB, lines(MIB, 1, &[]).bytes(&[6]).varint(4 * MIB)),
        ("output", MIB, lines(MIB, 300_000, &[&long_word]).bytes(&[1, 1]).constant(0).text()),
    ] {
        refuse(name, length, payload, Fault::BadLength);
    }
}

#[test]
fn a_block_with_records_has_their_kind() {
    let wrong_kind = Error::Corrupt { offset: 10, damage: Damage::Payload(Fault::WrongKind) };
    let sevens = lines(200, 100, &[]).integers().constant(7).part(HUFFMAN, 1).repeated(0, 1);
    for (kind, payload) in [(MIXED, sevens), (RECORDS, part(HUFFMAN, 201).repeated(0, 201))] {
        assert_fails("kind", &archive(&[Block::new(kind, payload, &[0; 201])]), &wrong_kind);
    }
}

#[test]
fn decoders_agree_on_changed_parts() {
    let [table, json, log] = each_kind(100, 1);
    let blocks = [(table, 6), (json, 3), (log, 6)]
        .map(|(text, level)| real_block(RECORDS, text.as_bytes(), level));
    for (seed, block) in blocks.iter().enumerate() {
        decoders_agree_on_mutants(block, &blocks[(seed + 1) % 3], seed as u64);
    }
}
