//! Characters of text that is meant to be UTF-8, but may not be.

/// A Unicode character, or a byte that is part of none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Character {
    Valid(char),
    Stray(u8),
}

const LONGEST_ENCODING: usize = 4;

impl Character {
    /// The character that `text` starts with.
    #[inline]
    pub(super) fn first_of(text: &[u8]) -> Option<Self> {
        let &byte = text.first()?;
        if byte.is_ascii() {
            return Some(Self::Valid(byte.into()));
        }
        let head = text[..text.len().min(LONGEST_ENCODING)].utf8_chunks().next()?;
        Some(head.valid().chars().next().map_or(Self::Stray(byte), Self::Valid))
    }

    /// The character that `text` ends with.
    pub(super) fn last_of(text: &[u8]) -> Option<Self> {
        let tail = text[text.len().saturating_sub(LONGEST_ENCODING)..].utf8_chunks().last()?;
        match tail.invalid().last() {
            Some(&byte) => Some(Self::Stray(byte)),
            None => tail.valid().chars().next_back().map(Self::Valid),
        }
    }

    /// How many bytes it takes.
    #[inline]
    pub(super) fn width(self) -> usize {
        match self {
            Self::Valid(character) => character.len_utf8(),
            Self::Stray(_) => 1,
        }
    }

    /// Whether it is a letter, a digit or an underscore.
    pub(super) fn is_word(self) -> bool {
        matches!(self, Self::Valid(character) if character.is_alphanumeric() || character == '_')
    }

    /// One form for all its cases. Going through the capital unites `σ` and `ς`.
    #[inline]
    pub(super) fn fold_case(self) -> Self {
        match self {
            Self::Valid(ascii) if ascii.is_ascii() => Self::Valid(ascii.to_ascii_lowercase()),
            Self::Valid(character) => {
                let capital = sole(character.to_uppercase()).unwrap_or(character);
                Self::Valid(sole(capital.to_lowercase()).unwrap_or(capital))
            }
            Self::Stray(_) => self,
        }
    }
}

fn sole(mut characters: impl ExactSizeIterator<Item = char>) -> Option<char> {
    if characters.len() == 1 { characters.next() } else { None }
}

/// The characters of `text` from the offset `at` on, each with the offset of its end.
#[inline]
pub(super) fn forwards(text: &[u8], mut at: usize) -> impl Iterator<Item = (Character, usize)> {
    std::iter::from_fn(move || {
        let character = Character::first_of(&text[at..])?;
        at += character.width();
        Some((character, at))
    })
}

/// The characters of `text` from last to first, each with the offset of its start.
pub(super) fn backwards(text: &[u8]) -> impl Iterator<Item = (Character, usize)> {
    let mut at = text.len();
    std::iter::from_fn(move || {
        let character = Character::last_of(&text[..at])?;
        at -= character.width();
        Some((character, at))
    })
}
