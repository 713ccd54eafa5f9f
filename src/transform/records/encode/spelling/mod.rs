//! Parsing a list of strings as numbers that share one *spelling*: a rule by which the decoder
//! prints each number as exactly its string. A string that the rule cannot give back is an
//! *exception*.

mod decimal;
mod picture;
mod styles;
mod time;

use crate::kernels::{Kernel, specialize};
use crate::transform::records::format::{Decimal, Picture, Span, TimePattern};

/// The number of a string that the spelling cannot give back.
pub const EXCEPTION: i64 = i64::MIN;

/// Magnitudes are below this, so that no difference of two overflows.
const LIMIT: u64 = 1 << 62;

#[derive(Clone)]
pub enum Spelling {
    Decimal(Decimal),
    Picture(Picture),
    Time(TimePattern),
}

/// A spelling, and the values and places of [`Numbers`].
type Reading = (Spelling, Vec<i64>, Vec<i64>);

/// Whether a spelling with so many exceptions is worth having.
fn are_few(exceptions: usize, all: usize) -> bool {
    exceptions + 2 <= all && exceptions <= 1 + all / 4
}

/// A number for each string of a list.
pub struct Numbers {
    pub spelling: Spelling,
    pub values: Vec<i64>,
    /// Empty unless each number has places of its own.
    pub places: Vec<i64>,
    pub has_exceptions: bool,
}

impl Numbers {
    /// The most memory for each string that [`read`](Self::read) takes, beside a copy of the
    /// strings.
    pub const MEMORY: usize = 28;

    /// The numbers of `list`, if few of its strings are exceptions.
    pub fn read(text: &[u8], list: &[Span], kernel: Kernel) -> Option<Self> {
        let step = list.len().div_ceil((list.len() / 16).clamp(10, 64));
        let sample: Vec<_> = list.iter().copied().step_by(step).collect();
        let models = sample.iter().rev().take(3).map(|span| span.of(text));
        let models =
            models.filter(|model| model.iter().take(Picture::MAX_LEN).any(u8::is_ascii_digit));
        models.clone().next()?;
        let by_any_model = |read: &dyn Fn(&[u8]) -> Option<Reading>| models.clone().find_map(read);
        let (spelling, values, places) = styles::padded(text, &sample, list, kernel)
            .or_else(|| by_any_model(&|model| styles::hex(text, model, &sample, list)))
            .or_else(|| {
                by_any_model(&|model| {
                    specialize!(kernel, decimal::read(text, model, &sample, list))
                })
            })
            .or_else(|| by_any_model(&|model| time::read(text, model, &sample, list)))
            .or_else(|| {
                by_any_model(&|model| {
                    specialize!(kernel, picture::read(text, model, &sample, list))
                })
            })?;
        let exceptions = values.iter().filter(|&&value| value == EXCEPTION).count();
        let has_exceptions = exceptions > 0;
        are_few(exceptions, list.len()).then_some(Self { spelling, values, places, has_exceptions })
    }

    /// The memory that it holds.
    pub fn memory(&self) -> usize {
        size_of::<i64>() * (self.values.capacity() + self.places.capacity())
    }

    /// The numbers at `indexes`.
    pub fn picked(&self, indexes: impl Iterator<Item = usize> + Clone) -> Self {
        let pick = |all: &[i64]| match all {
            [] => Vec::new(),
            _ => indexes.clone().map(|index| all[index]).collect(),
        };
        let (values, places) = (pick(&self.values), pick(&self.places));
        Self {
            spelling: self.spelling.clone(),
            values,
            places,
            has_exceptions: self.has_exceptions,
        }
    }
}

/// Takes a common step out of `values`, such as the 1000 of whole seconds in milliseconds.
fn divide_by_step(values: &mut [i64]) -> (i64, i64) {
    let mut fitting = values.iter().filter(|&&value| value != EXCEPTION);
    let (first, mut step) = (fitting.next().copied().unwrap_or(0), 0);
    for value in fitting {
        let mut rest = value.abs_diff(first);
        while rest != 0 {
            (step, rest) = (rest, step % rest);
        }
        if step == 1 {
            break;
        }
    }
    if step <= 1 {
        return (0, 1);
    }
    let (origin, step) = (first.rem_euclid(step as i64), step as i64);
    let fitting = values.iter_mut().filter(|value| **value != EXCEPTION);
    fitting.for_each(|value| *value = value.div_euclid(step));
    (origin, step)
}
