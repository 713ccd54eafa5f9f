//! Exact search as the textbook gives it, naive and Knuth–Morris–Pratt, and the latter over a stream.

/// Where a search found its pattern, and what that cost.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Occurrences {
    /// The start of every occurrence, overlapping ones included, in order and counted from 0.
    /// The empty pattern occurs before each symbol and at the end.
    pub offsets: Vec<usize>,
    /// How often a symbol of the text was compared with one of the pattern.
    pub comparisons: u64,
}

/// Tries `pattern` at every offset of `text`, in O(pattern × text) time.
///
/// ```
/// assert_eq!(hufz::search::naive_search(b"aa", b"aaaa").offsets, [0, 1, 2]);
/// ```
pub fn naive_search<T: Eq>(pattern: &[T], text: &[T]) -> Occurrences {
    let mut found = Occurrences::default();
    for start in 0..(text.len() + 1).saturating_sub(pattern.len()) {
        let matches = pattern.iter().zip(&text[start..]).all(|(wanted, symbol)| {
            found.comparisons += 1;
            wanted == symbol
        });
        if matches {
            found.offsets.push(start);
        }
    }
    found
}

/// Knuth–Morris–Pratt search: never steps back in `text`, and makes at most two comparisons for
/// each of its symbols. Those that build the [`prefix_function`] are not counted.
///
/// ```
/// assert_eq!(hufz::search::kmp_search(b"ababaca", b"bacbababacabababaca").offsets, [4, 12]);
/// ```
pub fn kmp_search<T: Eq>(pattern: &[T], text: &[T]) -> Occurrences {
    if pattern.is_empty() {
        return Occurrences { offsets: (0..=text.len()).collect(), comparisons: 0 };
    }
    let borders = prefix_function(pattern);
    let mut found = Occurrences::default();
    let mut matched = 0;
    for (index, symbol) in text.iter().enumerate() {
        matched = extend(&borders, matched, |next| {
            found.comparisons += 1;
            pattern[next] == *symbol
        });
        if matched == pattern.len() {
            found.offsets.push(index + 1 - matched);
            matched = borders[matched - 1];
        }
    }
    found
}

/// For each prefix of `pattern`, the length of its longest border: a shorter prefix that is also
/// its suffix.
///
/// ```
/// assert_eq!(hufz::search::prefix_function(b"ababaca"), [0, 0, 1, 2, 3, 0, 1]);
/// ```
pub fn prefix_function<T: Eq>(pattern: &[T]) -> Vec<usize> {
    let mut borders = vec![0; pattern.len()];
    for end in 1..pattern.len() {
        borders[end] = extend(&borders, borders[end - 1], |next| pattern[next] == pattern[end]);
    }
    borders
}

/// One step of Knuth–Morris–Pratt: how much of the pattern is matched after one more symbol.
///
/// `matched` is less than the pattern's length, and `is_at(i)` tells whether the new symbol is the
/// pattern's `i`th.
#[inline]
fn extend(borders: &[usize], mut matched: usize, mut is_at: impl FnMut(usize) -> bool) -> usize {
    while !is_at(matched) {
        if matched == 0 {
            return 0;
        }
        matched = borders[matched - 1];
    }
    matched + 1
}

/// Finds every occurrence of a byte string in a stream, overlapping ones included.
///
/// It takes linear time and keeps none of the stream: all it knows of earlier chunks is how much
/// of the pattern they ended with.
///
/// ```
/// let mut search = hufz::search::StreamSearch::new(b"aba").expect("the pattern is not empty");
/// let mut offsets = Vec::new();
/// for mut chunk in [&b"cab"[..], b"ab", b"a"] {
///     while let Some(offset) = search.find_next(&mut chunk) {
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

    /// Consumes `chunk` up to the end of the next occurrence, and gives the offset in the stream at
    /// which that began. `None` means that `chunk` is used up.
    pub fn find_next(&mut self, chunk: &mut &[u8]) -> Option<u64> {
        let end = self.next_end(chunk);
        let length = end.unwrap_or(chunk.len());
        *chunk = &chunk[length..];
        self.consumed += length as u64;
        end.map(|_| self.consumed - self.pattern.len() as u64)
    }

    fn next_end(&mut self, chunk: &[u8]) -> Option<usize> {
        let mut at = 0;
        while at < chunk.len() {
            if self.matched == 0 {
                // Only the pattern's first byte leads out of this state.
                at += memchr::memchr(self.pattern[0], &chunk[at..])?;
            }
            let byte = chunk[at];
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
