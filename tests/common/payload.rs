//! Writes block payloads field by field, whether or not they keep the format's rules.
//!
//! It follows docs/payload-format.md and uses nothing of the library.
#![allow(dead_code, reason = "each test binary uses its own share")]

pub mod extended;
#[path = "records_part.rs"]
pub mod records;

use std::collections::BTreeMap;

/// The numbers of the block kinds. Those of `HUFFMAN`, `PLANES` and `LZ` are their transforms' too.
pub mod kind {
    pub const STORED: u8 = 0;
    pub const HUFFMAN: u8 = 1;
    pub const PLANES: u8 = 2;
    pub const LZ: u8 = 3;
    pub const MIXED: u8 = 4;
    pub const RECORDS: u8 = 5;
}

/// A payload under construction. Each method adds its fields to the end.
#[derive(Clone, Debug, Default)]
pub struct Payload(pub Vec<u8>);

/// A payload that starts with a part's header.
pub fn part(transform: u8, length: usize) -> Payload {
    Payload::default().part(transform, length)
}

impl Payload {
    pub fn bytes(mut self, bytes: &[u8]) -> Self {
        self.0.extend(bytes);
        self
    }

    pub fn varint(self, value: usize) -> Self {
        match value {
            ..0x80 => self.bytes(&[value as u8]),
            _ => self.bytes(&[value as u8 | 0x80]).varint(value >> 7),
        }
    }

    /// A bit field of values, each with its width.
    pub fn bits(mut self, values: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut position = self.0.len() * 8;
        for (value, width) in values {
            self.0.resize((position + width).div_ceil(8), 0);
            for place in 0..width {
                self.0[position / 8] |= ((value >> place & 1) as u8) << (position % 8);
                position += 1;
            }
        }
        self
    }

    /// Sets the highest bit so far, which is padding if a bit field has just ended inside a byte.
    pub fn with_top_bit_set(mut self) -> Self {
        *self.0.last_mut().unwrap() |= 0x80;
        self
    }

    /// A part's header.
    pub fn part(self, transform: u8, length: usize) -> Self {
        self.bytes(&[transform]).varint(length)
    }

    /// A segment's header.
    pub fn segment(self, mode: usize, count: usize) -> Self {
        self.varint(count * 4 + mode)
    }

    /// A stored segment, or nothing if there are no bytes.
    pub fn stored(self, bytes: &[u8]) -> Self {
        if bytes.is_empty() { self } else { self.segment(0, bytes.len()).bytes(bytes) }
    }

    /// A segment of one repeated byte.
    pub fn repeated(self, byte: u8, count: usize) -> Self {
        self.segment(1, count).bytes(&[byte])
    }

    /// A code table of these 4-bit values.
    pub fn table(self, values: &[u8]) -> Self {
        self.bits(values.iter().map(|&value| (value.into(), 4)))
    }

    /// A Huffman-coded segment. `lengths` go by symbol, and each 0 among them is a skip of one.
    pub fn huffman(self, lengths: &[u8], symbols: &[u8]) -> Self {
        let used = &lengths[..=lengths.iter().rposition(|&length| length != 0).unwrap()];
        let values = used.iter().flat_map(|&length| vec![length; 1 + usize::from(length == 0)]);
        self.segment(2, symbols.len()).table(&Vec::from_iter(values)).runs(lengths, symbols)
    }

    /// The runs that follow a code table.
    pub fn runs(mut self, lengths: &[u8], symbols: &[u8]) -> Self {
        let words = code_words(lengths);
        for run in symbols.chunks(65_536) {
            self = self.subtree(0, run.iter().map(|symbol| words[symbol]).collect());
        }
        self
    }

    /// The bit fields of a node at `depth` and of those below it, for the words that pass it.
    fn subtree(self, depth: usize, words: Vec<Word>) -> Self {
        if words.iter().all(|word| word.depth == depth) {
            return self.bits(words.iter().map(|word| (word.index, word.width)));
        }
        let turn = |word: &Word| word.path >> (14 - depth) & 1;
        let (left, right) = words.iter().partition(|word| turn(word) == 0);
        let node = self.bits(words.iter().map(|word| (turn(word), 1)));
        node.subtree(depth + 1, left).subtree(depth + 1, right)
    }

    /// A whole part of byte planes that decodes to `bytes`. Its streams are stored.
    pub fn planes(self, layout: Layout, bytes: &[u8]) -> Self {
        let (leading, rest) = bytes.split_at(layout.phase);
        let elements = rest.chunks_exact(layout.width);
        let trailing = elements.remainder();
        let mut previous: &[u8] = &[0; 8][..layout.width];
        let filtered = Vec::from_iter(
            elements
                .map(|element| layout.apply(element, std::mem::replace(&mut previous, element))),
        );

        let mut payload =
            self.part(kind::PLANES, bytes.len()).bytes(&[layout.byte()]).bytes(leading);
        for plane in 0..layout.width {
            payload = payload.stored(&Vec::from_iter(filtered.iter().map(|bytes| bytes[plane])));
        }
        payload.bytes(trailing)
    }

