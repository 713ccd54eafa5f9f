//! The encoding of text: what the locale says, and UTF-16 and UTF-32, which are known by their
//! byte-order marks and read as UTF-8.

use std::char::REPLACEMENT_CHARACTER;
use std::env;

/// The encoding that patterns and lines are taken to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Locale {
    /// A line that is not UTF-8 is binary data.
    Utf8,
    /// Every byte is a character, as in the C locale.
    Bytes,
    /// No locale is set: characters are UTF-8, but a line need not be.
    Unset,
}

impl Locale {
    /// Reads the variables in POSIX's order of precedence.
    pub fn from_environment() -> Self {
        let name = ["LC_ALL", "LC_CTYPE", "LANG"]
            .into_iter()
            .filter_map(env::var_os)
            .find(|name| !name.is_empty())
            .map(|name| name.to_string_lossy().to_ascii_lowercase());
        match name {
            None => Self::Unset,
            Some(name) if name.contains("utf-8") || name.contains("utf8") => Self::Utf8,
            Some(_) => Self::Bytes,
        }
    }

    /// Whether a character may take several bytes.
    pub fn is_multibyte(self) -> bool {
        self != Self::Bytes
    }

    /// Whether `bytes` are free of encoding errors.
    pub fn is_text(self, bytes: &[u8]) -> bool {
        self != Self::Utf8 || str::from_utf8(bytes).is_ok()
    }
}

/// UTF-32's little-endian mark comes before UTF-16's, which it begins with.
const MARKS: [(&[u8], Wide); 4] = [
    (b"\xff\xfe\0\0", Wide::Utf32Le),
    (b"\0\0\xfe\xff", Wide::Utf32Be),
    (b"\xff\xfe", Wide::Utf16Le),
    (b"\xfe\xff", Wide::Utf16Be),
];

/// An encoding whose units are wider than a byte.
#[derive(Clone, Copy)]
pub enum Wide {
    Utf16Le,
    Utf16Be,
    Utf32Le,
    Utf32Be,
}

/// Whether more bytes after `start` could change what [`Wide::of`] says.
pub fn is_part_of_mark(start: &[u8]) -> bool {
    MARKS.iter().any(|(mark, _)| start.len() < mark.len() && mark.starts_with(start))
}

impl Wide {
    /// The encoding that the start of a text announces, and the text after the mark.
    pub fn of(start: &[u8]) -> Option<(Self, &[u8])> {
        MARKS.iter().find_map(|&(mark, wide)| Some((wide, start.strip_prefix(mark)?)))
    }

    /// Appends `bytes` to `text`, and gives back those of an unfinished last character.
    /// What is no character becomes U+FFFD.
    pub fn decode<'a>(self, bytes: &'a [u8], text: &mut String) -> &'a [u8] {
        match self {
            Self::Utf16Le => decode_utf16(bytes, u16::from_le_bytes, text),
            Self::Utf16Be => decode_utf16(bytes, u16::from_be_bytes, text),
            Self::Utf32Le => decode_utf32(bytes, u32::from_le_bytes, text),
            Self::Utf32Be => decode_utf32(bytes, u32::from_be_bytes, text),
        }
    }

    /// Decodes `bytes`, after which nothing will come.
    pub fn decode_last(self, bytes: &[u8]) -> String {
        let mut text = String::new();
        if !self.decode(bytes, &mut text).is_empty() {
            text.push(REPLACEMENT_CHARACTER);
        }
        text
    }
}

fn decode_utf16<'a>(bytes: &'a [u8], unit: impl Fn([u8; 2]) -> u16, text: &mut String) -> &'a [u8] {
    let mut units = bytes.as_chunks().0;
    let starts_pair = |&last| matches!(unit(last), 0xd800..0xdc00);
    if units.last().is_some_and(starts_pair) {
        units.split_off_last();
    }
    let characters = char::decode_utf16(units.iter().map(|&bytes| unit(bytes)));
    text.extend(characters.map(|character| character.unwrap_or(REPLACEMENT_CHARACTER)));
    &bytes[size_of_val(units)..]
}

fn decode_utf32<'a>(bytes: &'a [u8], unit: impl Fn([u8; 4]) -> u32, text: &mut String) -> &'a [u8] {
    let (units, rest) = bytes.as_chunks();
    let characters = units.iter().map(|&bytes| char::from_u32(unit(bytes)));
    text.extend(characters.map(|character| character.unwrap_or(REPLACEMENT_CHARACTER)));
    rest
}
