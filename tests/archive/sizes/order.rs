//! No level is 2% larger than a lower one.

use super::{babble, flags, runs, size};
use crate::common::{Dice, numeric, records, skewed, text};

fn assert_in_order(name: &str, input: &[u8]) {
    let sizes: [usize; 9] = std::array::from_fn(|index| size(input, index as u8 + 1));
    for (index, size) in sizes.iter().enumerate() {
        let is_in_order = sizes[..index].iter().all(|lower| 100 * size < 102 * lower);
        assert!(is_in_order, "{name}: levels 1 to 9 make {sizes:?}");
    }
}

#[test]
fn on_text() {
    for len in [300, 4000, 65_536, 65_537, 300_000] {
        assert_in_order(&format!("{len} bytes of text"), &text(len, 1));
    }
    assert_in_order("letters", &skewed(100_000, 2));
    assert_in_order("words of noise", &babble(200_000, 2000, 17, 3));
}

#[test]
fn on_records() {
    let mut dice = Dice::new(4);
    assert_in_order("a table", records::table(1500, |bound| dice.below(bound)).as_bytes());
    assert_in_order("JSON", records::json_lines(1000, |bound| dice.below(bound)).as_bytes());
    assert_in_order("a log", records::log(1500, |bound| dice.below(bound)).as_bytes());
}

#[test]
fn on_numbers_runs_and_rare_flags() {
    assert_in_order("numbers", &numeric(200_000, 5));
    assert_in_order("runs", &runs(3000, 800, 0, 1));
    assert_in_order("flags", &flags(1_200_000, 500, 2));
}

/// The few literals between these long matches are all alike, which says nothing about the cost
/// of the matched bytes. Pruning once went by them, and dropped the matches.
#[test]
fn on_numbered_lines_that_come_round_again() {
    let mut dice = Dice::new(6);
    let mut row = || Vec::from_iter((0..40).map(|_| dice.below(1000).to_string())).join(",");
    let rows = Vec::from_iter((0..1500).map(|_| row()));
    let lines = (0..7000).map(|number| format!("{number},{}\n", rows[number % 1500]));
    assert_in_order("lines", String::from_iter(lines).as_bytes());
}
