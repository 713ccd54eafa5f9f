//! Parsing strings as dates and times by the calendar.
//!
//! A picture is quicker, and as good while the digits stand from the highest place to the lowest
//! and nothing else varies. This is for the rest: names, days before years, and unpadded numbers.

use super::{EXCEPTION, LIMIT, Reading, Spelling, are_few, divide_by_step};
use crate::transform::records::format::{
    Item, MONTHS, Moment, POWERS_OF_TEN, Span, TimePattern, WEEKDAYS,
};

/// The year of times that state none. It is a leap year.
const DEFAULT_YEAR: i64 = 2000;

/// Years of two digits are taken to lie in the hundred years from this one.
const FIRST_SHORT_YEAR: i64 = 1950;

/// The most tokens in a string.
const MAX_TOKENS: usize = 24;

/// A stretch of a string.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Token {
    Byte(u8),
    /// A lone digit after two spaces takes the second, and `is_spaced`.
    Number {
        value: i64,
        width: usize,
        is_spaced: bool,
    },
    Month {
        number: i64,
        is_whole: bool,
    },
    Weekday {
        is_whole: bool,
    },
    HalfOfDay {
        is_late: bool,
    },
}

/// Reads `list`, if most of `sample` is times of the form of `model`.
pub(super) fn read(text: &[u8], model: &[u8], sample: &[Span], list: &[Span]) -> Option<Reading> {
    let tokenize = |string| Vec::from_iter(tokens(string).take(MAX_TOKENS + 1));
    // Most lists end here, so this test comes before any other work.
    let is_mark = |byte: &&u8| b"/-.: ".contains(byte);
    if !(6..=TimePattern::MAX_LEN / 2).contains(&model.len())
        || model.iter().find(is_mark).is_none()
    {
        return None;
    }
    let model = tokenize(model);
    if model.len() > MAX_TOKENS
        || !needs_calendar(&pattern_of(std::slice::from_ref(&model))?, text, sample)
    {
        return None;
    }
    let is_alike = |other: &Vec<Token>| {
        let same = |pair| match pair {
            (&Token::Byte(a), &Token::Byte(b)) => a == b,
            (a, b) => std::mem::discriminant(a) == std::mem::discriminant(b),
        };
        other.len() == model.len() && other.iter().zip(&model).all(same)
    };
    let alike = Vec::from_iter(sample.iter().map(|span| tokenize(span.of(text))).filter(is_alike));
    let pattern = pattern_of(&alike)?;
    let read = |span: &Span| read_time(span.of(text), &pattern);
    let exceptions = sample.iter().filter(|span| read(span).is_none()).count();
    if !are_few(2 * exceptions, sample.len()) {
        return None;
    }
    let mut values = Vec::from_iter(list.iter().map(|span| read(span).unwrap_or(EXCEPTION)));
    let (origin, step) = divide_by_step(&mut values);
    Some((Spelling::Time(TimePattern { origin, step, ..pattern }), values, Vec::new()))
}

/// Whether the strings of `sample`, which are like `pattern`, differ in a way that a picture would
/// follow badly: in more than their digits, or in a year or month that stands after the day.
fn needs_calendar(pattern: &TimePattern, text: &[u8], sample: &[Span]) -> bool {
    let first = sample[0].of(text);
    let differs_at = |at: usize| sample.iter().any(|span| span.of(text).get(at) != first.get(at));
    let other_lens = sample.iter().filter(|span| span.len as usize != first.len()).count();
    if other_lens > sample.len() / 16
        || (0..first.len()).any(|at| first[at].is_ascii_alphabetic() && differs_at(at))
    {
        return true;
    }
    let place = |wanted: &[Item]| pattern.items.iter().position(|item| wanted.contains(item));
    let (year, day) =
        (place(&[Item::Year, Item::YearOfCentury]), place(&[Item::Day, Item::BareDay]));
    let years = |span: &Span| tokens(span.of(text)).nth(year.unwrap_or(0));
    let months = |span: &Span| tokens(span.of(text)).nth(year.unwrap_or(0).saturating_sub(2));
    let last = &sample[sample.len() - 1];
    year > day && (years(&sample[0]) != years(last) || months(&sample[0]) != months(last))
}

