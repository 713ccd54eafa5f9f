//! Lists whose strings are no numbers and seldom repeat: as text, split into subfields, cut into
//! fixed columns, or as byte planes.

use super::{Context, Writer, joined, total_len};
use crate::kernels::{common_prefix, common_suffix};
use crate::transform::records::encode::Rejection;
use crate::transform::records::format::{ListKind, SLACK, Span};
use crate::transform::records::split::{Limits, Rows, Subfields, Text};

/// In shorter lists, any other form than text costs more in heads than it saves.
const SHORTEST: usize = 32;

/// About how many strings the forms are judged by.
const SAMPLE_LEN: usize = 48;

/// The bytes of a string that are judged.
const JUDGED_LEN: u32 = 1024;

#[derive(Clone, Copy)]
enum Form {
    /// Most strings have this width, and fields padded with spaces.
    Columns(u32),
    /// Most strings have this width, and random bytes at most places, as hashes and UUIDs do.
    Planes(u32),
    Split(Subfields),
    Text,
}

impl Writer<'_, '_> {
    pub(super) fn unique_list(
        &mut self,
        text: Text<'_>,
        list: &[Span],
        context: Context<'_>,
    ) -> Result<(), Rejection> {
        if list.len() < SHORTEST {
            return self.text_list(text, list);
        }
        let cut = |span: &Span| Span { len: span.len.min(JUDGED_LEN), ..*span };
        let sample =
            Vec::from_iter(list.iter().step_by(list.len().div_ceil(SAMPLE_LEN) | 1).map(cut));
        let mut lens = Vec::from_iter(sample.iter().map(|span| span.len));
        lens.sort_unstable();
        let usual = lens.chunk_by(|a, b| a == b).find(|alike| 2 * alike.len() > lens.len());
        let width =
            usual.map(|alike| alike[0]).filter(|width| (4..=u8::MAX.into()).contains(width));

        let by_width =
            width.into_iter().flat_map(|width| [Form::Columns(width), Form::Planes(width)]);
        let forms = by_width.chain(context.splits.iter().copied().map(Form::Split));
        let is_lenient = context.tries_forms;
        let forms = forms.filter(|&form| match form {
            Form::Columns(width) => has_padding(text, &sample, width),
            Form::Planes(width) => {
                list.len() >= 4 * SHORTEST && (is_lenient || is_random(text, list, width))
            }
            Form::Split(subfields) => self.splits_well(text, &sample, subfields, context),
            Form::Text => true,
        });
        let forms =
            Vec::from_iter(forms.chain([Form::Text]).take(if is_lenient { usize::MAX } else { 1 }));
        self.write_smallest(&forms, context, |writer, form, context| match form {
            Form::Columns(width) => {
                writer.with_exceptions(text, list, |it| it.len == width, context, Self::columns)
            }
            Form::Planes(width) => {
                writer.with_exceptions(text, list, |it| it.len == width, context, Self::planes)
            }
            Form::Split(subfields) => writer.split(text, list, subfields, context),
            Form::Text => writer.text_within_affixes(text, list, &sample, context),
        })
    }

    /// Has `write` write the strings that `fit`, of which there must be one, and inserts the
    /// others.
    fn with_exceptions(
        &mut self,
        text: Text<'_>,
        list: &[Span],
        fits: impl Fn(&Span) -> bool,
        context: Context<'_>,
        write: impl FnOnce(&mut Self, Text<'_>, &[Span], Context<'_>) -> Result<(), Rejection>,
    ) -> Result<(), Rejection> {
        let count = list.iter().filter(|span| !fits(span)).count();
        if count == 0 {
            return write(self, text, list, context);
        }
        let context = context.holding(size_of_val(list))?;
        let (mut main, mut others) =
            (Vec::with_capacity(list.len() - count), Vec::with_capacity(count));
        for (span, row) in list.iter().zip(0..) {
            if fits(span) { main.push(*span) } else { others.push(row) }
        }
        self.begin(ListKind::Inserted, list.len())?;
        self.sink.put_varint(count)?;
        write(self, text, &main, context.detached())?;
        self.patches(text, list, &others, context)
    }

