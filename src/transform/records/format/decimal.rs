//! How a column spells its numbers.

use super::array::{put_wide, read_wide};
use super::digits::{Cell, POWERS_OF_TEN, digit_count, put_digits};
use crate::entropy::{Full, Sink, Source};
use crate::error::Fault;

/// A few bytes before or after every number, such as a quote or a unit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Affix {
    bytes: [u8; 16],
    len: u8,
}

impl Affix {
    pub fn new(text: &[u8]) -> Option<Self> {
        let mut bytes = [0; _];
        bytes.get_mut(..text.len())?.copy_from_slice(text);
        Some(Self { bytes, len: text.len() as u8 })
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len.into()
    }

    /// Whether `text`, which has slack, holds these bytes at `at`.
    #[inline(always)]
    pub fn is_at(&self, text: &[u8], at: usize) -> bool {
        let found = u128::from_le_bytes(text[at..at + 16].try_into().unwrap_or_default());
        (found ^ u128::from_le_bytes(self.bytes)).trailing_zeros() as usize >= 8 * self.len()
    }

    #[inline(always)]
    fn put(&self, cell: &mut Cell, at: usize) -> usize {
        cell[at..at + 16].copy_from_slice(&self.bytes);
        at + self.len()
    }

    fn write(&self, sink: &mut Sink<'_>) -> Result<(), Full> {
        sink.put(&[self.len])?;
        sink.put(&self.bytes[..self.len()])
    }

    fn read(source: &mut Source<'_>) -> Result<Self, Fault> {
        let len = source.byte()?;
        Self::new(source.take(len.into())?).ok_or(Fault::BadLength)
    }
}

/// How many of a number's digits follow its point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Places {
    /// `most` of them, but zeros at the end are dropped as long as `fewest` remain.
    Common { most: u8, fewest: u8 },
    /// As many as an array says for each number.
    Each,
}

impl Places {
    pub const NONE: Self = Self::Common { most: 0, fewest: 0 };
}

/// The spelling of the numbers `origin + step × n`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decimal {
    pub prefix: Affix,
    pub suffix: Affix,
    /// The fewest digits before the point, made up by zeros.
    pub width: u8,
    pub point: u8,
    pub places: Places,
    pub origin: i64,
    pub step: i64,
}

impl Decimal {
    pub const MAX_PLACES: u8 = 22;
    pub const MAX_WIDTH: u8 = 19;

    /// The flags that say which fields follow. The others have the values of a plain integer.
    const AFFIXES: u8 = 1 << 5;
    const FRACTION: u8 = 1 << 6;
    const STEP: u8 = 1 << 7;
    const EACH: u8 = 255;

    /// At least the length of any number.
    pub fn longest(&self) -> usize {
        let places = match self.places {
            Places::Common { most, .. } => most,
            Places::Each => Self::MAX_PLACES,
        };
        self.prefix.len() + usize::from(self.width + places).max(19) + 2 + self.suffix.len()
    }

    pub fn write(&self, sink: &mut Sink<'_>) -> Result<(), Full> {
        let affixes = self.prefix.len() + self.suffix.len() > 0;
        let (fraction, step) = (self.places != Places::NONE, (self.origin, self.step) != (0, 1));
        let flag = |flag, set| if set { flag } else { 0 };
        let flags = flag(Self::AFFIXES, affixes) | flag(Self::FRACTION, fraction);
        sink.put(&[self.width | flags | flag(Self::STEP, step)])?;
        if affixes {
            self.prefix.write(sink)?;
            self.suffix.write(sink)?;
        }
        match self.places {
            Places::NONE => {}
            Places::Common { most, fewest } => sink.put(&[self.point, most, fewest])?,
            Places::Each => sink.put(&[self.point, Self::EACH])?,
        }
        if step {
            put_wide(self.origin, sink)?;
            put_wide(self.step, sink)?;
        }
        Ok(())
    }

    pub fn read(source: &mut Source<'_>) -> Result<Self, Fault> {
        let flags = source.byte()?;
        let width = flags % Self::AFFIXES;
        if !(1..=Self::MAX_WIDTH).contains(&width) {
            return Err(Fault::BadLength);
        }
        let (prefix, suffix) = match flags & Self::AFFIXES {
            0 => Default::default(),
            _ => (Affix::read(source)?, Affix::read(source)?),
        };
        let (point, places) = match flags & Self::FRACTION {
            0 => (b'.', Places::NONE),
            _ => (source.byte()?, Self::read_places(source)?),
        };
        let (origin, step) = match flags & Self::STEP {
            0 => (0, 1),
            _ => (read_wide(source)?, read_wide(source)?),
        };
        Ok(Self { prefix, suffix, width, point, places, origin, step })
    }

    fn read_places(source: &mut Source<'_>) -> Result<Places, Fault> {
        let most = source.byte()?;
        if most == Self::EACH {
            return Ok(Places::Each);
        }
        let fewest = source.byte()?;
        let valid = fewest <= most && most <= Self::MAX_PLACES;
        valid.then_some(Places::Common { most, fewest }).ok_or(Fault::BadLength)
    }

    /// Prints number `n` with from `fewest` to `most` places, and returns its length.
    #[inline(always)]
    pub fn print(&self, n: i64, most: u8, fewest: u8, cell: &mut Cell) -> usize {
        let value = self.origin.wrapping_add(self.step.wrapping_mul(n));
        let (magnitude, width) = (value.unsigned_abs(), usize::from(self.width));
        let mut at = self.prefix.put(cell, 0);
        cell[at] = b'-';
        at += usize::from(value < 0);
        if most == 0 {
            at = put_digits(cell, at, magnitude, digit_count(magnitude).max(width));
            return self.suffix.put(cell, at);
        }
        let unit = POWERS_OF_TEN[usize::from(most).min(19)];
        let whole = magnitude / unit;
        let point = put_digits(cell, at, whole, digit_count(whole).max(width));
        cell[point] = self.point;
        at = put_digits(cell, point + 1, magnitude % unit, most.into());
        while at > point + 1 + usize::from(fewest) && cell[at - 1] == b'0' {
            at -= 1;
        }
        self.suffix.put(cell, if at == point + 1 { point } else { at })
    }
}
