//! Tables and lists of strings: choosing a form for each, and writing it.

mod columns;
mod numeric;
mod table;

use self::columns::Naming;
use crate::entropy::{Full, Sink};
use crate::error::Fault;
use crate::kernels::Kernel;
use crate::transform::records::encode::arrays::{ArrayWriter, Choice};
use crate::transform::records::encode::distinct::{Distinct, Interner};
use crate::transform::records::encode::spelling::Numbers;
use crate::transform::records::format::{
    Budget, ListKind, MAX_DEPTH, SLACK, Span, append, exact_digits,
};
use crate::transform::records::split::{Rows, Splitter, Subfields, Text, TooManyFields, pad};

/// Why a part was not written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rejection {
    /// It would not be shorter than its text.
    NoGain,
    /// It holds more than a part may, though half of it might not.
    TooLarge,
}

impl From<Full> for Rejection {
    fn from(_: Full) -> Self {
        Self::NoGain
    }
}

/// The budget is the only source of faults here.
impl From<Fault> for Rejection {
    fn from(_: Fault) -> Self {
        Self::TooLarge
    }
}

impl From<TooManyFields> for Rejection {
    fn from(_: TooManyFields) -> Self {
        Self::TooLarge
    }
}

/// The strings that stay text.
#[derive(Default)]
pub struct Heap {
    pub bytes: Vec<u8>,
    /// Where a long list starts or ends, since it is worth a code of its own.
    pub cuts: Vec<usize>,
}

pub struct Writer<'a, 'b> {
    pub kernel: Kernel,
    pub sink: &'a mut Sink<'b>,
    pub budget: Budget,
    pub splitter: &'a mut Splitter,
    pub interner: &'a mut Interner,
    pub arrays: &'a mut ArrayWriter,
    pub heap: &'a mut Heap,
}

impl Writer<'_, '_> {
    /// Starts a list of `len` strings.
    fn begin(&mut self, kind: ListKind, len: usize) -> Result<(), Rejection> {
        self.budget.take_list(len)?;
        Ok(self.sink.put(&[kind as u8])?)
    }
}

/// Where a list stands.
#[derive(Clone, Copy)]
struct Context {
    pub depth: usize,
    /// The ways in which its strings may still be split, the finest first.
    pub splits: &'static [Subfields],
}

impl Context {
    /// That of a column of a table at `depth`.
    pub fn in_table(depth: usize, naming: Naming) -> Self {
        let splits: &[_] = match naming {
            Naming::Context => &[Subfields::Digits],
            _ => &[Subfields::Digits, Subfields::Words],
        };
        Self { depth: depth + 1, splits }
    }

    /// That of a list within this one.
    pub fn inner(self) -> Self {
        Self { depth: self.depth + 1, ..self }
    }

    /// Whether it is too deep to hold lists within lists.
    pub fn is_deep(self) -> bool {
        self.depth + 2 > MAX_DEPTH
    }
}

/// In shorter lists, a nested table costs more in heads than it saves.
const SHORTEST_SPLIT: usize = 32;

/// Shorter lists stay text, which needs no array.
const SHORTEST: usize = 6;

impl Writer<'_, '_> {
    /// Writes a list that is not empty.
    fn list(&mut self, text: Text<'_>, list: &[Span], context: Context) -> Result<(), Rejection> {
        if list.len() < SHORTEST || context.is_deep() {
            return self.text_list(text, list);
        }
        let is_fast = !self.arrays.effort.tries();
        let varies = |interner: &mut Interner, len: usize| {
            let probe = &list[list.len() / 4..][..len.min(list.len() / 4)];
            is_fast
                && probe.len() >= 16
                && 16 * interner.strings_and_ids(text.padded, probe).0.len() >= 15 * probe.len()
        };
        // The fast effort skips the search for repeated strings where a sample has few of them, or
        // where they are small integers, which a dictionary would not shorten.
        let are_small = is_fast && are_small_integers(text, list);
        let differ = !are_small
            && varies(self.interner, 32)
            && (list.len() < 256 || varies(self.interner, 256));
        if (are_small || differ)
            && let Some(numbers) = Numbers::read(text.padded, list, self.kernel)
        {
            return self.plain_numbers(text, list, numbers, context);
        }
        if differ && list.len() >= 1024 && varies(self.interner, 1024) {
            return self.unique_list(text, list, context);
        }
        let distinct = self.interner.distinct(text.padded, list);
        if let Some(numbers) = Numbers::read(text.padded, &distinct.strings, self.kernel) {
            return self.numeric_list(text, list, distinct, numbers, context);
        }
        if 8 * distinct.strings.len() > 7 * list.len() {
            return self.unique_list(text, list, context);
        }
        let choice = self.arrays.plan_ids(&distinct);
        self.dictionary(text, distinct, choice, None, context)
    }

