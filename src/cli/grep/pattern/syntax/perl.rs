//! Rewrites a pattern of `grep -P` in the syntax of the regex engine, or says why that cannot be.
//!
//! The engine accepts much of Perl's syntax with another meaning, as in `a++`, `\<`, `[a&&b]` and
//! `(?R)`, so nothing is passed through unread.

use super::SyntaxError::{self, BadEscape, NeedsBacktracking, Unsupported};
use super::Unit::{self, Byte, Char};
use super::bracket::{self, Member};
use super::{Regex, take, take_while, units};
use crate::cli::grep::args::LineEnd;
use crate::cli::grep::encoding::Locale;

/// What may follow `(` in Perl, and has no counterpart in the engine.
const BACKTRACKING_GROUPS: [(&str, &str); 8] = [
    ("?=", "look-ahead"),
    ("?!", "look-ahead"),
    ("?<=", "look-behind"),
    ("?<!", "look-behind"),
    ("?>", "atomic groups"),
    ("?(", "conditions"),
    ("?R", "recursion"),
    ("?P=", "back-references"),
];

/// A regex for `pattern`, as one group, so that its flags do not reach the next pattern.
pub fn translate(pattern: &[u8], locale: Locale, line_end: LineEnd) -> Result<String, SyntaxError> {
    // Lines that end in newlines are searched many at once, whatever flags the pattern sets.
    let [line_start, line_finish, start, finish] = match line_end {
        LineEnd::Newline => ["(?m:^)", "(?m:$)", "(?m:^)", "(?m:$)"],
        LineEnd::Nul => ["^", "$", r"\A", r"\z"],
    };
    let units = units(pattern, locale);
    let rest = &mut units.as_slice();
    let mut regex = Regex::default();
    while let Some(&unit) = rest.split_off_first() {
        if let Some(quantifier) = quantifier(unit, rest)? {
            regex.repeat(&quantifier).map_err(|_| SyntaxError::NothingToRepeat)?;
            continue;
        }
        match unit {
            Char('(') => open_group(rest, &mut regex)?,
            Char(')') => regex.close_group()?,
            Char('|') => regex.start_alternative(),
            Char('[') => regex.push_atom(&class(rest, locale)?),
            Char('.') => regex.push_atom("."),
            Char('^') => regex.push_atom(line_start),
            Char('$') => regex.push_atom(line_finish),
            Char('\\') if take(rest, "A") => regex.push_atom(start),
            Char('\\') if take(rest, "z") => regex.push_atom(finish),
            Char('\\') if line_end == LineEnd::Newline && take(rest, "Z") => {
                regex.push_atom(finish)
            }
            Char('\\') if take(rest, "b") => regex.push_atom(r"\b"),
            Char('\\') if take(rest, "B") => regex.push_atom(r"\B"),
            Char('\\') if take(rest, "E") => {}
            Char('\\') if take(rest, "Q") => {
                while !take(rest, r"\E")
                    && let Some(quoted) = rest.split_off_first()
                {
                    regex.push_atom(&quoted.as_atom());
                }
            }
            Char('\\') => match escape(rest, locale)? {
                Member::One(Char('\n')) if line_end == LineEnd::Newline => {
                    return Err(SyntaxError::Newline);
                }
                Member::One(escaped) => regex.push_atom(&escaped.as_atom()),
                Member::Class(members) => regex.push_atom(&format!("[{members}]")),
            },
            _ => regex.push_atom(&unit.as_atom()),
        }
    }
    Ok(format!("(?:{})", regex.finish()?))
}

fn quantifier(first: Unit, rest: &mut &[Unit]) -> Result<Option<String>, SyntaxError> {
    let has_count = matches!(rest, [Char('0'..='9'), ..] | [Char(','), Char('0'..='9'), ..]);
    if first == Char('{') && !has_count {
        return Ok(None);
    }
    match super::repetition(first, rest)? {
        Some(_) if take(rest, "+") => Err(NeedsBacktracking("possessive quantifiers")),
        Some(operator) if take(rest, "?") => Ok(Some(operator + "?")),
        other => Ok(other),
    }
}

/// Reads what follows a `(`. No group captures, as nothing can refer to one.
fn open_group(rest: &mut &[Unit], regex: &mut Regex) -> Result<(), SyntaxError> {
    if let Some((_, what)) = BACKTRACKING_GROUPS.iter().find(|(start, _)| take(rest, start)) {
        return Err(NeedsBacktracking(what));
    }
    if take(rest, "?<") || take(rest, "?P<") {
        take_while(rest, usize::MAX, |letter| letter.is_alphanumeric() || letter == '_');
        if !take(rest, ">") {
            return Err(Unsupported("this name of a group".to_owned()));
        }
    } else if take(rest, "?") {
        let flags = take_while(rest, usize::MAX, |flag| "imsU-".contains(flag));
        match rest.split_off_first() {
            Some(Char(':')) => regex.open_group(),
            Some(Char(')')) => {}
            Some(Char(other)) => {
                return Err(Unsupported(format!("(?{flags}{}", other.escape_debug())));
            }
            Some(Byte(_)) | None => return Err(SyntaxError::OpenGroup),
        }
        if !flags.is_empty() {
            regex.set_flags(&flags);
        }
        return Ok(());
    }
    regex.open_group();
    Ok(())
}

