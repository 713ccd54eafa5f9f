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
    Allowance, ListKind, MAX_DEPTH, SLACK, Span, append, exact_digits,
};
use crate::transform::records::split::{Crowded, Grain, Rows, Splitter, Text, pad};

/// Why a part was not written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GivenUp {
    /// It would not be shorter than its text.
    NoGain,
    /// It holds more than a part may, though half of it might not.
    TooMuch,
}

impl From<Full> for GivenUp {
    fn from(_: Full) -> Self {
        Self::NoGain
    }
}

/// The allowance is the only source of faults here.
impl From<Fault> for GivenUp {
    fn from(_: Fault) -> Self {
        Self::TooMuch
    }
}

impl From<Crowded> for GivenUp {
    fn from(_: Crowded) -> Self {
        Self::TooMuch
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
    pub allowance: Allowance,
    pub splitter: &'a mut Splitter,
    pub interner: &'a mut Interner,
    pub arrays: &'a mut ArrayWriter,
    pub heap: &'a mut Heap,
}

impl Writer<'_, '_> {
    /// Starts a list of `len` strings.
    fn begin(&mut self, kind: ListKind, len: usize) -> Result<(), GivenUp> {
        self.allowance.take_list(len)?;
        Ok(self.sink.put(&[kind as u8])?)
    }
}

/// Where a list stands.
#[derive(Clone, Copy)]
struct Context {
    pub depth: usize,
    /// The ways in which its strings may still be split, the finest first.
    pub grains: &'static [Grain],
}

impl Context {
    /// That of a column of a table at `depth`.
    pub fn in_table(depth: usize, naming: Naming) -> Self {
        let grains: &[_] = match naming {
            Naming::Context => &[Grain::Digits],
            _ => &[Grain::Digits, Grain::Words],
        };
        Self { depth: depth + 1, grains }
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

/// Shorter lists do not repay a table of their own.
const SHORTEST_SPLIT: usize = 32;

/// Shorter lists are text.
const SHORTEST: usize = 6;

impl Writer<'_, '_> {
    /// Writes a list that is not empty.
    fn list(&mut self, text: Text<'_>, list: &[Span], context: Context) -> Result<(), GivenUp> {
        if list.len() < SHORTEST || context.is_deep() {
            return self.text_list(text, list);
        }
        let is_hasty = !self.arrays.effort.tries();
        let varies = |interner: &mut Interner, len: usize| {
            let probe = &list[list.len() / 4..][..len.min(list.len() / 4)];
            is_hasty
                && probe.len() >= 16
                && 16 * interner.strings_and_ids(text.padded, probe).0.len() >= 15 * probe.len()
        };
        // Finding the strings that repeat is not worth its time where they are few, or cost little.
        let are_small = is_hasty && are_small_integers(text, list);
        let differ = !are_small
            && varies(self.interner, 32)
            && (list.len() < 256 || varies(self.interner, 256));
        if (are_small || differ)
            && let Some(numbers) = Numbers::read(text.padded, list, self.kernel)
        {
            return self.plain_numbers(text, list, numbers, context);
        }
        if differ && list.len() >= 1024 && varies(self.interner, 1024) {
            return self.wordy_list(text, list, context);
        }
        let distinct = self.interner.distinct(text.padded, list);
        if let Some(numbers) = Numbers::read(text.padded, &distinct.strings, self.kernel) {
            return self.numeric_list(text, list, distinct, numbers, context);
        }
        if 8 * distinct.strings.len() > 7 * list.len() {
            return self.wordy_list(text, list, context);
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
    ) -> Result<(), GivenUp> {
        self.begin(ListKind::Dictionary, distinct.ids.len())?;
        self.sink.put_varint(distinct.strings.len())?;
        let (entries, context) = (self.ids(distinct, choice)?, context.inner());
        match numbers {
            _ if entries.len() < SHORTEST || context.is_deep() => self.text_list(text, &entries),
            Some(numbers) => self.plain_numbers(text, &entries, numbers, context),
            None => self.wordy_list(text, &entries, context),
        }
    }

    /// Writes strings that are not numbers and seldom repeat.
    fn wordy_list(
        &mut self,
        text: Text<'_>,
        list: &[Span],
        context: Context,
    ) -> Result<(), GivenUp> {
        let mut rows = Rows::default();
        let mut grains = context.grains.iter().copied();
        let Some(grain) = grains.find(|&grain| self.splits_well(text, list, grain, &mut rows))
        else {
            return self.text_list(text, list);
        };
        let mut joined = Vec::new();
        let text_len = join(text, list, &mut joined) - list.len();
        pad(&mut joined);
        let text = Text { padded: &joined, ..text };
        self.splitter.strings(text, grain, &mut rows)?;

        self.begin(ListKind::Table, list.len())?;
        self.allowance.take_text(text_len, 1)?;
        self.sink.put_varint(text_len)?;
        self.table(text, &rows, Naming::Context, &mut Vec::new(), context.depth)
    }

    /// Whether a sample has few skeletons, with a good share of the bytes in fields.
    fn splits_well(
        &mut self,
        text: Text<'_>,
        list: &[Span],
        grain: Grain,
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
        if self.splitter.strings(Text { padded: &joined, ..text }, grain, rows).is_err() {
            return false;
        }
        let in_fields: usize = rows.fields.iter().map(|field| field.len as usize).sum();
        let skeletons = self.interner.strings_and_ids(&rows.skeletons, &rows.records).0;
        let left: usize = skeletons.iter().map(|skeleton| skeleton.len as usize).sum();
        let is_whole = 16 * in_fields > 15 * len && rows.fields.len() <= sample.len();
        !is_whole && 2 * skeletons.len() <= sample.len() && 2 * in_fields >= left.max(sample.len())
    }

    fn text_list(&mut self, text: Text<'_>, list: &[Span]) -> Result<(), GivenUp> {
        self.begin(ListKind::Text, list.len())?;
        self.allowance.take_text(list.iter().map(|span| span.len as usize + 1).sum(), 1)?;
        let start = self.heap.bytes.len();
        let end = join(text, list, &mut self.heap.bytes);
        if end - start >= self.arrays.effort.own_piece_len {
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
