//! Patterns that are literal text.

use std::cmp::Reverse;

use super::Unit::{self, Char};
use super::units;
use crate::cli::grep::encoding::Locale;
use crate::cli::grep::pattern::case;

/// The engine is quick with a plain list this long, even without case.
const SHORT_LIST: usize = 32;
/// Keeps the groups within the engine's limit on nesting.
const MAX_DEPTH: usize = 32;

/// Whether `pattern` means the same with `-E` and `-G` as with `-F`.
pub fn is_plain(pattern: &[u8]) -> bool {
    !pattern.iter().any(|byte| br"\.[(|*+?{^$".contains(byte))
}

/// A regex that matches exactly `patterns`.
pub fn any_of(patterns: &[&[u8]], locale: Locale) -> String {
    list(patterns.iter().map(|pattern| units(pattern, locale)).collect())
}

/// The same for a search that ignores case. There the engine would try a long list word by word
/// at every place, so words that start alike share their start.
pub fn any_of_without_case(patterns: &[&[u8]], locale: Locale) -> String {
    let in_small_letters = |pattern| units(pattern, locale).into_iter().map(small).collect();
    let mut words: Vec<Vec<_>> = patterns.iter().copied().map(in_small_letters).collect();
    words.sort_unstable();
    words.dedup();
    tree(&words, 0, MAX_DEPTH)
}

/// The engine takes the first alternative that matches, and grep the longest.
fn list<W: AsRef<[Unit]>>(mut words: Vec<W>) -> String {
    words.sort_by_key(|word| Reverse(word.as_ref().len()));
    Vec::from_iter(words.iter().map(|word| text(word.as_ref()))).join("|")
}

/// Matches the rest of sorted, distinct `words`, which agree in their first `done` characters.
fn tree(words: &[Vec<Unit>], done: usize, depth: usize) -> String {
    if words.len() <= SHORT_LIST || depth == 0 {
        return list(words.iter().map(|word| &word[done..]).collect());
    }
    let (first, last) = (&words[0][done..], &words[words.len() - 1][done..]);
    let shared = first.iter().zip(last).take_while(|(a, b)| a == b).count();
    let fork = done + shared;
    // A word that ends at the fork sorts first, and must be tried last.
    let branches = words.chunk_by(|a, b| a.get(fork) == b.get(fork)).rev();
    let branches: Vec<_> = branches.map(|branch| tree(branch, fork, depth - 1)).collect();
    format!("{}(?:{})", text(&first[..shared]), branches.join("|"))
}

fn text(word: &[Unit]) -> String {
    word.iter().copied().map(Unit::as_atom).collect()
}

fn small(unit: Unit) -> Unit {
    match unit {
        Char(letter) => Char(case::small(letter)),
        _ => unit,
    }
}
