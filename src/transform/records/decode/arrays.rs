//! Arrays of integers: tokens and extra bits to codes, and codes to integers.

use std::cell::Cell;
use std::hint::select_unpredictable;
use std::ops::Range;

use super::{Origins, Stack};
use crate::entropy::Source;
use crate::error::Fault;
use crate::kernels::{Kernel, LaneBuffer, specialize};
use crate::transform::records::chunks::ChunkDecoder;
use crate::transform::records::format::{
    ArrayHead, Coding, FRESH, MAX_CONTEXT_BITS, NAMED, PREDICTED, Predictor, Scale, Tokens, word_at,
};

/// An array's place among the integers of a part.
pub(super) type Array = Range<usize>;

/// The arrays of a part so far. A later one may refer to any of them.
#[derive(Default)]
pub(super) struct Arrays {
    integers: Stack<i64>,
    numbered: Vec<(Array, Origins)>,
    tokens: LaneBuffer,
    latest: Vec<u32>,
    pool: Stack<u8>,
    pool_used: usize,
}

impl Arrays {
    /// Forgets the last part, and returns room for the pool of the next.
    pub fn start(&mut self, pool_len: usize) -> &mut [u8] {
        self.integers.clear();
        self.numbered.clear();
        self.pool.clear();
        self.pool_used = 0;
        self.pool.push(pool_len).1
    }

    pub fn pool_is_used_up(&self) -> bool {
        self.pool_used == self.pool.len()
    }

    pub fn get(&self, array: &Array) -> &[i64] {
        &self.integers.items()[array.clone()]
    }

    /// Reads what follows the `head` of an array of `len` integers, but for its offsets.
    pub fn read(
        &mut self,
        head: &ArrayHead,
        [keys, addend, term, context]: [Array; 4],
        len: usize,
        kernel: Kernel,
        source: &mut Source<'_>,
        chunks: &mut ChunkDecoder<'_>,
    ) -> Result<Array, Fault> {
        let own = &mut self.tokens.padded(len)[..len];
        let tokens = match head.tokens {
            Tokens::None => {
                own.fill(0);
                own
            }
            Tokens::Stream => {
                match head.context {
                    None => chunks.stream(source, own)?,
                    Some((_, bits)) => {
                        read_by_context(&self.integers.items()[context], bits, source, chunks, own)?
                    }
                }
                own
            }
            Tokens::Chunks => chunks.chunks(source, own).map(|()| &*own)?,
            Tokens::Pooled => {
                self.pool_used += len;
                self.pool
                    .items()
                    .get(self.pool_used - len..self.pool_used)
                    .ok_or(Fault::BadLength)?
            }
        };
        let (earlier, values) = self.integers.push(len);
        let place = earlier.len()..earlier.len() + len;
        specialize!(kernel, {
            read_codes(tokens, head.scale, head.base, source, values)?;
            resolve(head, &earlier[keys], &mut self.latest, values)?;
            for (value, other) in values.iter_mut().zip(&earlier[addend]) {
                *value = value.wrapping_add(*other);
            }
            let sign = head.term.map_or(0, |(_, sign)| sign as i64);
            for (value, other) in values.iter_mut().zip(&earlier[term]) {
                *value = value.wrapping_add(other.wrapping_mul(sign));
            }
            Ok::<(), Fault>(())
        })?;
        Ok(place)
    }

    /// Adds `offsets` to `array`, which stands before them, over and over.
    pub fn add_cyclically(&mut self, array: &Array, offsets: Array) {
        let (earlier, later) = self.integers.spare(0).0.split_at_mut(offsets.start);
        for values in earlier[array.clone()].chunks_mut(offsets.len()) {
            values.iter_mut().zip(&*later).for_each(|(value, it)| *value = value.wrapping_add(*it));
        }
    }

    /// Lets later arrays refer to `array`.
    pub fn number(&mut self, array: Array, origins: Origins) {
        self.numbered.push((array, origins));
    }

    /// The array `back` places before the next.
    pub fn earlier(&self, back: usize) -> Result<(Array, Origins), Fault> {
        let array = self.numbered.len().checked_sub(back).and_then(|at| self.numbered.get(at));
        array.cloned().ok_or(Fault::BadOffset)
    }

    /// A new array of the integers that `array` has in `len` `rows`.
    pub fn gather(&mut self, array: Array, len: usize, rows: impl Iterator<Item = usize>) -> Array {
        let (earlier, values) = self.integers.push(len);
        values.iter_mut().zip(rows).for_each(|(value, row)| *value = earlier[array.start + row]);
        earlier.len()..earlier.len() + len
    }
}

/// Reads a stream for each value of the low `bits` of `keys`, and deals their tokens to the rows.
fn read_by_context(
    keys: &[i64],
    bits: u32,
    source: &mut Source<'_>,
    chunks: &mut ChunkDecoder<'_>,
    tokens: &mut [u8],
) -> Result<(), Fault> {
    let context = |key: &i64| *key as usize % (1 << bits) % (1 << MAX_CONTEXT_BITS);
    let (mut cursors, mut sorted, mut end) = ([0; 1 << MAX_CONTEXT_BITS], vec![0; tokens.len()], 0);
    keys.iter().for_each(|key| cursors[context(key)] += 1);
    for cursor in &mut cursors {
        (*cursor, end) = (end, end + *cursor);
        chunks.stream(source, &mut sorted[*cursor..end])?;
    }
    for (token, key) in tokens.iter_mut().zip(keys) {
        *token = sorted[cursors[context(key)]];
        cursors[context(key)] += 1;
    }
    Ok(())
}

