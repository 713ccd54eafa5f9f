//! Dates and times by the calendar, with names of months and days, as one number each.

use super::digits::{Cell, POWERS_OF_TEN, put_digits};
use super::{put_wide, read_wide};
use crate::entropy::{Full, Sink, Source};
use crate::error::Fault;

#[rustfmt::skip]
pub const MONTHS: [&str; 12] = [
    "January", "February", "March", "April", "May", "June", "July", "August", "September",
    "October", "November", "December",
];

pub const WEEKDAYS: [&str; 7] =
    ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

const DAY: i64 = 86_400;

/// The Gregorian calendar repeats after 400 years, which have so many days.
const CYCLE: i64 = 146_097;

/// The days from 1 March of the year 0 to 1 January 1970.
const EPOCH: i64 = 719_468;

/// An element of a pattern. The others than `Byte` are written as their place in [`Self::CODED`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    Byte(u8),
    Year,
    YearOfCentury,
    Month,
    BareMonth,
    MonthAbbreviation,
    MonthName,
    Day,
    BareDay,
    SpacedDay,
    WeekdayAbbreviation,
    WeekdayName,
    Hour,
    BareHour,
    Hour12,
    BareHour12,
    /// `AM` or `PM`.
    HalfOfDay,
    Minute,
    Second,
    Fraction,
}

impl Item {
    #[rustfmt::skip]
    const CODED: [Self; 19] = [
        Self::Year, Self::YearOfCentury, Self::Month, Self::BareMonth, Self::MonthAbbreviation,
        Self::MonthName, Self::Day, Self::BareDay, Self::SpacedDay, Self::WeekdayAbbreviation,
        Self::WeekdayName, Self::Hour, Self::BareHour, Self::Hour12, Self::BareHour12,
        Self::HalfOfDay, Self::Minute, Self::Second, Self::Fraction,
    ];

    /// The item that a byte of a pattern stands for.
    pub fn of(byte: u8) -> Self {
        Self::CODED.get(usize::from(byte)).copied().unwrap_or(Self::Byte(byte))
    }

    fn to_byte(self) -> u8 {
        match self {
            Self::Byte(byte) => byte,
            _ => Self::CODED.iter().take_while(|&&item| item != self).count() as u8,
        }
    }
}

/// A time in the proleptic Gregorian calendar. Months and days count from 1.
#[derive(Clone, Copy)]
pub struct Moment {
    pub year: i64,
    pub month: i64,
    pub day: i64,
    pub second_of_day: i64,
}

impl Moment {
    /// Years are counted from March here, so that a leap day comes last.
    fn at(seconds: i64) -> Self {
        let days = seconds.div_euclid(DAY) + EPOCH;
        let (cycle, day) = (days.div_euclid(CYCLE), days.rem_euclid(CYCLE));
        let century = (day / 36_524).min(3);
        let day = day - century * 36_524;
        let (olympiad, day) = (day / 1461, day % 1461);
        let year = (day / 365).min(3);
        let day = day - year * 365;
        // From March on, five months have 153 days.
        let month = (5 * day + 2) / 153;
        Self {
            year: 400 * cycle + 100 * century + 4 * olympiad + year + month / 10,
            month: (month + 2) % 12 + 1,
            day: day - (153 * month + 2) / 5 + 1,
            second_of_day: seconds.rem_euclid(DAY),
        }
    }

    /// The seconds since the start of 1970, for a year from 1 on.
    pub fn seconds(self) -> i64 {
        let (year, month) = (self.year - i64::from(self.month < 3), (self.month + 9) % 12);
        let days = 365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5;
        (days + self.day - 1 - EPOCH) * DAY + self.second_of_day
    }
}

/// The spelling of the times `origin + step × n`, in units of 10^-`places` seconds since 1970.
#[derive(Clone, Debug)]
pub struct TimePattern {
    pub items: Vec<Item>,
    pub places: u8,
    pub origin: i64,
    pub step: i64,
}

