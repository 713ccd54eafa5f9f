//! Parsing a list of strings as numbers that share one *spelling*: a rule by which the decoder prints
//! each number as exactly its string. A string that the rule cannot give back is an *exception*.

mod decimal;
mod picture;

use crate::kernels::{Kernel, specialize};
use crate::transform::records::format::{Decimal, Picture, Span};

/// The number of a string that the spelling cannot give back.
pub const EXCEPTION: i64 = i64::MIN;

/// Magnitudes are below this, so that no difference of two overflows.
const LIMIT: u64 = 1 << 62;

#[derive(Clone)]
pub enum Spelling {
    Decimal(Decimal),
    Picture(Picture),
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
    /// The numbers of `list`, if few of its strings are exceptions.
    pub fn read(text: &[u8], list: &[Span], kernel: Kernel) -> Option<Self> {
        let step = list.len().div_ceil((list.len() / 16).clamp(10, 64));
        let sample: Vec<_> = list.iter().copied().step_by(step).collect();
        let mut models = sample.iter().rev().take(3).map(|span| span.of(text));
        let (spelling, values, places) = models
            .clone()
            .find_map(|model| specialize!(kernel, decimal::read(text, model, &sample, list)))
            .or_else(|| {
                models.find_map(|model| {
                    specialize!(kernel, picture::read(text, model, &sample, list))
                })
            })?;
        let exceptions = values.iter().filter(|&&value| value == EXCEPTION).count();
        are_few(exceptions, list.len()).then_some(Self {
            spelling,
            values,
            places,
            has_exceptions: exceptions > 0,
        })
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
