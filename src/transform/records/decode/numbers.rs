//! Lists of numbers, printed.

use std::ops::RangeInclusive;

use super::aligned::{self, Row};
use super::{Origins, Reader, Stack};
use crate::error::Fault;
use crate::kernels::specialize;
use crate::transform::bounds;
use crate::transform::records::format::{Cell, Decimal, Picture, Places, SLACK, Span, TimePattern};

const MAX_PLACES: i64 = Decimal::MAX_PLACES as i64;

/// Cells of three words take up to a seventh more than the format's budget counts for them. They
/// are used only this far into the text, which bounds that excess.
const WIDE_CELLS_END: usize = 2 << 20;

/// The most numbers that are printed once for several rows, which bounds the memory for that.
const MOST_SHARED: usize = 1 << 15;

impl Reader<'_, '_> {
    pub(super) fn decimals(&mut self, len: usize, origins: &Origins) -> Result<(), Fault> {
        let decimal = Decimal::read(self.source, self.chunks.revision)?;
        self.budget.take_text(len, decimal.longest())?;
        let numbers = self.array(len, origins)?;
        let Places::Common { most, fewest } = decimal.places else {
            let places = self.array(len, origins)?;
            let (numbers, places) = (self.arrays.get(&numbers), self.arrays.get(&places));
            let (text, spans) = (&mut *self.text, self.spans.push(len).1);
            return specialize!(self.kernel, {
                let (0.., most @ ..=MAX_PLACES) = bounds(places).into_inner() else {
                    return Err(Fault::BadLength);
                };
                let rows = numbers.iter().zip(places).map(|(&n, &it)| (n, it as u8, it as u8));
                print_decimals(decimal, rows, (bounds(numbers), most as u8), text, spans);
                Ok(())
            });
        };
        let (text, spans) = (&mut *self.text, self.spans.push(len).1);
        specialize!(
            self.kernel,
            print_once(
                self.arrays.get(&numbers),
                spans,
                #[inline(always)]
                |numbers, bounds, spans| {
                    let rows = numbers.iter().map(|&n| (n, most, fewest));
                    print_decimals(decimal, rows, (bounds, most), text, spans)
                }
            )
        );
        Ok(())
    }

    pub(super) fn times(&mut self, len: usize, origins: &Origins) -> Result<(), Fault> {
        let pattern = TimePattern::read(self.source)?;
        self.budget.take_text(len, pattern.longest())?;
        let numbers = self.array(len, origins)?;
        print_once(self.arrays.get(&numbers), self.spans.push(len).1, |numbers, _, spans| {
            print_each(numbers.iter(), self.text, spans, |&n, cell| pattern.print(n, cell))
        });
        Ok(())
    }

    pub(super) fn pictures(&mut self, len: usize, origins: &Origins) -> Result<(), Fault> {
        let picture = Picture::read(self.source)?;
        self.budget.take_text(len, picture.len)?;
        let numbers = self.array(len, origins)?;
        let (text, spans) = (&mut *self.text, self.spans.push(len).1);
        specialize!(
            self.kernel,
            print_once(
                self.arrays.get(&numbers),
                spans,
                #[inline(always)]
                |numbers, _, spans| print_each(
                    numbers.iter(),
                    text,
                    spans,
                    #[inline(always)]
                    |&n, cell| picture.print(n, cell)
                )
            )
        );
        Ok(())
    }
}

/// Fills `spans` for `numbers`. Where those are few or come in runs, `print` gets each only once.
/// It also gets their bounds, and the spans to fill.
#[inline(always)]
fn print_once(
    numbers: &[i64],
    spans: &mut [Span],
    print: impl FnOnce(&[i64], RangeInclusive<i64>, &mut [Span]),
) {
    let (lowest, highest) = bounds(numbers).into_inner();
    let changes = numbers.iter().zip(&numbers[1..]).filter(|(last, n)| last != n).count();
    let in_range = highest.abs_diff(lowest)
        < (numbers.len() * 3 / 4).min(changes + 16).min(MOST_SHARED) as u64;
    let in_runs = changes < (numbers.len() / 2).min(MOST_SHARED);
    let mut few = Vec::new();
    if in_range {
        few.extend(lowest..=highest);
    } else if in_runs {
        few.resize(changes + 1, numbers[0]);
        for_each_run(numbers, |row, run| few[run] = numbers[row]);
    }
    let printed = if few.is_empty() { numbers } else { &few };
    print(printed, lowest..=highest, &mut spans[..printed.len()]);
    let printed = spans[..few.len()].to_vec();
    if in_range {
        for (span, number) in spans.iter_mut().zip(numbers) {
            *span = printed[number.wrapping_sub(lowest) as usize];
        }
    } else if in_runs {
        for_each_run(numbers, |row, run| spans[row] = printed[run]);
    }
}

/// Shows `visit` each row, and how often the number has changed up to there.
#[inline(always)]
fn for_each_run(numbers: &[i64], mut visit: impl FnMut(usize, usize)) {
    let (mut run, mut last) = (0, numbers[0]);
    for (row, &number) in numbers.iter().enumerate() {
        run += usize::from(number != std::mem::replace(&mut last, number));
        visit(row, run);
    }
}

/// Fills `spans` for `rows`, whose numbers have these `bounds` and up to `most` places.
#[inline(always)]
fn print_decimals(
    decimal: Decimal,
    rows: impl Iterator<Item = Row> + Clone,
    (bounds, most): (RangeInclusive<i64>, u8),
    text: &mut Stack<u8>,
    spans: &mut [Span],
) {
    match aligned::words_for(&decimal, bounds, most) {
        Some(1) => aligned::print::<1>(decimal, rows, text, spans),
        Some(2) => aligned::print::<2>(decimal, rows, text, spans),
        Some(3) if text.len() + 24 * spans.len() <= WIDE_CELLS_END => {
            aligned::print::<3>(decimal, rows, text, spans)
        }
        _ => print_each(
            rows,
            text,
            spans,
            #[inline(always)]
            |(n, most, fewest), cell| decimal.print(n, most, fewest, cell),
        ),
    }
}

#[inline(always)]
fn print_each<T>(
    mut rows: impl Iterator<Item = T>,
    text: &mut Stack<u8>,
    spans: &mut [Span],
    print: impl Fn(T, &mut Cell) -> usize,
) {
    /// Numbers for which room is made at once.
    const BATCH: usize = 256;
    for spans in spans.chunks_mut(BATCH) {
        let (earlier, room) = text.spare(spans.len() * size_of::<Cell>());
        let (offset, mut at) = (earlier.len(), 0);
        for (span, row) in spans.iter_mut().zip(&mut rows) {
            let cell = room[at..].first_chunk_mut().expect("no number is longer than a cell");
            let end = at + print(row, cell);
            (*span, at) = (Span::between(offset + at, offset + end), end);
        }
        text.advance(at);
    }
    text.push(SLACK);
}