impl TimePattern {
    /// The most that [`longest`](Self::longest) may be.
    pub const MAX_LEN: usize = 112;
    pub const MAX_PLACES: u8 = 9;

    /// At least the length of any time.
    pub fn longest(&self) -> usize {
        let len = |item: &Item| match item {
            Item::Byte(_) => 1,
            Item::MonthName | Item::WeekdayName | Item::Fraction => 9,
            _ => 4,
        };
        self.items.iter().map(len).sum()
    }

    pub fn write(&self, sink: &mut Sink<'_>) -> Result<(), Full> {
        sink.put(&[self.places, self.items.len() as u8])?;
        self.items.iter().try_for_each(|item| sink.put(&[item.to_byte()]))?;
        put_wide(self.origin, sink)?;
        put_wide(self.step, sink)
    }

    pub fn read(source: &mut Source<'_>) -> Result<Self, Fault> {
        let (places, len) = (source.byte()?, source.byte()?);
        let items = source.take(len.into())?.iter().copied().map(Item::of).collect();
        let pattern = Self { items, places, origin: read_wide(source)?, step: read_wide(source)? };
        let is_valid = places <= Self::MAX_PLACES && pattern.longest() <= Self::MAX_LEN;
        is_valid.then_some(pattern).ok_or(Fault::BadLength)
    }

    /// Prints number `n`, and returns its length.
    pub fn print(&self, n: i64, cell: &mut Cell) -> usize {
        let value = self.origin.wrapping_add(self.step.wrapping_mul(n));
        let unit = POWERS_OF_TEN[usize::from(self.places)] as i64;
        let seconds = value.div_euclid(unit);
        let Moment { year, month, day, second_of_day } = Moment::at(seconds);
        // 1970 began on a Thursday.
        let weekday = WEEKDAYS[(seconds.div_euclid(DAY) + 3).rem_euclid(7) as usize];
        let (month_name, hour) = (MONTHS[month as usize - 1], second_of_day / 3600);
        let hour_12 = (hour + 11) % 12 + 1;

        let digits =
            |cell: &mut Cell, at, value: i64, count| put_digits(cell, at, value as u64, count);
        let bare = |cell: &mut Cell, at, value| digits(cell, at, value, 1 + usize::from(value > 9));
        let text = |cell: &mut Cell, at: usize, text: &str| {
            cell[at..at + text.len()].copy_from_slice(text.as_bytes());
            at + text.len()
        };
        self.items.iter().fold(0, |at, item| match *item {
            Item::Byte(byte) => {
                cell[at] = byte;
                at + 1
            }
            Item::Year => digits(cell, at, year.rem_euclid(10_000), 4),
            Item::YearOfCentury => digits(cell, at, year.rem_euclid(100), 2),
            Item::Month => digits(cell, at, month, 2),
            Item::BareMonth => bare(cell, at, month),
            Item::MonthAbbreviation => text(cell, at, &month_name[..3]),
            Item::MonthName => text(cell, at, month_name),
            Item::Day => digits(cell, at, day, 2),
            Item::BareDay => bare(cell, at, day),
            Item::SpacedDay => {
                cell[at] = b' ';
                bare(cell, at + usize::from(day < 10), day)
            }
            Item::WeekdayAbbreviation => text(cell, at, &weekday[..3]),
            Item::WeekdayName => text(cell, at, weekday),
            Item::Hour => digits(cell, at, hour, 2),
            Item::BareHour => bare(cell, at, hour),
            Item::Hour12 => digits(cell, at, hour_12, 2),
            Item::BareHour12 => bare(cell, at, hour_12),
            Item::HalfOfDay => text(cell, at, if hour < 12 { "AM" } else { "PM" }),
            Item::Minute => digits(cell, at, second_of_day / 60 % 60, 2),
            Item::Second => digits(cell, at, second_of_day % 60, 2),
            Item::Fraction if self.places == 0 => at,
            Item::Fraction => digits(cell, at, value.rem_euclid(unit), self.places.into()),
        })
    }
}
