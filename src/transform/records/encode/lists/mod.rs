//! Tables and lists of strings: choosing a form for each, and writing it.
//!
//! Before a step allocates, it checks its need against the memory that its [`Context`] has left,
//! and it passes on a context less what it still holds. So the working memory has a bound for any
//! text.

mod columns;
mod derived;
mod numeric;
mod table;
mod unique;

use self::derived::Column;
use super::Rejection;
use super::arrays::{ArrayWriter, Choice, Site};
use super::distinct::{Distinct, Interner};
use super::spelling::Numbers;
use crate::entropy::Sink;
use crate::kernels::Kernel;
use crate::transform::records::format::{ListKind, MAX_DEPTH, SLACK, Span, append, exact_digits};
use crate::transform::records::split::{Limits, Splitter, Subfields, Text};

/// Shorter lists stay text, which needs no array.
const SHORTEST: usize = 6;

/// The strings that stay text.
#[derive(Default)]
pub struct Heap {
    /// The strings, and room for more. Its length never changes while a part is written.
    pub buffer: Vec<u8>,
    pub len: usize,
    /// The most that `len` may be.
    pub limit: usize,
    /// Where a long list starts or ends, since it is worth a code of its own.
    pub cuts: Vec<usize>,
}

/// The state of the part that is being written.
pub struct Writer<'a, 'b> {
    pub kernel: Kernel,
    pub sink: &'a mut Sink<'b>,
    /// Those of the part's own table, which no nested one may pass either.
    pub limits: Limits,
    pub splitter: &'a mut Splitter,
    pub interner: &'a mut Interner,
    pub arrays: &'a mut ArrayWriter,
    pub heap: &'a mut Heap,
}

/// Where a list stands, and what it may do.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    depth: usize,
    site: Site<'a>,
    /// The earlier columns of its table, if its rows are a column's.
    columns: &'a [Column<'a>],
    /// The ways in which its strings may still be split, the likeliest first.
    splits: &'static [Subfields],
    /// Whether its forms are written out and compared. Within such a trial they are not.
    tries_forms: bool,
    /// The bytes that it may allocate.
    memory: usize,
}

impl<'a> Context<'a> {
    /// That of a part's own table.
    pub fn of_part(site: Site<'a>, tries_forms: bool, memory: usize) -> Self {
        Self { depth: 0, site, columns: &[], splits: &[], tries_forms, memory }
    }

    /// That of a list within this one, which has the same rows.
    fn inner(self) -> Self {
        Self { depth: self.depth + 1, ..self }
    }

    /// That of a list within this one, which has other rows.
    fn detached(self) -> Self {
        Self { site: Site::default(), columns: &[], ..self.inner() }
    }

    /// Whether it is too deep to hold lists within lists.
    fn is_deep(self) -> bool {
        self.depth + 2 > MAX_DEPTH
    }

    /// The context while so many more `bytes` are allocated, if there is room for them.
    pub fn holding(self, bytes: usize) -> Result<Self, Rejection> {
        Ok(Self { memory: self.memory.checked_sub(bytes).ok_or(Rejection::TooLarge)?, ..self })
    }
}

impl Writer<'_, '_> {
    /// Starts a list of `len` strings.
    fn begin(&mut self, kind: ListKind, len: usize) -> Result<(), Rejection> {
        let needs = &mut self.arrays.needs;
        needs.budget.take_list(len)?;
        needs.revision = needs.revision.max(kind.revision());
        Ok(self.sink.put(&[kind as u8])?)
    }

    /// Has `write` write the smallest of `forms` if `context` allows trials, and else the first.
    fn write_smallest<'a, F: Copy>(
        &mut self,
        forms: &[F],
        context: Context<'a>,
        write: impl Fn(&mut Self, F, Context<'a>) -> Result<(), Rejection>,
    ) -> Result<(), Rejection> {
        /// The final LZ77 is stronger than that of trials, and sees the whole heap. It leaves about
        /// this percentage of their size.
        const TEXT_PERCENT: usize = 92;
        /// The percentage of a byte that a token in the pool takes.
        const POOL_PERCENT: usize = 50;
        if forms.len() == 1 || !context.tries_forms {
            return write(self, forms[0], context);
        }
        let (written, heap_len, cuts, mark) =
            (self.sink.len(), self.heap.len, self.heap.cuts.len(), self.arrays.mark());
        let size = |form: &F| {
            let is_written = write(self, *form, Context { tries_forms: false, ..context }).is_ok();
            let text = &self.heap.buffer[heap_len..self.heap.len];
            let size = (is_written && context.holding(Sink::room(text.len())).is_ok()).then(|| {
                let pooled = self.arrays.tokens.pool.len() - mark.pool_len;
                100 * (self.sink.len() - written)
                    + TEXT_PERCENT * self.arrays.size_of_text(text)
                    + POOL_PERCENT * pooled
            });
            self.sink.rewind(written);
            self.arrays.rewind(mark);
            self.heap.len = heap_len;
            self.heap.cuts.truncate(cuts);
            size.unwrap_or(usize::MAX)
        };
        let best = forms.iter().copied().min_by_key(size).unwrap_or(forms[0]);
        write(self, best, context)
    }

    /// Writes a list that is not empty.
    fn list(
        &mut self,
        text: Text<'_>,
        list: &[Span],
        context: Context<'_>,
    ) -> Result<(), Rejection> {
        if list.len() < SHORTEST || context.is_deep() {
            return self.text_list(text, list);
        }
        match self.find_source(text, list, context) {
            None => self.underived_list(text, list, context),
            source => {
                self.write_smallest(
                    &[source, None],
                    context,
                    |writer, source, context| match source {
                        Some(source) => writer.derived_list(text, list, source, context),
                        None => writer.underived_list(text, list, context),
                    },
                )
            }
        }
    }

