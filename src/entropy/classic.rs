//! Classic Huffman coding, with the code words end to end, for inputs of a few kilobytes.
//!
//! Each word must wait for the one before it, so this is many times slower than a stream. But
//! nothing is padded to a byte, and a table takes about three bits for each symbol.

use super::{Histogram, Source};
use crate::error::Fault;
use crate::huffman;
use crate::kernels::BitWriter;

/// The longest code word. A decoder's lookup table has an entry for each word of this length.
const MAX_LENGTH: u8 = 12;

/// The first two bits of a table. The values from `LENGTHS` on add the Rice parameter.
const FLAT: u32 = 0;
const SINGLE: u32 = 1;
const LENGTHS: u32 = 2;

/// What stands in for the two lengths before a table's first.
const INITIAL_LENGTHS: [u8; 2] = [4, 4];

/// Writes the words of one code.
pub(crate) struct ClassicEncoder {
    /// By symbol: its word, first bit lowest, and the word's length.
    words: [(u16, u8); 256],
}

impl ClassicEncoder {
    /// Chooses the code for 2^`width` symbols that is shortest with its table, and writes the table.
    pub fn new(width: u8, counts: &Histogram, out: &mut BitWriter<'_>) -> Self {
        let counts = &counts.0[..1 << width];
        let mut used = (0..counts.len()).filter(|&symbol| counts[symbol] > 0);
        let (first, None) = (used.next(), used.next()) else {
            return Self::with_several_symbols(width, counts, out);
        };
        out.put(SINGLE.into(), 2);
        out.put(first.unwrap_or(0) as u64, width.into());
        Self { words: [(0, 0); _] }
    }

    fn with_several_symbols(width: u8, counts: &[u32], out: &mut BitWriter<'_>) -> Self {
        let total: u32 = counts.iter().sum();
        // A floor under the rarest symbols spares the slow search for a code of limited length.
        let floor = total >> (MAX_LENGTH - 1);
        let weights = Vec::from_iter(counts.iter().filter(|&&it| it > 0).map(|&it| it.max(floor)));
        let optimal = huffman::code_lengths(&weights, MAX_LENGTH).expect("12 bits are enough");
        let (mut optimal, mut lengths) = (optimal.into_iter(), [0; 256]);
        for (length, _) in lengths.iter_mut().zip(counts).filter(|(_, count)| **count > 0) {
            *length = optimal.next().expect("a length for each weight");
        }

        let table_bits = |rice| {
            let mut bits = 0;
            put_lengths(&lengths, rice, |_, len| bits += len);
            (bits, rice)
        };
        let (table_bits, rice) = table_bits(0).min(table_bits(1));
        let word_bits: u32 = counts.iter().zip(lengths).map(|(n, len)| n * u32::from(len)).sum();
        if table_bits + word_bits < total * u32::from(width) {
            out.put((LENGTHS + rice).into(), 2);
            put_lengths(&lengths, rice, |bits, len| out.put(bits, len));
        } else {
            out.put(FLAT.into(), 2);
            lengths[..counts.len()].fill(width);
        }
        Self { words: canonical_words(&lengths) }
    }

    /// The word of `symbol`, first bit lowest, and its length.
    #[inline(always)]
    pub fn word(&self, symbol: u8) -> (u64, u32) {
        let (word, length) = self.words[usize::from(symbol)];
        (word.into(), length.into())
    }
}

/// Gives `put` the fields of a table: runs of absent and of present symbols in turn, and for each
/// present one the difference of its length from the prediction.
fn put_lengths(lengths: &[u8; 256], rice: u32, mut put: impl FnMut(u64, u32)) {
    // Some zeros, a one, and the low bits of `value`.
    let mut put_field = |zeros: u32, value: u32, width: u32| {
        put(u64::from((value & ((1 << width) - 1)) << 1 | 1) << zeros, zeros + 1 + width);
    };
    let (mut absent, mut last) = (0, INITIAL_LENGTHS);
    for run in lengths.chunk_by(|one, next| (*one == 0) == (*next == 0)) {
        if run[0] == 0 {
            absent = run.len() as u32;
            continue;
        }
        for count in [absent + 1, run.len() as u32] {
            put_field(count.ilog2(), count, count.ilog2());
        }
        for &length in run {
            let difference = i32::from(length) - predicted(last);
            let folded = (difference << 1 ^ difference >> 31) as u32;
            put_field(folded >> rice, folded, rice);
            last = [length, last[0]];
        }
    }
}

fn predicted(last: [u8; 2]) -> i32 {
    (last[0] + last[1]).div_ceil(2).into()
}