    /// Whether `sample` has few skeletons, with a good share of the bytes in fields.
    fn splits_well(
        &mut self,
        text: Text<'_>,
        sample: &[Span],
        subfields: Subfields,
        context: Context<'_>,
    ) -> bool {
        let (len, count) = (total_len(sample), sample.len());
        if let Subfields::Punctuated(syntax) = subfields {
            let mark = syntax.key.unwrap_or(syntax.separators[0]);
            let marked =
                sample.iter().filter(|span| memchr::memchr(mark, span.of(text.padded)).is_some());
            if 4 * marked.count() < 3 * count || syntax.key.is_none() && !context.tries_forms {
                return false;
            }
        }
        let limits = Limits { fields: (len / 2 + count).min(self.limits.fields), records: count };
        let Ok(rows) = self.splitter.strings(
            Text { padded: &joined(text, sample), ..text },
            subfields,
            limits,
        ) else {
            return false;
        };
        let in_fields = total_len(&rows.fields);
        let skeletons = self.interner.strings_and_ids(&rows.skeletons, &rows.records).0;
        let is_whole = 16 * in_fields > 15 * len && rows.fields.len() <= count;
        let are_few =
            2 * skeletons.len() <= count && 2 * in_fields >= total_len(&skeletons).max(count);
        !is_whole && (are_few || context.tries_forms && 2 * rows.fields.len() >= count)
    }

    /// Writes `list` as a table of its subfields.
    fn split(
        &mut self,
        text: Text<'_>,
        list: &[Span],
        subfields: Subfields,
        context: Context<'_>,
    ) -> Result<(), Rejection> {
        let text_len = total_len(list);
        let joined_len = text_len + list.len() + SLACK;
        let context = context.holding(joined_len)?;
        let joined = joined(text, list);
        let text = Text { padded: &joined, ..text };
        // Each field is held twice, and has a byte of a skeleton.
        let without_fields = Limits { fields: 0, records: list.len() };
        let room = context.holding(Rows::memory(joined_len, without_fields))?.memory
            / (2 * size_of::<Span>() + 1);
        let limits = Limits {
            fields: room.min(self.limits.fields),
            records: list.len().min(self.limits.records),
        };
        let rows = self.splitter.strings(text, subfields, limits)?;

        self.begin_table(list.len(), text_len)?;
        let context = context.holding(size_of_val(&*rows.fields))?;
        let (mut cells, limits) = (Vec::new(), Limits { fields: rows.fields.len(), ..limits });
        let while_split = context.holding(Rows::memory(joined_len, limits))?;
        let table = self.plan_table(text, &rows, subfields.into(), &mut cells, while_split)?;
        drop(rows);
        self.table(text, table, context)
    }

    /// Writes strings of one width as a table of the fields that spaces keep apart.
    fn columns(
        &mut self,
        text: Text<'_>,
        list: &[Span],
        context: Context<'_>,
    ) -> Result<(), Rejection> {
        const PROFILED: usize = 256;
        let width = list[0].len as usize;
        let (mut spaces, mut digits, mut count) = (vec![0; width], vec![0; width], 0);
        for span in list.iter().step_by(list.len().div_ceil(PROFILED) | 1) {
            for ((byte, spaces), digits) in
                span.of(text.padded).iter().zip(&mut spaces).zip(&mut digits)
            {
                *spaces += usize::from(*byte == b' ');
                *digits += usize::from(byte.is_ascii_digit());
            }
            count += 1;
        }
        // A field ends before a place that is always blank. A number is flush right, so it also
        // ends where a digit is always followed by what may be the padding of the next.
        let is_always = |times: usize| times >= count - count / 64;
        let starts_field = |&at: &usize| {
            is_always(spaces[at]) && !is_always(spaces[at - 1])
                || is_always(digits[at - 1]) && spaces[at] > count / 64
        };
        let cuts =
            Vec::from_iter([0].into_iter().chain((1..width).filter(starts_field)).chain([width]));
        let margins =
            Vec::from_iter(cuts.windows(2).map(|it| (it[0] as u32, (width - it[1]) as u32)));
        match margins.len() {
            1 => self.text_list(text, list),
            _ => self.uniform_table(text, list, &margins, context, Self::list),
        }
    }

