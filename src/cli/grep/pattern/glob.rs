//! The shell's wildcards, for `--include` and its like.

use std::ffi::OsStr;
use std::path::MAIN_SEPARATOR;

use grep_matcher::Matcher;
use grep_regex::{RegexMatcher, RegexMatcherBuilder};

use super::explain;
use super::syntax::Unit::{self, Char};
use super::syntax::{bracket, units};
use crate::cli::grep::encoding::Locale;

/// A pattern of `*`, `?` and `[…]`. As in grep, a wildcard matches `/` and a leading `.` too.
pub struct Glob(RegexMatcher);

impl Glob {
    pub fn new(pattern: &[u8], locale: Locale) -> anyhow::Result<Self> {
        let units = units(pattern, locale);
        let mut rest = units.as_slice();
        let mut regex = String::new();
        while let Some(&unit) = rest.split_off_first() {
            regex += &match unit {
                Char('*') => "(?-u:.)*".to_owned(),
                Char('?') => ".".to_owned(),
                Char('[') => class(&mut rest, locale).unwrap_or_else(|| unit.as_atom()),
                Char('\\') => rest.split_off_first().unwrap_or(&unit).as_atom(),
                _ => unit.as_atom(),
            };
        }
        let separator = Char(MAIN_SEPARATOR);
        let regex = format!(r"(?s)(?:\A|/|{separator}){regex}\z");
        let matcher = RegexMatcherBuilder::new().unicode(locale.is_multibyte()).build(&regex);
        matcher.map(Self).map_err(explain)
    }

    /// Whether it matches all of `name`, or all that follows some separator in it.
    pub fn matches(&self, name: &OsStr) -> bool {
        matches!(self.0.is_match(name.as_encoded_bytes()), Ok(true))
    }
}

/// Reads a bracket expression from just after its `[`, if there is a valid one. `!` negates it.
fn class(rest: &mut &[Unit], locale: Locale) -> Option<String> {
    let mut units = rest.to_vec();
    if let [first @ Char('!'), ..] = &mut units[..] {
        *first = Char('^');
    }
    let mut unread = units.as_slice();
    let class = bracket::translate(&mut unread, locale).ok()?;
    *rest = &rest[rest.len() - unread.len()..];
    Some(class)
}
