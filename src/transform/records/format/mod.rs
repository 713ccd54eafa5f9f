//! What the bytes of a records part mean: all that its encoder and its decoder share.

mod array;
mod decimal;
mod digits;
mod picture;
mod span;

pub(super) use array::{ArrayHead, Coding, FRESH, NAMED, PREDICTED, Predictor, Scale, Tokens};
pub(super) use decimal::{Affix, Decimal, Places};
pub(super) use digits::{
    Cell, POWERS_OF_TEN, digit_count, eight_to_number, exact_digits, is_digit, not_digits,
    take_digits,
};
pub(super) use picture::{Group, Picture};
pub(super) use span::{SLACK, Span, append, word_at};

use crate::error::Fault;

/// How a list of strings is held.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ListKind {
    /// The next strings of the heap.
    Text = 0,
    /// Indexes into another list.
    Dictionary = 1,
    Decimals = 2,
    Pictures = 3,
    /// A list in which some strings are replaced by those of another.
    Replaced = 4,
    /// A list with the strings of another put in between.
    Inserted = 5,
    Table = 6,
}

impl ListKind {
    pub fn from_number(number: u8) -> Result<Self, Fault> {
        use ListKind::*;
        let all = [Text, Dictionary, Decimals, Pictures, Replaced, Inserted, Table];
        all.get(usize::from(number)).copied().ok_or(Fault::BadMode)
    }
}

/// The most columns in a table.
pub const MAX_COLUMNS: usize = 4096;

/// How deeply lists may lie within lists. A column of the part's own table has depth 1.
pub const MAX_DEPTH: usize = 12;

/// What a list or an array counts as, beside its items.
const HEAD: usize = 16;

/// What a part may still hold. The encoder counts as the decoder does.
#[derive(Clone, Copy)]
pub struct Budget {
    strings: usize,
    integers: usize,
    bytes: usize,
}

impl Budget {
    /// That of a part which decodes to `len` bytes.
    pub fn for_part(len: usize) -> Self {
        let items = (4 * len).min(3 << 17);
        Self { strings: items, integers: items, bytes: (24 * len).min(4 << 20) }
    }

    pub fn take_list(&mut self, len: usize) -> Result<(), Fault> {
        take(&mut self.strings, len.saturating_add(HEAD))
    }

    pub fn take_steps(&mut self, count: usize) -> Result<(), Fault> {
        take(&mut self.strings, count.saturating_mul(4))
    }

    pub fn take_array(&mut self, len: usize) -> Result<(), Fault> {
        take(&mut self.integers, len.saturating_add(HEAD))
    }

    /// Takes room for `count` strings of up to `longest` bytes.
    pub fn take_text(&mut self, count: usize, longest: usize) -> Result<(), Fault> {
        take(&mut self.bytes, count.saturating_mul(longest))
    }

    /// Whether there are integers left for so many tokens.
    pub fn covers_tokens(&self, count: usize) -> bool {
        count <= self.integers
    }
}

fn take(left: &mut usize, amount: usize) -> Result<(), Fault> {
    *left = left.checked_sub(amount).ok_or(Fault::BadLength)?;
    Ok(())
}