#[inline(always)]
fn read_codes(
    tokens: &[u8],
    scale: Scale,
    base: i64,
    source: &mut Source<'_>,
    codes: &mut [i64],
) -> Result<(), Fault> {
    let highest = tokens.iter().fold(0, |highest, &token| highest.max(token));
    let (_, most_bits) = scale.meaning(highest).ok_or(Fault::BadMode)?;
    let signed = u8::from(scale.signed);
    if u32::from(highest >> signed) >> scale.exact == 0 {
        for (code, &token) in codes.iter_mut().zip(tokens) {
            *code = base.wrapping_add(i64::from(token >> signed) ^ -i64::from(token & signed));
        }
        return Ok(());
    }
    let (mut leading, mut counts) = ([0; 256], [0; 256]);
    for token in 0..=highest {
        let (value, count) = scale.meaning(token).ok_or(Fault::BadMode)?;
        (leading[usize::from(token)], counts[usize::from(token)]) = (value, count as u8);
    }
    let meanings = Meanings { leading, counts, base };
    let bits = match most_bits {
        ..=14 => meanings.read::<4>(tokens, source.rest(), codes),
        15..=28 => meanings.read::<2>(tokens, source.rest(), codes),
        _ => meanings.read_singly(tokens, source.rest(), 0, codes),
    };
    source.bits(bits).map(drop)
}

/// For each token, the integer that it stands for without its extra bits, and their count.
struct Meanings {
    leading: [i64; 256],
    counts: [u8; 256],
    base: i64,
}

impl Meanings {
    /// The code of `token`, whose extra bits are the lowest of `bits`, and their count.
    #[inline(always)]
    fn code(&self, token: u8, bits: u64) -> (i64, usize) {
        let count = usize::from(self.counts[usize::from(token)]) % 64;
        let value = self.leading[usize::from(token)] ^ (bits & !(u64::MAX << count)) as i64;
        (self.base.wrapping_add(value), count)
    }

    /// Fills `codes`, where one word holds the extra bits of `GROUP` tokens. Returns the bits taken.
    #[inline(always)]
    fn read<const GROUP: usize>(&self, tokens: &[u8], extra: &[u8], codes: &mut [i64]) -> usize {
        let (mut position, mut done) = (0, 0);
        let groups = codes.as_chunks_mut::<GROUP>().0.iter_mut().zip(tokens.as_chunks::<GROUP>().0);
        for (codes, tokens) in groups {
            let Some(bytes) = extra.get(position / 8..position / 8 + 8) else { break };
            let mut bits = word_at(bytes, 0) >> (position % 8);
            for (code, &token) in codes.iter_mut().zip(tokens) {
                let count;
                (*code, count) = self.code(token, bits);
                (bits, position) = (bits >> count, position + count);
            }
            done += GROUP;
        }
        self.read_singly(&tokens[done..], extra, position, &mut codes[done..])
    }

    /// The same for any tokens, from the bit at `position` on.
    #[inline(always)]
    fn read_singly(
        &self,
        tokens: &[u8],
        extra: &[u8],
        mut position: usize,
        codes: &mut [i64],
    ) -> usize {
        for (code, &token) in codes.iter_mut().zip(tokens) {
            let count;
            (*code, count) = self.code(token, bits_at(extra, position));
            position += count;
        }
        position
    }
}

/// The 64 bits from `position` on, with zeros after the last byte.
#[inline(always)]
fn bits_at(bytes: &[u8], position: usize) -> u64 {
    let rest = bytes.get(position / 8..).unwrap_or_default();
    let window = rest.first_chunk().copied().unwrap_or_else(|| {
        let mut window = [0; 16];
        window[..rest.len()].copy_from_slice(rest);
        window
    });
    (u128::from_le_bytes(window) >> (position % 8)) as u64
}

/// Replaces each code by its integer.
#[inline(always)]
fn resolve(
    head: &ArrayHead,
    keys: &[i64],
    latest: &mut Vec<u32>,
    values: &mut [i64],
) -> Result<(), Fault> {
    let values = Cell::from_mut(values).as_slice_of_cells();
    let (len, earlier) = (values.len(), |row: usize| values[row].get());
    let (mut fresh, mut valid) = (0i64, true);
    let mut settle = |row: usize, code, prediction, named| {
        let value = select_unpredictable(code == PREDICTED, prediction, named);
        let value = select_unpredictable(code == FRESH, fresh, value);
        fresh = fresh.max(value.wrapping_add(1));
        values[row].set(value);
        value
    };
    match head.coding {
        Coding::Difference if head.predictor == Predictor::Zero => {}
        Coding::Difference => {
            head.predictor.walk(head.first, len, earlier, keys, latest, |row, prediction| {
                values[row].set(values[row].get().wrapping_add(prediction));
                values[row].get()
            })
        }
        Coding::ByValue => {
            head.predictor.walk(head.first, len, earlier, keys, latest, |row, prediction| {
                let code = values[row].get();
                settle(row, code, prediction, code.wrapping_sub(NAMED))
            })
        }
        Coding::ByDistance => {
            head.predictor.walk(head.first, len, earlier, keys, latest, |row, prediction| {
                let code = values[row].get();
                valid &= code as u64 <= row as u64 + 1;
                let named = (row + 1).wrapping_sub(code as usize).min(row);
                settle(row, code, prediction, earlier(named))
            })
        }
    }
    if valid { Ok(()) } else { Err(Fault::BadOffset) }
}
