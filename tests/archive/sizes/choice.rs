//! Inputs that look like records or arrays, but whose repeats lie too far apart for a sample to
//! show them. The bounds are what `zstd -3` makes of such inputs.

use super::size;
use crate::common::Dice;

fn assert_at_most(bound: usize, input: impl AsRef<[u8]>) {
    let size = size(input.as_ref(), 3);
    assert!(size <= bound, "{size} bytes");
}

/// `count` rows, each of `columns` values that are joined by commas.
fn rows(count: usize, columns: usize, mut value: impl FnMut() -> String) -> Vec<String> {
    (0..count).map(|_| Vec::from_iter((0..columns).map(|_| value())).join(",")).collect()
}

#[test]
fn rows_that_come_round_again() {
    let mut dice = Dice::new(1);
    let floats = rows(500, 12, || format!("0.{:06}", dice.below(1_000_000)));
    let line = |number: usize| format!("{},{}\n", number / 500, floats[number % 500]);
    assert_at_most(125_666, String::from_iter((0..90_000).map(line)));

    let integers = rows(1500, 40, || dice.below(1000).to_string());
    let line = |number: usize| format!("{number},{}\n", integers[number % 1500]);
    assert_at_most(146_380, String::from_iter((0..19_000).map(line)));
}

#[test]
fn long_rows_in_random_order() {
    let mut dice = Dice::new(2);
    let rows = rows(2000, 60, || dice.below(1_000_000).to_string());
    let lines = (0..50_000).flat_map(|_| [&rows[dice.below(2000)], ",\n"]);
    assert_at_most(2_285_863, String::from_iter(lines));
}

#[test]
fn ids_that_refer_to_each_other() {
    let mut dice = Dice::new(3);
    let ids = rows(20_000, 1, || {
        let hex = format!("{:016x}{:016x}", dice.roll(), dice.roll());
        [&hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..]].join("-")
    });
    let line = |time| {
        let [id, parent] = [(); 2].map(|()| &ids[dice.below(ids.len())]);
        format!("{{\"id\": \"{id}\", \"parent\": \"{parent}\", \"t\": {time}}}\n")
    };
    assert_at_most(1_446_646, String::from_iter((0..60_000).map(line)));
}

#[test]
fn doubles_from_a_limited_set() {
    let mut dice = Dice::new(4);
    let values = Vec::from_iter((0..30_000).map(|_| (dice.roll() >> 11) as f64 / 2f64.powi(53)));
    let bytes = (0..1_000_000).flat_map(|_| values[dice.below(values.len())].to_le_bytes());
    assert_at_most(3_880_126, Vec::from_iter(bytes));
}
