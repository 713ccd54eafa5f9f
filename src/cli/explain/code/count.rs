//! Counting the symbols of a file or a text.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::io::{self, Read};

use anyhow::{Result, ensure};

use crate::cli::explain::args::Unit;
use crate::cli::explain::syntax::text::{TextError, TextReader};
use crate::huffman::byte_counts;

/// Keeps a huge input with no white space from filling the memory.
const MAX_WORD_MIB: usize = 16;

/// A byte, or the UTF-8 of a character or word.
pub type Symbol = Vec<u8>;

/// What counting found.
pub struct Frequencies {
    /// Commonest first, then in the symbols' own order. Never empty.
    pub counts: Vec<(Symbol, u128)>,
    pub notes: Vec<String>,
}

impl Frequencies {
    /// Counts a stream of any size.
    pub fn of_stream(source: impl Read, unit: Unit) -> Result<Self> {
        let Some(mut counter) = TextCounter::new(unit) else { return Self::of_bytes(source) };
        let mut reader = TextReader::new(source)?;
        let mut has_nul = false;
        while let Some(chunk) = reader.next_chunk()? {
            has_nul |= chunk.contains('\0');
            counter.add(&chunk)?;
        }
        let mut frequencies = Self::sorted(counter.finish())?;
        if reader.saw_crlf() && unit == Unit::Chars {
            frequencies
                .notes
                .push(r"Each CRLF counts as one \n; --symbols bytes counts both.".into());
        }
        if has_nul {
            let note =
                "The text holds NUL characters. If it is UTF-16, it needs a byte-order mark.";
            frequencies.notes.push(note.into());
        }
        Ok(frequencies)
    }

    /// Counts a command-line argument, whose line ends stand as they were typed.
    pub fn of_argument(bytes: &[u8], unit: Unit) -> Result<Self> {
        let Some(mut counter) = TextCounter::new(unit) else { return Self::of_bytes(bytes) };
        let text = utf8(bytes)?;
        counter.add(text.strip_prefix('\u{feff}').unwrap_or(text))?;
        Self::sorted(counter.finish())
    }

    fn of_bytes(source: impl Read) -> Result<Self> {
        let mut counter = ByteCounter([0; 256]);
        io::copy(&mut io::BufReader::with_capacity(1 << 16, source), &mut counter)?;
        let present = (0..=u8::MAX).zip(counter.0).filter(|&(_, count)| count > 0);
        Self::sorted(present.map(|(byte, count)| (vec![byte], count.into())).collect())
    }

    fn sorted(mut counts: Vec<(Symbol, u128)>) -> Result<Self> {
        ensure!(!counts.is_empty(), "the input is empty: there are no symbols to build a code for");
        counts.sort_unstable_by(|a, b| (Reverse(a.1), &a.0).cmp(&(Reverse(b.1), &b.0)));
        Ok(Self { counts, notes: Vec::new() })
    }
}

/// An argument's bytes as text.
pub fn utf8(bytes: &[u8]) -> Result<&str, TextError> {
    str::from_utf8(bytes).map_err(|error| TextError::Invalid {
        encoding: "UTF-8",
        offset: error.valid_up_to() as u64,
    })
}

struct ByteCounter([u64; 256]);

impl io::Write for ByteCounter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.iter_mut().zip(byte_counts(bytes)).for_each(|(total, count)| *total += count);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

enum TextCounter {
    /// A count for each code point.
    Chars(Vec<u64>),
    /// The last word stays `open` until white space follows, perhaps in the next chunk.
    Words { counts: HashMap<String, u64>, open: String },
}

impl TextCounter {
    fn new(unit: Unit) -> Option<Self> {
        match unit {
            Unit::Bytes => None,
            Unit::Chars => Some(Self::Chars(vec![0; char::MAX as usize + 1])),
            Unit::Words => Some(Self::Words { counts: HashMap::new(), open: String::new() }),
        }
    }

    fn add(&mut self, chunk: &str) -> Result<()> {
        match self {
            Self::Chars(counts) => chunk.chars().for_each(|c| counts[c as usize] += 1),
            Self::Words { counts, open } => {
                for (index, part) in chunk.split(char::is_whitespace).enumerate() {
                    if index > 0 {
                        close_word(counts, open);
                    }
                    open.push_str(part);
                }
                ensure!(
                    open.len() <= MAX_WORD_MIB << 20,
                    "a word is longer than {MAX_WORD_MIB} MiB; use --symbols chars or bytes"
                );
            }
        }
        Ok(())
    }

    fn finish(self) -> Vec<(Symbol, u128)> {
        match self {
            Self::Chars(counts) => ('\0'..=char::MAX)
                .filter(|&c| counts[c as usize] > 0)
                .map(|c| (c.to_string().into(), counts[c as usize].into()))
                .collect(),
            Self::Words { mut counts, mut open } => {
                close_word(&mut counts, &mut open);
                counts.into_iter().map(|(word, count)| (word.into(), count.into())).collect()
            }
        }
    }
}

fn close_word(counts: &mut HashMap<String, u64>, word: &mut String) {
    if let Some(count) = counts.get_mut(word) {
        *count += 1;
    } else if !word.is_empty() {
        counts.insert(word.clone(), 1);
    }
    word.clear();
}
