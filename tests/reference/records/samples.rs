//! Clean texts, and their archives.

use hufz::{BlockKind, CompressOptions, Level};

use crate::common::{Dice, records};

/// A table, JSON lines and a log, of `count` records each.
pub fn each_kind(count: usize, seed: u64) -> [String; 3] {
    let mut dice = Dice::new(seed);
    [
        records::table(count, |bound| dice.below(bound)),
        records::json_lines(count, |bound| dice.below(bound)),
        records::log(count, |bound| dice.below(bound)),
    ]
}

pub fn at_level(level: u8) -> CompressOptions {
    CompressOptions::default().level(Level::new(level).unwrap()).threads(1)
}

pub fn has_records(archive: &[u8]) -> bool {
    hufz::list(std::io::Cursor::new(archive)).unwrap().blocks.contains_key(&BlockKind::Records)
}

/// The size of an archive, which is checked.
pub fn size(text: &[u8], options: &hufz::CompressOptions) -> usize {
    let archive = hufz::compress(text, options);
    assert!(hufz::decompress(&archive, &Default::default()).unwrap() == text);
    archive.len()
}

/// The size with records as a share of that without.
pub fn share(text: &str, level: u8) -> f64 {
    let [with, without] =
        [true, false].map(|allowed| size(text.as_bytes(), &at_level(level).records(allowed)));
    with as f64 / without as f64
}
