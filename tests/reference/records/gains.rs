//! Where records are taken, and what they save.

use super::samples::{at_level, each_kind, has_records, share, size};
use crate::common::{self, Dice};

#[test]
fn each_kind_shrinks_and_no_level_undoes_a_lower_one() {
    for text in each_kind(1500, 1) {
        assert!(share(&text, 3) < 0.6, "{} of {}", share(&text, 3), &text[..80]);
        let sizes = Vec::from_iter((2..=9).map(|level| size(text.as_bytes(), &at_level(level))));
        assert!(sizes.is_sorted_by(|lower, higher| *higher <= lower + lower / 50), "{sizes:?}");
    }
}

#[test]
fn the_option_and_the_fastest_levels_leave_records_out() {
    let [table, ..] = each_kind(500, 2);
    let takes_records = |options| has_records(&hufz::compress(table.as_bytes(), &options));
    for level in 1..=9 {
        assert_eq!(takes_records(at_level(level)), level >= 3);
        assert!(!takes_records(at_level(level).records(false)));
    }
}

#[test]
fn counting_costs_next_to_nothing() {
    let numbers = String::from_iter((0..1_000_000).map(|number| format!("{number}\n")));
    assert!(size(numbers.as_bytes(), &at_level(3)) <= 30_000);
}

/// Changes each line of `text`, which keeps its line break.
fn each_line(text: &str, mut change: impl FnMut(usize, &str) -> String) -> String {
    text.lines().enumerate().map(|(number, line)| change(number, line) + "\n").collect()
}

#[test]
fn files_as_people_save_them_gain_as_much() {
    const TRACE: &str = "java.io.IOException: closed\n\tat net.Pool.take(Pool.java:81)\n\tat \
                         net.Server.run(Server.java:204)";
    let [table, json, log] = each_kind(2500, 3);
    let quoted = |_, line: &str| format!("\"{}\"", line.replace(',', "\",\""));
    let ragged = |number, line: &str| match number % 23 {
        5 => line.rsplitn(3, ',').last().unwrap().to_owned(),
        11 => format!("{line},,"),
        _ => line.to_owned(),
    };
    let mut cases = vec![
        ("semicolons", &table, table.replace(',', ";")),
        ("decimal commas", &table, table.replace(',', ";").replace('.', ",")),
        ("tabs", &table, table.replace(',', "\t")),
        ("bars", &table, table.replace(',', "|")),
        ("quotes", &table, each_line(&table, quoted)),
        ("a quoted comma", &table, table.replace("San Juan", "\"San Juan, \"\"PR\"\"\"")),
        ("a title", &table, format!("Orders, March\nExported by sales\n\n{table}")),
        ("ragged rows", &table, each_line(&table, ragged)),
        ("stack traces", &log, log.replace("7 written", &format!("7 written\n{TRACE}"))),
    ];
    for clean in [&table, &json, &log] {
        let spaced =
            |number, line: &str| line.to_owned() + if number % 17 == 3 { "\n" } else { "" };
        cases.extend([
            ("CRLF", clean, clean.replace('\n', "\r\n")),
            ("a byte order mark", clean, format!("\u{FEFF}{clean}")),
            ("empty rows", clean, each_line(clean, spaced)),
            ("no final newline", clean, clean.trim_end().to_owned()),
        ]);
    }
    for (name, clean, saved) in cases {
        let (clean, saved) = (share(clean, 3), share(&saved, 3));
        assert!(saved <= 1.1 * clean, "{name}: {saved} against {clean}");
    }
}

#[test]
fn records_are_not_taken_where_matches_do_better() {
    let mut dice = Dice::new(4);
    let [table, _, log] = each_kind(1200, 4);
    let lines = Vec::from_iter(table.split_inclusive('\n'));
    let drawn = String::from_iter((0..5000).map(|_| dice.pick(&lines)));
    let prose = String::from_utf8(common::text(100_000, 4)).unwrap();
    let commented = each_line(&prose, |number, line| format!("{},{line},{line}", number % 7));
    for text in [table.repeat(5), log.repeat(5), drawn, commented] {
        for level in [3, 4, 6] {
            assert!(share(&text, level) <= 1.01, "level {level}: {}", &text[..80]);
        }
    }
}

#[test]
fn a_stretch_that_became_records_still_serves_for_matches() {
    let [_, json, _] = each_kind(8200, 5);
    let stretch = &json.as_bytes()[..1 << 20];
    let twice = [stretch, &stretch[..400_000]].concat();
    assert!(size(&twice, &at_level(6)) <= size(stretch, &at_level(6)) + 1000);
}
