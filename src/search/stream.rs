//! Knuth–Morris–Pratt over bytes that arrive in pieces.

use super::exact::{extend, prefix_function};

/// Finds every occurrence of a byte string in a stream, overlapping ones included.
///
/// It takes linear time and keeps none of the stream: all it knows of earlier pieces is how much
/// of the pattern they ended with.
///
/// ```
/// let mut search = hufz::search::StreamSearch::new(b"aba").expect("the pattern is not empty");
/// let mut offsets = Vec::new();
/// for mut piece in [&b"cab"[..], b"ab", b"a"] {
///     while let Some(offset) = search.find_next(&mut piece) {
///         offsets.push(offset);
///     }
/// }
/// assert_eq!(offsets, [1, 3]);
/// ```
#[derive(Clone, Debug)]
pub struct StreamSearch {
    pattern: Vec<u8>,
    borders: Vec<usize>,
    /// The longest proper prefix of the pattern that the consumed bytes end with.
    matched: usize,
    consumed: u64,
}

impl StreamSearch {
    /// Starts a search at offset 0, or gives `None` for an empty pattern.
    pub fn new(pattern: &[u8]) -> Option<Self> {
        (!pattern.is_empty()).then(|| Self {
            pattern: pattern.to_vec(),
            borders: prefix_function(pattern),
            matched: 0,
            consumed: 0,
        })
    }

    /// Consumes `piece` up to the end of the next occurrence, and gives the offset in the stream at
    /// which that began. `None` means that `piece` is used up.
    pub fn find_next(&mut self, piece: &mut &[u8]) -> Option<u64> {
        let end = self.next_end(piece);
        let length = end.unwrap_or(piece.len());
        *piece = &piece[length..];
        self.consumed += length as u64;
        end.map(|_| self.consumed - self.pattern.len() as u64)
    }

    fn next_end(&mut self, piece: &[u8]) -> Option<usize> {
        let mut at = 0;
        while at < piece.len() {
            if self.matched == 0 {
                // Only the pattern's first byte leads out of this state.
                at += memchr::memchr(self.pattern[0], &piece[at..])?;
            }
            let byte = piece[at];
            at += 1;
            self.matched = extend(&self.borders, self.matched, |next| self.pattern[next] == byte);
            if self.matched == self.pattern.len() {
                self.matched = self.borders[self.matched - 1];
                return Some(at);
            }
        }
        None
    }
}
