//! Recognising XML and HTML that hold data.

use super::{Sample, count};
use crate::transform::records::split::Dialect;

pub(super) fn dialect(sample: &mut Sample<'_>) -> Option<Dialect> {
    let has_tags = |window: &[u8]| {
        let [opens, closes] = [b'<', b'>'].map(|mark| count(window, |byte| byte == mark));
        opens > 0 && closes > 0 && opens.abs_diff(closes) <= 1
    };
    // Logs and tables may hold some tags too, but their lines start with something else.
    let is_markup = |line: &&&[u8]| matches!(line, [b'<' | b' ' | b'\t', ..]);
    let are_markup = |lines: &[&[u8]]| 2 * lines.iter().filter(is_markup).count() > lines.len();
    if !sample.most_windows(has_tags) || !sample.enough_lines().is_none_or(are_markup) {
        return None;
    }
    let after_equals = |quote: u8| {
        let pairs = sample.windows.iter().flat_map(|window| window.windows(2));
        pairs.filter(|pair| pair == &[b'=', quote]).count()
    };
    let quote = if after_equals(b'\'') > after_equals(b'"') { b'\'' } else { b'"' };
    sample.if_mostly_fields(Dialect::Markup { quote })
}
