//! Reading strings as decimal numbers.

use super::{EXCEPTION, LIMIT, Reading, Spelling, are_few, divide_by_step};
use crate::transform::records::format::{
    Affix, Decimal, POWERS_OF_TEN, Places, Span, Style, digit_count, eight_to_number, exact_digits,
    not_digits, take_digits, word_at,
};

/// What surrounds the digits of a decimal number.
#[derive(Clone, Copy)]
struct Shape {
    prefix: Affix,
    suffix: Affix,
    point: u8,
}

/// A decimal number as it was written.
#[derive(Clone, Copy)]
struct Parsed {
    /// All its digits, as if it had no point.
    digits: i64,
    width: u8,
    places: u8,
    leading_zero: bool,
    trailing_zero: bool,
}

/// Reads `list`, if most of `sample` is spelled like `model`.
#[inline(always)]
pub(super) fn read(text: &[u8], model: &[u8], sample: &[Span], list: &[Span]) -> Option<Reading> {
    let has_comma = |span: &Span| span.of(text).contains(&b',');
    let shape =
        Shape::of(model, || if sample.iter().take(8).any(has_comma) { b',' } else { b'.' })?;
    let mut written = Vec::with_capacity(sample.len());
    for &span in sample {
        written.extend(shape.read(text, span));
    }
    if !are_few(sample.len() - written.len(), sample.len()) {
        return None;
    }
    if let Some(decimal) = as_doubles(text, shape, sample, &written) {
        return Some(read_doubles(text, shape, decimal, list));
    }
    let (width, places) = (choose_width(&written), choose_places(&written));
    let is_plain = (width, places) == (1, Places::NONE) && shape.is_bare();

    let mut values = vec![EXCEPTION; list.len()];
    let mut own_places = vec![0; if places == Places::Each { list.len() } else { 0 }];
    for (row, (value, &span)) in values.iter_mut().zip(list).enumerate() {
        if is_plain && let Some(natural) = read_natural(text, span) {
            *value = natural;
        } else if let Some(written) = shape.read(text, span) {
            *value = written.value(width, places).unwrap_or(EXCEPTION);
            if let Some(own) = own_places.get_mut(row) {
                *own = written.places.into();
            }
        }
    }
    let (origin, step) = divide_by_step(&mut values);
    let Shape { prefix, suffix, point } = shape;
    let decimal =
        Decimal { style: Style::Plain, prefix, suffix, width, point, places, origin, step };
    Some((Spelling::Decimal(decimal), values, own_places))
}

/// The spelling of short decimals that were stored as doubles and printed with all their digits, as
/// 0.1 gives `0.10000000000000001`, if that explains the `parsed` strings of `sample`.
fn as_doubles(text: &[u8], shape: Shape, sample: &[Span], parsed: &[Parsed]) -> Option<Decimal> {
    /// A double's error shows only from about this many digits on.
    const FEWEST_DIGITS: usize = 16;
    /// The digits at the end that the spelling must save.
    const FEWEST_SAVED: u8 = 3;
    let digits = |it: &Parsed| digit_count(it.digits.unsigned_abs());
    let is_long = |it: &&Parsed| digits(it) >= FEWEST_DIGITS && it.places > FEWEST_SAVED + 2;
    let long = parsed.iter().filter(is_long);
    if 8 * long.clone().count() < parsed.len() {
        return None;
    }
    let places = long.clone().map(|it| it.places).max()?.min(Style::MAX_DOUBLE_PLACES);
    let digits = long.clone().map(digits).max()? as u8;
    let fewest = parsed.iter().map(|it| it.places).min()?;
    let Shape { prefix, suffix, point } = shape;
    let longest = long.map(|it| it.places).min()? - FEWEST_SAVED;
    let spellings = |most: u8| {
        let fewest = if fewest == places { most } else { fewest.min(1) };
        [Style::Significant { digits }, Style::Fixed { places }].map(|style| {
            let places = Places::Common { most, fewest };
            Decimal { style, prefix, suffix, width: 1, point, places, origin: 0, step: 1 }
        })
    };
    let fits = |decimal: &Decimal| {
        let mut exceptions =
            sample.iter().filter(|&&span| shape.read_double(text, span, decimal).is_none());
        exceptions.nth(sample.len() - parsed.len() + sample.len() / 24).is_none()
    };
    (2..=longest).flat_map(spellings).find(fits)
}

