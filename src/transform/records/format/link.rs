//! References from an array or a column to an earlier one, and how their rows are paired.
//!
//! Columns with optional fields differ in length, so row numbers do not pair them. For those, each
//! string has an *origin*: the number of the part's record that it belongs to.

use super::Revision;
use super::decimal::Affix;
use crate::entropy::{Full, Sink, Source};
use crate::error::Fault;

/// Which row of the earlier array or column goes with a row of this one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alignment {
    /// That of the same number.
    Row,
    /// The last whose origin is not later, or else the first of all.
    Preceding,
    /// The first whose origin is not earlier, or else the last of all.
    Following,
}

impl Alignment {
    /// For each of the origins `own`, the row that goes with it among the origins `other`. Both are
    /// in order, and `other` is not empty unless rows are paired by number.
    pub fn rows<'a>(self, own: &'a [u32], other: &'a [u32]) -> impl Iterator<Item = usize> + 'a {
        /// Rows that are stepped over one by one, before a binary search takes over.
        const STEPS: usize = 3;
        let mut passed = 0;
        own.iter().map(move |&origin| {
            let end = origin + u32::from(self == Self::Preceding);
            let steps = other[passed..].iter().take(STEPS).take_while(|&&it| it < end).count();
            passed += steps;
            if steps == STEPS {
                passed += other[passed..].partition_point(|&it| it < end);
            }
            passed.saturating_sub(usize::from(self == Self::Preceding)).min(other.len() - 1)
        })
    }
}

/// A reference to the array or column that stands `back` places before this one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    pub back: usize,
    pub alignment: Alignment,
}

impl Link {
    pub fn write(self, sink: &mut Sink<'_>) -> Result<(), Full> {
        if self.alignment == Alignment::Row {
            return sink.put_varint(self.back);
        }
        sink.put(&[0])?;
        sink.put_varint(2 * self.back + usize::from(self.alignment == Alignment::Following))
    }

    pub fn read(source: &mut Source<'_>, revision: Revision) -> Result<Self, Fault> {
        let back = source.varint()?;
        if back > 0 || revision == Revision::First {
            return Ok(Self { back, alignment: Alignment::Row });
        }
        let both = source.varint()?;
        let alignment = [Alignment::Preceding, Alignment::Following][both % 2];
        Ok(Self { back: both / 2, alignment })
    }
}

/// How a string of an earlier column is changed before it takes the place of a marker.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Derivation {
    /// The bytes that are dropped at each end, such as quotation marks.
    pub trim: u8,
    /// Each occurrence of this byte becomes `to`.
    pub from: u8,
    pub to: Affix,
}

impl Derivation {
    pub fn write(&self, sink: &mut Sink<'_>) -> Result<(), Full> {
        sink.put(&[self.trim, self.from])?;
        self.to.write(sink)
    }

    pub fn read(source: &mut Source<'_>) -> Result<Self, Fault> {
        let (trim, from, to) = (source.byte()?, source.byte()?, Affix::read(source)?);
        // Otherwise a long string could take much time and give no output.
        if to.len() == 0 { Err(Fault::BadLength) } else { Ok(Self { trim, from, to }) }
    }

    /// Writes the changed `string` to the start of `out`, and returns its length if it fits.
    #[inline]
    pub fn apply(&self, string: &[u8], out: &mut [u8]) -> Option<usize> {
        let trim = usize::from(self.trim);
        let string = string.get(trim..string.len().saturating_sub(trim)).unwrap_or_default();
        if let &[to] = self.to.bytes() {
            for (out, &byte) in out.get_mut(..string.len())?.iter_mut().zip(string) {
                *out = if byte == self.from { to } else { byte };
            }
            return Some(string.len());
        }
        string.iter().try_fold(0, |at, byte| {
            let new = if *byte == self.from { self.to.bytes() } else { std::slice::from_ref(byte) };
            out.get_mut(at..at + new.len())?.copy_from_slice(new);
            Some(at + new.len())
        })
    }
}
