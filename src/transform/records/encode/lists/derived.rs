//! Columns that repeat an earlier one with small changes, as a page's address does its title.

use super::{Context, Writer, joined, total_len};
use crate::transform::records::encode::Rejection;
use crate::transform::records::format::{
    Affix, Alignment, Derivation, Link, ListKind, SLACK, Span,
};
use crate::transform::records::split::{Text, unused_byte};

/// Shorter lists are not worth the search.
const SHORTEST_LIST: usize = 128;

/// A shorter string is not worth a marker.
const SHORTEST_STRING: usize = 5;

/// A longer string is neither searched nor sought, which keeps the time for each row constant.
const LONGEST_STRING: usize = 256;

/// The rows on which a source is judged.
const SAMPLE_LEN: usize = 12;

/// An earlier column of the same table.
#[derive(Clone, Copy)]
pub(super) struct Column<'a> {
    pub text: &'a [u8],
    pub list: &'a [Span],
    pub origins: &'a [u32],
}

impl Column<'_> {
    /// The string that goes with `row` of a list with these `origins`.
    fn string(&self, row: usize, origins: &[u32], alignment: Alignment) -> &[u8] {
        let row = match alignment {
            Alignment::Row => row,
            _ => alignment.rows(&origins[row..], self.origins).next().unwrap_or(0),
        };
        self.list[row].of(self.text)
    }
}

/// Where the strings of a list come from.
#[derive(Clone, Copy)]
pub(super) struct Source {
    link: Link,
    derivation: Derivation,
}

impl Writer<'_, '_> {
    /// The earlier column whose strings make up most of a sample of `list`, if any does much of it.
    pub(super) fn find_source(
        &self,
        text: Text<'_>,
        list: &[Span],
        context: Context<'_>,
    ) -> Option<Source> {
        let is_wordy = |string: &[u8]| {
            (SHORTEST_STRING..=LONGEST_STRING).contains(&string.len())
                && string.iter().filter(|it| it.is_ascii_alphabetic()).nth(1).is_some()
        };
        let has_words =
            |text, list: &[Span]| (1..4).any(|at| is_wordy(list[list.len() * at / 4].of(text)));
        if list.len() < SHORTEST_LIST || context.columns.is_empty() || !has_words(text.padded, list)
        {
            return None;
        }
        let (origins, rows) =
            (context.site.origins, (1..list.len()).step_by(list.len() / SAMPLE_LEN));
        let own = |row: usize| list[row].of(text.padded);
        let links =
            context.columns.iter().rev().zip(1..).take(4 * self.arrays.effort.derived_reach);
        let links = links.filter(|(column, _)| has_words(column.text, column.list));
        let judged = links.take(self.arrays.effort.derived_reach).filter_map(|(column, back)| {
            let alignment = match column.list.len().checked_sub(list.len()) {
                Some(0 | 1) => Alignment::Row,
                _ if !origins.is_empty() => Alignment::Preceding,
                _ => return None,
            };
            let pairs = rows.clone().map(|row| (column.string(row, origins, alignment), own(row)));
            let derivation = pairs
                .clone()
                .take(SAMPLE_LEN / 2)
                .filter_map(|(model, own)| derivation(model, own))
                .max_by_key(|it| it.to.bytes() != [it.from])?;
            let found = pairs.filter_map(|(model, own)| find(&derivation, model, own));
            Some((
                found.map(|(_, len)| len).sum::<usize>(),
                Source { link: Link { back, alignment }, derivation },
            ))
        });
        let (covered, source) = judged.max_by_key(|&(covered, _)| covered)?;
        let share = if context.tries_forms { 6 } else { 2 };
        (share * covered > rows.map(|row| own(row).len()).sum()).then_some(source)
    }

    /// Writes `list` with a marker in place of what comes from `source`.
    pub(super) fn derived_list(
        &mut self,
        text: Text<'_>,
        list: &[Span],
        Source { link, derivation }: Source,
        context: Context<'_>,
    ) -> Result<(), Rejection> {
        let text_len = total_len(list);
        let for_marked = context.holding(text_len + SLACK + size_of_val(list))?;
        let Some(marker) = unused_byte(&joined(text, list)) else {
            return self.underived_list(text, list, context);
        };
        let context = for_marked;
        let (mut marked, mut spans) =
            (Vec::with_capacity(text_len + SLACK), Vec::with_capacity(list.len()));
        let column = &context.columns[context.columns.len() - link.back];
        for (row, span) in list.iter().enumerate() {
            let (string, start) = (span.of(text.padded), marked.len());
            match find(
                &derivation,
                column.string(row, context.site.origins, link.alignment),
                string,
            ) {
                Some((at, len)) => {
                    marked.extend(&string[..at]);
                    marked.push(marker);
                    marked.extend(&string[at + len..]);
                }
                None => marked.extend(string),
            }
            spans.push(Span::between(start, marked.len()));
        }
        marked.extend([b' '; SLACK]);

        self.begin(ListKind::Derived, list.len())?;
        self.arrays.needs.budget.take_text(text_len, 1)?;
        self.arrays.needs.has_origins |= link.alignment != Alignment::Row;
        link.write(self.sink)?;
        self.sink.put(&[marker])?;
        derivation.write(self.sink)?;
        self.sink.put_varint(text_len)?;
        // Only a trial can tell whether a second source pays.
        let columns = if context.tries_forms { context.columns } else { &[] };
        self.list(Text { padded: &marked, ..text }, &spans, Context { columns, ..context.inner() })
    }
}

/// The place and the length of the derivation of `model` in `string`, if it is there.
fn find(derivation: &Derivation, model: &[u8], string: &[u8]) -> Option<(usize, usize)> {
    let mut derived = [0; LONGEST_STRING];
    let len = derivation.apply(model, &mut derived).filter(|&len| len >= SHORTEST_STRING)?;
    Some((position(&derived[..len], string)?, len))
}

fn position(sought: &[u8], string: &[u8]) -> Option<usize> {
    let string = &string[..string.len().min(LONGEST_STRING)];
    let first = sought.first()?;
    string.windows(sought.len()).position(|window| window[0] == *first && window == sought)
}

/// How `model` may have become part of `string`: without its quotation marks, and with something
/// else for the spaces between its words.
fn derivation(model: &[u8], string: &[u8]) -> Option<Derivation> {
    let trim = u8::from(matches!(model, [b'"', .., b'"'] | [b'\'', .., b'\'']));
    let mut words = model[trim.into()..model.len() - usize::from(trim)].split(|&byte| byte == b' ');
    let first = words.next()?;
    let rest = &string[position(first, string)? + first.len()..];
    let between =
        words.next().and_then(|second| Some(&rest[..1 + position(second, rest.get(1..)?)?]));
    Some(Derivation { trim, from: b' ', to: Affix::new(between.unwrap_or(b" "))? })
}
