//! What the bytes of a records part mean: all that its encoder and its decoder share.

mod array;
mod decimal;
mod digits;
mod link;
mod picture;
mod span;
mod time;

pub(super) use array::{
    ArrayHead, Coding, FRESH, MAX_CONTEXT_BITS, NAMED, PREDICTED, Predictor, Scale, Sign, Tokens,
};
pub(super) use decimal::{Affix, Decimal, Places, Style};
pub(super) use digits::{
    Cell, POWERS_OF_TEN, ZEROS, digit_count, eight_to_number, exact_digits, four_digits, is_digit,
    not_digits, take_digits,
};
pub(super) use link::{Alignment, Derivation, Link};
pub(super) use picture::{Group, Picture};
pub(super) use span::{SLACK, Span, append, word_at};
pub(super) use time::{Item, MONTHS, Moment, TimePattern, WEEKDAYS};

use crate::entropy::{Full, Sink, Source};
use crate::error::Fault;

/// The layout of a part. The second adds to the first, through values that are invalid there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Revision {
    /// Transform 5, which release 0.2 reads.
    #[default]
    First,
    /// Transform 9.
    Second,
}

impl Revision {
    /// The revision that something needs, if it `is_addition` of the second.
    pub fn needed_if(is_addition: bool) -> Self {
        if is_addition { Self::Second } else { Self::First }
    }
}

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
    /// Strings of one length, as a stream for each position.
    Planes = 7,
    Times = 8,
    /// A list in which a marker stands for a string of an earlier column.
    Derived = 9,
}

impl ListKind {
    pub fn from_number(number: u8, revision: Revision) -> Result<Self, Fault> {
        use ListKind::*;
        let all = [
            Text, Dictionary, Decimals, Pictures, Replaced, Inserted, Table, Planes, Times, Derived,
        ];
        let kind = all.get(usize::from(number)).copied();
        kind.filter(|kind| kind.revision() <= revision).ok_or(Fault::BadMode)
    }

    pub fn revision(self) -> Revision {
        Revision::needed_if(self as u8 > Self::Table as u8)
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
    origins: usize,
    bytes: usize,
}

impl Budget {
    /// That of a part which decodes to `len` bytes.
    pub fn for_part(len: usize) -> Self {
        let items = (4 * len).min(3 << 17);
        Self { strings: items, integers: items, origins: items, bytes: (24 * len).min(4 << 20) }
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

    pub fn take_origins(&mut self, count: usize) -> Result<(), Fault> {
        take(&mut self.origins, count)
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

/// Writes a signed number of 64 bits: a byte count, then the bytes with the sign lowest.
fn put_wide(value: i64, sink: &mut Sink<'_>) -> Result<(), Full> {
    let folded = (value << 1 ^ value >> 63) as u64;
    let len = 8 - folded.leading_zeros() as usize / 8;
    sink.put(&[len as u8])?;
    sink.put(&folded.to_le_bytes()[..len])
}

fn read_wide(source: &mut Source<'_>) -> Result<i64, Fault> {
    let mut bytes = [0; 8];
    let used = bytes.get_mut(..usize::from(source.byte()?)).ok_or(Fault::BadLength)?;
    used.copy_from_slice(source.take(used.len())?);
    let folded = u64::from_le_bytes(bytes);
    Ok((folded >> 1) as i64 ^ -((folded & 1) as i64))
}