    fn underived_list(
        &mut self,
        text: Text<'_>,
        list: &[Span],
        context: Context<'_>,
    ) -> Result<(), Rejection> {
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
            && let Some(numbers) = self.read_numbers(text, list, context)?
        {
            return self.plain_numbers(text, list, numbers, context);
        }
        if differ && list.len() >= 1024 && varies(self.interner, 1024) {
            return self.unique_list(text, list, context);
        }
        let distinct = self.distinct(text, list, context)?;
        if let Some(numbers) =
            self.read_numbers(text, &distinct.strings, context.holding(distinct.memory())?)?
        {
            return self.numeric_list(text, list, distinct, numbers, context);
        }
        let (count, len) = (distinct.strings.len(), list.len());
        let mostly_repeats = 8 * count <= 7 * len;
        if context.tries_forms && (len / 16..len - len / 64).contains(&count) {
            drop(distinct);
            return self.write_smallest(
                &[true, false],
                context,
                |writer, is_dictionary, context| match is_dictionary {
                    true => {
                        let distinct = writer.distinct(text, list, context)?;
                        writer.text_dictionary(text, distinct, context)
                    }
                    false => writer.unique_list(text, list, context),
                },
            );
        }
        if mostly_repeats {
            return self.text_dictionary(text, distinct, context);
        }
        drop(distinct);
        self.unique_list(text, list, context)
    }

    fn distinct(
        &mut self,
        text: Text<'_>,
        list: &[Span],
        context: Context<'_>,
    ) -> Result<Distinct, Rejection> {
        context.holding(Interner::MEMORY * list.len())?;
        Ok(self.interner.distinct(text.padded, list))
    }

    fn read_numbers(
        &self,
        text: Text<'_>,
        list: &[Span],
        context: Context<'_>,
    ) -> Result<Option<Numbers>, Rejection> {
        context.holding(Numbers::MEMORY * list.len() + total_len(list))?;
        Ok(Numbers::read(text.padded, list, self.kernel))
    }

    /// Checks that there is room to plan and write an array of `len` integers.
    fn check_array(&self, len: usize, context: Context<'_>) -> Result<(), Rejection> {
        context.holding(self.arrays.working_memory(len, context.site)).map(drop)
    }

    fn plan_ids(&mut self, distinct: &Distinct, context: Context<'_>) -> Result<Choice, Rejection> {
        self.check_array(distinct.ids.len(), context.holding(distinct.memory())?)?;
        Ok(self.arrays.plan_ids(distinct, context.site))
    }

    /// Writes the ids of `distinct` as an array, and returns its strings.
    fn ids(
        &mut self,
        distinct: Distinct,
        choice: Choice,
        site: Site<'_>,
    ) -> Result<Vec<Span>, Rejection> {
        let Distinct { strings, ids, previous } = distinct;
        let ids = self.arrays.write(ids, choice, &[], site, self.sink)?;
        self.arrays.history.remember_ids(ids, previous, strings.len(), site);
        Ok(strings)
    }

    fn text_dictionary(
        &mut self,
        text: Text<'_>,
        distinct: Distinct,
        context: Context<'_>,
    ) -> Result<(), Rejection> {
        let choice = self.plan_ids(&distinct, context)?;
        self.dictionary(text, distinct, choice, None, context)
    }

    /// Writes a list as the ids of `distinct` and its strings, which may be `numbers`.
    fn dictionary(
        &mut self,
        text: Text<'_>,
        distinct: Distinct,
        choice: Choice,
        numbers: Option<Numbers>,
        context: Context<'_>,
    ) -> Result<(), Rejection> {
        self.begin(ListKind::Dictionary, distinct.ids.len())?;
        self.sink.put_varint(distinct.strings.len())?;
        let entries = self.ids(distinct, choice, context.site)?;
        let context = context.detached().holding(size_of::<Span>() * entries.capacity())?;
        match numbers {
            _ if entries.len() < SHORTEST || context.is_deep() => self.text_list(text, &entries),
            Some(numbers) => self.plain_numbers(text, &entries, numbers, context),
            None => self.unique_list(text, &entries, context),
        }
    }

    fn text_list(&mut self, text: Text<'_>, list: &[Span]) -> Result<(), Rejection> {
        self.begin(ListKind::Text, list.len())?;
        let (start, len) = (self.heap.len, total_len(list) + list.len());
        self.arrays.needs.budget.take_text(len, 1)?;
        if start + len > self.heap.limit {
            return Err(Rejection::TooLarge);
        }
        join(text, list, &mut self.heap.buffer[start..]);
        self.heap.len += len;
        if len >= self.arrays.effort.own_chunk_len {
            self.heap.cuts.extend([start, start + len]);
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

fn total_len(list: &[Span]) -> usize {
    list.iter().map(|span| span.len as usize).sum()
}

/// Copies the strings of `list` to `out`, each followed by the unused byte. `out` must have
/// [`SLACK`] after that.
fn join(text: Text<'_>, list: &[Span], out: &mut [u8]) {
    let mut at = 0;
    for &span in list {
        at = append(text.padded, span, out, at) + 1;
        out[at - 1] = text.unused;
    }
}

/// The strings of `list`, each followed by the unused byte, as a text with its slack.
fn joined(text: Text<'_>, list: &[Span]) -> Vec<u8> {
    let len = total_len(list) + list.len();
    let mut joined = vec![0; len + SLACK];
    join(text, list, &mut joined);
    joined[len..].fill(b' ');
    joined
}
