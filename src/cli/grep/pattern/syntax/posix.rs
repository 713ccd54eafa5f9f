//! Rewrites a pattern of `grep -E` or `grep -G` in the syntax of the regex engine.
//!
//! They look alike but disagree on many patterns, such as `[\]`, `a+?`, `{` and `\d`, so nothing
//! is passed through unread.

use super::Unit::{self, Char};
use super::{Regex, SyntaxError, Warning, bracket, take, units};
use crate::cli::grep::encoding::Locale;

/// A regex for `pattern`, a POSIX extended regular expression with GNU's additions.
pub fn extended(
    pattern: &[u8],
    locale: Locale,
    mut warn: impl FnMut(Warning),
) -> Result<String, SyntaxError> {
    let units = units(pattern, locale);
    let mut rest = units.as_slice();
    let mut regex = Regex::default();
    while let Some(&unit) = rest.split_off_first() {
        // `{}` is a faulty interval only where an interval could stand.
        let is_text = regex.is_at_start() && rest.first() == Some(&Char('}')) && unit == Char('{');
        if !is_text && let Some(repetition) = super::repetition(unit, &mut rest)? {
            regex.repeat(&repetition).unwrap_or_else(&mut warn);
            continue;
        }
        match unit {
            Char('(') => regex.open_group(),
            Char(')') => regex.close_group().unwrap_or_else(|_| regex.push_atom(&unit.as_atom())),
            Char('|') => regex.start_alternative(),
            Char('[') => regex.push_atom(&bracket::translate(&mut rest, locale)?),
            Char('\\') => regex.push_atom(&escape(&mut rest, locale, &mut warn)?),
            Char(same @ ('.' | '^' | '$')) => regex.push_atom(&same.to_string()),
            _ => regex.push_atom(&unit.as_atom()),
        }
    }
    regex.finish()
}

/// A regex for `pattern`, a POSIX basic regular expression with GNU's additions. Here an operator
/// is an ordinary character wherever it would make no sense.
pub fn basic(
    pattern: &[u8],
    locale: Locale,
    mut warn: impl FnMut(Warning),
) -> Result<String, SyntaxError> {
    let units = units(pattern, locale);
    let mut rest = units.as_slice();
    let mut regex = Regex::default();
    while let Some(&unit) = rest.split_off_first() {
        if !regex.is_at_start()
            && let Some(repetition) = basic_repetition(unit, &mut rest)?
        {
            regex.repeat(&repetition).unwrap_or_else(&mut warn);
            continue;
        }
        match unit {
            Char('\\') if take(&mut rest, "(") => regex.open_group(),
            Char('\\') if take(&mut rest, ")") => regex.close_group()?,
            Char('\\') if take(&mut rest, "|") => regex.start_alternative(),
            Char('\\') => regex.push_atom(&escape(&mut rest, locale, &mut warn)?),
            Char('[') => regex.push_atom(&bracket::translate(&mut rest, locale)?),
            Char('.') => regex.push_atom("."),
            Char('^') if regex.is_blank() => regex.push_atom("^"),
            Char('$') if matches!(rest, [] | [Char('\\'), Char(')' | '|'), ..]) => {
                regex.push_atom("$");
            }
            _ => regex.push_atom(&unit.as_atom()),
        }
    }
    regex.finish()
}

fn basic_repetition(first: Unit, rest: &mut &[Unit]) -> Result<Option<String>, SyntaxError> {
    Ok(match first {
        Char('*') => Some("*".to_owned()),
        Char('\\') if take(rest, "+") => Some("+".to_owned()),
        Char('\\') if take(rest, "?") => Some("?".to_owned()),
        Char('\\') if take(rest, "{") => {
            Some(super::interval(rest, r"\}")?.ok_or(SyntaxError::BadInterval)?)
        }
        _ => None,
    })
}

/// Reads what follows a backslash.
fn escape(
    rest: &mut &[Unit],
    locale: Locale,
    mut warn: impl FnMut(Warning),
) -> Result<String, SyntaxError> {
    let unit = *rest.split_off_first().ok_or(SyntaxError::TrailingBackslash)?;
    let class = |name| bracket::named_class(name, locale);
    Ok(match unit {
        Char('1'..='9') => return Err(SyntaxError::BackReference),
        Char('w') => format!("[_{}]", class("alnum")?),
        Char('W') => format!("[^_{}]", class("alnum")?),
        Char('s') => format!("[{}]", class("space")?),
        Char('S') => format!("[^{}]", class("space")?),
        Char(same @ ('b' | 'B' | '<' | '>')) => format!(r"\{same}"),
        Char('`') => "^".to_owned(),
        Char('\'') => "$".to_owned(),
        Char(letter) if letter.is_alphanumeric() => {
            warn(Warning::StrayBackslash(letter));
            unit.as_atom()
        }
        _ => unit.as_atom(),
    })
}