fn read_doubles(text: &[u8], shape: Shape, decimal: Decimal, list: &[Span]) -> Reading {
    let read = |&span| shape.read_double(text, span, &decimal).unwrap_or(EXCEPTION);
    let mut values: Vec<_> = list.iter().map(read).collect();
    let (origin, step) = divide_by_step(&mut values);
    (Spelling::Decimal(Decimal { origin, step, ..decimal }), values, Vec::new())
}

/// The commonest case by itself: up to 16 digits and nothing else, with no needless zero.
#[inline(always)]
fn read_natural(text: &[u8], span: Span) -> Option<i64> {
    let (start, len) = (span.start as usize, span.len as usize);
    let value = match len {
        1..=8 => exact_digits(text, start, len)?,
        9..=16 => {
            let high = exact_digits(text, start, len - 8)?;
            high * POWERS_OF_TEN[8] + exact_digits(text, start + len - 8, 8)?
        }
        _ => return None,
    };
    ((len == 1) | (text[start] != b'0')).then_some(value as i64)
}

impl Shape {
    /// The shape of `model`. If that has no point, `likely_point` is asked for one.
    fn of(model: &[u8], likely_point: impl Fn() -> u8) -> Option<Self> {
        let first = model.iter().position(u8::is_ascii_digit)?;
        let last = model.iter().rposition(u8::is_ascii_digit)?;
        let prefix = model[..first].strip_suffix(b"-").unwrap_or(&model[..first]);
        let mut marks = model[first..last].iter().copied().filter(|byte| !byte.is_ascii_digit());
        let point = match (marks.next(), marks.next()) {
            (None, _) => likely_point(),
            (Some(point @ (b'.' | b',')), None) => point,
            _ => return None,
        };
        Some(Self { prefix: Affix::new(prefix)?, suffix: Affix::new(&model[last + 1..])?, point })
    }

    #[inline(always)]
    fn read(&self, text: &[u8], span: Span) -> Option<Parsed> {
        let start = span.start as usize + self.prefix.len();
        let end = span.range().end.checked_sub(self.suffix.len()).filter(|&end| end > start)?;
        let negative = text[start] == b'-';
        let first = start + usize::from(negative);
        let (magnitude, point, stop) = match end - first {
            1..=8 => self.take_short(text, first, end),
            _ => self.take_long(text, first, end),
        };
        let width = point - first;
        let places = (stop - point).saturating_sub(1);
        let valid = (stop == end)
            & (1..=Decimal::MAX_WIDTH.into()).contains(&width)
            & (places <= Decimal::MAX_PLACES.into())
            & (u64::from(negative)..LIMIT).contains(&magnitude)
            & (self.is_bare()
                || self.prefix.is_at(text, span.start as usize) & self.suffix.is_at(text, end));
        valid.then(|| Parsed {
            digits: if negative { -(magnitude as i64) } else { magnitude as i64 },
            width: width as u8,
            places: places as u8,
            leading_zero: (width > 1) & (text[first] == b'0'),
            trailing_zero: (places > 0) & (text[end - 1] == b'0'),
        })
    }

    /// The string rounded to the places of `decimal`, if that prints it back.
    fn read_double(&self, text: &[u8], span: Span, decimal: &Decimal) -> Option<i64> {
        let Places::Common { most, fewest } = decimal.places else { return None };
        let Parsed { digits, places, .. } = self.read(text, span)?;
        let unit = *POWERS_OF_TEN[..19].get(usize::from(most.abs_diff(places)))? as i64;
        let value = match places > most {
            true => (digits + digits.signum() * (unit / 2)) / unit,
            false => digits.checked_mul(unit)?,
        };
        let mut cell = [0; _];
        let len = decimal.print(value, most, fewest, &mut cell);
        (value.unsigned_abs() < LIMIT && cell[..len] == *span.of(text)).then_some(value)
    }