/// The words of [`huffman::canonical_words`] for a complete code, reversed so that the first bit is
/// the lowest, each with its length.
fn canonical_words(lengths: &[u8; 256]) -> [(u16, u8); 256] {
    let mut next = [0u16; MAX_LENGTH as usize + 2];
    for &length in lengths.iter().filter(|&&length| length > 0) {
        next[usize::from(length) + 1] += 1;
    }
    for length in 1..next.len() {
        next[length] = 2 * (next[length] + next[length - 1]);
    }
    let mut words = [(0, 0); 256];
    for (entry, &length) in words.iter_mut().zip(lengths).filter(|(_, length)| **length > 0) {
        let word = next[usize::from(length)];
        next[usize::from(length)] += 1;
        *entry = (word.reverse_bits() >> (16 - length), length);
    }
    words
}

/// Reads a bit field whose size shows only as it is read. Past the payload's end it gives zeros.
pub(crate) struct BitReader<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> BitReader<'a> {
    pub fn new(source: Source<'a>) -> Self {
        Self { bytes: source.rest(), position: 0 }
    }

    /// The next 57 bits or more.
    #[inline(always)]
    fn peek(&self) -> u64 {
        let rest = self.bytes.get(self.position / 8..).unwrap_or_default();
        let word = match rest.first_chunk() {
            Some(&bytes) => u64::from_le_bytes(bytes),
            None => rest.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        word >> (self.position % 8)
    }

    /// The next `width` bits, at most 32.
    #[inline(always)]
    pub fn take(&mut self, width: u32) -> u32 {
        let value = self.peek() & ((1 << width) - 1);
        self.position += width as usize;
        value as u32
    }

    /// The number of zeros before the next one, which is taken too. No valid table has over 22.
    fn zeros(&mut self) -> Result<u32, Fault> {
        let count = self.peek().trailing_zeros();
        self.position += count as usize + 1;
        if count <= 22 { Ok(count) } else { Err(Fault::IncompleteCode) }
    }

    /// A positive number in Elias's gamma code.
    fn gamma(&mut self) -> Result<usize, Fault> {
        let width = self.zeros()?;
        Ok((1 << width | self.take(width)) as usize)
    }

    /// Takes what was read from `source`. Fails if that was more than the payload has.
    pub fn finish(self, source: &mut Source<'_>) -> Result<(), Fault> {
        source.bits(self.position).map(drop)
    }
}

/// Decodes the words of one code.
pub(crate) struct ClassicDecoder {
    /// By as many next bits as the longest word has: the symbol, and the length of its word.
    lookup: Vec<(u8, u8)>,
}

impl ClassicDecoder {
    /// Reads the table of a code for 2^`width` symbols.
    pub fn read(width: u8, bits: &mut BitReader<'_>) -> Result<Self, Fault> {
        let mut lengths = [0; 256];
        match bits.take(2) {
            FLAT => lengths[..1 << width].fill(width),
            SINGLE => return Ok(Self { lookup: vec![(bits.take(width.into()) as u8, 0)] }),
            mode => read_lengths(bits, mode - LENGTHS, &mut lengths[..1 << width])?,
        }
        let mut lookup = vec![(0, 0); 1 << lengths.iter().fold(0, |most, &it| it.max(most))];
        for (symbol, (word, length)) in (0..=u8::MAX).zip(canonical_words(&lengths)) {
            if length > 0 {
                let entries = lookup[word.into()..].iter_mut().step_by(1 << length);
                entries.for_each(|entry| *entry = (symbol, length));
            }
        }
        Ok(Self { lookup })
    }

    #[inline(always)]
    pub fn next(&self, bits: &mut BitReader<'_>) -> u8 {
        let (symbol, length) = self.lookup[bits.peek() as usize & (self.lookup.len() - 1)];
        bits.position += usize::from(length);
        symbol
    }
}

/// Reads lengths until they make a complete code.
fn read_lengths(bits: &mut BitReader<'_>, rice: u32, lengths: &mut [u8]) -> Result<(), Fault> {
    // `free` is the unused part of the code space, in words of the greatest length.
    let (mut symbol, mut last, mut free) = (0, INITIAL_LENGTHS, 1u32 << MAX_LENGTH);
    loop {
        symbol += bits.gamma()? - 1;
        for _ in 0..bits.gamma()? {
            let folded = (bits.zeros()? << rice | bits.take(rice)) as i32;
            let length = u8::try_from(predicted(last) + (folded >> 1 ^ -(folded & 1))).ok();
            let length = length.filter(|it| (1..=MAX_LENGTH).contains(it));
            let length = length.ok_or(Fault::BadLength)?;
            *lengths.get_mut(symbol).ok_or(Fault::IncompleteCode)? = length;
            free = free.checked_sub(1 << (MAX_LENGTH - length)).ok_or(Fault::OverfullCode)?;
            if free == 0 {
                return Ok(());
            }
            (symbol, last) = (symbol + 1, [length, last[0]]);
        }
    }
}
