//! Writes records parts field by field, by docs/records-format.md and with nothing of the library.

use super::{Payload, kind, part};

/// The start of a part whose heap holds `strings`, and whose pool holds `tokens`.
pub fn records(length: usize, strings: &[&str], tokens: &[u8]) -> Payload {
    let heap = String::from_iter(strings.iter().map(|string| format!("{string}\0")));
    part(kind::RECORDS, length).bytes(&[0]).counted_chunk(heap.as_bytes()).counted_chunk(tokens)
}

/// The start of a part of `count` lines, which is complete after the list of its one column. That
/// list finds `strings` in the heap.
pub fn lines(length: usize, count: usize, strings: &[&str]) -> Payload {
    let start = records(length, &[&["", "\n"], strings].concat(), &[]).varint(count);
    start.single_gap()
}

/// The number of the transform with the additions.
pub const EXTENDED: u8 = 9;

impl Payload {
    /// The same part as one of transform 9, with this byte for whether it has origins.
    pub fn extended(mut self, origins: u8) -> Self {
        let length_end = 2 + self.0[1..].iter().take_while(|&&byte| byte >= 0x80).count();
        self.0[0] = EXTENDED;
        self.0.insert(length_end, origins);
        self
    }

    fn counted_chunk(self, bytes: &[u8]) -> Self {
        let start = self.varint(bytes.len());
        if bytes.is_empty() { start } else { start.varint(2 * bytes.len()).stored(bytes) }
    }

    pub fn wide(self, value: i64) -> Self {
        let folded = ((value << 1) ^ (value >> 63)).to_le_bytes();
        let size = folded.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
        self.bytes(&[size as u8]).bytes(&folded[..size])
    }

    /// An array of any length, in which every integer is `value`.
    pub fn constant(self, value: i64) -> Self {
        self.bytes(&[0]).wide(value)
    }

    /// An array of any length that counts from 1.
    pub fn counting(self) -> Self {
        self.bytes(&[4]).wide(1)
    }

    /// An array's head, which begins with `start`, and `codes` as stored tokens.
    pub fn coded(self, start: &[u8], codes: &[u8]) -> Self {
        self.bytes(&[start[0] | 64]).bytes(&start[1..]).wide(0).bytes(&[8]).stored(codes)
    }

    /// A table up to its one column, whose one template takes two literals from the heap.
    pub fn single_gap(self) -> Self {
        self.varint(2).coded(&[0], &[1, 0]).text().constant(0)
    }

    pub fn text(self) -> Self {
        self.bytes(&[0])
    }

    /// A list of plain integers, up to its array.
    pub fn integers(self) -> Self {
        self.bytes(&[2, 1])
    }
}
