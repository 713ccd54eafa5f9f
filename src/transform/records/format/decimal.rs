//! How a column spells its numbers.

use super::digits::{Cell, POWERS_OF_TEN, digit_count, put_digits};
use super::{Revision, put_wide, read_wide};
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

    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.len()]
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

    pub(super) fn write(&self, sink: &mut Sink<'_>) -> Result<(), Full> {
        sink.put(&[self.len])?;
        sink.put(self.bytes())
    }

    pub(super) fn read(source: &mut Source<'_>) -> Result<Self, Fault> {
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

/// A way to write numbers other than as their decimal digits alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Plain,
    /// With spaces in front, to make at least `len` bytes.
    Padded {
        len: u8,
    },
    /// In hexadecimal, without sign or fraction.
    Hex {
        is_upper: bool,
    },
    /// As the nearest double, printed with `digits` significant digits, as by C's `%.17g`.
    Significant {
        digits: u8,
    },
    /// As the nearest double, printed with `places` places, as by C's `%.15f`.
    Fixed {
        places: u8,
    },
}

impl Style {
    pub const MAX_PADDED_LEN: u8 = 64;
    /// The most places that a double is printed with, which keeps them within 64 bits.
    pub const MAX_DOUBLE_PLACES: u8 = 19;

    fn to_bytes(self) -> [u8; 2] {
        match self {
            Self::Plain => [0, 0],
            Self::Padded { len } => [1, len],
            Self::Hex { is_upper } => [2, is_upper.into()],
            Self::Significant { digits } => [3, digits],
            Self::Fixed { places } => [4, places],
        }
    }

    fn read(source: &mut Source<'_>) -> Result<Self, Fault> {
        Ok(match (source.byte()?, source.byte()?) {
            (1, len @ ..=Self::MAX_PADDED_LEN) => Self::Padded { len },
            (2, case @ ..=1) => Self::Hex { is_upper: case == 1 },
            (3, digits @ 1..=Self::MAX_DOUBLE_PLACES) => Self::Significant { digits },
            (4, places @ 1..=Self::MAX_DOUBLE_PLACES) => Self::Fixed { places },
            _ => return Err(Fault::BadMode),
        })
    }
}

