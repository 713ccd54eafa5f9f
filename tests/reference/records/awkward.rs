//! Every text comes back exactly, however its fields and lines are spelled.

use hufz::{Encoder, Kernel};

use super::samples::{at_level, each_kind, has_records};
use crate::common::{Dice, records, sweep};
use crate::decoders::assert_restores;

#[rustfmt::skip]
const FIELDS: [&str; 56] = [
    "", "0", "00", "007", "-0", "-0.0", "+5", "-", ".", "5.", ".5", "-.5", "0.50", "1.000", "00.10",
    "1e5", "6.02E+23", "1e-07", "1,5", "1.2.3", "--4", " 12", "12 ", "0x1F", "NaN", "٣٤",
    "4611686018427387903", "4611686018427387904", "-4611686018427387903", "9223372036854775807",
    "-9223372036854775808", "18446744073709551616", "0.0000000000000000000001",
    "0.00000000000000000000001", "0000000000000000000", "00000000000000000000", "99999999.99999999",
    "2024-13-45T99:99:99Z", "\"", "\"a,b\"", "\\", "\\\"", "\r", "\"two\nlines\"",
    "<", ">", "</a", "<b c=\"", "'", "),(", "k: v", "=", "Feb 30 2023", "0xg", "-0.00000000000000000", "inf",
];

/// Makes the fields of one column.
type Column = Box<dyn FnMut(&mut Dice) -> String>;

fn digits(count: usize, dice: &mut Dice) -> String {
    (0..count).map(|_| char::from(b'0' + dice.below(10) as u8)).collect()
}

fn column(dice: &mut Dice) -> Column {
    let (width, places) = (1 + dice.below(21), dice.below(24));
    let (prefix, suffix) = dice.pick(&[("", ""), ("", ""), ("\"", "\""), ("$", ""), ("", " ms")]);
    let mut value = dice.roll() as i64 >> dice.below(64);
    let step = dice.pick(&[1, 1, 1000, -7, 1 << 40]);
    let words = Vec::from_iter((0..1 + dice.below(40)).map(|_| dice.pick(&FIELDS).repeat(2)));
    let mut bare: Column = match dice.below(16) {
        0 => Box::new(move |dice| digits(width, dice)),
        1 => Box::new(move |dice| format!("{}.{}", digits(width % 4, dice), digits(places, dice))),
        2 => Box::new(move |dice| format!("-0.{}", digits(dice.below(places + 1), dice))),
        3 => Box::new(move |dice| ((dice.roll() as i64 >> (3 * width)) as f64 / 1e3).to_string()),
        4 => {
            Box::new(move |dice| format!("{}:{}/{}", digits(2, dice), digits(width, dice), places))
        }
        5 => Box::new(move |dice| words[dice.below(words.len())].clone()),
        6 => Box::new(move |dice| format!("{:x}-{}", dice.below(1 << width), dice.below(999))),
        7 => Box::new(move |dice| format!("{:#0width$X}", dice.roll() >> (2 * places))),
        8 => Box::new(|dice| records::uuid(|bound| dice.below(bound))),
        9 => {
            Box::new(move |dice| records::with_17_digits((1 + dice.below(1 << width)) as f64 / 1e3))
        }
        10 => Box::new(move |dice| format!("{:.places$}", (dice.below(9999) as f64 - 99.0) / 1e2)),
        11 => Box::new(move |dice| format!("{:width$.1}", dice.below(1 << 12) as f64 / 8.0 - 9.0)),
        12 => Box::new(move |dice| {
            let (weekday, month, day, year) = records::days().nth(dice.below(400)).unwrap();
            match places % 3 {
                0 => format!(
                    "{} {} {day:2} {}:07:{:02} +0100 {year}",
                    &weekday[..3],
                    &month[..3],
                    dice.below(25),
                    dice.below(61)
                ),
                1 => format!("{day}-{month}-{:02}", year % 100),
                _ => format!(
                    "{}/{day}/{year} {}:30 {}M",
                    dice.below(14),
                    dice.below(13),
                    dice.pick(&["A", "P"])
                ),
            }
        }),
        _ => Box::new(move |dice| {
            value = value.wrapping_add(step * dice.below(3) as i64);
            format!("{value:0width$}")
        }),
    };
    Box::new(move |dice| format!("{prefix}{}{suffix}", bare(dice)))
}