    /// A whole LZ77 part that claims to decode to `length` bytes. Its streams are stored.
    pub fn lz(self, length: usize, literals: &[u8], sequences: &[Sequence]) -> Self {
        let Lengths { tokens, long, excess } = Lengths::of(sequences);
        let excess = excess.into_iter().fold(Self::default(), Self::varint);
        let codes = Vec::from_iter(sequences.iter().map(Sequence::offset_code));

        self.part(kind::LZ, length)
            .varint(sequences.len())
            .varint(literals.len())
            .stored(literals)
            .stored(&tokens)
            .stored(&long[0])
            .stored(&long[1])
            .stored(&codes)
            .bits(sequences.iter().map(|sequence| (sequence.value / 8, sequence.extra_bits())))
            .bytes(&excess.0)
    }
}

/// The lengths of some sequences, as both layouts of LZ77 spell them.
#[derive(Default)]
struct Lengths {
    tokens: Vec<u8>,
    /// Of literals, and of matches.
    long: [Vec<u8>; 2],
    excess: Vec<usize>,
}

impl Lengths {
    fn of(sequences: &[Sequence]) -> Self {
        let mut spelled = Self::default();
        for sequence in sequences {
            let lengths = [sequence.literals, sequence.matched - 3];
            let mut short = [7, 31];
            for which in 0..2 {
                if lengths[which] < short[which] && !sequence.spelled_long {
                    short[which] = lengths[which];
                    continue;
                }
                spelled.long[which].push(lengths[which].min(255) as u8);
                spelled.excess.extend(lengths[which].checked_sub(255));
            }
            spelled.tokens.push((short[0] + 8 * short[1]) as u8);
        }
        spelled
    }
}

/// A symbol's place in the tree. `path` holds the turns to its leaf, from bit 14 down.
#[derive(Clone, Copy)]
struct Word {
    path: usize,
    depth: usize,
    index: usize,
    width: usize,
}

/// In their sorted order, the leaves' paths count up as the words of a canonical code do.
fn code_words(lengths: &[u8]) -> BTreeMap<u8, Word> {
    let mut leaves = BTreeMap::new();
    for length in 1..=15 {
        let symbols = (0..=255).zip(lengths).filter(|&(_, &other)| usize::from(other) == length);
        let mut symbols = Vec::from_iter(symbols.map(|(symbol, _)| symbol));
        for width in 0..=8 {
            if symbols.len() >> width & 1 == 1 {
                let leaf = symbols.split_off(symbols.len() - (1 << width));
                leaves.insert((length - width, width), leaf);
            }
        }
    }
    let (mut words, mut path) = (BTreeMap::new(), 0);
    for ((depth, width), symbols) in leaves {
        for (index, symbol) in symbols.into_iter().enumerate() {
            words.insert(symbol, Word { path, depth, index, width });
        }
        path += 1 << (15 - depth);
    }
    words
}

/// How a part of byte planes is read as elements.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    /// In bytes.
    pub width: usize,
    pub phase: usize,
    pub filter: u8,
}

impl Layout {
    /// Every valid layout.
    pub fn all() -> impl Iterator<Item = Self> {
        let placings = [2, 4, 8].into_iter().flat_map(|w| (0..w).map(move |phase| (w, phase)));
        placings.flat_map(|(width, phase)| (0..4).map(move |filter| Self { width, phase, filter }))
    }

    pub fn byte(self) -> u8 {
        self.width.ilog2() as u8 | (self.phase as u8) << 2 | self.filter << 5
    }

    /// The filtered element, in the first `width` bytes.
    fn apply(self, element: &[u8], previous: &[u8]) -> Vec<u8> {
        let number = |bytes: &[u8]| bytes.iter().rfold(0, |sum, &byte| sum << 8 | u64::from(byte));
        let doubled = |value: u64| (value << 1, value >> (8 * self.width - 1) & 1);
        let filtered = match self.filter {
            0 => number(element),
            1 => {
                let (shifted, top_bit) = doubled(number(element));
                shifted | top_bit
            }
            2 => {
                let (shifted, sign) = doubled(number(element).wrapping_sub(number(previous)));
                shifted ^ sign.wrapping_neg()
            }
            _ => return element.iter().zip(previous).map(|(a, b)| a.wrapping_sub(*b)).collect(),
        };
        filtered.to_le_bytes().to_vec()
    }
}

/// Some literals and then a match.
#[derive(Clone, Copy, Debug)]
pub struct Sequence {
    pub literals: usize,
    pub matched: usize,
    /// The first layout's offset value: 0 to 2 for a recent offset, or else the offset plus 2.
    pub value: usize,
    /// Whether lengths that would fit the token go to the streams of long lengths all the same.
    pub spelled_long: bool,
}

impl Sequence {
    pub fn new(literals: usize, matched: usize, offset: usize) -> Self {
        Self { literals, matched, value: offset + 2, spelled_long: false }
    }

    /// A sequence that uses the recent offset at `index`.
    pub fn recent(literals: usize, matched: usize, index: usize) -> Self {
        Self { literals, matched, value: index, spelled_long: false }
    }

    fn extra_bits(&self) -> usize {
        (self.value / 8).max(1).ilog2() as usize
    }

    fn offset_code(&self) -> u8 {
        match self.extra_bits() {
            0 => self.value as u8,
            bits => (8 * (bits + 1) + self.value % 8) as u8,
        }
    }
}
