//! Lists of times.

use super::lists::List;
use super::{Part, require};
use crate::error::Fault;

const MONTHS: &str =
    "January February March April May June July August September October November December";

/// From the first day of 1970 on.
const WEEKDAYS: &str = "Thursday Friday Saturday Sunday Monday Tuesday Wednesday";

impl Part<'_, '_> {
    pub(super) fn times(&mut self, n: usize, origins: &[usize]) -> Result<List, Fault> {
        let (places, pattern) = (usize::from(self.payload.byte()?), self.short_text(255)?);
        let (origin, step) = (self.wide()?, self.wide()?);
        let longest = |item: &u8| match item {
            5 | 10 | 18 => 9,
            ..19 => 4,
            _ => 1,
        };
        let longest: usize = pattern.iter().map(longest).sum();
        require(places <= 9 && longest <= 112, Fault::BadLength)?;
        self.text.take(n * longest)?;
        let time = |number: i64| {
            print(origin.wrapping_add(step.wrapping_mul(number)), places, &pattern).into()
        };
        Ok(self.array(n, origins)?.into_iter().map(time).collect())
    }
}

fn print(value: i64, places: usize, pattern: &[u8]) -> Vec<u8> {
    let unit = 10i64.pow(places as u32);
    let (seconds, fraction) = (value.div_euclid(unit), value.rem_euclid(unit));
    let (days, second) = (seconds.div_euclid(86_400), seconds.rem_euclid(86_400));
    let (year, month, day) = date(days);
    let name = |names: &'static str, index: i64| names.split(' ').nth(index as usize).unwrap_or("");
    let (month_name, weekday) = (name(MONTHS, month - 1), name(WEEKDAYS, days.rem_euclid(7)));
    let hour = second / 3600;
    let hour_12 = if hour % 12 == 0 { 12 } else { hour % 12 };
    let item = |&item: &u8| {
        let text = match item {
            0 => format!("{:04}", year.rem_euclid(10_000)),
            1 => format!("{:02}", year.rem_euclid(100)),
            2 => format!("{month:02}"),
            3 => format!("{month}"),
            4 => month_name[..3].into(),
            5 => month_name.into(),
            6 => format!("{day:02}"),
            7 => format!("{day}"),
            8 => format!("{day:2}"),
            9 => weekday[..3].into(),
            10 => weekday.into(),
            11 => format!("{hour:02}"),
            12 => format!("{hour}"),
            13 => format!("{hour_12:02}"),
            14 => format!("{hour_12}"),
            15 => if hour < 12 { "AM" } else { "PM" }.into(),
            16 => format!("{:02}", second / 60 % 60),
            17 => format!("{:02}", second % 60),
            18 if places == 0 => String::new(),
            18 => format!("{fraction:0places$}"),
            _ => return vec![item],
        };
        text.into_bytes()
    };
    pattern.iter().flat_map(item).collect()
}

/// The year, the month and the day, so many `days` after 1 January 1970.
fn date(days: i64) -> (i64, i64, i64) {
    // The calendar repeats after 400 years.
    let (mut year, mut day) = (1970 + 400 * days.div_euclid(146_097), days.rem_euclid(146_097));
    let leap_days = |year: i64| i64::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
    while day >= 365 + leap_days(year) {
        (day, year) = (day - 365 - leap_days(year), year + 1);
    }
    let (lengths, mut month) =
        ([31, 28 + leap_days(year), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31], 0);
    while day >= lengths[month] {
        (day, month) = (day - lengths[month], month + 1);
    }
    (year, month as i64 + 1, day + 1)
}
