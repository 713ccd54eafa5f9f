//! Transform 12: compact LZ77.

use std::collections::HashMap;

use super::sequences::MIN_MATCH;
use crate::error::Fault;
use crate::reference::decode::fields::{BitField, Payload};

/// Decodes the body of a part of `length` bytes onto the end of `block`.
pub fn decode(payload: &mut Payload, length: usize, block: &mut Vec<u8>) -> Result<(), Fault> {
    let bits = &mut payload.peek_bits();
    let literals = Code::read(bits, 8)?;
    let literal_lengths = Code::read(bits, 6)?;
    let match_lengths = Code::read(bits, 6)?;
    let offsets = Code::read(bits, 6)?;

    let (end, mut recent) = (block.len() + length, [1, 4]);
    while block.len() < end {
        let literal_length = number(literal_lengths.symbol(bits)?, 1, bits)?;
        if literal_length > end - block.len() {
            return Err(Fault::BadSequences);
        }
        for _ in 0..literal_length {
            block.push(literals.symbol(bits)? as u8);
        }
        if block.len() == end {
            break;
        }

        let match_length = number(match_lengths.symbol(bits)?, 2, bits)? + MIN_MATCH;
        let offset = match offsets.symbol(bits)? {
            age @ (0 | 1) => recent[age],
            symbol => number(symbol - 2, 1, bits)? + 1,
        };
        if match_length > end - block.len() {
            return Err(Fault::BadSequences);
        }
        if offset > block.len() {
            return Err(Fault::BadOffset);
        }
        for _ in 0..match_length {
            block.push(block[block.len() - offset]);
        }
        if offset != recent[0] {
            recent = [offset, recent[0]];
        }
    }
    payload.bit_field(bits.position()).map(drop)
}

/// The number of this `class`, which holds `detail` bits after the number's leading one.
fn number(class: usize, detail: usize, bits: &mut BitField) -> Result<usize, Fault> {
    let extra_bits = (class >> detail).saturating_sub(1);
    Ok(((class - (extra_bits << detail)) << extra_bits) + bits.value(extra_bits)?)
}

/// A prefix code: the symbol of each word, by the word's length and value.
struct Code(HashMap<(usize, usize), usize>);

impl Code {
    fn read(bits: &mut BitField, width: usize) -> Result<Self, Fault> {
        // Each symbol with a word, after that word's length.
        let mut symbols = match bits.value(2)? {
            0 => Vec::from_iter((0..1 << width).map(|symbol| (width, symbol))),
            1 => vec![(0, bits.value(width)?)],
            mode => read_lengths(bits, mode - 2, 1 << width)?,
        };
        symbols.sort();
        let (mut words, mut next, mut last_length) = (HashMap::new(), 0, 0);
        for (length, symbol) in symbols {
            next <<= length - last_length;
            words.insert((length, next), symbol);
            (next, last_length) = (next + 1, length);
        }
        Ok(Self(words))
    }

    /// Every code is complete, so some word ends within 12 bits.
    fn symbol(&self, bits: &mut BitField) -> Result<usize, Fault> {
        let (mut length, mut word) = (0, 0);
        loop {
            if let Some(&symbol) = self.0.get(&(length, word)) {
                return Ok(symbol);
            }
            (length, word) = (length + 1, 2 * word + bits.value(1)?);
        }
    }
}

fn read_lengths(
    bits: &mut BitField,
    rice: usize,
    alphabet: usize,
) -> Result<Vec<(usize, usize)>, Fault> {
    let (mut symbols, mut symbol, mut last) = (Vec::new(), 0, [4usize, 4]);
    // The sum of 2^-length, in 4096ths.
    let mut sum = 0;
    loop {
        symbol += gamma(bits)? - 1;
        for _ in 0..gamma(bits)? {
            let folded = (unary(bits)? << rice) + bits.value(rice)?;
            let predicted = (last[0] + last[1]).div_ceil(2);
            let length = match folded % 2 {
                0 => predicted + folded / 2,
                _ => predicted.saturating_sub(folded.div_ceil(2)),
            };
            if !(1..=12).contains(&length) {
                return Err(Fault::BadLength);
            }
            if symbol >= alphabet {
                return Err(Fault::IncompleteCode);
            }
            symbols.push((length, symbol));
            sum += 4096 >> length;
            match sum {
                ..4096 => (symbol, last) = (symbol + 1, [length, last[0]]),
                4096 => return Ok(symbols),
                _ => return Err(Fault::OverfullCode),
            }
        }
    }
}

/// The zeros before the next one.
fn unary(bits: &mut BitField) -> Result<usize, Fault> {
    for zeros in 0..=22 {
        if bits.value(1)? == 1 {
            return Ok(zeros);
        }
    }
    Err(Fault::IncompleteCode)
}

fn gamma(bits: &mut BitField) -> Result<usize, Fault> {
    let width = unary(bits)?;
    Ok((1 << width) + bits.value(width)?)
}