fn tokens(mut string: &[u8]) -> impl Iterator<Item = Token> {
    let mut follows_space = false;
    std::iter::from_fn(move || {
        let is_spaced = follows_space
            && matches!(string, [b' ', b'1'..=b'9'] | [b' ', b'1'..=b'9', ..b'0' | b':'.., ..]);
        string = &string[usize::from(is_spaced)..];
        let first = *string.first()?;
        let (token, len) = if first.is_ascii_digit() {
            let digits = string.iter().take(9).take_while(|byte| byte.is_ascii_digit());
            let (value, width) = digits
                .fold((0, 0), |(value, width), it| (10 * value + i64::from(it - b'0'), width + 1));
            (Token::Number { value, width, is_spaced }, width)
        } else {
            first
                .is_ascii_uppercase()
                .then(|| name(string))
                .flatten()
                .unwrap_or((Token::Byte(first), 1))
        };
        (string, follows_space) = (&string[len..], first == b' ');
        Some(token)
    })
}

/// The name that `string` starts with, and its length.
fn name(string: &[u8]) -> Option<(Token, usize)> {
    if let [half @ (b'A' | b'P'), b'M', ..] = string {
        return Some((Token::HalfOfDay { is_late: *half == b'P' }, 2));
    }
    let start = string.first_chunk::<3>()?;
    let mut names = MONTHS.iter().chain(&WEEKDAYS).zip(1..);
    let (name, number) = names.find(|(name, _)| name.as_bytes().starts_with(start))?;
    let is_whole = name.len() > 3 && string.starts_with(name.as_bytes());
    let token =
        if number <= 12 { Token::Month { number, is_whole } } else { Token::Weekday { is_whole } };
    Some((token, if is_whole { name.len() } else { 3 }))
}

/// What the strings of a sample have at one place.
#[derive(Clone, Copy, Default)]
struct Range {
    highest: i64,
    widest: usize,
    is_bare: bool,
    is_spaced: bool,
    is_whole: bool,
}

impl Range {
    fn with(mut self, token: Token) -> Self {
        match token {
            Token::Number { value, width, is_spaced } => {
                (self.highest, self.widest) = (self.highest.max(value), self.widest.max(width));
                self.is_bare |= width == 1;
                self.is_spaced |= is_spaced;
            }
            Token::Month { is_whole, .. } | Token::Weekday { is_whole } => {
                self.is_whole |= is_whole
            }
            _ => {}
        }
        self
    }
}

