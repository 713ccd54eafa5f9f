//! Rewrites each of grep's pattern languages in that of the regex engine.
//!
//! This file has what the translators share: a pattern's characters, its repetition operators, the
//! regex being written, and the errors.

pub mod bracket;
pub mod literal;
pub mod perl;
pub mod posix;

use std::fmt;

use crate::cli::grep::encoding::Locale;
use Unit::{Byte, Char};

/// A character of a pattern. It is displayed as a regex that matches just itself.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Unit {
    Char(char),
    /// Never ASCII.
    Byte(u8),
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Char(plain) if plain.is_alphanumeric() => write!(f, "{plain}"),
            Char(other) => write!(f, r"\x{{{:x}}}", u32::from(other)),
            Byte(byte) => write!(f, r"\x{byte:02x}"),
        }
    }
}

impl Unit {
    /// Outside brackets, the engine must be told that a byte is not a code point.
    pub fn as_atom(self) -> String {
        match self {
            Char(_) => self.to_string(),
            Byte(_) => format!("(?-u:{self})"),
        }
    }
}

/// The characters of `pattern` in this locale.
pub fn units(pattern: &[u8], locale: Locale) -> Vec<Unit> {
    let of_byte = |&byte: &u8| if byte.is_ascii() { Char(byte.into()) } else { Byte(byte) };
    if !locale.is_multibyte() {
        return pattern.iter().map(of_byte).collect();
    }
    pattern
        .utf8_chunks()
        .flat_map(|run| run.valid().chars().map(Char).chain(run.invalid().iter().map(of_byte)))
        .collect()
}

/// Takes `text` off the front of `rest`, if it is there.
fn take(rest: &mut &[Unit], text: &str) -> bool {
    let Some((start, after)) = rest.split_at_checked(text.len()) else { return false };
    let is_there = start.iter().copied().eq(text.chars().map(Char));
    if is_there {
        *rest = after;
    }
    is_there
}

/// Takes up to `limit` ASCII characters that are `wanted` off the front of `rest`.
fn take_while(rest: &mut &[Unit], limit: usize, wanted: impl Fn(char) -> bool) -> String {
    let ascii = rest.iter().take(limit).map_while(|&unit| match unit {
        Char(character) if character.is_ascii() && wanted(character) => Some(character),
        _ => None,
    });
    let taken: String = ascii.collect();
    *rest = &rest[taken.len()..];
    taken
}

/// Reads the repetition operator that starts with `first`, if one does.
fn repetition(first: Unit, rest: &mut &[Unit]) -> Result<Option<String>, SyntaxError> {
    match first {
        Char(operator @ ('*' | '+' | '?')) => Ok(Some(operator.to_string())),
        Char('{') => interval(rest, "}"),
        _ => Ok(None),
    }
}

/// Reads `m`, `m,`, `,n` or `m,n`, and then `close`. Anything else stays unread.
fn interval(rest: &mut &[Unit], close: &str) -> Result<Option<String>, SyntaxError> {
    let mut after = *rest;
    let counts = take_while(&mut after, usize::MAX, |part| matches!(part, '0'..='9' | ','));
    if !take(&mut after, close) {
        return Ok(None);
    }
    *rest = after;

    let (min, max) = counts.split_once(',').unwrap_or((&counts, &counts));
    if counts.is_empty() || max.contains(',') {
        return Err(SyntaxError::BadInterval);
    }
    match (repeat_count(min)?.unwrap_or(0), repeat_count(max)?) {
        (min, None) => Ok(Some(format!("{{{min},}}"))),
        (min, Some(max)) if min <= max => Ok(Some(format!("{{{min},{max}}}"))),
        _ => Err(SyntaxError::BadInterval),
    }
}

fn repeat_count(digits: &str) -> Result<Option<u32>, SyntaxError> {
    match digits.parse() {
        _ if digits.is_empty() => Ok(None),
        Ok(count) if count <= MAX_REPEATS => Ok(Some(count)),
        _ => Err(SyntaxError::HugeInterval),
    }
}