/// Records of random columns in a random syntax, with strays among them, and cut at both ends.
fn awkward_text(dice: &mut Dice) -> Vec<u8> {
    let mut columns = Vec::from_iter((0..1 + dice.below(7)).map(|_| column(dice)));
    let (syntax, rarity) = (dice.below(15), dice.pick(&[5, 40, 400, 100_000]));
    let line_end = dice.pick(&["\n", "\n", "\r\n"]);
    let (mut text, len) = (Vec::new(), 5000 + dice.below(20_000));
    for row in 0.. {
        let mut fields = vec![(1000 + 3 * row).to_string(), (7 * row).to_string()];
        fields.extend(columns.iter_mut().map(|column| match dice.below(4 * rarity) {
            0 => digits(100, dice),
            1..4 => dice.pick(&FIELDS).to_owned(),
            _ => column(dice),
        }));
        // A column that repeats another, with changes.
        fields.push(format!("see_{}", fields[2].replace(' ', "_")));
        if dice.below(rarity) == 0 {
            fields.resize(dice.below(3 * fields.len()), String::new());
        }
        let named = fields.iter().enumerate();
        let line = match syntax {
            0..5 => fields.join([",", ";", "\t", "|", " "][syntax]),
            5 => named.map(|(at, field)| format!("step{} took {field} ", "s".repeat(at))).collect(),
            6 | 7 => {
                let members =
                    String::from_iter(named.map(|(at, field)| format!("\"k{at}\":{field},")));
                format!("{{{members}\"end\":[]}}")
            }
            8 => named.map(|(at, field)| format!(" <k{at} n=\"{row}\">{field}</k{at}>")).collect(),
            9 => named
                .map(|(at, field)| {
                    format!("{}k{at}: {field}{line_end}", ["- ", "  ", "\t"][at % 3])
                })
                .collect(),
            10 => format!("@{}", fields.join(line_end)),
            11 => format!("('{}')", fields.join("','")),
            12 => fields.iter().map(|field| format!("{field:>26.26}")).collect(),
            13 => format!(
                "{row}\tgene\t{}",
                String::from_iter(named.map(|(at, field)| format!("k{at}={field};")))
            ),
            _ => String::from_iter(named.map(|(at, field)| format!("{row}:{at}:{field:.6}\t")))
                .repeat(12),
        };
        text.extend(line.bytes());
        text.extend(if matches!(syntax, 7 | 11) { "," } else { line_end }.bytes());
        if text.len() >= len {
            break;
        }
    }
    for _ in 0..dice.below(3) * 8 {
        let at = dice.below(len);
        text[at] = dice.below(256) as u8;
    }
    text[dice.below(100)..len].to_vec()
}

/// Checks all kernels and decoders on `text`, and tells whether it became records.
fn round_trip(name: &str, text: &[u8], level: u8) -> bool {
    let archive = hufz::compress(text, &at_level(level));
    assert_restores(name, &archive, text);
    for kernel in Kernel::available().skip(1) {
        assert!(hufz::compress(text, &at_level(level).kernel(kernel)) == archive, "{name}");
    }
    has_records(&archive)
}

#[test]
fn awkward_records_come_back() {
    let taken = Vec::from_iter(sweep(0..6000, 50).map(|seed| {
        let text = awkward_text(&mut Dice::new(seed));
        round_trip(&format!("seed {seed}"), &text, [3, 3, 4, 6, 8][seed as usize % 5])
    }));
    let count = taken.iter().filter(|&&taken| taken).count();
    assert!(5 * count > 2 * taken.len(), "only {count} of {} became records", taken.len());
}

#[test]
fn every_byte_value_may_stand_in_a_field() {
    for text in each_kind(400, 1) {
        let (early, late) = text.as_bytes().split_at(300);
        // The encoder needs one control byte that the text lacks, and any will do.
        for absent in [0, 1, 0x1F] {
            let others = Vec::from_iter((0..=255).filter(|&byte| byte != absent));
            assert!(round_trip("all but one", &[early, &others, late].concat(), 3));
        }
        round_trip("all", &[early, &Vec::from_iter(0..=255), late].concat(), 3);
    }
}

#[test]
fn a_line_may_be_longer_than_a_block() {
    let [table, json, _] = each_kind(9000, 2);
    let one_line = json.replace('\n', ",");
    assert!(one_line.len() > 1 << 20 && round_trip("JSON", one_line.as_bytes(), 3));
    for filling in ["7", "7,", "\""] {
        let line = filling.repeat((1 << 20) / filling.len());
        let archive =
            hufz::compress([&table, &line, &table[..9000]].concat().as_bytes(), &at_level(3));
        let restored = hufz::decompress(&archive, &Default::default()).unwrap();
        assert!(restored == [&table, &line, &table[..9000]].concat().as_bytes());
    }
}

#[test]
fn blocks_may_cut_lines_and_numbers() {
    for text in each_kind(1500, 3) {
        let mut encoder = Encoder::new(Vec::new(), &at_level(3));
        for block in text.as_bytes().chunks(5003) {
            std::io::Write::write_all(&mut encoder, block).unwrap();
            std::io::Write::flush(&mut encoder).unwrap();
        }
        let archive = encoder.finish().unwrap();
        assert_restores("short blocks", &archive, text.as_bytes());
        assert!(has_records(&archive));
    }
}

#[test]
fn more_fields_than_a_part_holds_make_more_parts() {
    let mut dice = Dice::new(4);
    let mut digit = || dice.below(10);
    let sparse = String::from_iter((0..4000).map(|row| format!("{row},{:0200},0,0\n", 0)));
    let mut dense = String::new();
    for row in 0..50_000 {
        dense += &format!("{row},{},{},{}\n", digit(), digit(), row % 7);
    }
    // In the second text the crowd is away from the middle, where the encoder counts fields.
    for text in [dense.clone(), [&dense[..480_000], &sparse[..560_000]].concat()] {
        let archive = hufz::compress(text.as_bytes(), &at_level(3));
        assert!(hufz::decompress(&archive, &Default::default()).unwrap() == text.as_bytes());
        assert!(has_records(&archive));
    }
}
