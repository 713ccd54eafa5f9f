//! Kinds of data that compressors often get wrong, and the sizes that are right for them.

mod arrays;
mod choice;
mod order;
mod repeats;
mod small;

use crate::common::Dice;
use crate::support::{at_level, plain};

/// The size of the archive, which must restore `input`.
fn size(input: &[u8], level: u8) -> usize {
    let archive = hufz::compress(input, &at_level(level));
    assert!(hufz::decompress(&archive, &plain()).unwrap() == input, "level {level}");
    archive.len()
}

/// `count` runs of `filler`, each shorter than `longest` and ended by another byte.
fn runs(count: usize, longest: usize, filler: u8, seed: u64) -> Vec<u8> {
    let (mut dice, mut bytes) = (Dice::new(seed), Vec::new());
    for _ in 0..count {
        bytes.resize(bytes.len() + dice.below(longest), filler);
        bytes.push(filler ^ (1 + dice.below(255)) as u8);
    }
    bytes
}

/// Zeros, but for one byte in `rarity` that is 1.
fn flags(len: usize, rarity: usize, seed: u64) -> Vec<u8> {
    let mut dice = Dice::new(seed);
    (0..len).map(|_| u8::from(dice.below(rarity) == 0)).collect()
}

/// Words of `word_len` random bytes, drawn from a vocabulary of `words`.
fn babble(len: usize, words: usize, word_len: usize, seed: u64) -> Vec<u8> {
    let (mut dice, vocabulary) =
        (Dice::new(seed), crate::common::random(words * word_len, seed + 1));
    let word = || &vocabulary[dice.below(words) * word_len..][..word_len];
    std::iter::repeat_with(word).flatten().copied().take(len).collect()
}