    /// Writes strings of one width as a stream for each place.
    fn planes(
        &mut self,
        text: Text<'_>,
        list: &[Span],
        context: Context<'_>,
    ) -> Result<(), Rejection> {
        let width = list[0].len as usize;
        context.holding(list.len() * width)?;
        self.begin(ListKind::Planes, list.len())?;
        self.arrays.needs.budget.take_text(list.len(), width)?;
        self.sink.put(&[width as u8])?;
        let mut planes = vec![0; list.len() * width];
        for (row, span) in list.iter().enumerate() {
            planes
                .chunks_exact_mut(list.len())
                .zip(span.of(text.padded))
                .for_each(|(plane, &byte)| plane[row] = byte);
        }
        Ok(planes
            .chunks(list.len())
            .try_for_each(|plane| self.arrays.chunks.stream(plane, self.sink))?)
    }

    /// Writes `list` as text, but for what nearly all strings start and end with, such as quotes.
    fn text_within_affixes(
        &mut self,
        text: Text<'_>,
        list: &[Span],
        sample: &[Span],
        context: Context<'_>,
    ) -> Result<(), Rejection> {
        /// The bytes that the affixes must have in all, to pay for a table.
        const LEAST_SAVED: usize = 512;
        let model = list[list.len() / 2].of(text.padded);
        let usual = |common: &dyn Fn(&[u8]) -> usize| {
            let mut lens = Vec::from_iter(sample.iter().map(|span| common(span.of(text.padded))));
            *lens.select_nth_unstable(sample.len() / 24).1
        };
        let (prefix, rest) = model.split_at(usual(&|string| common_prefix(string, model)));
        let suffix = &rest[rest.len() - usual(&|string| common_suffix(string, rest))..];
        if (prefix.len() + suffix.len()) * list.len() < LEAST_SAVED {
            return self.text_list(text, list);
        }
        let fits = |span: &Span| {
            span.of(text.padded).strip_prefix(prefix).is_some_and(|rest| rest.ends_with(suffix))
        };
        let margins = [(prefix.len() as u32, suffix.len() as u32)];
        self.with_exceptions(text, list, fits, context, |writer, text, list, context| {
            writer.uniform_table(text, list, &margins, context, |writer, text, list, _| {
                writer.text_list(text, list)
            })
        })
    }
}

/// Whether most strings of this `width` in `sample` have several spaces in a row, in two places.
fn has_padding(text: Text<'_>, sample: &[Span], width: u32) -> bool {
    let is_padded = |span: &&Span| {
        let mut padded =
            span.of(text.padded).windows(3).filter(|it| matches!(it, [b' ', b' ', b'!'..=u8::MAX]));
        span.len == width && padded.nth(1).is_some()
    };
    2 * sample.iter().filter(is_padded).count() > sample.len()
}

/// Whether nearly all strings have this `width`, and many places at which a byte seldom equals the
/// one above it or before it. LZ77 and contexts gain nothing there, and one code for all places
/// would waste bits on those that never change.
fn is_random(text: Text<'_>, list: &[Span], width: u32) -> bool {
    const FEWEST_PLACES: usize = 6;
    let pairs = list.windows(2).step_by(list.len() / SHORTEST);
    let (mut agreements, mut count) = (vec![[0; 2]; width as usize], 0);
    for pair in pairs.filter(|it| it[0].len == width && it[1].len == width) {
        let [above, own] = [pair[0], pair[1]].map(|span| span.of(text.padded));
        for (at, times) in agreements.iter_mut().enumerate() {
            times[0] += usize::from(own[at] == above[at]);
            times[1] += usize::from(at > 0 && own[at] == own[at - 1]);
        }
        count += 1;
    }
    // Random hexadecimal digits agree one time in 16, and the letters of DNA one time in 4.
    let random = agreements.iter().filter(|[above, before]| 5 * above.max(before) < count).count();
    let varying = agreements.iter().filter(|[above, _]| *above < count).count();
    8 * count >= 7 * SHORTEST && random >= FEWEST_PLACES && 3 * random >= 2 * varying
}