/// The spelling of the numbers `origin + step × n`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decimal {
    pub style: Style,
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
        let digits = usize::from(self.width + places).max(19);
        let (digits, least) = match self.style {
            Style::Plain | Style::Hex { .. } => (digits, 0),
            Style::Padded { len } => (digits, len.into()),
            Style::Significant { .. } | Style::Fixed { .. } => (2 * 19, 0),
        };
        (self.prefix.len() + digits + 2 + self.suffix.len()).max(least)
    }

    pub fn revision(&self) -> Revision {
        Revision::needed_if(self.style != Style::Plain)
    }

    pub fn write(&self, sink: &mut Sink<'_>) -> Result<(), Full> {
        if self.style != Style::Plain {
            sink.put(&[0])?;
            sink.put(&self.style.to_bytes())?;
        }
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

    pub fn read(source: &mut Source<'_>, revision: Revision) -> Result<Self, Fault> {
        let (style, flags) = match source.byte()? {
            0 if revision == Revision::Second => (Style::read(source)?, source.byte()?),
            flags => (Style::Plain, flags),
        };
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
        Ok(Self { style, prefix, suffix, width, point, places, origin, step })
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

    #[inline(always)]
    pub fn value(&self, n: i64) -> i64 {
        self.origin.wrapping_add(self.step.wrapping_mul(n))
    }

    /// Prints number `n` with from `fewest` to `most` places, and returns its length.
    #[inline(always)]
    pub fn print(&self, n: i64, most: u8, fewest: u8, cell: &mut Cell) -> usize {
        let value = self.value(n);
        match self.style {
            Style::Plain => self.print_plain(value, most, fewest, cell),
            _ => self.print_styled(value, most, fewest, cell),
        }
    }

    fn print_styled(&self, value: i64, most: u8, fewest: u8, cell: &mut Cell) -> usize {
        /// Below this, a magnitude is exact as a double, and the quotient has bits after its point.
        const DOUBLE_RANGE: u64 = 1 << 52;
        let magnitude = value.unsigned_abs() % DOUBLE_RANGE;
        let places = match self.style {
            Style::Plain => return self.print_plain(value, most, fewest, cell),
            Style::Padded { len } => {
                let printed = self.print_plain(value, most, fewest, cell);
                let spaces = usize::from(len).saturating_sub(printed);
                cell.copy_within(..printed, spaces);
                cell[..spaces].fill(b' ');
                return printed + spaces;
            }
            Style::Hex { is_upper } => return self.print_hex(value as u64, is_upper, cell),
            Style::Significant { digits } => usize::from(digits + most)
                .saturating_sub(digit_count(magnitude))
                .clamp(1, Style::MAX_DOUBLE_PLACES.into()),
            Style::Fixed { places } => places.into(),
        };
        let parts = digits_of_double(magnitude, most.into(), places);
        let fewest = if fewest == most { places } else { fewest.into() };
        self.print_parts(value < 0, parts, places, fewest, cell)
    }

    #[inline(always)]
    fn print_plain(&self, value: i64, most: u8, fewest: u8, cell: &mut Cell) -> usize {
        let magnitude = value.unsigned_abs();
        if most == 0 {
            return self.print_parts(value < 0, (magnitude, 0), 0, 0, cell);
        }
        let unit = POWERS_OF_TEN[usize::from(most).min(19)];
        let parts = (magnitude / unit, magnitude % unit);
        self.print_parts(value < 0, parts, most.into(), fewest.into(), cell)
    }

    /// Prints a whole part and a fraction of `places` digits, which keeps at least `fewest`.
    #[inline(always)]
    fn print_parts(
        &self,
        is_negative: bool,
        (whole, fraction): (u64, u64),
        places: usize,
        fewest: usize,
        cell: &mut Cell,
    ) -> usize {
        let mut at = self.prefix.put(cell, 0);
        cell[at] = b'-';
        at += usize::from(is_negative);
        let point = put_digits(cell, at, whole, digit_count(whole).max(self.width.into()));
        if places == 0 {
            return self.suffix.put(cell, point);
        }
        cell[point] = self.point;
        at = put_digits(cell, point + 1, fraction, places);
        while at > point + 1 + fewest && cell[at - 1] == b'0' {
            at -= 1;
        }
        self.suffix.put(cell, if at == point + 1 { point } else { at })
    }

    fn print_hex(&self, value: u64, is_upper: bool, cell: &mut Cell) -> usize {
        let digits = if is_upper { b"0123456789ABCDEF" } else { b"0123456789abcdef" };
        let count = (u64::BITS - value.leading_zeros()).div_ceil(4).max(self.width.into());
        let at = self.prefix.put(cell, 0);
        for (out, place) in cell[at..].iter_mut().zip((0..count).rev()) {
            *out = digits[value.unbounded_shr(4 * place) as usize % 16];
        }
        self.suffix.put(cell, at + count as usize)
    }
}

/// The double nearest to `magnitude` ÷ 10^`most`, rounded to `places` places with ties to even: its
/// whole part and its fraction. Both operands are exact, so IEEE 754 fixes the quotient on any CPU.
fn digits_of_double(magnitude: u64, most: usize, places: usize) -> (u64, u64) {
    if magnitude == 0 {
        return (0, 0);
    }
    let divisor = POWERS_OF_TEN[most / 2] as f64 * POWERS_OF_TEN[most - most / 2] as f64;
    let bits = (magnitude as f64 / divisor).to_bits();
    // The double is `mantissa` ÷ 2^`shift`, and `shift` is from 1 to 126.
    let (mantissa, shift) = (u128::from(bits & ((1 << 52) - 1) | 1 << 52), 1075 - (bits >> 52));
    let (unit, below_point) = (POWERS_OF_TEN[places], (1 << shift) - 1);
    let scaled = (mantissa & below_point) * u128::from(unit);
    let rounded = (scaled + (below_point >> 1) + (scaled >> shift & 1)) >> shift;
    let (whole, fraction) = ((mantissa >> shift) as u64, rounded as u64);
    if fraction == unit { (whole + 1, 0) } else { (whole, fraction) }
}