/// The pattern of `strings`, which have like tokens. It has an item for each token.
fn pattern_of(strings: &[Vec<Token>]) -> Option<TimePattern> {
    use Item::*;
    let model = strings.first()?;
    let ranges = Vec::from_iter(
        (0..model.len())
            .map(|at| strings.iter().fold(Range::default(), |range, it| range.with(it[at]))),
    );
    let has_halves = model.iter().any(|token| matches!(token, Token::HalfOfDay { .. }));
    let has_month_name = model.iter().any(|token| matches!(token, Token::Month { .. }));
    let (mut items, mut places, mut date) = (Vec::new(), 0, Vec::new());
    for (at, (&token, range)) in model.iter().zip(&ranges).enumerate() {
        let starts_clock = model.get(at + 1) == Some(&Token::Byte(b':')) && range.widest <= 2;
        let item = match (token, &items[..]) {
            (Token::Byte(byte), _) => Some(Item::of(byte)).filter(|item| *item == Byte(byte))?,
            (Token::Month { .. }, _) => {
                if range.is_whole {
                    MonthName
                } else {
                    MonthAbbreviation
                }
            }
            (Token::Weekday { .. }, _) => {
                if range.is_whole {
                    WeekdayName
                } else {
                    WeekdayAbbreviation
                }
            }
            (Token::HalfOfDay { .. }, _) => HalfOfDay,
            (_, [.., Hour | BareHour | Hour12 | BareHour12, Byte(b':')]) => Minute,
            (_, [.., Minute, Byte(b':')]) => Second,
            (_, [.., Second, Byte(b'.' | b',')]) => {
                places = range.widest as u8;
                Fraction
            }
            // A zone's offset has no item, so it must never change.
            (Token::Number { value, width, .. }, [.., Byte(b'+' | b'-')])
                if items.contains(&Minute) =>
            {
                items.extend(format!("{value:0width$}").bytes().map(Byte));
                continue;
            }
            _ if starts_clock => [[Hour, BareHour], [Hour12, BareHour12]][usize::from(has_halves)]
                [usize::from(range.is_bare)],
            _ if range.widest == 4 => Year,
            _ if range.widest <= 2 => {
                date.push((items.len(), *range));
                Day
            }
            _ => return None,
        };
        items.push(item);
    }
    // Of the short numbers, the year is the last, and the month is the first that can be one.
    let lone_year = has_month_name && date.len() == 1 && date[0].1.highest > 31;
    if !items.contains(&Year) && (lone_year || date.len() == 3 - usize::from(has_month_name)) {
        items[date.pop()?.0] = YearOfCentury;
    }
    if !has_month_name {
        let (at, range) = date.remove(date.iter().position(|(_, range)| range.highest <= 12)?);
        items[at] = if range.is_bare { BareMonth } else { Month };
    }
    match date[..] {
        [] if has_month_name => {}
        [(at, range)] if range.is_spaced => items[at] = SpacedDay,
        [(at, range)] => items[at] = if range.is_bare { BareDay } else { Day },
        _ => return None,
    }
    let pattern = TimePattern { items, places, origin: 0, step: 1 };
    (pattern.longest() <= TimePattern::MAX_LEN).then_some(pattern)
}

/// The number of `string`, if `pattern` prints it back.
fn read_time(string: &[u8], pattern: &TimePattern) -> Option<i64> {
    use Item::*;
    let mut moment = Moment { year: DEFAULT_YEAR, month: 1, day: 1, second_of_day: 0 };
    let (mut fraction, mut items) = (0, pattern.items.iter());
    for token in tokens(string).take(MAX_TOKENS) {
        match (token, items.next()?) {
            (Token::Month { number, .. }, _) => moment.month = number,
            (Token::HalfOfDay { is_late }, _) => {
                moment.second_of_day += 12 * 3600 * i64::from(is_late)
            }
            (Token::Number { value, width, .. }, item) => match item {
                Year => moment.year = value.max(1),
                YearOfCentury => {
                    moment.year = FIRST_SHORT_YEAR + (value + 100 - FIRST_SHORT_YEAR % 100) % 100
                }
                Month | BareMonth => moment.month = value,
                Day | BareDay | SpacedDay => moment.day = value,
                Hour | BareHour => moment.second_of_day += 3600 * value,
                Hour12 | BareHour12 => moment.second_of_day += 3600 * (value % 12),
                Minute => moment.second_of_day += 60 * value,
                Second => moment.second_of_day += value,
                Fraction => fraction = value,
                _ => items.by_ref().take(width - 1).for_each(drop),
            },
            _ => {}
        }
    }
    let unit = POWERS_OF_TEN[usize::from(pattern.places)] as i64;
    let value = moment.seconds().checked_mul(unit)?.checked_add(fraction)?;
    let mut cell = [0; _];
    let len = pattern.print(value, &mut cell);
    (value.unsigned_abs() < LIMIT && cell[..len] == *string).then_some(value)
}
