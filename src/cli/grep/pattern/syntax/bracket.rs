//! POSIX bracket expressions, in which a backslash is an ordinary character.

use super::SyntaxError;
use super::Unit::{self, Byte, Char};
use crate::cli::grep::encoding::Locale;

/// Each class, and its members in Unicode. As in the GNU C library, only 0 to 9 are digits, other
/// scripts' digits are letters, and no-break spaces are not spaces.
const CLASSES: [(&str, &str); 12] = [
    ("alnum", r"[\p{Alphabetic}\p{Nd}]"),
    ("alpha", r"[\p{Alphabetic}\p{Nd}--0-9]"),
    ("blank", r"[\t\p{Zs}--\xa0\u2007\u202f]"),
    ("cntrl", r"[\p{Cc}\u2028\u2029]"),
    ("digit", r"[0-9]"),
    ("graph", r"[[^\p{Cc}\p{Cn}\s]\xa0\u2007\u202f]"),
    ("lower", r"\p{Lowercase}"),
    ("print", r"[^\p{Cc}\p{Cn}\u2028\u2029]"),
    ("punct", r"[[^\p{Cc}\p{Cn}\s\p{Alphabetic}\p{Nd}]\xa0\u2007\u202f]"),
    ("space", r"[\s--\x85\xa0\u2007\u202f]"),
    ("upper", r"\p{Uppercase}"),
    ("xdigit", r"[0-9A-Fa-f]"),
];

/// What stands between the brackets.
pub enum Member {
    One(Unit),
    /// In the engine's syntax, as it stands between brackets.
    Class(String),
}

/// Reads a bracket expression from just after its `[`, and gives the engine's form of it.
pub fn translate(rest: &mut &[Unit], locale: Locale) -> Result<String, SyntaxError> {
    let mut class = String::from("[");
    if let [Char('^'), after @ ..] = *rest {
        class.push('^');
        *rest = after;
    }
    let body = *rest;
    // The first member is read before looking for the end, so it can be a `]`.
    loop {
        class += &member_or_range(rest, locale)?;
        match *rest {
            [Char(']'), ..] => break,
            // Only a range or a class can have left this `-` unread, and neither starts a range.
            [Char('-'), next, ..] if *next != Char(']') => return Err(SyntaxError::BadRange),
            _ => {}
        }
    }
    refuse_bare_class(&body[..body.len() - rest.len()])?;
    *rest = &rest[1..];
    Ok(class + "]")
}

/// `[:alpha:]` is a valid set of five characters, but never what was meant.
pub fn refuse_bare_class(members: &[Unit]) -> Result<(), SyntaxError> {
    if let [Char(':'), name @ .., Char(':')] = members
        && !name.is_empty()
        && name.iter().all(|unit| matches!(unit, Char('a'..='z')))
    {
        return Err(SyntaxError::BareClass);
    }
    Ok(())
}

fn member_or_range(rest: &mut &[Unit], locale: Locale) -> Result<String, SyntaxError> {
    match (member(rest, locale)?, *rest) {
        (Member::Class(class), _) => Ok(class),
        (Member::One(low), [Char('-'), next, ..]) if *next != Char(']') => {
            *rest = &rest[1..];
            range(low, member(rest, locale)?)
        }
        (Member::One(unit), _) => Ok(unit.to_string()),
    }
}

/// The members from `low` to `high`.
pub fn range(low: Unit, high: Member) -> Result<String, SyntaxError> {
    match high {
        Member::One(high) if low <= high => Ok(format!("{low}-{high}")),
        _ => Err(SyntaxError::BadRange),
    }
}

/// Reads a character, or a form such as `[:alpha:]`.
pub fn member(rest: &mut &[Unit], locale: Locale) -> Result<Member, SyntaxError> {
    let unit = match *rest {
        [Char('['), Char(mark @ (':' | '.' | '=')), inside @ ..] => {
            let length = inside
                .windows(2)
                .position(|pair| pair == [Char(*mark), Char(']')])
                .ok_or(SyntaxError::OpenBracket)?;
            *rest = &inside[length + 2..];
            match &inside[..length] {
                name if *mark == ':' => {
                    let name: String = name.iter().map(Unit::to_string).collect();
                    return named_class(&name, locale).map(Member::Class);
                }
                [itself] => *itself,
                _ => return Err(SyntaxError::BadCollation),
            }
        }
        _ => *rest.split_off_first().ok_or(SyntaxError::OpenBracket)?,
    };
    match unit {
        Byte(_) if locale.is_multibyte() => Err(SyntaxError::StrayByteInBracket),
        _ => Ok(Member::One(unit)),
    }
}

/// The members of a class such as `alpha`, to stand between brackets.
pub fn named_class(wanted: &str, locale: Locale) -> Result<String, SyntaxError> {
    let (name, in_unicode) =
        CLASSES.into_iter().find(|&(name, _)| name == wanted).ok_or(SyntaxError::UnknownClass)?;
    Ok(if locale.is_multibyte() { in_unicode.to_owned() } else { format!("[:{name}:]") })
}
