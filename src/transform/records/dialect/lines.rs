//! Recognising texts whose lines have a label and one field.

use super::{Sample, first_lines};
use crate::transform::records::split::{Dialect, Label, key_and_value, without_indentation};

/// YAML, settings and headers: most lines start with a key, and no key starts most lines.
pub(super) fn keys(sample: &mut Sample<'_>) -> Option<Dialect> {
    let lines = sample.enough_lines()?;
    let is_name = |key: &&[u8]| {
        key.first().is_some_and(|first| !first.is_ascii_digit())
            && key.iter().all(|byte| byte.is_ascii_alphanumeric() || b"_-./$\"'".contains(byte))
    };
    let key = |line| Some(key_and_value(without_indentation(line))?.0.trim_ascii_end());
    let mut keys: Vec<_> = lines.iter().copied().filter_map(key).filter(is_name).collect();
    keys.sort_unstable();
    let commonest = keys.chunk_by(|a, b| a == b).map(<[_]>::len).max()?;
    // The levels of a log look like keys, but one of them stands out.
    if 2 * keys.len() < lines.len() || 5 * commonest > 2 * keys.len() + 5 {
        return None;
    }
    sample.if_mostly_fields(Dialect::Lines(Label::Key))
}

/// Records of a fixed number of lines, one of which starts with a mark, as in FASTQ.
pub(super) fn cycle(sample: &mut Sample<'_>) -> Option<Dialect> {
    const MOST_LINES: usize = 8;
    let text = &sample.text[sample.text.len() / 4..];
    let firsts: Vec<u8> = first_lines(text, b'\n', 8 * MOST_LINES).map(|line| line[0]).collect();
    let marks_records = |lines: usize, first: usize| {
        let is_mark = |byte: &&u8| **byte == firsts[first];
        let records = (firsts.len() - first).div_ceil(lines);
        firsts[first].is_ascii_punctuation()
            && firsts[first..].iter().step_by(lines).all(|byte| is_mark(&byte))
            && 2 * firsts.iter().filter(is_mark).count() <= 3 * records
    };
    let mut periods = 2..=MOST_LINES.min(firsts.len() / 6);
    let lines = periods.find(|&lines| (0..lines).any(|first| marks_records(lines, first)))?;
    Some(Dialect::Lines(Label::Place { lines }))
}

/// Lines of one length, in which fields are padded with spaces.
pub(super) fn fixed_columns(sample: &mut Sample<'_>) -> Option<Dialect> {
    /// The stretches of two or more spaces that a line must have.
    const FEWEST_PADDED: usize = 2;
    let lines = sample.enough_lines()?;
    let mut lens: Vec<_> = lines.iter().map(|line| line.len()).collect();
    lens.sort_unstable();
    let usual = lens.chunk_by(|a, b| a == b).max_by_key(|alike| alike.len())?;
    let is_padded = |line: &&&[u8]| {
        let padded = line.windows(3).filter(|it| matches!(it, [b' ', b' ', b'!'..=u8::MAX]));
        line.len() == usual[0] && padded.count() >= FEWEST_PADDED
    };
    let are_most = |count: usize| 4 * count >= if sample.is_lenient { 1 } else { 3 } * lines.len();
    (are_most(usual.len()) && are_most(lines.iter().filter(is_padded).count()))
        .then_some(Dialect::Lines(Label::Word))
}