/// Reads a class from just after its `[`.
fn class(rest: &mut &[Unit], locale: Locale) -> Result<String, SyntaxError> {
    let mut class = String::from(if take(rest, "^") { "[^" } else { "[" });
    let body = *rest;
    // The first member is read before looking for the end, so it can be a `]`.
    loop {
        class += &match (class_member(rest, locale)?, *rest) {
            (Member::Class(members), _) => members,
            (Member::One(low), [Char('-'), next, ..]) if *next != Char(']') => {
                *rest = &rest[1..];
                bracket::range(low, class_member(rest, locale)?)?
            }
            (Member::One(unit), _) => unit.to_string(),
        };
        if take(rest, "]") {
            bracket::refuse_bare_class(&body[..body.len() - rest.len() - 1])?;
            return Ok(class + "]");
        }
    }
}

fn class_member(rest: &mut &[Unit], locale: Locale) -> Result<Member, SyntaxError> {
    if let [Char('['), Char(':'), Char('a'..='z' | '^'), ..] = rest {
        return bracket::member(rest, locale);
    }
    let member = match *rest.split_off_first().ok_or(SyntaxError::OpenBracket)? {
        Char('\\') if take(rest, "b") => Member::One(Char('\x08')),
        Char('\\') => escape(rest, locale)?,
        unit => Member::One(unit),
    };
    match member {
        Member::One(Byte(_)) if locale.is_multibyte() => Err(SyntaxError::StrayByteInBracket),
        _ => Ok(member),
    }
}

/// Reads what follows a backslash, if it means the same inside a class and outside.
fn escape(rest: &mut &[Unit], locale: Locale) -> Result<Member, SyntaxError> {
    let letter = match *rest.split_off_first().ok_or(SyntaxError::TrailingBackslash)? {
        Char(letter) if letter.is_ascii_alphanumeric() => letter,
        itself => return Ok(Member::One(itself)),
    };
    let code = match letter {
        'd' | 'D' | 'w' | 'W' | 's' | 'S' | 'h' | 'H' | 'v' | 'V' | 'p' | 'P' => {
            let members = shorthand(letter.to_ascii_lowercase(), rest, locale)?;
            let negation = if letter.is_ascii_uppercase() { "^" } else { "" };
            return Ok(Member::Class(format!("[{negation}{members}]")));
        }
        'a' => Some(0x07),
        't' => Some(0x09),
        'n' => Some(0x0a),
        'f' => Some(0x0c),
        'r' => Some(0x0d),
        'e' => Some(0x1b),
        '0' => number(rest, 2, 8),
        'x' if take(rest, "{") => number(rest, 6, 16).filter(|_| take(rest, "}")),
        'x' => number(rest, 2, 16),
        '1'..='9' | 'g' | 'k' => return Err(NeedsBacktracking("back-references")),
        'K' => return Err(NeedsBacktracking(r"\K, a form of look-behind")),
        _ => return Err(Unsupported(format!(r"\{letter}"))),
    };
    let unit = code.and_then(|code| match code {
        0x80.. if !locale.is_multibyte() => code.try_into().ok().map(Byte),
        _ => char::from_u32(code).map(Char),
    });
    unit.map(Member::One).ok_or(BadEscape(letter))
}

/// The members of `\d` and its like.
fn shorthand(letter: char, rest: &mut &[Unit], locale: Locale) -> Result<String, SyntaxError> {
    let members = match (letter, locale.is_multibyte()) {
        ('d', _) => "0-9",
        ('w', _) => r"\w",
        ('s', _) => r"\s",
        ('h', true) => r"\t\p{Zs}\u180e",
        ('h', false) => r"\t\x20\xa0",
        ('v', true) => r"\n-\r\x85\u2028\u2029",
        ('v', false) => r"\n-\r\x85",
        _ => return property(rest),
    };
    Ok(members.to_owned())
}

/// Reads the name after `\p`: one letter, or any name in braces. The engine knows which exist.
fn property(rest: &mut &[Unit]) -> Result<String, SyntaxError> {
    let is_braced = take(rest, "{");
    let limit = if is_braced { usize::MAX } else { 1 };
    let name = take_while(rest, limit, |part| part.is_alphanumeric() || "_ =:".contains(part));
    if name.is_empty() || is_braced && !take(rest, "}") {
        return Err(BadEscape('p'));
    }
    Ok(format!(r"\p{{{name}}}"))
}

/// Reads up to `limit` digits. None at all are zero.
fn number(rest: &mut &[Unit], limit: usize, radix: u32) -> Option<u32> {
    let digits = take_while(rest, limit, |digit| digit.is_digit(radix));
    u32::from_str_radix(&format!("0{digits}"), radix).ok()
}
