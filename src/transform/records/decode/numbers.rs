//! Lists of numbers, printed.

use super::{Origins, Reader, Stack};
use crate::error::Fault;
use crate::kernels::specialize;
use crate::transform::records::format::{Cell, Decimal, Picture, Places, SLACK, Span, TimePattern};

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
            if !places.iter().all(|places| (0..=Decimal::MAX_PLACES.into()).contains(places)) {
                return Err(Fault::BadLength);
            }
            specialize!(
                self.kernel,
                print_each(self.text, self.spans.push(len).1, |row, cell| {
                    decimal.print(numbers[row], places[row] as u8, places[row] as u8, cell)
                })
            );
            return Ok(());
        };
        specialize!(
            self.kernel,
            print_all(
                self.arrays.get(&numbers),
                self.text,
                self.spans,
                #[inline(always)]
                |n, cell| decimal.print(n, most, fewest, cell)
            )
        );
        Ok(())
    }

    pub(super) fn times(&mut self, len: usize, origins: &Origins) -> Result<(), Fault> {
        let pattern = TimePattern::read(self.source)?;
        self.budget.take_text(len, pattern.longest())?;
        let numbers = self.array(len, origins)?;
        print_all(self.arrays.get(&numbers), self.text, self.spans, |n, cell| {
            pattern.print(n, cell)
        });
        Ok(())
    }

    pub(super) fn pictures(&mut self, len: usize, origins: &Origins) -> Result<(), Fault> {
        let picture = Picture::read(self.source)?;
        self.budget.take_text(len, picture.len)?;
        let numbers = self.array(len, origins)?;
        specialize!(
            self.kernel,
            print_all(
                self.arrays.get(&numbers),
                self.text,
                self.spans,
                #[inline(always)]
                |n, cell| picture.print(n, cell)
            )
        );
        Ok(())
    }
}

/// Adds a span for each of `numbers`. Where they are few or come in runs, most are not printed
/// anew.
#[inline(always)]
fn print_all(
    numbers: &[i64],
    text: &mut Stack<u8>,
    spans: &mut Stack<Span>,
    print: impl Fn(i64, &mut Cell) -> usize,
) {
    let (mut lowest, mut highest, mut changes) = (numbers[0], numbers[0], 0);
    for (&last, &number) in numbers.iter().zip(&numbers[1..]) {
        (lowest, highest) = (lowest.min(number), highest.max(number));
        changes += usize::from(number != last);
    }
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
    let spans = spans.push(numbers.len()).1;
    print_each(
        text,
        &mut spans[..printed.len()],
        #[inline(always)]
        |row, cell| print(printed[row], cell),
    );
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

#[inline(always)]
fn print_each(text: &mut Stack<u8>, spans: &mut [Span], print: impl Fn(usize, &mut Cell) -> usize) {
    /// Numbers for which room is made at once.
    const BATCH: usize = 256;
    for (batch, spans) in spans.chunks_mut(BATCH).enumerate() {
        let (earlier, room) = text.spare(spans.len() * size_of::<Cell>());
        let (offset, mut at) = (earlier.len(), 0);
        for (row, span) in spans.iter_mut().enumerate() {
            let cell = room[at..].first_chunk_mut().expect("no number is longer than a cell");
            let end = at + print(batch * BATCH + row, cell);
            (*span, at) = (Span::between(offset + at, offset + end), end);
        }
        text.advance(at);
    }
    text.push(SLACK);
}
