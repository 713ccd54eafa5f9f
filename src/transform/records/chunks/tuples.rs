//! Several bytes of a small alphabet as one symbol. A Huffman code rounds each symbol's cost to
//! whole bits, and a tuple spreads that loss over its bytes. It also sees how neighbours correlate.

use crate::entropy::{Full, Histogram, Sink, Source, StreamDecoder, StreamEncoder};
use crate::error::Fault;

/// With more letters, not even two fit in a byte.
const MAX_LETTERS: usize = 16;

/// The byte values that occur.
pub(super) struct Alphabet(Vec<u8>);

impl Alphabet {
    /// That of `bytes`, if it is small.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        let letters = |bytes: &[u8]| {
            let counts = Histogram::of(bytes);
            let letters = Vec::from_iter((0..=255).filter(|&byte| counts.0[usize::from(byte)] > 0));
            (letters.len() <= MAX_LETTERS).then_some(letters)
        };
        letters(&bytes[..bytes.len().min(512)])?;
        letters(bytes).filter(|letters| letters.len() >= 2).map(Self)
    }

    pub fn write(
        &self,
        bytes: &[u8],
        encoder: &mut StreamEncoder,
        sink: &mut Sink<'_>,
    ) -> Result<(), Full> {
        /// A code table costs about half a byte for each possible tuple, so short inputs get short
        /// tuples.
        const BYTES_PER_TUPLE: usize = 24;
        let radix = self.0.len();
        let width = (bytes.len() / BYTES_PER_TUPLE).clamp(radix * radix, 256).ilog(radix) as usize;
        let mut ranks = [0; 256];
        self.0.iter().zip(0..).for_each(|(&letter, rank)| ranks[usize::from(letter)] = rank);
        let pack = |tuple: &[u8]| {
            tuple.iter().rfold(0, |high, &byte| high * radix + ranks[usize::from(byte)]) as u8
        };
        sink.put(&[width as u8, radix as u8])?;
        sink.put(&self.0)?;
        encoder.encode_extended(&Vec::from_iter(bytes.chunks(width).map(pack)), sink)
    }
}

pub(super) fn decode(
    source: &mut Source<'_>,
    decoder: &mut StreamDecoder,
    out: &mut [u8],
) -> Result<(), Fault> {
    let (width, radix) = (usize::from(source.byte()?), usize::from(source.byte()?));
    if !(1..=8).contains(&width) || radix == 0 {
        return Err(Fault::BadLength);
    }
    let letters = source.take(radix)?;
    let table: [[u8; 8]; 256] = std::array::from_fn(|mut rest| {
        let mut tuple = [0; 8];
        for letter in &mut tuple[..width] {
            (*letter, rest) = (letters[rest % radix], rest / radix);
        }
        tuple
    });
    let mut symbols = vec![0; out.len().div_ceil(width)];
    decoder.decode_extended(source, &mut symbols)?;
    for (at, symbol) in (0..).step_by(width).zip(symbols) {
        let tuple = &table[usize::from(symbol)];
        match &mut out[at..] {
            rest if rest.len() >= 8 => rest[..8].copy_from_slice(tuple),
            rest => rest.copy_from_slice(&tuple[..rest.len()]),
        }
    }
    Ok(())
}