/// A regex under construction.
#[derive(Default)]
struct Regex {
    text: String,
    /// Where each unclosed group starts in `text`.
    open_groups: Vec<usize>,
    /// Where the thing starts that a repetition would now apply to.
    last_atom: Option<usize>,
}

impl Regex {
    /// Whether the current alternative is still empty.
    pub fn is_blank(&self) -> bool {
        self.last_atom.is_none()
    }

    /// Whether the current alternative is still empty, or ends in `^`.
    pub fn is_at_start(&self) -> bool {
        self.last_atom.is_none_or(|start| &self.text[start..] == "^")
    }

    pub fn push_atom(&mut self, atom: &str) {
        self.last_atom = Some(self.text.len());
        self.text.push_str(atom);
    }

    /// Sets the engine's flags, such as `i` or `-s`, for the rest of the current group.
    pub fn set_flags(&mut self, flags: &str) {
        self.last_atom = None;
        self.text.extend(["(?", flags, ")"]);
    }

    pub fn open_group(&mut self) {
        self.open_groups.push(self.text.len());
        self.last_atom = None;
        self.text.push_str("(?:");
    }

    pub fn close_group(&mut self) -> Result<(), SyntaxError> {
        self.last_atom = Some(self.open_groups.pop().ok_or(SyntaxError::UnopenedGroup)?);
        self.text.push(')');
        Ok(())
    }

    pub fn start_alternative(&mut self) {
        self.last_atom = None;
        self.text.push('|');
    }

    /// The group keeps the engine from reading `a+?` as a lazy `a+`.
    pub fn repeat(&mut self, operator: &str) -> Result<(), Warning> {
        let start = self.last_atom.ok_or(Warning::NothingToRepeat)?;
        self.text.insert_str(start, "(?:");
        self.text.extend([")", operator]);
        Ok(())
    }

    pub fn finish(self) -> Result<String, SyntaxError> {
        if self.open_groups.is_empty() { Ok(self.text) } else { Err(SyntaxError::OpenGroup) }
    }
}

/// The largest count in `{m,n}`: POSIX's `RE_DUP_MAX` as GNU grep has it.
const MAX_REPEATS: u32 = 32767;

/// Why a pattern has no meaning.
#[derive(Debug, thiserror::Error)]
pub enum SyntaxError {
    #[error("unmatched (")]
    OpenGroup,
    #[error("unmatched )")]
    UnopenedGroup,
    #[error("unmatched [")]
    OpenBracket,
    #[error("trailing backslash")]
    TrailingBackslash,
    #[error("back-references are not supported")]
    BackReference,
    #[error("invalid content of {{}}")]
    BadInterval,
    #[error("a repeat count is over {MAX_REPEATS}")]
    HugeInterval,
    #[error("invalid range end")]
    BadRange,
    #[error("invalid character class name")]
    UnknownClass,
    #[error("character class syntax is [[:space:]], not [:space:]")]
    BareClass,
    #[error("invalid collation character")]
    BadCollation,
    #[error("invalid UTF-8 between [ and ]; set LC_ALL=C to match bytes")]
    StrayByteInBracket,
    #[error("a repetition follows nothing that can be repeated")]
    NothingToRepeat,
    #[error("invalid escape \\{0}")]
    BadEscape(char),
    #[error("a line holds no newline; with -z, only a NUL ends a line")]
    Newline,
    #[error("-P cannot run {0}: its engine never backtracks, and so takes linear time")]
    NeedsBacktracking(&'static str),
    #[error("-P does not support {0}")]
    Unsupported(String),
}

/// Something in a pattern that is allowed, but unlikely to mean what its writer thinks.
#[derive(Debug, thiserror::Error)]
pub enum Warning {
    #[error("a repetition at the start of an expression repeats nothing")]
    NothingToRepeat,
    #[error("stray \\ before {0}")]
    StrayBackslash(char),
}