    #[inline(always)]
    fn is_bare(&self) -> bool {
        self.prefix.len() + self.suffix.len() == 0
    }

    /// The number that the digits from `first` on spell as if they had no point, where those
    /// before the point end, and where all end. That is at most at `end`.
    #[inline(always)]
    fn take_long(&self, text: &[u8], first: usize, end: usize) -> (u64, usize, usize) {
        let (whole, point) = take_digits(text, first, end, 0);
        if point + 1 < end && text[point] == self.point {
            let (magnitude, stop) = take_digits(text, point + 1, end, whole);
            return (magnitude, point, stop);
        }
        (whole, point, point)
    }

    /// The same without a branch, for one to eight bytes. Only a stop at `end` is exact.
    #[inline(always)]
    fn take_short(&self, text: &[u8], first: usize, end: usize) -> (u64, usize, usize) {
        let (word, len) = (word_at(text, first), end - first);
        let width = (not_digits(word).trailing_zeros() as usize / 8).min(len);
        let has_point = (width + 1 < len) & (text[first + width] == self.point);
        let later = u64::MAX.unbounded_shl(8 * width as u32);
        let unused = (64 - 8 * (len - usize::from(has_point))) % 64;
        let digits = word & !later | word >> 8 & later;
        let is_whole = (not_digits(digits) << unused == 0) & (has_point | (width == len));
        (
            eight_to_number(digits << unused),
            first + width,
            if is_whole { end } else { first + width },
        )
    }
}

impl Parsed {
    /// Its value in a column of this `width` and these `places`, if that spells it the same.
    #[inline(always)]
    fn value(self, width: u8, places: Places) -> Option<i64> {
        if (self.width < width) | self.leading_zero & (self.width > width) {
            return None;
        }
        let Places::Common { most, fewest } = places else { return Some(self.digits) };
        let unit = *POWERS_OF_TEN[..19].get(usize::from(most.checked_sub(self.places)?))?;
        let value = self.digits.checked_mul(unit as i64)?;
        (self.has_at_least(fewest) & (value.unsigned_abs() < LIMIT)).then_some(value)
    }

    /// Whether dropping zeros down to `fewest` places gives this number's places.
    #[inline(always)]
    fn has_at_least(self, fewest: u8) -> bool {
        (self.places == fewest) | (self.places > fewest) & !self.trailing_zero
    }
}

fn choose_width(sample: &[Parsed]) -> u8 {
    let padded = sample.iter().filter(|written| written.leading_zero);
    let Some(width) = padded.clone().map(|written| written.width).min() else { return 1 };
    let narrower = sample.iter().filter(|written| written.width < width).count();
    if narrower < padded.count() { width } else { 1 }
}

fn choose_places(sample: &[Parsed]) -> Places {
    if sample.iter().all(|written| written.places == sample[0].places) {
        return Places::Common { most: sample[0].places, fewest: sample[0].places };
    }
    let mut places: Vec<_> = sample.iter().map(|written| written.places).collect();
    places.sort_unstable();
    let mut most = places[places.len() - 1];
    // A stray number with many more places is better off as an exception.
    let usual = places[places.len() - 1 - places.len() / 24];
    if most > usual + 1 {
        most = usual;
    }
    let fits = |fewest| sample.iter().filter(|written| written.has_at_least(fewest)).count();
    let fewest =
        [0, 1, 2, most].into_iter().filter(|&fewest| fewest <= most).max_by_key(|&f| fits(f));
    let fewest = fewest.unwrap_or(0);
    let added = |written: &Parsed| usize::from(most.saturating_sub(written.places));
    let overflows =
        |written: &&Parsed| digit_count(written.digits.unsigned_abs()) + added(written) > 18;
    let exceptions = sample.len() - fits(fewest) + sample.iter().filter(overflows).count();
    let padding: usize = sample.iter().map(added).sum();
    if exceptions > 1 + sample.len() / 16 || padding > sample.len() {
        return Places::Each;
    }
    Places::Common { most, fewest }
}