    /// Writes a list as the ids of `distinct` and its strings, which may be `numbers`.
    fn dictionary(
        &mut self,
        text: Text<'_>,
        distinct: Distinct,
        choice: Choice,
        numbers: Option<Numbers>,
        context: Context,
    ) -> Result<(), Rejection> {
        self.begin(ListKind::Dictionary, distinct.ids.len())?;
        self.sink.put_varint(distinct.strings.len())?;
        let (entries, context) = (self.ids(distinct, choice)?, context.inner());
        match numbers {
            _ if entries.len() < SHORTEST || context.is_deep() => self.text_list(text, &entries),
            Some(numbers) => self.plain_numbers(text, &entries, numbers, context),
            None => self.unique_list(text, &entries, context),
        }
    }

    /// Writes strings that are not numbers and seldom repeat.
    fn unique_list(
        &mut self,
        text: Text<'_>,
        list: &[Span],
        context: Context,
    ) -> Result<(), Rejection> {
        let mut rows = Rows::default();
        let mut splits = context.splits.iter().copied();
        let Some(subfields) =
            splits.find(|&subfields| self.splits_well(text, list, subfields, &mut rows))
        else {
            return self.text_list(text, list);
        };
        let mut joined = Vec::new();
        let text_len = join(text, list, &mut joined) - list.len();
        pad(&mut joined);
        let text = Text { padded: &joined, ..text };
        self.splitter.strings(text, subfields, &mut rows)?;

        self.begin(ListKind::Table, list.len())?;
        self.budget.take_text(text_len, 1)?;
        self.sink.put_varint(text_len)?;
        self.table(text, &rows, Naming::Context, &mut Vec::new(), context.depth)
    }

    /// Whether a sample has few skeletons, with a good share of the bytes in fields.
    fn splits_well(
        &mut self,
        text: Text<'_>,
        list: &[Span],
        subfields: Subfields,
        rows: &mut Rows,
    ) -> bool {
        const SAMPLE_LEN: usize = 48;
        if list.len() < SHORTEST_SPLIT {
            return false;
        }
        let sample: Vec<_> = list.iter().copied().step_by((list.len() / SAMPLE_LEN) | 1).collect();
        let mut joined = Vec::new();
        let len = join(text, &sample, &mut joined) - sample.len();
        pad(&mut joined);
        if self.splitter.strings(Text { padded: &joined, ..text }, subfields, rows).is_err() {
            return false;
        }
        let in_fields: usize = rows.fields.iter().map(|field| field.len as usize).sum();
        let skeletons = self.interner.strings_and_ids(&rows.skeletons, &rows.records).0;
        let left: usize = skeletons.iter().map(|skeleton| skeleton.len as usize).sum();
        let is_whole = 16 * in_fields > 15 * len && rows.fields.len() <= sample.len();
        !is_whole && 2 * skeletons.len() <= sample.len() && 2 * in_fields >= left.max(sample.len())
    }

    fn text_list(&mut self, text: Text<'_>, list: &[Span]) -> Result<(), Rejection> {
        self.begin(ListKind::Text, list.len())?;
        self.budget.take_text(list.iter().map(|span| span.len as usize + 1).sum(), 1)?;
        let start = self.heap.bytes.len();
        let end = join(text, list, &mut self.heap.bytes);
        if end - start >= self.arrays.effort.own_chunk_len {
            self.heap.cuts.extend([start, end]);
        }
        Ok(())
    }
}

/// Whether a few strings from all over `list` have one to four digits and nothing else.
fn are_small_integers(text: Text<'_>, list: &[Span]) -> bool {
    let is_small = |span: &Span| {
        (1..=4).contains(&span.len)
            && exact_digits(text.padded, span.start as usize, span.len as usize).is_some()
    };
    list.iter().step_by(list.len().div_ceil(8)).all(is_small)
}

/// Adds the strings of `list` to `out`, each followed by the unused byte. Returns its new length.
fn join(text: Text<'_>, list: &[Span], out: &mut Vec<u8>) -> usize {
    let mut at = out.len();
    out.resize(at + list.iter().map(|span| span.len as usize + 1).sum::<usize>() + SLACK, 0);
    for &span in list {
        at = append(text.padded, span, out, at) + 1;
        out[at - 1] = text.unused;
    }
    out.truncate(at);
    at
}
