//! Records beyond tables, logs and JSON lines, and the spellings that they use.

use super::samples::{at_level, share, size};
use crate::common::{Dice, records};
use crate::decoders::assert_restores;

#[test]
fn each_syntax_shrinks_at_every_effort() {
    let mut dice = Dice::new(1);
    let mut below = |bound| dice.below(bound);
    let xml = records::xml(600, &mut below);
    let numbers = Vec::from_iter((0..9000).map(|at| (70_000 + 9 * at + below(9)).to_string()));
    let indented = records::json_lines(400, &mut below).replace(",\"", ",\n                \"");
    let item = |at| format!("[topic,{at}] -> (Leader:{},Epoch:{}), ", below(3), 50 + below(4));
    let items = String::from_iter((0..2000).map(item));
    let pair = |at| format!("chr2\tgene\t{at}\tID=g{at};Parent=t{};score={}\n", at / 3, below(90));
    let pairs = String::from_iter((0..2000).map(pair));
    for (name, most, text) in [
        ("XML in one line", 0.6, xml.replace('\n', "").replace('"', "'")),
        ("XML", 0.6, xml),
        ("YAML", 0.7, records::yaml(600, &mut below)),
        ("FASTQ", 0.7, records::fastq(1200, &mut below)),
        ("rows in long lines", 0.6, records::inserts(2000, 900, &mut below)),
        ("a statement for each row", 0.6, records::inserts(1000, 1, &mut below)),
        ("fixed columns", 0.6, records::fixed_columns(1000, &mut below)),
        ("cells with subfields", 0.9, records::genotypes(100, &mut below)),
        ("spellings", 0.7, records::spellings(500, &mut below)),
        ("an array of numbers", 0.4, format!("{{\"at\":[{}]}}", numbers.join(","))),
        ("indented JSON", 0.7, indented),
        ("a list in a log's line", 0.5, items),
        ("pairs in a field", 0.5, pairs),
    ] {
        assert!(share(&text, 3) < most, "{name}: {}", share(&text, 3));
        let sizes = [3, 6, 8].map(|level| {
            let archive = hufz::compress(text.as_bytes(), &at_level(level));
            assert_restores(name, &archive, text.as_bytes());
            archive.len()
        });
        assert!(
            sizes.is_sorted_by(|lower, higher| *higher <= lower + lower / 50),
            "{name}: {sizes:?}"
        );
    }
}

fn assert_at_most(text: &str, most: usize) {
    let size = size(text.as_bytes(), &at_level(3));
    assert!(size <= most, "{size} bytes");
}

#[test]
fn rows_in_long_lines_cost_what_lines_do() {
    let mut dice = Dice::new(2);
    let mut row =
        |id| format!("({id},'h{}',{:?})", dice.below(30), dice.below(9999) as f64 / 100.0);
    let line = |at| {
        format!(
            "INSERT INTO t VALUES {};\n",
            Vec::from_iter((5000 * at..5000 * at + 5000).map(&mut row)).join(",")
        )
    };
    assert_at_most(&String::from_iter((0..40).map(line)), 500_000);
}

#[test]
fn thousands_of_like_columns_share_a_code() {
    let mut dice = Dice::new(3);
    assert_at_most(&records::matrix(312, 4000, |bound| dice.below(bound)), 355_220);
}

#[test]
fn doubles_cost_what_their_short_decimals_do() {
    let mut dice = Dice::new(4);
    let mut near =
        |millionths| records::with_17_digits((millionths + dice.below(10_101)) as f64 / 1e6);
    let points = Vec::from_iter(
        (0..80_000).map(|at| format!("[{},{}]", near(1000 + at * 1000 / 7), near(45_000_000))),
    );
    assert_at_most(&format!("[{}]", points.join(",")), 310_000);
}

#[test]
fn named_dates_cost_what_numbered_ones_do() {
    let (mut dice, days) = (Dice::new(5), Vec::from_iter(records::days()));
    let line = |at: usize| {
        let (weekday, month, day, year) = days[at / 3 + dice.below(9)];
        format!("{at},\"{weekday}, {month} {day:02}, {year}\"\n")
    };
    assert_at_most(&String::from_iter((0..80_000).map(line)), 60_000);
}

#[test]
fn uuids_cost_their_bits() {
    let mut dice = Dice::new(6);
    let line = |at| format!("{at} trace={} ok\n", records::uuid(|bound| dice.below(bound)));
    assert_at_most(&String::from_iter((0..60_000).map(line)), 990_000);
}

/// A member of a tar, with as much of its header as tells it for one.
fn member(name: &str, text: &str) -> Vec<u8> {
    let mut bytes = format!("{name:\0<257}{:\0<255}{text}", "ustar").into_bytes();
    bytes.resize(bytes.len().next_multiple_of(512), 0);
    bytes
}

#[test]
fn records_within_a_tar_or_a_binary_dump_cost_what_they_do_alone() {
    let mut dice = Dice::new(7);
    let mut below = |bound| dice.below(bound);
    let texts = [
        records::table(2500, &mut below),
        records::xml(900, &mut below),
        records::log(3000, &mut below),
    ];
    let alone = texts.each_ref().map(|text| size(text.as_bytes(), &at_level(3)));
    let tar = texts.each_ref().map(|text| member("file", text)).concat();
    assert!(10 * size(&tar, &at_level(3)) < 11 * alone.iter().sum::<usize>());

    // pg_dump's custom format puts a sign and a length of four bytes before each row.
    let table = texts[0].replace(',', "\t");
    let framed = |row: &str| [&[0][..], &(row.len() as u32).to_le_bytes(), row.as_bytes()].concat();
    let dump = Vec::from_iter(table.split_inclusive('\n').flat_map(framed));
    assert!(10 * size(&dump, &at_level(3)) < 12 * alone[0]);
}
